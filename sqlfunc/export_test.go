package sqlfunc

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// Functions that exist only in tests, for what no real one does.
func init() {
	functions = append(functions,
		function{declare("test_both", pure, 2), 2, testBoth},
		function{declare("test_bug", pure, 1), 1, testBug},
		function{declare("test_bug_in_a_check", pure, 1), 1, func(c *connection, call capi.Call) error {
			fault, err := c.faultOf(func() error { return testBug(c, call) })
			call.Boolean(fault == nil)
			return err
		}})
}

// testBoth opens two documents, and only then reads them.
func testBoth(c *connection, call capi.Call) error {
	first, err := c.documents.Open(call, 0)
	if err != nil {
		return err
	}
	second, err := c.documents.Open(call, 1)
	if err != nil {
		return err
	}
	return result.Copy(call, second.AppendValue(first.AppendValue(nil, first.Node, 1), second.Node, 1), capi.AsText)
}

func testBug(c *connection, call capi.Call) error {
	d, err := c.documents.Open(call, 0)
	if err == nil {
		call.Integer([]int64{}[d.Len()])
	}
	return err
}

// plain_each is xpath_each without batches, stages or constraints: each cell is a single call.
func init() {
	plain := eachTable
	plain.Name, plain.Searchable = "plain_each", 0
	tables = append(tables, table{plain, func(c *connection, scan capi.Scan) capi.Cursor {
		p := &plainCursor{c: c}
		p.pin.Open(c.documents)
		p.scan.Open(&c.interrupt, scan)
		return p
	}})
}

type plainCursor struct {
	c    *connection
	pin  document.Pin
	scan batch.Scan

	locator serialize.Locator
}

func (p *plainCursor) Filter(call capi.Call) {
	p.c.serve(call, caller{eachTable.Name, true}, func() error {
		if call.Arg(0).Type == capi.Null || call.Arg(1).Type == capi.Null {
			return nil
		}
		var e evaluation
		if err := e.compile(p.c, call, call.Arg(2)); err != nil {
			return err
		}
		d, err := p.pin.MoveTo(call, 0)
		if err != nil {
			return err
		}
		e.input.Doc, e.input.Node = d.Doc, d.Node
		nodes, err := e.program.AppendNodes(&p.c.interrupt, nil, &e.input)
		p.scan.SetList(d.Doc, nodes, nil)
		p.scan.SetRows(0, len(nodes), false)
		return err
	})
}

func (p *plainCursor) Column(call capi.Call, _, column int) {
	p.c.serve(call, caller{eachTable.Name, true}, func() error {
		n := p.scan.Node()
		d, err := p.pin.At(call, n)
		switch {
		case err != nil:
		case column == nodeColumn:
			return p.pin.GiveNode(call, p.scan.Scan, n)
		case column == valueColumn:
			p.c.results.Nodes(&p.c.interrupt, call, d.Doc, []index.Node{n}, result.AsValue)
		case column == pathColumn:
			return p.c.results.Path(call, &p.locator, d.Doc, n)
		default:
			call.Copy(labelColumn(d.Doc, n, column), capi.AsText)
		}
		return err
	})
}

func (*plainCursor) More(capi.Call) {}

func (p *plainCursor) Close() {
	p.scan.Close()
	p.pin.Close()
}
