package functions

import (
	"bytes"
	"cmp"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// The comparisons whose operands' kinds are known only when they run.

// oneUnlessEmpty is the result of a function that gives one item, or none if an argument is empty.
func oneUnlessEmpty(kind sequence.Kind) func([]ir.Static) ir.Static {
	return func(args []ir.Static) ir.Static {
		for _, arg := range args {
			if arg.Optional {
				return ir.Static{Type: ir.Sequence, Kinds: kind, Optional: true}
			}
		}
		return ir.One(kind)
	}
}

// optional returns the closure of such a function, in the type of the call.
func (c call) optional(result func(*frame.Frame, frame.Focus) (sequence.Atomic, bool)) frame.Expr {
	one := func(f *frame.Frame, at frame.Focus) (sequence.Atomic, bool) {
		mark := f.Mark()
		a, ok := result(f, at)
		f.Release(mark)
		return a, ok
	}
	switch c.expr.Type() {
	case ir.Boolean:
		return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
			a, _ := one(f, at)
			return a.Truth()
		}}
	case ir.Number:
		return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 {
			a, _ := one(f, at)
			return a.Number
		}}
	}
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, _ int) sequence.Sequence {
		if a, ok := one(f, at); ok {
			return items.One(f, a)
		}
		return sequence.Sequence{}
	}}
}

// comparisonOfTwo makes the row of an operator that compares one item with another.
func comparisonOfTwo(holds func(c call, f *frame.Frame, a, b sequence.Sequence) bool) *Function {
	body := func(c call) frame.Expr {
		left, right := c.items(0), c.items(1)
		return c.optional(func(f *frame.Frame, at frame.Focus) (sequence.Atomic, bool) {
			a, b := left(f, at, 2), right(f, at, 2)
			if a.Len() == 0 || b.Len() == 0 {
				return sequence.Atomic{}, false
			}
			if a.Len() > 1 || b.Len() > 1 {
				c.failSeveral()
			}
			return sequence.BooleanValue(holds(c, f, a, b)), true
		})
	}
	return &Function{static: oneUnlessEmpty(sequence.Boolean), params: params{anything, anything}, body: body, fails: alwaysMay}
}

func (c call) failSeveral() {
	c.failf("%s compares single items, but one side has several; take one with [1], or write = or some ... satisfies", c.expr.Source.Name)
}

func atMostOne(c call) frame.Expr {
	arg := c.args[0].Nodes
	return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, _ int) []index.Node {
		nodes := arg(f, at, 2)
		if len(nodes) > 1 {
			c.failSeveral()
		}
		return nodes
	}}
}

// ofOneType reports whether two values are both strings, both numbers or both booleans.
func ofOneType(a, b sequence.Atomic) bool { return a.Kind == b.Kind || a.IsText() && b.IsText() }

// order sorts values of one type: strings by code point, and NaN first.
func order(a, b sequence.Atomic) int {
	return cmp.Or(bytes.Compare(a.Text, b.Text), cmp.Compare(a.Number, b.Number))
}

// compareValues applies a general comparison to two values of one type.
func compareValues(op syntax.Op, a, b sequence.Atomic) bool {
	if a.IsText() {
		return values.CompareNumbers(op, float64(bytes.Compare(a.Text, b.Text)), 0)
	}
	return values.CompareNumbers(op, a.Number, b.Number)
}

func valueComparison(general syntax.Op) *Function {
	return comparisonOfTwo(func(c call, f *frame.Frame, left, right sequence.Sequence) bool {
		a, b := items.Value(f, left, 0), items.Value(f, right, 0)
		if !ofOneType(a, b) {
			c.failf("%s cannot compare a %v with a %v; write %v, or convert one side with number() or string()", c.expr.Source.Name, a.Kind, b.Kind, general)
		}
		return compareValues(general, a, b)
	})
}

func nodeComparison(wanted int) *Function {
	return comparisonOfTwo(func(c call, f *frame.Frame, a, b sequence.Sequence) bool {
		return cmp.Compare(c.requireNodes(f, a)[0], c.requireNodes(f, b)[0]) == wanted
	})
}

// generalComparison is for sequences that may have booleans, or both strings and
// numbers. It tries every pair; ir.SetCompare does any others in linear time.
func generalComparison(op syntax.Op) *Function {
	body := func(c call) frame.Expr {
		left, right := c.items(0), c.items(1)
		return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
			a, b := left(f, at, frame.Unlimited), right(f, at, frame.Unlimited)
			if isOneBoolean(a) || isOneBoolean(b) {
				return values.CompareNumbers(op, c.besideBoolean(f, op, a), c.besideBoolean(f, op, b))
			}
			b, found := items.Atomized(f, b), false
			items.EachValueOf(f, a, func(x sequence.Atomic) bool {
				for i := 0; i < b.Len() && !found; i++ {
					found = comparePair(f, op, x, b.Atomic(i))
				}
				return !found
			})
			return found
		}}
	}
	mayHaveBoolean := func(args []ir.Static) bool { return (args[0].Kinds|args[1].Kinds)&sequence.Boolean != 0 }
	return &Function{result: ir.Boolean, params: params{anything, anything}, body: body, fails: mayHaveBoolean}
}

func isOneBoolean(s sequence.Sequence) bool {
	return s.Len() == 1 && s.Items[0].Kind == sequence.Boolean
}

// besideBoolean returns the number that s stands for when it is compared with a boolean.
func (c call) besideBoolean(f *frame.Frame, op syntax.Op, s sequence.Sequence) float64 {
	if !op.IsEquality() && s.Len() == 1 && s.Items[0].Kind != sequence.Node {
		return items.FirstNumber(f, s)
	}
	return sequence.BooleanValue(items.Truth(f, s, c.expr.Source.Offset())).Number
}

func comparePair(f *frame.Frame, op syntax.Op, a, b sequence.Atomic) bool {
	f.Work(1 + (len(a.Text)+len(b.Text))/frame.BytesPerWork)
	switch {
	case !op.IsEquality() || a.Kind == sequence.Number || b.Kind == sequence.Number:
		return values.CompareNumbers(op, items.NumberOf(f, a), items.NumberOf(f, b))
	case ofOneType(a, b):
		return compareValues(op, a, b)
	case a.IsText():
		a, b = b, a
	}
	var word [len("false")]byte
	return compareValues(op, sequence.StringValue(a.AppendString(word[:0])), b)
}

func compareStrings(c call) frame.Expr {
	left, right := c.items(0), c.items(1)
	return c.optional(func(f *frame.Frame, at frame.Focus) (sequence.Atomic, bool) {
		a, b := left(f, at, 1), right(f, at, 1)
		if a.Len() == 0 || b.Len() == 0 {
			return sequence.Atomic{}, false
		}
		return sequence.NumberValue(float64(bytes.Compare(items.String(f, a, 0), items.String(f, b, 0)))), true
	})
}
