//go:build !purego

package parens

import "testing"

func TestWithoutVectors(t *testing.T) {
	defer func(was bool) { useVectors = was }(useVectors)
	useVectors = false
	TestMovesAgreeWithAScan(t)
	TestBatchesAgreeWithAScan(t)
}

func TestANodeOutsideTheTreeIsLeftUnanswered(t *testing.T) {
	if !useVectors {
		t.Skip("the processor does not run the vector code")
	}
	words, samples := make([]byte, 64), make([]byte, 16)
	for _, c := range [][2]int32{{-1, 0}, {1 << 30, 0}, {300, 3}, {3, 100}, {100, -1 << 31}} {
		out, nodes, depths := make([]int32, 3), c[:1], c[1:]
		nearDepths(out[:1], nodes, words, samples)
		nearEnds(out[1:2], nodes, depths, words)
		nearParents(out[2:], nodes, depths, words)
		if out[0]&out[1]&out[2] != -1 {
			t.Errorf("node %d at depth %d gives %v", c[0], c[1], out)
		}
	}
}
