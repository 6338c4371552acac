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

// variableToFocus turns "for $a in //a return count($a/preceding::b)" into //a ! count(preceding::b),
// to which all applies that does to a predicate.
func variableToFocus(e ir.Expr, _ ir.Scope) ir.Expr {
	if loop, ok := e.(*ir.Loop); ok && !loop.SetsFocus && loop.Variable.Iterates && ir.DepsOf(loop.Body)&ir.OnFocus == 0 {
		loop.SetsFocus = true
		intoFocus(&loop.Body, loop.Variable)
	}
	return e
}

// indexSequences finds the items of $s[$i] and of $s[. = $x] without a look at the others.
func indexSequences(e ir.Expr, _ ir.Scope) ir.Expr {
	loop, ok := e.(*ir.Loop)
	if !ok || loop.Kind != ir.Keep {
		return e
	}
	if sought := soughtValue(loop); sought != nil {
		return functions.NewCall(functions.EqualItems, nil, loop.In, sought)
	}
	bound, ok := asBound(loop.Body)
	if !ok || bound.Op != syntax.Equal || !ir.DepsOf(bound.Limit).Constant() || loop.Variable.IsUsedBy(bound.Limit) {
		return e
	}
	return functions.NewCall(functions.ItemAt, nil, loop.In, bound.Limit)
}

// soughtValue returns the $x of $s[. = $x], if $s is a variable and both are strings or numbers; or else nil.
func soughtValue(loop *ir.Loop) ir.Expr {
	test, ok := loop.Body.(*ir.Compare)
	_, inLocal := loop.In.(*ir.Local)
	_, inBindings := loop.In.(*ir.Variable)
	if !ok || test.Op != syntax.Equal || !inLocal && !inBindings {
		return nil
	}
	v := loop.Variable
	for _, sides := range [][2]ir.Expr{{test.Left, test.Right}, {test.Right, test.Left}} {
		item, sought := sides[0], sides[1]
		if convert, ok := item.(*ir.Convert); ok && convert.To == ir.String && v.Static.Kinds.Only(sequence.Textual) {
			item = convert.X
		}
		if isLocal(item, v) && isSafeConstant(sought) && !v.IsUsedBy(sought) {
			return sought
		}
	}
	return nil
}

// fetchLoopColumns marks the downward paths from the node of a loop, to be followed from many nodes at once.
func fetchLoopColumns(e ir.Expr, _ ir.Scope) ir.Expr {
	switch e := e.(type) {
	case *ir.Loop:
		if e.SetsFocus && e.Variable.Iterates {
			markColumns(&e.Variable.Columns, &e.Body, false, e.Variable.Order)
		}
	case *ir.Join:
		for _, on := range e.On {
			markColumns(&on.Columns, &on.Key, false, ir.LastOrder)
		}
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
