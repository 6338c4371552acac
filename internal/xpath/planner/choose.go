// Package planner chooses how a path runs on the current document. It runs
// nothing itself.
//
// [Choose] decides how to take the next few steps; the smaller choices, inside
// predicates, are in filters.go. Estimates come from label counts and the sizes of
// hash buckets, which the index has at hand, and from the costs in costs.go.
package planner

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// A Way is a way to take some steps.
type Way uint8

// The ways.
const (
	OneStep         Way = iota // one step, on plain sets
	SmallWalk                  // the rest of a downward path, on a small document
	Summary                    // on the path summary
	FirstMatch                 // the alternating automaton, within a budget
	FirstChildren              // a child step, as far as the positions after it reach
	EndChildren                // a child step from many nodes, at the end that the position after it names
	FromLastLabel              // a descendant step and child steps, upward from the nodes of the last
	CountNamespaces            // the number of nodes on a last namespace step
	Hybrid                     // upward from the last of the steps
	Alternating                // the alternating automaton
	Deterministic              // the minimal top-down automaton
	BottomUp                   // the minimal bottom-up automaton
)

// A Choice is how to take the next steps.
type Choice struct {
	Way Way
	// Steps is how many are taken.
	Steps int
	// Why is the reason, for people.
	Why string
	// Automata are those that run, or that a hybrid run stands in for.
	Automata *plan.Automata
	// Limit is the visits that FirstMatch may take, or the nodes that FirstChildren
	// needs. EndChildren needs that many from the front or, for 0, the last.
	Limit int
}

const asked = "it was asked for"

// Choose decides how to take one or more of the steps from a set of contexts.
// After a FirstMatch that ran out of its budget, ask again with retry.
func Choose(f *frame.Frame, steps []*plan.Step, contexts []index.Node, want plan.Demand, retry bool) Choice {
	first := steps[0]
	if walksSmall(f, first) {
		return Choice{Way: SmallWalk, Steps: len(steps)}
	}
	if first.OnSummary && len(contexts) == 1 && startsOnSummary(f, contexts[0]) {
		if budget := firstMatchBudget(f, steps, want); budget > 0 && !retry && f.Use(technique.FirstMatch) {
			return Choice{FirstMatch, len(steps), "only the first match is wanted, and it is near", plan.AutomataOf(f, steps), budget}
		}
		if !hybridBeatsSummary(f, steps) && f.Use(technique.Summary) {
			return Choice{Way: Summary, Steps: plan.SummarySteps(steps), Why: WhySummary}
		}
	}
	if onlyCountsNamespaces(steps, want) && f.Use(technique.NamespaceCount) {
		return Choice{Way: CountNamespaces, Steps: 1}
	}
	if reach := childrenInReach(f, steps, contexts); reach > 0 && f.Use(technique.FirstChildren) {
		return Choice{Way: FirstChildren, Steps: 1, Why: "only the first few children are wanted", Limit: reach}
	}
	if first.AtOneEnd && len(steps) > 1 && !nodeset.HasNamespaceNode(f, contexts) && f.Use(technique.FirstChildren) {
		return endChildren(f, steps[1].Positional)
	}
	if !first.Forward || nodeset.HasNamespaceNode(f, contexts) || isLoneJump(steps, contexts) && f.Use(technique.SingleJump) {
		return Choice{Way: OneStep, Steps: 1}
	}
	a := plan.AutomataOf(f, steps)
	if len(a.Paths[0]) < len(steps) {
		want = plan.Everything
	}
	if want.Limit == frame.Unlimited {
		if c, ok := byLabelScans(f, a.Paths[0]); ok {
			return c
		}
	}
	if c, ok := fromRareNodes(f, a, contexts, want); ok {
		return c
	}
	if want.Limit == frame.Unlimited && f.Doc.Len() > planningCost && slices.ContainsFunc(a.Paths[0], wantsSets) && f.Use(technique.ChecksOnSets) {
		return Choice{Way: OneStep, Steps: 1, Why: "a predicate reads values or counts, which is faster with all its candidates at once"}
	}
	if want.Limit == frame.Unlimited && probesMany(f, first) && f.Allows(technique.DirectWalk) && f.Use(technique.ChecksOnSets) {
		return Choice{Way: OneStep, Steps: 1, Why: "a predicate takes one jump from each candidate, which is faster with all of them at once"}
	}
	return fromTheTop(f, a, len(contexts))
}

// SmallDocument is the most nodes that SmallWalk takes.
const SmallDocument = planningCost

