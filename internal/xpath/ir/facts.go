package ir

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Facts about a whole query, for evaluating it on many documents together.

// ReadsDocument reports whether any part of q looks at the document as a whole,
// and not only along the tree from its context node.
func ReadsDocument(q *Query) (reads bool) {
	r := Rewriter{
		Expr: func(e Expr, _ Scope) Expr {
			reads = reads || DepsOf(e)&OnDocument != 0
			return e
		},
		Step: func(s *Step, _ Scope) { reads = reads || s.Axis == syntax.Following || s.Axis == syntax.Preceding },
	}
	r.Apply(q)
	return reads
}

// CanFail reports whether q has a call that some values make an error.
func CanFail(q *Query) bool { return canFail(q.Expr) }

func canFail(e Expr) bool { return factsOf(e).canFail }

// StepsCanFail is CanFail for some steps.
func StepsCanFail(steps []Step) bool { return slices.ContainsFunc(PartsOf(steps), canFail) }

// ChecksLookFar reports whether a check in some steps leaves its node, and so may cost the whole document at each.
func ChecksLookFar(steps []Step) (far bool) {
	r := Rewriter{Step: func(s *Step, scope Scope) { far = far || scope.PerNode > 0 && !s.Axis.Downward() }}
	r.steps(steps, Scope{})
	return far
}

// PredicatesCanFail is CanFail for some predicates.
func PredicatesCanFail(list ...Predicate) (can bool) {
	eachInList(list, func(part *Expr) { can = can || canFail(*part) })
	return can
}

// IsGuarded reports whether some expressions have a call anywhere in them that [Call.IsGuarded].
func IsGuarded(list ...Expr) bool {
	return slices.ContainsFunc(list, func(e Expr) bool { return factsOf(e).isGuarded })
}

// RequiredValues returns strings, each a literal or a variable, that some element,
// attribute or text node must have as its value if the boolean() of e is to be
// true. For /a[@id = $id and b = 'x'] those are $id and 'x'.
func RequiredValues(e Expr) (required []Expr) {
	switch e := e.(type) {
	case *Convert:
		if e.To == Boolean && e.X.Type() == NodeSet {
			return RequiredValues(e.X)
		}
	case *Once:
		return RequiredValues(e.X)
	case *Logic:
		for i := 0; i < len(e.Operands) && e.Op == syntax.And; i++ {
			required = append(required, RequiredValues(e.Operands[i])...)
		}
	case *Path:
		return appendRequired(RequiredValues(e.Start), e.Steps)
	case *Column:
		return appendRequired(nil, e.Steps)
	case *Filter:
		return appendRequired(RequiredValues(e.X), []Step{{Test: AnyNode, Predicates: e.Predicates}})
	default:
	}
	return required
}

func appendRequired(dst []Expr, steps []Step) []Expr {
	for i := range steps {
		s := &steps[i]
		kinds := s.Reaches()
		dst = appendRequiredBy(appendRequiredBy(dst, s.Predicates.Before, kinds), s.Predicates.After, kinds)
	}
	return dst
}

// appendRequiredBy is for predicates that must all hold at a node of some kinds.
func appendRequiredBy(dst []Expr, all []Predicate, kinds Kinds) []Expr {
	for _, p := range all {
		switch p := p.(type) {
		case *ValueTest:
			_, isLiteral := p.Constant.(*StringLiteral)
			_, isVariable := p.Constant.(*Variable)
			if p.Op == syntax.Equal && p.Constant.Type() == String && (isLiteral || isVariable) && kinds&^(Elements|Attributes|1<<index.Text) == 0 {
				dst = append(dst, p.Constant)
			}
		case *Exists:
			dst = appendRequired(dst, p.Steps)
		case *Junction:
			if p.Op == syntax.And {
				dst = appendRequiredBy(dst, p.Operands, kinds)
			}
		default:
		}
	}
	return dst
}
