package ir

import (
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// The expressions that bind variables or branch, and what is known of a sequence before it is evaluated.
// The other operators on sequences are calls.

// A Binding is a variable that the query itself binds.
type Binding struct {
	Name   string
	Static Static
	// Order is greater than that of any variable that is bound outside it and used together with it, and than 0.
	Order int
	// Iterates says that a loop binds it to one node after another, and Columns are those that the loop fills.
	Iterates bool
	Columns  []*Column
	// IsSought says that it holds the probe of a [Join].
	IsSought bool
}

// LastOrder is the Order of a variable inside which no other is used together with it.
const LastOrder = math.MaxInt - 1

type (
	// Local is the value of a [Binding].
	Local struct {
		depsCache
		Variable *Binding
	}

	// Let evaluates Body with a variable bound to Value.
	Let struct {
		depsCache
		Variable    *Binding
		Value, Body Expr
	}

	// Loop evaluates Body with a variable bound to each item of In. If it
	// SetsFocus, as "!" does, a node is the context node too.
	Loop struct {
		depsCache
		Kind      LoopKind
		Variable  *Binding
		SetsFocus bool
		In, Body  Expr
		static    *Static // keeps StaticOf linear in a ! b ! c
	}

	// If is a conditional. Its branches have the type of its Result, unless that is a sequence.
	If struct {
		depsCache
		Condition, Then, Else Expr
		Result                Static
	}

	// VariableColumn is one of the Columns of a variable, from its current node. Only a rewrite makes it.
	VariableColumn struct {
		depsCache
		Variable *Binding
		Column   *Column
	}

	// Join is Members[key = $probe], where the probe changes more often than the
	// members do. Only a rewrite makes it.
	Join struct {
		depsCache
		Members Expr
		// On has one or more equalities, and Op says whether that is their "and" or their "or".
		On []*Equality
		Op syntax.Op
		// Plain, unless it is nil, is the same as a path that can use the look-up by value.
		Plain Expr
	}
)

// An Equality is one test of a [Join].
type Equality struct {
	// Key has each member as its context node, and Columns are those in it.
	Key     Expr
	Columns []*Column
	Probe   Expr
}

// A LoopKind says what a [Loop] gives.
type LoopKind uint8

// The kinds of loop.
const (
	Map  LoopKind = iota // all that the body gives
	Keep                 // the items for which it is true
	Some                 // whether it is true for any
)

// Static is what is known of a value from the form of its expression.
type Static struct {
	Type Type
	// Kinds are those that its items may have. It has none if it is always empty.
	Kinds sequence.Kind
	// Optional says that it may be empty, and Many that it may have several items.
	Optional, Many bool
}

// AnySequence is the Static of a value of which nothing is known.
var AnySequence = SequenceOf(sequence.Any)

// SequenceOf returns the Static of any number of items of some kinds.
func SequenceOf(kinds sequence.Kind) Static { return Static{Sequence, kinds, true, true} }

// Plain returns the Static of any value of a type.
func Plain(t Type) Static {
	switch t {
	case NodeSet:
		return Static{NodeSet, sequence.Node, true, true}
	case Boolean:
		return Static{Type: t, Kinds: sequence.Boolean}
	case Number:
		return Static{Type: t, Kinds: sequence.Number}
	case String:
		return Static{Type: t, Kinds: sequence.String}
	}
	return AnySequence
}

// One returns the Static of exactly one item of some kinds, with a type of XPath 1.0 if one fits.
func One(kinds sequence.Kind) Static {
	for t := range Sequence {
		if Plain(t).Kinds == kinds {
			return Static{Type: t, Kinds: kinds}
		}
	}
	return Static{Type: Sequence, Kinds: kinds}
}

// IsOne reports whether the value always has exactly one item.
func (s Static) IsOne() bool { return !s.Optional && !s.Many }

// IsOneAtomic reports whether that is no node.
func (s Static) IsOneAtomic() bool { return s.IsOne() && s.Kinds&sequence.Node == 0 }

// MayBeNodes reports whether the value can be one that has only nodes.
func (s Static) MayBeNodes() bool { return s.Kinds == 0 || s.Kinds&sequence.Node != 0 }

// StaticOf returns what is known of the value of e.
func StaticOf(e Expr) Static {
	switch e := e.(type) {
	case *Root, *ContextNode:
		return One(sequence.Node)
	case *Variable:
		return e.Static
	case *Local:
		return e.Variable.Static
	case *Call:
		return e.Result
	case *If:
		return e.Result
	case *Let:
		return StaticOf(e.Body)
	case *Once:
		return StaticOf(e.X)
	case *Shared:
		return StaticOf(e.X)
	case *Loop:
		if e.static == nil {
			static := loopStatic(e)
			e.static = &static
		}
		return *e.static
	case *Path:
		return nodes(slices.ContainsFunc(e.Steps, leadsToMany) || StaticOf(e.Start).Many)
	case *Filter:
		return nodes(!e.Predicates.keepOne() && StaticOf(e.X).Many)
	default:
		return Plain(e.Type())
	}
}

func nodes(many bool) Static { return Static{NodeSet, sequence.Node, true, many} }

func loopStatic(e *Loop) Static {
	if e.Kind == Some {
		return Plain(Boolean)
	}
	in := StaticOf(e.In)
	if e.Kind == Keep {
		return Static{Sequence, in.Kinds, true, in.Many}
	}
	body := StaticOf(e.Body)
	return Static{Sequence, body.Kinds, in.Optional || body.Optional, in.Many || body.Many}
}

// leadsToMany reports whether a step may give several nodes from one.
func leadsToMany(s Step) bool {
	isNamedAttribute := s.Test.Kinds == Attributes && s.Test.Local != "" && s.Test.Space != syntax.AnySpace
	if s.Axis == syntax.Child && isNamedAttribute || s.Axis == syntax.Self || s.Axis == syntax.Parent {
		return false
	}
	return !s.Predicates.keepOne() || s.AmongSiblings && s.Axis != syntax.Child
}

// keepOne reports whether some predicate names one position, as [1] and [last()] do.
func (p *Predicates) keepOne() bool {
	return slices.ContainsFunc(p.Positional, func(p *Positional) bool {
		c, ok := p.Rest.(*Compare)
		if !ok || c.Op != syntax.Equal {
			return slices.ContainsFunc(p.Bounds, func(b Bound) bool { return b.Op == syntax.Equal })
		}
		_, ok = c.Left.(*Position)
		return ok && DepsOf(c.Right)&(OnNode|OnPosition) == 0
	})
}
