package rewrite

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// conditionsIntoPredicates turns "some $a in //a satisfies $a/@n = 1" into boolean(//a[@n = 1]),
// and does the same for "for $a in //a return if ($a/@n = 1) then ... else ()" and "for $a in //a return $a[@n = 1]".
func conditionsIntoPredicates(e ir.Expr, _ ir.Scope) ir.Expr {
	loop, ok := e.(*ir.Loop)
	if !ok || loop.SetsFocus || loop.In.Type() != ir.NodeSet {
		return e
	}
	inlineShortPaths(loop)
	if loop.Kind == ir.Some && canBePredicate(loop.Body, loop.Variable) {
		return ir.Converted(filtered(loop, loop.Body), ir.Boolean)
	}
	if branch, ok := loop.Body.(*ir.If); ok && loop.Kind == ir.Map && isNothing(branch.Else) && canBePredicate(branch.Condition, loop.Variable) {
		return &ir.Loop{Kind: ir.Map, Variable: loop.Variable, In: filtered(loop, branch.Condition), Body: branch.Then}
	}
	if loop.Kind == ir.Map {
		return withFilteredInput(loop)
	}
	return e
}

// withFilteredInput moves the predicates of a body such as $a[@n = 1]/b to the nodes of the loop.
func withFilteredInput(loop *ir.Loop) ir.Expr {
	var steps []ir.Step
	start, v := loop.Body, loop.Variable
	if path, ok := start.(*ir.Path); ok {
		start, steps = path.Start, path.Steps
	}
	filter, ok := start.(*ir.Filter)
	if !ok || !isLocal(filter.X, v) || len(filter.Predicates.Positional) > 0 {
		return loop
	}
	tests := checkedConjuncts(filter.Predicates.Before)
	if tests == nil || slices.ContainsFunc(tests, v.IsUsedBy) {
		return loop
	}
	return &ir.Loop{Kind: ir.Map, Variable: v, In: withCheck(loop.In, logic(syntax.And, tests)), Body: extended(filter.X, steps)}
}

func isLocal(e ir.Expr, v *ir.Binding) bool {
	local, ok := e.(*ir.Local)
	return ok && local.Variable == v
}

// inlineShortPaths writes $a/@n for $n in "for $a in //a return let $n := $a/@n return if ($n = 1) ...",
// so that the condition is one on $a.
func inlineShortPaths(loop *ir.Loop) {
	const maxSteps = 4
	body := loop.Body
	var lets []*ir.Let
	for let, ok := body.(*ir.Let); ok; let, ok = body.(*ir.Let) {
		path, isPath := let.Value.(*ir.Path)
		if !isPath || !isLocal(path.Start, loop.Variable) || len(path.Steps) > maxSteps || !allOnAxis(path.Steps, syntax.Child) || len(ir.PartsOf(path.Steps)) > 0 {
			return
		}
		lets, body = append(lets, let), let.Body
	}
	if _, branches := body.(*ir.If); !branches && loop.Kind != ir.Some {
		return
	}
	for _, let := range lets {
		substitute(&body, let.Variable, func() ir.Expr {
			return &ir.Path{Start: &ir.Local{Variable: loop.Variable}, Steps: slices.Clone(let.Value.(*ir.Path).Steps)}
		}, ir.EachPart)
	}
	loop.Body = body
}

// substitute replaces v, in the parts of an expression that each leads to.
func substitute(place *ir.Expr, v *ir.Binding, with func() ir.Expr, each func(ir.Expr, func(*ir.Expr))) {
	if isLocal(*place, v) {
		*place = with()
	} else if v.IsUsedBy(*place) {
		each(*place, func(part *ir.Expr) { substitute(part, v, with, each) })
		ir.Changed(*place)
	}
}

// isNothing reports whether e is ().
func isNothing(e ir.Expr) bool {
	if call := callOf(e, functions.NodeSet); call != nil {
		e = call.Args[0]
	}
	call := callOf(e, functions.Comma)
	return call != nil && len(call.Args) == 0
}

// canBePredicate reports whether v can become the context node of a condition, and its own context node a variable.
func canBePredicate(condition ir.Expr, v *ir.Binding) bool {
	var fits func(e ir.Expr) bool
	fits = func(e ir.Expr) bool {
		if ir.DepsOf(e).Constant() && !v.IsUsedBy(e) {
			return true
		}
		if _, isContext := e.(*ir.ContextNode); !isContext && ir.OwnDeps(e)&ir.OnFocus != 0 {
			return false
		}
		inPredicates, all := 0, true
		ir.EachPart(e, func(part *ir.Expr) {
			if v.IsUsedBy(*part) {
				inPredicates++
			}
		})
		ir.EachOperand(e, func(operand *ir.Expr) {
			if v.IsUsedBy(*operand) {
				inPredicates--
			}
			all = all && fits(*operand)
		})
		return all && inPredicates == 0
	}
	return v.IsUsedBy(condition) && fits(condition)
}

// filtered returns the nodes of a loop at which a condition holds.
func filtered(loop *ir.Loop, condition ir.Expr) ir.Expr {
	var outer *ir.Binding
	if ir.DepsOf(condition)&ir.OnNode != 0 {
		outer = &ir.Binding{Name: "context", Static: ir.One(sequence.Node), Order: loop.Variable.Order - 1}
		outOfFocus(&condition, outer)
	}
	intoFocus(&condition, loop.Variable)
	result := withCheck(loop.In, condition)
	if outer != nil {
		return &ir.Let{Variable: outer, Value: &ir.ContextNode{}, Body: result}
	}
	return result
}

// withCheck returns those of some nodes at which a condition holds.
func withCheck(nodes, condition ir.Expr) ir.Expr {
	if path, ok := nodes.(*ir.Path); ok {
		path.Steps[len(path.Steps)-1].Predicates.Append(&ir.Check{X: condition})
		return &ir.Path{Start: path.Start, Steps: path.Steps}
	}
	return &ir.Filter{X: nodes, Predicates: ir.Predicates{Before: []ir.Predicate{&ir.Check{X: condition}}}}
}

// intoFocus puts the context node in place of v, outside any predicate.
func intoFocus(place *ir.Expr, v *ir.Binding) {
	substitute(place, v, func() ir.Expr { return &ir.ContextNode{} }, ir.EachOperand)
}

// outOfFocus does the opposite.
func outOfFocus(place *ir.Expr, v *ir.Binding) {
	if _, isContext := (*place).(*ir.ContextNode); isContext {
		*place = &ir.Local{Variable: v}
	} else if ir.DepsOf(*place)&ir.OnNode != 0 {
		ir.EachOperand(*place, func(operand *ir.Expr) { outOfFocus(operand, v) })
		ir.Changed(*place)
	}
}
