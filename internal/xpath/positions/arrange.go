package positions

import (
	"math"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// An arrangement is the candidates of a step. Where positions count among
// siblings they are grouped by parent, and keys has each one's siblingKey. On
// descendant-or-self, attributes and namespace nodes, which are only their own
// descendants-or-self, come after all the rest, from place leaves on.
type arrangement struct {
	tree        index.Tree
	nodes, keys []index.Node
	leaves      int
}

// siblingKey has the parent of n in its high half, and n in its low one.
func siblingKey(parent int, n index.Node) index.Node {
	return index.NodeAt(parent) | index.Node(n.Pre())
}

// lastSibling is the low half of a key that is after all those of one parent.
const lastSibling = math.MaxUint32

func arrange(f *frame.Frame, s *plan.Step, candidates []index.Node) arrangement {
	t := f.Doc.Tree()
	a := arrangement{tree: t, nodes: candidates, leaves: len(candidates)}
	switch {
	case s.AmongSiblings || s.Axis.Sideways():
		a.keys = f.Nodes(len(candidates))
		cursor := f.Cursor()
		for i, n := range candidates {
			f.Work(1)
			a.keys[i] = siblingKey(axes.ParentBy(&cursor, n), n)
		}
		if !slices.IsSorted(a.keys) {
			nodeset.SortByPreorder(f, a.keys)
			a.nodes = f.Nodes(len(candidates))
			for i, key := range a.keys {
				a.nodes[i] = index.NodeAt(int(key & lastSibling))
			}
		}
	case s.Axis == syntax.DescendantOrSelf:
		inner := nodeset.Where(f, candidates, func(n index.Node) bool { return !axes.IsLeafOfElement(t, n) })
		a.nodes, a.leaves = append(inner, nodeset.Difference(f, candidates, inner)...), len(inner)
	}
	return a
}

// eachKept calls keep with the stretches that a step keeps for each context, in the order of the contexts.
func (a *arrangement) eachKept(f *frame.Frame, s *plan.Step, contexts []index.Node, keep func(context, from, to int)) {
	i := 0
	keepHere := func(from, to int) { keep(i, from, to) }
	if s.AmongSiblings {
		for from, to := 0, 0; from < len(a.keys); from = to {
			to = nodeset.Seek(a.keys, a.keys[from]|lastSibling, from)
			Apply(f, s.Positional, a.nodes, from, to, keepHere)
		}
		return
	}
	open := openCandidates{places: f.IntBuffer(), ends: f.IntBuffer()}
	for ; i < len(contexts); i++ {
		apply(f, s.Positional, a.nodes, a.viewFrom(f, contexts[i], s.Axis, &open), keepHere)
	}
}

func (a *arrangement) viewFrom(f *frame.Frame, c index.Node, axis syntax.Axis, open *openCandidates) view {
	t := a.tree
	between := func(set []index.Node, low, high index.Node) view {
		from := nodeset.Rank(set, low)
		return view{from: from, to: nodeset.Seek(set, high, from), reverse: axis.Reverse()}
	}
	switch axis {
	case syntax.Self:
		return between(a.nodes, c, c+1)
	case syntax.Parent:
		parent := index.NodeAt(axes.Parent(t, c))
		return between(a.nodes, parent, parent+1)
	case syntax.Namespace:
		if c.IsNamespace() {
			return view{}
		}
		return between(a.nodes, c+1, index.NodeAt(c.Pre()+1))
	case syntax.Descendant:
		return between(a.nodes, c+1, index.NodeAt(axes.End(t, c)))
	case syntax.DescendantOrSelf:
		if !axes.IsLeafOfElement(t, c) {
			return between(a.nodes[:a.leaves], c, index.NodeAt(axes.End(t, c)))
		}
		v := between(a.nodes[a.leaves:], c, c+1)
		return view{from: a.leaves + v.from, to: a.leaves + v.to}
	case syntax.Following:
		return view{from: nodeset.Rank(a.nodes, index.NodeAt(axes.End(t, c))), to: len(a.nodes)}
	case syntax.Preceding:
		open.sweep(f, a, index.NodeAt(c.Pre()+nodeset.OneIf(c.IsNamespace())), c)
		return view{to: open.passed, reverse: true, holes: *open.places}
	case syntax.Ancestor, syntax.AncestorOrSelf:
		open.sweep(f, a, c+index.Node(nodeset.OneIf(axis == syntax.AncestorOrSelf)), c)
		return view{to: len(*open.places), only: *open.places}
	}
	if !axes.HasSiblings(t, c) {
		return view{}
	}
	key := siblingKey(axes.Parent(t, c), c)
	if axis == syntax.FollowingSibling {
		return between(a.keys, key+1, key|lastSibling)
	}
	return between(a.keys, key&^lastSibling, key)
}

// openCandidates are the candidates that contain the place that a sweep has got to.
type openCandidates struct {
	places, ends *[]int32
	passed       int
}

// sweep passes the candidates before stop, and keeps those that are c or its ancestors.
func (o *openCandidates) sweep(f *frame.Frame, a *arrangement, stop, c index.Node) {
	closeBefore := func(n index.Node) {
		k := len(*o.places)
		for k > 0 && int((*o.ends)[k-1]) <= n.Pre() && a.nodes[(*o.places)[k-1]] != n {
			k--
		}
		*o.places, *o.ends = (*o.places)[:k], (*o.ends)[:k]
	}
	for ; o.passed < len(a.nodes) && a.nodes[o.passed] < stop; o.passed++ {
		n := a.nodes[o.passed]
		f.Work(1)
		closeBefore(n)
		end := axes.End(a.tree, n) - nodeset.OneIf(n.IsNamespace()) // a namespace node contains not even the next one
		*o.places, *o.ends = append(*o.places, int32(o.passed)), append(*o.ends, int32(end))
	}
	closeBefore(c)
}
