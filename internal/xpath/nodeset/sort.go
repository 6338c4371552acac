package nodeset

import (
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
)

// Sort makes a set of the caller's own nodes, in place.
func Sort(f *frame.Frame, nodes []index.Node) []index.Node {
	f.Work(len(nodes) / 4)
	const few = 32
	switch {
	case slices.IsSorted(nodes):
		return slices.Compact(nodes)
	case f.HasNamespaceNodes || len(nodes) < few:
		slices.Sort(nodes)
		return slices.Compact(nodes)
	}
	if merged, ok := mergeRuns(f, nodes); ok {
		return merged
	}
	if words := f.Doc.Len()/64 + 1; len(nodes) >= words { // or else most of a bitmap would be read for nothing
		return sortByBitmap(nodes, f.Bitmap(words))
	}
	SortByPreorder(f, nodes)
	return slices.Compact(nodes)
}

func sortByBitmap(nodes []index.Node, bitmap []uint64) []index.Node {
	for _, n := range nodes {
		pre := uint(n.Pre())
		bitmap[pre/64] |= 1 << (pre % 64)
	}
	k := 0
	for i, word := range bitmap {
		if word == 0 {
			continue
		}
		bitmap[i] = 0
		for ; word != 0; word &= word - 1 {
			nodes[k] = index.NodeAt(i*64 + bits.TrailingZeros64(word))
			k++
		}
	}
	return nodes[:k]
}

// SortByPreorder sorts keys that have a preorder number in the high half, as
// nodes do, and whose low halves are in order already. It is a stable radix sort
// on the high halves.
func SortByPreorder(f *frame.Frame, keys []index.Node) {
	const digit = 11
	if len(keys) < 1<<digit/8 {
		slices.Sort(keys)
		return
	}
	mark := f.Mark()
	from, to := keys, f.Nodes(len(keys))
	for shift := 32; f.Doc.Len()>>(shift-32) > 0; shift += digit {
		var starts [1 << digit]int32
		for _, key := range from {
			starts[key>>(shift&63)%(1<<digit)]++
		}
		sum := int32(0)
		for i, count := range &starts {
			starts[i], sum = sum, sum+count
		}
		for _, key := range from {
			at := &starts[key>>(shift&63)%(1<<digit)]
			to[*at] = key
			*at++
		}
		from, to = to, from
		f.Work(len(keys) / 8)
	}
	copy(keys, from)
	f.Release(mark)
}
