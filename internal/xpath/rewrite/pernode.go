package rewrite

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
)

// hoistConstants has the count in //a[@n > count(//b)] computed once, and not for each a.
func hoistConstants(e ir.Expr, scope ir.Scope) ir.Expr {
	switch e.(type) {
	case *ir.NumberLiteral, *ir.StringLiteral, *ir.BooleanLiteral, *ir.Variable, *ir.Root:
		return e
	default:
		if scope.PerNode == 0 || !ir.DepsOf(e).Constant() {
			return e
		}
		return &ir.Once{X: e}
	}
}

// needsMemo reports whether a predicate that runs a node at a time is inside
// another, and has more inside itself, as the middle one of
// a[count(../a[count(../a[b]) > 1]) > 1] does. Unless it remembers its answers,
// each such level multiplies the work.
func needsMemo(e ir.Expr, scope ir.Scope) bool {
	return scope.PerNode > 0 && ir.DepsOf(e)&ir.RunsPredicates != 0
}

func memoiseChecks(p ir.Predicate, scope ir.Scope) ir.Predicate {
	if check, ok := p.(*ir.Check); ok {
		check.Memoised = needsMemo(check.X, scope)
	}
	return p
}

func memoisePositionals(p *ir.Positional, scope ir.Scope) {
	p.Memoised = p.Rest != nil && needsMemo(p.Rest, scope)
}

// maxColumns bounds the memory that one check holds.
const maxColumns = 16

// fetchColumns marks the downward paths of a check, such as bidder in
// [count(bidder) > 5], to be followed from all the candidates at once. A memoised
// check has none: they would be fetched again for candidates that it has seen.
func fetchColumns(p ir.Predicate, _ ir.Scope) ir.Predicate {
	if check, ok := p.(*ir.Check); ok && !check.Memoised {
		markColumns(&check.Columns, &check.X)
	}
	return p
}

// fetchBatchColumns does the same for the query of a batch.
func fetchBatchColumns(q *ir.Query) {
	if q.Use != ir.AtOneNode {
		markColumns(&q.Columns, &q.Expr)
	}
}

func markColumns(columns *[]*ir.Column, place *ir.Expr) {
	steps, relative := ir.RelativeSteps(*place)
	if !relative {
		ir.EachOperand(*place, func(operand *ir.Expr) { markColumns(columns, operand) })
		return
	}
	leaves := slices.ContainsFunc(steps, func(s ir.Step) bool { return !s.Axis.Downward() })
	if len(steps) > 0 && !leaves && len(*columns) < maxColumns {
		column := &ir.Column{Steps: steps}
		*place, *columns = column, append(*columns, column)
	}
}

// batchTextTests marks a check such as [contains(., 'gold')] or
// [starts-with(name, 'A')], which can read the values of many candidates together.
func batchTextTests(p ir.Predicate, _ ir.Scope) ir.Predicate {
	check, ok := p.(*ir.Check)
	if !ok {
		return p
	}
	call, ok := check.X.(*ir.Call)
	if !ok || functions.Named(call.Name).Batch == nil || !ir.DepsOf(call.Args[1]).Constant() {
		return p
	}
	_, onNode := call.Args[0].(*ir.ContextNode)
	_, onColumn := call.Args[0].(*ir.Column)
	check.Batched = onNode || onColumn
	return p
}
