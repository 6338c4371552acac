package paths

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/summary"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// Each group of candidates costs a pass over all that are left, so there are few.
const (
	maxPathGroups  = 12
	maxPlainGroups = 4
)

// FillColumns gives columns a row for each of some candidates, and fills the cells
// of as many as it pays for. It takes them in groups of which none contains
// another: first those on one path of the summary after another, and then the
// outermost of those that are left.
func FillColumns(f *frame.Frame, columns []*plan.Column, candidates []index.Node) {
	fillColumns(f, columns, candidates, maxPathGroups)
}

func fillColumns(f *frame.Frame, columns []*plan.Column, candidates []index.Node, pathGroups int) {
	if len(columns) == 0 || len(candidates) < values.MinBatch {
		return
	}
	for _, column := range columns {
		*column.Cells.Get(f) = plan.NewCells(f, candidates)
	}
	mark, left := f.Mark(), candidates
	for i := 0; i < pathGroups && len(left) > 0 && planner.HasSummary(f); i++ {
		path, ok := summary.PathOf(f, left[0])
		if !ok || !planner.FillsOnSummary(f, path, len(left)) {
			break
		}
		left = f.KeepNodes(mark, without(f, left, summary.FillColumns(f, plainSets{}, columns, path, left)))
	}
	for i := 0; i < maxPlainGroups && len(left) >= values.MinBatch; i++ {
		group := outermost(f, left)
		for _, column := range columns {
			mark := f.Mark()
			column.Cells.Get(f).Fill(group, plainSets{}.FollowColumn(f, column, 0, group, values.UnknownDepth), values.UnknownDepth)
			f.Release(mark)
		}
		left = f.KeepNodes(mark, without(f, left, group))
	}
	f.Release(mark)
}

func without(f *frame.Frame, set, subset []index.Node) []index.Node {
	if len(subset) == len(set) {
		return nil
	}
	return nodeset.Difference(f, set, subset)
}

// outermost returns the nodes of a set that no other of them contains.
func outermost(f *frame.Frame, set []index.Node) []index.Node {
	t, covered := f.Doc.Tree(), index.Node(0)
	return nodeset.Where(f, set, func(n index.Node) bool {
		if n < covered {
			return false
		}
		if !n.IsNamespace() {
			covered = index.NodeAt(axes.End(t, n))
		}
		return true
	})
}
