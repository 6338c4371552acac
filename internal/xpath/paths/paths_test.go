package paths_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/paths"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
)

func TestFollowFromManyContextsKeepsOnlyItsResult(t *testing.T) {
	d := enginetest.Open(t, enginetest.Sample)
	contexts := enginetest.Select(t, d, "//a")
	for xpath, want := range map[string]string{
		"b": "b1 b2 b3 b4", "b[1]": "b1 b3 b4", "*[b]/b": "b3", "b[../c or ../../b]": "b3 b4", "b[not(following::c)]": "b4",
		"self::*[b[2]/following-sibling::*[1]/b]": "a1", "../*[count(b) = 1 and ../c]": "a3",
	} {
		f, steps := enginetest.Begin(t, d, xpath)
		before := f.Mark()
		f.Nodes(1)
		oneSet := f.Mark()
		f.Release(before)
		if got := enginetest.Tags(d, paths.Follow(f, steps, contexts, plan.Everything).Nodes); got != want || f.Mark() != oneSet {
			t.Errorf("%s: got %q with %+v in use, want %q", xpath, got, f.Mark(), want)
		}
	}
}
