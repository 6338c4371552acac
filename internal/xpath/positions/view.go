package positions

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
)

// A view is the candidates of one context, as places in an arrangement.
type view struct {
	from, to int
	reverse  bool    // positions count from the end
	holes    []int32 // on preceding: the sorted places of the ancestors, which are left out
	only     []int32 // on ancestor: the places are only[from:to], from the end
}

func (v *view) size() int { return v.to - v.from - len(v.holes) }

// stretches calls visit with the places of the positions from+1..to, in that order.
func (v *view) stretches(from, to int, visit func(from, to int)) {
	switch {
	case from >= to:
	case v.only != nil:
		for i := v.to - 1 - from; i >= v.to-to; i-- {
			visit(int(v.only[i]), int(v.only[i])+1)
		}
	case !v.reverse:
		visit(v.from+from, v.from+to)
	default:
		end, passed := v.to, 0
		for h := len(v.holes) - 1; passed < to; h-- {
			start := v.from
			if h >= 0 {
				start = int(v.holes[h]) + 1
			}
			if first, last := end-min(to-passed, end-start), end-max(from-passed, 0); first < last {
				visit(first, last)
			}
			passed, end = passed+end-start, start-1
		}
	}
}

// places returns the place of each of the positions from+1..to.
func (v *view) places(f *frame.Frame, from, to int) []int32 {
	out := f.IntBuffer()
	v.stretches(from, to, func(first, last int) {
		start := len(*out)
		for place := first; place < last; place++ {
			*out = append(*out, int32(place))
		}
		if v.reverse {
			slices.Reverse((*out)[start:])
		}
	})
	f.Work(len(*out) / 8)
	return *out
}
