package summary

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// matchPaths returns, in order, the paths that some steps lead to from one path.
// It may stop when it has enough.
func matchPaths(f *frame.Frame, from index.Path, steps []*plan.Step, enough int) []int32 {
	paths, next := f.IntBuffer(), f.IntBuffer()
	*paths = append(*paths, int32(from))
	for i, s := range steps {
		limit := frame.Unlimited
		if i == len(steps)-1 {
			limit = enough
		}
		*next = appendMatches(f, (*next)[:0], *paths, s, limit)
		if !slices.IsSorted(*next) {
			slices.Sort(*next)
		}
		paths, next = next, paths
		*paths = slices.Compact(*paths)
	}
	return *paths
}

func appendMatches(f *frame.Frame, dst, paths []int32, s *plan.Step, limit int) []int32 {
	d, labels := f.Doc, f.LabelSet(s.Test)
	covered := index.Path(0)
	for _, from := range paths {
		p := index.Path(from)
		end := d.PathEnd(p)
		f.Work(1 + int(end-p)/16)
		if s.Axis.IncludesSelf() && f.LabelSet(s.SelfTest).Has(d.PathLabel(p)) {
			dst = append(dst, from)
		}
		switch s.Axis {
		case syntax.Child:
			dst = appendChildren(f, dst, p, s.Test)
		case syntax.Descendant, syntax.DescendantOrSelf:
			if p >= covered {
				covered, dst = end, appendBetween(d, dst, p+1, end, labels, limit)
			}
		case syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf:
			for more := p > 0; more; more = p > 0 && s.Axis != syntax.Parent {
				p = d.PathParent(p)
				if labels.Has(d.PathLabel(p)) {
					dst = append(dst, int32(p))
				}
			}
		case syntax.FollowingSibling, syntax.PrecedingSibling:
			if p > 0 && d.LabelKind(d.PathLabel(p)) == index.Element {
				dst = appendChildren(f, dst, d.PathParent(p), s.Test)
			}
		}
	}
	return dst
}

// appendChildren stops when it has found each label of the test, since no two children of a path have the same.
func appendChildren(f *frame.Frame, dst []int32, parent index.Path, test *frame.Test) []int32 {
	d, labels, missing := f.Doc, f.LabelSet(test), len(f.Labels(test.ID))
	for child, end := parent+1, d.PathEnd(parent); child < end && missing > 0; child = d.PathEnd(child) {
		if labels.Has(d.PathLabel(child)) {
			dst, missing = append(dst, int32(child)), missing-1
		}
	}
	return dst
}

// appendBetween appends the paths from..to-1 with one of some labels, until dst has limit.
func appendBetween(d *index.Doc, dst []int32, from, to index.Path, labels *index.LabelSet, limit int) []int32 {
	for missing := labels.Count(); from < to && missing > 0 && len(dst) < limit; from++ {
		if labels.Has(d.PathLabel(from)) {
			dst, missing = append(dst, int32(from)), missing-d.PathCount(from)
		}
	}
	return dst
}
