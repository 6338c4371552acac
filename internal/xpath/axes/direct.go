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

// maxDirectSteps bounds the recursion of a direct walk.
const maxDirectSteps = 8

// IsDirect reports whether a path has no predicates, and only goes to parents and
// then to children, as ../a/@b does. From one node it then meets each node once, in document order.
func IsDirect(steps []*plan.Step) bool {
	up := 0
	for up < len(steps) && steps[up].Axis == syntax.Parent {
		up++
	}
	return len(steps) <= maxDirectSteps &&
		!slices.ContainsFunc(steps, func(s *plan.Step) bool { return s.Filter != nil || s.Positional != nil }) &&
		!slices.ContainsFunc(steps[up:], func(s *plan.Step) bool { return s.Axis != syntax.Child })
}

// Direct returns the first limit nodes of such a path from node n.
func Direct(f *frame.Frame, steps []*plan.Step, n, limit int) []index.Node {
	t, out := f.Doc.Tree(), f.NodeBuffer()
	depth := t.Depth(n)
	for ; len(steps) > 0 && steps[0].Axis == syntax.Parent; steps = steps[1:] {
		if depth == 0 {
			return nil
		}
		n, depth = t.Ancestor(n, depth, depth-1), depth-1
		if !f.LabelSet(steps[0].Test).Has(t.Label(n)) {
			return nil
		}
	}
	*out = appendBelow(f, *out, steps, n, depth, limit)
	return *out
}

func appendBelow(f *frame.Frame, dst []index.Node, steps []*plan.Step, n, depth, limit int) []index.Node {
	f.Visit(1)
	if len(steps) == 0 {
		return append(dst, index.NodeAt(n))
	}
	t, labels := f.Doc.Tree(), f.LabelSet(steps[0].Test)
	child := t.FirstChild(labels, n, depth)
	if child < 0 {
		return dst
	}
	dst = appendBelow(f, dst, steps[1:], child, depth+1, limit)
	if len(dst) >= limit {
		return dst
	}
	for end := t.EndAt(n, depth); len(dst) < limit; dst = appendBelow(f, dst, steps[1:], child, depth+1, limit) {
		child = t.NextSibling(labels, t.EndAt(child, depth+1), depth+1, end)
		if child >= end {
			break
		}
	}
	return dst
}

// FirstChildren returns the first child that passes a test of each of some contexts, which are at a depth or, if that is negative, at any.
func FirstChildren(f *frame.Frame, test *frame.Test, contexts []index.Node, depth int) []index.Node {
	w, out, k := sweep{f, f.Doc.Tree(), f.LabelSet(test)}, f.Nodes(len(contexts)), 0
	for i, c := range contexts {
		w.approach(contexts, i)
		own := depth
		if depth < 0 {
			own = w.tree.Depth(c.Pre())
		}
		if child := w.tree.FirstChild(w.labels, c.Pre(), own); child >= 0 && !c.IsNamespace() {
			out[k], k = index.NodeAt(child), k+1
		}
	}
	f.Visited += len(contexts)
	return nodeset.Sort(f, out[:k])
}

// WithChild returns the contexts that have a child which passes a test.
func WithChild(f *frame.Frame, test *frame.Test, contexts []index.Node) []index.Node {
	t, labels, cursor := f.Doc.Tree(), f.LabelSet(test), f.Cursor()
	f.Visited += len(contexts)
	return nodeset.Where(f, contexts, func(c index.Node) bool {
		return !c.IsNamespace() && t.FirstChild(labels, c.Pre(), cursor.MoveTo(c.Pre())) >= 0
	})
}

// CountsByDepth reports whether a path is ancestor::* or the like, whose nodes the depth of the context counts.
func CountsByDepth(steps []*plan.Step) bool {
	s := steps[0]
	anyName := s.Test.Kind == syntax.NameTest && s.Test.Local == "" && s.Test.Space == syntax.AnySpace && s.Test.Named == nil
	return len(steps) == 1 && (s.Axis == syntax.Ancestor || s.Axis == syntax.AncestorOrSelf) &&
		s.Filter == nil && s.Positional == nil && (anyName || s.Test.Kinds == ir.AnyKind)
}

// CountAncestors returns the number of nodes of such a step from node n.
func CountAncestors(f *frame.Frame, s *plan.Step, n int) int {
	t, anyKind := f.Doc.Tree(), s.Test.Kinds == ir.AnyKind
	ancestors := t.Depth(n) - t.Depth(f.Document.Root)
	if !anyKind {
		ancestors = max(ancestors-1, 0)
	}
	return ancestors + nodeset.OneIf(s.Axis == syntax.AncestorOrSelf && (anyKind || t.Kind(n) == index.Element))
}
