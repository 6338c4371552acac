package summary

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// fill fills the cells of columns for the candidates on one path, of which none contains another.
func (r run) fill(columns []*plan.Column, onPath set, candidates []index.Node) {
	for _, column := range columns {
		mark, nodes, n := r.f.Mark(), candidates, plan.SummarySteps(column.Steps)
		reached := onPath
		if n > 0 {
			r.report(column.Steps[:n])
			reached = r.follow(onPath, column.Steps[:n])
			nodes = reached.flatten(r.f)
		}
		depth := reached.depth(r.f)
		nodes = r.plain.FollowColumn(r.f, column, n, nodes, depth)
		if depth != values.UnknownDepth {
			depth = plan.DepthBelow(column.Steps[n:], depth)
		}
		column.Cells.Get(r.f).Fill(candidates, nodes, depth)
		r.f.Release(mark)
	}
}

// depth returns that of all the nodes of s, or values.UnknownDepth.
func (s set) depth(f *frame.Frame) int {
	if len(s) == 0 || slices.ContainsFunc(s, func(p pathNodes) bool { return f.Doc.PathDepth(p.Path) != f.Doc.PathDepth(s[0].Path) }) {
		return values.UnknownDepth
	}
	return f.Doc.PathDepth(s[0].Path)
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

// AppendHaving appends, for each of some candidates, whether steps lead anywhere from it.
// It reports false, and appends nothing, unless all of them are on the path.
func AppendHaving(f *frame.Frame, plain PlainSets, dst []bool, path index.Path, candidates []index.Node, steps []*plan.Step) ([]bool, bool) {
	onPath := set{{Path: path}}.among(f, candidates)
	if onPath.count(f) < len(candidates) {
		return dst, false
	}
	r, start := run{f, plain}, len(dst)
	r.report(steps)
	dst = append(dst, make([]bool, len(candidates))...)
	truth, all := dst[start:], onPath[0].Mask
	switch having := r.having(onPath, steps); {
	case len(having) == 0:
	case having[0].Mask == nil:
		for i := range truth {
			truth[i] = true
		}
	case all == nil:
		for i, mask := 0, having[0].Mask; i < len(truth); i++ {
			truth[i] = hasBit(mask, int32(i)) == 1
		}
	default:
		for i, word := range all {
			for ; word != 0; word, truth = word&(word-1), truth[1:] {
				truth[0] = having[0].Mask[i]&word&-word != 0
			}
		}
	}
	return dst, true
}
