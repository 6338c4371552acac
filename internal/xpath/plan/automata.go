package plan

import (
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// Automata are those of a run of forward steps, or of a union of such. They
// have memo tables, so each frame makes its own, when it first needs them.
type Automata struct {
	Paths       [][]*Step
	ASTA        *automata.ASTA
	Alternating *automata.Runner
	TopDown     *automata.TopDown  // nil if there are predicates
	BottomUp    *automata.BottomUp // nil unless it is //test[predicate]
}

// AutomataOf returns those of the longest run of steps, from the first, that one automaton can take.
func AutomataOf(f *frame.Frame, steps []*Step) *Automata {
	a := automataIn(f, steps[0].automata)
	if a.ASTA == nil {
		n, weight := 0, 0
		for ; n < len(steps) && steps[n].Forward && (n == 0 || !steps[n].AtOneEnd) && weight+steps[n].Weight <= automata.MaxWeight; n++ {
			weight += steps[n].Weight
		}
		a.compile(f, steps[:n])
	}
	return a
}

// Automata returns those of the union.
func (u *Union) Automata(f *frame.Frame) *Automata {
	a := automataIn(f, u.automata)
	if a.ASTA == nil {
		a.compile(f, u.Paths...)
	}
	return a
}

// Automata returns those of self::node()[p]. p is forward, and no lone check.
func (p *Predicate) Automata(f *frame.Frame) *Automata {
	a := automataIn(f, p.automata)
	if a.ASTA == nil {
		a.compile(f, []*Step{{Axis: syntax.Self, Test: f.Layout.AnyNode, SelfTest: f.Layout.AnyNode, Filter: p}})
	}
	return a
}

// maxKeptAutomata is how many a frame keeps, at some kilobytes each. Only a
// query of many thousand paths has more, and makes those anew each time.
const maxKeptAutomata = 2048

func automataIn(f *frame.Frame, slot frame.Slot[Automata]) *Automata {
	if slot.IsEmpty(f) {
		if f.KeptAutomata == maxKeptAutomata {
			return new(Automata)
		}
		f.KeptAutomata++
	}
	return slot.Get(f)
}

func (a *Automata) compile(f *frame.Frame, paths ...[]*Step) {
	patterns := make([][]automata.Step, len(paths))
	for i, path := range paths {
		patterns[i] = pattern(path)
	}
	a.Paths, a.ASTA = paths, automata.Compile(patterns...)
	a.Alternating = automata.NewRunner(a.ASTA, automata.Options{Jump: f.Use(technique.Jumps), Memoise: f.Use(technique.MemoTables)}, &f.Env)
	a.TopDown, a.BottomUp = automata.NewTopDown(a.ASTA, &f.Env), automata.NewBottomUp(a.ASTA, &f.Env)
	f.Work(100)
}

// moveOf returns an automaton's move for an axis, if it has one.
func moveOf(axis syntax.Axis) (automata.Move, bool) {
	switch axis {
	case syntax.Self:
		return automata.Self, true
	case syntax.Child:
		return automata.Child, true
	case syntax.Descendant:
		return automata.Descendant, true
	case syntax.DescendantOrSelf:
		return automata.DescendantOrSelf, true
	case syntax.FollowingSibling:
		return automata.FollowingSibling, true
	}
	return 0, false
}

func pattern(steps []*Step) []automata.Step {
	out := make([]automata.Step, len(steps))
	for i, s := range steps {
		move, _ := moveOf(s.Axis)
		out[i] = automata.Step{Move: move, Test: s.Test.ID, SelfTest: s.SelfTest.ID, Filter: s.Filter.pattern()}
	}
	return out
}

func (p *Predicate) pattern() *automata.Cond {
	switch {
	case p == nil:
		return nil
	case p.Op == Checked:
		return &automata.Cond{Op: Checked, Check: p.Check.id}
	}
	cond := &automata.Cond{Op: p.Op, Path: pattern(p.Path)}
	for _, operand := range p.Operands {
		cond.Args = append(cond.Args, operand.pattern())
	}
	return cond
}
