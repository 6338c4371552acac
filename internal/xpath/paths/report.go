package paths

import (
	"github.com/xpathlite/xpathlite/internal/xpath/automata"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
)

// These write down what ran, if the query is being explained.

func reportStep(f *frame.Frame, s *plan.Step) {
	const how = "on whole sets"
	if f.Report != nil && f.Report.IsNew(s, how) {
		f.Report.AddLine(how, plan.Format([]*plan.Step{s}))
	}
}

// reportSteps is for a strategy that runs no automaton.
func reportSteps(f *frame.Frame, c *planner.Choice, steps []*plan.Step) {
	if f.Report == nil {
		return
	}
	if strategy := planner.StrategyOf(f, c.Way); f.Report.IsNew(steps[0], strategy) {
		f.Report.AddRun(strategy, c.Why, plan.Format(steps))
	}
}

func reportAutomaton(f *frame.Frame, c *planner.Choice) {
	if f.Report == nil {
		return
	}
	a, strategy := c.Automata, planner.StrategyOf(f, c.Way)
	if !f.Report.IsNew(a, strategy) {
		return
	}
	var diagram automata.Diagram
	switch c.Way {
	case planner.Deterministic:
		diagram = a.TopDown.Diagram(f.Layout)
	case planner.BottomUp:
		diagram = a.BottomUp.Diagram(f.Layout)
	default:
		diagram = a.ASTA.Diagram(f.Layout)
	}
	f.Report.AddRun(strategy, c.Why, plan.Format(a.Paths...))
	f.Report.Diagrams = append(f.Report.Diagrams, diagram)
}
