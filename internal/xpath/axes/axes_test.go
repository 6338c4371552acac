package axes_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

func TestEachAxisThereAndBack(t *testing.T) {
	d := enginetest.Open(t, enginetest.Sample)
	contexts := enginetest.Select(t, d, "//a")
	for step, want := range map[string][2]string{ // what it reaches from a1, a2 and a3, and which of those reach something
		"self::*":               {"a1 a2 a3", "a1 a2 a3"},
		"child::c":              {"c2", "a3"},
		"descendant::a":         {"a2", "a1"},
		"descendant-or-self::c": {"c2", "a3"},
		"parent::a":             {"a1", "a2"},
		"ancestor::*":           {"r a1", "a1 a2 a3"},
		"ancestor-or-self::a":   {"a1 a2 a3", "a1 a2 a3"},
		"following-sibling::*":  {"c1 a3", "a1"},
		"preceding-sibling::b":  {"b1 b2", "a2"},
		"following::c":          {"c1 c2", "a1 a2"},
		"preceding::a":          {"a1 a2", "a3"},
	} {
		f, steps := enginetest.Begin(t, d, step)
		reached := axes.Along(f, steps[0], contexts)
		got := [2]string{enginetest.Tags(d, reached), enginetest.Tags(d, axes.Leading(f, steps[0].Axis, contexts, reached))}
		if got != want {
			t.Errorf("%s: got %q, want %q", step, got, want)
		}
	}
}

func TestAWalkGoesToTheNearestFirstAndStops(t *testing.T) {
	d := enginetest.Open(t, enginetest.Sample)
	from := enginetest.Select(t, d, "//a[@n = 2]")[0]
	for step, want := range map[string]string{
		"*": "b3", "descendant::*": "b3", "ancestor::*": "a1 r", "preceding-sibling::*": "b2 b1", "preceding::*": "b2 b1", "following::*": "c1 a3", "following-sibling::*": "",
	} {
		f, steps := enginetest.Begin(t, d, step)
		var met []index.Node
		axes.Walk(f, steps[0].Axis, f.LabelSet(steps[0].Test), from.Pre(), func(n int) bool {
			met = append(met, index.NodeAt(n))
			return len(met) < 2
		})
		if got := enginetest.Tags(d, met); got != want || !axes.CanWalk(steps[0].Axis) {
			t.Errorf("%s: got %q, want %q", step, got, want)
		}
	}
}
