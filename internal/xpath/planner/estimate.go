package planner

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A Span is the nodes From..To-1.
type Span struct{ From, To int }

// SpanOf returns a span that a run cannot leave when it starts from the contexts.
func SpanOf(f *frame.Frame, a *plan.Automata, contexts []index.Node) Span {
	if len(contexts) > fewNodes {
		return Span{contexts[0].Pre(), f.Doc.Len()}
	}
	tree, within := a.ASTA.TreeFor(f.Doc, contexts...), Span{From: contexts[0].Pre()}
	for _, c := range contexts {
		n := c.Pre()
		if a.ASTA.MovesSideways() && n > 0 {
			n = tree.Parent(n)
		}
		within.To = max(within.To, tree.End(n))
	}
	return within
}

// descentCost estimates a top-down run, which visits the nodes of every step.
func descentCost(f *frame.Frame, steps []*plan.Step) int {
	cost := 0
	for _, s := range steps {
		cost += f.LabelSet(s.Test).Count() * (1 + filterCost(s.Filter))
	}
	return cost
}

func filterCost(p *plan.Predicate) int {
	if p == nil {
		return 0
	}
	return min(p.Weight, maxFilterCost)
}

// choosePivot returns the step that a hybrid run is best started at, or -1, and the cost of that run.
func choosePivot(f *frame.Frame, steps []*plan.Step) (pivot, cost int) {
	pivot, cost = -1, frame.Unlimited
	filters := 0 // of the steps so far, which are all decided on the way back down
	for i, s := range steps {
		if s.Axis == syntax.DescendantOrSelf { // its two tests have no single inverse
			break
		}
		_, e := cheapestSource(f, s.Test, s.Filter, nil)
		filters += filterCost(s.Filter)
		each := i*climbCost + 1 + filters
		if steps[0].Axis == syntax.Descendant && s.Filter != nil && s.Filter.Op == plan.Checked && s.Filter.Check.OnOwnValue {
			each-- // a batch of values costs less than a visit for each
		}
		// The rest of the path is taken from only the seeds' share of the pivot's nodes.
		rest := float64(descentCost(f, steps[i+1:])) * float64(e.seeds) / float64(max(f.LabelSet(s.Test).Count(), e.seeds, 1))
		if total := e.cost + e.seeds*each + int(rest); total < cost {
			pivot, cost = i, total
		}
	}
	return pivot, cost
}

// A Source is where the seeds of a step come from: a superset of the nodes that
// pass its test and its filter, and from which the rest of its path leads somewhere.
// For a[b]/c they are all the a, the parents of the b, or the parents of the c.
type Source uint8

// The sources.
const (
	ByLabel Source = iota
	ByFilter
	ByRest
)

// ChooseSource returns the cheapest source.
func ChooseSource(f *frame.Frame, test *frame.Test, filter *plan.Predicate, rest []*plan.Step) Source {
	source, _ := cheapestSource(f, test, filter, rest)
	return source
}

// An estimate is how many seeds a source gives, and the cost of finding them.
type estimate struct{ seeds, cost int }

var noSeeds = estimate{seeds: frame.Unlimited}

// beats reports whether finding e's seeds and climbing from them costs less.
func (e estimate) beats(other estimate) bool {
	return e != noSeeds && e.cost+e.seeds*climbCost < other.cost+other.seeds*climbCost
}

func cheapestSource(f *frame.Frame, test *frame.Test, filter *plan.Predicate, rest []*plan.Step) (Source, estimate) {
	count := f.LabelSet(test).Count()
	source, best := ByLabel, estimate{count, count / labelsPerVisit}
	if filter != nil {
		if e := estimatePredicate(f, test, filter); e.beats(best) {
			source, best = ByFilter, e
		}
	}
	if e := estimatePath(f, rest); e.beats(best) {
		source, best = ByRest, e
	}
	return source, best
}

func estimatePath(f *frame.Frame, path []*plan.Step) estimate {
	if len(path) == 0 || !path[0].Forward || path[0].Axis == syntax.DescendantOrSelf {
		return noSeeds
	}
	_, e := cheapestSource(f, path[0].Test, path[0].Filter, path[1:])
	return estimate{e.seeds, e.cost + e.seeds*climbCost}
}

func estimatePredicate(f *frame.Frame, test *frame.Test, p *plan.Predicate) estimate {
	switch p.Op {
	case plan.Exists:
		return estimatePath(f, p.Path)
	case plan.Checked:
		if value, ok := ValueToLookUp(f, p.Check, test); ok {
			entries := f.Doc.LookUpCost(value) / bytesPerEntry
			return estimate{entries, entries}
		}
		return estimateSearch(f, test, p.Check)
	case plan.And:
		_, e := rarest(f, test, p.Operands)
		return e
	case plan.Or:
		var sum estimate
		for _, operand := range p.Operands {
			e := estimatePredicate(f, test, operand)
			if e == noSeeds {
				return noSeeds
			}
			sum = estimate{sum.seeds + e.seeds, sum.cost + e.cost}
		}
		return sum
	}
	return noSeeds
}

// ChooseConjunct returns the one of some predicates that has the fewest seeds.
func ChooseConjunct(f *frame.Frame, test *frame.Test, conjuncts []*plan.Predicate) *plan.Predicate {
	p, _ := rarest(f, test, conjuncts)
	return p
}

func rarest(f *frame.Frame, test *frame.Test, conjuncts []*plan.Predicate) (chosen *plan.Predicate, best estimate) {
	best = noSeeds
	for _, p := range conjuncts {
		if p.WantsSets && best.seeds < fewNodes { // not worth loading the substring index for
			continue
		}
		if e := estimatePredicate(f, test, p); e.seeds < best.seeds {
			chosen, best = p, e
		}
	}
	return chosen, best
}
