package plan_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
)

func TestWindows(t *testing.T) {
	d := enginetest.Open(t, "<r/>")
	for predicate, want := range map[string][3]int{ // from and to among ten, and the reach
		"3": {2, 3, 3}, "2.5": {0, 0, 1}, "position() < 4 and position() >= 2": {1, 3, 3}, "position() > 8.5": {8, 10, frame.Unlimited},
		"last() - 1": {8, 9, frame.Unlimited}, "0 div 0": {0, 0, 1}, "position() <= 5 and last() > 1": {0, 5, frame.Unlimited},
	} {
		f, steps := enginetest.Begin(t, d, "following::a["+predicate+"]")
		p := &steps[0].Positional[0]
		if from, to := p.Window(f, 10); [3]int{from, to, p.Reach(f)} != want {
			t.Errorf("[%s] gives %d to %d and reaches %d, want %v", predicate, from, to, p.Reach(f), want)
		}
	}
}

func TestALongPathIsCutToFit(t *testing.T) {
	f, steps := enginetest.Begin(t, enginetest.Open(t, "<r/>"), strings.Repeat("a/", 200)+"b")
	if automaton, summary := len(plan.AutomataOf(f, steps).Paths[0]), plan.SummarySteps(steps); automaton != 62 || summary != 128 {
		t.Errorf("an automaton takes %d steps, and the summary %d", automaton, summary)
	}
}

func TestCellsInAnyOrder(t *testing.T) {
	f, _ := enginetest.Begin(t, enginetest.Open(t, "<r/>"), "1")
	cells := plan.NewCells(f, []index.Node{10, 11, 20, 30, 31})
	cells.Fill([]index.Node{10, 20, 30}, []index.Node{10, 12, 31, 35}, 1)
	cells.Fill([]index.Node{11}, []index.Node{12}, 2)
	want := map[index.Node][]index.Node{10: {10, 12}, 11: {12}, 20: {}, 30: {31, 35}}
	for _, candidate := range []index.Node{10, 11, 20, 30, 30, 31, 10, 30, 20} {
		if got, filled := cells.Of(candidate); !slices.Equal(got, want[candidate]) || filled != (candidate != 31) {
			t.Errorf("the cell of %d is %v", candidate, got)
		}
	}
}
