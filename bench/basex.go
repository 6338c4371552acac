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

// againstBaseX compares Query.Select with a database that also stores and indexes.
func againstBaseX(s *session) error {
	s.Heading("Beside BaseX")
	if !peer.HasBaseX() {
		s.Text("Not measured: this needs Debian's basex.")
		return nil
	}
	everyday, err := s.queryList("everyday")
	if err != nil {
		return err
	}
	tenth := s.fraction(10)
	defer tenth.release()
	s.Text("BaseX has the document in a database on disk, open, with its whitespace and with the indexes of names, paths, texts and attributes. " +
		"It is timed inside the JVM, after a pass over all the queries to warm that up, and starting the JVM is left out. Both engines give the number of every node. " +
		"BaseX's time includes compiling the query, since that is when it consults its indexes, and setting a timer; xpathlite's does not. " +
		"BaseX evaluates XQuery 3.1, which refuses some of XPath 1.0 and compares some values otherwise. " +
		"The means leave out the queries for which it gave an error or another count than pugixml, or ran out of time.")
	if err := s.compareWithBaseX("the paper's and the wide queries", s.auctions, slices.Concat(s.paper, s.wide)); err != nil {
		return err
	}
	return s.compareWithBaseX("everyday queries", tenth, everyday)
}

func (s *session) compareWithBaseX(work string, d *document, queries []corpus.Query) error {
	file, err := d.file()
	if err != nil {
		return err
	}
	basex, err := s.startBaseX(d)
	if err != nil {
		return err
	}
	defer basex.Close()
	outcomes := make([]outcome, len(queries))
	for i, q := range queries {
		_, _, outcomes[i].err = basex.Select(q.XPath, 1)
	}

	table := report.NewTable("", "Query", ">Nodes", ">xpathlite", ">BaseX", ">Speed-up")
	var figures []report.Figure
	for i, q := range queries {
		if q, err = d.counted(q); err != nil {
			return err
		}
		o := &outcomes[i]
		o.want, o.time = q.Selected, measure.Seconds(s.limit.Seconds())
		contenders := []measure.Contender{d.ours(q, astaeval.Auto)}
		if o.err == nil {
			contenders = append(contenders, o.untilError(basex, q.XPath))
		}
		times, err := s.plan.Race(contenders...)
		if err != nil {
			return err
		}
		speedUp := "n/a"
		if o.err == nil {
			o.time = times[1]
		}
		if o.err == nil && o.count == o.want {
			figures = append(figures, ratio(q.ID, o.time, times[0]))
			speedUp = report.Times.Of(float64(o.time / times[0]))
		}
		table.Row(q.ID, report.Code(q.XPath), q.Selected, times[0], *o, speedUp)
	}
	if len(figures) == 0 {
		return errors.Newf("BaseX answered none of %s; the first gave %v", work, outcomes[0].err)
	}
	s.Text("BaseX %s on %s, %s: its database takes %s. Over %d of the %d queries, the geometric mean of the speed-ups is %s.", basex.Version, d.name,
		report.Megabytes(file.size), report.Megabytes(basex.Size), len(figures), len(queries), report.Times.Of(report.GeometricMean(figures)[0].Value))
	s.Table(table)
	return nil
}

// untilError is selecting for a peer whose error must not end the race: it is kept, and the peer sits out.
func (o *outcome) untilError(engine peer.Engine, xpath string) measure.Contender {
	return func(n int) (took time.Duration, _ error) {
		if o.err == nil {
			o.count, took, o.err = engine.Select(xpath, n)
		}
		if o.err != nil {
			return time.Hour, nil
		}
		return took, nil
	}
}
