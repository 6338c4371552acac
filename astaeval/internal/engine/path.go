package engine

import (
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
)

// Paths, filter expressions and unions as expressions.

// A demand is what the caller wants of a path.
type demand struct {
	limit     int
	onlyCount bool
	anyOne    bool // with a limit of 1: it need not be the first
}

var everything = demand{limit: unlimited}

// A result has the nodes of a path, unless only their number was wanted.
type result struct {
	nodes []node
	count int
}

func resultOf(nodes []node) result { return result{nodes, len(nodes)} }

var rootSet = []node{0}

func (m *machine) singleton(n node) []node {
	out := m.sets.take()
	*out = append(*out, n)
	return *out
}

func (c *compiler) pathExpr(e *syntax.Path) compiled {
	start := func(m *machine, f focus, _ int) []node { return m.singleton(f.node) }
	switch {
	case e.Absolute:
		start = func(*machine, focus, int) []node { return rootSet }
	case e.Start != nil:
		start = c.nodes(e.Start)
	}
	steps := c.steps(e.Steps, nil)
	if len(steps) == 0 {
		return compiled{nodes: start}
	}
	run := func(m *machine, f focus, want demand) result {
		mark := m.sets.used
		selected := m.report.selected()
		r := m.follow(steps, start(m, f, unlimited), want)
		m.report.setSelected(selected + r.count)
		r.nodes = m.sets.keep(mark, r.nodes)
		return r
	}
	if _, relative := relativePath(e); relative && c.check != nil && goesDown(steps) {
		run = c.operand(steps, run)
	}
	return compiled{
		nodes: func(m *machine, f focus, limit int) []node { return run(m, f, demand{limit: limit}).nodes },
		count: func(m *machine, f focus) int { return run(m, f, demand{limit: unlimited, onlyCount: true}).count },
		some:  func(m *machine, f focus, _ int) []node { return run(m, f, demand{limit: 1, anyOne: true}).nodes },
	}
}

func goesDown(steps []*step) bool {
	return !slices.ContainsFunc(steps, func(s *step) bool { return !isDownward(s.axis) })
}

// follow takes steps from a sorted set of contexts.
func (m *machine) follow(steps []*step, contexts []node, want demand) result {
	mark, r := m.sets.used, resultOf(contexts)
	for len(steps) > 0 && r.count > 0 {
		var taken int
		r, taken = m.advance(steps, r.nodes, want)
		steps, r.nodes = steps[taken:], m.sets.keep(mark, r.nodes)
	}
	return r
}

// filterExpr compiles (nodes)[predicate]..., in which positions count in document order.
func (c *compiler) filterExpr(e *syntax.Filter) nodesFn {
	nodes := c.nodes(e.X)
	before, picks, after := c.splitPredicates(e.Predicates)
	first, last := c.combine(automata.And, before), c.combine(automata.And, after)
	return func(m *machine, f focus, _ int) []node {
		mark, limit := m.sets.used, unlimited
		if first == nil && picks != nil {
			limit = picks[0].reach(m)
		}
		set := m.filter(nodes(m, f, limit), first)
		if picks != nil {
			picked := m.newPicking(set)
			m.applyPicks(picks, set, view{to: len(set)}, picked.keep)
			set = picked.finish(m)
		}
		return m.sets.keep(mark, m.filter(set, last))
	}
}

func (c *compiler) union(operands []syntax.Expr) nodesFn {
	sets := mapped(operands, c.nodes)
	separately := func(m *machine, f focus, limit int) []node {
		mark, selected := m.sets.used, m.report.selected()
		all := sets[0](m, f, limit)
		for _, set := range sets[1:] {
			all = m.sets.keep(mark, m.merged(all, set(m, f, limit)))
		}
		// Past the limit an operand may have stopped while another went on.
		all = all[:min(len(all), limit)]
		m.report.setSelected(selected + len(all))
		return all
	}
	paths, absolute := c.plainPaths(operands)
	if paths == nil {
		return separately
	}
	slot := c.newSlot()
	return func(m *machine, f focus, limit int) []node {
		context := f.node
		if absolute {
			context = 0
		}
		if context.IsNamespace() || m.plan.strategy == hybrid || m.usesSummary(context) {
			return separately(m, f, limit)
		}
		p := m.piece(slot)
		if p.asta == nil {
			p.compile(m, paths...)
		}
		s, why := m.chooseAutomaton(p, 1)
		all := m.runAutomaton(p, s, why, m.singleton(context), limit)
		m.report.setSelected(m.report.selected() + len(all))
		return all
	}
}

// plainPaths returns the steps of the operands if one automaton without predicates can run them all.
func (c *compiler) plainPaths(operands []syntax.Expr) (paths [][]*step, absolute bool) {
	weight := 0
	for i, operand := range operands {
		p, ok := operand.(*syntax.Path)
		if !ok || p.Start != nil || i > 0 && p.Absolute != absolute || c.needs(p)&hasPredicates != 0 {
			return nil, false
		}
		steps := c.steps(p.Steps, nil)
		for _, s := range steps {
			if weight += s.weight; !s.forward || weight > automata.MaxWeight {
				return nil, false
			}
		}
		paths, absolute = append(paths, steps), p.Absolute
	}
	return paths, absolute
}
