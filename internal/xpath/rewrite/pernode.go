package rewrite

import (
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
)

// hoistConstants has the count in //a[@n > count(//b)] computed once, and not for each a.
// In a loop, it does the same for all that does not depend on the loop's variable.
func hoistConstants(e ir.Expr, scope ir.Scope) ir.Expr {
	switch e.(type) {
	case *ir.NumberLiteral, *ir.StringLiteral, *ir.BooleanLiteral, *ir.Variable, *ir.Root, *ir.Local, *ir.ContextNode:
		return e
	default:
		if !scope.IsInvariant(e) {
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
		markColumns(&check.Columns, &check.X, false, ir.LastOrder)
		if check.Subject != nil {
			markColumns(&check.Columns, &check.Subject, false, ir.LastOrder)
		}
	}
	return p
}

// fetchBatchColumns does the same for the query of a batch.
func fetchBatchColumns(q *ir.Query) {
	if q.Use != ir.AtOneNode {
		markColumns(&q.Columns, &q.Expr, false, ir.LastOrder)
	}
}

// markColumns passes over the paths that use a variable of an Order from inner on, which is not yet bound when columns are filled.
func markColumns(columns *[]*ir.Column, place *ir.Expr, onlyFirst bool, inner int) {
	if steps, downward := downwardSteps(*place); downward {
		if column := addColumn(columns, steps, onlyFirst, inner); column != nil {
			*place = column
		}
		return
	}
	switch e := (*place).(type) {
	case *ir.Let:
		inner = min(inner, e.Variable.Order)
	case *ir.Loop:
		inner = min(inner, e.Variable.Order)
	default:
	}
	takesFirst := readsOnlyFirstNode(*place)
	ir.EachOperand(*place, func(operand *ir.Expr) { markColumns(columns, operand, takesFirst, inner) })
}

// addColumn returns nil for steps that cannot be one. Those that may fail cannot, as a condition may be their guard.
func addColumn(columns *[]*ir.Column, steps []ir.Step, onlyFirst bool, inner int) *ir.Column {
	parts := ir.PartsOf(steps)
	if len(steps) == 0 || len(*columns) == maxColumns || ir.OrderOf(parts...) >= inner || ir.IsGuarded(parts...) {
		return nil
	}
	column := &ir.Column{Steps: steps, OnlyFirst: onlyFirst}
	*columns = append(*columns, column)
	return column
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
