package engine

import (
	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// The hybrid run, which the paper only sketches. It starts at the candidates of
// one step, the pivot: the nodes with its label, or those found by climbing
// from a rarer label or a looked-up value in its predicate. It checks the steps
// before the pivot upward, by jumps to labelled ancestors, on whole sets; a
// top-down run then goes on from the survivors. Its cost is that of the seeds
// and their ancestors, however many nodes the other labels have.

// inverse returns the axis that leads back along a forward one.
func inverse(axis syntax.Axis) syntax.Axis {
	switch axis {
	case syntax.Child:
		return syntax.Parent
	case syntax.Descendant:
		return syntax.Ancestor
	case syntax.FollowingSibling:
		return syntax.PrecedingSibling
	}
	return syntax.Self
}

// A span is the nodes from..to-1.
type span struct{ from, to int }

// spanOf returns a span that a piece cannot leave when it starts from the contexts.
func (m *machine) spanOf(p *piece, contexts []node) span {
	within := span{contexts[0].Pre(), m.Doc.Len()}
	if len(contexts) <= fewNodes {
		within.to = 0
		for _, c := range contexts {
			n := c.Pre()
			if p.asta.MovesSideways() && n > 0 {
				n = m.Doc.Tree().Parent(n)
			}
			within.to = max(within.to, m.Doc.Tree().End(n))
		}
	}
	return within
}

// runHybrid takes forward steps from the contexts, starting at the last step.
func (m *machine) runHybrid(steps []*step, contexts []node, within span, why string) []node {
	m.report.ranSteps(m, steps, hybrid, why)
	var levels [automata.MaxWeight][]node
	pivot := len(steps) - 1
	levels[pivot] = m.seeds(steps[pivot].test, steps[pivot].filter, nil, within)
	for i := pivot; i > 0; i-- {
		levels[i-1] = m.climb(levels[i], steps[i].axis, steps[i-1].test)
	}
	m.report.enter()
	for i, s := range steps {
		contexts = m.filter(m.related(inverse(s.axis), levels[i], contexts), s.filter)
	}
	m.report.leave()
	return contexts
}

// climb returns the nodes that pass a test and from which a forward axis leads to one of nodes.
func (m *machine) climb(nodes []node, axis syntax.Axis, test *nodeTest) []node {
	return m.along(&step{axis: inverse(axis), test: test, selfTest: test}, nodes)
}

// seeds returns, from the source that chooseSeeds finds, some nodes that pass a
// test. Among them are all those that pass the filter and from which the
// rest of a path leads somewhere, without leaving a span.
func (m *machine) seeds(test *nodeTest, filter *cond, rest []*step, within span) []node {
	switch source, _, _ := m.chooseSeeds(test, filter, rest); source {
	case byFilter:
		return m.condSeeds(test, filter, within)
	case byRest:
		return m.pathSeeds(test, rest, within)
	}
	out := m.sets.take()
	*out = m.Doc.Tree().AppendLabelled(*out, m.labelSet(test), within.from, within.to)
	m.Visit(len(*out))
	return *out
}

func (m *machine) pathSeeds(test *nodeTest, path []*step, within span) []node {
	return m.climb(m.seeds(path[0].test, path[0].filter, path[1:], within), path[0].axis, test)
}

func (m *machine) condSeeds(test *nodeTest, k *cond, within span) []node {
	switch k.op {
	case automata.Exists:
		return m.pathSeeds(test, k.path, within)
	case automata.And:
		return m.condSeeds(test, m.rarest(test, k.args).cond, within)
	case automata.Or:
		mark := m.sets.used
		var all []node
		for _, arg := range k.args {
			all = m.sets.keep(mark, m.merged(all, m.condSeeds(test, arg, within)))
		}
		return all
	}
	value, _ := m.valueToLookUp(k.check, m.labelSet(test))
	found := m.lookUp(m.labelSet(test), value)
	return found[rank(found, index.NodeAt(within.from)):rank(found, index.NodeAt(within.to))]
}

// valueToLookUp returns the one string-value that passes a check, if the index can find its nodes.
func (m *machine) valueToLookUp(ck *check, labels *index.LabelSet) ([]byte, bool) {
	if ck.against == nil {
		return nil, false
	}
	t := ck.against(m, focus{})
	return t.text, t.form == oneText && t.op == syntax.Equal && m.Doc.CanLookUp(labels, t.text)
}

func (m *machine) lookUp(labels *index.LabelSet, value []byte) []node {
	mark, out := m.texts.used, m.sets.take()
	*out = m.Doc.AppendWithValue(*out, labels, value, m.texts.take(), m.poll)
	m.texts.used = mark
	m.Visit(len(*out))
	m.Work(m.Doc.LookUpCost(value) / 8)
	return *out
}

// A seedSource is where the candidates for a step come from.
type seedSource uint8

const (
	byLabel seedSource = iota
	byFilter
	byRest
)

// chooseSeeds finds the cheapest source of a superset of the nodes that pass a
// test and a filter and from which the rest of a path leads somewhere.
func (m *machine) chooseSeeds(test *nodeTest, filter *cond, rest []*step) (source seedSource, seeds, cost int) {
	seeds = m.labelSet(test).Count()
	cost = seeds / 8
	consider := func(other seedSource, otherSeeds, otherCost int) {
		if otherSeeds < unlimited && otherCost+otherSeeds*climbCost < cost+seeds*climbCost {
			source, seeds, cost = other, otherSeeds, otherCost
		}
	}
	if filter != nil {
		n, c := m.estimateCond(test, filter)
		consider(byFilter, n, c)
	}
	n, c := m.estimatePath(rest)
	consider(byRest, n, c)
	return source, seeds, cost
}

func (m *machine) estimatePath(path []*step) (seeds, cost int) {
	if len(path) == 0 || !path[0].forward || path[0].axis == syntax.DescendantOrSelf {
		return unlimited, 0
	}
	_, seeds, cost = m.chooseSeeds(path[0].test, path[0].filter, path[1:])
	return seeds, cost + seeds*climbCost
}

// estimateCond is chooseSeeds for a cond alone. seeds is unlimited if it gives none.
func (m *machine) estimateCond(test *nodeTest, k *cond) (seeds, cost int) {
	switch k.op {
	case automata.Exists:
		return m.estimatePath(k.path)
	case automata.Check:
		if value, ok := m.valueToLookUp(k.check, m.labelSet(test)); ok {
			entries := m.Doc.LookUpCost(value) / 2
			return entries, entries
		}
	case automata.And:
		if best := m.rarest(test, k.args); best.seeds < unlimited {
			return best.seeds, best.cost
		}
	case automata.Or:
		for _, arg := range k.args {
			n, c := m.estimateCond(test, arg)
			if n == unlimited {
				return unlimited, 0
			}
			seeds, cost = seeds+n, cost+c
		}
		return seeds, cost
	}
	return unlimited, 0
}

type condEstimate struct {
	cond        *cond
	seeds, cost int
}

func (m *machine) rarest(test *nodeTest, conds []*cond) condEstimate {
	best := condEstimate{seeds: unlimited}
	for _, k := range conds {
		if seeds, cost := m.estimateCond(test, k); seeds < best.seeds {
			best = condEstimate{k, seeds, cost}
		}
	}
	return best
}
