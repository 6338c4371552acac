package sqlfunc

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

const (
	eachTable = iota
	pathsTable
)

// The hidden columns have unlikely names, as they would otherwise make a column
// called doc ambiguous in `FROM t, xpath_each(doc, ...)`.
var tables = []capi.Table{
	eachTable: {
		Name: "xpath_each",
		Schema: `CREATE TABLE x(key INTEGER, type TEXT, name TEXT, uri TEXT, value TEXT, xml TEXT, path TEXT, id INTEGER, node BLOB,
			_doc HIDDEN, _query HIDDEN, _bindings HIDDEN)`,
		Columns: nodeColumn + 1, Arguments: 3, Required: 2,
		Ascending: 1<<keyColumn | 1<<idColumn,
	},
	pathsTable: {
		Name:    "xml_paths",
		Schema:  `CREATE TABLE x(path TEXT, count INTEGER, _doc HIDDEN)`,
		Columns: 2, Arguments: 1, Required: 1,
	},
}

// Open starts a use of a table.
func (c *connection) Open(table int) capi.Cursor {
	if table == pathsTable {
		return &pathCursor{c: c, holder: c.newHolder()}
	}
	// SQLite 3.40 opens a cursor anew for each run of a correlated subquery.
	cursor := c.spare
	if c.spare = nil; cursor == nil {
		cursor = &nodeCursor{c: c}
	}
	cursor.holder = c.newHolder()
	c.cursors = append(c.cursors, cursor)
	return cursor
}

// A pathCursor is a use of xml_paths.
type pathCursor struct {
	c      *connection
	holder capi.Holder
	table  *index.PathTable
}

func (p *pathCursor) Filter(call capi.Call) {
	var err error
	defer p.c.finish(call, tables[pathsTable].Name, &err)
	defer index.Recover(&err)
	call.SetHolder(p.holder)
	err = p.filter(call)
}

func (p *pathCursor) filter(call capi.Call) error {
	if call.Args() < tables[pathsTable].Required {
		return errors.New("it needs a document: xml_paths(doc)")
	}
	if call.Arg(0).Type == capi.Null {
		return nil
	}
	d, err := p.c.open(call)
	if err != nil {
		return err
	}
	if p.table, err = d.PathTable(&p.c.interrupt); err != nil {
		return err
	}
	call.Integer(int64(p.table.Len()))
	return nil
}

func (p *pathCursor) Column(call capi.Call, row, column int) {
	var err error
	defer p.c.finish(call, tables[pathsTable].Name, &err)
	if column == 0 {
		err = p.c.giveText(call, p.table.AppendPath(p.c.text[:0], row))
	} else {
		call.Integer(int64(p.table.Count(row)))
	}
}

func (p *pathCursor) Close() { p.c.Release(p.holder) }
