package automata

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
)

// The jumping run of a minimal bottom-up automaton, which the paper sketches as
// bottomup_jump.
//
// A subtree without an essential label is in state 0, like no subtree at all.
// So the run starts at the seeds, the nodes with such a label, and goes through
// the document backward, which is bottom-up in the first-child/next-sibling
// tree. From a node that is not in state 0 it jumps to the nearest of: an
// ancestor or a preceding sibling whose label would change that state, the next
// seed, and the common ancestor with the previous such node. Each node is
// visited once.
//
// Theorem 3.2 says that exactly the relevant nodes are visited. That cannot be:
// whether a seed or a common ancestor changes the state is known only by taking
// its transition. What holds is that every relevant node is visited, and that
// every other visited node is a seed or a common ancestor: fewer than two for
// each seed.

// maxBottomUpStates is the budget of the subset construction, which is
// exponential in the number of predicates and fills a table quadratic in the
// states. It is reached in a few milliseconds.
const maxBottomUpStates = 48

// determiniseBottomUp returns the minimal automaton for an ASTA of the form
// //test[predicate], or nil if that is over the budget.
func determiniseBottomUp(a *ASTA, letters []stateSet) *bottomUpSTA {
	// A state is the states of predicates that a node and its following siblings
	// accept, and the state of the main path if the node itself is selected.
	var sets numbering[stateSet]
	sets.number(0)
	type pair struct{ left, right int32 }
	rows := map[pair][]int32{}
	every := single(len(a.states)) - 1
	fill := func(p pair) {
		f := facts{active: every &^ a.local, belowDone: true, besideDone: true}
		f.below, f.beside = sets.keys[p.left]&^a.main, sets.keys[p.right]&^a.main
		for _, class := range letters {
			f.class = class
			rows[p] = append(rows[p], sets.number(a.decide(&f).holds|f.below&a.deep|f.beside))
		}
	}
	for q := int32(0); int(q) < len(sets.keys); q++ {
		if len(sets.keys) > maxBottomUpStates {
			return nil
		}
		for other := range q {
			fill(pair{q, other})
			fill(pair{other, q})
		}
		fill(pair{q, q})
	}

	t := &bottomUpSTA{letters: len(letters)}
	for left, set := range sets.keys {
		var selects uint64
		for l, class := range letters {
			if set&class&a.selecting != 0 {
				selects |= 1 << l
			}
		}
		t.selects, t.top = append(t.selects, selects), append(t.top, true)
		for right := range sets.keys {
			t.rules = append(t.rules, rows[pair{int32(left), int32(right)}]...)
		}
	}
	return t.minimise()
}

// essentialLetters returns the letters at which a node changes or selects q,
// when q comes from one side and state 0 from the other.
func (t *bottomUpSTA) essentialLetters(q int32) (fromLeft, fromRight uint64) {
	for l := range t.letters {
		if t.row(q, 0)[l] != q {
			fromLeft |= 1 << l
		}
		if t.row(0, q)[l] != q {
			fromRight |= 1 << l
		}
	}
	return fromLeft | t.selects[q], fromRight | t.selects[q]
}

// A BottomUp runs //test[predicate] as a minimal deterministic automaton.
type BottomUp struct {
	asta *ASTA
	env  *Env
	alphabet
	sta *bottomUpSTA
	// By state: the labels of the ancestors, and of the preceding siblings of
	// ancestors-or-self, that are relevant. For state 0 both are the seeds.
	ancestors, siblings []index.LabelSet
	stack               []climber
	onVisit             func(n int) // for tests
}

// A climber is a visited node whose state, not 0, is on its way up.
type climber struct {
	node, depth int
	state       int32
	// meets is its common ancestor, in the first-child/next-sibling tree, with the climber below it on the stack, or -1.
	meets int
}

// NewBottomUp returns nil unless the automaton is one descendant step whose
// predicate makes no checks.
func NewBottomUp(a *ASTA, env *Env) *BottomUp {
	if a.main != start|single(1) || !a.deep.has(1) || a.selecting.has(0) || len(a.checks) > 0 {
		return nil
	}
	return &BottomUp{asta: a, env: env}
}

