package paths

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// The hybrid run, which the paper only sketches. For //listitem//keyword//emph
// with few keywords, it starts at the candidates of that step, the pivot: the
// nodes with its label, or those found by climbing from a rarer label, a looked-up
// value or a substring in its predicate. It checks the steps before the pivot upward,
// by jumps to labelled ancestors, on whole sets; a top-down run then goes on from
// the survivors. Its cost is that of the seeds and their ancestors, however many
// nodes the other labels have.

// hybrid takes forward steps from the contexts. The last of them is the pivot.
func hybrid(f *frame.Frame, steps []*plan.Step, contexts []index.Node, within planner.Span) []index.Node {
	var levels [automata.MaxWeight][]index.Node
	pivot := len(steps) - 1
	levels[pivot] = seeds(f, steps[pivot].Test, steps[pivot].Filter, nil, within)
	for i := pivot; i > 0; i-- {
		levels[i-1] = climb(f, levels[i], steps[i].Axis, steps[i-1].Test)
	}
	f.Report.Enter()
	for i, s := range steps {
		contexts = Filter(f, axes.Leading(f, axes.Inverse(s.Axis), levels[i], contexts), s.Filter)
	}
	f.Report.Leave()
	return contexts
}

// climb returns the nodes that pass a test and from which a forward axis leads to one of nodes.
func climb(f *frame.Frame, nodes []index.Node, axis syntax.Axis, test *frame.Test) []index.Node {
	return axes.Along(f, &plan.Step{Axis: axes.Inverse(axis), Test: test, SelfTest: test}, nodes)
}

// seeds returns some nodes that pass a test. Among them are all those that pass
// the filter and from which the rest of a path leads somewhere, without leaving a span.
func seeds(f *frame.Frame, test *frame.Test, filter *plan.Predicate, rest []*plan.Step, within planner.Span) []index.Node {
	switch planner.ChooseSource(f, test, filter, rest) {
	case planner.ByFilter:
		return predicateSeeds(f, test, filter, within)
	case planner.ByRest:
		return pathSeeds(f, test, rest, within)
	}
	out := f.NodeBuffer()
	*out = f.Doc.Tree().AppendLabelled(*out, f.LabelSet(test), within.From, within.To)
	f.Visit(len(*out))
	return *out
}

func pathSeeds(f *frame.Frame, test *frame.Test, path []*plan.Step, within planner.Span) []index.Node {
	return climb(f, seeds(f, path[0].Test, path[0].Filter, path[1:], within), path[0].Axis, test)
}

// predicateSeeds is seeds for a predicate that the planner has found to have some.
func predicateSeeds(f *frame.Frame, test *frame.Test, p *plan.Predicate, within planner.Span) []index.Node {
	switch p.Op {
	case plan.Exists:
		return pathSeeds(f, test, p.Path, within)
	case plan.And:
		return predicateSeeds(f, test, planner.ChooseConjunct(f, test, p.Operands), within)
	case plan.Or:
		mark := f.Mark()
		var all []index.Node
		for _, operand := range p.Operands {
			all = f.KeepNodes(mark, nodeset.Union(f, all, predicateSeeds(f, test, operand, within)))
		}
		return all
	}
	var found []index.Node
	if value, ok := planner.ValueToLookUp(f, p.Check, test); ok && f.Use(technique.LookUp) {
		found = values.LookUp(f, f.LabelSet(test), value)
	} else {
		found = searchSeeds(f, test, p.Check, within)
	}
	return found[nodeset.Rank(found, index.NodeAt(within.From)):nodeset.Rank(found, index.NodeAt(within.To))]
}
