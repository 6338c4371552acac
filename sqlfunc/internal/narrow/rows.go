package narrow

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/batch"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A Column is one of xpath_each that can be constrained.
type Column uint8

// The columns. The first two are texts, and the others ascend.
const (
	ByName Column = iota
	ByValue
	ByKey
	ByID
)

// A Filter is the constraints on the rows of a cursor, with what it has learnt of
// those rows. Its methods read the document, and so fail through fault.Fail.
type Filter struct {
	constrained bool
	equals      []equality
	bounds      [2]struct{ low, high float64 } // of key and id

	indexes [2]Index // of name and value
	names   map[index.Label]Key
	values  batch.Values
}

type equality struct {
	column  Column
	operand Key
}

// Forget must come when the rows are those of another query or document.
func (f *Filter) Forget() {
	if f.indexes[ByName].Len() > 0 || f.indexes[ByValue].Len() > 0 {
		f.indexes = [2]Index{}
	}
	clear(f.names)
}

// Clear removes the constraints.
func (f *Filter) Clear() {
	f.constrained, f.equals = false, f.equals[:0]
	for i := range f.bounds {
		f.bounds[i].low, f.bounds[i].high = math.Inf(-1), math.Inf(1)
	}
}

// IsEmpty reports whether there is no constraint.
func (f *Filter) IsEmpty() bool { return !f.constrained }

// Add adds a constraint. That on a text must be an equality.
func (f *Filter) Add(column Column, comparison capi.Comparison, operand capi.Value) {
	f.constrained = true
	k := OperandKey(operand)
	if column <= ByValue {
		f.equals = append(f.equals, equality{column, k})
		return
	}
	b := &f.bounds[column-ByKey]
	low, high, isNumber := k.Bounds()
	if isNumber && comparison != capi.AtMost {
		b.low = max(b.low, low)
	}
	if isNumber && comparison != capi.AtLeast {
		b.high = min(b.high, high)
	}
	if k.EqualsNoNumber() && comparison != capi.AtMost { // texts and blobs sort after numbers
		b.high = -1
	}
}

// Enough returns a number of first rows after which none passes, or limit if that is less.
func (f *Filter) Enough(limit int) int { return int(max(0, min(f.bounds[0].high+1, float64(limit)))) }

// span returns the rows of nodes that are within the bounds.
func (f *Filter) span(d *index.Doc, nodes []index.Node) (from, to int) {
	keys, ids := f.bounds[0], f.bounds[1]
	id := func(row int) float64 { return float64(batch.ID(d, nodes[row])) }
	from = sort.Search(len(nodes), func(row int) bool { return float64(row) >= keys.low && id(row) >= ids.low })
	to = sort.Search(len(nodes), func(row int) bool { return float64(row) > keys.high || id(row) > ids.high })
	return from, max(from, to)
}

// Scan returns the rows of nodes, from start on, that may pass, in the memory of buffer.
// It also reports whether later nodes could.
func (f *Filter) Scan(ctx context.Context, buffer []uint32, d *index.Doc, nodes []index.Node, start int) (rows []uint32, open bool) {
	from, to := f.span(d, nodes)
	from, rows = min(max(from, start), to), buffer[:0]
	if len(f.equals) == 0 {
		for row := from; row < to; row++ {
			rows = append(rows, uint32(row))
		}
		return rows, to == len(nodes)
	}
	first := f.equals[0] // SQLite tests the others on what is left
	for _, e := range f.equals {
		if e.column == ByValue {
			first = e
		}
	}
	f.eachKey(ctx, d, first.column, nodes[from:to], func(i int, k Key) {
		if first.operand.MayEqual(k) {
			rows = append(rows, uint32(from+i))
		}
	})
	return rows, to == len(nodes)
}

// Search is Scan of all the cursor's nodes, when it is to be repeated with other operands.
func (f *Filter) Search(ctx context.Context, buffer []uint32, d *index.Doc, nodes []index.Node) []uint32 {
	from, to := f.span(d, nodes)
	var best Match
	for _, e := range f.equals {
		x := &f.indexes[e.column]
		f.eachKey(ctx, d, e.column, nodes[x.Len():], func(_ int, k Key) { x.Add(k) })
		m := x.Find(e.operand)
		if best.index == nil || m.Len() < best.Len() {
			best = m
		}
	}
	if best.index != nil && best.Len() < to-from {
		return best.Rows(buffer)
	}
	rows := buffer[:0]
	for row := from; row < to; row++ {
		rows = append(rows, uint32(row))
	}
	return rows
}

// SearchValues is Search for rows that are not all nodes in document order. It
// heeds only a constraint on the value, and reports false if there is none.
func (f *Filter) SearchValues(buffer []uint32, rows int, keyOf func(row int) Key) ([]uint32, bool) {
	i := slices.IndexFunc(f.equals, func(e equality) bool { return e.column == ByValue })
	if i < 0 {
		return buffer[:0], false
	}
	x := &f.indexes[ByValue]
	for row := x.Len(); row < rows; row++ {
		x.Add(keyOf(row))
	}
	m := x.Find(f.equals[i].operand)
	return m.Rows(buffer), true
}

func (f *Filter) eachKey(ctx context.Context, d *index.Doc, column Column, nodes []index.Node, visit func(i int, k Key)) {
	if column == ByValue {
		f.values.Reset(ctx, d, nodes, Prefix)
		for i := range nodes {
			visit(i, TextKey(f.values.Next()))
		}
		return
	}
	for i, n := range nodes {
		if i%fault.PollEvery == fault.PollEvery-1 {
			fault.Poll(ctx)
		}
		visit(i, f.nameKey(d, n))
	}
}

func (f *Filter) nameKey(d *index.Doc, n index.Node) Key {
	label := d.Tree().Label(n.Pre())
	k, known := f.names[label]
	if known && !n.IsNamespace() {
		return k
	}
	name, _ := d.NameOf(n)
	k = TextKey(name)
	if !n.IsNamespace() {
		if f.names == nil {
			f.names = map[index.Label]Key{}
		}
		f.names[label] = k
	}
	return k
}
