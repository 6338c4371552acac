package parens

import (
	"math/rand/v2"
	"testing"
)

func TestCursorAgreesWithAScan(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, descend := range []float64{0.1, 0.5, 0.9} {
		tree, depths, parents := randomTree(r, 3000, descend)
		for _, stride := range []int{2, 10, 60} {
			c := tree.Cursor(make([]int32, len(depths)))
			for n := 0; n < len(depths); n = max(0, n+r.IntN(stride)-r.IntN(20)/19*7) {
				if depth := c.MoveTo(n); depth != depths[n] {
					t.Fatalf("node %d has the depth %d, not %d", n, depths[n], depth)
				}
				for want, level := n, depths[n]; want > 0 && r.IntN(4) > 0; {
					want, level = parents[want], level-1
					if r.IntN(3) > 0 && c.Ancestor(level) != want {
						t.Fatalf("the ancestor of node %d at depth %d is %d, not %d", n, level, want, c.Ancestor(level))
					}
				}
			}
		}
	}
}
