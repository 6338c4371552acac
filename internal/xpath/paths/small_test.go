package paths_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

func TestSmallDocumentsAfterTheFirstAreWalked(t *testing.T) {
	const sampleNodes = 20
	padded := func(nodes int) string { return strings.Repeat("<!---->", nodes-sampleNodes) + enginetest.Sample }
	for xpath, want := range map[string]string{
		"/r/a/b": "b1 b2 b4", "//a/b": "b1 b2 b3 b4", "//a//b": "b1 b2 b3 b4", "/r/*/self::c": "c1", "//a[@n = 2]/b": "b3",
		"//*[b/@n > 2 and not(c)]": "a2", "/r/a[a/b or c[@n = 2]]": "a1 a3", "/r/a[z]": "", "/a": "",
	} {
		f, steps := enginetest.Begin(t, enginetest.Open(t, "<first/>"), xpath)
		for _, nodes := range []int{sampleNodes, 65, planner.SmallDocument, planner.SmallDocument + 1} {
			d := enginetest.Open(t, padded(nodes))
			f.End()
			f.Begin(t.Context(), &frame.Input{Doc: d, MaxString: 1 << 20})
			f.Used = 0
			got := enginetest.Tags(d, paths.Follow(f, steps, []index.Node{0}, plan.Everything).Nodes)
			if walked := f.Used&technique.SmallWalk != 0; got != want || d.Len() != nodes || walked != (nodes <= planner.SmallDocument) {
				t.Errorf("%s on %d nodes: got %q by [%v], want %q", xpath, d.Len(), got, f.Used, want)
			}
		}
	}
}
