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
	manyCodes     = 8 * scanCost

	// WordSample is how many candidates are measured.
	WordSample = 8
)

// A WordWay is how candidates that lack the word of a check are ruled out.
type WordWay uint8

// The ways.
const (
	AskEach WordWay = iota // they are not
	ByScan
	BySearch // the substring index
)

// MayScanForWord reports whether a check has a word, and some candidates are enough to ask ChooseWordWay.
func MayScanForWord(f *frame.Frame, c *plan.Check, candidates int) bool {
	return mayScan(f, c, candidates) || candidates > 0 && maySearch(f, c)
}

func mayScan(f *frame.Frame, c *plan.Check, candidates int) bool {
	if c.Word == nil || candidates < fewNodes || f.HasNamespaceNodes || !f.Allows(technique.WordScan) {
		return false
	}
	text, _ := c.Word.Sought(f)
	return len(text) > 1
}

// ScansForWord reports whether ChooseWordWay would rule candidates out.
func ScansForWord(f *frame.Frame, c *plan.Check, sample []index.Node, candidates int) bool {
	return ChooseWordWay(f, c, sample, candidates) != AskEach
}

// ChooseWordWay compares one scan or search, from the first of some candidates to the
// last, with asking about each. sample has those two, and some between them.
func ChooseWordWay(f *frame.Frame, c *plan.Check, sample []index.Node, candidates int) WordWay {
	t := f.Doc.Subtrees(sample[len(sample)-1:])
	from, to := sample[0].Pre(), axes.End(t, sample[len(sample)-1])
	if candidates < fewNodes && t.StoredSize(from, to) < manyCodes {
		return AskEach
	}
	// Measuring the candidates loads their text, which a search that surely wins does not need.
	way, cost, asking := AskEach, candidates*candidateCost, 0
	if cost < manyCodes {
		asking = askingCost(f, c, sample, candidates)
	}
	var probe index.Probe
	search := frame.Unlimited
	if max(cost, asking) > 2*probeCost && ChooseProbe(f, c, &probe) {
		search = searchCost(f, &probe, to-from)
		if search < cost && search < scanCost+(to-from)/nodesPerCode {
			return BySearch
		}
	}
	if cost = asking; cost == 0 {
		cost = askingCost(f, c, sample, candidates)
	}
	if search < cost {
		way, cost = BySearch, search
	}
	if way == AskEach && c.Source.(*ir.Check).Batched && c.Word.Kinds == ir.Elements {
		cost /= 2 // to read an element is a scan too, which stops at its first match
	}
	if mayScan(f, c, candidates) && scanningCost(t, c, from, to) < cost && f.Use(technique.WordScan) {
		return ByScan
	}
	return way
}

func askingCost(f *frame.Frame, c *plan.Check, sample []index.Node, candidates int) int {
	mark, reading := f.Mark(), 0
	perCode := functionCost
	if c.Source.(*ir.Check).Batched {
		perCode = 1
	}
	for _, n := range sample {
		if first := c.Word.First(f, frame.Focus{Node: n}, 1); len(first) > 0 {
			t := f.Doc.Subtrees(first[:1])
			from, to := first[0].Pre(), axes.End(t, first[0])
			// One huge value, such as the root's, says nothing of the others.
			reading += min(perCode*t.StoredSize(from, to)+innerNodeCost*max(to-from-2, 0), 64*scanCost)
		}
		f.Release(mark)
	}
	return candidates * (candidateCost + reading/len(sample))
}

func scanningCost(t index.Tree, c *plan.Check, from, to int) int {
	cost := scanCost + (to-from)/nodesPerCode
	if c.Word.Kinds == ir.Attributes {
		return cost + 2*(to-from)
	}
	return cost + t.StoredSize(from, to)
}
