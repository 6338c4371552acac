package functions

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// The operators of XPath 2.0 that are no comparisons, and its conversions.

// The names of the rows that lowering and the rewrites call. No query can.
const (
	// HasContent tells whether a string has more than whitespace.
	HasContent = internal + "has-content"
	// Comma is its arguments one after another.
	Comma = internal + "sequence"
	// Truth is boolean() of a sequence that may have none.
	Truth = internal + "boolean"
	// Selects tells whether a predicate with some value holds at a position.
	Selects = internal + "selects"
	// ItemAt is the item at a position.
	ItemAt = internal + "item-at"
	// EqualItems is the items that equal one string or number.
	EqualItems = internal + "equal-items"
	// OnlyNodes is its argument, in which an atomic value is an error. NodeSet also sorts the nodes.
	OnlyNodes = internal + "only-nodes"
	NodeSet   = internal + "node-set"
	// StepResult is NodeSet for nodes, and leaves atomic values as they are. A mixture is an error.
	StepResult = internal + "step-result"
	// AtMostOne is a node-set, of which a second node is the error of a value comparison.
	AtMostOne = internal + "at-most-one"

	internal = "op:"
)

// Operator returns the name of the row of an operator.
func Operator(op syntax.Op) string { return internal + op.String() }

func commaResult(args []ir.Static) ir.Static {
	result := ir.Static{Type: ir.Sequence, Optional: true}
	for _, arg := range args {
		result.Many = result.Many || arg.Many || arg.Kinds != 0 && result.Kinds != 0
		result.Kinds, result.Optional = result.Kinds|arg.Kinds, result.Optional && arg.Optional
	}
	return result
}

func comma(c call) frame.Expr {
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		out := items.New(f)
		for i := 0; i < len(c.args) && out.Len() < limit; i++ {
			out.AddResult(&c.args[i], at, limit-out.Len())
			f.Work(1)
		}
		return out.Sequence()
	}}
}

// optionalNumber returns the closure of number() of an argument, which reports false if that is empty.
func (c call) optionalNumber(i int) func(*frame.Frame, frame.Focus) (float64, bool) {
	if number := c.args[i].Number; number != nil {
		return func(f *frame.Frame, at frame.Focus) (float64, bool) { return number(f, at), true }
	}
	arg := c.items(i)
	return func(f *frame.Frame, at frame.Focus) (float64, bool) {
		mark := f.Mark()
		s := arg(f, at, 1)
		x := items.FirstNumber(f, s)
		f.Release(mark)
		return x, s.Len() > 0
	}
}

func integerRange(c call) frame.Expr {
	fromOf, toOf := c.optionalNumber(0), c.optionalNumber(1)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		from, hasFrom := fromOf(f, at)
		to, hasTo := toOf(f, at)
		if !hasFrom || !hasTo {
			return sequence.Sequence{}
		}
		for _, end := range [...]float64{from, to} {
			if end != math.Trunc(end) || math.Abs(end) > 1<<53 {
				c.failf(`"to" needs whole numbers of at most 2^53, not %s`, sequence.NumberValue(end).AppendString(nil))
			}
		}
		n, out := min(max(int(to)-int(from)+1, 0), limit), items.New(f)
		out.Reserve(n, 0)
		for i := range n {
			out.Add(sequence.NumberValue(float64(int(from) + i)))
			f.Work(1)
		}
		return out.Sequence()
	}}
}

func integerDivide(c call) frame.Expr {
	dividend, divisor := c.optionalNumber(0), c.optionalNumber(1)
	return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 {
		x, hasX := dividend(f, at)
		y, hasY := divisor(f, at)
		quotient := math.Trunc(x / y)
		if hasX && hasY && (math.IsNaN(quotient) || math.IsInf(quotient, 0)) {
			c.failf("%s idiv %s is no whole number", sequence.NumberValue(x).AppendString(nil), sequence.NumberValue(y).AppendString(nil))
		}
		if quotient == 0 {
			return 0 // and not -0
		}
		return quotient
	}}
}

// combine makes the body of intersect or except.
func combine(operation func(f *frame.Frame, a, b []index.Node) []index.Node) func(call) frame.Expr {
	return func(c call) frame.Expr {
		left, right := c.args[0].Nodes, c.args[1].Nodes
		return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, _ int) []index.Node {
			mark, selected := f.Mark(), f.Report.Selected()
			nodes := operation(f, left(f, at, frame.Unlimited), right(f, at, frame.Unlimited))
			f.Report.SetSelected(selected + len(nodes))
			return f.KeepNodes(mark, nodes)
		}}
	}
}

func truth(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
		return items.Truth(f, arg(f, at, items.TruthItems), c.expr.Source.Offset())
	}}
}

func selects(c call) frame.Expr {
	arg, position := c.items(0), c.args[1].Number
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
		s := arg(f, at, items.TruthItems)
		switch {
		case s.Len() == 0 || s.Items[0].Kind != sequence.Number:
			return items.Truth(f, s, c.expr.Source.Offset())
		case s.Len() > 1:
			c.failf("a predicate cannot be several numbers; write [position() = ...]")
		}
		return s.Atomic(0).Number == position(f, at)
	}}
}

func itemAt(c call) frame.Expr {
	arg, position := c.items(0), c.args[1].Number
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, _ int) sequence.Sequence {
		x := position(f, at)
		if x < 1 || x != math.Trunc(x) || x > maxPosition {
			return sequence.Sequence{}
		}
		s := arg(f, at, int(x)).First(int(x))
		return s.Slice(min(int(x)-1, s.Len()), s.Len())
	}}
}

// requireNodes returns the nodes of a sequence that must have nothing else.
func (c call) requireNodes(f *frame.Frame, s sequence.Sequence) []index.Node {
	nodes := items.Nodes(f, s)
	if len(nodes) < s.Len() {
		c.failf("%s needs nodes, but item %d is a %v", c.expr.Source.Name, len(nodes)+1, s.Items[len(nodes)].Kind)
	}
	return nodes
}

func onlyNodes(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		s := arg(f, at, limit)
		c.requireNodes(f, s)
		return s
	}}
}

func sorted(args []ir.Static) ir.Static {
	return ir.Static{Type: ir.NodeSet, Kinds: sequence.Node, Optional: args[0].Optional, Many: args[0].Many}
}

func nodeSet(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Nodes: func(f *frame.Frame, at frame.Focus, _ int) []index.Node {
		mark := f.Mark()
		return f.KeepNodes(mark, nodeset.Sort(f, c.requireNodes(f, arg(f, at, frame.Unlimited))))
	}}
}

func stepResult(c call) frame.Expr {
	arg := c.items(0)
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, _ int) sequence.Sequence {
		s := arg(f, at, frame.Unlimited)
		f.Work(s.Len() / 16)
		switch kinds := s.Kinds(); {
		case kinds&sequence.Node == 0:
			return s
		case kinds != sequence.Node:
			c.failf(`a step cannot give both nodes and other values; write "!" in place of "/"`)
		}
		out := items.New(f)
		out.AddNodes(nodeset.Sort(f, items.Nodes(f, s)))
		return out.Sequence()
	}}
}
