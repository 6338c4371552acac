package pathtrie_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/pathtrie"
)

func TestTrace(t *testing.T) {
	tree := indextest.Open(t, indextest.Build(t, `<r><a x=""/>text<c/><a><b/><b/></a></r>`)).Tree()
	var visits, paths []string
	trie := pathtrie.Trace(tree, 6, func() {}, func(n, path int) { visits = append(visits, fmt.Sprint(n, ":", path)) })
	_, size, byNumber := trie.Preorder()
	for _, p := range byNumber[1:] {
		path := trie[p]
		paths = append(paths, fmt.Sprintf("%s: %d in %d at depth %d, size %d", tree.LabelName(path.Label), path.Count, path.Parents, path.Depth, size[p]))
	}
	if want := []string{"0:0", "1:1", "2:2", "3:3", "5:4", "6:2", "7:5", "8:5"}; !slices.Equal(visits, want) {
		t.Errorf("visited %q", visits)
	}
	if want := []string{
		"r: 1 in 1 at depth 1, size 5", "a: 2 in 1 at depth 2, size 3", "x: 1 in 1 at depth 3, size 1",
		"b: 2 in 1 at depth 3, size 1", "c: 1 in 1 at depth 2, size 1",
	}; !slices.Equal(paths, want) {
		t.Errorf("got %q", paths)
	}
	if pathtrie.Trace(tree, 5, func() {}, func(int, int) {}) != nil {
		t.Error("six paths pass a limit of five")
	}
}

func TestTheSummaryHasTheTracedPaths(t *testing.T) {
	d := indextest.Open(t, indextest.Build(t, indextest.Sample(400, 5)))
	traced, stored := pathtrie.Trace(d.Tree(), math.MaxInt, func() {}, func(int, int) {}), pathtrie.FromSummary(d)
	if len(stored) != len(traced) {
		t.Fatalf("%d paths, want %d", len(stored), len(traced))
	}
	number, _, _ := traced.Preorder()
	for p, want := range traced {
		got := stored[number[p]]
		if got.Label != want.Label || int(got.Parent) != number[want.Parent] || got.Depth != want.Depth || got.Count != want.Count || got.Parents != want.Parents {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
