package explain_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/explain"
)

func TestTheOutermostRunNamesTheStrategy(t *testing.T) {
	var r explain.Report
	r.Enter()
	r.AddRun("hybrid", "inside", "b")
	r.SetSelected(9)
	r.Leave()
	r.AddRun("summary", "outside", strings.Repeat("é", explain.MaxText))
	r.AddRun("topdown", "later", "c")
	want := []string{"  hybrid: b", "summary: " + strings.Repeat("é", explain.MaxText/2) + "...", "topdown: c"}
	if r.Strategy != "summary" || r.Reason != "outside" || r.Selected() != 0 || !slices.Equal(r.Plan, want) {
		t.Errorf("got %+v", r)
	}
	if !r.IsNew(1, "summary") || r.IsNew(1, "summary") || !r.IsNew(1, "hybrid") {
		t.Error("a run is not written down exactly once")
	}
}
