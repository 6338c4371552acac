package sqlfunc

import (
	"context"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/xmltable"
)

var xmlTableModule = capi.Table{Name: "xml_table", IsModule: true}

// An xmlTable is what CREATE VIRTUAL TABLE ... USING xml_table has defined.
type xmlTable struct {
	c          *connection
	definition *xmltable.Definition
	shadow     xmltable.Shadow // which exists only if the columns were inferred
	inferred   bool
}

// Define makes an xml_table, or reads one from the schema.
func (c *connection) Define(call capi.Call, d capi.Declaration) capi.NamedTable {
	t := &xmlTable{c: c, shadow: xmltable.Shadow{DB: c.db, Schema: d.Schema, Owner: d.Name}}
	t.serve(call, func() error { return t.define(d) })
	return t
}

func (t *xmlTable) serve(call capi.Call, body func() error) {
	t.c.serve(call, caller{"xml_table " + t.shadow.Owner, true}, body)
}

func (t *xmlTable) define(d capi.Declaration) error {
	given, err := xmltable.Parse(d.Arguments)
	if err != nil {
		return err
	}
	t.definition, t.inferred = given, given.HasSample
	if !t.inferred {
		return t.c.db.DeclareTable(given.Schema())
	}
	var arguments []string
	if d.IsNew {
		arguments, err = given.Infer(&t.c.interrupt, t.c.db)
	} else {
		arguments, err = t.shadow.Read()
	}
	if err == nil {
		t.definition, err = xmltable.Parse(arguments)
	}
	if err == nil && t.definition.HasSample {
		err = errors.New("they name a sample themselves")
	}
	if err == nil {
		err = t.c.db.DeclareTable(t.definition.Schema())
	}
	if err == nil && d.IsNew {
		err = t.shadow.Create(arguments)
	}
	return errors.Wrapf(err, "the columns from sample %.200q", given.Sample)
}

func (t *xmlTable) Table() capi.Table {
	columns := len(t.definition.Columns)
	return capi.Table{
		Columns: columns, Arguments: 2, Required: 1, WholeRows: true,
		Nodes: &capi.NodeColumns{Key: -1, ID: -1, Ordinal: t.definition.Ordinality(), Node: columns + 2},
	}
}

func (t *xmlTable) Rename(call capi.Call, name string) {
	if t.inferred {
		t.serve(call, func() error { return t.shadow.Rename(name) })
	}
}

func (t *xmlTable) Drop(call capi.Call) {
	if t.inferred {
		t.serve(call, t.shadow.Drop)
	}
}

// A tableCursor is a use of an xml_table.
type tableCursor struct {
	nodeRows
	table  *xmlTable
	from   caller
	input  engine.Input
	reader xmltable.Reader
}

func (t *xmlTable) Open(scan capi.Scan) capi.Cursor {
	cursor := &tableCursor{table: t, from: caller{"xml_table " + t.shadow.Owner, true}}
	cursor.open(t.c, scan)
	return cursor
}

func (t *tableCursor) Filter(call capi.Call) {
	t.c.serve(call, t.from, func() error {
		if call.Args() == 0 {
			return errors.Newf("it needs a document: %s(doc [, bindings])", t.table.shadow.Owner)
		}
		if call.Arg(0).Type == capi.Null {
			return nil
		}
		text, err := t.c.bindingsText(call.Arg(1))
		if err != nil {
			return err
		}
		t.input.MaxString = call.MaxLength()
		t.input.Bindings, err = t.c.tableBindings.get(text, xmltable.ParseBindings)
		if err != nil {
			return err
		}
		return t.start(call, evaluation{program: t.table.definition.Rows, input: t.input})
	})
}

func (t *tableCursor) More(call capi.Call) {
	t.c.serve(call, t.from, func() error { return t.more(call) })
}

func (t *tableCursor) Column(call capi.Call, _, column int) {
	t.c.serve(call, t.from, func() error {
		columns := t.table.definition.Columns
		if column >= len(columns) {
			return t.giveNode(call)
		}
		err := attempt(func() error { return t.cell(call, column) })
		if err != nil {
			return errors.Wrapf(err, "column %s", columns[column].Name)
		}
		return nil
	})
}

func (t *tableCursor) cell(call capi.Call, column int) error {
	n := t.scan.Node()
	d, err := t.pin.At(call, n)
	if err != nil {
		return err
	}
	c, in := &t.table.definition.Columns[column], t.input
	in.Doc = d.Doc
	served, err := t.column(call, d, column, func(ctx context.Context, nodes []index.Node) ([]capi.Cell, []byte, error) {
		short := in
		short.MaxString = min(in.MaxString, batch.MaxString)
		return t.reader.Read(ctx, c, short, nodes)
	})
	if served || err != nil {
		return err
	}
	cells, text, err := t.reader.Read(&t.c.interrupt, c, in, []index.Node{n})
	if err == nil {
		call.Cell(cells[0], text)
	}
	return err
}

func (t *tableCursor) Close() { t.close() }
