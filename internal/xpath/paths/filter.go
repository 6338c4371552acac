package paths

import (
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/positions"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// Filter returns the nodes at which p, which may be nil, holds.
func Filter(f *frame.Frame, nodes []index.Node, p *plan.Predicate) []index.Node {
	if p == nil || len(nodes) == 0 {
		return nodes
	}
	mark := f.Mark()
	f.Report.Enter()
	switch {
	case p.Op == plan.Checked:
		nodes = passing(f, nodes, p.Check)
	case planner.FiltersByAutomaton(f, p, nodes):
		nodes = filterByAutomaton(f, nodes, p)
	case p.Op == plan.Exists:
		nodes = having(f, nodes, p.Path)
	case p.Op == plan.Not:
		nodes = nodeset.Difference(f, nodes, Filter(f, nodes, p.Operands[0]))
	case p.Op == plan.And:
		for _, operand := range p.Operands {
			nodes = f.KeepNodes(mark, Filter(f, nodes, operand))
		}
	default:
		failing := nodes
		for _, operand := range p.Operands {
			if passed := Filter(f, failing, operand); len(passed) > 0 {
				failing = nodeset.Difference(f, failing, passed)
			}
			failing = f.KeepNodes(mark, failing)
		}
		nodes = nodeset.Difference(f, nodes, failing)
	}
	f.Report.Leave()
	return f.KeepNodes(mark, nodes)
}

func holdsAt(f *frame.Frame, n index.Node, p *plan.Predicate) bool {
	mark := f.Mark()
	holds := len(Filter(f, nodeset.Of(f, n), p)) > 0
	f.Release(mark)
	return holds
}

func passing(f *frame.Frame, nodes []index.Node, check *plan.Check) []index.Node {
	if check.Constant {
		if check.Holds(f, frame.Focus{}) {
			return nodes
		}
		return nil
	}
	if check.CountsChildren() && axes.ScansForChildren(f, f.LabelSet(check.Counted.Steps[0].Test), len(nodes)) {
		counts, verdicts, i := axes.CountChildren(f, f.LabelSet(check.Counted.Steps[0].Test), nodes), plan.CountVerdicts{Check: check}, -1
		return nodeset.Where(f, nodes, func(index.Node) bool {
			i++
			return verdicts.Holds(f, counts[i])
		})
	}
	nodes, sure := narrowByWord(f, nodes, check)
	if len(nodes) >= manyCandidates {
		fillColumns(f, check.Columns, nodes, 0)
	}
	out := f.NodeBuffer()
	for some := range slices.Chunk(nodes, index.BatchSize) {
		for passed := check.Passing(f, some, values.UnknownDepth); passed != 0; passed &= passed - 1 {
			*out = append(*out, some[bits.TrailingZeros64(passed)])
		}
	}
	plan.DropCells(f, check.Columns)
	return nodeset.Union(f, *out, sure)
}

// manyCandidates is how many a check must have for its columns to be filled on plain sets.
const manyCandidates = 256

func filterByAutomaton(f *frame.Frame, nodes []index.Node, p *plan.Predicate) []index.Node {
	if planner.NarrowsBySeeds(f, p, f.Layout.AnyNode, len(nodes)) {
		nodes = nodeset.Intersection(f, plainSets{}.Seeds(f, f.Layout.AnyNode, p), nodes)
	}
	if len(nodes) == 0 {
		return nil
	}
	c := planner.Choice{Way: planner.Alternating, Why: "it is the forward part of a predicate", Automata: p.Automata(f)}
	return runAutomaton(f, &c, nodes, frame.Unlimited)
}

// A stage is one step of a path in a predicate, on the way out.
type stage struct{ contexts, candidates []index.Node }

// having returns the nodes from which a path leads somewhere. For a[../b/c], it
// follows the path from all the a at once, and then cuts each set down, from the
// last to the first, to the nodes that led somewhere. That keeps Core XPath linear
// in the document.
func having(f *frame.Frame, nodes []index.Node, path []*plan.Step) []index.Node {
	if len(nodes) == 1 && len(path) == 1 && path[0].Positional == nil && planner.WalksAxis(f, path[0], nodes[0], 1) {
		return nodes[:len(nearest(f, path[0], nodes[0], 1))]
	}
	if axes.IsNeighbour(f, path, len(nodes)) && f.Use(technique.DirectWalk) {
		return axes.Having(f, path[0], nodes)
	}
	var few [4]stage
	stages, held := few[:0], 0
	for _, s := range path {
		if len(nodes) == 0 {
			return nil
		}
		mark := f.Mark()
		var reached []index.Node
		switch {
		case s.AmongSiblings:
			reached = takeStep(f, s, nodes, plan.Everything)
		case len(path) == 1 && planner.StartsFromLabel(f, s, len(nodes)):
			reached = seeds(f, s.Test, nil, nil, planner.Span{To: nodes[len(nodes)-1].Pre() + 1})
		default:
			reached = candidates(f, s, nodes)
		}
		// A path that goes back and forth meets the same sets again.
		recent := stages[max(0, len(stages)-len(few)):]
		if i := slices.IndexFunc(recent, func(st stage) bool { return slices.Equal(st.candidates, reached) }); i >= 0 {
			reached = recent[i].candidates
			f.Release(mark)
		} else {
			held += len(reached)
			nodeset.CheckBudget(f, held, "a path in a predicate has too many steps")
		}
		stages, nodes = append(stages, stage{nodes, reached}), f.KeepNodes(mark, reached)
	}
	mark := f.Mark()
	for i, st := range slices.Backward(stages) {
		if s := path[i]; s.Positional == nil || s.AmongSiblings {
			nodes = axes.Leading(f, s.Axis, st.contexts, nodes)
		} else {
			nodes = positions.Leading(f, s, st.contexts, st.candidates, nodes)
		}
		nodes = f.KeepNodes(mark, nodes)
	}
	return nodes
}
