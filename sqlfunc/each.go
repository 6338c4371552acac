package sqlfunc

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// The hidden columns have unlikely names, as they would otherwise make a column
// called doc ambiguous in `FROM t, xpath_each(doc, ...)`.
var eachTable = capi.Table{
	Name: "xpath_each",
	Schema: `CREATE TABLE x(key INTEGER, type TEXT, name TEXT, uri TEXT, value TEXT, xml TEXT, path TEXT, id INTEGER, node BLOB,
		_doc HIDDEN, _query HIDDEN, _bindings HIDDEN)`,
	Columns: nodeColumn + 1, Arguments: 3, Required: 2,
	Ascending: 1<<keyColumn | 1<<idColumn,
}

// The columns of xpath_each.
const (
	keyColumn = iota
	typeColumn
	nameColumn
	uriColumn
	valueColumn
	xmlColumn
	pathColumn
	idColumn
	nodeColumn
)

// A nodeCursor is a use of xpath_each.
type nodeCursor struct {
	c       *connection
	pin     document.Pin
	nodes   []index.Node
	idStep  int64 // between the ids of two nodes of the tree, for the namespace nodes
	locator serialize.Locator
}

func openNodeCursor(c *connection) capi.Cursor {
	// SQLite 3.40 opens a cursor anew for each run of a correlated subquery.
	cursor := c.spare
	c.spare = nil
	if cursor == nil {
		cursor = &nodeCursor{c: c}
	}
	cursor.pin.Open(c.documents)
	return cursor
}

func (e *nodeCursor) Filter(call capi.Call) {
	e.c.serve(call, caller{eachTable.Name, true}, func() error { return e.filter(call) })
}

func (e *nodeCursor) filter(call capi.Call) error {
	if call.Args() < eachTable.Required {
		return errors.New("it needs a document and a query: xpath_each(doc, query [, bindings])")
	}
	if call.Arg(0).Type == capi.Null || call.Arg(1).Type == capi.Null {
		return nil
	}
	var run evaluation
	err := run.compile(e.c, call)
	if err != nil {
		return err
	}
	d, err := e.pin.MoveTo(call, 0)
	if err != nil {
		return err
	}
	run.args[0] = astaeval.At(d.Node)
	e.nodes, err = run.query.AppendNodes(&e.c.interrupt, e.nodes[:0], d.Public(), run.args[:]...)
	if err != nil {
		return err
	}
	e.idStep = int64(d.Declarations()) + 2
	call.Integer(int64(len(e.nodes)))
	return nil
}

func (e *nodeCursor) Column(call capi.Call, row, column int) {
	// The first three cannot fail: SQLite asks only for rows that Filter has counted.
	switch column {
	case keyColumn:
		call.Integer(int64(row))
	case idColumn:
		n := e.nodes[row]
		call.Integer(int64(n.Pre())*e.idStep + int64(uint32(n)))
	case nodeColumn:
		call.Copy(e.pin.Node(e.nodes[row]), capi.AsBlob)
	default:
		e.c.serve(call, caller{eachTable.Name, true}, func() error { return e.describe(call, row, column) })
	}
}

// describe gives the columns that need the document.
func (e *nodeCursor) describe(call capi.Call, row, column int) error {
	c, n := e.c, e.nodes[row]
	d, err := e.pin.At(call, n)
	if err != nil {
		return err
	}
	switch column {
	case typeColumn:
		call.String(d.KindOf(n).String())
	case nameColumn:
		name, _ := d.NameOf(n)
		call.Copy(name, capi.AsText)
	case uriColumn:
		_, uri := d.NameOf(n)
		call.Copy(uri, capi.AsText)
	case valueColumn:
		c.results.Nodes(&c.interrupt, call, d.Doc, e.nodes[row:row+1], result.AsValue)
	case xmlColumn:
		c.results.Nodes(&c.interrupt, call, d.Doc, e.nodes[row:row+1], result.AsXML)
	case pathColumn:
		return c.results.Path(call, &e.locator, d.Doc, n)
	}
	return nil
}

func (e *nodeCursor) Close() {
	if cap(e.nodes) > maxIdleNodes {
		e.nodes = nil
	}
	e.pin.Close()
	e.c.spare = e
	if e.c.documents.Idle() {
		e.c.spare = nil
	}
}
