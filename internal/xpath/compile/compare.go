package compile

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func compare(op syntax.Op, left, right frame.Expr) frame.BooleanFunc {
	if a, b := left.Text, right.Text; a != nil && !op.IsEquality() {
		return func(f *frame.Frame, at frame.Focus) bool {
			return values.CompareNumbers(op, float64(bytes.Compare(a(f, at), b(f, at))), 0)
		}
	} else if a != nil {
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
	left, right := c.expr(e.Left), c.matcher(e.Op, e.Right, ir.StaticOf(e.Left).Kinds)
	switch {
	case left.Number != nil:
		return func(f *frame.Frame, at frame.Focus) bool { return right(f, at).MatchesNumber(left.Number(f, at)) }
	case left.Text != nil:
		return func(f *frame.Frame, at frame.Focus) bool { return right(f, at).MatchesText(f, left.Text(f, at)) }
	case left.Items != nil:
		return func(f *frame.Frame, at frame.Focus) bool {
			return anyMatches(f, right(f, at), left.Items(f, at, frame.Unlimited))
		}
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

func anyMatches(f *frame.Frame, m *values.Matcher, s sequence.Sequence) (matches bool) {
	for i := 0; i < s.Len() && !matches; i++ {
		switch it := s.Items[i]; it.Kind {
		case sequence.Node:
			matches = m.Matches(f, it.Node())
		case sequence.Number:
			matches = m.MatchesNumber(s.Atomic(i).Number)
		default:
			matches = m.MatchesText(f, f.WorkOn(s.Atomic(i).Text))
		}
		f.Work(1)
	}
	return matches
}

// A keptMatcher is one with the context node at which it was set.
type keptMatcher struct {
	values.Matcher
	node index.Node
	held items.Holding
}

// Reset forgets the right side.
func (m *keptMatcher) Reset() {
	m.Matcher.Reset()
	m.held.Release()
}

// matcher compiles the right side of a comparison whose left has some kinds of item. A
// constant is digested once in an evaluation, and a shared one once for each anchor.
func (c *compiler) matcher(op syntax.Op, e ir.Expr, left sequence.Kind) func(*frame.Frame, frame.Focus) *values.Matcher {
	once, kept := e.(*ir.Once)
	if kept { // the digest is all that need be kept
		e = once.X
	}
	constant := ir.DepsOf(e).Constant()
	numeric := left == sequence.Number || ir.StaticOf(e).Kinds == sequence.Number || !op.IsEquality()
	local, onNode := frame.NewLocalFor[keptMatcher](c.layout, e), kept && !constant
	matcherFor := func(f *frame.Frame, n index.Node) *keptMatcher {
		m := local.Get(f)
		if onNode && m.node != n {
			m.Reset()
			m.node = n
		}
		return m
	}
	kept = kept || constant
	if shared, ok := e.(*ir.Shared); ok {
		e, matcherFor, kept = shared.X, sharedBy[keptMatcher](c, shared), true
	}
	var right frame.Expr
	c.within(c.perNode && (!constant || ir.Innermost(e) != nil), func() { right = c.expr(e) })
	return func(f *frame.Frame, at frame.Focus) *values.Matcher {
		m := matcherFor(f, at.Node)
		if kept && m.IsSet() {
			return &m.Matcher
		}
		mark := f.Mark()
		m.held.Release()
		f.Report.Enter()
		switch {
		case right.Number != nil:
			m.SetNumber(op, right.Number(f, at))
		case right.Text != nil:
			text := right.Text(f, at)
			m.held.Grow(f, len(text))
			m.SetText(op, text)
		case right.Items != nil:
			m.setItems(f, op, numeric, right.Items(f, at, frame.Unlimited))
		case numeric:
			m.SetNumbers(f, op, right.Nodes(f, at, frame.Unlimited))
		case constant:
			m.SetTexts(f, op, right.Nodes(f, at, frame.Unlimited))
		default:
			m.SetTextsLazily(f, op, right.Nodes(f, at, frame.Unlimited))
		}
		f.Report.Leave()
		f.Release(mark)
		return &m.Matcher
	}
}

func (m *keptMatcher) setItems(f *frame.Frame, op syntax.Op, numeric bool, s sequence.Sequence) {
	const (
		tableSize = 5       // times the Size of a matcher, which counts eight bytes for an entry of a hash table
		step      = 8 << 10 // of that Size
	)
	m.SetNothing(op)
	counted, isFirst := m.Size(), true
	items.EachValueOf(f, s, func(a sequence.Atomic) bool {
		if grown := m.Size() - counted; grown >= step {
			m.held.Grow(f, tableSize*grown)
			counted += grown
		}
		if numeric {
			return m.AddNumber(items.NumberOf(f, a))
		}
		if isFirst { // which is copied, and the others only hashed
			m.held.Grow(f, len(a.Text))
			counted, isFirst = counted+len(a.Text), false
		}
		return m.AddText(a.Text)
	})
}
