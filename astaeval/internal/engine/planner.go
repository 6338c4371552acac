package engine

import (
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
)

// The planner. For the steps that a path has left, it chooses how to take the
// next few. All its estimates are in visits of a top-down run, and come from
// label counts and the sizes of hash buckets, which the index has at hand.

type strategy uint8

const (
	auto strategy = iota
	naive
	jump
	memo
	topDown
	hybrid
	deterministic
	bottomUp
	summary
)

var strategyNames = [...]string{"auto", "naive", "jump", "memo", "topdown", "hybrid", "deterministic", "bottomup", "summary"}

// orTopDown returns s if it is one of the paper's four series of runs.
func (s strategy) orTopDown() strategy {
	if naive <= s && s <= memo {
		return s
	}
	return topDown
}

const (
	// smallRange is the nodes that a top-down run crosses in the time of planning.
	smallRange = 512
	// fewNodes is a set that is gone through in the time of an estimate or a look-up.
	fewNodes = 64
	// climbCost is a jump to an ancestor, with the step back down.
	climbCost = 2
	// bottomUpCost is a seed and the ancestors at which it changes the state.
	bottomUpCost = 8
	// firstMatchShare is the part of a whole top-down run that a search for the
	// first node may take before lists are joined instead, some ten times faster.
	firstMatchShare = 32
)

// advance takes one or more of the steps, and returns how many.
func (m *machine) advance(steps []*step, contexts []node, want demand) (result, int) {
	if len(contexts) == 1 && m.usesSummary(contexts[0]) && steps[0].onPaths {
		if nodes, found := m.tryFirstMatch(steps, contexts, want); found {
			return resultOf(nodes), len(steps)
		}
		if !m.climbBeatsSummary(steps) {
			return m.runSummary(wholeRoot, steps, want)
		}
	}
	m.Doc.Tree()
	if s := steps[0]; s.axis == syntax.Namespace && want.onlyCount && len(steps) == 1 && s.filter == nil && s.picks == nil {
		return result{count: m.countNamespaces(s, contexts)}, 1
	}
	if nodes, ok := m.firstSiblings(steps, contexts); ok {
		return resultOf(nodes), 1
	}
	if !steps[0].forward || m.isOneJump(steps, contexts) || m.anyNamespaceNode(contexts) {
		if len(steps) > 1 {
			want = everything
		}
		return resultOf(m.takeStep(steps[0], contexts, want)), 1
	}

	p := m.pieceAt(steps)
	own := p.paths[0]
	if len(own) < len(steps) {
		want = everything
	}
	c := m.chooseByCost(p, contexts, want)
	switch c.strategy {
	case hybrid:
		return resultOf(m.runHybrid(own[:c.pivot+1], contexts, c.within, c.why)), c.pivot + 1
	case auto:
		c.strategy, c.why = m.chooseAutomaton(p, len(contexts))
	}
	return resultOf(m.runAutomaton(p, c.strategy, c.why, contexts, want.limit)), len(own)
}

// isOneJump reports whether the next step is best taken alone, by its jump and
// without an automaton: it has no predicate, no other step could run with it,
// and it is taken many times over.
func (m *machine) isOneJump(steps []*step, contexts []node) bool {
	s := steps[0]
	return m.plan.strategy == auto && s.filter == nil && (len(steps) == 1 || !steps[1].forward) && (s.inner || len(contexts) > 1)
}

// A choice is a strategy that beats going top-down, or auto if none does.
type choice struct {
	strategy strategy
	why      string
	pivot    int
	within   span
}

func (m *machine) chooseByCost(p *piece, contexts []node, want demand) choice {
	forced := m.plan.strategy
	if forced != hybrid && (forced != auto || m.Doc.Len() <= smallRange) {
		return choice{}
	}
	within := m.spanOf(p, contexts)
	if forced == auto && within.to-within.from <= smallRange {
		return choice{}
	}
	descent := min(len(contexts)+m.descentCost(p.paths[0]), within.to-within.from)
	if want.limit < unlimited { // a top-down run stops at its first match, the others do not
		descent /= 4
	}
	pivot, climb := m.choosePivot(p.paths[0])
	switch {
	case forced == hybrid && pivot >= 0:
		return choice{hybrid, "it was asked for", pivot, within}
	case forced == auto && len(contexts) == 1 && p.bottomUp != nil && min(descent, climb) > smallRange &&
		p.bottomUp.Prepare() && p.bottomUp.Seeds()*bottomUpCost < min(descent, climb):
		return choice{strategy: bottomUp, why: "the labels that decide the predicate are far rarer than the nodes it applies to"}
	case climb < descent:
		return choice{hybrid, "starting at one step and checking upward costs less than coming down to it", pivot, within}
	}
	return choice{}
}

