package ir_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func TestDeps(t *testing.T) {
	filtered := []ir.Step{{Test: ir.AnyNode, Predicates: ir.Predicates{Positional: []*ir.Positional{{Rest: &ir.Position{}}}}}}
	for _, c := range []struct {
		e        ir.Expr
		want     ir.Deps
		constant bool
	}{
		{&ir.Variable{Name: "v"}, ir.OnBindings, true},
		{&ir.Compare{Op: syntax.Less, Left: &ir.Position{}, Right: &ir.Size{}}, ir.OnPosition | ir.OnSize, false},
		{&ir.Path{Start: &ir.Root{}, Steps: filtered}, ir.OnDocument | ir.RunsPredicates, true},
		{&ir.Once{X: &ir.Path{Start: &ir.Root{}, Steps: filtered}}, ir.OnDocument, true},
		{&ir.Column{Steps: filtered}, ir.OnNode | ir.RunsPredicates, false},
		{&ir.Call{Name: "lang", Reads: ir.OnNode, Args: []ir.Expr{&ir.StringLiteral{}}}, ir.OnNode, false},
	} {
		if got := ir.DepsOf(c.e); got != c.want || got.Constant() != c.constant {
			t.Errorf("%s depends on %b, want %b", ir.Format(c.e), got, c.want)
		}
	}
	if next := ir.RunsPredicates << 1; next.Constant() {
		t.Error("a new dependency counts as constant")
	}
}

func TestARewriterKnowsItsScopeAndForgetsOldDeps(t *testing.T) {
	check := &ir.Check{X: &ir.Compare{Op: syntax.Equal, Left: &ir.NumberLiteral{Value: 1}, Right: &ir.Once{X: &ir.NumberLiteral{Value: 0}}}}
	q := &ir.Query{Expr: &ir.Filter{X: &ir.ContextNode{}, Predicates: ir.Predicates{Before: []ir.Predicate{check}}}}
	ir.DepsOf(q.Expr)
	r := ir.Rewriter{Expr: func(e ir.Expr, scope ir.Scope) ir.Expr {
		if n, ok := e.(*ir.NumberLiteral); ok && int(n.Value) != scope.PerNode {
			t.Errorf("%v is inside %d checks", n.Value, scope.PerNode)
		}
		if _, ok := e.(*ir.ContextNode); ok {
			return &ir.Root{}
		}
		return e
	}}
	r.Apply(q)
	if got := q.String(); got != "(/)[check{1 = once{0}}]" || !ir.DepsOf(q.Expr).Constant() {
		t.Errorf("got %s, which depends on %b", got, ir.DepsOf(q.Expr))
	}
}
