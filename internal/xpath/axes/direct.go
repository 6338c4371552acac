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

// IsDirect reports whether a path first goes from one node to another, and then to
// children without predicates, as ../a/@b and following-sibling::a[1]/b do. From one
// node it then meets each node once, in document order.
func IsDirect(steps []*plan.Step) bool {
	down := steps
	for len(down) > 0 && leadsToOne(down[0]) {
		down = down[1:]
	}
	return len(steps) <= maxDirectSteps && !slices.ContainsFunc(down, func(s *plan.Step) bool { return !s.IsPlainChild() })
}

func leadsToOne(s *plan.Step) bool {
	return s.Filter == nil && (s.Axis == syntax.Parent && s.Positional == nil || s.Nth > 0 && CanWalk(s.Axis))
}

// nth returns the node of a step such as preceding::a[2] from node n, or -1.
func nth(f *frame.Frame, s *plan.Step, n int) int {
	left, found := s.Nth, -1
	Walk(f, s.Axis, f.LabelSet(s.Test), n, func(candidate int) bool {
		f.Visit(1)
		left--
		if left == 0 {
			found = candidate
		}
		return left > 0
	})
	return found
}

// Direct returns the first limit nodes of such a path from node n.
func Direct(f *frame.Frame, steps []*plan.Step, n, limit int) []index.Node {
	t, out := f.Doc.Subtree(n), f.NodeBuffer()
	depth := t.Depth(n)
	for ; len(steps) > 0 && steps[0].Axis != syntax.Child; steps = steps[1:] {
		t = f.Doc.Tree() // the step leaves the subtree
		switch s := steps[0]; {
		case s.Nth == 0 && depth > 0:
			n, depth = t.Ancestor(n, depth, depth-1), depth-1
			if !f.LabelSet(s.Test).Has(t.Label(n)) {
				return nil
			}
		case s.Nth == 0:
			return nil
		default:
			n = nth(f, s, n)
			if n < 0 {
				return nil
			}
			depth = t.Depth(n)
		}
	}
	*out = appendBelow(f, t, *out, steps, n, depth, limit)
	return *out
}

func appendBelow(f *frame.Frame, t index.Tree, dst []index.Node, steps []*plan.Step, n, depth, limit int) []index.Node {
	f.Visit(1)
	if len(steps) == 0 {
		return append(dst, index.NodeAt(n))
	}
	labels := f.LabelSet(steps[0].Test)
	child := t.FirstChild(labels, n, depth)
	if child < 0 {
		return dst
	}
	dst = appendBelow(f, t, dst, steps[1:], child, depth+1, limit)
	if len(dst) >= limit {
		return dst
	}
	for end := t.EndAt(n, depth); len(dst) < limit; dst = appendBelow(f, t, dst, steps[1:], child, depth+1, limit) {
		child = t.NextSibling(labels, t.EndAt(child, depth+1), depth+1, end)
		if child >= end {
			break
		}
	}
	return dst
}

// CountsByDepth reports whether a path is ancestor::* or the like, whose nodes the depth of the context counts.
func CountsByDepth(steps []*plan.Step) bool {
	s := steps[0]
	return len(steps) == 1 && (s.Axis == syntax.Ancestor || s.Axis == syntax.AncestorOrSelf) &&
		s.Filter == nil && s.Positional == nil && s.Test.IsWildcard()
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
