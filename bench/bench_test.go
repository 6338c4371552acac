package main

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/measure"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// quickSession runs everything once, on small generated documents.
func quickSession(t *testing.T, out io.Writer, only ...string) *session {
	s := must(newSession(options{quick: true, only: only, limit: time.Minute}, out))
	s.plan, s.slowPlan = measure.Plan{Rounds: 1}, measure.Plan{Rounds: 1}
	t.Cleanup(s.close)
	t.Cleanup(s.auctions.release)
	return s
}

func TestEnginesAgree(t *testing.T) {
	s := quickSession(t, io.Discard)
	duels := must(s.duels(s.auctions, append(s.paper, s.wide...), astaeval.Auto))
	for _, p := range slowPeers {
		if err := s.addPeer(duels, p.load); err != nil {
			t.Fatal(err)
		}
	}
	for _, d := range duels {
		if libxml2 := d.others[0]; d.Selected == 0 || libxml2.err != nil || libxml2.count != d.Selected {
			t.Errorf("%s selects %d nodes, and in libxml2 %v", d.ID, d.Selected, libxml2)
		}
		// xmlquery returns a node once for each way to reach it.
		xmlquery := d.others[1]
		if xmlquery.err != nil || xmlquery.count < d.Selected || (xmlquery.count > d.Selected) != strings.Contains(xmlquery.String(), "wrong") {
			t.Errorf("%s selects %d nodes, and in xmlquery %d, shown as %v", d.ID, d.Selected, xmlquery.count, xmlquery)
		}
	}
}

func TestQueriesOfOtherShapesFindSomething(t *testing.T) {
	s := quickSession(t, io.Discard)
	for _, sh := range shapes {
		t.Run(sh.name, func(t *testing.T) {
			if !sh.installed() {
				t.Skip("needs Debian's", sh.debian)
			}
			d := must(s.shapeDocument(sh))
			defer d.release()
			for _, duel := range must(s.duels(d, must(corpus.Queries(sh.name)), astaeval.Auto)) {
				if duel.Selected == 0 {
					t.Errorf("%s selects nothing", duel.ID)
				}
			}
		})
	}
}

func TestSectionsHoldTheirTargets(t *testing.T) {
	s := quickSession(t, io.Discard, "paper", "wide", "rows", "recursive")
	for name, c := range map[string]struct {
		run     func(*session) error
		targets int
	}{
		"selection": {selection, 5}, "topdown": {topDown, 4}, "hard": {hard, 1}, "shapes": {otherShapes, 5},
		"rows": {smallRows, 2}, "connections": {connections, 1}, "experiments": {experiments, 0},
	} {
		s.Targets = nil
		if err := c.run(s); err != nil || len(s.Targets) != c.targets {
			t.Errorf("%s: %d targets, want %d; error: %v", name, len(s.Targets), c.targets, err)
		}
	}
}

func TestOurWrongCountFails(t *testing.T) {
	s := quickSession(t, io.Discard, "paper")
	s.paper[0].Selected = 2
	if err := selection(s); !errors.Is(err, errWrongCount) {
		t.Errorf("got %v", err)
	}
}

func TestSlowPeersStopAtTheLimit(t *testing.T) {
	s := quickSession(t, io.Discard)
	const endless = "//*[count(//*[count(//*) > 1]) > 1]"
	for _, p := range slowPeers {
		engine := must(p.load(must(s.auctions.file()).path, 300*time.Millisecond))
		if _, _, err := engine.Select(endless, 1); !errors.Is(err, peer.ErrTimeLimit) {
			t.Errorf("%s: got %v", p.name, err)
		}
		if count, _, err := engine.Select("/site", 1); count != 1 || err != nil {
			t.Errorf("%s afterwards: got %d, %v", p.name, count, err)
		}
		engine.Close()
	}
}

func TestShareOfAllowedVisits(t *testing.T) {
	for published, most := range map[int]int{2: 4, 10: 13, 27943: 30739, 73070: 80379} {
		if shareOfAllowedVisits(most, published) > 100 || shareOfAllowedVisits(most+1, published) <= 100 {
			t.Errorf("the paper's %d visits should allow %d and no more", published, most)
		}
	}
}

func TestSelectingSections(t *testing.T) {
	var o options
	if !o.wants("scale") || o.wants(experimentsName) {
		t.Error("by default all but the experiments should run")
	}
	if err := o.setOnly("wide,rows"); err != nil || !o.wants("paper", "wide") || o.wants("postgres") {
		t.Errorf("got %v, %v", o.only, err)
	}
	if err := o.setOnly("wider"); err == nil {
		t.Error("an unknown section was accepted")
	}
}
