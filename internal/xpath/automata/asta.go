package automata

import (
	"iter"
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
)

// A stateSet has a bit for each state of an ASTA.
type stateSet uint64

const (
	// start is the state of the context node.
	start stateSet = 1
	// isAttribute is no state: in the class of a label it marks an attribute,
	// which has siblings in the tree but not in XPath, as has a root in a forest.
	isAttribute stateSet = 1 << 63
)

func single(q int) stateSet { return 1 << (q & 63) }

func (s stateSet) has(q int) bool { return s&single(q) != 0 }

func (s stateSet) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for s != 0 && yield(bits.TrailingZeros64(uint64(s))) {
			s &= s - 1
		}
	}
}

// moves are states to enter: on the same node, on its first child (the paper's
// ↓1), and on its next sibling (↓2).
type moves struct{ here, down, right stateSet }

func (m *moves) add(other moves) {
	m.here |= other.here
	m.down |= other.down
	m.right |= other.right
}

// A formula is the Boolean formula of a transition. An Exists holds if any of
// its moves leads to acceptance. A nil formula is true.
type formula struct {
	op    CondOp
	args  []*formula
	moves moves // of Exists
	check int   // of Check: an index into ASTA.checks
}

// A state looks for the nodes of one step. It holds at a node that passes its
// test and its formula. Whatever the label, it also stays on: a Child or
// FollowingSibling state for the next sibling, a Descendant state for the first
// child too.
//
// A state of a predicate accepts if it holds somewhere, and the rest of its
// path is part of its formula. A state of the main path instead enters next
// wherever it holds, or selects.
type state struct {
	move    Move
	test    int
	formula *formula
	next    moves
}

// An ASTA is an alternating selecting tree automaton. It is immutable. Moves
// that stay on a node lead only to states with greater numbers.
type ASTA struct {
	states []state
	checks []int

	main      stateSet // the states of the main path, with start
	selecting stateSet
	deep      stateSet // the Descendant states
	local     stateSet // the Self states, with start
	topmost   stateSet // deep states for which a match makes matches inside it redundant
	probed    stateSet // states of predicates that jumps decide; see probe.go
	sideways  bool     // some state is a FollowingSibling
}

// Compile returns the automaton of a union of paths, whose weights add up to at most MaxWeight.
func Compile(paths ...[]Step) *ASTA {
	a := &ASTA{states: []state{{move: Self}}, main: start, local: start}
	for _, path := range paths {
		from := start
		for _, step := range path {
			entry, states := a.addStep(step)
			a.setFormula(states, a.compileCond(step.Filter))
			for q := range from.all() {
				a.states[q].next.add(entry)
			}
			a.main |= states
			from = states
		}
		a.selecting |= from
	}
	for q := range a.deep.all() {
		s := &a.states[q]
		if !a.selecting.has(q) && a.onlyDeep(s.next) && a.monotone(s.formula) {
			a.topmost |= single(q)
		}
	}
	for q := range a.states {
		if !a.main.has(q) && a.states[q].canProbe() {
			a.probed |= single(q)
		}
	}
	return a
}

// MovesSideways reports whether the automaton has a FollowingSibling step.
func (a *ASTA) MovesSideways() bool { return a.sideways }

// TreeFor returns as much of a document's tree as a run from some contexts can reach.
func (a *ASTA) TreeFor(d *index.Doc, contexts ...index.Node) index.Tree {
	if a.sideways {
		return d.Tree()
	}
	return d.Subtrees(contexts)
}

// addStep adds the states of a step, and returns them and the moves into them.
func (a *ASTA) addStep(step Step) (entry moves, states stateSet) {
	add := func(move Move, test int) stateSet {
		a.states = append(a.states, state{move: move, test: test})
		return single(len(a.states) - 1)
	}
	switch step.Move {
	case Self:
		entry.here = add(Self, step.Test)
	case Child:
		entry.down = add(Child, step.Test)
	case FollowingSibling:
		entry.right = add(FollowingSibling, step.Test)
		a.sideways = true
	case DescendantOrSelf:
		entry.here = add(Self, step.SelfTest)
		fallthrough
	case Descendant:
		entry.down = add(Descendant, step.Test)
		a.deep |= entry.down
	}
	a.local |= entry.here
	return entry, entry.here | entry.down | entry.right
}

func (a *ASTA) setFormula(states stateSet, f *formula) {
	for q := range states.all() {
		a.states[q].formula = f
	}
}

func (a *ASTA) compileCond(c *Cond) *formula {
	switch {
	case c == nil:
		return nil
	case c.Op == Exists:
		return a.compileExists(c.Path)
	case c.Op == Check:
		a.checks = append(a.checks, c.Check)
		return &formula{op: Check, check: len(a.checks) - 1}
	}
	f := &formula{op: c.Op}
	for _, arg := range c.Args {
		f.args = append(f.args, a.compileCond(arg))
	}
	return f
}

func (a *ASTA) compileExists(path []Step) *formula {
	if len(path) == 0 {
		return nil
	}
	entry, states := a.addStep(path[0])
	f, rest := a.compileCond(path[0].Filter), a.compileExists(path[1:])
	if f == nil {
		f = rest
	} else if rest != nil {
		f = &formula{op: And, args: []*formula{f, rest}}
	}
	a.setFormula(states, f)
	return &formula{op: Exists, moves: entry}
}

func (a *ASTA) onlyDeep(m moves) bool { return m.here|m.right|m.down&^a.deep == 0 }

// monotone reports whether f, if it holds at a node, holds at all its ancestors.
func (a *ASTA) monotone(f *formula) bool {
	switch {
	case f == nil:
		return true
	case f.op == Exists:
		return a.onlyDeep(f.moves)
	case f.op == Not || f.op == Check:
		return false
	}
	for _, arg := range f.args {
		if !a.monotone(arg) {
			return false
		}
	}
	return true
}

// advance follows the main path over one node. Of the states in active, and
// those that they enter on the same node, the ones in holds make progress. It
// returns these, and what they enter.
func (a *ASTA) advance(active, holds stateSet) (progress stateSet, next moves) {
	holds &= a.main
	for left := active & holds; left != 0; left &= left - 1 {
		q := bits.TrailingZeros64(uint64(left))
		progress |= single(q)
		next.add(a.states[q].next)
		left |= a.states[q].next.here & holds
	}
	return progress, next
}
