package positions_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/axes"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/positions"
)

func TestEachContextCountsForItself(t *testing.T) {
	d := enginetest.Open(t, enginetest.Sample)
	contexts := enginetest.Select(t, d, "//b")
	for step, want := range map[string][2]string{ // what it keeps from b1 to b4, and which of those keep something
		"following-sibling::*[1]":             {"b2 a2", "b1 b2"},
		"preceding-sibling::*[1]":             {"b1 c2", "b2 b4"},
		"ancestor::*[2]":                      {"r a1", "b1 b2 b3 b4"},
		"ancestor::*[position() > 2]":         {"r", "b3"},
		"preceding::*[2]":                     {"b1 c1", "b3 b4"},
		"following::b[last() - 1]":            {"b3", "b1 b2"},
		"following::*[position() mod 3 = 0]":  {"b3 c1 c2 b4", "b1 b2 b3"},
		"following::*[position() > 1][@n][1]": {"a2 b3 a3", "b1 b2 b3"},
	} {
		f, steps := enginetest.Begin(t, d, step)
		candidates := axes.Along(f, steps[0], contexts)
		kept := positions.Select(f, steps[0], contexts, candidates)
		got := [2]string{enginetest.Tags(d, kept), enginetest.Tags(d, positions.Leading(f, steps[0], contexts, candidates, kept))}
		if got != want {
			t.Errorf("%s: got %q, want %q", step, got, want)
		}
	}
}
