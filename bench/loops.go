package main

import (
	"context"
	"os"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// A sequenceQuery needs XPath 3.1. Those with a target are held to it.
type sequenceQuery struct {
	id, xpath string
	isTarget  bool
}

var sequenceQueries = []sequenceQuery{
	{"S1", "for $a in //closed_auction return //person[@id = $a/buyer/@person]/name", true},
	{"S2", "distinct-values(//city)", true},
	{"S3", "//person/concat(@id, ',', name)", false},
	{"S4", "//item/(name | location)", false},
	{"S5", "for $c in distinct-values(//country) return count(//person[address/country = $c])", false},
	{"S6", "//item/tokenize(payment, ', ')", false},
}

// sequences compares loops and functions of sequences with BaseX, and with themselves on a tenth of the document.
func sequences(s *session) error {
	s.Heading("Sequences and loops")
	s.Text("Query.Items against BaseX, which is set up and timed as in the section on it. Both give every item, and their counts are compared. " +
		"The growth is from a generated document of a tenth of the size to one of the full size.")
	growth := [2]*document{s.generatedAuctions("tenth.xml", s.auctionScale()/10), s.generatedAuctions("whole.xml", s.auctionScale())}
	var basex *peer.BaseX
	if peer.HasBaseX() {
		var err error
		if basex, err = s.startBaseX(s.auctions); err != nil {
			return err
		}
		defer basex.Close()
	}
	table := report.NewTable("", "Query", ">Items", ">xpathlite", ">BaseX", ">Speed-up", ">Growth")
	var speedUps, growths []report.Figure
	for _, q := range sequenceQueries {
		var count int
		sizes, err := s.plan.Race(growth[0].items(q.xpath, &count), growth[1].items(q.xpath, &count))
		if err != nil {
			return err
		}
		contenders := []measure.Contender{s.auctions.items(q.xpath, &count)}
		if basex != nil {
			if _, err := contenders[0](1); err != nil {
				return err
			}
			contenders = append(contenders, warmed(q.inBaseX(basex, count)))
		}
		times, err := s.plan.Race(contenders...)
		if err != nil {
			return err
		}
		theirs, speedUp, grown := "n/a", "n/a", ratio(q.id, sizes[1], sizes[0])
		if basex != nil {
			theirs, speedUp = times[1].String(), report.Times.Of(float64(times[1]/times[0]))
		}
		if q.isTarget {
			growths = append(growths, grown)
		}
		if q.isTarget && basex != nil {
			speedUps = append(speedUps, ratio(q.id, times[1], times[0]))
		}
		table.Row(q.id, report.Code(q.xpath), count, times[0], theirs, speedUp, report.Times.Of(grown.Value))
	}
	s.Table(table)
	s.Hold("a join and distinct-values: speed-up over BaseX, each", report.AtLeast, 10, report.Times, speedUps...)
	s.Hold("a join and distinct-values: ten times the size, each", report.AtMost, 12, report.Times, growths...)
	return nil
}

// startBaseX stores a document in a BaseX of its own.
func (s *session) startBaseX(d *document) (*peer.BaseX, error) {
	file, err := d.file()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(s.dir, "basex-")
	if err != nil {
		return nil, errors.WithStack(err)
	}
	return peer.StartBaseX(dir, file.path, s.limit)
}

// items runs Query.Items, compiled beforehand, and notes the count.
func (d *document) items(xpath string, count *int) measure.Contender {
	index, err := d.index()
	if err != nil {
		return failing(err)
	}
	query, err := astaeval.Compile(xpath)
	if err != nil {
		return failing(err)
	}
	return measure.Func(func() error {
		items, err := query.Items(context.Background(), index)
		*count = len(items)
		return errors.Wrap(err, xpath)
	})
}

func (q sequenceQuery) inBaseX(basex *peer.BaseX, want int) measure.Contender {
	return func(n int) (time.Duration, error) {
		count, took, err := basex.Items(q.xpath, n)
		if err != nil {
			return 0, errors.Wrap(err, q.id)
		}
		return took, expect(q.id+", beside BaseX,", want, count)
	}
}

// warmed gives the JVM some runs in which to compile a contender's code.
func warmed(run measure.Contender) measure.Contender {
	const runs = 20
	if _, err := run(runs); err != nil {
		return failing(err)
	}
	return run
}