// walksSmall reports whether a query is going from one small document to the next. Only then does
// it matter what an automaton costs to prepare, so a query that is being explained still shows its own.
func walksSmall(f *frame.Frame, s *plan.Step) bool {
	return s.Downward && !s.PerNode && f.Epoch > 1 && f.Doc.Len() <= SmallDocument && !f.HasNamespaceNodes && f.Use(technique.SmallWalk)
}

// probesMany reports whether a step such as descendant::a[b or .//c] has many candidates.
func probesMany(f *frame.Frame, s *plan.Step) bool {
	if s.Filter == nil || s.Axis != syntax.Descendant || s.PerNode {
		return false
	}
	candidates := f.LabelSet(s.Test).Count()
	return candidates > planningCost && asksOnlyNeighbours(f, s.Filter, candidates)
}

func wantsSets(s *plan.Step) bool { return s.Filter != nil && s.Filter.WantsSets && !s.PerNode }

// WhySummary is the reason for every run on the summary.
const WhySummary = "the document has a path summary, on which steps cost nothing"

// ChooseUnion reports how one automaton is to run a whole union from a context
// node, or false if its paths do better apart.
func ChooseUnion(f *frame.Frame, u *plan.Union, context index.Node) (Choice, bool) {
	if context.IsNamespace() || startsOnSummary(f, context) || !f.Use(technique.UnionAutomaton) {
		return Choice{}, false
	}
	return fromTheTop(f, u.Automata(f), 1), true
}

func startsOnSummary(f *frame.Frame, context index.Node) bool {
	// The lists of a forest's summary are of no help in a small part of it.
	return context == index.NodeAt(f.Document.Root) && (f.Document.End-f.Document.Root)*summaryShare >= f.Doc.Len() && HasSummary(f)
}

// HasSummary reports whether there is a summary to run on.
func HasSummary(f *frame.Frame) bool { return f.Allows(technique.Summary) && f.Doc.HasSummary() }

func forces(f *frame.Frame, t technique.Set) bool { return f.Layout.Strategy.Forces == t }

// firstMatchBudget returns the visits that a top-down run may take to find the
// first few nodes of a path with predicates, which the summary could only find
// all at once; or 0 if it should not try.
func firstMatchBudget(f *frame.Frame, steps []*plan.Step, want plan.Demand) int {
	if want.Limit > fewNodes || !steps[0].Forward || !f.Allows(technique.FirstMatch) {
		return 0
	}
	a := plan.AutomataOf(f, steps)
	if len(a.Paths[0]) < len(steps) || a.TopDown != nil && steps[len(steps)-1].OnSummary {
		return 0
	}
	_, climb := choosePivot(f, steps)
	cost := min(descentCost(f, steps), climb)
	if budget := cost / firstMatchShare; budget >= len(steps) && cost >= loadingCost(f) {
		return budget
	}
	return 0
}

// hybridBeatsSummary reports whether the predicate of //*[@id = 'x'] has so few
// seeds that starting from them costs less than matching it on every path.
func hybridBeatsSummary(f *frame.Frame, steps []*plan.Step) bool {
	s := steps[0]
	if s.Filter == nil || !s.Forward || s.Axis != syntax.Descendant || s.Test.Local != "" || !f.Allows(technique.Hybrid) {
		return false
	}
	_, climb := choosePivot(f, plan.AutomataOf(f, steps).Paths[0])
	if s.Filter.WantsSets && f.Doc.HasSearch() && climb < f.LabelSet(s.Test).Count()/seedShare {
		return true // the summary would list all the candidates for the search
	}
	return climb+loadingCost(f) < pathCost*f.Doc.Paths()
}

// loadingCost is that of reading all the tree of a stored index, where the summary would read only parts.
func loadingCost(f *frame.Frame) int {
	if f.Doc.ReadsTreeInPart() {
		return f.Doc.Len() / nodesLoadedPerVisit
	}
	return 0
}

func onlyCountsNamespaces(steps []*plan.Step, want plan.Demand) bool {
	s := steps[0]
	return s.Axis == syntax.Namespace && want.OnlyCount && len(steps) == 1 && s.Filter == nil && s.Positional == nil
}

// childrenInReach returns how many children of a single context decide a step
// such as a[2], if those are few enough to walk to; or else 0.
func childrenInReach(f *frame.Frame, steps []*plan.Step, contexts []index.Node) int {
	if len(contexts) > 1 || len(steps) < 2 || steps[0].Axis != syntax.Child || !steps[1].AmongSiblings || !f.Allows(technique.FirstChildren) {
		return 0
	}
	if reach := steps[1].Positional[0].Reach(f); isShortWalk(steps[0], contexts[0], reach) {
		return reach
	}
	return 0
}

