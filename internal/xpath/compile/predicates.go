package compile

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func (c *compiler) predicates(list []ir.Predicate) []*plan.Predicate {
	out := make([]*plan.Predicate, len(list))
	for i, p := range list {
		out[i] = c.predicate(p)
	}
	return out
}

func (c *compiler) predicate(p ir.Predicate) *plan.Predicate {
	switch p := p.(type) {
	case *ir.Check:
		return plan.NewChecked(c.layout, c.check(p))
	case *ir.ValueTest:
		return plan.NewChecked(c.layout, c.valueTest(p))
	case *ir.Exists:
		return plan.NewExists(c.layout, c.steps(p.Steps))
	case *ir.Negation:
		return plan.Combine(c.layout, plan.Not, []*plan.Predicate{c.predicate(p.X)})
	case *ir.Junction:
		if p.Op == syntax.And {
			return plan.Combine(c.layout, plan.And, c.predicates(p.Operands))
		}
		return plan.Combine(c.layout, plan.Or, c.predicates(p.Operands))
	}
	panic(ir.Unknown(p))
}

// atOneNode wraps the body of a predicate that runs a node at a time.
func (c *compiler) atOneNode(e ir.Expr, body frame.BooleanFunc, memoised bool) frame.BooleanFunc {
	holds := func(f *frame.Frame, at frame.Focus) bool {
		mark := f.Mark()
		f.Work(1)
		f.Report.Enter()
		truth := body(f, at)
		f.Report.Leave()
		f.Release(mark)
		return truth
	}
	if memoised {
		return c.memoised(e, holds)
	}
	return holds
}

func (c *compiler) valueTest(p *ir.ValueTest) *plan.Check {
	matcher := c.matcher(p.Op, p.Constant, sequence.Node)
	return &plan.Check{
		Source: p, OnOwnValue: true,
		Matcher: func(f *frame.Frame) *values.Matcher { return matcher(f, frame.Focus{}) },
		Holds: func(f *frame.Frame, at frame.Focus) bool {
			f.Work(1)
			return matcher(f, at).Matches(f, at.Node)
		},
		Batch: func(f *frame.Frame, nodes []index.Node, depth int) values.Verdict {
			return matcher(f, frame.Focus{}).MatchBatch(f, nodes, depth)
		},
	}
}

func (c *compiler) check(p *ir.Check) *plan.Check {
	check := &plan.Check{Source: p, Constant: ir.DepsOf(p.X).Constant(), ByPath: p.ByPath}
	outer := c.shares
	c.shares = false
	c.within(true, func() {
		check.Columns = c.newColumns(p.Columns)
		switch {
		case p.Batched:
			c.textTest(check, p.X.(*ir.Call))
		case p.AsksFilled:
			c.filled(check, p)
		case p.Subject != nil:
			c.bySubject(check, p)
		default:
			check.Holds = c.expr(p.X).Boolean
		}
		if p.Word != nil {
			check.Word = c.word(p.Word)
		}
	})
	check.InDocumentOrder, c.shares = c.shares && !p.ByPath, outer
	check.Holds = c.atOneNode(p.X, check.Holds, p.Memoised)
	return check
}

// newColumns compiles columns, before the expression in which they stand.
func (c *compiler) newColumns(list []*ir.Column) (out []*plan.Column) {
	for _, e := range list {
		c.columns[e] = &plan.Column{Steps: c.steps(e.Steps), Cells: frame.NewSlot[plan.Cells](c.layout), OnlyFirst: e.OnlyFirst}
		out = append(out, c.columns[e])
	}
	return out
}

// textTest compiles a batched call both for one node and for many.
func (c *compiler) textTest(check *plan.Check, call *ir.Call) {
	fn, args := functions.Named(call.Name), c.list(call.Args)
	check.Holds = fn.Compile(c.layout, call, args).Boolean
	needle := func(f *frame.Frame) []byte { return args[1].Text(f, frame.Focus{}) }
	c.batchOn(check, call.Args[0],
		func(f *frame.Frame) bool { return len(needle(f)) == 0 },
		func(f *frame.Frame, nodes []index.Node, depth int) values.Verdict {
			if text := needle(f); len(text) > 0 {
				return fn.Batch(f, nodes, depth, text)
			}
			return values.Verdict{Passed: values.AllOf(len(nodes))}
		})
	check.SharesSearch = check.OnOwnValue && fn.SharesSearch
}

// positionals returns nil for none.
func (c *compiler) positionals(list []*ir.Positional) (out []plan.Positional) {
	for _, source := range list {
		p, deps := plan.Positional{Source: source}, ir.Deps(0)
		c.within(true, func() {
			for _, bound := range source.Bounds {
				p.Bounds = append(p.Bounds, plan.Bound{Op: bound.Op, Limit: c.limit(bound.Limit)})
				deps |= ir.DepsOf(bound.Limit)
			}
			if source.Rest != nil {
				p.Rest = c.atOneNode(source.Rest, c.expr(source.Rest).Boolean, source.Memoised)
				deps |= ir.DepsOf(source.Rest)
			}
		})
		p.UsesSize = deps&ir.OnSize != 0
		out = append(out, p)
	}
	return out
}

// limit compiles the limit of a bound so that it leaves no scratch memory behind.
func (c *compiler) limit(e ir.Expr) frame.NumberFunc {
	limit := c.expr(e).Number
	if _, literal := e.(*ir.NumberLiteral); literal {
		return limit
	}
	return func(f *frame.Frame, at frame.Focus) float64 {
		mark := f.Mark()
		x := limit(f, at)
		f.Release(mark)
		return x
	}
}
