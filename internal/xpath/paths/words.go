package paths

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// narrowByWord drops candidates that lack the word of a check, if a scan or a search for it pays.
// It sets apart those that a search shows to pass.
func narrowByWord(f *frame.Frame, nodes []index.Node, check *plan.Check) (undecided, passed []index.Node) {
	if !planner.MayScanForWord(f, check, len(nodes)) {
		return nodes, nil
	}
	var sample [planner.WordSample]index.Node
	for i := range sample {
		sample[i] = nodes[i*(len(nodes)-1)/(len(sample)-1)]
	}
	switch planner.ChooseWordWay(f, check, sample[:], len(nodes)) {
	case planner.ByScan:
		return withWord(f, nodes, check.Word), nil
	case planner.BySearch:
		mark := f.Mark()
		nodes = f.KeepNodes(mark, nodeset.Intersection(f, searchSeeds(f, f.Layout.AnyNode, check, spanOf(f, nodes)), nodes))
		if len(nodes) == 0 || !planner.WordDecides(f, check) {
			return nodes, nil
		}
		passed = surelyWithWord(f, nodes, check)
		return nodeset.Difference(f, nodes, passed), passed
	default:
		return nodes, nil
	}
}

// spanOf returns the span of the subtrees of some nodes.
func spanOf(f *frame.Frame, nodes []index.Node) planner.Span {
	mark, last := f.Mark(), nodes[len(nodes)-1]
	// Only the last node's own ancestors can end after it.
	if open := nodeset.Intersection(f, climb(f, nodeset.Of(f, last), syntax.Descendant, f.Layout.AnyNode), nodes); len(open) > 0 {
		last = open[0]
	}
	f.Release(mark)
	return planner.Span{From: nodes[0].Pre(), To: f.Doc.Tree().End(last.Pre())}
}

// withWord returns the nodes whose subtrees reach into a block in which a word may start.
func withWord(f *frame.Frame, nodes []index.Node, word *plan.Word) []index.Node {
	mark, within := f.Mark(), spanOf(f, nodes)
	inside, starts, next := f.NodeBuffer(), f.NodeBuffer(), 0
	for _, block := range blocksWith(f, word, within.From, within.To) {
		start := index.NodeAt(int(block) * index.ScanBlock)
		from := nodeset.Seek(nodes, start, next)
		next = nodeset.Seek(nodes, start+index.NodeAt(index.ScanBlock), from)
		*inside, *starts = append(*inside, nodes[from:next]...), append(*starts, start)
	}
	above := nodeset.Intersection(f, climb(f, *starts, syntax.Descendant, f.Layout.AnyNode), nodes)
	return f.KeepNodes(mark, nodeset.Union(f, *inside, above))
}

func blocksWith(f *frame.Frame, word *plan.Word, from, to int) []int32 {
	w, blocks := index.Word{OnlyAttributes: word.Kinds == ir.Attributes}, f.IntBuffer()
	w.Text, w.Map = word.Sought(f)
	poll := func() { f.Work(index.SearchWindow / frame.BytesPerWork) }
	if word.Kinds&joinsText == 0 || word.Kinds&^(joinsText|1<<index.Text) != 0 {
		*blocks = f.Scanner.AppendBlocks(*blocks, f.Doc.Tree(), &w, from, to, poll)
	}
	if word.Kinds&joinsText != 0 {
		w.Across = true
		*blocks = f.Scanner.AppendBlocks(*blocks, f.Doc.Tree(), &w, from, to, poll)
		slices.Sort(*blocks)
	}
	f.Work((to - from) / 64)
	return slices.Compact(*blocks)
}
