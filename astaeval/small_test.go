package astaeval_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A smallQuery knows which of the minimal automata can run it.
type smallQuery struct {
	xpath                   string
	deterministic, bottomUp bool
}

// smallQueries returns every path of one or two steps over a, b and *, and
// every step with a predicate, or a negated one, of one step.
func smallQueries() (queries []smallQuery) {
	var steps []string
	for _, axis := range []string{"child", "descendant", "following-sibling"} {
		for _, test := range []string{"a", "b", "*"} {
			steps = append(steps, axis+"::"+test)
		}
	}
	for _, first := range steps {
		queries = append(queries, smallQuery{"//" + first, true, !strings.HasPrefix(first, "following")})
		for _, second := range steps {
			queries = append(queries,
				smallQuery{"/*/" + first + "/" + second, true, false},
				smallQuery{"//a[" + first + "/" + second + "]", false, true},
				smallQuery{"//*[" + first + " and not(" + second + ")]", false, true},
				smallQuery{"//a[not(" + first + ")]/" + second, false, false},
				smallQuery{"//" + first + "[" + second + "]//b", false, false})
		}
	}
	return queries
}

// ranAs returns the strategy that must run the query when one is forced.
func (q smallQuery) ranAs(forced astaeval.Strategy, hasSummary bool) astaeval.Strategy {
	// In these, text nodes are contexts of a sibling step: the summary has none, and the hybrid run cannot climb to them.
	fromAnyNode := strings.HasPrefix(q.xpath, "//following")
	if forced == astaeval.Deterministic && !q.deterministic || forced == astaeval.BottomUp && !q.bottomUp ||
		forced == astaeval.Summary && (!hasSummary || fromAnyNode) || forced == astaeval.Hybrid && fromAnyNode {
		return astaeval.TopDown
	}
	return forced
}

func TestAllSmallQueriesAgreeOnAllSmallTrees(t *testing.T) {
	t.Parallel()
	// Comments after the root make a document large enough for a summary, and change no answer here.
	padding := strings.Repeat("<!---->", 2048)
	var bare, padded []subject
	for elements := 1; elements <= min(3+rounds(1), 6); elements++ {
		for plain := range reference.AllDocs(elements, "a", "b") {
			bare, padded = append(bare, newSubject(t, plain)), append(padded, subject{plain, open(t, plain.XML()+padding)})
		}
	}
	onSummary := []setting{settings[0], settings[len(strategies)-1]}
	for _, q := range smallQueries() {
		every, summary := newTrial(t, q.xpath, settings[:len(strategies)]), newTrial(t, q.xpath, onSummary)
		for i := range bare {
			if !every.check(t, bare[i], xmlindex.Root, nil) || !summary.check(t, padded[i], xmlindex.Root, nil) {
				t.Fatalf("the reference gave up on %s", q.xpath)
			}
		}
		for _, forced := range strategies[1:] {
			for hasSummary, s := range map[bool]subject{false: bare[len(bare)-1], true: padded[len(padded)-1]} {
				if got, want := explain(t, s.doc, q.xpath, forced).Strategy, q.ranAs(forced, hasSummary); got != want {
					t.Errorf("%s by %s (summary: %v) ran as %s, want %s", q.xpath, forced, hasSummary, got, want)
				}
			}
		}
	}
}
