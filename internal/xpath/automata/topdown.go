package automata

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
)

// The jumping run of a minimal top-down automaton: the paper's topdown_jump.
//
// It takes a transition at the context node and at exactly the relevant nodes
// (Theorem 3.1), with one table look-up each, and puts results out in order as
// it goes. The automaton of a query accepts every tree, so the leaves that a
// jump passes need no check against the bottom states.

// maxTopDownStates is the budget of the subset construction, which is
// exponential for a path such as //a/*/*/*. It is reached in about a millisecond.
const maxTopDownStates = 256

// determiniseTopDown returns the minimal automaton for an ASTA without
// formulas, or nil if that is over the budget.
func determiniseTopDown(a *ASTA, letters []stateSet) *topDownSTA {
	var sets numbering[stateSet]
	sets.number(start)
	t := &topDownSTA{letters: len(letters)}
	for i := 0; i < len(sets.keys); i++ {
		if i == maxTopDownStates {
			return nil
		}
		active := sets.keys[i]
		t.bottom = append(t.bottom, true)
		for _, class := range letters {
			progress, next := a.advance(active, class|start)
			if class&isAttribute != 0 {
				next.right = 0
			}
			left, right := active&a.deep|next.down, active&^start|next.right
			t.rules = append(t.rules, topDownRule{sets.number(left), sets.number(right), progress&a.selecting != 0})
		}
	}
	return t.minimise()
}

// A loop is what a state does at the nodes that are not relevant to it.
type loop uint8

const (
	noLoop    loop = iota // every node is relevant
	ignoring              // the state is universal
	loopBoth              // it stays on for the first child and the next sibling
	loopLeft              // it stays on for the first child, and ignores the siblings
	loopRight             // it stays on for the next sibling, and ignores the children
)

// A topDownState is how the run skips in one state.
type topDownState struct {
	loop      loop
	essential uint64 // the letters at which the state does anything but loop
	floods    bool   // at those it only selects
	epoch     int
	labels    index.LabelSet
}

// loopOf tells how a rule of state q loops.
func (t *topDownSTA) loopOf(q int32, rule topDownRule) loop {
	switch {
	case rule.selects:
	case rule.left == q && rule.right == q:
		return loopBoth
	case rule.left == q && t.kind(rule.right) == universal:
		return loopLeft
	case rule.right == q && t.kind(rule.left) == universal:
		return loopRight
	}
	return noLoop
}

// analyse finds the loop and the essential letters of every state. No state of
// a query's automaton loops in two ways.
func (t *topDownSTA) analyse() []topDownState {
	states := make([]topDownState, t.size())
	for i := range states {
		q, s := int32(i), &states[i]
		s.floods = true
		for l, rule := range t.row(q) {
			way := t.loopOf(q, rule)
			if s.loop == noLoop {
				s.loop = way
			}
			if way == noLoop || way != s.loop {
				s.essential |= 1 << l
			}
			s.floods = s.floods && rule.left == q && rule.right == q
		}
		if t.kind(q) == universal {
			s.loop = ignoring
		}
	}
	return states
}

// A TopDown runs a path without predicates as a minimal deterministic automaton.
type TopDown struct {
	asta *ASTA
	env  *Env
	alphabet
	sta     *topDownSTA
	states  []topDownState
	jumps   bool
	stack   []topDownFrame
	onVisit func(n int) // for tests
}

// A topDownFrame is a forest, from node next on, that is entered in a state.
type topDownFrame struct {
	next, end, depth int
	state            int32
}

// NewTopDown returns nil unless the automaton has no predicates.
func NewTopDown(a *ASTA, env *Env) *TopDown {
	for _, s := range a.states {
		if s.formula != nil {
			return nil
		}
	}
	return &TopDown{asta: a, env: env}
}

// Prepare readies the automaton for the current document. It reports false if
// the automaton would be over its budget.
func (r *TopDown) Prepare() bool { return r.prepare(r.asta, r.env, r.determinise) }

