package engine

import (
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// Predicates on whole sets. A path in one is followed from all the candidates
// at once, and then each of its sets is cut down, from the last to the first,
// to the nodes that led somewhere. That keeps Core XPath linear in the document.

// takeStep takes any step.
func (m *machine) takeStep(s *step, contexts []node, want demand) []node {
	m.report.ranStep(s)
	if s.picks == nil && want.limit < unlimited && len(contexts) == 1 && (want.anyOne || !s.axis.Reverse()) {
		if nodes, ok := m.nearest(s, contexts[0], want.limit); ok {
			return nodes
		}
	}
	candidates := m.candidates(s, contexts)
	if s.picks == nil {
		return candidates
	}
	arranged := m.arrange(s, candidates)
	picked := m.newPicking(arranged.nodes)
	m.eachPick(s, contexts, arranged, func(_, from, to int) { picked.keep(from, to) })
	return m.ordered(picked.finish(m))
}

// candidates returns the nodes that pass the test and the filter of a step, or
// as many of them as its picks can reach.
func (m *machine) candidates(s *step, contexts []node) []node {
	if len(contexts) == 1 && s.picks != nil && !s.amongSiblings {
		if nodes, ok := m.nearest(s, contexts[0], s.picks[0].reach(m)); ok {
			return nodes
		}
	}
	return m.filter(m.along(s, contexts), s.filter)
}

// filter returns the nodes at which k, which may be nil, holds.
func (m *machine) filter(nodes []node, k *cond) []node {
	if k == nil || len(nodes) == 0 {
		return nodes
	}
	m.Doc.Tree()
	mark := m.sets.used
	m.report.enter()
	switch {
	case k.op == automata.Check:
		nodes = m.filterByCheck(nodes, k.check)
	case k.forward && !m.anyNamespaceNode(nodes):
		if nodes = m.narrowBySeeds(nodes, k); len(nodes) > 0 {
			nodes = m.filterByAutomaton(nodes, k)
		}
	case k.op == automata.Exists:
		nodes = m.having(nodes, k.path)
	case k.op == automata.Not:
		nodes = m.common(nodes, m.filter(nodes, k.args[0]), false)
	case k.op == automata.And:
		for _, arg := range k.args {
			nodes = m.sets.keep(mark, m.filter(nodes, arg))
		}
	default:
		failing := nodes
		for _, arg := range k.args {
			if passing := m.filter(failing, arg); len(passing) > 0 {
				failing = m.common(failing, passing, false)
			}
			failing = m.sets.keep(mark, failing)
		}
		nodes = m.common(nodes, failing, false)
	}
	m.report.leave()
	return m.sets.keep(mark, nodes)
}

func (m *machine) filterByCheck(nodes []node, ck *check) []node {
	if ck.constant {
		return allOrNone(nodes, ck.holds(m, focus{}))
	}
	out := m.sets.take()
	for some := range slices.Chunk(nodes, index.BatchSize) {
		for passed := m.checkBatch(ck, some, -1); passed != 0; passed &= passed - 1 {
			*out = append(*out, some[bits.TrailingZeros64(passed)])
		}
	}
	return *out
}

func allOrNone[T any](set []T, all bool) []T {
	if all {
		return set
	}
	return nil
}

// narrowBySeeds drops the nodes that a rare label or value in k rules out.
func (m *machine) narrowBySeeds(nodes []node, k *cond) []node {
	if seeds, ok := m.fewSeeds(k, m.plan.anyNode, len(nodes)); ok {
		return m.common(seeds, nodes, true)
	}
	return nodes
}

// fewSeeds returns a superset of the nodes that pass test and a forward cond,
// if finding it costs far less than deciding the cond for some candidates.
func (m *machine) fewSeeds(k *cond, test *nodeTest, candidates int) ([]node, bool) {
	if s := m.plan.strategy; candidates < fewNodes || s != auto && s != hybrid && s != summary {
		return nil, false
	}
	if seeds, cost := m.estimateCond(test, k); seeds > candidates/4 || cost > candidates {
		return nil, false
	}
	m.Doc.Tree()
	return m.condSeeds(test, k, span{0, m.Doc.Len()}), true
}

// A stage is one step of a path in a predicate, on the way out.
type stage struct{ contexts, candidates []node }

// having returns the nodes from which a path leads somewhere.
func (m *machine) having(nodes []node, path []*step) []node {
	if len(nodes) == 1 && len(path) == 1 && path[0].picks == nil {
		if found, ok := m.nearest(path[0], nodes[0], 1); ok {
			return nodes[:len(found)]
		}
	}
	var few [4]stage
	stages, held := few[:0], 0
	for _, s := range path {
		if len(nodes) == 0 {
			return nil
		}
		mark := m.sets.used
		var candidates []node
		if s.amongSiblings {
			candidates = m.takeStep(s, nodes, everything)
		} else {
			candidates = m.candidates(s, nodes)
		}
		// A path that goes back and forth meets the same sets again.
		recent := stages[max(0, len(stages)-len(few)):]
		if i := slices.IndexFunc(recent, func(st stage) bool { return slices.Equal(st.candidates, candidates) }); i >= 0 {
			candidates = recent[i].candidates
		} else {
			held += len(candidates)
			m.checkNodeBudget(held, "a path in a predicate has too many steps")
		}
		stages, nodes = append(stages, stage{nodes, candidates}), m.sets.keep(mark, candidates)
	}
	mark := m.sets.used
	for i, st := range slices.Backward(stages) {
		if s := path[i]; s.picks == nil || s.amongSiblings {
			nodes = m.related(s.axis, st.contexts, nodes)
		} else {
			nodes = m.contextsPicking(s, st, nodes)
		}
		nodes = m.sets.keep(mark, nodes)
	}
	return nodes
}

// contextsPicking returns the contexts of a stage for which a step picks one of the wanted candidates.
func (m *machine) contextsPicking(s *step, st stage, wanted []node) []node {
	mark := m.numbers.used
	arranged := m.arrange(s, st.candidates)
	wantedBefore := m.numbers.sized(len(arranged.nodes) + 1)
	wantedBefore[0] = 0
	for i, n := range arranged.nodes {
		_, isWanted := slices.BinarySearch(wanted, n)
		wantedBefore[i+1] = wantedBefore[i] + int32(oneIf(isWanted))
	}
	out := m.sets.take()
	m.eachPick(s, st.contexts, arranged, func(context, from, to int) {
		if c := st.contexts[context]; wantedBefore[to] > wantedBefore[from] && (len(*out) == 0 || (*out)[len(*out)-1] != c) {
			*out = append(*out, c)
		}
	})
	m.numbers.used = mark
	return *out
}

// related returns the contexts that have one of the targets on an axis. On the
// downward axes and the namespace axis, the targets must have come from the contexts.
func (m *machine) related(axis syntax.Axis, contexts, targets []node) []node {
	if len(contexts) == 0 || len(targets) == 0 {
		return nil
	}
	next := 0 // the first target after the context
	switch axis {
	case syntax.Self:
		return m.common(targets, contexts, true)
	case syntax.Child, syntax.Namespace:
		parents := m.sets.take()
		*parents = m.appendParents(*parents, m.labelSet(m.plan.anyNode), targets)
		return m.ordered(*parents)
	case syntax.Parent:
		return m.where(contexts, func(c node) bool {
			_, found := slices.BinarySearch(targets, index.NodeAt(m.parent(c)))
			return found
		})
	case syntax.Descendant:
		return m.where(contexts, func(c node) bool {
			next = seek(targets, c+1, next)
			return next < len(targets) && targets[next].Pre() < m.end(c)
		})
	case syntax.DescendantOrSelf:
		inside := m.where(targets, m.hasSiblings)
		return m.merged(m.related(syntax.Descendant, contexts, inside), m.related(syntax.Self, contexts, targets))
	case syntax.Ancestor:
		covered := 0
		return m.where(contexts, func(c node) bool {
			for ; next < len(targets) && targets[next] < c; next++ {
				if t := targets[next]; t.Pre() >= covered && !t.IsNamespace() {
					covered = m.end(t)
				}
			}
			return c.Pre() < covered
		})
	case syntax.AncestorOrSelf:
		return m.merged(m.related(syntax.Ancestor, contexts, targets), m.related(syntax.Self, contexts, targets))
	case syntax.Following:
		last := targets[len(targets)-1].Pre()
		return m.where(contexts, func(c node) bool { return m.end(c) <= last })
	case syntax.Preceding:
		return contexts[seek(contexts, index.NodeAt(m.firstEnd(targets)), 0):]
	}
	return m.withSibling(contexts, targets, axis == syntax.FollowingSibling)
}

// withSibling sweeps toward the contexts from the side that the targets must be
// on. Between two siblings every node of their depth is a sibling too, so only
// the nearest target of each depth matters.
func (m *machine) withSibling(contexts, targets []node, following bool) []node {
	d, mark := m.Doc, m.numbers.used
	parents, out := m.newByDepth(), m.sets.take()
	i, t, direction := 0, 0, 1
	if following {
		i, t, direction = len(contexts)-1, len(targets)-1, -1
	}
	for ; 0 <= i && i < len(contexts); i += direction {
		c := contexts[i]
		for ; 0 <= t && t < len(targets) && targets[t] != c && (targets[t] > c) == following; t += direction {
			if m.Work(1); m.hasSiblings(targets[t]) {
				depth := d.Tree().Depth(targets[t].Pre())
				parents.swap(depth, d.Tree().Ancestor(targets[t].Pre(), depth, depth-1))
			}
		}
		if m.Work(1); m.hasSiblings(c) {
			if depth := d.Tree().Depth(c.Pre()); parents.get(depth) == d.Tree().Ancestor(c.Pre(), depth, depth-1) {
				*out = append(*out, c)
			}
		}
	}
	if m.numbers.used = mark; following {
		slices.Reverse(*out)
	}
	return *out
}
