package ir

import (
	"cmp"
	"slices"
)

// Deps is what the value of an expression, and its cost, depend on.
type Deps uint8

// The dependencies. The predicates inside an expression have a focus of their
// own, and add only RunsPredicates and OnLocals.
const (
	OnNode Deps = 1 << iota
	OnPosition
	OnSize
	// OnDocument is a look at the document as a whole, by / or id(). An
	// evaluation keeps its constants only while it stays in one document.
	OnDocument
	// OnBindings is the use of a variable that the caller binds.
	OnBindings
	// OnLocals is the use of a variable that the query binds around the expression. [Innermost] names it.
	OnLocals
	// RunsPredicates says that each evaluation may evaluate predicates, or the body of a loop.
	RunsPredicates

	// OnFocus is any part of the focus.
	OnFocus = OnNode | OnPosition | OnSize
)

// Constant reports whether the value stays the same for a whole evaluation or, if
// there is one, until its [Innermost] variable is bound again. Whatever remembers
// such a value must be forgotten then: see frame.NewLocalFor.
//
// It lists what is harmless, so that a new dependency counts as a changing one.
func (d Deps) Constant() bool { return d&^(OnDocument|OnBindings|OnLocals|RunsPredicates) == 0 }

// Positional reports whether the value depends on position() or last().
func (d Deps) Positional() bool { return d&(OnPosition|OnSize) != 0 }

// A depsCache keeps DepsOf linear. A [Rewriter] empties those that it passes.
type depsCache struct {
	deps   Deps
	known  bool
	locals []*Binding
	// canFail and isGuarded are those of any [Call] within.
	canFail, isGuarded bool
}

func (c *depsCache) cachedDeps() *depsCache { return c }

// DepsOf returns the dependencies of e. It writes to e, so it is for the
// goroutine that is translating the query.
func DepsOf(e Expr) Deps {
	cache := e.cachedDeps()
	if !cache.known {
		deps := OwnDeps(e)
		EachOperand(e, func(operand *Expr) { deps |= DepsOf(*operand) })
		*cache = factsOfParts(e)
		cache.deps, cache.known = deps&^OnLocals, true
		if len(cache.locals) > 0 {
			cache.deps |= OnLocals
		}
	}
	return cache.deps
}

// OwnDeps returns what e adds to the dependencies of its operands, but for OnLocals.
func OwnDeps(e Expr) Deps {
	switch e := e.(type) {
	case *NumberLiteral, *StringLiteral, *BooleanLiteral, *Convert, *Negate, *Arithmetic,
		*Logic, *Not, *Compare, *SetCompare, *CompareChain, *Union, *Shared, *Local, *Let, *If, *VariableColumn:
		return 0
	case *Root:
		return OnDocument
	case *Variable:
		return OnBindings
	case *ContextNode, *Subject:
		return OnNode
	case *Position:
		return OnPosition
	case *Size:
		return OnSize
	case *Call:
		return e.Reads
	case *Path:
		return stepDeps(e.Steps)
	case *Filter, *Join:
		return RunsPredicates
	case *Loop:
		return RunsPredicates | DepsOf(e.Body)&^OnFocus
	case *Once:
		return DepsOf(e.X) &^ RunsPredicates
	case *Column:
		return OnNode | stepDeps(e.Steps)
	case *Sweep:
		if !e.Axis.Sideways() {
			return OnDocument | stepDeps(e.Members) | stepDeps(e.Values)
		}
		return stepDeps(e.Members) | stepDeps(e.Values)
	}
	panic(Unknown(e))
}

func stepDeps(steps []Step) Deps {
	if slices.ContainsFunc(steps, func(s Step) bool { return !s.Predicates.Empty() }) {
		return RunsPredicates
	}
	return 0
}

// factsOfParts returns whether anything in e can fail, and the variables that it uses and that are bound outside it.
func factsOfParts(e Expr) (facts depsCache) {
	var own *Binding
	switch e := e.(type) {
	case *Local:
		facts.locals = []*Binding{e.Variable}
	case *VariableColumn:
		facts.locals = []*Binding{e.Variable}
	case *Let:
		own = e.Variable
	case *Loop:
		own = e.Variable
	case *Call:
		facts.canFail, facts.isGuarded = e.CanFail, e.IsGuarded
	default:
	}
	EachPart(e, func(part *Expr) {
		inner := factsOf(*part)
		facts.canFail, facts.isGuarded = facts.canFail || inner.canFail, facts.isGuarded || inner.isGuarded
		if len(facts.locals) == 0 && !slices.Contains(inner.locals, own) {
			facts.locals = slices.Clip(inner.locals)
			return
		}
		for _, v := range inner.locals {
			if v != own && !slices.Contains(facts.locals, v) {
				facts.locals = append(facts.locals, v)
			}
		}
	})
	return facts
}

func factsOf(e Expr) *depsCache {
	DepsOf(e)
	return e.cachedDeps()
}

func localsOf(e Expr) []*Binding { return factsOf(e).locals }

// IsUsedBy reports whether v stands anywhere in e.
func (v *Binding) IsUsedBy(e Expr) bool { return slices.Contains(localsOf(e), v) }

// Innermost returns, of the variables bound outside them that some expressions use, the one that is bound last; or nil.
func Innermost(list ...Expr) (innermost *Binding) {
	for _, e := range list {
		if locals := localsOf(e); len(locals) > 0 {
			v := slices.MaxFunc(locals, func(a, b *Binding) int { return cmp.Compare(a.Order, b.Order) })
			if innermost == nil || v.Order > innermost.Order {
				innermost = v
			}
		}
	}
	return innermost
}

// OrderOf returns the Order of the Innermost variable, or 0.
func OrderOf(list ...Expr) int {
	if v := Innermost(list...); v != nil {
		return v.Order
	}
	return 0
}
