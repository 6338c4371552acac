package summary

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
)

// fill fills the cells of columns for the candidates on one path, of which none contains another.
func (r run) fill(columns []*plan.Column, onPath set, candidates []index.Node) {
	for _, column := range columns {
		mark, nodes, n := r.f.Mark(), candidates, plan.SummarySteps(column.Steps)
		if n > 0 {
			nodes = r.take(onPath, column.Steps[:n], plan.Everything).Nodes
		}
		depth := r.f.Doc.PathDepth(onPath[0].Path)
		nodes = r.plain.FollowColumn(r.f, column, n, nodes, plan.DepthBelow(column.Steps[:n], depth))
		column.Cells.Get(r.f).Fill(candidates, nodes, plan.DepthBelow(column.Steps, depth))
		r.f.Release(mark)
	}
}

// PathOf returns the path of a node, if the summary has it.
func PathOf(f *frame.Frame, n index.Node) (path index.Path, ok bool) {
	t := f.Doc.Tree()
	if kind := t.KindOf(n); kind != index.Element && kind != index.Attribute && kind != index.Root {
		return 0, false
	}
	f.VerifySummary()
	depth := t.Depth(n.Pre())
	for level := 1; level <= depth; level++ {
		label, end := t.Label(t.Ancestor(n.Pre(), depth, level)), t.PathEnd(path)
		for path++; path < end && t.PathLabel(path) != label; path = t.PathEnd(path) {
			f.Work(1)
		}
		if path >= end {
			index.Inconsistent("summary")
		}
	}
	return path, true
}

// FillColumns fills the cells of columns for those of some candidates that are on
// a path, and returns those candidates.
func FillColumns(f *frame.Frame, plain PlainSets, columns []*plan.Column, path index.Path, candidates []index.Node) []index.Node {
	mark := f.Mark()
	onPath := set{{Path: path}}.among(f, candidates)
	if len(onPath) == 0 {
		index.Inconsistent("summary")
	}
	if onPath.count(f) < len(candidates) {
		candidates = nodesOf(f, onPath[0])
	}
	run{f, plain}.fill(columns, onPath, candidates)
	return f.KeepNodes(mark, candidates)
}
