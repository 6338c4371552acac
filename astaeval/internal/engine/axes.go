package engine

import (
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// The axes, from a whole set of contexts at once. Each looks at a node
// of the document a bounded number of times, however the contexts overlap.

func isDownward(axis syntax.Axis) bool {
	return axis == syntax.Self || axis == syntax.Child || axis == syntax.Descendant || axis == syntax.DescendantOrSelf
}

func isSideways(axis syntax.Axis) bool {
	return axis == syntax.FollowingSibling || axis == syntax.PrecedingSibling
}

func includesSelf(axis syntax.Axis) bool {
	return axis == syntax.Self || axis == syntax.DescendantOrSelf || axis == syntax.AncestorOrSelf
}

// along returns the nodes on the axis of s from any of the contexts that pass its test.
func (m *machine) along(s *step, contexts []node) []node {
	if len(contexts) == 0 {
		return nil
	}
	m.Doc.Tree()
	out, labels := m.sets.take(), m.labelSet(s.test)
	switch s.axis {
	case syntax.Child:
		*out = m.ordered(m.appendChildren(*out, labels, contexts))
	case syntax.Descendant, syntax.DescendantOrSelf:
		*out = m.appendDescendants(*out, labels, contexts)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		*out = m.ordered(m.appendSiblings(*out, labels, contexts, s.axis == syntax.FollowingSibling))
	case syntax.Parent:
		*out = m.ordered(m.appendParents(*out, labels, contexts))
	case syntax.Ancestor, syntax.AncestorOrSelf:
		*out = m.appendAncestors(*out, labels, contexts)
	case syntax.Following:
		*out = m.Doc.Tree().AppendLabelled(*out, labels, m.firstEnd(contexts), m.Doc.Len())
	case syntax.Preceding:
		*out = m.appendPreceding(*out, labels, contexts[len(contexts)-1].Pre())
	case syntax.Namespace:
		*out = m.appendNamespaces(*out, s, contexts)
	}
	nodes := *out
	if includesSelf(s.axis) {
		if s.selfTest.kinds != anyKind {
			contexts = m.where(contexts, func(n node) bool { return m.passes(s.selfTest, n) })
		}
		nodes = m.merged(nodes, contexts)
	}
	m.Visit(len(nodes))
	return nodes
}

// approach counts the work at node i of a set, and now and then fetches the
// next few nodes into the cache together.
func (m *machine) approach(set []node, i int) {
	const ahead = 32
	if i%ahead == 0 {
		some := set[i:min(i+ahead, len(set))]
		m.Doc.Tree().Fetch(some)
		m.Work(len(some))
	}
}

// end returns the first preorder number after n and all inside it. A namespace
// node stands between its element and that element's attributes.
func (m *machine) end(n node) int {
	if n.IsNamespace() {
		return n.Pre() + 1
	}
	return m.Doc.Tree().End(n.Pre())
}

// parent returns the parent of any node, or -1.
func (m *machine) parent(n node) int {
	if n.IsNamespace() {
		return n.Pre()
	}
	return m.Doc.Tree().Parent(n.Pre())
}

// hasSiblings reports whether n is a child of its parent.
func (m *machine) hasSiblings(n node) bool {
	return n != 0 && !n.IsNamespace() && m.Doc.Tree().Kind(n.Pre()) != index.Attribute
}

// firstEnd returns the least end of the nodes of a set that is not empty.
func (m *machine) firstEnd(set []node) int {
	end := m.Doc.Len()
	for _, n := range set {
		if n.Pre() >= end {
			break
		}
		end = min(end, m.end(n))
	}
	return end
}

// appendRun appends the siblings from node from on, at a depth, up to node to.
func (m *machine) appendRun(dst []node, labels *index.LabelSet, from, depth, to int) []node {
	d := m.Doc
	for n := d.Tree().NextSibling(labels, from, depth, to); n < to; n = d.Tree().NextSibling(labels, d.Tree().EndAt(n, depth), depth, to) {
		m.Work(1)
		dst = append(dst, index.NodeAt(n))
	}
	if len(dst) > d.Len() { // the runs of one step never overlap
		index.Inconsistent("tree")
	}
	return dst
}

func (m *machine) appendChildren(dst []node, labels *index.LabelSet, contexts []node) []node {
	d := m.Doc
	for i, c := range contexts {
		n := c.Pre()
		switch m.approach(contexts, i); {
		case c.IsNamespace():
		case labels.OnlyAttributes():
			dst = m.appendAttributes(dst, labels, n)
		default:
			depth := d.Tree().Depth(n)
			dst = m.appendRun(dst, labels, n+1, depth+1, d.Tree().EndAt(n, depth))
		}
	}
	return dst
}

func (m *machine) appendAttributes(dst []node, labels *index.LabelSet, n int) []node {
	if m.Doc.Tree().Kind(n) != index.Element {
		return dst
	}
	for a := m.Doc.Tree().NextAttribute(labels, n+1); a >= 0; a = m.Doc.Tree().NextAttribute(labels, a+1) {
		m.Work(1 + (a-n)/16)
		dst, n = append(dst, index.NodeAt(a)), a
	}
	return dst
}

func (m *machine) appendDescendants(dst []node, labels *index.LabelSet, contexts []node) []node {
	covered := 0
	for _, c := range contexts {
		if c.Pre() >= covered && !c.IsNamespace() {
			m.Work(1)
			covered = m.Doc.Tree().End(c.Pre())
			dst = m.Doc.Tree().AppendLabelled(dst, labels, c.Pre()+1, covered)
		}
	}
	return dst
}

// byDepth holds one number for each depth, at first -1, for a sweep over a set.
type byDepth struct{ values *[]int32 }

func (m *machine) newByDepth() byDepth { return byDepth{m.numbers.take()} }

// swap stores the number for a depth and returns the one before.
func (b byDepth) swap(depth, value int) int {
	old := b.get(depth)
	(*b.values)[depth] = int32(value)
	return old
}

func (b byDepth) get(depth int) int {
	for len(*b.values) <= depth {
		*b.values = append(*b.values, -1)
	}
	return int((*b.values)[depth])
}

// appendSiblings lets each context search only as far as the previous one with the same parent.
func (m *machine) appendSiblings(dst []node, labels *index.LabelSet, contexts []node, following bool) []node {
	d, mark := m.Doc, m.numbers.used
	searched := m.newByDepth()
	for _, c := range contexts {
		if m.Work(1); !m.hasSiblings(c) {
			continue
		}
		n := c.Pre()
		depth := d.Tree().Depth(n)
		if !following {
			parent, from := d.Tree().Ancestor(n, depth, depth-1), searched.swap(depth, n)
			if from < parent {
				from = d.Tree().AttributesEnd(parent)
			}
			dst = m.appendRun(dst, labels, from, depth, n)
		} else if n >= searched.get(depth) {
			end := d.Tree().AncestorEnd(n, depth, depth-1)
			searched.swap(depth, end)
			dst = m.appendRun(dst, labels, d.Tree().EndAt(n, depth), depth, end)
		}
	}
	m.numbers.used = mark
	return dst
}

func (m *machine) appendParents(dst []node, labels *index.LabelSet, contexts []node) []node {
	previous := -1
	for i, c := range contexts {
		m.approach(contexts, i)
		if parent := m.parent(c); parent != previous && labels.Has(m.Doc.Tree().Label(parent)) {
			dst, previous = append(dst, index.NodeAt(parent)), parent
		}
	}
	return dst
}

// appendAncestors climbs from each context only as far as the one before, whose
// own ancestors are known, so its results come in order.
func (m *machine) appendAncestors(dst []node, labels *index.LabelSet, contexts []node) []node {
	d, floor := m.Doc, 0
	for _, c := range contexts {
		n, start := c.Pre(), len(dst)
		if c.IsNamespace() && n >= floor && labels.Has(d.Tree().Label(n)) {
			dst = append(dst, index.NodeAt(n))
		}
		for depth := d.Tree().Depth(n); ; dst = append(dst, index.NodeAt(n)) {
			m.Work(1)
			if n, depth = d.Tree().LabelledAncestor(labels, n, depth, floor); n < 0 {
				break
			}
		}
		slices.Reverse(dst[start:])
		floor = c.Pre() + oneIf(c.IsNamespace())
	}
	return dst
}

// appendPreceding appends the nodes before n that are not its ancestors.
func (m *machine) appendPreceding(dst []node, labels *index.LabelSet, n int) []node {
	d := m.Doc
	depth, from := d.Tree().Depth(n), 1
	for level := 1; level <= depth; level++ {
		ancestor := d.Tree().Ancestor(n, depth, level)
		dst, from = d.Tree().AppendLabelled(dst, labels, from, ancestor), max(from, ancestor+1)
	}
	m.Work(depth)
	return dst
}
