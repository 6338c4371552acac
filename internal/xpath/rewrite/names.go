package rewrite

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// namesIntoTests makes a test of the name part of the node test, where it is
// decided once for each label. *[local-name() = 'a'] then runs as *:a does.
func namesIntoTests(s *ir.Step, _ ir.Scope) {
	if s.Test.Kind != syntax.NameTest || s.Test.Kinds != ir.Elements && s.Test.Kinds != ir.Attributes {
		return
	}
	// The labels are tested again for each value of a variable, which a step among a few children does not repay.
	if s.Axis != syntax.Descendant && s.Axis != syntax.DescendantOrSelf && usesVariables(&s.Predicates) {
		return
	}
	var conditions []ir.Expr
	all := &s.Predicates
	all.Before = slices.DeleteFunc(conjuncts(all.Before), func(p ir.Predicate) bool {
		if testsOnlyName(p) {
			conditions = append(conditions, onLabel(p))
			return true
		}
		return false
	})
	if conditions != nil {
		s.Test.Named = &ir.NameCondition{X: logic(syntax.And, conditions)}
	}
	if s.Test.Kinds == ir.Elements {
		intoSelfSteps(all.Before)
		intoSelfSteps(all.After)
	}
}

func usesVariables(all *ir.Predicates) bool {
	var uses func(ir.Predicate) bool
	uses = func(p ir.Predicate) bool {
		switch p := p.(type) {
		case *ir.Check:
			return testsOnlyName(p) && ir.DepsOf(p.X)&ir.OnBindings != 0
		case *ir.Negation:
			return uses(p.X)
		case *ir.Junction:
			return slices.ContainsFunc(p.Operands, uses)
		default:
			return false
		}
	}
	return slices.ContainsFunc(all.Before, uses) || slices.ContainsFunc(all.After, uses)
}

// intoSelfSteps does the same for the tests of an element's name that are left, as in [name() = 'a' or b].
func intoSelfSteps(list []ir.Predicate) {
	for i, p := range list {
		if testsOnlyName(p) {
			test := ir.NewTest(syntax.NodeTest{Kind: syntax.NameTest, Space: syntax.AnySpace}, ir.Elements)
			test.Named = &ir.NameCondition{X: onLabel(p)}
			list[i] = &ir.Exists{Steps: []ir.Step{{Axis: syntax.Self, Test: test}}}
		} else if j, ok := p.(*ir.Junction); ok {
			intoSelfSteps(j.Operands)
		}
	}
}

func testsOnlyName(p ir.Predicate) bool {
	switch p := p.(type) {
	case *ir.Check:
		return ir.DepsOf(p.X)&^ir.OnBindings == ir.OnNode && readsOnly(p.X, isOwnName) && !ir.PredicatesCanFail(p)
	case *ir.Negation:
		return testsOnlyName(p.X)
	case *ir.Junction:
		return !slices.ContainsFunc(p.Operands, func(p ir.Predicate) bool { return !testsOnlyName(p) })
	default:
		return false
	}
}

func isOwnName(e ir.Expr) bool {
	call, ok := e.(*ir.Call)
	if !ok || !functions.Named(call.Name).OfName {
		return false
	}
	_, ok = call.Args[0].(*ir.ContextNode)
	return ok
}

// onLabel returns a predicate that tests only the name as the X of an [ir.NameCondition].
func onLabel(p ir.Predicate) ir.Expr {
	switch p := p.(type) {
	case *ir.Negation:
		return &ir.Not{X: onLabel(p.X)}
	case *ir.Junction:
		operands := make([]ir.Expr, len(p.Operands))
		for i, operand := range p.Operands {
			operands[i] = onLabel(operand)
		}
		return logic(p.Op, operands)
	default:
		e := p.(*ir.Check).X
		replaceAll(&e, isOwnName, func(e ir.Expr) ir.Expr {
			return &ir.Call{Name: e.(*ir.Call).Name, Result: ir.Plain(ir.String), Reads: ir.OnNode}
		})
		return e
	}
}

// oncePerPath marks a check that asks only about the names of a node and its
// ancestors, such as [name() = name(..)] or [count(ancestor::*) = 3]. All the nodes
// on one path of the summary have the same answer.
func oncePerPath(p ir.Predicate, _ ir.Scope) ir.Predicate {
	if check, ok := p.(*ir.Check); ok && !ir.DepsOf(check.X).Constant() {
		check.ByPath = readsOnly(check.X, isFactOfPath)
	}
	return p
}

func isFactOfPath(e ir.Expr) bool {
	call, ok := e.(*ir.Call)
	if !ok || !functions.Named(call.Name).OfName && !functions.Named(call.Name).Counts {
		return false
	}
	steps, relative := ir.RelativeSteps(call.Args[0])
	return relative && !slices.ContainsFunc(steps, func(s ir.Step) bool {
		upward := s.Axis == syntax.Parent || s.Axis == syntax.Ancestor || s.Axis == syntax.AncestorOrSelf
		return !upward || len(s.Predicates.Before)+len(s.Predicates.After) > 0 ||
			slices.ContainsFunc(s.Predicates.Positional, func(p *ir.Positional) bool { return p.Rest != nil })
	})
}
