package rewrite

import (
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
		markColumns(&check.Columns, &check.X, false)
		if check.Subject != nil {
			markColumns(&check.Columns, &check.Subject, false)
		}
	}
	return p
}

// fetchBatchColumns does the same for the query of a batch.
func fetchBatchColumns(q *ir.Query) {
	if q.Use != ir.AtOneNode {
		markColumns(&q.Columns, &q.Expr, false)
	}
}

func markColumns(columns *[]*ir.Column, place *ir.Expr, onlyFirst bool) {
	steps, downward := downwardSteps(*place)
	if !downward {
		takesFirst := readsOnlyFirstNode(*place)
		ir.EachOperand(*place, func(operand *ir.Expr) { markColumns(columns, operand, takesFirst) })
	} else if len(steps) > 0 && len(*columns) < maxColumns {
		column := &ir.Column{Steps: steps, OnlyFirst: onlyFirst}
		*place, *columns = column, append(*columns, column)
	}
}

func readsOnlyFirstNode(e ir.Expr) bool {
	call, isCall := e.(*ir.Call)
	_, converts := e.(*ir.Convert)
	return converts || isCall && (functions.Named(call.Name).OfName || functions.Named(call.Name).Words == functions.FindsText)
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