func endChildren(f *frame.Frame, positions []plan.Positional) Choice {
	c := Choice{Way: EndChildren, Steps: 1, Why: "only the first few children, or the last, are wanted"}
	if !positions[0].UsesSize {
		c.Limit = positions[0].Reach(f)
	}
	if _, to := positions[0].Window(f, 1); to == 1 && len(positions) == 1 { // [1] or [last()], which all that is found then passes
		c.Steps = 2
	}
	return c
}

// isLoneJump reports whether the next step is best taken alone, by its jump and
// without an automaton: it has no predicate, no other step could run with it,
// and it is taken many times over.
func isLoneJump(steps []*plan.Step, contexts []index.Node) bool {
	s := steps[0]
	return s.Filter == nil && (len(steps) == 1 || !steps[1].Forward) && (s.PerNode || len(contexts) > 1)
}

// fromRareNodes chooses a hybrid or a bottom-up run, if one beats coming down from the contexts.
func fromRareNodes(f *frame.Frame, a *plan.Automata, contexts []index.Node, want plan.Demand) (Choice, bool) {
	steps := a.Paths[0]
	if forces(f, technique.Hybrid) {
		pivot, _ := choosePivot(f, steps)
		return Choice{Way: Hybrid, Steps: pivot + 1, Why: asked, Automata: a}, pivot >= 0 && f.Use(technique.Hybrid)
	}
	if f.Doc.Len() <= planningCost || forces(f, technique.BottomUp) || !f.Allows(technique.Hybrid|technique.BottomUp) {
		return Choice{}, false
	}
	within := SpanOf(f, a, contexts)
	if within.To-within.From <= planningCost {
		return Choice{}, false
	}
	descent := min(len(contexts)+descentCost(f, steps), within.To-within.From)
	if want.Limit < frame.Unlimited { // the other runs cannot stop at a first match
		descent /= earlyStop
	}
	pivot, climb := choosePivot(f, steps)
	if best := min(descent, climb); len(contexts) == 1 && a.BottomUp != nil && best > planningCost &&
		a.BottomUp.Prepare() && a.BottomUp.Seeds()*bottomUpCost < best && f.Use(technique.BottomUp) {
		const why = "the labels that decide the predicate are far rarer than the nodes it applies to"
		return Choice{Way: BottomUp, Steps: len(steps), Why: why, Automata: a}, true
	}
	const why = "starting at one step and checking upward costs less than coming down to it"
	return Choice{Way: Hybrid, Steps: pivot + 1, Why: why, Automata: a}, climb < descent && f.Use(technique.Hybrid)
}

// fromTheTop chooses among the automata that need no estimate.
func fromTheTop(f *frame.Frame, a *plan.Automata, contexts int) Choice {
	c := Choice{Way: Alternating, Steps: len(a.Paths[0]), Automata: a}
	switch strategy := &f.Layout.Strategy; {
	case strategy.Forces == technique.Deterministic && contexts == 1 && a.TopDown != nil && a.TopDown.Prepare() && f.Use(technique.Deterministic):
		c.Way, c.Why = Deterministic, asked
	case strategy.Forces == technique.BottomUp && contexts == 1 && a.BottomUp != nil && a.BottomUp.Prepare() && f.Use(technique.BottomUp):
		c.Way, c.Why = BottomUp, asked
	case strategy.Forces != 0:
		c.Why = "the strategy that was asked for cannot run this path on this document"
	case !f.Allows(technique.Deterministic):
		c.Why = asked
	case a.TopDown == nil:
		c.Why = "the path has predicates, and no label or value is rare enough to start from"
	case contexts > 1:
		c.Why = "the path starts from many nodes, which one run of the alternating automaton takes together"
	case !a.TopDown.Prepare():
		c.Why = "a deterministic automaton would be over its budget"
	case !a.TopDown.Jumps():
		c.Why = "a deterministic automaton would stop at every sibling"
	case f.Use(technique.Deterministic):
		c.Way, c.Why = Deterministic, "the path needs no look-ahead"
	}
	return c
}

// StrategyOf returns the name under which a user knows a way.
func StrategyOf(f *frame.Frame, way Way) string {
	jumps, memoises := f.Allows(technique.Jumps), f.Allows(technique.MemoTables)
	switch {
	case way == Summary:
		return "summary"
	case way == Hybrid, way == FromLastLabel:
		return "hybrid"
	case way == Deterministic:
		return "deterministic"
	case way == BottomUp:
		return "bottomup"
	case jumps && memoises:
		return "topdown"
	case jumps:
		return "jump"
	case memoises:
		return "memo"
	}
	return "naive"
}
