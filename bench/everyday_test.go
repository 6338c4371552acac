package main

import (
	"io"
	"testing"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/peer"
)

func TestEverydayQueriesAndRecipes(t *testing.T) {
	s := quickSession(t, io.Discard)
	if err := errors.Join(everydayQueries(s), idioms(s)); err != nil || len(s.Targets) != 4 {
		t.Errorf("%d targets; error: %v", len(s.Targets), err)
	}
	for _, q := range append(must(s.queryList("everyday")), must(s.queryList("idioms"))...) {
		// The look-up by id is there for the order of its predicates, and may find nothing.
		if must(s.auctions.count(q.XPath)) == 0 && q.ID != "E04" {
			t.Errorf("%s selects nothing", q.XPath)
		}
	}
}

func TestBaseX(t *testing.T) {
	if !peer.HasBaseX() {
		t.Skip("needs Debian's basex")
	}
	s := quickSession(t, io.Discard)
	basex := must(peer.StartBaseX(t.TempDir(), must(s.auctions.file()).path, time.Second))
	defer basex.Close()
	if _, _, err := basex.Select("//*[sum(following::*/count(following::*)) = 1]", 1); !errors.Is(err, peer.ErrTimeLimit) {
		t.Errorf("an endless query gave %v", err)
	}
	if _, _, err := basex.Select("//*[", 1); err == nil {
		t.Error("a bad query gave no error")
	}
	const xpath = `//person[@id != "a&b"]/text()`
	if count, took, err := basex.Select(xpath, 2); count != must(s.auctions.count(xpath)) || took <= 0 || err != nil {
		t.Errorf("got %d nodes in %v, %v", count, took, err)
	}
}
