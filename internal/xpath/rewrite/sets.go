package rewrite

import (
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// predicatesOnSets takes the paths and the Boolean operators out of a check:
// [a and not(b/c)] then runs on whole sets, or as part of an automaton. What is
// left for a node at a time are the leaves that are no paths.
func predicatesOnSets(p ir.Predicate, _ ir.Scope) ir.Predicate {
	check, ok := p.(*ir.Check)
	if !ok || ir.DepsOf(check.X).Constant() {
		return p
	}
	switch e := check.X.(type) {
	case *ir.Logic:
		return junction(e.Op, e.Operands)
	case *ir.Not:
		return &ir.Negation{X: &ir.Check{X: e.X}}
	case *ir.SetCompare:
		if _, ok := e.Left.(*ir.ContextNode); ok && isSafeConstant(e.Right) {
			return &ir.ValueTest{Op: e.Op, Constant: e.Right}
		}
		return p
	case *ir.Convert:
		if steps, ok := ir.RelativeSteps(e.X); ok {
			return &ir.Exists{Steps: steps}
		}
		if union, ok := e.X.(*ir.Union); ok {
			return junction(syntax.Or, union.Operands)
		}
		return p
	default:
		return p
	}
}

func junction(op syntax.Op, operands []ir.Expr) ir.Predicate {
	j := &ir.Junction{Op: op, Operands: make([]ir.Predicate, len(operands))}
	for i, e := range operands {
		j.Operands[i] = &ir.Check{X: ir.Converted(e, ir.Boolean)}
	}
	return j
}

// pushComparisons turns a/b = 'x' into boolean(a/b[. = 'x']). That stops at its
// first match, runs on whole sets in a predicate, and can start from the look-up by value.
// It leaves a right side that a variable changes from one evaluation to the next, so that the path can be a column.
func pushComparisons(e ir.Expr, scope ir.Scope) ir.Expr {
	comparison, ok := e.(*ir.SetCompare)
	if !ok || !isSafeConstant(comparison.Right) || scope.PerNode > 0 && !scope.IsInvariant(comparison.Right) {
		return e
	}
	path, ok := comparison.Left.(*ir.Path)
	if !ok {
		return e
	}
	path.Steps[len(path.Steps)-1].Predicates.Append(&ir.ValueTest{Op: comparison.Op, Constant: comparison.Right})
	return ir.Converted(&ir.Path{Start: path.Start, Steps: path.Steps}, ir.Boolean)
}

// boundPositions finds the conjuncts of a positional predicate that name a
// stretch of positions, such as [3] or [position() > last() - 2]. Arithmetic then
// finds the stretch, without a look at the nodes outside it.
func boundPositions(p *ir.Positional, _ ir.Scope) {
	parts := []ir.Expr{p.Rest}
	if all, ok := p.Rest.(*ir.Logic); ok && all.Op == syntax.And {
		parts = all.Operands
	}
	var rest []ir.Expr
	for _, e := range parts {
		if bound, ok := asBound(e); ok {
			p.Bounds = append(p.Bounds, bound)
		} else {
			rest = append(rest, e)
		}
	}
	p.Rest = nil
	if len(rest) > 0 {
		p.Rest = logic(syntax.And, rest)
	}
}

func asBound(e ir.Expr) (ir.Bound, bool) {
	c, ok := e.(*ir.Compare)
	if !ok || c.Op == syntax.NotEqual {
		return ir.Bound{}, false
	}
	bound := ir.Bound{Op: c.Op, Limit: c.Right}
	if _, ok := c.Left.(*ir.Position); !ok {
		if _, ok := c.Right.(*ir.Position); !ok {
			return bound, false
		}
		bound = ir.Bound{Op: c.Op.Mirrored(), Limit: c.Left}
	}
	// A limit is not memoised, so it must not hide predicates that would run again for each size.
	deps := ir.DepsOf(bound.Limit)
	return bound, (deps.Constant() || deps&^(ir.OnBindings|ir.OnLocals|ir.OnDocument) == ir.OnSize) && !ir.IsGuarded(bound.Limit)
}