func (r *TopDown) determinise() bool {
	r.sta = determiniseTopDown(r.asta, r.letters)
	if r.sta == nil {
		return false
	}
	r.states, r.jumps = r.sta.analyse(), true
	for _, s := range r.states[1:] {
		r.jumps = r.jumps && s.essential&1 == 0
	}
	return true
}

// Jumps reports whether every state, after the first, can jump over the labels
// that the path does not name. One that mixes child and descendant steps cannot.
func (r *TopDown) Jumps() bool { return r.jumps }

// Run appends the nodes selected from one context node. It may stop once it
// has appended limit nodes.
func (r *TopDown) Run(dst []index.Node, context, limit int) []index.Node {
	d := r.asta.TreeFor(r.env.Doc, index.NodeAt(context))
	limit = len(dst) + min(limit, math.MaxInt-len(dst))
	r.stack = append(r.stack[:0], topDownFrame{next: context, end: -1, depth: -1})
	dst = r.visit(d, dst, context, -1)
	for len(r.stack) > 0 && len(dst) < limit {
		f := &r.stack[len(r.stack)-1]
		s := &r.states[f.state]
		n, depth := f.next, f.depth
		switch {
		case n >= f.end || s.loop == ignoring:
			n = f.end
		case s.floods && limit == math.MaxInt && r.onVisit == nil:
			before := len(dst)
			dst, n = d.AppendLabelled(dst, r.essential(s), n, f.end), f.end
			r.env.Visit(len(dst) - before)
		case s.loop == loopBoth:
			n, depth = d.Next(r.essential(s), n, f.end), -1
		case s.loop == loopRight:
			n = d.NextSibling(r.essential(s), n, depth, f.end)
		case s.loop == loopLeft:
			n = d.NextOnLeftPath(r.essential(s), n, depth)
			if n < 0 {
				n = f.end
			} else if n > f.next {
				// From here the frame is the forest that n starts; all else in it is ignored.
				depth += n - f.next
				f.depth, f.end = depth, d.AncestorEnd(n, depth, depth-1)
			}
		}
		if n < f.end {
			dst = r.visit(d, dst, n, depth)
		} else {
			r.stack = r.stack[:len(r.stack)-1]
		}
	}
	return dst
}

func (r *TopDown) essential(s *topDownState) *index.LabelSet {
	if s.epoch != r.epoch {
		s.epoch = r.epoch
		r.labels(r.env.Doc, &s.labels, s.essential)
	}
	return &s.labels
}

// visit takes the transition at node n of the top frame. depth is -1 if it is not known.
func (r *TopDown) visit(d index.Tree, dst []index.Node, n, depth int) []index.Node {
	f := &r.stack[len(r.stack)-1]
	r.env.Visit(1)
	if r.onVisit != nil {
		r.onVisit(n)
	}
	rule := r.sta.row(f.state)[r.letter(d.Label(n))]
	if rule.selects {
		dst = append(dst, index.NodeAt(n))
	}
	if depth < 0 {
		if rule.left == f.state && rule.right == f.state && f.end >= 0 {
			f.next = n + 1
			return dst
		}
		depth = d.Depth(n)
	}
	end := d.EndAt(n, depth)
	f.next = end
	switch {
	case depth == f.depth && r.states[f.state].loop != loopBoth:
		f.state = rule.right
	case f.end < 0 && (depth == 0 || r.states[rule.right].loop == ignoring):
	case rule.right != f.state || f.end < 0:
		f.next = max(end, d.AncestorEnd(n, depth, depth-1))
		r.stack = append(r.stack, topDownFrame{end, f.next, depth, rule.right})
	}
	if end > n+1 && r.states[rule.left].loop != ignoring {
		r.stack = append(r.stack, topDownFrame{n + 1, end, depth + 1, rule.left})
	}
	return dst
}
