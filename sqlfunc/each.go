package sqlfunc

import (
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/narrow"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// The hidden columns have unlikely names, as they would otherwise make a column
// called doc ambiguous in `FROM t, xpath_each(doc, ...)`.
var eachTable = capi.Table{
	Name: "xpath_each",
	Schema: `CREATE TABLE x(key INTEGER, type TEXT, name TEXT, uri TEXT, value TEXT, xml TEXT, path TEXT, id INTEGER, node BLOB,
		_doc HIDDEN, _query HIDDEN, _bindings HIDDEN)`,
	Columns: nodeColumn + 1, Arguments: 3, Required: 2,
	Ascending:  1<<keyColumn | 1<<idColumn,
	Searchable: 1<<nameColumn | 1<<valueColumn,
	Nodes:      &capi.NodeColumns{Key: keyColumn, Ordinal: -1, ID: idColumn, Node: nodeColumn},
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

var constrained = [...]narrow.Column{keyColumn: narrow.ByKey, nameColumn: narrow.ByName, valueColumn: narrow.ByValue, idColumn: narrow.ByID}

// A nodeCursor is a use of xpath_each.
type nodeCursor struct {
	nodeRows
	itemRows
	locator serialize.Locator
}

func openNodeCursor(c *connection, scan capi.Scan) capi.Cursor {
	// SQLite 3.40 opens a cursor anew for each run of a correlated subquery.
	cursor := c.spare
	c.spare = nil
	if cursor == nil {
		cursor = new(nodeCursor)
	}
	cursor.open(c, scan)
	return cursor
}

func (e *nodeCursor) serve(call capi.Call, body func() error) {
	e.c.serve(call, caller{eachTable.Name, true}, body)
}

func (e *nodeCursor) Filter(call capi.Call) {
	e.serve(call, func() error {
		if call.Args() < eachTable.Required {
			return errors.New("it needs a document and a query: xpath_each(doc, query [, bindings])")
		}
		if call.Arg(0).Type == capi.Null || call.Arg(1).Type == capi.Null {
			return nil
		}
		var run evaluation
		err := run.compile(e.c, call, call.Arg(2))
		if err != nil {
			return err
		}
		e.filter.Clear()
		for i := range call.Constraints() {
			column, comparison, operand := call.Constraint(i)
			e.filter.Add(constrained[column], comparison, operand)
		}
		t, err := run.program.Type(run.input.Bindings)
		e.areItems = t != ir.NodeSet
		switch {
		case err != nil:
			return err
		case e.areItems:
			return e.startItems(call, run)
		}
		return e.start(call, run)
	})
}

func (e *nodeCursor) More(call capi.Call) { e.serve(call, func() error { return e.more(call) }) }

func (e *nodeCursor) Column(call capi.Call, _, column int) {
	e.serve(call, func() error {
		if e.areItems && e.hasAtomics {
			return e.itemColumn(call, column)
		}
		if column == nodeColumn {
			return e.giveNode(call)
		}
		return e.describe(call, column)
	})
}

// describe gives the columns that need the document.
func (e *nodeCursor) describe(call capi.Call, column int) error {
	c, n := e.c, e.scan.Node()
	d, err := e.pin.At(call, n)
	if err != nil {
		return err
	}
	if column == idColumn || column == xmlColumn || column == pathColumn {
		return e.describeAlone(call, d, column)
	}
	served, err := e.column(call, d, column, func(ctx context.Context, nodes []index.Node) ([]capi.Cell, []byte, error) {
		if column == valueColumn {
			return c.builder().Values(ctx, d.Doc, nodes, call.MaxLength())
		}
		return c.builder().Texts(nodes, call.MaxLength(), func(n index.Node) []byte { return labelColumn(d.Doc, n, column) })
	})
	if served || err != nil {
		return err
	}
	return e.describeAlone(call, d, column)
}

// describeAlone is describe without a batch.
func (e *nodeCursor) describeAlone(call capi.Call, d document.Document, column int) error {
	c, n := e.c, e.scan.Node()
	switch column {
	case idColumn:
		call.Integer(batch.ID(d.Doc, n))
	case xmlColumn:
		c.results.Nodes(&c.interrupt, call, d.Doc, []index.Node{n}, result.AsXML)
	case pathColumn:
		return c.results.Path(call, &e.locator, d.Doc, n)
	case valueColumn:
		c.results.Nodes(&c.interrupt, call, d.Doc, []index.Node{n}, result.AsValue)
	default:
		call.Copy(labelColumn(d.Doc, n, column), capi.AsText)
	}
	return nil
}

var kindNames = func() (names [index.Namespace + 1][]byte) {
	for kind := range names {
		names[kind] = []byte(index.Kind(kind).String())
	}
	return names
}()

// labelColumn returns the type, the name or the uri of a node.
func labelColumn(d *index.Doc, n index.Node, column int) []byte {
	if column == typeColumn {
		return kindNames[d.KindOf(n)]
	}
	name, uri := d.NameOf(n)
	if column == nameColumn {
		return name
	}
	return uri
}

func (e *nodeCursor) Close() {
	e.close()
	e.itemRows = itemRows{}
	e.c.spare = e
	if e.c.documents.Idle() {
		e.c.spare = nil
	}
}
