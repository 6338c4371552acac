package planner

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// byLabelScans chooses how to start a run that mixes child and descendant steps
// and has no predicate, as //a//b/c does. An automaton must then find the end of
// every node that it visits, where a scan for each label passes most at no cost.
func byLabelScans(f *frame.Frame, steps []*plan.Step) (Choice, bool) {
	isOther := func(s *plan.Step) bool {
		return s.Filter != nil || s.Axis != syntax.Child && s.Axis != syntax.Descendant
	}
	if f.Doc.Len() <= planningCost || steps[0].Axis != syntax.Descendant || steps[0].PerNode || slices.ContainsFunc(steps, isOther) ||
		!slices.ContainsFunc(steps, (*plan.Step).IsPlainChild) || !f.Allows(technique.ScansByStep) {
		return Choice{}, false
	}
	if pivot, _ := choosePivot(f, steps); f.LabelSet(steps[pivot].Test).Count()*rareShare < descentCost(f, steps[:pivot]) ||
		!f.Use(technique.ScansByStep) {
		return Choice{}, false // a hybrid run does better
	}
	n := 1
	for n < len(steps) && steps[n].Axis == syntax.Child {
		n++
	}
	if n > 1 && f.LabelSet(steps[n-1].Test).Count() < childCost*descentCost(f, steps[:n-1]) {
		return Choice{Way: FromLastLabel, Steps: n, Why: "the last of some child steps has so few nodes that each is checked upward"}, true
	}
	return Choice{Way: OneStep, Steps: 1, Why: "a scan for each label passes the nodes between at no cost"}, true
}
