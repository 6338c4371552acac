package sqlfunc

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

var pathsTable = capi.Table{
	Name:    "xml_paths",
	Schema:  `CREATE TABLE x(path TEXT, count INTEGER, _doc HIDDEN)`,
	Columns: 2, Arguments: 1, Required: 1,
}

// A pathCursor is a use of xml_paths.
type pathCursor struct {
	c      *connection
	holder capi.Holder
	table  *serialize.PathTable
}

func openPathCursor(c *connection, _ capi.Scan) capi.Cursor {
	return &pathCursor{c: c, holder: c.documents.NewHolder()}
}

func (p *pathCursor) Filter(call capi.Call) {
	call.SetHolder(p.holder)
	p.c.serve(call, caller{pathsTable.Name, true}, func() error { return p.filter(call) })
}

func (p *pathCursor) filter(call capi.Call) error {
	if call.Args() < pathsTable.Required {
		return errors.New("it needs a document: xml_paths(doc)")
	}
	if call.Arg(0).Type == capi.Null {
		return nil
	}
	d, err := p.c.documents.Open(call, 0)
	if err != nil {
		return err
	}
	p.table = serialize.NewPathTable(&p.c.interrupt, p.c.documents.Alone(d).Doc)
	call.Integer(int64(p.table.Len()))
	return nil
}

// More is never called: Filter counts all the rows.
func (*pathCursor) More(capi.Call) {}

func (p *pathCursor) Column(call capi.Call, row, column int) {
	p.c.serve(call, caller{pathsTable.Name, true}, func() error {
		if column == 0 {
			return p.c.results.Text(call, p.table.AppendPath(p.c.results.Buffer(), row))
		}
		call.Integer(int64(p.table.Count(row)))
		return nil
	})
}

func (p *pathCursor) Close() { p.c.Release(p.holder) }
