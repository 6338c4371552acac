package axes

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// Questions about the children or the siblings of many nodes, which a cursor answers in one pass.

// labelsPerContext is the nodes whose parents a cursor finds in the time of a search for the children of one.
const labelsPerContext = 6

// ScansForChildren reports whether to find the children of some contexts among all the nodes with their labels.
func ScansForChildren(f *frame.Frame, labels *index.LabelSet, contexts int) bool {
	const many = 256 // contexts, for which a pass over the whole document is worth starting
	return contexts >= many+f.Doc.Len()/1024 && labels.Count() <= labelsPerContext*contexts && !f.HasNamespaceNodes && f.Use(technique.DenseChildren)
}

// CountChildren returns, for each context, how many of its children have one of some labels.
func CountChildren(f *frame.Frame, labels *index.LabelSet, contexts []index.Node) []int32 {
	t, counts := f.Doc.Tree(), f.Ints(len(contexts))
	clear(counts)
	mark := f.Mark()
	children, cursor, latest := f.NodeBuffer(), f.Cursor(), f.Ints(t.CursorRoom()) // the last context at each depth
	clear(latest)
	*children = t.AppendLabelled(*children, labels, contexts[0].Pre()+1, t.Len())
	next := 0
	for _, child := range *children {
		for ; next < len(contexts) && contexts[next] < child; next++ {
			latest[cursor.MoveTo(contexts[next].Pre())] = int32(next)
		}
		level := cursor.MoveTo(child.Pre()) - 1
		owner := latest[level]
		counts[owner] += int32(nodeset.OneIf(contexts[owner].Pre() == cursor.Ancestor(level)))
		f.Visit(1)
	}
	f.Release(mark)
	return counts
}

// Having returns the contexts from which a step for which IsNeighbour holds leads somewhere.
func Having(f *frame.Frame, s *plan.Step, contexts []index.Node) []index.Node {
	w := sweep{f, treeAlong(f, s.Axis, contexts), f.LabelSet(s.Test)}
	f.Visited += len(contexts)
	t := w.tree
	switch {
	case s.Axis == syntax.Descendant:
		return w.havingDescendant(contexts)
	case s.Axis != syntax.Child:
		return w.havingSibling(contexts, s.Axis)
	case w.labels.OnlyAttributes():
		return nodeset.Where(f, contexts, func(c index.Node) bool {
			return !c.IsNamespace() && t.Kind(c.Pre()) == index.Element && t.NextAttribute(w.labels, c.Pre()+1) >= 0
		})
	case movesTogether(f, contexts):
		return w.havingChild(contexts)
	default:
		return nodeset.Where(f, contexts, func(c index.Node) bool {
			return !c.IsNamespace() && t.FirstChild(w.labels, c.Pre(), t.Depth(c.Pre())) >= 0
		})
	}
}

func (w sweep) havingSibling(contexts []index.Node, axis syntax.Axis) []index.Node {
	f, cursor := w.f, w.f.Cursor()
	// A node has such a sibling unless the outermost on that side is itself, or beyond it.
	parents, outermost := byDepth{f.IntBuffer()}, byDepth{f.IntBuffer()}
	return nodeset.Where(f, contexts, func(c index.Node) bool {
		if !HasSiblings(w.tree, c) {
			return false
		}
		level := cursor.MoveTo(c.Pre()) - 1
		if parent := cursor.Ancestor(level); parents.get(level) != parent {
			parents.set(level, parent)
			if axis == syntax.PrecedingSibling {
				outermost.set(level, w.tree.FirstChild(w.labels, parent, level))
			} else {
				outermost.set(level, w.lastChild(parent, level))
			}
		}
		sibling := outermost.get(level)
		return sibling >= 0 && sibling != c.Pre() && (sibling < c.Pre()) == (axis == syntax.PrecedingSibling)
	})
}

// IsNeighbour reports whether a path is one step, without predicates, that Having takes well from some number of contexts.
func IsNeighbour(f *frame.Frame, path []*plan.Step, contexts int) bool {
	const many = 64
	if len(path) != 1 {
		return false
	}
	s := path[0]
	return s.Filter == nil && s.Positional == nil &&
		(s.Axis == syntax.Child || contexts > many && (s.Axis.Sideways() || s.Axis == syntax.Descendant && !f.HasNamespaceNodes))
}