// Prepare readies the automaton for the current document. It reports false if
// the automaton would be over its budget.
func (r *BottomUp) Prepare() bool {
	if fresh := r.epoch != r.env.Epoch; r.prepare(r.asta, r.env, r.determinise) && fresh {
		r.gather()
	}
	return !r.overBudget
}

func (r *BottomUp) determinise() bool {
	r.sta = determiniseBottomUp(r.asta, r.letters)
	if r.sta == nil {
		return false
	}
	r.ancestors, r.siblings = make([]index.LabelSet, r.sta.size()), make([]index.LabelSet, r.sta.size())
	return true
}

// gather finds the essential labels of every state in the current document.
func (r *BottomUp) gather() {
	for q := range r.ancestors {
		fromLeft, fromRight := r.sta.essentialLetters(int32(q))
		r.labels(r.env.Doc, &r.ancestors[q], fromLeft)
		r.labels(r.env.Doc, &r.siblings[q], fromRight)
	}
}

// Seeds returns the number of nodes in the document that a run would start from.
func (r *BottomUp) Seeds() int { return r.ancestors[0].Count() }

// Run appends the nodes selected below one context node.
func (r *BottomUp) Run(dst []index.Node, context int) []index.Node {
	d := r.env.Doc.Tree()
	first, seeds := len(dst), &r.ancestors[0]
	r.stack = r.stack[:0]
	last := d.End(context)
	for seed := d.Previous(seeds, context+1, last); ; {
		n := seed
		if len(r.stack) > 0 {
			c := &r.stack[len(r.stack)-1]
			n = max(n, c.meets)
			n = max(n, r.ancestorAbove(d, c, last, n))
			n = max(n, r.siblingAbove(d, c, last, n))
		}
		if n <= context {
			break
		} else if n >= last {
			index.Inconsistent("tree")
		}
		if r.visit(d, n) {
			dst = append(dst, index.NodeAt(n))
		}
		last = n
		if n == seed {
			seed = d.Previous(seeds, context+1, n)
		}
	}
	slices.Reverse(dst[first:])
	return dst
}

// ancestorAbove returns c's nearest relevant ancestor between floor and last,
// the node visited last; or at most floor.
func (r *BottomUp) ancestorAbove(d index.Tree, c *climber, last, floor int) int {
	labels := &r.ancestors[c.state]
	n, depth := c.node, c.depth
	if last < n { // the ancestors after last have been searched
		level := d.CommonDepth(last, d.Depth(last), n, depth)
		n, depth = d.Ancestor(n, depth, level), level
		if labels.Has(d.Label(n)) && n < last {
			return n
		}
	}
	n, _ = d.LabelledAncestor(labels, n, depth, floor+1)
	return n
}

// siblingAbove is ancestorAbove for the preceding siblings of c's ancestors-or-self.
func (r *BottomUp) siblingAbove(d index.Tree, c *climber, last, floor int) int {
	labels := &r.siblings[c.state]
	for n := d.Previous(labels, floor+1, last); n > floor; n = d.Previous(labels, floor+1, n) {
		r.env.Work(1)
		depth := d.Depth(n)
		if level := d.CommonDepth(n, depth, c.node, c.depth); level < depth {
			n = d.Ancestor(n, depth, level+1)
			if labels.Has(d.Label(n)) {
				return n
			}
		}
	}
	return floor
}

// visit takes the transition at n, and reports whether n is selected.
func (r *BottomUp) visit(d index.Tree, n int) bool {
	r.env.Visit(1)
	if r.onVisit != nil {
		r.onVisit(n)
	}
	depth := d.Depth(n)
	var left, right int32
	meets := -1
	for len(r.stack) > 0 {
		c := r.stack[len(r.stack)-1]
		level := d.CommonDepth(n, depth, c.node, c.depth)
		if level < depth-1 {
			meets = d.Ancestor(n, depth, level+1)
			break
		}
		r.stack = r.stack[:len(r.stack)-1]
		if level == depth {
			left = c.state
		} else {
			right = c.state
		}
	}
	letter := r.letter(d.Label(n))
	q := r.sta.row(left, right)[letter]
	if q != 0 {
		r.stack = append(r.stack, climber{n, depth, q, meets})
	}
	return r.sta.selects[q]>>letter&1 == 1
}
