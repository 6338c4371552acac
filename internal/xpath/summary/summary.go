// Package summary runs paths on the path summary: the tree of the distinct paths
// of a document, with the list of the nodes on each.
//
// A node set here is a list of paths, each with all its nodes or a mask of them.
// Steps are matched on the summary, so /site//keyword visits no node on the way,
// and an impossible step costs nothing. As long as no mask is needed, no node is
// read at all, and a count is a sum. A predicate such as person[address] is a
// semi-join of the lists of two paths; see join.go.
package summary

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
)

// PlainSets does on plain node sets what the summary cannot.
type PlainSets interface {
	// FollowColumn takes the steps of a column, less some that have been taken, from
	// contexts that are all at a depth, or at values.UnknownDepth.
	FollowColumn(f *frame.Frame, c *plan.Column, taken int, contexts []index.Node, depth int) []index.Node
	// Filter returns the nodes at which a predicate holds.
	Filter(f *frame.Frame, nodes []index.Node, p *plan.Predicate) []index.Node
	// Having returns the nodes from which a path leads somewhere.
	Having(f *frame.Frame, nodes []index.Node, path []*plan.Step) []index.Node
	// Seeds returns a superset of the nodes that pass a test and a predicate.
	Seeds(f *frame.Frame, test *frame.Test, p *plan.Predicate) []index.Node
}

// A run is one use of the summary.
type run struct {
	f     *frame.Frame
	plain PlainSets
}

var root, rootsOfForest = set{{Path: 0}}, set{{Path: 1}}

// Run takes steps from the root of the document. They are no more than plan.SummarySteps allows.
func Run(f *frame.Frame, plain PlainSets, steps []*plan.Step, want plan.Demand) plan.Result {
	f.VerifySummary()
	if f.Document.Root == 0 {
		return run{f, plain}.take(root, steps, want)
	}
	return run{f, plain}.take(rootsOfForest.among(f, nodeset.Of(f, index.NodeAt(f.Document.Root))), steps, want)
}

func (r run) take(from set, steps []*plan.Step, want plan.Demand) (result plan.Result) {
	f, mark := r.f, r.f.Mark()
	r.report(steps)
	visited := f.Visited
	from = r.follow(from, steps)
	visited = f.Visited - visited
	switch {
	case want.OnlyCount:
		result.Count = from.count(f)
	case want.Limit == 1 || want.Limit < f.Doc.Len() && max(4*want.Limit*len(from), visited) < from.count(f):
		result = plan.ResultOf(from.first(f, want.Limit))
	default:
		result = plan.ResultOf(from.flatten(f))
	}
	result.Nodes = f.KeepNodes(mark, result.Nodes)
	return result
}

func (r run) report(steps []*plan.Step) {
	if f := r.f; f.Report != nil && f.Report.IsNew(steps[0], "summary") {
		f.Report.AddRun("summary", planner.WhySummary, plan.Format(steps))
	}
}

func (r run) follow(from set, steps []*plan.Step) set {
	for len(steps) > 0 && len(from) > 0 {
		n := stepsInOneJoin(steps)
		from, steps = r.step(from, steps[:n]), steps[n:]
	}
	return from
}

// stepsInOneJoin returns 1, or the number of downward steps of which only the
// last has a filter: a/b//c[d] is one join, whatever lies between its ends.
func stepsInOneJoin(steps []*plan.Step) int {
	down := func(s *plan.Step) bool { return s.Axis.Downward() && !s.AmongSiblings }
	n := 1
	for n < len(steps) && down(steps[n-1]) && steps[n-1].Filter == nil && down(steps[n]) {
		n++
	}
	return n
}

// step takes the steps of one join.
func (r run) step(from set, steps []*plan.Step) set {
	f, last := r.f, steps[len(steps)-1]
	switch {
	case last.AmongSiblings:
		return r.positioned(from, last)
	case planner.SweepsSiblings(f, last, len(from)):
		mark := f.Mark()
		reached := allPassing(f, last.Test).among(f, axes.Along(f, last, from.flatten(f)))
		return r.filter(f.KeepPathNodes(mark, reached), last.Filter, last.SelfTest)
	case len(from) == 1 && from[0].Mask == nil && last.Axis.Downward(): // as from the root: all the nodes of each path are reached
		out := f.PathNodesBuffer()
		mark := f.Mark()
		for _, to := range matchPaths(f, from[0].Path, steps, frame.Unlimited) {
			*out = append(*out, pathNodes{Path: index.Path(to)})
		}
		f.Release(mark)
		return r.filter(*out, last.Filter, last.SelfTest)
	}
	return r.filter(reach(f, from, steps), last.Filter, last.SelfTest)
}

// reach returns the nodes that the steps of one join lead to, whatever the filter of the last says.
func reach(f *frame.Frame, from set, steps []*plan.Step) set {
	mark := f.Mark()
	links := f.KeyBuffer() // a path that is reached in the high half, and a place in from in the low one
	for i, p := range from {
		mark := f.Mark()
		for _, to := range matchPaths(f, p.Path, steps, frame.Unlimited) {
			*links = append(*links, uint64(to)<<32|uint64(i))
		}
		f.Release(mark)
	}
	if len(from) > 1 {
		slices.Sort(*links)
	}
	out, axis := f.PathNodesBuffer(), steps[len(steps)-1].Axis
	for left := *links; len(left) > 0; {
		reached := newGathering(f, index.Path(left[0]>>32))
		for ; len(left) > 0 && index.Path(left[0]>>32) == reached.Path; left = left[1:] {
			reached.semiJoin(f, from[uint32(left[0])], axis, false)
		}
		*out = reached.appendTo(*out)
	}
	return f.KeepPathNodes(mark, *out)
}
