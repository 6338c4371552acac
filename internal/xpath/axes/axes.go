// Package axes follows the axes of XPath from whole sets of nodes, forward and
// back. Each function looks at a node of the document a bounded number of times,
// however its contexts overlap: //a/following::b is linear.
package axes

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Along returns the nodes on the axis of s, from any of the contexts, that pass
// its test. It leaves the predicates to the caller.
func Along(f *frame.Frame, s *plan.Step, contexts []index.Node) []index.Node {
	if len(contexts) == 0 {
		return nil
	}
	w, out := sweep{f, treeAlong(f, s.Axis, contexts), f.LabelSet(s.Test)}, f.NodeBuffer()
	switch s.Axis {
	case syntax.Child:
		*out = w.children(*out, contexts)
	case syntax.Descendant, syntax.DescendantOrSelf:
		*out = w.appendDescendants(*out, contexts)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		*out = nodeset.Sort(f, w.appendSiblings(*out, contexts, s.Axis == syntax.FollowingSibling))
	case syntax.Parent:
		*out = nodeset.Sort(f, w.appendParents(*out, contexts))
	case syntax.Ancestor, syntax.AncestorOrSelf:
		*out = w.appendAncestors(*out, contexts)
	case syntax.Following:
		*out = w.tree.AppendLabelled(*out, w.labels, firstEnd(w.tree, contexts), f.Document.End)
	case syntax.Preceding:
		*out = w.appendPreceding(*out, contexts[len(contexts)-1].Pre())
	case syntax.Namespace:
		*out = appendNamespaces(f, *out, s, contexts)
	}
	nodes := *out
	if s.Axis.IncludesSelf() {
		nodes = nodeset.Union(f, nodes, passing(f, s.SelfTest, contexts))
	}
	f.Visit(len(nodes))
	return nodes
}

// treeAlong returns as much of the tree as an axis can reach from some contexts.
func treeAlong(f *frame.Frame, axis syntax.Axis, contexts []index.Node) index.Tree {
	if axis == syntax.Child || axis == syntax.Descendant || axis == syntax.DescendantOrSelf {
		return f.Doc.Subtrees(contexts)
	}
	return f.Doc.Tree()
}

// passing returns the nodes that pass a test on the self axis.
func passing(f *frame.Frame, t *frame.Test, nodes []index.Node) []index.Node {
	if t.Kinds == ir.AnyKind {
		return nodes
	}
	tree, labels := f.Doc.Subtrees(nodes), f.LabelSet(t)
	return nodeset.Where(f, nodes, func(n index.Node) bool { return !n.IsNamespace() && labels.Has(tree.Label(n.Pre())) })
}

// A sweep goes through a set of contexts once, in search of some labels.
type sweep struct {
	f      *frame.Frame
	tree   index.Tree
	labels *index.LabelSet
}

// approach counts the work at node i of a set, and now and then fetches the
// next few nodes into the cache together.
func (w sweep) approach(set []index.Node, i int) {
	const ahead = 32
	if i%ahead == 0 {
		some := set[i:min(i+ahead, len(set))]
		w.tree.Fetch(some)
		w.f.Work(len(some))
	}
}

// appendRun appends the siblings from node from on, at a depth, up to node to.
func (w sweep) appendRun(dst []index.Node, from, depth, to int) []index.Node {
	t := w.tree
	for n := t.NextSibling(w.labels, from, depth, to); n < to; n = t.NextSibling(w.labels, t.EndAt(n, depth), depth, to) {
		w.f.Work(1)
		dst = append(dst, index.NodeAt(n))
	}
	if len(dst) > t.Len() { // the runs of one step never overlap
		index.Inconsistent("tree")
	}
	return dst
}

// children fills an empty dst.
func (w sweep) children(dst, contexts []index.Node) []index.Node {
	f := w.f
	if !ScansForChildren(f, w.labels, len(contexts)) {
		return nodeset.Sort(f, w.appendChildren(dst, contexts))
	}
	mark, t := f.Mark(), f.Doc.Tree()
	isContext, k := nodeset.Members(f, contexts), 0
	dst = t.AppendLabelled(dst, w.labels, contexts[0].Pre()+1, t.Len())
	eachParents(f, dst, func(some []index.Node, parents []int32) {
		for i, n := range some {
			dst[k] = n
			k += isContext.One(int(parents[i]))
		}
	})
	f.Release(mark)
	return dst[:k]
}

