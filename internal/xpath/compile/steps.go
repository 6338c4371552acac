package compile

import (
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// steps returns the plan of a path.
func (c *compiler) steps(steps []ir.Step) []*plan.Step {
	var out []*plan.Step
	for i := range steps {
		c.poll()
		out = c.appendStep(out, &steps[i])
	}
	plan.Finish(c.layout, out)
	c.paths = append(c.paths, out)
	return out
}

// appendStep cuts a step into the pieces that [plan.Step] describes.
func (c *compiler) appendStep(out []*plan.Step, s *ir.Step) []*plan.Step {
	main := c.newStep(s.Axis, s.Test)
	before, positional, after := c.predicates(s.Predicates.Before), c.positionals(s.Predicates.Positional), c.predicates(s.Predicates.After)
	switch {
	case positional == nil:
		return c.appendFiltered(out, main, before)
	case s.AmongSiblings: // these positions need no context node, so the step itself can run in any way
		counting := c.newStep(syntax.Self, ir.AnyNode)
		counting.Positional, counting.AmongSiblings = positional, true
		out = append(c.appendFiltered(out, main, before), counting)
	default:
		main.Filter, main.Positional = plan.Combine(c.layout, plan.And, before), positional
		out = append(out, main)
	}
	if len(after) > 0 {
		out = c.appendFiltered(out, c.newStep(syntax.Self, ir.AnyNode), after)
	}
	return out
}

func (c *compiler) newStep(axis syntax.Axis, test ir.Test) *plan.Step {
	s := &plan.Step{Axis: axis, Test: c.test(test), PerNode: c.perNode}
	s.SelfTest = s.Test
	if axis == syntax.DescendantOrSelf { // the context node may be of a kind that no descendant is
		test.Kinds = ir.NewTest(test.NodeTest, ir.AnyKind).Kinds
		s.SelfTest = c.test(test)
	}
	return s
}

func (c *compiler) test(t ir.Test) *frame.Test {
	test := c.layout.Test(t)
	if t.Named != nil && test.Accepts == nil {
		test.Accepts = c.expr(t.Named.X).Boolean
		c.layout.TestsNames, c.layout.NameVariables = true, appendVariables(c.layout.NameVariables, t.Named.X)
	}
	return test
}

// appendFiltered appends s with the predicates that an automaton can decide, and a self step with the rest.
func (c *compiler) appendFiltered(out []*plan.Step, s *plan.Step, predicates []*plan.Predicate) []*plan.Step {
	forward, rest := plan.SplitForward(c.layout, predicates)
	s.Filter = forward
	if rest == nil {
		return append(out, s)
	}
	second := c.newStep(syntax.Self, ir.AnyNode)
	second.Filter = rest
	return append(out, s, second)
}

func appendVariables(dst []string, e ir.Expr) []string {
	if v, ok := e.(*ir.Variable); ok {
		return append(dst, v.Name)
	}
	ir.EachOperand(e, func(operand *ir.Expr) { dst = appendVariables(dst, *operand) })
	return dst
}
