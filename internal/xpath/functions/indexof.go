package functions

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// The search for a value in a sequence. A loop that searches the same one again and again, as
// "for $x in distinct-values($all) return count($all[. = $x])" does, soon gets a hash table.

func indexOf(c call) frame.Expr {
	search := c.valueSearch()
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		out := items.New(f)
		search(f, at, func(i int) bool {
			out.Add(sequence.NumberValue(float64(i + 1)))
			return out.Len() < limit
		})
		return out.Sequence()
	}}
}

func equalItems(c call) frame.Expr {
	arg, search := c.items(0), c.valueSearch()
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		all, out := arg(f, at, frame.Unlimited), items.New(f)
		search(f, at, func(i int) bool {
			out.AddAll(all.Slice(i, i+1))
			return out.Len() < limit
		})
		return out.Sequence()
	}}
}

// valueSearch returns a closure that calls visit with each place, counted from 0, where the first argument has the second.
func (c call) valueSearch() func(f *frame.Frame, at frame.Focus, visit func(i int) bool) {
	const scansPerTable = 4 // which cost about the same
	soughtOf, isConstant := c.items(1), ir.DepsOf(c.expr.Args[0]).Constant()
	local := frame.NewLocalFor[valueTable](c.layout, c.expr.Args[0])
	return func(f *frame.Frame, at frame.Focus, visit func(i int) bool) {
		s := soughtOf(f, at, 1)
		if s.Len() == 0 {
			c.failf("index-of() needs a value to look for, but its second argument is empty")
		}
		sought, t := items.Value(f, s, 0), local.Get(f)
		if isConstant {
			t.searches++
		}
		if t.searches <= scansPerTable {
			i := -1
			items.EachValue(f, &c.args[0], at, func(a sequence.Atomic) bool {
				i++
				return !ofOneType(a, sought) || a.Number != sought.Number || string(a.Text) != string(sought.Text) || visit(i)
			})
			return
		}
		if t.searches == scansPerTable+1 {
			items.EachValue(f, &c.args[0], at, func(a sequence.Atomic) bool {
				t.add(f, a)
				return true
			})
		}
		t.each(f, sought, visit)
	}
}

// A valueTable has the places of each value of a sequence, as a chain.
type valueTable struct {
	searches    int
	values      items.Set
	first, last []int32 // by value
	next        []int32 // by place; 0 after the last
	held        items.Holding
}

// Reset forgets the sequence.
func (t *valueTable) Reset() {
	t.values.Reset()
	t.held.Release()
	t.searches, t.first, t.last, t.next = 0, nil, nil, nil
}

func (t *valueTable) add(f *frame.Frame, a sequence.Atomic) {
	const step, placeSize = 4096, 12
	place, value := int32(len(t.next)), t.values.Add(f, &a)
	if place%step == step-1 {
		t.held.Grow(f, step*placeSize)
	}
	t.next = append(t.next, 0)
	if value == len(t.first) {
		t.first, t.last = append(t.first, place), append(t.last, place)
	} else {
		t.next[t.last[value]], t.last[value] = place, place
	}
}

func (t *valueTable) each(f *frame.Frame, sought sequence.Atomic, visit func(i int) bool) {
	value := t.values.Find(&sought)
	if value < 0 || math.IsNaN(sought.Number) {
		return
	}
	for place := t.first[value]; visit(int(place)) && t.next[place] > 0; place = t.next[place] {
		f.Work(1)
	}
}
