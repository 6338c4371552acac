package automata

// The evaluation of formulas, in three-valued logic. A run learns about a node
// in stages: its label, then the probes and value checks that matter, then which states
// its children accept, one by one, and last its following siblings. After each
// stage the formulas are simplified, and only the states that can still change
// an outcome stay active. This is the paper's information propagation: a
// predicate stops at its first witness.

// facts are what a run has learnt at one node.
type facts struct {
	active  stateSet // the states that reached the node
	class   stateSet // the states whose test its label passes
	checked uint64   // the checks that were made,
	passed  uint64   // and those that it passed

	below, beside         stateSet // accepted among its children, and its following siblings
	belowDone, besideDone bool     // no more will be
	absent                stateSet // known not to be accepted among its children
}

type truth uint8

const (
	unknown truth = iota
	yes
	no
)

// outcome is what follows from some facts.
type outcome struct {
	holds  stateSet // states that hold at the node; of the main path, only those that it reaches
	open   stateSet // states that matter and are not decided yet
	needs  moves    // states to run, to decide those and to go on with the main path
	checks uint64   // checks that could decide them
}

// A judge evaluates formulas under some facts.
type judge struct {
	*facts
	holds, fails stateSet
}

// decide returns the outcome of f.
func (a *ASTA) decide(f *facts) (o outcome) {
	j := judge{facts: f}
	candidates := (f.active | a.local) & f.class
	j.fails = ^candidates
	for q := len(a.states) - 1; q >= 0; q-- {
		if candidates.has(q) {
			switch j.value(a.states[q].formula) {
			case yes:
				j.holds |= single(q)
			case no:
				j.fails |= single(q)
			}
		}
	}
	reached, next := a.advance(f.active, ^j.fails)
	// A state that is accepted below is settled, whatever this node makes of it.
	wanted := reached | f.active&^a.main&^(f.below&a.deep)
	o.holds, o.needs = wanted&j.holds, moves{down: next.down, right: next.right}
	for q := range a.states {
		if (wanted | o.needs.here).has(q) && !(j.holds | j.fails).has(q) {
			o.open |= single(q)
			j.collect(a.states[q].formula, &o)
		}
	}
	if f.class&isAttribute != 0 {
		o.needs.right = 0
	}
	return o
}

func (j *judge) value(f *formula) truth {
	if f == nil {
		return yes
	}
	switch f.op {
	case Check:
		if j.checked>>f.check&1 == 0 {
			return unknown
		}
		return no - truth(j.passed>>f.check&1)
	case Not:
		return [...]truth{unknown: unknown, yes: no, no: yes}[j.value(f.args[0])]
	case Exists:
		return j.exists(f.moves)
	}
	decisive, result := no, yes
	if f.op == Or {
		decisive, result = yes, no
	}
	for _, arg := range f.args {
		switch j.value(arg) {
		case decisive:
			return decisive
		case unknown:
			result = unknown
		}
	}
	return result
}

func (j *judge) exists(m moves) truth {
	if j.class&isAttribute != 0 {
		m.right = 0
	}
	switch {
	case m.here&j.holds|m.down&j.below|m.right&j.beside != 0:
		return yes
	case m.here&^j.fails != 0, m.down&^j.absent != 0 && !j.belowDone, m.right != 0 && !j.besideDone:
		return unknown
	}
	return no
}

// collect adds to o whatever could decide the undecided formula f.
func (j *judge) collect(f *formula, o *outcome) {
	switch f.op {
	case Check:
		o.checks |= 1 << f.check
	case Exists:
		o.needs.add(moves{f.moves.here, f.moves.down &^ j.absent, f.moves.right})
	default:
		for _, arg := range f.args {
			if j.value(arg) == unknown {
				j.collect(arg, o)
			}
		}
	}
}
