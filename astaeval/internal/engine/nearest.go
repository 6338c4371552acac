package engine

import (
	"slices"

	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// From a single context, a step that needs only its first few nodes walks its
// axis and stops, so that following-sibling::a[1] from one row of a table does
// not cost the whole table.

// nearest returns, in document order, the first count nodes on the axis of s
// that pass its test and its filter. It reports false where it is no help.
func (m *machine) nearest(s *step, context node, count int) ([]node, bool) {
	if count > smallRange || context.IsNamespace() || s.filter != nil && !s.filter.forward {
		return nil, false
	}
	d, labels, n := m.Doc, m.labelSet(s.test), context.Pre()
	out, depth := m.sets.take(), d.Tree().Depth(n)
	// offer reports whether more nodes are wanted.
	offer := func(candidate int) bool {
		mark := m.sets.used
		if m.Visit(1); s.filter == nil || len(m.filter(m.singleton(index.NodeAt(candidate)), s.filter)) > 0 {
			*out = append(*out, index.NodeAt(candidate))
		}
		m.sets.used = mark
		return len(*out) < count
	}
	siblings := func(from, depth, end int) {
		for c := d.Tree().NextSibling(labels, from, depth, end); c < end && offer(c); {
			c = d.Tree().NextSibling(labels, d.Tree().EndAt(c, depth), depth, end)
		}
	}
	within := func(from, end int) {
		for c := d.Tree().Next(labels, from, end); c < end && offer(c); {
			c = d.Tree().Next(labels, c+1, end)
		}
	}
	switch s.axis {
	case syntax.Child:
		siblings(n+1, depth+1, d.Tree().EndAt(n, depth))
	case syntax.FollowingSibling:
		if m.hasSiblings(context) {
			siblings(d.Tree().EndAt(n, depth), depth, d.Tree().AncestorEnd(n, depth, depth-1))
		}
	case syntax.Descendant:
		within(n+1, d.Tree().EndAt(n, depth))
	case syntax.Following:
		within(d.Tree().EndAt(n, depth), d.Len())
	case syntax.PrecedingSibling:
		for c := d.Tree().PreviousSibling(n, depth); c >= 0 && d.Tree().Kind(c) != index.Attribute; c = d.Tree().PreviousSibling(c, depth) {
			if m.Work(1); labels.Has(d.Tree().Label(c)) && !offer(c) {
				break
			}
		}
	case syntax.Preceding:
		for c := d.Tree().Previous(labels, 1, n); c > 0 && (d.Tree().End(c) > n || offer(c)); {
			c = d.Tree().Previous(labels, 1, c)
		}
	case syntax.Ancestor:
		for n, depth = d.Tree().LabelledAncestor(labels, n, depth, 0); n >= 0 && offer(n); {
			n, depth = d.Tree().LabelledAncestor(labels, n, depth, 0)
		}
	default:
		return nil, false
	}
	if s.axis.Reverse() {
		slices.Reverse(*out)
	}
	return *out, true
}

// firstSiblings takes a child step from a single context as far as the picks
// after it can reach, if that is not far.
func (m *machine) firstSiblings(steps []*step, contexts []node) ([]node, bool) {
	if s := m.plan.strategy; s != auto && s != topDown || len(contexts) > 1 || len(steps) < 2 || steps[0].axis != syntax.Child || !steps[1].amongSiblings {
		return nil, false
	}
	nodes, ok := m.nearest(steps[0], contexts[0], steps[1].picks[0].reach(m))
	if ok {
		m.report.ranSteps(m, steps[:1], topDown, "only the first few children are wanted")
	}
	return nodes, ok
}