func (m *machine) usesSummary(context node) bool {
	return context == 0 && m.Doc.HasSummary() && (m.plan.strategy == auto || m.plan.strategy == summary)
}

// climbBeatsSummary reports whether a predicate on //* has so few seeds that
// starting from them costs less than matching it on every path.
func (m *machine) climbBeatsSummary(steps []*step) bool {
	s := steps[0]
	if m.plan.strategy != auto || s.filter == nil || !s.forward || s.axis != syntax.Descendant || s.test.Local != "" {
		return false
	}
	_, climb := m.choosePivot(m.pieceAt(steps).paths[0])
	return climb < 2*m.Doc.Paths()
}

// tryFirstMatch gives a top-down run a small budget to find the first few
// nodes of a path with predicates, which the summary could only find all at once.
func (m *machine) tryFirstMatch(steps []*step, contexts []node, want demand) ([]node, bool) {
	if m.plan.strategy != auto || want.limit > fewNodes || !steps[0].forward {
		return nil, false
	}
	p := m.pieceAt(steps)
	if len(p.paths[0]) < len(steps) || p.topDown != nil && steps[len(steps)-1].onPaths {
		return nil, false
	}
	_, climb := m.choosePivot(steps)
	budget := min(m.descentCost(steps), climb) / firstMatchShare
	if budget < len(steps) {
		return nil, false
	}
	out, done := m.sets.take(), false
	if *out, done = p.runner.Run(*out, contexts, want.limit, budget); done {
		m.report.ranPiece(m, p, topDown, "only the first match is wanted, and it is near")
	}
	return *out, done
}

// chooseAutomaton chooses among the automata that need no estimate.
func (m *machine) chooseAutomaton(p *piece, contexts int) (strategy, string) {
	switch s := m.plan.strategy; {
	case s == deterministic && contexts == 1 && p.topDown != nil && p.topDown.Prepare(),
		s == bottomUp && contexts == 1 && p.bottomUp != nil && p.bottomUp.Prepare(),
		s == s.orTopDown():
		return s, "it was asked for"
	case s != auto:
		return topDown, "the strategy that was asked for cannot run this path on this document"
	case p.topDown == nil:
		return topDown, "the path has predicates, and no label or value is rare enough to start from"
	case contexts > 1:
		return topDown, "the path starts from many nodes, which one run of the alternating automaton takes together"
	case !p.topDown.Prepare():
		return topDown, "a deterministic automaton would be over its budget"
	case !p.topDown.Jumps():
		return topDown, "a deterministic automaton would stop at every sibling"
	}
	return deterministic, "the path needs no look-ahead"
}

// descentCost estimates a top-down run, which visits the nodes of every step.
func (m *machine) descentCost(steps []*step) int {
	cost := 0
	for _, s := range steps {
		cost += m.labelSet(s.test).Count() * (1 + filterCost(s.filter))
	}
	return cost
}

// filterCost estimates a predicate at one node; most stop after a few visits.
func filterCost(k *cond) int {
	if k == nil {
		return 0
	}
	return min(k.weight, 3)
}

// choosePivot returns the step that a hybrid run is best started at, or -1, and the cost of that run.
func (m *machine) choosePivot(steps []*step) (pivot, cost int) {
	pivot, cost = -1, unlimited
	for i, s := range steps {
		if s.axis == syntax.DescendantOrSelf { // its two tests have no single inverse
			break
		}
		_, seeds, finding := m.chooseSeeds(s.test, s.filter, nil)
		each := i*climbCost + 1 + filterCost(s.filter)
		if steps[0].axis == syntax.Descendant && s.filter != nil && s.filter.isBatched() {
			each--
		}
		// The rest of the path is taken from only the seeds' share of the pivot's nodes.
		rest := float64(m.descentCost(steps[i+1:])) * float64(seeds) / float64(max(m.labelSet(s.test).Count(), seeds, 1))
		if total := finding + seeds*each + int(rest); total < cost {
			pivot, cost = i, total
		}
	}
	return pivot, cost
}
