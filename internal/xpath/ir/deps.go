package ir

import "slices"

// Deps is what the value of an expression, and its cost, depend on.
type Deps uint8

// The dependencies. The predicates inside an expression have a focus of their
// own, and add only RunsPredicates.
const (
	OnNode Deps = 1 << iota
	OnPosition
	OnSize
	// OnDocument is a look at the document as a whole, by / or id(). An
	// evaluation keeps its constants only while it stays in one document.
	OnDocument
	// OnBindings is the use of a variable that the caller binds. A variable that
	// changes during an evaluation needs a dependency of its own.
	OnBindings
	// RunsPredicates says that each evaluation may evaluate predicates.
	RunsPredicates
)

// Constant reports whether the value stays the same for a whole evaluation. It
// lists what is harmless, so that a new dependency counts as a changing one.
func (d Deps) Constant() bool { return d&^(OnDocument|OnBindings|RunsPredicates) == 0 }

// Positional reports whether the value depends on position() or last().
func (d Deps) Positional() bool { return d&(OnPosition|OnSize) != 0 }

// A depsCache keeps DepsOf linear. A [Rewriter] empties those that it passes.
type depsCache struct {
	deps  Deps
	known bool
}

func (c *depsCache) cachedDeps() *depsCache { return c }

// DepsOf returns the dependencies of e. It writes to e, so it is for the
// goroutine that is translating the query.
func DepsOf(e Expr) Deps {
	cache := e.cachedDeps()
	if !cache.known {
		deps := OwnDeps(e)
		EachOperand(e, func(operand *Expr) { deps |= DepsOf(*operand) })
		*cache = depsCache{deps, true}
	}
	return cache.deps
}

// OwnDeps returns what e adds to the dependencies of its operands.
func OwnDeps(e Expr) Deps {
	switch e := e.(type) {
	case *NumberLiteral, *StringLiteral, *BooleanLiteral, *Convert, *Negate, *Arithmetic,
		*Logic, *Not, *Compare, *SetCompare, *CompareChain, *Union, *Shared:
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
	case *Filter:
		return RunsPredicates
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
