package planner

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// The choices that are made within a step, once its candidates are known.

// WalksAxis reports whether to walk to the first count nodes of a step from one
// context, in place of finding all of them.
func WalksAxis(f *frame.Frame, s *plan.Step, context index.Node, count int) bool {
	return isShortWalk(s, context, count) && f.Use(technique.AxisWalk)
}

func isShortWalk(s *plan.Step, context index.Node, count int) bool {
	return count <= planningCost && axes.CanWalk(s.Axis) && !context.IsNamespace() && (s.Filter == nil || s.Filter.Local)
}

// FiltersByAutomaton reports whether an automaton is to decide a predicate, which is no lone check, at some nodes.
func FiltersByAutomaton(f *frame.Frame, p *plan.Predicate, nodes []index.Node) bool {
	if (p.Op == plan.Exists || len(nodes) > fewNodes) && asksOnlyNeighbours(f, p, len(nodes)) && f.Allows(technique.DirectWalk) &&
		(nodeset.HasNamespaceNode(f, nodes) || !NarrowsBySeeds(f, p, f.Layout.AnyNode, len(nodes))) {
		return false
	}
	if p.WantsSets && len(nodes) >= fewNodes && f.Use(technique.ChecksOnSets) {
		return false
	}
	return p.Forward && !nodeset.HasNamespaceNode(f, nodes) && f.Use(technique.PredicateAutomata)
}

// asksOnlyNeighbours reports whether a predicate is made only of paths for which axes.IsNeighbour holds, as [b and not(.//c)] is.
func asksOnlyNeighbours(f *frame.Frame, p *plan.Predicate, candidates int) bool {
	if p.Op == plan.Exists {
		return axes.IsNeighbour(f, p.Path, candidates)
	}
	return p.Op != plan.Checked && !slices.ContainsFunc(p.Operands, func(operand *plan.Predicate) bool { return !asksOnlyNeighbours(f, operand, candidates) })
}

// NarrowsBySeeds reports whether finding the seeds of a predicate costs far less
// than deciding it for some number of candidates, which pass a test.
func NarrowsBySeeds(f *frame.Frame, p *plan.Predicate, test *frame.Test, candidates int) bool {
	if candidates < fewNodes || !p.Forward || !f.Allows(technique.Seeds) {
		return false
	}
	e := estimatePredicate(f, test, p)
	return e.seeds <= candidates/seedShare && e.cost <= candidates && f.Use(technique.Seeds)
}

// LookUpBeatsReading reports whether looking a value up costs less than reading those of some number of candidates.
func LookUpBeatsReading(f *frame.Frame, value []byte, candidates int) bool {
	return bucketByteCost*f.Doc.LookUpCost(value) < candidates+fewNodes && f.Use(technique.LookUp)
}

// NarrowsByBucket reports whether a value that is common is still rare enough among some candidates that it pays
// to read only those with an entry in its bucket. They are on so many paths, which have all nodes together,
// and spanned of those lie between the first candidate and the last.
func NarrowsByBucket(f *frame.Frame, value []byte, candidates, spanned, all, paths int) bool {
	const (
		common = 256 // bytes of a bucket, below which a plain look-up is as quick
		// So many entries are passed over, or merged with a path's list, in the time that one value is read.
		skipsPerRead, mergesPerRead = 16, 6
	)
	entries := f.Doc.LookUpCost(value)
	cost := entries/skipsPerRead + entries*spanned/all*paths/mergesPerRead + entries*candidates/all
	return entries >= common && cost < candidates && f.Use(technique.LookUp)
}

// ValueToLookUp returns the one string-value that passes a check, if the index
// can find the nodes that have it and pass a test.
func ValueToLookUp(f *frame.Frame, c *plan.Check, test *frame.Test) ([]byte, bool) {
	if c.Matcher == nil || !f.Allows(technique.LookUp) {
		return nil, false
	}
	value, ok := c.Matcher(f).OnlyText()
	return value, ok && f.Doc.CanLookUp(f.LabelSet(test), value)
}

// FillsOnSummary reports whether to follow columns on the summary from up to some
// number of candidates on a path. That takes passes over masks of the whole path.
func FillsOnSummary(f *frame.Frame, path index.Path, candidates int) bool {
	return f.Doc.PathCount(path) <= candidates*maskBitsPerVisit && f.Use(technique.Summary)
}

// SweepsSiblings reports whether a step from some number of paths of the summary
// is a sibling step with too many pairs of paths, and so is better taken on plain nodes.
func SweepsSiblings(f *frame.Frame, s *plan.Step, paths int) bool {
	return s.Axis.Sideways() && paths > maxSiblingPaths && len(f.Labels(s.Test.ID)) > maxSiblingPaths
}

// FindsPositionsByRank reports whether the positions of a step on a path of the
// summary are best found by a seek for each parent: they are only bounds, and the parents are few.
func FindsPositionsByRank(f *frame.Frame, s *plan.Step, path index.Path) bool {
	return len(s.Positional) == 1 && s.Positional[0].Rest == nil &&
		f.Doc.PathCount(f.Doc.PathParent(path))*childrenPerSeek < f.Doc.PathCount(path) && f.Use(technique.PositionsByRank)
}

// StartsFromLabel reports whether an upward step in a predicate, as in
// //text()[parent::keyword], has so few nodes with its label that to take them all
// costs less than to climb from some number of contexts.
func StartsFromLabel(f *frame.Frame, s *plan.Step, contexts int) bool {
	return (s.Axis == syntax.Parent || s.Axis == syntax.Ancestor) && s.Filter == nil && s.Positional == nil && contexts > fewNodes &&
		f.LabelSet(s.Test).Count()*seedShare+f.Doc.Len()/maskBitsPerVisit < contexts && f.Use(technique.FromParents)
}

// ClimbsToTheTop reports whether a step is ancestor::a[last()], to be taken once for all the contexts that share their a.
func ClimbsToTheTop(f *frame.Frame, s *plan.Step) bool {
	return s.Axis == syntax.Ancestor && s.Filter == nil && len(s.Positional) == 1 && s.Positional[0].IsLast() &&
		!f.HasNamespaceNodes && f.Use(technique.PositionsInPassing)
}
