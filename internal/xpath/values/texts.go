package values

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// EachText calls visit with the place and the string-value of each of some nodes,
// which may be in any order, until it returns false. The text lasts for the call,
// which must read no batch of its own.
func EachText(f *frame.Frame, nodes []index.Node, visit func(i int, text []byte) bool) {
	const limit = 1 << 10 // bytes of each value that are read together with the others
	mark, b := f.Mark(), &f.Batch
	batched, first := len(nodes) >= MinBatch && f.Use(technique.ValueBatches), 0
	for some := range slices.Chunk(nodes, index.BatchSize) {
		if batched {
			f.Doc.ReadBatch(b, some, UnknownDepth, limit)
			f.Work(len(some) + len(b.Text)/frame.BytesPerWork)
		}
		for i, n := range some {
			var text []byte
			if batched && b.Partial>>i&1 == 0 {
				text = b.Value(i)
				CheckLength(f, len(text))
			} else {
				text = Whole(f, n)
			}
			more := visit(first+i, text)
			f.Release(mark)
			if !more {
				return
			}
		}
		first += len(some)
	}
}
