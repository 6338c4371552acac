package records

import (
	"bytes"
	"context"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
)

// ErrChanged is a record that does not fit the survey, which therefore did not see it.
var ErrChanged = errors.New("the XML changed while it was being read")

// A Shredder turns the records of a survey into the rows of its tables. It walks
// each record along the graph of shapes, so its time is linear however many
// columns there are.
type Shredder struct {
	// Tables has that of the records first.
	Tables []*Table

	record *shape
	tables map[*shape]*Table
	slots  map[*shape]slots

	surroundings   *Reader
	surroundingsAt int // among the Columns of the first table
}

// The slots of a shape are the Columns that it fills, counted from 1, or 0 for none.
type slots struct{ value, markup int }

// A row is one that is being filled.
type row struct {
	table    *Table
	id       int64
	cells    []any
	children map[*Table]int64 // how many it has so far
}

// A shredding is the work on one document.
type shredding struct {
	*Shredder
	*source
	emit    func(*Table, []any) error
	printer serialize.Printer
	markup  bytes.Buffer
}

// Shred calls emit with each row of some records, which are not inside one
// another. A row comes after those of its children, and is emit's to keep.
func (s *Shredder) Shred(ctx context.Context, in *engine.Input, records []index.Node, file string, emit func(*Table, []any) error) (err error) {
	defer verify.Recover(ctx, in.Doc, &err)
	work, top := shredding{Shredder: s, source: newSource(ctx, in.Doc), emit: emit}, s.Tables[0]
	return s.surroundings.Read(ctx, in, records, func(record index.Node, surroundings [][]byte) error {
		r := newRow(top, nil)
		for i, cell := range surroundings {
			r.set(s.surroundingsAt+i+1, cell)
		}
		if top.HasFile {
			r.cells[len(r.cells)-1] = file
		}
		if kind := in.Doc.KindOf(record); kind == index.Element || kind == index.Root {
			work.element(record.Pre(), s.record, &r)
		} else {
			r.set(s.slots[s.record].value, in.Doc.AppendValue([]byte{}, record, index.NoLimit))
		}
		return emit(top, r.cells)
	})
}

func newRow(t *Table, parent *row) row {
	t.Rows++
	r := row{table: t, id: t.Rows, cells: make([]any, t.Width())}
	r.cells[0] = r.id
	if parent != nil {
		if parent.children == nil {
			parent.children = map[*Table]int64{}
		}
		parent.children[t]++
		r.cells[1+t.keyTo(parent.table)], r.cells[t.firstCell()-1] = parent.id, parent.children[t]
	}
	return r
}

// set fills a slot, unless that is 0 or the text is nil.
func (r *row) set(slot int, text []byte) {
	if slot == 0 || text == nil {
		return
	}
	cell, kind := &r.cells[r.table.firstCell()+slot-1], r.table.Columns[slot-1].Type
	isNumeric := kind == Integer || kind == Real
	switch {
	case *cell != nil, isNumeric && classify(text) == sawText:
		fault.Fail(ErrChanged)
	case !isNumeric || len(TrimSpace(text)) > 0:
		*cell = kind.Value(text)
	}
}

// element puts element n, which has shape s, into r.
func (w *shredding) element(n int, s *shape, r *row) {
	w.ownValue(n, w.slots[s], r)
	own := w.name(n)
	for child, end := n+1, w.End(n); child < end; child++ {
		switch kind := w.Kind(child); {
		case kind == index.Attribute && !w.name(child).isNil():
			r.set(w.slots[w.follow(s, own, child)].value, notNull(w.leaf(child)))
		case kind == index.Element && s.isMixed() && s != w.record:
			return
		case kind == index.Element:
			w.child(child, w.follow(s, own, child), r)
			child = w.End(child) - 1
		}
	}
}

func (w *shredding) ownValue(n int, at slots, r *row) {
	if at.value == 0 || IsNil(w.Tree, index.NodeAt(n)) {
		return
	}
	w.value = w.AppendValue(w.value[:0], index.NodeAt(n), index.NoLimit)
	r.set(at.value, notNull(w.value))
	if at.markup != 0 {
		w.markup.Reset()
		w.printer.XML(&w.markup, w.Doc, index.NodeAt(n))
		r.set(at.markup, w.markup.Bytes())
	}
}

func (w *shredding) follow(s *shape, parent *name, child int) *shape {
	e := s.byKey[w.name(child).keyUnder(parent)]
	if e == nil {
		fault.Fail(ErrChanged)
	}
	return e.to
}

func (w *shredding) child(n int, s *shape, parent *row) {
	table := w.tables[s]
	if table == nil {
		w.element(n, s, parent)
		return
	}
	r := newRow(table, parent)
	w.element(n, s, &r)
	if err := w.emit(table, r.cells); err != nil {
		fault.Fail(err)
	}
}

// Outermost puts nodes in document order, and removes those that are inside an earlier one.
func Outermost(ctx context.Context, d *index.Doc, nodes []index.Node) (_ []index.Node, err error) {
	defer verify.Recover(ctx, d, &err)
	slices.Sort(nodes)
	t, kept, end := d.Tree(), nodes[:0], 0
	for _, n := range nodes {
		if n.Pre() >= end {
			kept = append(kept, n)
			if !n.IsNamespace() {
				end = t.End(n.Pre())
			}
		}
	}
	return kept, nil
}
