package sqlfunc

import (
	"context"
	"math"
	"time"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/narrow"
)

// A cursor finds firstRows, and more only when SQLite has been through those. The
// query then starts again, so there is a middle stage, of laterRows, only if the
// first was too quick to matter.
const (
	firstRows  = 32
	laterRows  = 2048
	quickStage = 200 * time.Microsecond
	allRows    = math.MaxInt32
)

// nodeRows are the rows of xpath_each or of an xml_table: the nodes that a query selects.
type nodeRows struct {
	c      *connection
	pin    document.Pin
	scan   batch.Scan
	filter narrow.Filter

	// found has the first nodes of a selection, or all if limit is 0. Otherwise that
	// is how many to find next. A filter with the same arguments uses them again.
	selection selection
	found     []index.Node
	limit     int
	drained   bool // SQLite has asked for rows after the first stage

	// The scan's list, unless that is found.
	listed []index.Node
	keys   []uint32
}

// A selection is a query with all that its result depends on.
type selection struct {
	program *engine.Program
	input   engine.Input // without the document, which is open for a call at a time
	digest  index.Digest
}

func (s *selection) equals(other *selection) bool {
	return s.program != nil && s.digest == other.digest && s.input == other.input && s.program.Text() == other.program.Text()
}

func (r *nodeRows) open(c *connection, scan capi.Scan) {
	r.c = c
	r.pin.Open(c.documents)
	c.openScan(&r.scan, scan)
	r.filter.Clear()
}

func (r *nodeRows) close() {
	r.c.closeScan(&r.scan)
	r.selection, r.drained, r.filter = selection{}, false, narrow.Filter{}
	if cap(r.found) > maxIdleNodes || cap(r.listed) > maxIdleNodes {
		r.found, r.listed, r.keys = nil, nil, nil
	}
	r.pin.Close()
}

// start sets the rows to those that pass r.filter among what e selects in the first argument.
func (r *nodeRows) start(call capi.Call, e evaluation) error {
	d, err := r.pin.MoveTo(call, 0)
	if err != nil {
		return err
	}
	e.input.Node = d.Node
	s := selection{e.program, e.input, d.Digest()}
	if r.selection.equals(&s) {
		return r.repeat(d)
	}
	e.input.Doc = d.Doc
	served, err := r.nest(call, d, e)
	if served || err != nil {
		return err
	}
	r.selection, r.found, r.limit = s, r.found[:0], firstRows
	if r.drained {
		r.limit = allRows
	}
	r.filter.Forget()
	return r.advance(d)
}

// nest takes the rows from a batch, if the document is the current node of another cursor.
func (r *nodeRows) nest(call capi.Call, d document.Document, e evaluation) (bool, error) {
	parent := r.c.scanOf(call)
	if parent == nil {
		return false, nil
	}
	maxRows := allRows
	if !r.filter.IsEmpty() {
		maxRows = capi.FewRows
	}
	served, err := r.scan.Nest(call, parent, maxRows, func(ctx context.Context, nodes []index.Node) ([]capi.Cell, []byte, error) {
		builder := r.c.builder()
		cells, _, err := builder.Query(ctx, e.program, e.input, batch.AsRows, nodes)
		if err == nil {
			r.listed = append(r.listed[:0], builder.Nodes()...)
			r.scan.SetList(d.Doc, r.listed, nil)
		}
		return cells, nil, err
	})
	if served {
		r.selection = selection{}
		d.Guard(parent.Scan)
	}
	return served, err
}

// repeat goes through the same selection again, as the inner loop of a join does.
func (r *nodeRows) repeat(d document.Document) error {
	if r.filter.IsEmpty() {
		r.scan.SetList(d.Doc, r.found, nil)
		r.scan.SetRows(0, len(r.found), r.limit > 0)
		return nil
	}
	if r.limit > 0 && r.filter.Enough(allRows) > len(r.found) {
		err := r.find(d, allRows)
		if err != nil {
			return err
		}
	}
	r.keys = r.filter.Search(&r.c.interrupt, r.keys, d.Doc, r.found)
	r.listKeys(d, false)
	return nil
}

// more goes on after the last row so far.
func (r *nodeRows) more(call capi.Call) error {
	d, err := r.pin.At(call, r.selection.input.Node)
	if err != nil {
		return err
	}
	r.drained = true
	return r.advance(d)
}

// advance finds further nodes, until one may pass the filter or there are no more.
func (r *nodeRows) advance(d document.Document) error {
	for {
		from := len(r.found)
		err := r.find(d, max(r.filter.Enough(r.limit), from, 1))
		if err != nil {
			return err
		}
		if r.filter.IsEmpty() {
			r.scan.SetList(d.Doc, r.found, nil)
			r.scan.SetRows(from, len(r.found), r.limit > 0)
			return nil
		}
		var open bool
		r.keys, open = r.filter.Scan(&r.c.interrupt, r.keys, d.Doc, r.found, from)
		more := open && r.limit > 0 && r.filter.Enough(allRows) > len(r.found)
		if len(r.keys) > 0 || !more {
			r.listKeys(d, more)
			return nil
		}
	}
}

// find makes r.found the first limit nodes.
func (r *nodeRows) find(d document.Document, limit int) (err error) {
	s := r.selection
	r.selection.program, s.input.Doc = nil, d.Doc // after an error, r.found is not its nodes
	begun := time.Since(started)
	if limit == allRows {
		r.found, err = s.program.AppendNodes(&r.c.interrupt, r.found[:0], &s.input)
	} else {
		r.found, err = s.program.AppendFirstNodes(&r.c.interrupt, r.found[:0], &s.input, limit)
	}
	switch {
	case err != nil:
		return err
	case len(r.found) != limit:
		r.limit = 0
	case limit < laterRows && time.Since(started)-begun < quickStage:
		r.limit = laterRows
	default:
		r.limit = allRows
	}
	r.selection.program = s.program
	return nil
}

// listKeys makes the rows those in r.keys.
func (r *nodeRows) listKeys(d document.Document, more bool) {
	r.listed = r.listed[:0]
	for _, key := range r.keys {
		r.listed = append(r.listed, r.found[key])
	}
	r.scan.SetList(d.Doc, r.listed, r.keys)
	r.scan.SetRows(0, len(r.listed), more)
}

// giveNode sets the result to the node column.
func (r *nodeRows) giveNode(call capi.Call) error {
	return r.pin.GiveNode(call, r.scan.Scan, r.scan.Node())
}

// column sets the result from a batch, or reports false.
func (r *nodeRows) column(call capi.Call, d document.Document, column int, fill batch.Filler) (bool, error) {
	served, err := r.scan.Column(call, column, fill)
	if served {
		d.Guard(r.scan.Scan)
	}
	return served, err
}
