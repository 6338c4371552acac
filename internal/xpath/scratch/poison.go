package scratch

import (
	"fmt"
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

// poison overwrites what a release gives back with values that no document has,
// so that a later use gives a wrong answer or a panic, every time.
func (a *Arena) poison(to Mark) {
	top := a.top
	if to.buffers > top.buffers || to.masks > top.masks || to.sequences > top.sequences {
		panic(fmt.Sprintf("scratch: the mark %v is released after one outside it, at %v", to, top))
	}
	a.nodes.fill(to.buffers, top.buffers, math.MaxInt32<<32)
	a.text.fill(to.buffers, top.buffers, 0xff)
	a.ints.fill(to.buffers, top.buffers, math.MinInt32)
	a.keys.fill(to.buffers, top.buffers, math.MaxUint64)
	a.parts.fill(to.buffers, top.buffers, PathNodes{Path: math.MinInt32})
	fill(a.masks[to.masks:top.masks], 0xa5a5a5a5a5a5a5a5)
	for _, s := range a.sequences[to.sequences:top.sequences] {
		fill(s.Items, sequence.NodeItem(math.MaxInt32<<32))
		fill(s.Text, 0xff)
		s.Reset()
	}
}

func (s *stack[T]) fill(from, to int, value T) {
	for _, buffer := range s.between(from, to) {
		fill(*buffer, value)
		*buffer = (*buffer)[:0] // and so is not filled again
	}
}

func fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
