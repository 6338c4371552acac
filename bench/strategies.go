package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// configuration returns the document and the query of one of the paper's hybrid configurations.
func (s *session) configuration(c corpus.Configuration) (*document, corpus.Query) {
	return s.generated("configuration-"+c.Name+".xml", c.Write), corpus.Query{ID: c.Name, XPath: corpus.HybridQuery, Selected: c.Emphs}
}

// visits returns the nodes that each strategy visits.
func (d *document) visits(q corpus.Query, strategies ...astaeval.Strategy) ([]int, error) {
	var visited []int
	for _, strategy := range strategies {
		explanation, err := d.explain(q, strategy)
		if err != nil {
			return nil, err
		}
		visited = append(visited, explanation.Visited)
	}
	return visited, nil
}

// race times one query under several strategies.
func (d *document) race(plan measure.Plan, q corpus.Query, strategies ...astaeval.Strategy) ([]measure.Seconds, error) {
	var contenders []measure.Contender
	for _, strategy := range strategies {
		contenders = append(contenders, d.ours(q, strategy))
	}
	return plan.Race(contenders...)
}

func hybrid(s *session) error {
	strategies := []astaeval.Strategy{astaeval.Auto, astaeval.Hybrid, astaeval.TopDown}
	table := report.NewTable("", ">Selected", ">`auto` visits", ">`hybrid` visits", ">In the paper", ">`topdown` visits", ">In the paper",
		">`auto`", ">`hybrid`", ">`topdown`")
	var visits, lags []report.Figure
	for _, c := range corpus.Configurations {
		d, q := s.configuration(c)
		visited, err := d.visits(q, strategies...)
		if err != nil {
			return err
		}
		times, err := d.race(s.plan, q, strategies...)
		if err != nil {
			return err
		}
		if c.Name == "A" || c.Name == "B" {
			visits = append(visits, report.Figure{Name: c.Name, Value: float64(visited[0])})
		} else {
			lags = append(lags, ratio(c.Name, times[0], min(times[1], times[2])))
		}
		table.Row(c.Name, q.Selected, visited[0], visited[1], c.PaperHybrid, visited[2], c.PaperTopDown, times[0], times[1], times[2])
	}
	s.Heading("Hybrid runs")
	s.Text("`%s` on documents generated with the element counts of the paper's configurations. "+
		"The paper does not say how its `listitem`s nest, so the visits differ a little.", corpus.HybridQuery)
	s.Table(table)
	s.Hold("configurations A and B: visited by `auto`", report.Under, 100, report.Nodes, visits...)
	s.Hold("configurations C and D: time of `auto` against the better of `hybrid` and `topdown`", report.AtMost, 1.2, report.Times, lags...)
	return nil
}

func bottomUp(s *session) error {
	strategies := []astaeval.Strategy{astaeval.Auto, astaeval.BottomUp, astaeval.TopDown}
	table := report.NewTable(">Depth of the `a`", ">Selected", ">`auto` visits", ">`bottomup` visits", ">`topdown` visits", ">`auto`", ">`bottomup`", ">`topdown`")
	var visits []report.Figure
	for _, depth := range []int{1, 10} {
		d := s.generated("haystack.xml", func(w io.Writer) error { return corpus.Haystack(w, depth) })
		q := corpus.Query{ID: "//a[.//b]", XPath: "//a[.//b]", Selected: 3 * depth}
		visited, err := d.visits(q, strategies...)
		if err != nil {
			return err
		}
		times, err := d.race(s.plan, q, strategies...)
		if err != nil {
			return err
		}
		for i, strategy := range strategies[:2] {
			visits = append(visits, report.Figure{Name: fmt.Sprintf("`%s`, depth %d", strategy, depth), Value: float64(visited[i])})
		}
		table.Row(depth, q.Selected, visited[0], visited[1], visited[2], times[0], times[1], times[2])
	}
	s.Heading("Bottom-up runs")
	s.Text("`//a[.//b]` on a million `a` and three `b`.")
	s.Table(table)
	s.Hold("`//a[.//b]` on a million `a`: visited by `bottomup` and by `auto`", report.Under, 100, report.Nodes, visits...)
	return nil
}

var forcedStrategies = []astaeval.Strategy{
	astaeval.Summary, astaeval.Hybrid, astaeval.Deterministic, astaeval.BottomUp,
	astaeval.TopDown, astaeval.Jump, astaeval.Memo, astaeval.Naive,
}

