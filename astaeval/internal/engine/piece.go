package engine

import (
	"github.com/xpathlite/xpathlite/astaeval/internal/automata"
	"github.com/xpathlite/xpathlite/internal/index"
)

// A piece is a run of forward steps, or a union of such, with its automata.
// They are made when they are first needed.
type piece struct {
	paths    [][]*step
	asta     *automata.ASTA
	runner   *automata.Runner
	topDown  *automata.TopDown  // nil if there are predicates
	bottomUp *automata.BottomUp // nil unless it is //test[predicate]
}

// maxPieces is how many pieces a machine keeps, at some kilobytes each. Only a
// query of many thousand paths has more, and makes those anew each time.
const maxPieces = 2048

// piece returns the piece in a slot, which has no automata yet if it is new.
func (m *machine) piece(slot int) *piece {
	if m.slots[slot] == nil {
		if m.pieces == maxPieces {
			return new(piece)
		}
		m.pieces++
	}
	return slotOf[piece](m, slot)
}

// pieceAt returns the longest piece that steps start with.
func (m *machine) pieceAt(steps []*step) *piece {
	p := m.piece(steps[0].slot)
	if p.asta == nil {
		n, weight := 0, 0
		for ; n < len(steps) && steps[n].forward && weight+steps[n].weight <= automata.MaxWeight; n++ {
			weight += steps[n].weight
		}
		p.compile(m, steps[:n])
	}
	return p
}

func (p *piece) compile(m *machine, paths ...[]*step) {
	s := m.plan.strategy
	options := automata.Options{Jump: s != naive && s != memo, Memoise: s != naive && s != jump}
	p.paths, p.asta = paths, automata.Compile(mapped(paths, pattern)...)
	p.runner = automata.NewRunner(p.asta, options, &m.Env)
	p.topDown = automata.NewTopDown(p.asta, &m.Env)
	p.bottomUp = automata.NewBottomUp(p.asta, &m.Env)
	m.Work(100)
}

func pattern(steps []*step) []automata.Step {
	return mapped(steps, func(s *step) automata.Step {
		move, _ := moveOf(s.axis)
		return automata.Step{Move: move, Test: s.test.id, SelfTest: s.selfTest.id, Filter: condPattern(s.filter)}
	})
}

func condPattern(k *cond) *automata.Cond {
	switch {
	case k == nil:
		return nil
	case k.op == automata.Check:
		return &automata.Cond{Op: k.op, Check: k.check.id}
	}
	return &automata.Cond{Op: k.op, Args: mapped(k.args, condPattern), Path: pattern(k.path)}
}

// Check decides a value test during the run of an automaton.
func (m *machine) Check(check, n int) bool {
	return m.plan.checks[check].holds(m, focus{node: index.NodeAt(n)})
}

// runAutomaton runs a piece by a strategy that the planner found able to.
func (m *machine) runAutomaton(p *piece, s strategy, why string, contexts []node, limit int) []node {
	m.report.ranPiece(m, p, s, why)
	out := m.sets.take()
	switch s {
	case deterministic:
		*out = p.topDown.Run(*out, contexts[0].Pre(), limit)
	case bottomUp:
		*out = p.bottomUp.Run(*out, contexts[0].Pre())
	default:
		*out, _ = p.runner.Run(*out, contexts, limit, unlimited)
	}
	return *out
}

// filterByAutomaton returns the nodes at which a forward cond holds.
func (m *machine) filterByAutomaton(nodes []node, k *cond) []node {
	p := m.piece(k.slot)
	if p.asta == nil {
		self := m.plan.selfStep()
		self.filter = k
		p.compile(m, []*step{self})
	}
	return m.runAutomaton(p, m.plan.strategy.orTopDown(), "it is the forward part of a predicate", nodes, unlimited)
}
