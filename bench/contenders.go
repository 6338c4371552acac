package main

import (
	"cmp"
	"context"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

var errWrongCount = errors.New("wrong count")

// expect is an errWrongCount unless got is want.
func expect(what string, got, want int) error {
	if got != want {
		return errors.Wrapf(errWrongCount, "%s gave %d in place of %d", what, got, want)
	}
	return nil
}

// failing is a contender that could not be set up. The race returns its error.
func failing(err error) measure.Contender {
	return func(int) (time.Duration, error) { return 0, err }
}

// counted returns q with its right count: the one in its list, or else pugixml's.
func (d *document) counted(q corpus.Query) (corpus.Query, error) {
	if q.Selected != corpus.Unknown {
		return q, nil
	}
	var err error
	q.Selected, err = d.count(cmp.Or(q.SameCount, q.XPath))
	return q, err
}

// count is the number of nodes that pugixml selects.
func (d *document) count(xpath string) (int, error) {
	tree, err := d.pugixml()
	if err != nil {
		return 0, err
	}
	count, _, err := tree.Select(xpath, 1)
	return count, err
}

// ours runs Query.Select, compiled beforehand, and checks the count of every run.
func (d *document) ours(q corpus.Query, strategy astaeval.Strategy) measure.Contender {
	index, err := d.index()
	if err != nil {
		return failing(err)
	}
	query, err := astaeval.Compile(q.XPath, astaeval.WithStrategy(strategy))
	if err != nil {
		return failing(err)
	}
	what := q.ID + " with " + string(strategy) + " on " + d.name
	ctx, bindings := context.Background(), astaeval.With(d.bindings)
	return measure.Func(func() error {
		nodes, err := query.Select(ctx, index, bindings)
		if err != nil {
			return errors.Wrap(err, what)
		}
		return expect(what, len(nodes), q.Selected)
	})
}

// explain runs a query once and checks its count.
func (d *document) explain(q corpus.Query, strategy astaeval.Strategy) (*astaeval.Explanation, error) {
	index, err := d.index()
	if err != nil {
		return nil, err
	}
	query, err := astaeval.Compile(q.XPath, astaeval.WithStrategy(strategy))
	if err != nil {
		return nil, err
	}
	explanation, err := query.Explain(context.Background(), index, astaeval.With(d.bindings))
	if err != nil {
		return nil, errors.Wrap(err, q.ID)
	}
	return explanation, expect(q.ID+" explained with "+string(strategy), explanation.Selected, q.Selected)
}

// An outcome is how a peer did. Its wrong count or its error is shown, and fails nothing.
type outcome struct {
	time        measure.Seconds
	count, want int
	err         error
}

// of makes a contender of a peer's work, and keeps its count.
func (o *outcome) of(work func(n int) (int, time.Duration, error)) measure.Contender {
	return func(n int) (took time.Duration, err error) {
		o.count, took, err = work(n)
		return took, err
	}
}

func (o *outcome) selecting(engine peer.Engine, xpath string) measure.Contender {
	return o.of(func(n int) (int, time.Duration, error) { return engine.Select(xpath, n) })
}

func (o outcome) String() string {
	switch {
	case errors.Is(o.err, peer.ErrTimeLimit):
		return "over " + o.time.String()
	case o.err != nil:
		return "error"
	case o.count != o.want:
		return o.time.String() + " (**wrong**: " + report.Count(o.count) + ")"
	}
	return o.time.String()
}

// A duel is one query in xpathlite and in pugixml, and perhaps in slower peers.
type duel struct {
	corpus.Query
	ours    measure.Seconds
	pugixml outcome
	others  []outcome
}

func (d duel) speedUp() float64 { return float64(d.pugixml.time / d.ours) }

// duels races each query against pugixml.
func (s *session) duels(d *document, queries []corpus.Query, strategy astaeval.Strategy) ([]duel, error) {
	tree, err := d.pugixml()
	if err != nil {
		return nil, err
	}
	var duels []duel
	for _, q := range queries {
		if q, err = d.counted(q); err != nil {
			return nil, err
		}
		pugixml := outcome{want: q.Selected}
		times, err := s.plan.Race(d.ours(q, strategy), pugixml.selecting(tree, q.XPath))
		if err != nil {
			return nil, err
		}
		pugixml.time = times[1]
		duels = append(duels, duel{Query: q, ours: times[0], pugixml: pugixml})
	}
	return duels, nil
}

// ratio is a figure that compares two times.
func ratio(name string, a, b measure.Seconds) report.Figure {
	return report.Figure{Name: name, Value: float64(a / b)}
}

func microseconds(name string, t measure.Seconds) report.Figure {
	return report.Figure{Name: name, Value: float64(t) * 1e6}
}
