package axes

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Leading returns the contexts that have one of the targets on an axis: for
// //a[following::b], the a, given the b. On the downward axes and the namespace
// axis, the targets must have come from the contexts.
func Leading(f *frame.Frame, axis syntax.Axis, contexts, targets []index.Node) []index.Node {
	if len(contexts) == 0 || len(targets) == 0 {
		return nil
	}
	t := f.Doc.Tree()
	next := 0 // the first target after the context
	switch axis {
	case syntax.Self:
		return nodeset.Intersection(f, targets, contexts)
	case syntax.Child, syntax.Namespace:
		parents := f.NodeBuffer()
		*parents = sweep{f, t, f.LabelSet(f.Layout.AnyNode)}.appendParents(*parents, targets)
		return nodeset.Sort(f, *parents)
	case syntax.Parent:
		return withParent(f, contexts, targets)
	case syntax.Descendant:
		return nodeset.Where(f, contexts, func(c index.Node) bool {
			next = nodeset.Seek(targets, c+1, next)
			return next < len(targets) && targets[next].Pre() < End(t, c)
		})
	case syntax.DescendantOrSelf:
		children := nodeset.Where(f, targets, func(n index.Node) bool { return HasSiblings(t, n) })
		return nodeset.Union(f, Leading(f, syntax.Descendant, contexts, children), Leading(f, syntax.Self, contexts, targets))
	case syntax.Ancestor:
		return inside(f, contexts, targets)
	case syntax.AncestorOrSelf:
		return nodeset.Union(f, Leading(f, syntax.Ancestor, contexts, targets), Leading(f, syntax.Self, contexts, targets))
	case syntax.Following:
		last := targets[len(targets)-1].Pre()
		return nodeset.Where(f, contexts, func(c index.Node) bool { return End(t, c) <= last })
	case syntax.Preceding:
		return contexts[nodeset.Seek(contexts, index.NodeAt(firstEnd(t, targets)), 0):]
	}
	return withSibling(f, contexts, targets, axis == syntax.FollowingSibling)
}

// inside returns the contexts that have one of some ancestors. Those of each are a stretch.
func inside(f *frame.Frame, contexts, ancestors []index.Node) []index.Node {
	t, out, k := f.Doc.Tree(), f.Nodes(len(contexts)), 0
	for i, from := 0, 0; i < len(ancestors) && from < len(contexts); {
		f.Work(1)
		a := ancestors[i]
		if a.IsNamespace() {
			i++
			continue
		}
		end := index.NodeAt(t.End(a.Pre()))
		first := nodeset.Seek(contexts, a+1, from)
		from, i = nodeset.Seek(contexts, end, first), nodeset.Seek(ancestors, end, i+1)
		k += copy(out[k:], contexts[first:from])
	}
	f.Work(k / 8)
	return out[:k]
}

func withParent(f *frame.Frame, contexts, parents []index.Node) []index.Node {
	if len(parents)*labelsPerContext < len(contexts) { // those outside all of them are ruled out without a look at the tree
		contexts = inside(f, contexts, parents)
	}
	out, k, last, isWanted := f.Nodes(len(contexts)), 0, int32(-1), false
	eachParents(f, contexts, func(some []index.Node, own []int32) {
		for i, parent := range own {
			if parent != last {
				_, isWanted = slices.BinarySearch(parents, index.NodeAt(int(parent)))
				last = parent
			}
			out[k] = some[i]
			k += nodeset.OneIf(isWanted)
		}
	})
	return out[:k]
}

// withSibling sweeps toward the contexts from the side that the targets must be
// on. Between two siblings every node of their depth is a sibling too, so only
// the nearest target of each depth matters.
func withSibling(f *frame.Frame, contexts, targets []index.Node, following bool) []index.Node {
	t, out := f.Doc.Tree(), f.NodeBuffer()
	mark := f.Mark()
	parents := byDepth{f.IntBuffer()}
	i, k, direction := 0, 0, 1
	if following {
		i, k, direction = len(contexts)-1, len(targets)-1, -1
	}
	for ; 0 <= i && i < len(contexts); i += direction {
		c := contexts[i]
		for ; 0 <= k && k < len(targets) && targets[k] != c && (targets[k] > c) == following; k += direction {
			f.Work(1)
			if HasSiblings(t, targets[k]) {
				depth := t.Depth(targets[k].Pre())
				parents.set(depth, t.Ancestor(targets[k].Pre(), depth, depth-1))
			}
		}
		f.Work(1)
		if HasSiblings(t, c) {
			if depth := t.Depth(c.Pre()); parents.get(depth) == t.Ancestor(c.Pre(), depth, depth-1) {
				*out = append(*out, c)
			}
		}
	}
	f.Release(mark)
	if following {
		slices.Reverse(*out)
	}
	return *out
}

// Inverse returns the axis that leads back along a forward one, other than descendant-or-self.
func Inverse(axis syntax.Axis) syntax.Axis {
	switch axis {
	case syntax.Child:
		return syntax.Parent
	case syntax.Descendant:
		return syntax.Ancestor
	case syntax.FollowingSibling:
		return syntax.PrecedingSibling
	}
	return syntax.Self
}
