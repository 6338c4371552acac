package nodeset_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
)

func TestOperationsAgreeWithPlainOnes(t *testing.T) {
	const size = 60_000
	f, _ := enginetest.Begin(t, enginetest.Open(t, "<r>"+strings.Repeat("<a/>", size)+"</r>"), "1")
	r := rand.New(rand.NewPCG(1, 2))
	random := func() []index.Node { // of sizes on both sides of each way to sort
		nodes := make([]index.Node, []int{0, 1, 40, 500, 5000}[r.IntN(5)])
		for i := range nodes {
			nodes[i] = index.NodeAt(r.IntN(size))
		}
		want := slices.Compact(slices.Sorted(slices.Values(nodes)))
		if got := nodeset.Sort(f, nodes); !slices.Equal(got, want) {
			t.Fatalf("sorting %d nodes gives %d, want %d", len(nodes), len(got), len(want))
		}
		return want
	}
	for range 100 {
		mark, a, b := f.Mark(), random(), random()
		inB := func(n index.Node) bool { _, found := slices.BinarySearch(b, n); return found }
		onlyA := slices.DeleteFunc(slices.Clone(a), inB)
		both := slices.DeleteFunc(slices.Clone(a), func(n index.Node) bool { return !inB(n) })
		either := slices.Sorted(slices.Values(slices.Concat(onlyA, b)))
		if !slices.Equal(nodeset.Difference(f, a, b), onlyA) || !slices.Equal(nodeset.Intersection(f, a, b), both) || !slices.Equal(nodeset.Union(f, a, b), either) {
			t.Fatalf("wrong for sets of %d and %d", len(a), len(b))
		}
		n := index.NodeAt(r.IntN(size))
		if want := nodeset.Rank(a, n); nodeset.Seek(a, n, r.IntN(want+1)) != want {
			t.Fatalf("Seek misses place %d", want)
		}
		f.Release(mark)
	}
}

func TestRunsAreMergedAcrossWindows(t *testing.T) {
	const size = 500_000
	f, _ := enginetest.Begin(t, enginetest.Open(t, "<r>"+strings.Repeat("<a/>", size)+"</r>"), "1")
	r := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		var nodes []index.Node
		for range 2 + r.IntN(30) {
			from, gap := r.IntN(size), 1+r.IntN([]int{2, 50, 3000}[r.IntN(3)])
			for n, end := from, min(size, from+gap*r.IntN(600)); n < end; n += r.IntN(gap + 1) {
				nodes = append(nodes, index.NodeAt(n))
			}
		}
		want := slices.Compact(slices.Sorted(slices.Values(nodes)))
		if got := nodeset.Sort(f, nodes); !slices.Equal(got, want) {
			t.Fatalf("merging %d nodes gives %d, want %d", len(nodes), len(got), len(want))
		}
	}
}
