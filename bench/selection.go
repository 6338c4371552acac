package main

import (
	"slices"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// comparableQueries names the paper's queries that are long enough to compare.
const comparableQueries = "Q02-Q09 and Q11-Q15"

func tooShort(q corpus.Query) bool { return q.ID == "Q01" || q.ID == "Q10" }

var slowPeers = []struct {
	name string
	load func(path string, limit time.Duration) (peer.Engine, error)
}{{"libxml2", peer.Libxml2}, {"xmlquery", peer.Xmlquery}}

// selection compares Query.Select with the peers on the main document.
func selection(s *session) error {
	var queries []corpus.Query
	all := s.wants("peers") && s.wants("paper") == s.wants("wide")
	if all || s.wants("paper") {
		queries = append(queries, s.paper...)
	}
	if all || s.wants("wide") {
		queries = append(queries, s.wide...)
	}
	duels, err := s.duels(s.auctions, queries, astaeval.Auto)
	if err != nil {
		return err
	}
	var others []string
	if s.wants("peers") {
		for _, p := range slowPeers {
			others = append(others, p.name)
			if err := s.addPeer(duels, p.load); err != nil {
				return err
			}
		}
	}

	s.Heading("Selection, without SQL or values")
	s.Text("`Query.Select` with `auto` returns the id of every node, and the peers a pointer to each. No text is read out, " +
		"and no user of SQL receives these ids. Q01 to Q15 are the queries of Maneth and Nguyen, \"XPath Whole Query Optimization\".")
	s.MeanTable(means("node ids", speedUpsOf(duels))...)
	s.Table(duelTable(duels, others...))
	s.holdToRatios(comparableQueries, "wide queries", "W09 and W15", duels)
	return nil
}

// addPeer times a slow peer by itself, so that its tree and its garbage weigh on no other engine.
func (s *session) addPeer(duels []duel, load func(string, time.Duration) (peer.Engine, error)) error {
	file, err := s.auctions.file()
	if err != nil {
		return err
	}
	engine, err := load(file.path, s.limit)
	if err != nil {
		return err
	}
	defer engine.Close()
	// Each collection of xmlquery's tree would take seconds.
	plan := measure.Plan{Batch: s.plan.Batch, Rounds: 1, Budget: 4 * s.plan.Budget, KeepGarbage: true}
	for i, d := range duels {
		o := outcome{want: d.Selected}
		times, err := plan.Race(o.selecting(engine, d.XPath))
		if o.err = err; err == nil {
			o.time = times[0]
		} else if errors.Is(err, peer.ErrTimeLimit) {
			o.time = measure.Seconds(s.limit.Seconds())
		}
		duels[i].others = append(d.others, o)
	}
	return nil
}

func duelTable(duels []duel, others ...string) *report.Table {
	columns := []string{"", "Query", ">Nodes", ">xpathlite", ">pugixml", ">Speed-up"}
	for _, name := range others {
		columns = append(columns, ">"+name)
	}
	table := report.NewTable(columns...)
	for _, d := range duels {
		row := []any{d.ID, report.Code(d.XPath), d.Selected, d.ours, d.pugixml, report.Times.Of(d.speedUp())}
		for _, o := range d.others {
			row = append(row, o)
		}
		table.Row(row...)
	}
	return table
}

// A speedUp is how many times faster than pugixml a query was.
type speedUp struct {
	corpus.Query
	times float64
}

func speedUpsOf(duels []duel) []speedUp {
	var all []speedUp
	for _, d := range duels {
		all = append(all, speedUp{d.Query, d.speedUp()})
	}
	return all
}

// means sorts the queries of the main document into three sets, so that each is in one.
func means(work string, all []speedUp) []report.Mean {
	byKind := map[corpus.Kind][]report.Figure{}
	for _, q := range all {
		byKind[q.Kind] = append(byKind[q.Kind], report.Figure{Name: q.ID, Value: q.times})
	}
	return []report.Mean{
		{Work: work + ": all the paper's queries", SpeedUps: byKind[corpus.Path]},
		{Work: work + ": wide queries without the look-ups", SpeedUps: byKind[corpus.Wide]},
		{Work: work + ": look-ups W09 and W15", SpeedUps: byKind[corpus.LookUp]},
	}
}

// speedUps returns those of the queries of some kinds.
func speedUps(duels []duel, kinds ...corpus.Kind) []report.Figure {
	var figures []report.Figure
	for _, d := range duels {
		if slices.Contains(kinds, d.Kind) && !tooShort(d.Query) {
			figures = append(figures, report.Figure{Name: d.ID, Value: d.speedUp()})
		}
	}
	return figures
}

// holdToRatios adds the targets for each kind of query, which are the same on every document.
func (s *session) holdToRatios(paths, wide, lookUps string, duels []duel) {
	if figures := speedUps(duels, corpus.Path); len(figures) > 0 {
		s.holdSpeedUps(paths, 50, 8, figures)
	}
	if figures := speedUps(duels, corpus.Wide, corpus.LookUp); len(figures) > 0 {
		s.holdSpeedUps(wide, 10, 1, figures)
		s.Hold(lookUps+": speed-up over pugixml, each", report.AtLeast, 200, report.Times, speedUps(duels, corpus.LookUp)...)
	}
}

func (s *session) holdSpeedUps(work string, mean, each float64, figures []report.Figure) {
	s.Hold(work+": speed-up over pugixml, geometric mean", report.AtLeast, mean, report.Times, report.GeometricMean(figures)...)
	s.Hold(work+": speed-up over pugixml, each", report.AtLeast, each, report.Times, figures...)
}

// topDown measures the paper's method with nothing added to it.
func topDown(s *session) error {
	duels, err := s.duels(s.auctions, s.paper, astaeval.TopDown)
	if err != nil {
		return err
	}
	table := report.NewTable("", ">`topdown`", ">pugixml", ">Speed-up", ">Visited", ">Visited in the paper")
	var short, visits []report.Figure
	for _, d := range duels {
		explanation, err := s.auctions.explain(d.Query, astaeval.TopDown)
		if err != nil {
			return err
		}
		if tooShort(d.Query) {
			short = append(short, microseconds(d.ID, d.ours))
		}
		var published any = "n/a"
		if s.published {
			published = d.Visited
			visits = append(visits, report.Figure{Name: d.ID, Value: shareOfAllowedVisits(explanation.Visited, d.Visited)})
		}
		table.Row(d.ID, d.ours, d.pugixml, report.Times.Of(d.speedUp()), explanation.Visited, published)
	}
	s.Heading("The paper's method alone")
	s.Text("`topdown` jumps and memoises, and uses no path summary. The paper's counts apply only to xmark-1.04.xml.")
	s.MeanTable(means("node ids with `topdown`", speedUpsOf(duels))...)
	s.Table(table)
	s.holdSpeedUps("`topdown` on "+comparableQueries, 6, 1, speedUps(duels, corpus.Path))
	s.Hold("`topdown` on Q01 and Q10", report.Under, 2, report.Microseconds, short...)
	s.Hold("`topdown`: nodes visited, against 1.1 times the paper's plus 2", report.AtMost, 100, report.Percent, visits...)
	return nil
}

// shareOfAllowedVisits is visited as a percentage of 1.1 × published + 2.
func shareOfAllowedVisits(visited, published int) float64 {
	return float64(1000*visited) / float64(11*published+20)
}

// hard times queries that the peers take minutes or for ever to answer.
func hard(s *session) error {
	yardstick, err := s.auctions.counted(s.paperQuery(8))
	if err != nil {
		return err
	}
	table := report.NewTable("", "Query", ">Nodes", ">xpathlite", ">Against Q08")
	var figures []report.Figure
	for _, q := range s.hard {
		if q, err = s.auctions.counted(q); err != nil {
			return err
		}
		times, err := s.plan.Race(s.auctions.ours(q, astaeval.Auto), s.auctions.ours(yardstick, astaeval.TopDown))
		if err != nil {
			return err
		}
		figure := ratio(q.ID, times[0], times[1])
		figures = append(figures, figure)
		table.Row(q.ID, report.Code(q.XPath), q.Selected, times[0], report.Times.Of(figure.Value))
	}
	s.Heading("Hard queries")
	s.Text("These take quadratic or exponential time when evaluated a node at a time. The last column compares each with Q08 under `topdown`.")
	s.Table(table)
	s.Hold("hard queries: time against `topdown`'s Q08, each", report.AtMost, 100, report.Times, figures...)
	return nil
}
