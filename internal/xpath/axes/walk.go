package axes

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// CanWalk reports whether Walk knows an axis. The others are short, or include the context node.
func CanWalk(axis syntax.Axis) bool {
	return !axis.IncludesSelf() && axis != syntax.Parent && axis != syntax.Namespace
}

// Walk goes along an axis from node n, nearest first, and offers each node with
// one of some labels to more, until that returns false. So following-sibling::a[1]
// from one row of a table does not cost the whole table.
func Walk(f *frame.Frame, axis syntax.Axis, labels *index.LabelSet, n int, more func(n int) bool) {
	t := treeAlong(f, axis, []index.Node{index.NodeAt(n)})
	depth := t.Depth(n)
	siblings := func(from, depth, end int) {
		for c := t.NextSibling(labels, from, depth, end); c < end && more(c); {
			c = t.NextSibling(labels, t.EndAt(c, depth), depth, end)
		}
	}
	within := func(from, end int) {
		for c := t.Next(labels, from, end); c < end && more(c); {
			c = t.Next(labels, c+1, end)
		}
	}
	switch axis {
	case syntax.Child:
		siblings(n+1, depth+1, t.EndAt(n, depth))
	case syntax.FollowingSibling:
		if HasSiblings(t, index.NodeAt(n)) {
			siblings(t.EndAt(n, depth), depth, t.AncestorEnd(n, depth, depth-1))
		}
	case syntax.Descendant:
		within(n+1, t.EndAt(n, depth))
	case syntax.Following:
		within(t.EndAt(n, depth), f.Document.End)
	case syntax.PrecedingSibling:
		for c := t.PreviousSibling(n, depth); c >= 0 && t.Kind(c) != index.Attribute; c = t.PreviousSibling(c, depth) {
			f.Work(1)
			if labels.Has(t.Label(c)) && !more(c) {
				break
			}
		}
	case syntax.Preceding:
		first := f.Document.Root + 1
		for c := t.Previous(labels, first, n); c >= first && (t.End(c) > n || more(c)); {
			c = t.Previous(labels, first, c)
		}
	case syntax.Ancestor:
		for c, level := t.LabelledAncestor(labels, n, depth, 0); c >= 0 && more(c); {
			c, level = t.LabelledAncestor(labels, c, level, 0)
		}
	}
}
