package rewrite

import (
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Many loops are paths in disguise, and as paths they run on whole sets.

// callOf returns e if it is a call of the row with a name, or else nil.
func callOf(e ir.Expr, name string) *ir.Call {
	if call, ok := e.(*ir.Call); ok && call.Name == name {
		return call
	}
	return nil
}

// extended returns the path that takes steps from start, which it uses up.
func extended(start ir.Expr, steps []ir.Step) ir.Expr {
	if path, ok := start.(*ir.Path); ok {
		start, steps = path.Start, append(path.Steps, steps...)
	}
	if len(steps) == 0 {
		return start
	}
	return &ir.Path{Start: start, Steps: steps}
}

// stepsOnSets takes the loop out of a step in parentheses: //a/(b|c) becomes //a/*[self::b | self::c],
// and //a/(b/c|@d) becomes let $set := //a return $set/b/c | $set/@d.
func stepsOnSets(e ir.Expr, scope ir.Scope) ir.Expr {
	if path, ok := e.(*ir.Path); ok && callOf(path.Start, functions.NodeSet) != nil {
		return extended(stepsOnSets(path.Start, scope), path.Steps)
	}
	call := callOf(e, functions.NodeSet)
	if call == nil {
		return e
	}
	loop, ok := call.Args[0].(*ir.Loop)
	if !ok || loop.Kind != ir.Map || !loop.SetsFocus || !loop.Variable.Iterates {
		return e
	}
	operands := []ir.Expr{loop.Body}
	if union, ok := loop.Body.(*ir.Union); ok {
		operands = union.Operands
	}
	branches := make([][]ir.Step, len(operands))
	for i := range operands {
		operands[i] = stepsOnSets(operands[i], scope)
		branches[i], ok = ir.RelativeSteps(operands[i])
		if !ok {
			loop.Body = oneOrUnion(operands)
			return e
		}
	}
	in := loop.In
	if in.Type() != ir.NodeSet {
		in = functions.NewCall(functions.NodeSet, nil, in)
	}
	return alongBranches(stepsOnSets(in, scope), branches)
}

func oneOrUnion(operands []ir.Expr) ir.Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	return &ir.Union{Operands: operands}
}

func alongBranches(in ir.Expr, branches [][]ir.Step) ir.Expr {
	if len(branches) == 1 {
		return extended(in, branches[0])
	}
	if step, ok := asOneStep(branches); ok {
		return extended(in, []ir.Step{step})
	}
	set := &ir.Binding{Name: "set", Static: ir.Plain(ir.NodeSet), Order: ir.LastOrder}
	union := &ir.Union{}
	for _, steps := range branches {
		union.Operands = append(union.Operands, extended(&ir.Local{Variable: set}, steps))
	}
	return &ir.Let{Variable: set, Value: in, Body: union}
}

// asOneStep returns the step that does the work of b|c, if those are all child elements or all attributes.
func asOneStep(branches [][]ir.Step) (ir.Step, bool) {
	var selves []ir.Expr
	var kinds ir.Kinds
	for _, steps := range branches {
		if len(steps) != 1 || steps[0].Axis != syntax.Child || steps[0].Test.Kind != syntax.NameTest || len(steps[0].Predicates.Positional) > 0 {
			return ir.Step{}, false
		}
		self := ir.Step{Axis: syntax.Self, Test: steps[0].Test, Predicates: steps[0].Predicates}
		selves, kinds = append(selves, &ir.Path{Start: &ir.ContextNode{}, Steps: []ir.Step{self}}), kinds|self.Test.Kinds
	}
	step := ir.Step{Axis: syntax.Child, Test: ir.NewTest(syntax.NodeTest{Space: syntax.AnySpace}, kinds), AmongSiblings: true}
	step.Predicates.Append(&ir.Check{X: ir.Converted(&ir.Union{Operands: selves}, ir.Boolean)})
	return step, step.Test.Kinds == kinds
}

