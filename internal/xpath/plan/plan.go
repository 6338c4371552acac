// Package plan is the compiled form of paths and predicates: steps that are cut
// to what automata and the summary can take, with closures at their leaves. It
// says who can run each step. Which of them does is chosen for each document, by
// package planner.
//
// A plan is immutable. Package compile makes it, and package paths runs it.
package plan

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A Step is a step of a path, on the axes of an [ir.Step].
//
// A step of XPath with predicates becomes up to four of these, the later ones on
// the self axis: what an automaton can decide, the other predicates that ignore
// positions, the positional ones, and those after them. So a[b][../c][1][d] runs
// as a[b], .[../c], .[1] and .[d].
type Step struct {
	Axis       syntax.Axis
	Test       *frame.Test
	SelfTest   *frame.Test  // for the context node itself, where the axis includes it
	Filter     *Predicate   // nil for none
	Positional []Positional // applied to what passes the filter
	// AmongSiblings marks a self step whose positions count among the nodes of
	// the set that have the same parent: those of the child step before it.
	AmongSiblings bool
	// PerNode says that the step is inside a predicate that runs a node at a time.
	PerNode bool

	// Weight is the states and checks that the step adds to an automaton.
	Weight int
	// Forward says that an automaton can run it, and OnSummary that the summary can.
	Forward, OnSummary bool
	// Downward says that it and all later steps go to children or descendants, or stay, and have only shallow filters.
	Downward bool
	// AtOneEnd marks a step such as the * of *[2] or *[last()]: any child, of which only the first few or the last count.
	AtOneEnd bool
	// Nth is the 2 of following::a[2], if that is small and the only predicate on positions; otherwise 0.
	Nth int
	// Scopes has, for a step such as namespace::p, the declaration that binds the prefix in each scope.
	Scopes frame.Local[map[int]int]

	automata frame.Slot[Automata] // of the run of steps that starts here
}

// IsPlainChild reports whether s is on the child axis, without predicates.
func (s *Step) IsPlainChild() bool {
	return s.Axis == syntax.Child && s.Filter == nil && s.Positional == nil
}

// Finish works out who can run each step of a path.
func Finish(l *frame.Layout, steps []*Step) {
	for i, s := range steps {
		move, forward := moveOf(s.Axis)
		s.automata, s.Weight = frame.NewSlot[Automata](l), move.Weight()
		if s.Axis == syntax.Namespace {
			s.Scopes = frame.NewLocal[map[int]int](l)
		}
		if s.Filter != nil {
			s.Weight += s.Filter.Weight
			forward = forward && s.Filter.Forward
		}
		s.Forward = forward && s.Positional == nil && s.Weight <= automata.MaxWeight
		s.OnSummary = fitsSummary(s, steps[i+1:])
		if len(s.Positional) == 1 && !s.AmongSiblings {
			s.Nth = s.Positional[0].near()
		}
		s.AtOneEnd = s.IsPlainChild() && s.Test.Local == "" && i+1 < len(steps) && steps[i+1].AmongSiblings && steps[i+1].Positional[0].namesAnEnd()
	}
	for _, s := range slices.Backward(steps) {
		s.Downward = s.Forward && (s.Axis == syntax.Child || s.Axis == syntax.Descendant || s.Axis == syntax.Self) && s.Filter.isShallow()
		if !s.Downward {
			break
		}
	}
}

// fitsSummary is OnSummary. The summary has only elements and attributes. That is
// enough where the step finds nothing else, or where the next only looks inside it.
func fitsSummary(s *Step, rest []*Step) bool {
	switch s.Axis {
	case syntax.Following, syntax.Preceding, syntax.Namespace:
		return false
	case syntax.Self, syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf:
		return s.Positional == nil || s.AmongSiblings
	}
	entersNext := len(rest) > 0 && (rest[0].Axis == syntax.Child || rest[0].Axis == syntax.Descendant)
	return s.Positional == nil && (s.Test.Kinds&^(ir.Elements|ir.Attributes) == 0 || entersNext)
}

// MaxSummaryWeight is the steps and checks that one run on the summary takes.
// Each leaves masks behind until the run ends, of up to a bit a node.
const MaxSummaryWeight = 128

// SummarySteps returns how many of the steps, from the first, one run on the summary takes.
func SummarySteps(steps []*Step) int {
	n, weight := 0, 0
	for n < len(steps) && steps[n].OnSummary && (n == 0 || weight+steps[n].Weight <= MaxSummaryWeight) {
		weight += steps[n].Weight
		n++
	}
	return n
}

// A Union is paths without predicates, from one node, that one automaton can run together.
type Union struct {
	Paths    [][]*Step
	automata frame.Slot[Automata]
}

// NewUnion returns nil unless the paths are such.
func NewUnion(l *frame.Layout, paths [][]*Step) *Union {
	weight := 0
	for _, s := range slices.Concat(paths...) {
		weight += s.Weight
		if !s.Forward || s.Filter != nil || weight > automata.MaxWeight {
			return nil
		}
	}
	return &Union{paths, frame.NewSlot[Automata](l)}
}

// A Demand is what a caller wants of a path.
type Demand struct {
	// Limit is how many nodes, from the first, are enough.
	Limit int
	// OnlyCount says that the number of nodes is enough.
	OnlyCount bool
	// AnyOne, with a Limit of 1, says that the node need not be the first.
	AnyOne bool
}

// Everything demands all the nodes.
var Everything = Demand{Limit: frame.Unlimited}

// A Result has the nodes of a path, unless only their number was demanded.
type Result struct {
	Nodes []index.Node
	Count int
}

// ResultOf returns the result that has some nodes.
func ResultOf(nodes []index.Node) Result { return Result{nodes, len(nodes)} }