// contending returns the forced strategies that could be the best on a query, going by one run of each.
func (d *document) contending(q corpus.Query) ([]astaeval.Strategy, error) {
	// A first run pays for warming up, but not ten times the best and 20 ms besides.
	const hopelessRatio, warmUp = 10, measure.Seconds(20e-3)
	times, err := d.race(measure.Plan{Rounds: 1}, q, forcedStrategies...)
	if err != nil {
		return nil, err
	}
	var kept []astaeval.Strategy
	for i, strategy := range forcedStrategies {
		if times[i] < hopelessRatio*slices.Min(times)+warmUp {
			kept = append(kept, strategy)
		}
	}
	return kept, nil
}

// planner compares the planner's choice with every strategy that it could have chosen.
func planner(s *session) error {
	// Below this the planning itself shows.
	const shortest = measure.Seconds(50e-6)
	table := report.NewTable("", "`auto` chose", ">Time", "Best forced", ">Time", ">Ratio")
	var lags []report.Figure
	compare := func(d *document, q corpus.Query) error {
		q, err := d.counted(q)
		if err != nil {
			return err
		}
		choice, err := d.explain(q, astaeval.Auto)
		if err != nil {
			return err
		}
		forced, err := d.contending(q)
		if err != nil {
			return err
		}
		// The best of several is compared with one, so noise counts against auto, and more rounds lessen it.
		plan := s.plan
		plan.Rounds *= 3
		times, err := d.race(plan, q, append([]astaeval.Strategy{astaeval.Auto}, forced...)...)
		if err != nil {
			return err
		}
		auto, best := times[0], slices.Min(times[1:])
		lag := ratio(q.ID, auto, best)
		if auto > shortest {
			lags = append(lags, lag)
		}
		table.Row(q.ID, choice.Strategy, auto, forced[slices.Index(times[1:], best)], best, report.Times.Of(lag.Value))
		return nil
	}
	for _, q := range slices.Concat(s.paper, s.wide) {
		if err := compare(s.auctions, q); err != nil {
			return err
		}
	}
	for _, c := range corpus.Configurations {
		if err := compare(s.configuration(c)); err != nil {
			return err
		}
	}
	s.Heading("The planner")
	s.Text("`auto` beside the fastest of the %d forced strategies. A forced strategy leaves to `topdown` the paths that it cannot run.", len(forcedStrategies))
	s.Table(table)
	s.Hold("`auto`: time against the best forced strategy, each query over 50 µs", report.AtMost, 1.25, report.Times, lags...)
	return nil
}

// experiments repeats the paper's two experiments on its 15 queries. The third is hybrid.
func experiments(s *session) error {
	counts := report.NewTable("", "Query", ">Selected", ">Paper", ">Visited with jumps", ">Paper", ">Visited without", ">Paper", ">Memoised", ">Paper")
	series := report.NewTable("", ">`naive`", ">`jump`", ">`memo`", ">`topdown` (both)", ">`naive` against both")
	printed, err := corpus.Queries("paper")
	if err != nil {
		return err
	}
	for i, q := range s.paper {
		if q, err = s.auctions.counted(q); err != nil {
			return err
		}
		jumping, err := s.auctions.explain(q, astaeval.TopDown)
		if err != nil {
			return err
		}
		walking, err := s.auctions.explain(q, astaeval.Memo)
		if err != nil {
			return err
		}
		counts.Row(q.ID, report.Code(q.XPath), jumping.Selected, printed[i].Selected, jumping.Visited, q.Visited,
			walking.Visited, q.Unjumped, jumping.MemoEntries, q.Memoised)
		times, err := s.auctions.race(s.slowPlan, q, astaeval.Naive, astaeval.Jump, astaeval.Memo, astaeval.TopDown)
		if err != nil {
			return err
		}
		series.Row(q.ID, times[0], times[1], times[2], times[3], report.Times.Of(float64(times[0]/times[3])))
	}
	s.Heading("The paper's counts")
	s.Text("Beside each count is the one in Maneth and Nguyen, \"XPath Whole Query Optimization\".")
	if !s.published {
		s.Text("**The paper's counts are for xmark-1.04.xml, and this is another document.**")
	}
	s.Table(counts)
	s.Heading("Jumping and memoisation")
	s.Table(series)
	return nil
}
