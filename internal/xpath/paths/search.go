package paths

import (
	"slices"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// searchSeeds returns some nodes that pass a test. Among them are all those in a span that pass
// a check. It has the substring index find where the word starts, and climbs from there: for
// item[contains(description, 'gold')], to the descriptions around and then to their parents.
func searchSeeds(f *frame.Frame, test *frame.Test, check *plan.Check, within planner.Span) []index.Node {
	var probe index.Probe
	planner.ChooseProbe(f, check, &probe)
	f.Use(technique.SubstringIndex)
	if how := "substring index"; f.Report != nil && f.Report.IsNew(check, how) {
		f.Report.AddLine(how, strconv.Quote(string(probe.Word))+" for "+check.String())
	}
	const columnWork = 8
	mark, t, kinds := f.Mark(), f.Doc.Tree(), check.Word.Kinds
	starts := f.NodeBuffer()
	*starts = f.Scanner.AppendStarts(*starts, t, &probe, kinds&joinsText != 0, within.From, within.To, func() { f.Work(columnWork) })
	f.Work((within.To - within.From) / 4096)
	if kinds&joinsText != 0 {
		kinds |= 1 << index.Text
	}
	t.Fetch(*starts)
	nodes := slices.DeleteFunc(*starts, func(n index.Node) bool { return !kinds.Has(t.Kind(n.Pre())) })

	steps := stepsToWord(check)
	if len(steps) == 0 {
		return f.KeepNodes(mark, around(f, nodes, test, kinds&joinsText != 0 || steps == nil))
	}
	nodes = around(f, nodes, steps[len(steps)-1].Test, kinds&joinsText != 0)
	for i := len(steps) - 1; i > 0; i-- {
		nodes = climb(f, nodes, steps[i].Axis, steps[i-1].Test)
	}
	return f.KeepNodes(mark, climb(f, nodes, steps[0].Axis, test))
}

// surelyWithWord returns those of some nodes whose value for a check has a node in which the last search saw the whole word.
func surelyWithWord(f *frame.Frame, nodes []index.Node, check *plan.Check) []index.Node {
	t, whole := f.Doc.Tree(), f.NodeBuffer()
	*whole = append(*whole, f.Scanner.Whole()...) // a predicate in a column may search again
	texts := nodeset.Where(f, *whole, func(n index.Node) bool { return t.Kind(n.Pre()) == index.Text })
	fillColumns(f, check.Columns, nodes, 0)
	defer plan.DropCells(f, check.Columns)
	return nodeset.Where(f, nodes, func(n index.Node) bool {
		defer f.Release(f.Mark())
		f.Work(1)
		first, inside := check.Word.First(f, frame.Focus{Node: n}, 1), *whole
		if len(first) == 0 {
			return false
		}
		if joinsText.Has(t.Kind(first[0].Pre())) {
			inside = texts
		}
		i := nodeset.Rank(inside, first[0])
		return i < len(inside) && inside[i].Pre() < t.End(first[0].Pre())
	})
}

// joinsText are the kinds of node whose value is that of all the text nodes below.
const joinsText = ir.Elements | 1<<index.Root

// stepsToWord returns the steps from the node of a check to the one that must have
// its word: an empty list for the node itself, and nil if they have no plain inverse.
func stepsToWord(check *plan.Check) []*plan.Step {
	source := check.Source.(*ir.Check)
	column, ok := source.Word.In.(*ir.Column)
	if !ok {
		return []*plan.Step{}
	}
	i := slices.Index(source.Columns, column)
	if i < 0 || slices.ContainsFunc(check.Columns[i].Steps, func(s *plan.Step) bool { return s.Axis != syntax.Child && s.Axis != syntax.Descendant }) {
		return nil
	}
	return check.Columns[i].Steps
}

// around returns those of some nodes, and if asked of their ancestors, that pass a test.
func around(f *frame.Frame, nodes []index.Node, test *frame.Test, ancestors bool) []index.Node {
	if ancestors {
		return axes.Along(f, &plan.Step{Axis: syntax.AncestorOrSelf, Test: test, SelfTest: test}, nodes)
	}
	t, labels := f.Doc.Tree(), f.LabelSet(test)
	return nodeset.Where(f, nodes, func(n index.Node) bool { return labels.Has(t.Label(n.Pre())) })
}
