package summary_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/summary"
)

// Without plain sets to fall back on, these run on the summary alone.
func TestRuns(t *testing.T) {
	d := enginetest.Open(t, enginetest.Sample+enginetest.Padding)
	for xpath, want := range map[string]string{
		"//a/b": "b1 b2 b3 b4", "/r/a/a//b": "b3", "//none/b": "", "//a[c]/b": "b4", "//a[not(a)]": "a2 a3", "//*[a or c]": "r a1 a3",
		"//b[@n > 1]/..": "a1 a2 a3", "//b[@n = '3']/ancestor::*": "r a1 a2", "//b[last()]": "b2 b3 b4", "//a[b[2]]": "a1",
		"//c/following-sibling::*": "a3 b4", "/r/*[preceding-sibling::c]": "a3",
	} {
		f, steps := enginetest.Begin(t, d, xpath)
		nodes := summary.Run(f, nil, steps, plan.Everything).Nodes
		count := summary.Run(f, nil, steps, plan.Demand{OnlyCount: true}).Count
		first := summary.Run(f, nil, steps, plan.Demand{Limit: 1}).Nodes
		if got := enginetest.Tags(d, nodes); got != want || count != len(nodes) || enginetest.Tags(d, first) != enginetest.Tags(d, nodes[:min(count, 1)]) {
			t.Errorf("%s: got %q, counted %d, first %v; want %q", xpath, got, count, first, want)
		}
	}
}

func TestACountWithoutPredicatesVisitsNoNode(t *testing.T) {
	f, steps := enginetest.Begin(t, enginetest.Open(t, enginetest.Sample+enginetest.Padding), "//a//b")
	if got := summary.Run(f, nil, steps, plan.Demand{OnlyCount: true}).Count; got != 4 || f.Visited != 0 {
		t.Errorf("counted %d after %d visits", got, f.Visited)
	}
}
