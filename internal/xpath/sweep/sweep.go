// Package sweep answers questions about all that precedes or follows a node from
// one table, so that asking at every node is not quadratic.
//
// For //city[not(. = preceding::city)] the members of the table are all the
// cities, in the order in which the axis takes them in as the context moves on.
// Those of one context are then the first few, and each question is about such a
// start of the table: has it a value, what is its greatest number, what its total.
package sweep

import (
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A Table is for the children of one node, or for one document.
type Table struct {
	axis    syntax.Axis
	built   bool
	members []index.Node
	added   int // how many of them, from the first, have their values in the table
	// keys ascend. A member is on the axis of the contexts whose own key is no less.
	keys []int32
	// running has a total, or the number easiest to compare with, for the first i members.
	running []float64
	// first has the first member with each value.
	first   map[values.Fingerprint]int32
	longest int
	// earliest has the first two distinct values, as far as there are any.
	earliest []memberValue
}

type memberValue struct {
	member int
	value  values.Fingerprint
}

// Reset empties t.
func (t *Table) Reset() {
	if cap(t.keys) > frame.KeptByLocal || len(t.first) > frame.KeptByLocal {
		*t = Table{}
	}
	clear(t.first)
	t.members, t.added = t.members[:0], 0
	t.built, t.longest, t.keys, t.running, t.earliest = false, 0, t.keys[:0], t.running[:0], t.earliest[:0]
}

// Size counts eight bytes for each member or value.
func (t *Table) Size() int { return 8 * max(len(t.members), len(t.first)) }

// IsBuilt reports whether Arrange has been called since Reset.
func (t *Table) IsBuilt() bool { return t.built }

// Arrange takes a set of members.
func (t *Table) Arrange(f *frame.Frame, axis syntax.Axis, members []index.Node) {
	t.axis, t.built, t.members = axis, true, append(t.members, members...)
	f.Work(len(members))
	if axis == syntax.Preceding { // a node precedes once it has ended
		tree := f.Doc.Tree()
		for i, m := range members {
			f.Work(1)
			t.members[i] = index.NodeAt(tree.End(m.Pre())) | index.Node(m.Pre())
		}
		slices.Sort(t.members)
		for i, key := range t.members {
			t.keys, t.members[i] = append(t.keys, int32(key.Pre())), index.NodeAt(int(uint32(key)))
		}
		return
	}
	direction := 1
	if !axis.Reverse() {
		direction = -1
		slices.Reverse(t.members)
	}
	for _, m := range t.members {
		t.keys = append(t.keys, int32(direction*m.Pre()))
	}
}

// Missing returns those of the first few members whose values the caller must now add, in
// that order, and the number of the first. So no value is read that is on no context's axis.
func (t *Table) Missing(reach int) (members []index.Node, first int) {
	if reach <= t.added {
		return nil, 0
	}
	first, t.added = t.added, reach
	return t.members[first:reach], first
}

// Reach returns how many members are on the axis of a node.
func (t *Table) Reach(f *frame.Frame, context index.Node) int {
	key := context.Pre()
	switch t.axis {
	case syntax.PrecedingSibling:
		key--
	case syntax.FollowingSibling:
		key = -key - 1
	case syntax.Following:
		key = -axes.End(f.Doc.Tree(), context)
	}
	reach, _ := slices.BinarySearch(t.keys, int32(key+1))
	return reach
}

// AddToTotal adds the next member's nodes: how many they are or, for a sum, their numbers.
func (t *Table) AddToTotal(f *frame.Frame, nodes []index.Node, sums bool) {
	total := t.Total(len(t.running))
	if sums {
		values.EachNumber(f, nodes, func(x float64) { total += x })
	} else {
		total += float64(len(nodes))
	}
	t.running = append(t.running, total)
}

// Total returns that of the first few members.
func (t *Table) Total(reach int) float64 {
	if reach == 0 {
		return 0
	}
	return t.running[reach-1]
}

// AddForComparison adds the values of a member's nodes, as the right side of a comparison.
func (t *Table) AddForComparison(f *frame.Frame, member int, nodes []index.Node, op syntax.Op, numeric bool) {
	if !op.IsEquality() {
		best := t.best(member)
		values.EachNumber(f, nodes, func(x float64) {
			if math.IsNaN(best) || values.CompareNumbers(op, best, x) {
				best = x
			}
		})
		t.running = append(t.running, best)
		return
	}
	for _, n := range nodes {
		if !numeric {
			mark := f.Mark()
			text := values.Whole(f, n)
			t.longest = max(t.longest, len(text))
			t.add(memberValue{member, values.FingerprintOf(text)}, op)
			f.Release(mark)
		} else if x := values.Number(f, n); !math.IsNaN(x) {
			t.add(memberValue{member, values.FingerprintOfNumber(x)}, op)
		}
	}
}

func (t *Table) best(reach int) float64 {
	if reach == 0 {
		return math.NaN()
	}
	return t.running[reach-1]
}

func (t *Table) add(v memberValue, op syntax.Op) {
	if op == syntax.NotEqual {
		if len(t.earliest) == 0 || len(t.earliest) == 1 && t.earliest[0].value != v.value {
			t.earliest = append(t.earliest, v)
		}
		return
	}
	if t.first == nil {
		t.first = map[values.Fingerprint]int32{}
	}
	if _, known := t.first[v.value]; !known {
		t.first[v.value] = int32(v.member)
	}
}

func (t *Table) matches(value values.Fingerprint, op syntax.Op, reach int) bool {
	if op == syntax.NotEqual {
		return slices.ContainsFunc(t.earliest, func(v memberValue) bool { return v.member < reach && v.value != value })
	}
	member, known := t.first[value]
	return known && int(member) < reach
}

// MatchesNumber reports whether "x op v" holds for a value v of the first few members. op is not !=.
func (t *Table) MatchesNumber(x float64, op syntax.Op, reach int) bool {
	if op == syntax.Equal {
		return !math.IsNaN(x) && t.matches(values.FingerprintOfNumber(x), op, reach)
	}
	return values.CompareNumbers(op, x, t.best(reach))
}

// MatchesText is MatchesNumber for a text, and for = or !=.
func (t *Table) MatchesText(text []byte, op syntax.Op, reach int) bool {
	return t.matches(values.FingerprintOf(text), op, reach)
}

// MatchesAny is the same for the value of any of some nodes, and for any comparison.
func (t *Table) MatchesAny(f *frame.Frame, nodes []index.Node, op syntax.Op, reach int) (found bool) {
	mark := f.Mark()
	for i := 0; i < len(nodes) && !found; i++ {
		if op.IsEquality() {
			found = t.MatchesText(values.Start(f, nodes[i], t.longest+1), op, reach)
		} else {
			found = t.MatchesNumber(values.Number(f, nodes[i]), op, reach)
		}
		f.Release(mark)
	}
	return found
}

// Scope returns the node whose children or descendants are the members for a context, and its depth. It reports false if there can be none.
func Scope(f *frame.Frame, axis syntax.Axis, context index.Node) (scope []index.Node, depth int, ok bool) {
	t := f.Doc.Tree()
	if !axis.Sideways() {
		return nodeset.Of(f, index.NodeAt(f.Document.Root)), 0, true
	}
	if !axes.HasSiblings(t, context) {
		return nil, 0, false
	}
	depth = t.Depth(context.Pre())
	return nodeset.Of(f, index.NodeAt(t.Ancestor(context.Pre(), depth, depth-1))), depth - 1, true
}
