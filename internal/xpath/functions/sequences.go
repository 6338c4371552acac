package functions

import (
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// The functions that take a sequence apart, or make one of another.

// part is the result of a function that gives a stretch of its first argument. That of a node-set is one too.
func part(args []ir.Static) ir.Static {
	result := args[0]
	if result.Type != ir.NodeSet {
		result.Type = ir.Sequence
	}
	result.Optional = true
	return result
}

func firstItem(args []ir.Static) ir.Static {
	result := part(args)
	result.Optional, result.Many = args[0].Optional, false
	return result
}

// rearranged is the result of a function that gives the same items.
func rearranged(args []ir.Static) ir.Static {
	result := args[0]
	result.Type = ir.Sequence
	return result
}

// itsValues is the result of a function that gives some values of its argument, and one unless that is empty.
func itsValues(args []ir.Static) ir.Static {
	result := rearranged(args)
	result.Kinds = result.Kinds.Atomized()
	return result
}

func several(kind sequence.Kind) func([]ir.Static) ir.Static {
	return func([]ir.Static) ir.Static { return ir.SequenceOf(kind) }
}

// stretch returns the closure of the items from..to-1, counted from 0, of the first argument.
func (c call) stretch(bounds func(*frame.Frame, frame.Focus) (from, to int)) frame.Expr {
	within := func(f *frame.Frame, at frame.Focus, limit int) (from, to int) {
		from, to = bounds(f, at)
		return from, from + min(max(to-from, 0), limit)
	}
	if nodesOf := c.args[0].Nodes; nodesOf != nil {
		return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, limit int) []index.Node {
			from, to := within(f, at, limit)
			if from == to {
				return nil
			}
			nodes := nodesOf(f, at, to)
			return nodes[min(from, len(nodes)):min(to, len(nodes))]
		}}
	}
	arg := c.items(0)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		from, to := within(f, at, limit)
		if from == to {
			return sequence.Sequence{}
		}
		s := arg(f, at, to).First(to)
		return s.Slice(min(from, s.Len()), s.Len())
	}}
}

func head(c call) frame.Expr {
	return c.stretch(func(*frame.Frame, frame.Focus) (int, int) { return 0, 1 })
}

func tail(c call) frame.Expr {
	return c.stretch(func(*frame.Frame, frame.Focus) (int, int) { return 1, frame.Unlimited })
}

// maxPosition is that of the last item of the longest range.
const maxPosition = 1<<54 + 1

func subsequence(c call) frame.Expr {
	before := func(position float64) int { // how many items are
		if position > maxPosition {
			return frame.Unlimited
		}
		return int(max(position-1, 0))
	}
	return c.stretch(func(f *frame.Frame, at frame.Focus) (from, to int) {
		first, end := scalar.Round(c.args[1].Number(f, at)), math.Inf(1)
		if len(c.args) > 2 {
			end = first + scalar.Round(c.args[2].Number(f, at))
		}
		if first < end { // and so neither is NaN
			return before(first), before(end)
		}
		return 0, 0
	})
}

func reverse(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, _ int) sequence.Sequence {
		s := arg(f, at, frame.Unlimited)
		return items.Permuted(f, s, func(i int) int { return s.Len() - 1 - i })
	}}
}

func data(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		return items.Atomized(f, arg(f, at, limit).First(limit))
	}}
}

func distinctValues(c call) frame.Expr {
	local := frame.NewLocal[items.Set](c.layout)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		seen, out := local.Get(f), items.New(f)
		items.EachValue(f, &c.args[0], at, func(a sequence.Atomic) bool { return seen.Add(f, &a) < limit-1 })
		out.AddAll(seen.Values)
		seen.Reset()
		return out.Sequence()
	}}
}

// areOfOneType reports whether values of some kinds can always be compared.
func areOfOneType(kinds sequence.Kind) bool {
	return kinds.Atomized().Only(sequence.Textual) || kinds == sequence.Number || kinds == sequence.Boolean
}

func sortItems(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, _ int) sequence.Sequence {
		s := arg(f, at, frame.Unlimited)
		f.MakeRoom(4 * s.Len())
		keys, places := items.Atomized(f, s), f.Ints(s.Len())
		for i := range places {
			if a, b := keys.Atomic(0), keys.Atomic(i); !ofOneType(a, b) {
				c.failf("sort() cannot compare a %v with a %v; convert the items first, with ! number() or ! string()", a.Kind, b.Kind)
			}
			places[i] = int32(i)
		}
		slices.SortFunc(places, func(i, j int32) int {
			a := keys.Atomic(int(i))
			f.Work(1 + len(a.Text)/frame.BytesPerWork)
			if sign := order(a, keys.Atomic(int(j))); sign != 0 {
				return sign
			}
			return int(i - j)
		})
		return items.Permuted(f, s, func(i int) int { return int(places[i]) })
	}}
}

func countItems(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 {
		mark := f.Mark()
		count := arg(f, at, frame.Unlimited).Len()
		f.Release(mark)
		return float64(count)
	}}
}

func hasItems(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return arg(f, at, 1).Len() > 0 }}
}

func rootOf(c call) frame.Expr {
	arg := c.args[0].Nodes
	return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, _ int) []index.Node {
		if len(arg(f, at, 1)) == 0 {
			return nil
		}
		return nodeset.Of(f, index.NodeAt(f.Document.Root))
	}}
}
