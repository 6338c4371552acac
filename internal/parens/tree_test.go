package parens

import (
	"math/rand/v2"
	"testing"
)

// randomTree returns a tree with the depth and the parent of each node. The
// greater descend is, the deeper the tree.
func randomTree(r *rand.Rand, nodes int, descend float64) (tree Tree, depths, parents []int) {
	var w Writer
	var open []int
	for n := range nodes {
		for len(open) > 1 && (len(open) > 9000 || r.Float64() > descend) {
			w.Close()
			open = open[:len(open)-1]
		}
		parent := -1
		if n > 0 {
			parent = open[len(open)-1]
		}
		depths, parents = append(depths, len(open)), append(parents, parent)
		open = append(open, n)
		w.Open()
	}
	for range open {
		w.Close()
	}
	words := w.Finish()
	tree.Reset(words, BuildDirectory(words, nodes), nodes)
	return tree, depths, parents
}

func TestMovesAgreeWithAScan(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, nodes := range []int{1, 2, 31, 32, 33, 64, 255, 256, 257, 512, 513, 1000, 8192, 8193, 40000, 140000} {
		for _, descend := range []float64{0, 0.3, 0.5, 0.55, 0.9, 1} {
			tree, depths, parents := randomTree(r, nodes, descend)
			for range min(3*nodes, 400) {
				n := r.IntN(nodes)
				depth := depths[n]
				check := func(move string, got, want int) {
					t.Helper()
					if got != want {
						t.Fatalf("%d nodes, descend %v: %s at node %d = %d, want %d", nodes, descend, move, n, got, want)
					}
				}
				check("Depth", tree.Depth(n), depth)

				level := r.IntN(depth + 1)
				end, ancestor, left := n+1, n, 0
				for end < nodes && depths[end] > level {
					end++
				}
				for depths[ancestor] > level {
					ancestor = parents[ancestor]
				}
				for n+left+1 < nodes && parents[n+left+1] == n+left {
					left++
				}
				check("FindClose", tree.FindClose(n, depth, level), end)
				check("LeftDepth", tree.LeftDepth(n, depth), left)
				if level < depth {
					check("Ancestor", tree.Ancestor(n, depth, level), ancestor)
				}
				if other := n + 1 + r.IntN(1+r.IntN(nodes)); other < nodes {
					common := other
					for common > n {
						common = parents[common]
					}
					check("CommonDepth", tree.CommonDepth(n, depth, other, depths[other]), depths[common])
				}
			}
		}
	}
}

func TestBatchesAgreeWithAScan(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, size := range []int{2, 256, 257, 600, 9000, 140000} {
		for _, descend := range []float64{0, 0.3, 0.5, 0.55, 0.9, 1} {
			tree, depths, parents := randomTree(r, size, descend)
			ends := make([]int, size)
			for n := size - 1; n > 0; n-- {
				ends[n] = max(ends[n], n+1)
				ends[parents[n]] = max(ends[parents[n]], ends[n])
			}
			for from := 1; from < size; from += Batch {
				count := min(Batch, size-from)
				var nodes, gotDepths, gotEnds, gotParents [Batch]int32
				for i := range count {
					nodes[i] = int32(from + i)
				}
				tree.Depths(gotDepths[:count], nodes[:])
				tree.Ends(gotEnds[:count], nodes[:], gotDepths[:])
				tree.Parents(gotParents[:count], nodes[:], gotDepths[:])
				for i, n := range nodes[:count] {
					got, want := [3]int{int(gotDepths[i]), int(gotEnds[i]), int(gotParents[i])}, [3]int{depths[n], ends[n], parents[n]}
					if got != want {
						t.Fatalf("%d nodes, descend %v: node %d has the depth, end and parent %v, want %v", size, descend, n, got, want)
					}
				}
			}
		}
	}
}

func TestShapeTakesUnderThreeAndAHalfBitsANode(t *testing.T) {
	for _, nodes := range []int{1000, 100_000, 50_000_000} {
		if got := 8 * float64(Size(nodes)+DirectorySize(nodes)) / float64(nodes); got > 3.5 {
			t.Errorf("%d nodes take %.2f bits each", nodes, got)
		}
	}
}
