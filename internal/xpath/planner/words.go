package planner

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// Whether to scan the text for the word of a check. The unit of cost here is one
// code of text that a scan decodes and searches, about a nanosecond.
const (
	candidateCost = 40 // asking about a candidate, in a batch
	innerNodeCost = 20 // a node inside a value that is read alone
	functionCost  = 3  // a code that goes through string functions
	nodesPerCode  = 4  // passed by a scan
	scanCost      = 2000

	// WordSample is how many candidates are measured.
	WordSample = 8
)

// MayScanForWord reports whether a check has a word, and some candidates are enough to ask ScansForWord.
func MayScanForWord(f *frame.Frame, c *plan.Check, candidates int) bool {
	if c.Word == nil || candidates < fewNodes || f.HasNamespaceNodes || !f.Allows(technique.WordScan) {
		return false
	}
	text, _ := c.Word.Sought(f)
	return len(text) > 1
}

// ScansForWord reports whether one scan, from the first of some candidates to the
// last, costs less than asking about each. sample has those two, and some between them.
func ScansForWord(f *frame.Frame, c *plan.Check, sample []index.Node, candidates int) bool {
	t, mark, reading := f.Doc.Tree(), f.Mark(), 0
	perCode := functionCost
	if c.Source.(*ir.Check).Batched {
		perCode = 1
	}
	for _, n := range sample {
		if first := c.Word.First(f, frame.Focus{Node: n}, 1); len(first) > 0 {
			from, to := first[0].Pre(), axes.End(t, first[0])
			// One huge value, such as the root's, says nothing of the others.
			reading += min(perCode*t.StoredSize(from, to)+innerNodeCost*max(to-from-2, 0), 64*scanCost)
		}
		f.Release(mark)
	}
	from, to := sample[0].Pre(), axes.End(t, sample[len(sample)-1])
	scan := scanCost + (to-from)/nodesPerCode
	if c.Word.Kinds == ir.Attributes {
		scan += 2 * (to - from)
	} else {
		scan += t.StoredSize(from, to)
	}
	return scan < candidates*(candidateCost+reading/len(sample)) && f.Use(technique.WordScan)
}
