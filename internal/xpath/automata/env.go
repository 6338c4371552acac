package automata

import "github.com/xpathlite/xpathlite/internal/index"

// A Host gives meaning to the numbers in a pattern.
type Host interface {
	// Labels returns the labels of the current document that pass a node test.
	Labels(test int) []index.Label
	// Check reports whether node n passes a check.
	Check(check, n int) bool
	// Poll gives the host a chance to abandon the run.
	Poll()
}

// An Env is what the runs of one evaluation share.
type Env struct {
	Host Host
	Doc  *index.Doc
	// Epoch changes whenever Host.Labels may answer differently. It is never 0.
	Epoch int
	// Visited counts the nodes at which a transition was taken.
	Visited int
	// MemoEntries counts the entries in the tables of all the runners.
	MemoEntries int

	work int
}

// pollEvery is a millisecond or so of work.
const pollEvery = 1 << 13

// Visit counts n visited nodes.
func (e *Env) Visit(n int) {
	e.Visited += n
	e.Work(n)
}

// Work counts n units of work, each about that of a visit, and polls now and then.
func (e *Env) Work(n int) {
	e.work += n
	if e.work >= pollEvery {
		e.poll()
	}
}

func (e *Env) poll() {
	e.work = 0
	e.Host.Poll()
}

// A binding maps the labels of one document to the classes of an automaton.
type binding struct {
	epoch   int
	classes []uint64      // by label: the states whose test it passes
	matched []index.Label // the labels with a class that is not empty
}

// bind fills b for the current document. Unless include is
// nil, it calls it for each state and each label that passes the state's test.
func (b *binding) bind(a *ASTA, env *Env, include func(q int, l index.Label)) {
	d := env.Doc
	b.classes = append(b.classes[:0], make([]uint64, d.Labels())...)
	b.matched = b.matched[:0]
	mark := func(l index.Label, s stateSet) {
		if b.classes[l] == 0 {
			b.matched = append(b.matched, l)
		}
		b.classes[l] |= uint64(s)
	}
	for q := 1; q < len(a.states); q++ {
		for _, l := range env.Host.Labels(a.states[q].test) {
			mark(l, single(q))
			if include != nil {
				include(q, l)
			}
		}
	}
	if a.sideways {
		for l := range index.Label(d.Labels()) {
			if kind := d.LabelKind(l); kind == index.Attribute || kind == index.Root && l > 0 {
				mark(l, isAttribute)
			}
		}
	}
}
