// Package paths runs compiled paths and predicates on plain node sets. It asks
// the planner how to take the next steps, and hands them to the summary, to an
// automaton, or to the axes.
package paths

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/positions"
	"github.com/xpathlite/xpathlite/internal/xpath/summary"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// Follow takes steps from a set of contexts. It returns as many nodes as are wanted, or else all.
func Follow(f *frame.Frame, steps []*plan.Step, contexts []index.Node, want plan.Demand) plan.Result {
	mark, result, retry := f.Mark(), plan.ResultOf(contexts), false
	for len(steps) > 0 && result.Count > 0 {
		c, demand := planner.Choose(f, steps, result.Nodes, want, retry), want
		if c.Steps < len(steps) {
			demand = plan.Everything
		}
		next, done := take(f, &c, steps[:c.Steps], result.Nodes, demand)
		retry = !done
		if done {
			result, steps = next, steps[c.Steps:]
		}
		result.Nodes = f.KeepNodes(mark, result.Nodes)
	}
	return result
}

// take carries a choice out. It reports false if that ran out of its budget.
func take(f *frame.Frame, c *planner.Choice, steps []*plan.Step, contexts []index.Node, want plan.Demand) (plan.Result, bool) {
	var nodes []index.Node
	done := true
	switch c.Way {
	case planner.Summary:
		return summary.Run(f, plainSets{}, steps, want), true
	case planner.SmallWalk:
		nodes = walkSmall(f, steps, contexts, want.Limit)
	case planner.CountNamespaces:
		return plan.Result{Count: axes.CountNamespaces(f, steps[0], contexts)}, true
	case planner.OneStep:
		if c.Why != "" {
			reportSteps(f, c, steps)
		}
		nodes = takeStep(f, steps[0], contexts, want)
	case planner.FirstChildren:
		reportSteps(f, c, steps)
		nodes = nearest(f, steps[0], contexts[0], c.Limit)
	case planner.EndChildren:
		reportSteps(f, c, steps)
		nodes = axes.EndChildren(f, steps[0].Test, contexts, values.UnknownDepth, c.Limit)
	case planner.FromLastLabel:
		reportSteps(f, c, steps)
		nodes = axes.FromLastLabel(f, steps, contexts)
	case planner.Hybrid:
		reportSteps(f, c, steps)
		nodes = hybrid(f, steps, contexts, planner.SpanOf(f, c.Automata, contexts))
	case planner.FirstMatch:
		out := f.NodeBuffer()
		*out, done = c.Automata.Alternating.Run(*out, contexts, want.Limit, c.Limit)
		if done {
			reportAutomaton(f, c)
		}
		nodes = (*out)[:min(len(*out), want.Limit)]
	case planner.Alternating, planner.Deterministic, planner.BottomUp:
		nodes = runAutomaton(f, c, contexts, want.Limit)
	}
	return plan.ResultOf(nodes), done
}

// Union runs a whole union from one node, unless its paths do better apart.
func Union(f *frame.Frame, u *plan.Union, context index.Node, limit int) ([]index.Node, bool) {
	c, together := planner.ChooseUnion(f, u, context)
	if !together {
		return nil, false
	}
	return runAutomaton(f, &c, nodeset.Of(f, context), limit), true
}

func runAutomaton(f *frame.Frame, c *planner.Choice, contexts []index.Node, limit int) []index.Node {
	reportAutomaton(f, c)
	out := f.NodeBuffer()
	switch c.Way {
	case planner.Deterministic:
		*out = c.Automata.TopDown.Run(*out, contexts[0].Pre(), limit)
	case planner.BottomUp:
		*out = c.Automata.BottomUp.Run(*out, contexts[0].Pre())
		return *out
	default:
		*out, _ = c.Automata.Alternating.Run(*out, contexts, limit, frame.Unlimited)
	}
	return (*out)[:min(len(*out), limit)]
}

// takeStep takes any one step.
func takeStep(f *frame.Frame, s *plan.Step, contexts []index.Node, want plan.Demand) []index.Node {
	reportStep(f, s)
	if planner.ClimbsToTheTop(f, s) {
		return positions.Outermost(f, s, contexts)
	}
	if s.Positional != nil {
		return positions.Select(f, s, contexts, candidates(f, s, contexts))
	}
	// On a reverse axis the nearest nodes are not the first ones.
	if len(contexts) == 1 && (want.AnyOne || !s.Axis.Reverse()) && planner.WalksAxis(f, s, contexts[0], want.Limit) {
		return nearest(f, s, contexts[0], want.Limit)
	}
	return candidates(f, s, contexts)
}

// candidates returns the nodes that pass the test and the filter of a step, or
// as many of them as its positional predicates can reach.
func candidates(f *frame.Frame, s *plan.Step, contexts []index.Node) []index.Node {
	if len(contexts) == 1 && s.Positional != nil && !s.AmongSiblings {
		if reach := s.Positional[0].Reach(f); planner.WalksAxis(f, s, contexts[0], reach) {
			return nearest(f, s, contexts[0], reach)
		}
	}
	return Filter(f, axes.Along(f, s, contexts), s.Filter)
}

// nearest returns, in document order, the first count nodes on the axis of s that pass its test and its filter.
func nearest(f *frame.Frame, s *plan.Step, context index.Node, count int) []index.Node {
	out := f.NodeBuffer()
	axes.Walk(f, s.Axis, f.LabelSet(s.Test), context.Pre(), func(candidate int) bool {
		f.Visit(1)
		if n := index.NodeAt(candidate); s.Filter == nil || holdsAt(f, n, s.Filter) {
			*out = append(*out, n)
		}
		return len(*out) < count
	})
	if s.Axis.Reverse() {
		slices.Reverse(*out)
	}
	return *out
}

// plainSets is this package, for the summary to call back.
type plainSets struct{}

func (plainSets) FollowColumn(f *frame.Frame, c *plan.Column, taken int, contexts []index.Node, depth int) []index.Node {
	if taken != len(c.Steps)-1 || !c.EndsInFirstChild() || !f.Use(technique.DirectWalk) {
		return Follow(f, c.Steps[taken:], contexts, plan.Everything).Nodes
	}
	return axes.EndChildren(f, c.Steps[taken].Test, contexts, depth, 1)
}

func (plainSets) Filter(f *frame.Frame, nodes []index.Node, p *plan.Predicate) []index.Node {
	return Filter(f, nodes, p)
}

func (plainSets) Having(f *frame.Frame, nodes []index.Node, path []*plan.Step) []index.Node {
	return having(f, nodes, path)
}

func (plainSets) Seeds(f *frame.Frame, test *frame.Test, p *plan.Predicate) []index.Node {
	return predicateSeeds(f, test, p, planner.Span{To: f.Doc.Len()})
}
