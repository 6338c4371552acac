package sqlfunc

import (
	"bytes"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/collection"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/result"
)

// A collectionCursor is a use of a collection in a statement.
type collectionCursor struct {
	table *collectionTable
	scan  *collection.Scan
	run   capi.Run
	tests []collection.Test
	// The arguments of the table-valued form, which its hidden columns give back.
	query, bindings capi.Value

	pin   document.Pin
	roots []index.Node // of the run; empty until a column needs them
	nodes batch.Scan   // lists the roots, for the functions that are called on them
}

func (t *collectionTable) OpenCursor(run capi.Run, scan capi.Scan) capi.CollectionCursor {
	cursor := &collectionCursor{table: t, run: run}
	cursor.pin.Open(t.c.documents)
	t.c.openScan(&cursor.nodes, scan)
	cursor.scan = t.store.NewScan()
	return cursor
}

func (s *collectionCursor) Close() {
	s.table.c.closeScan(&s.nodes)
	s.scan.Free()
	s.pin.Close()
}

func (s *collectionCursor) Select(call capi.Call, from capi.Selection) {
	s.table.c.serve(call, s.table.caller, func() error {
		s.scan.Close()
		selection, hasRows, err := s.selection(call, &from)
		if err != nil || !hasRows {
			return err
		}
		return stored(func() {
			s.scan.Start(selection)
			s.nextRun()
		})
	})
}

// selection reports false if a NULL rules out every row.
func (s *collectionCursor) selection(call capi.Call, from *capi.Selection) (_ collection.Selection, hasRows bool, err error) {
	to := collection.Selection{First: from.First, Last: from.Last, Ordered: from.Ordered, MaxString: call.MaxLength(), Warnings: s.table.c.warnings}
	s.query, s.bindings, s.tests = from.Query, from.Bindings, s.tests[:0]
	s.query.Bytes, s.bindings.Bytes = bytes.Clone(s.query.Bytes), bytes.Clone(s.bindings.Bytes)
	if from.Name.Type == capi.Null || from.Query.Type == capi.Null {
		return to, false, nil
	}
	if from.Name.Type == capi.Text { // what equals any other value is for SQLite to say
		to.Name = append(collection.Name{}, from.Name.Bytes...)
	}
	if from.Query.Type != 0 {
		err = s.addTest(from.Query, from.Bindings)
	}
	for i := 0; i < from.Tests() && err == nil; i++ {
		if from.Test(i).Type == capi.Null {
			return to, false, nil
		}
		err = s.addTest(from.Test(i), capi.Value{})
	}
	to.Tests = s.tests
	return to, true, err
}

func (s *collectionCursor) addTest(query, bindings capi.Value) (err error) {
	var test collection.Test
	test.Program, err = s.table.c.queries.get(query.Text(), engine.Compile)
	if err != nil {
		return errors.Wrap(err, "bad query")
	}
	if bindings.Type != 0 {
		test.Bindings, err = s.table.c.bindingsOf(bindings)
	}
	s.tests = append(s.tests, test)
	return err
}

func (s *collectionCursor) Advance(call capi.Call) { s.table.run(call, s.nextRun) }

func (s *collectionCursor) nextRun() {
	s.roots = s.roots[:0]
	s.scan.Rowids(s.run.Reset(s.scan.Next(s.run.Row(), capi.MaxRun)))
}

func (s *collectionCursor) Column(call capi.Call, column int) {
	s.table.c.serve(call, s.table.caller, func() error {
		return asStored(attempt(func() error { return s.column(call, column) }))
	})
}

func (s *collectionCursor) column(call capi.Call, column int) error {
	c, row := s.table.c, s.run.Row()
	switch column {
	case capi.NameColumn:
		s.run.SetNames(s.scan.AppendName)
		name, ok := s.scan.AppendName(c.results.Buffer(), row)
		if !ok {
			return nil
		}
		return c.results.Text(call, name)
	case capi.QueryColumn:
		giveBack(call, s.query)
		return nil
	case capi.BindingsColumn:
		giveBack(call, s.bindings)
		return nil
	}
	if len(s.roots) == 0 {
		var d *index.Doc
		d, s.roots = s.scan.Pin(&s.pin, s.roots)
		s.nodes.SetList(d, s.roots, nil)
		s.nodes.SetRows(row, len(s.roots), false)
	}
	if column == capi.NodeColumn {
		return s.pin.GiveNode(call, s.nodes.Scan, s.roots[row])
	}
	d, err := s.pin.At(call, s.roots[row])
	if err == nil {
		c.results.Nodes(&c.interrupt, call, d.Doc, s.roots[row:row+1], result.AsXML)
	}
	return errors.Wrapf(err, "rowid %d", s.run.Rowids()[row])
}

// giveBack sets the result to an argument, so that a constraint on it holds if SQLite tests it again.
func giveBack(call capi.Call, v capi.Value) {
	switch v.Type {
	case capi.Integer:
		call.Integer(v.Integer)
	case capi.Blob:
		call.Copy(v.Bytes, capi.AsBlob)
	case capi.Text, capi.Real:
		call.Copy(v.Bytes, capi.AsText)
	}
}
