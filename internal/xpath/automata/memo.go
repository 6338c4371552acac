package automata

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
)

// The top-down approximation of an ASTA, made on the fly, and the memo tables
// of its transitions. Both of the paper's tables are one graph here: a config
// leads by a label's class to a verdict, and a verdict leads by each further
// fact to a better-informed one.

const (
	// MaxMemoEntries bounds the tables of one query to a few megabytes. Past it
	// a run computes what it does not find, and the next starts afresh.
	MaxMemoEntries = 1 << 13
	// maxEdges keeps the linear search of one table short.
	maxEdges = 64
)

// A config is a set of active states: a state of the top-down approximation.
type config struct {
	states stateSet
	tested stateSet // the bits of a class that matter here
	// flood says that the only state selects every descendant that passes its test.
	flood bool

	byClass  []edge
	started  *config // with the start state
	deepOnly *config // with only the deep states

	epoch     int
	essential index.LabelSet // the labels on which a state may do more than stay on
}

type edge struct {
	key stateSet
	to  *verdict
}

func follow(edges []edge, key stateSet) *verdict {
	for i := range edges {
		if edges[i].key == key {
			return edges[i].to
		}
	}
	return nil
}

// A verdict is the outcome of some facts, in the form that the run needs.
type verdict struct {
	probe int // a state to decide by a jump before anything else, or -1
	check int // a check to make next, or -1

	holds     stateSet
	accepts   stateSet // the states of predicates that hold here or, being deep, below
	undecided bool     // the run must come back to the node
	pending   bool     // a state of the main path is undecided
	onPath    bool     // a state of the main path holds or is undecided
	selects   bool     // if nothing is pending
	descends  bool     // the main path enters a state on the children
	left      *config  // the states to run on the children
	right     stateSet // the states to add on the following siblings

	facts      facts
	byAnswer   [2]*verdict
	byAccepted []edge
	closed     *verdict
}

// keep reports whether one more entry may be stored, and counts it.
func (r *Runner) keep() bool {
	if !r.options.Memoise || r.env.MemoEntries >= MaxMemoEntries {
		return false
	}
	r.env.MemoEntries++
	return true
}

func (r *Runner) config(states stateSet) *config {
	if c := r.configs[states]; c != nil {
		return c
	}
	a := r.asta
	c := &config{states: states, tested: states | a.local | isAttribute}
	if q := bits.TrailingZeros64(uint64(states)); states&(states-1) == 0 && states&a.deep&a.selecting != 0 {
		c.flood = a.states[q].formula == nil
	}
	if len(r.configs) < MaxMemoEntries {
		r.configs[states] = c
	}
	return c
}

// essential returns the labels that a run in c must stop at.
func (r *Runner) essential(c *config) *index.LabelSet {
	if c.epoch != r.epoch {
		r.gather(c)
	}
	return &c.essential
}

func (r *Runner) gather(c *config) {
	c.epoch, c.essential = r.epoch, index.LabelSet{Classes: r.classes}
	for q := range c.states.all() {
		c.essential.Merge(&r.passing[q])
	}
}

func (r *Runner) judge(f facts) *verdict {
	a := r.asta
	o := a.decide(&f)
	v := &verdict{
		probe: -1, check: -1, facts: f, holds: o.holds, right: o.needs.right,
		accepts:   o.holds&^a.main | f.below&f.active&a.deep,
		undecided: o.open != 0,
		pending:   o.open&a.main != 0,
		onPath:    (o.holds|o.open)&a.main != 0,
		selects:   o.holds&a.selecting != 0,
		descends:  o.needs.down&a.main != 0,
	}
	if probes := o.needs.down & a.probed; probes != 0 && r.options.Jump {
		v.probe = bits.TrailingZeros64(uint64(probes))
	} else if o.checks != 0 {
		v.check = bits.TrailingZeros64(o.checks)
	}
	inherited := f.active & a.deep &^ (f.class & a.topmost) &^ v.accepts
	v.left = r.config((inherited | o.needs.down) &^ f.below)
	return v
}

// transition returns the verdict at a node, with every probe and check made that matters.
func (r *Runner) transition(c *config, at *position) *verdict {
	n := at.node
	class := stateSet(r.classes[r.tree.Label(n)]) & c.tested
	v := follow(c.byClass, class)
	if v == nil {
		v = r.judge(facts{active: c.states, class: class | start})
		if len(c.byClass) < maxEdges && r.keep() {
			c.byClass = append(c.byClass, edge{class, v})
		}
	}
	for v.probe >= 0 || v.check >= 0 {
		var positive bool
		if v.probe >= 0 {
			positive = r.probe(v.probe, at)
		} else {
			positive = r.env.Host.Check(r.asta.checks[v.check], n)
		}
		v = r.answer(v, positive)
	}
	return v
}

// answer returns the verdict once its probe or its check has come out.
func (r *Runner) answer(v *verdict, positive bool) *verdict {
	known := &v.byAnswer[0]
	if positive {
		known = &v.byAnswer[1]
	}
	if *known != nil {
		return *known
	}
	f := v.facts
	switch {
	case v.probe >= 0 && positive:
		f.below |= single(v.probe)
	case v.probe >= 0:
		f.absent |= single(v.probe)
	case positive:
		f.passed |= 1 << v.check
		fallthrough
	default:
		f.checked |= 1 << v.check
	}
	next := r.judge(f)
	if r.keep() {
		*known = next
	}
	return next
}

// learn returns the verdict once some more states are accepted: among the
// children or, if those are done, among all the following siblings.
func (r *Runner) learn(v *verdict, accepted stateSet) *verdict {
	next := follow(v.byAccepted, accepted)
	if next == nil {
		f := v.facts
		if f.belowDone {
			f.beside, f.besideDone = accepted, true
		} else {
			f.below |= accepted
		}
		next = r.judge(f)
		if len(v.byAccepted) < maxEdges && r.keep() {
			v.byAccepted = append(v.byAccepted, edge{accepted, next})
		}
	}
	return next
}

// close returns the verdict once the children are done.
func (r *Runner) close(v *verdict) *verdict {
	if v.closed != nil {
		return v.closed
	}
	f := v.facts
	f.belowDone = true
	next := r.judge(f)
	if r.keep() {
		v.closed = next
	}
	return next
}
