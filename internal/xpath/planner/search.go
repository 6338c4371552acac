package planner

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// What the substring index costs, in the unit of words.go.
const (
	probeCost       = 2000 // choosing a piece and estimating it
	columnCost      = 400  // decoding and searching a column that the index names, and climbing from its matches
	columnsPerCode  = 4    // ruled out by their rows
	codesPerVisit   = 32   // converts to the unit of costs.go
	leastSeededWord = 256  // nodes with a label; fewer are listed in the time of a probe
)

// maySearch reports whether the substring index could serve a check.
func maySearch(f *frame.Frame, c *plan.Check) bool {
	return c.Word != nil && f.Doc.HasSearch() && !f.HasNamespaceNodes && f.Allows(technique.SubstringIndex)
}

// ChooseProbe fills in what to ask the substring index for a check. It reports false if that cannot help.
func ChooseProbe(f *frame.Frame, c *plan.Check, p *index.Probe) bool {
	if !maySearch(f, c) {
		return false
	}
	text, replace := c.Word.Sought(f)
	if whole := phrase(f, c.Source.(*ir.Check).Word); whole != nil {
		text = whole
	}
	f.Work(probeCost / codesPerVisit)
	return p.Choose(f.Doc, text, replace)
}

// phrase returns all the text that a check looks for, if that is at hand and is
// compared as it is stored. Its words together are rarer than the longest alone.
func phrase(f *frame.Frame, w *ir.Word) []byte {
	if w.Flags != nil || w.Lowered || w.From != nil {
		return nil
	}
	switch e := w.Text.(type) {
	case *ir.StringLiteral:
		return []byte(e.Value[:min(len(e.Value), index.MaxProbed)])
	case *ir.Variable:
		if e.Type() == ir.String {
			return f.Variables[e.Index].Text
		}
	default:
	}
	return nil
}

// WordDecides reports whether a check holds wherever its value has the word of its probe, as a plain contains of one word does.
func WordDecides(f *frame.Frame, c *plan.Check) bool {
	source := c.Source.(*ir.Check)
	var p index.Probe
	return source.Batched && source.X.(*ir.Call).Name == "contains" && ChooseProbe(f, c, &p) && bytes.Equal(p.Word, phrase(f, source.Word))
}

// searchCost estimates a probe over some number of the document's nodes.
func searchCost(f *frame.Frame, p *index.Probe, nodes int) int {
	whole := p.Columns/columnsPerCode + p.Named*columnCost
	return probeCost + int(float64(whole)*float64(nodes)/float64(f.Doc.Len()))
}

// estimateSearch is the estimate for seeds that come from the substring index.
func estimateSearch(f *frame.Frame, test *frame.Test, c *plan.Check) estimate {
	if !maySearch(f, c) || f.LabelSet(test).Count() < leastSeededWord {
		return noSeeds
	}
	var p index.Probe
	if !ChooseProbe(f, c, &p) {
		return noSeeds
	}
	return estimate{p.Named, searchCost(f, &p, f.Doc.Len()) / codesPerVisit}
}
