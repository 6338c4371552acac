package compile

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func compare(op syntax.Op, left, right frame.Expr) frame.BooleanFunc {
	if a, b := left.Text, right.Text; a != nil {
		return func(f *frame.Frame, at frame.Focus) bool {
			return bytes.Equal(a(f, at), b(f, at)) == (op == syntax.Equal)
		}
	}
	x, y := left.Number, right.Number
	return func(f *frame.Frame, at frame.Focus) bool { return values.CompareNumbers(op, x(f, at), y(f, at)) }
}

func compareChain(ops []syntax.Op, operands []frame.Expr) frame.BooleanFunc {
	return func(f *frame.Frame, at frame.Focus) bool {
		mark := f.Mark()
		truth := operands[0].Boolean(f, at)
		for i, op := range ops {
			f.Release(mark)
			truth = values.CompareNumbers(op, float64(nodeset.OneIf(truth)), operands[i+1].Number(f, at))
		}
		return truth
	}
}

// setCompare digests the right side, and tries the left against that.
func (c *compiler) setCompare(e *ir.SetCompare) frame.BooleanFunc {
	left, right := c.expr(e.Left), c.matcher(e.Op, e.Right, e.Left.Type())
	switch {
	case left.Number != nil:
		return func(f *frame.Frame, at frame.Focus) bool { return right(f, at).MatchesNumber(left.Number(f, at)) }
	case left.Text != nil:
		return func(f *frame.Frame, at frame.Focus) bool { return right(f, at).MatchesText(f, left.Text(f, at)) }
	}
	return func(f *frame.Frame, at frame.Focus) bool {
		matcher := right(f, at)
		for _, n := range left.Nodes(f, at, frame.Unlimited) {
			if matcher.Matches(f, n) {
				return true
			}
		}
		return false
	}
}

// matcher compiles the right side of a comparison whose left is of some type. A
// constant is digested once in an evaluation, and a shared one once for each anchor.
func (c *compiler) matcher(op syntax.Op, e ir.Expr, left ir.Type) func(*frame.Frame, frame.Focus) *values.Matcher {
	if once, ok := e.(*ir.Once); ok { // the digest is all that need be kept
		e = once.X
	}
	constant, numeric := ir.DepsOf(e).Constant(), left == ir.Number || !op.IsEquality()
	local := frame.NewLocal[values.Matcher](c.layout)
	matcherFor, kept := func(f *frame.Frame, _ index.Node) *values.Matcher { return local.Get(f) }, constant
	if shared, ok := e.(*ir.Shared); ok {
		e, matcherFor, kept = shared.X, sharedBy[values.Matcher](c, shared.Anchor), true
	}
	var right frame.Expr
	c.within(c.perNode && !constant, func() { right = c.expr(e) })
	return func(f *frame.Frame, at frame.Focus) *values.Matcher {
		m := matcherFor(f, at.Node)
		if kept && m.IsSet() {
			return m
		}
		mark := f.Mark()
		f.Report.Enter()
		switch {
		case right.Number != nil:
			m.SetNumber(op, right.Number(f, at))
		case right.Text != nil:
			m.SetText(op, right.Text(f, at))
		case numeric:
			m.SetNumbers(f, op, right.Nodes(f, at, frame.Unlimited))
		case constant:
			m.SetTexts(f, op, right.Nodes(f, at, frame.Unlimited))
		default:
			m.SetTextsLazily(f, op, right.Nodes(f, at, frame.Unlimited))
		}
		f.Report.Leave()
		f.Release(mark)
		return m
	}
}
