package paths

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/summary"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// AppendHaving appends whether a column leads anywhere from each of some candidates, by
// semi-joins on the summary, which make none of the column's nodes. Where the summary cannot
// tell, it reports false and appends nothing.
func AppendHaving(f *frame.Frame, dst []bool, column *plan.Column, candidates []index.Node) (_ []bool, done bool) {
	if len(candidates) < values.MinBatch || !planner.HasSummary(f) || plan.SummarySteps(column.Steps) < len(column.Steps) {
		return dst, false
	}
	path, ok := summary.PathOf(f, candidates[0])
	if !ok || !planner.FillsOnSummary(f, path, len(candidates)) {
		return dst, false
	}
	mark := f.Mark()
	dst, done = summary.AppendHaving(f, plainSets{}, dst, path, candidates, column.Steps)
	f.Release(mark)
	return dst, done
}
