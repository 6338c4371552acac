package planner_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
)

func TestChoices(t *testing.T) {
	var b strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&b, `<a id="k%d"><b>%d</b><e%d/></a>`, i, i%2, i%100)
	}
	b.WriteString("<a><rare/></a>")
	shallow := enginetest.Open(t, "<r>"+b.String()+"</r>")
	deep := enginetest.Open(t, "<r>"+b.String()+strings.Repeat("<z>", 99)+strings.Repeat("</z>", 99)+"</r>")
	first, count := plan.Demand{Limit: 1}, plan.Demand{Limit: plan.Everything.Limit, OnlyCount: true}
	for _, c := range []struct {
		doc   *index.Doc
		xpath string
		want  plan.Demand
		way   planner.Way
		steps int
	}{
		{shallow, "//a[b]/b/text()", plan.Everything, planner.Summary, 2},
		{shallow, "//a/b", first, planner.Summary, 2},
		{shallow, "//a[b > 0]", first, planner.FirstMatch, 1},
		{shallow, "//*[@id = 'k7']", plan.Everything, planner.Hybrid, 1},
		{deep, "//a//rare/b", plan.Everything, planner.Hybrid, 2},
		{deep, "//a[not(not(rare))]", plan.Everything, planner.BottomUp, 1},
		{deep, "//a//b", plan.Everything, planner.Deterministic, 2},
		{deep, "//a[not(b/text())]/b/..", plan.Everything, planner.Alternating, 2},
		{deep, "//a[not(b)]/b/..", plan.Everything, planner.OneStep, 1},
		{deep, "r[1]", plan.Everything, planner.FirstChildren, 1},
		{deep, "following::a", plan.Everything, planner.OneStep, 1},
		{deep, "namespace::*", count, planner.CountNamespaces, 1},
	} {
		f, steps := enginetest.Begin(t, c.doc, c.xpath)
		if got := planner.Choose(f, steps, []index.Node{0}, c.want, false); got.Way != c.way || got.Steps != c.steps || f.Visited != 0 {
			t.Errorf("%s: way %d takes %d steps (%s) after %d visits, want way %d and %d", c.xpath, got.Way, got.Steps, got.Why, f.Visited, c.way, c.steps)
		}
	}
	f, steps := enginetest.Begin(t, shallow, "//a[b > 0]")
	if got := planner.Choose(f, steps, []index.Node{0}, first, true); got.Way != planner.Summary {
		t.Errorf("a second try takes way %d", got.Way)
	}
}
