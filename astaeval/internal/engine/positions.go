package engine

import (
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// Positional predicates. The candidates of all the contexts are found together,
// and arranged so that those of one context are a stretch of them, a view. A
// predicate such as [3], [last()] or [position() > 1] then names a stretch of
// the view by arithmetic; any other looks at each of its nodes.

// A pick is a predicate that may depend on positions.
type pick struct {
	expr      syntax.Expr
	bounds    []bound // all must hold
	rest      boolFn  // and this, unless it is nil
	needsSize bool
}

// A bound compares position() with a number that depends at most on last().
type bound struct {
	op    syntax.Op
	limit numberFn
}

func isPosition(e syntax.Expr) bool {
	call, ok := e.(*syntax.Call)
	return ok && call.Name == "position"
}

func (c *compiler) pick(e syntax.Expr) pick {
	p := pick{expr: e, needsSize: c.needs(e)&needsSize != 0}
	conjuncts := []syntax.Expr{e}
	if chain, ok := e.(*syntax.Chain); ok && chain.Ops[0] == syntax.And {
		conjuncts = chain.Operands
	} else if c.typeOf(e) == syntax.NumberType {
		conjuncts[0] = &syntax.Chain{Operands: []syntax.Expr{&syntax.Call{Name: "position"}, e}, Ops: []syntax.Op{syntax.Equal}}
	}
	var rest []boolFn
	holds := c.predicate(e, nil, func() boolFn {
		for _, conjunct := range conjuncts {
			if b, ok := c.bound(conjunct); ok {
				p.bounds = append(p.bounds, b)
			} else {
				rest = append(rest, c.boolean(conjunct))
			}
		}
		return func(m *machine, f focus) bool {
			for _, holds := range rest {
				if !holds(m, f) {
					return false
				}
			}
			return true
		}
	})
	if rest != nil {
		p.rest = holds
	}
	return p
}

func (c *compiler) bound(e syntax.Expr) (bound, bool) {
	chain, ok := e.(*syntax.Chain)
	if !ok || len(chain.Ops) != 1 || chain.Ops[0] < syntax.Equal || chain.Ops[0] >= syntax.Add || chain.Ops[0] == syntax.NotEqual {
		return bound{}, false
	}
	op, left, right := chain.Ops[0], chain.Operands[0], chain.Operands[1]
	if !isPosition(left) {
		op, left, right = mirrored(op), right, left
	}
	// A limit is not memoised, so it must not hide predicates that run again for each size.
	if n := c.needs(right); !isPosition(left) || c.typeOf(right) != syntax.NumberType || !n.isConstant() && n != needsSize {
		return bound{}, false
	}
	return bound{op, c.number(right)}, true
}

// window returns the positions from+1..to that the bounds allow in a view of some size.
func (p *pick) window(m *machine, size int) (from, to int) {
	low, high := 1.0, float64(size)
	for _, b := range p.bounds {
		switch x := b.limit(m, focus{size: size}); b.op {
		case syntax.Equal:
			low, high = max(low, math.Ceil(x)), min(high, math.Floor(x))
		case syntax.Less:
			high = min(high, math.Ceil(x)-1)
		case syntax.LessEqual:
			high = min(high, math.Floor(x))
		case syntax.Greater:
			low = max(low, math.Floor(x)+1)
		default:
			low = max(low, math.Ceil(x))
		}
	}
	if low <= high { // and neither is NaN
		return int(low) - 1, int(high)
	}
	return 0, 0
}

// reach returns how many nodes, from the first, decide what p picks.
func (p *pick) reach(m *machine) int {
	if !p.needsSize {
		if _, to := p.window(m, math.MaxInt32); to < math.MaxInt32 {
			return max(to, 1)
		}
	}
	return unlimited
}

// A view is the candidates of one context, as places in an arrangement.
type view struct {
	from, to int
	reverse  bool
	holes    []int32 // sorted places in the stretch that are left out; only in reverse
	only     []int32 // if not nil, the places are only[from:to]
}

func (v *view) size() int { return v.to - v.from - len(v.holes) }

// stretches calls visit with the places of the positions from+1..to, in that order.
func (v *view) stretches(from, to int, visit func(from, to int)) {
	switch {
	case from >= to:
	case v.only != nil:
		for i := v.to - 1 - from; i >= v.to-to; i-- {
			visit(int(v.only[i]), int(v.only[i])+1)
		}
	case !v.reverse:
		visit(v.from+from, v.from+to)
	default:
		end, passed := v.to, 0
		for h := len(v.holes) - 1; passed < to; h-- {
			start := v.from
			if h >= 0 {
				start = int(v.holes[h]) + 1
			}
			if first, last := end-min(to-passed, end-start), end-max(from-passed, 0); first < last {
				visit(first, last)
			}
			passed, end = passed+end-start, start-1
		}
	}
}

// applyPicks calls keep with the stretches of nodes that the picks leave of a view.
func (m *machine) applyPicks(picks []pick, nodes []node, v view, keep func(from, to int)) {
	size := v.size()
	from, to := picks[0].window(m, size)
	m.Work(1 + (len(v.holes)+min(len(v.only), to-from))/16)
	if len(picks) == 1 && picks[0].rest == nil {
		v.stretches(from, to, keep)
		return
	}
	mark, buffer := m.numbers.used, m.numbers.take()
	v.stretches(from, to, func(first, last int) {
		start := len(*buffer)
		for place := first; place < last; place++ {
			*buffer = append(*buffer, int32(place))
		}
		if v.reverse {
			slices.Reverse((*buffer)[start:])
		}
	})
	places := *buffer
	m.Work(len(places) / 8)
	for i := range picks {
		p := &picks[i]
		if i > 0 {
			size = len(places)
			from, to = p.window(m, size)
			places = places[from:to]
		}
		if p.rest != nil {
			m.Visited += len(places)
			kept := places[:0]
			for k, place := range places {
				if p.rest(m, focus{nodes[place], from + k + 1, size}) {
					kept = append(kept, place)
				}
			}
			places = kept
		}
	}
	for _, place := range places {
		keep(int(place), int(place)+1)
	}
	m.numbers.used = mark
}

// A picking gathers stretches of some nodes, which may overlap.
type picking struct {
	nodes   []node
	reaches []int32 // the furthest end of a stretch from each place
	mark    int
}

func (m *machine) newPicking(nodes []node) picking {
	p := picking{nodes: nodes, mark: m.numbers.used}
	p.reaches = m.numbers.sized(len(nodes))
	clear(p.reaches)
	return p
}

func (p picking) keep(from, to int) { p.reaches[from] = max(p.reaches[from], int32(to)) }

// finish returns the nodes in any of the stretches.
func (p picking) finish(m *machine) []node {
	out, k, reach := m.sets.sized(len(p.nodes)), 0, 0
	for i, n := range p.nodes {
		reach = max(reach, int(p.reaches[i]))
		out[k] = n
		k += oneIf(i < reach)
	}
	m.numbers.used = p.mark
	return out[:k]
}

// An arrangement is the candidates of a step. On the sibling axes they are
// grouped by parent, and keys has each one's parent<<32 | preorder number. On
// descendant-or-self, attributes and namespace nodes, which are only their own
// descendants-or-self, come after all the rest, from place leaves on.
type arrangement struct {
	nodes, keys []node
	leaves      int
}

func (m *machine) siblingKey(n node) node { return index.NodeAt(m.parent(n)) | node(n.Pre()) }

func (m *machine) arrange(s *step, candidates []node) arrangement {
	a := arrangement{nodes: candidates, leaves: len(candidates)}
	switch {
	case s.amongSiblings || isSideways(s.axis):
		a.keys = m.sets.sized(len(candidates))
		for i, n := range candidates {
			m.Work(1)
			a.keys[i] = m.siblingKey(n)
		}
		if !slices.IsSorted(a.keys) {
			m.sortKeys(a.keys)
			a.nodes = m.sets.sized(len(candidates))
			for i, key := range a.keys {
				a.nodes[i] = key << 32
			}
		}
	case s.axis == syntax.DescendantOrSelf:
		inner := m.where(candidates, func(n node) bool { return n == 0 || m.hasSiblings(n) })
		a.nodes, a.leaves = append(inner, m.common(candidates, inner, false)...), len(inner)
	}
	return a
}

// eachPick calls keep with the stretches that a step picks for each context, in the order of the contexts.
func (m *machine) eachPick(s *step, contexts []node, a arrangement, keep func(context, from, to int)) {
	i := 0
	keepHere := func(from, to int) { keep(i, from, to) }
	if s.amongSiblings {
		for from, to := 0, 0; from < len(a.keys); from = to {
			to = seek(a.keys, a.keys[from]|math.MaxUint32, from)
			m.applyPicks(s.picks, a.nodes, view{from: from, to: to}, keepHere)
		}
		return
	}
	mark := m.numbers.used
	open := openCandidates{places: m.numbers.take(), ends: m.numbers.take()}
	for ; i < len(contexts); i++ {
		m.applyPicks(s.picks, a.nodes, m.viewFrom(contexts[i], s.axis, &a, &open), keepHere)
	}
	m.numbers.used = mark
}

func rank(set []node, n node) int {
	i, _ := slices.BinarySearch(set, n)
	return i
}

func (m *machine) viewFrom(c node, axis syntax.Axis, a *arrangement, open *openCandidates) view {
	between := func(set []node, low, high node) view {
		from := rank(set, low)
		return view{from: from, to: seek(set, high, from), reverse: axis.Reverse()}
	}
	switch axis {
	case syntax.Self:
		return between(a.nodes, c, c+1)
	case syntax.Parent:
		parent := index.NodeAt(m.parent(c))
		return between(a.nodes, parent, parent+1)
	case syntax.Namespace:
		if c.IsNamespace() {
			return view{}
		}
		return between(a.nodes, c+1, index.NodeAt(c.Pre()+1))
	case syntax.Descendant:
		return between(a.nodes, c+1, index.NodeAt(m.end(c)))
	case syntax.DescendantOrSelf:
		if c == 0 || m.hasSiblings(c) {
			return between(a.nodes[:a.leaves], c, index.NodeAt(m.end(c)))
		}
		v := between(a.nodes[a.leaves:], c, c+1)
		return view{from: a.leaves + v.from, to: a.leaves + v.to}
	case syntax.Following:
		return view{from: rank(a.nodes, index.NodeAt(m.end(c))), to: len(a.nodes)}
	case syntax.Preceding:
		open.sweep(m, a.nodes, index.NodeAt(c.Pre()+oneIf(c.IsNamespace())), c)
		return view{to: open.passed, reverse: true, holes: *open.places}
	case syntax.Ancestor, syntax.AncestorOrSelf:
		open.sweep(m, a.nodes, c+node(oneIf(axis == syntax.AncestorOrSelf)), c)
		return view{to: len(*open.places), only: *open.places}
	}
	if !m.hasSiblings(c) {
		return view{}
	}
	key := m.siblingKey(c)
	if axis == syntax.FollowingSibling {
		return between(a.keys, key+1, key|math.MaxUint32)
	}
	return between(a.keys, key&^math.MaxUint32, key)
}

// openCandidates are the candidates that contain the place that a sweep has got to.
type openCandidates struct {
	places, ends *[]int32
	passed       int
}

// sweep passes the candidates before stop, and keeps those that are c or its ancestors.
func (o *openCandidates) sweep(m *machine, candidates []node, stop, c node) {
	closeBefore := func(n node) {
		k := len(*o.places)
		for k > 0 && int((*o.ends)[k-1]) <= n.Pre() && candidates[(*o.places)[k-1]] != n {
			k--
		}
		*o.places, *o.ends = (*o.places)[:k], (*o.ends)[:k]
	}
	for ; o.passed < len(candidates) && candidates[o.passed] < stop; o.passed++ {
		n := candidates[o.passed]
		m.Work(1)
		closeBefore(n)
		end := m.end(n) - oneIf(n.IsNamespace()) // a namespace node contains not even the next one
		*o.places, *o.ends = append(*o.places, int32(o.passed)), append(*o.ends, int32(end))
	}
	closeBefore(c)
}
