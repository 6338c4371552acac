package engine_test

import (
	"github.com/google/go-cmp/cmp"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

// The architecture page shows this example.
func TestEachStagePrints(t *testing.T) {
	_, got := enginetest.Translate(t, "//item[price > $n][1]/name")
	want := map[string]string{
		"parse":   "/descendant-or-self::node()/child::item[child::price > $n][1]/child::name",
		"lower":   "/descendant-or-self::node()/item[check{price > $n}][check{position() = 1}]/name",
		"rewrite": "/descendant::item[price[. > $n]][among siblings: position() = 1]/name",
		"compile": "price[. > $n] {automaton summary}\n" +
			"descendant::item[price[. > $n]] {automaton summary}, self::node()[position() = 1] {summary}, name {automaton summary}",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
