package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/peer"
)

func TestDeliveredCoversEveryQuery(t *testing.T) {
	var out strings.Builder
	s := quickSession(t, &out)
	s.chart = filepath.Join(t.TempDir(), "chart.svg")
	db := connect(must(s.store()))
	defer db.Close()
	if err := s.reportDelivered(must(s.tasks(db)), timing{ours: 1, pugixml: 2}, must(s.answerAll(db))); err != nil {
		t.Fatal(err)
	}
	if len(s.Means) != 6 {
		t.Fatalf("got %d means", len(s.Means))
	}
	for i, m := range s.Means {
		if want := []int{15, 14, 2}[i%3]; len(m.SpeedUps) != want {
			t.Errorf("%s covers %d queries, want %d", m.Work, len(m.SpeedUps), want)
		}
	}
	if chart := string(must(os.ReadFile(s.chart))); !strings.Contains(chart, ">Q01<") || !strings.Contains(out.String(), "`summary`") {
		t.Errorf("the chart lacks Q01, or the report a strategy:\n%s", out.String())
	}
}

func TestWrongValuesFail(t *testing.T) {
	s := quickSession(t, io.Discard)
	db := connect(must(s.store()))
	defer db.Close()
	const names = "/site/people/person/name"
	for _, statement := range []string{
		valuesStatement + " ORDER BY key DESC", valuesStatement + " LIMIT 3", strings.Replace(valuesStatement, "value", "upper(value)", 1),
	} {
		if _, err := s.race(db, exchange{statement, []any{largeName, names}, peer.Request{Rows: names, Text: "."}}); !errors.Is(err, errWrongValues) {
			t.Errorf("%s: got %v", statement, err)
		}
	}
}
