package sqlfunc

import (
	"context"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// openScan gives batches to the functions and cursors that take the nodes of a cursor.
func (c *connection) openScan(s *batch.Scan, scan capi.Scan) {
	s.Open(&c.interrupt, scan)
	c.scans = append(c.scans, s)
}

func (c *connection) closeScan(s *batch.Scan) {
	c.scans = slices.DeleteFunc(c.scans, func(open *batch.Scan) bool { return open == s })
	s.Close()
	if len(c.scans) == 0 {
		c.cells = nil
	}
}

// scanOf returns the scan whose current node is the first argument, or nil.
func (c *connection) scanOf(call capi.Call) *batch.Scan {
	for _, s := range c.scans {
		if s.Scan == call.Scan() {
			return s
		}
	}
	return nil
}

// builder returns the memory for making a batch, which an idle connection does not keep.
func (c *connection) builder() *batch.Builder {
	if c.cells == nil {
		c.cells = new(batch.Builder)
	}
	return c.cells
}

// fromBatch sets the result of a function from a batch, or reports false.
func (e *evaluation) fromBatch(c *connection, call capi.Call, as batch.Shape) (bool, error) {
	scan := c.scanOf(call)
	if scan == nil {
		return false, nil
	}
	served, err := scan.Function(call, func(ctx context.Context, nodes []index.Node) ([]capi.Cell, []byte, error) {
		return c.builder().Query(ctx, e.program, e.input, as, nodes)
	})
	if served {
		e.doc.Guard(scan.Scan)
	}
	return served, err
}
