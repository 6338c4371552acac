package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// seed is that of every generated document.
const seed = 1

// A session is one run: its report, its scratch folder, and what sections share.
type session struct {
	options
	report.Report
	dir string
	// plan is for work inside this process, and slowPlan for work that takes seconds.
	plan, slowPlan measure.Plan

	// auctions is the main document, and paper, wide and hard are its queries.
	auctions          *document
	paper, wide, hard []corpus.Query
	// published says that auctions is the paper's own document, on which its counts hold.
	published bool

	// Made on first use.
	items func() (*itemTables, error)
	store func() (string, error)
	// newProcess is measured once, for two sections.
	newProcess func() (timing, error)

	mutex    sync.Mutex
	cleanups []func()
}

func newSession(o options, out io.Writer) (*session, error) {
	dir, err := os.MkdirTemp("", "xpathlite-bench-")
	if err != nil {
		return nil, errors.Wrap(err, "making a scratch folder")
	}
	s := &session{
		options: o, Report: report.Report{Out: out}, dir: dir,
		plan:      measure.Plan{Batch: 2 * time.Millisecond, Rounds: 7, Budget: 125 * time.Millisecond},
		slowPlan:  measure.Plan{Batch: 2 * time.Millisecond, Rounds: 3},
		published: o.data != "" && !o.quick,
	}
	if o.quick {
		s.plan = measure.Plan{Batch: time.Millisecond, Rounds: 3}
		s.slowPlan = measure.Plan{Batch: time.Millisecond, Rounds: 2}
	}
	s.atClose(func() { _ = os.RemoveAll(dir) })
	s.items = sync.OnceValues(s.makeItemTables)
	s.store = sync.OnceValues(s.makeStore)
	s.newProcess = sync.OnceValues(s.raceNewProcesses)

	switch {
	case o.data == "":
		s.auctions = s.generatedAuctions("auctions.xml", s.auctionScale())
	case o.quick:
		s.auctions = s.unpacked(filepath.Join(o.data, "xmark", "xmark-0.01.xml.gz"))
	default:
		s.auctions = s.unpacked(filepath.Join(o.data, "xmark", "xmark-1.04.xml.gz"))
	}
	if err := s.readQueries(); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// auctionScale is the scale of the main document: 1.04 is the paper's.
func (s *session) auctionScale() float64 {
	if s.quick {
		return 0.01
	}
	return 1.04
}

func (s *session) readQueries() (err error) {
	list := corpus.Queries
	if s.data != "" {
		list = func(name string) ([]corpus.Query, error) {
			queries, err := corpus.ReadQueries(os.DirFS(s.data), "xmark/"+name+".tsv")
			return queries, errors.Wrapf(err, "XPATHLITE_DATA=%s", s.data)
		}
	}
	if s.paper, err = corpus.Queries("paper"); err != nil {
		return err
	}
	if s.wide, err = list("wide"); err != nil {
		return err
	}
	for i, q := range s.wide {
		if q.ID == "W09" || q.ID == "W15" {
			s.wide[i].Kind = corpus.LookUp
		}
	}
	if !s.published {
		for _, queries := range [][]corpus.Query{s.paper, s.wide} {
			for i := range queries {
				queries[i].Selected = corpus.Unknown
			}
		}
		// Only the built-in hard queries can be counted on another document.
		list = corpus.Queries
	}
	s.hard, err = list("hard")
	return err
}

// paperQuery returns Q01 to Q15 by number.
func (s *session) paperQuery(number int) corpus.Query { return s.paper[number-1] }

func (s *session) atClose(cleanup func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.cleanups = append(s.cleanups, cleanup)
}

func (s *session) close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, cleanup := range slices.Backward(s.cleanups) {
		cleanup()
	}
	s.cleanups = nil
}
