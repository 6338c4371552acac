package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// queryList returns a list for the main document: that of XPATHLITE_DATA, or else the built-in one.
func (s *session) queryList(name string) ([]corpus.Query, error) {
	if s.data == "" {
		return corpus.Queries(name)
	}
	queries, err := corpus.ReadQueries(os.DirFS(s.data), "xmark/"+name+".tsv")
	return queries, errors.Wrapf(err, "XPATHLITE_DATA=%s", s.data)
}

// fraction is the main document with the first nth of each of its lists. That of a quick run is small already.
func (s *session) fraction(n int) *document {
	if s.quick {
		n = 1
	}
	return s.generated(fmt.Sprintf("1-in-%d-of-%s", n, s.auctions.name), func(w io.Writer) error {
		file, err := s.auctions.file()
		if err != nil {
			return err
		}
		whole, err := os.ReadFile(file.path)
		if err != nil {
			return err
		}
		return corpus.Fraction(w, whole, n)
	})
}

// everydayQueries races queries as people write them, with no thought for the engine.
func everydayQueries(s *session) error {
	queries, err := s.queryList("everyday")
	if err != nil {
		return err
	}
	d := s.fraction(10)
	defer d.release()
	file, err := d.file()
	if err != nil {
		return err
	}
	duels, err := s.duels(d, queries, astaeval.Auto)
	if err != nil {
		return err
	}
	figures, slow := speedUps(duels, corpus.Wide), 0
	for _, f := range figures {
		if f.Value < 3 {
			slow++
		}
	}
	s.Heading("Everyday queries")
	s.Text("`Query.Select` gives the id of every node, and pugixml a pointer to each. The document has the first tenth of each list of the main one: %s.",
		report.Megabytes(file.size))
	s.Table(duelTable(duels))
	s.holdSpeedUps("everyday queries", 50, 1, figures)
	s.Hold("everyday queries: share with a speed-up under 3", report.AtMost, 5, report.Percent, report.Figure{Value: 100 * quotient(slow, len(figures))})
	return nil
}

// idioms times the recipes of XPath 1.0 for distinct values, maxima and joins, which are quadratic a node at a time.
func idioms(s *session) error {
	const yardstick = "//*[@id]"
	queries, err := s.queryList("idioms")
	if err != nil {
		return err
	}
	tree, err := s.auctions.pugixml()
	if err != nil {
		return err
	}
	small := s.smallAuctions()
	defer small.release()
	table := report.NewTable("", "Query", ">Nodes", ">xpathlite", ">pugixml's "+report.Code(yardstick), ">Against that", ">Nodes in the small document")
	var figures []report.Figure
	for _, q := range queries {
		checked, err := small.counted(q)
		if err != nil {
			return err
		}
		if _, err := small.ours(checked, astaeval.Auto)(1); err != nil {
			return err
		}
		if q.Selected, err = s.auctions.ownCount(q.XPath); err != nil {
			return err
		}
		var pugixml outcome
		times, err := s.plan.Race(s.auctions.ours(q, astaeval.Auto), pugixml.selecting(tree, yardstick))
		if err != nil {
			return err
		}
		figure := ratio(q.ID, times[0], times[1])
		figures = append(figures, figure)
		table.Row(q.ID, report.Code(q.XPath), q.Selected, times[0], times[1], report.Times.Of(figure.Value), checked.Selected)
	}
	s.Heading("Recipes for distinct values, maxima and joins")
	s.Text("pugixml takes up to minutes for these, so each is set against one pass of pugixml's over the document. " +
		"The counts are checked against pugixml's on a document of a hundredth the size. On the whole one they are xpathlite's own.")
	s.Table(table)
	s.Hold("recipes: time against pugixml's "+report.Code(yardstick)+", each", report.AtMost, 10, report.Times, figures...)
	return nil
}

// ownCount is the number of nodes that xpathlite selects.
func (d *document) ownCount(xpath string) (int, error) {
	index, err := d.index()
	if err != nil {
		return 0, err
	}
	query, err := astaeval.Compile(xpath)
	if err != nil {
		return 0, err
	}
	nodes, err := query.Select(context.Background(), index)
	return len(nodes), errors.Wrap(err, xpath)
}
