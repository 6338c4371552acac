package summary

import (
	"cmp"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
)

// filter returns the nodes of a set, which pass test, at which p holds. p may be nil.
func (r run) filter(from set, p *plan.Predicate, test *frame.Test) set {
	if p == nil || len(from) == 0 {
		return from
	}
	f := r.f
	f.Report.Enter()
	defer f.Report.Leave()
	switch {
	case p.Weight > plan.MaxSummaryWeight, p.Op == plan.Exists && plan.SummarySteps(p.Path) < len(p.Path):
		if planner.NarrowsBySeeds(f, p, test, from.count(f)) {
			mark := f.Mark()
			from = f.KeepPathNodes(mark, from.among(f, r.plain.Seeds(f, test, p)))
		}
		return from.viaNodes(f, func(nodes []index.Node) []index.Node { return r.plain.Filter(f, nodes, p) })
	case p.Op == plan.Checked:
		return r.passing(from, p, test)
	case p.Op == plan.Exists:
		return r.having(from, p.Path)
	case p.Op == plan.Not:
		return from.without(f, r.filter(from, p.Operands[0], test))
	case p.Op == plan.And:
		for _, operand := range p.Operands {
			from = r.filter(from, operand, test)
		}
		return from
	}
	failing := from
	for _, operand := range p.Operands {
		failing = failing.without(f, r.filter(failing, operand, test))
	}
	return from.without(f, failing)
}

// having returns the nodes of a set from which a path leads somewhere.
func (r run) having(from set, path []*plan.Step) set {
	if len(path) == 0 || len(from) == 0 {
		return from
	}
	f, n := r.f, stepsInOneJoin(path)
	steps, last, rest := path[:n], path[n-1], path[n:]
	switch {
	case last.AmongSiblings:
		return r.having(r.positioned(from, last), rest)
	case planner.SweepsSiblings(f, last, len(from)):
		return from.viaNodes(f, func(nodes []index.Node) []index.Node { return r.plain.Having(f, nodes, path) })
	case last.Filter == nil && len(rest) == 0 && (!last.Axis.Downward() || !from.isSparse(f)):
		return leading(f, from, steps, nil)
	}
	targets := r.having(r.step(from, steps), rest)
	if len(targets) == 0 {
		return nil
	}
	return leading(f, from, steps, targets)
}

// leading returns the nodes of a set from which the steps of one join lead to
// one of the targets or, if those are nil, to any node.
func leading(f *frame.Frame, from set, steps []*plan.Step, targets set) set {
	out, axis := f.PathNodesBuffer(), steps[len(steps)-1].Axis
	for _, p := range from {
		mark, found := f.Mark(), newGathering(f, p.Path)
		enough := frame.Unlimited
		if targets == nil && found.size == 1 && axis.Downward() { // any path below a lone node has a witness
			enough = 1
		}
		for _, to := range matchPaths(f, p.Path, steps, enough) {
			target := pathNodes{Path: index.Path(to)}
			if targets != nil {
				i, ok := slices.BinarySearchFunc(targets, target.Path, func(p pathNodes, path index.Path) int { return cmp.Compare(p.Path, path) })
				if !ok {
					continue
				}
				target = targets[i]
			}
			found.semiJoin(f, target, axis, true)
			if found.whole {
				break
			}
		}
		found.restrictTo(p)
		*out = f.KeepPathNodes(mark, found.appendTo(*out))
	}
	return *out
}
