package summary

import (
	"iter"
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
)

// A gathering collects nodes of one path. It has no mask until it needs one.
type gathering struct {
	pathNodes
	size  int // of the path
	whole bool
}

func newGathering(f *frame.Frame, path index.Path) gathering {
	return gathering{pathNodes: pathNodes{Path: path}, size: f.Doc.PathCount(path)}
}

func (g *gathering) bits(f *frame.Frame) []uint64 {
	if g.Mask == nil {
		g.Mask = f.Mask(g.size)
	}
	return g.Mask
}

func (g *gathering) add(f *frame.Frame, place int) { g.bits(f)[place>>6] |= 1 << (place & 63) }

// restrictTo drops the nodes that are not in p, which is on the same path.
func (g *gathering) restrictTo(p pathNodes) {
	switch {
	case p.Mask == nil:
	case g.whole:
		g.whole, g.Mask = false, p.Mask
	default:
		for i := range g.Mask {
			g.Mask[i] &= p.Mask[i]
		}
	}
}

// appendTo appends what was gathered, unless it is nothing.
func (g *gathering) appendTo(s set) set {
	switch count := countBits(g.Mask); {
	case g.whole || count == g.size:
		return append(s, pathNodes{Path: g.Path})
	case count > 0:
		return append(s, g.pathNodes)
	}
	return s
}

// appendSubset appends some nodes of p. chosen has a bit for each node of p, and not of its path.
func appendSubset(f *frame.Frame, s set, p pathNodes, chosen []uint64) set {
	g := newGathering(f, p.Path)
	if p.Mask == nil {
		g.Mask = chosen
		return g.appendTo(s)
	}
	mask, k := g.bits(f), int32(0)
	for i, word := range p.Mask {
		for ; word != 0; word, k = word&(word-1), k+1 {
			mask[i] |= word & -word * hasBit(chosen, k)
		}
	}
	return g.appendTo(s)
}

func hasBit(mask []uint64, i int32) uint64 { return mask[i>>6] >> (i & 63) & 1 }

// setBits sets the bits from..to-1.
func setBits(mask []uint64, from, to int) {
	for ; from < to; from = (from | 63) + 1 {
		mask[from>>6] |= ^uint64(0) >> max(64-(to-from), 0) << (from & 63)
	}
}

func countBits(mask []uint64) int {
	count := 0
	for _, word := range mask {
		count += bits.OnesCount64(word)
	}
	return count
}

// eachBit yields the places of the bits that are set.
func eachBit(mask []uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range mask {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// firstBit returns the place of the first node that a mask, or nil, chooses.
func firstBit(mask []uint64) int {
	for place := range eachBit(mask) {
		return place
	}
	return 0
}