// conditionsIntoPredicates turns "some $a in //a satisfies $a/@n = 1" into boolean(//a[@n = 1]),
// and does the same for "for $a in //a return if ($a/@n = 1) then ... else ()".
func conditionsIntoPredicates(e ir.Expr, _ ir.Scope) ir.Expr {
	loop, ok := e.(*ir.Loop)
	if !ok || loop.SetsFocus || loop.In.Type() != ir.NodeSet {
		return e
	}
	if loop.Kind == ir.Some && canBePredicate(loop.Body, loop.Variable) {
		return ir.Converted(filtered(loop, loop.Body), ir.Boolean)
	}
	if branch, ok := loop.Body.(*ir.If); ok && loop.Kind == ir.Map && isNothing(branch.Else) && canBePredicate(branch.Condition, loop.Variable) {
		return &ir.Loop{Kind: ir.Map, Variable: loop.Variable, In: filtered(loop, branch.Condition), Body: branch.Then}
	}
	return e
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
	var result ir.Expr
	if path, ok := loop.In.(*ir.Path); ok {
		path.Steps[len(path.Steps)-1].Predicates.Append(&ir.Check{X: condition})
		result = &ir.Path{Start: path.Start, Steps: path.Steps}
	} else {
		result = &ir.Filter{X: loop.In, Predicates: ir.Predicates{Before: []ir.Predicate{&ir.Check{X: condition}}}}
	}
	if outer != nil {
		return &ir.Let{Variable: outer, Value: &ir.ContextNode{}, Body: result}
	}
	return result
}

// intoFocus puts the context node in place of v, outside any predicate.
func intoFocus(place *ir.Expr, v *ir.Binding) {
	if _, isLocal := (*place).(*ir.Local); isLocal && v.IsUsedBy(*place) {
		*place = &ir.ContextNode{}
	} else if v.IsUsedBy(*place) {
		ir.EachOperand(*place, func(operand *ir.Expr) { intoFocus(operand, v) })
		ir.Changed(*place)
	}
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

// variableToFocus turns "for $a in //a return count($a/preceding::b)" into //a ! count(preceding::b),
// to which all applies that does to a predicate.
func variableToFocus(e ir.Expr, _ ir.Scope) ir.Expr {
	if loop, ok := e.(*ir.Loop); ok && !loop.SetsFocus && loop.Variable.Iterates && ir.DepsOf(loop.Body)&ir.OnFocus == 0 {
		loop.SetsFocus = true
		intoFocus(&loop.Body, loop.Variable)
	}
	return e
}

// indexSequences finds the item of $s[$i] without a look at the others.
func indexSequences(e ir.Expr, _ ir.Scope) ir.Expr {
	loop, ok := e.(*ir.Loop)
	if !ok || loop.Kind != ir.Keep {
		return e
	}
	bound, ok := asBound(loop.Body)
	if !ok || bound.Op != syntax.Equal || !ir.DepsOf(bound.Limit).Constant() || loop.Variable.IsUsedBy(bound.Limit) {
		return e
	}
	return functions.NewCall(functions.ItemAt, nil, loop.In, bound.Limit)
}

// fetchLoopColumns marks the downward paths from the node of a loop, to be followed from many nodes at once.
func fetchLoopColumns(e ir.Expr, _ ir.Scope) ir.Expr {
	switch e := e.(type) {
	case *ir.Loop:
		if e.SetsFocus && e.Variable.Iterates {
			markColumns(&e.Variable.Columns, &e.Body, false, e.Variable.Order)
		}
	case *ir.Join:
		markColumns(&e.Columns, &e.Key, false, ir.LastOrder)
	case *ir.Path:
		if start, ok := e.Start.(*ir.Local); ok && start.Variable.Iterates && allDownward(e.Steps) {
			v := start.Variable
			if column := addColumn(&v.Columns, e.Steps, false, v.Order); column != nil {
				return &ir.VariableColumn{Variable: v, Column: column}
			}
		}
	default:
	}
	return e
}