func (w sweep) appendChildren(dst, contexts []index.Node) []index.Node {
	if movesTogether(w.f, contexts) && !w.labels.OnlyAttributes() {
		return w.appendChildrenTogether(dst, contexts)
	}
	for i, c := range contexts {
		w.approach(contexts, i)
		switch n := c.Pre(); {
		case c.IsNamespace():
		case w.labels.OnlyAttributes():
			dst = w.appendAttributes(dst, n)
		default:
			depth := w.tree.Depth(n)
			dst = w.appendRun(dst, n+1, depth+1, w.tree.EndAt(n, depth))
		}
	}
	return dst
}

func (w sweep) appendAttributes(dst []index.Node, n int) []index.Node {
	if w.tree.Kind(n) != index.Element {
		return dst
	}
	for a := w.tree.NextAttribute(w.labels, n+1); a >= 0; a = w.tree.NextAttribute(w.labels, a+1) {
		w.f.Work(1 + (a-n)/16)
		dst, n = append(dst, index.NodeAt(a)), a
	}
	return dst
}

func (w sweep) appendDescendants(dst, contexts []index.Node) []index.Node {
	covered := 0
	for _, c := range contexts {
		if c.Pre() >= covered && !c.IsNamespace() {
			w.f.Work(1)
			covered = w.tree.End(c.Pre())
			dst = w.tree.AppendLabelled(dst, w.labels, c.Pre()+1, covered)
		}
	}
	return dst
}

// appendSiblings lets each context search only as far as the previous one with the same parent.
func (w sweep) appendSiblings(dst, contexts []index.Node, following bool) []index.Node {
	t, mark := w.tree, w.f.Mark()
	searched := byDepth{w.f.IntBuffer()}
	for _, c := range contexts {
		w.f.Work(1)
		if !HasSiblings(t, c) {
			continue
		}
		n := c.Pre()
		depth := t.Depth(n)
		if !following {
			parent, from := t.Ancestor(n, depth, depth-1), searched.get(depth)
			if from < parent {
				from = t.AttributesEnd(parent)
			}
			searched.set(depth, n)
			dst = w.appendRun(dst, from, depth, n)
		} else if n >= searched.get(depth) {
			end := t.AncestorEnd(n, depth, depth-1)
			searched.set(depth, end)
			dst = w.appendRun(dst, t.EndAt(n, depth), depth, end)
		}
	}
	w.f.Release(mark)
	return dst
}

func (w sweep) appendParents(dst, contexts []index.Node) []index.Node {
	previous := int32(-1)
	eachParents(w.f, contexts, func(_ []index.Node, parents []int32) {
		k := len(dst)
		dst = slices.Grow(dst, len(parents))[:k+len(parents)]
		for _, parent := range parents {
			if parent >= 0 {
				dst[k] = index.NodeAt(int(parent))
				k += nodeset.OneIf(parent != previous) & nodeset.OneIf(w.labels.Has(w.tree.Label(int(parent))))
				previous = parent
			}
		}
		dst = dst[:k]
	})
	return dst
}

// appendAncestors climbs from each context only as far as the one before, whose
// own ancestors are known, so its results come in order.
func (w sweep) appendAncestors(dst, contexts []index.Node) []index.Node {
	t, floor := w.tree, 0
	for _, c := range contexts {
		n, start := c.Pre(), len(dst)
		if c.IsNamespace() && n >= floor && w.labels.Has(t.Label(n)) {
			dst = append(dst, index.NodeAt(n))
		}
		for depth := t.Depth(n); ; dst = append(dst, index.NodeAt(n)) {
			w.f.Work(1)
			n, depth = w.nextAncestor(n, depth, floor)
			if n < 0 {
				break
			}
		}
		slices.Reverse(dst[start:])
		floor = c.Pre() + nodeset.OneIf(c.IsNamespace())
	}
	return dst
}

// nextAncestor is Tree.LabelledAncestor. For a common label, as in ancestor::*, it tries the parent first.
func (w sweep) nextAncestor(n, depth, floor int) (ancestor, level int) {
	const common = 8
	if t := w.tree; depth > 0 && w.labels.Count()*common > t.Len() {
		n, depth = t.Ancestor(n, depth, depth-1), depth-1
		if n >= floor && w.labels.Has(t.Label(n)) {
			return n, depth
		}
	}
	return w.tree.LabelledAncestor(w.labels, n, depth, floor)
}

// appendPreceding appends the nodes before n that are not its ancestors.
func (w sweep) appendPreceding(dst []index.Node, n int) []index.Node {
	depth, from := w.tree.Depth(n), w.f.Document.Root+1
	for level := 1; level <= depth; level++ {
		ancestor := w.tree.Ancestor(n, depth, level)
		dst, from = w.tree.AppendLabelled(dst, w.labels, from, ancestor), max(from, ancestor+1)
	}
	w.f.Work(depth)
	return dst
}
