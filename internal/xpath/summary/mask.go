package summary

import (
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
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

// addAll adds those of some nodes that are in the list of the path.
func (g *gathering) addAll(f *frame.Frame, list *index.List, nodes []index.Node) {
	from := list.Rank(nodes[0].Pre(), 0)
	to := list.Rank(nodes[len(nodes)-1].Pre()+1, from)
	f.Work(len(nodes)/8 + 1)
	if len(nodes)*seekCost < to-from {
		for _, n := range nodes {
			from = list.Rank(n.Pre(), from)
			if from < to && index.NodeAt(list.At(from)) == n {
				g.add(f, from)
			}
		}
		return
	}
	listed := f.NodeBuffer()
	*listed = list.AppendRange(*listed, from, to)
	if slices.Equal(*listed, nodes) { // as the nodes of a batch mostly are
		setBits(g.bits(f), from, to)
		return
	}
	at := 0
	for i, n := range *listed {
		at = nodeset.Seek(nodes, n, at)
		if at < len(nodes) && nodes[at] == n {
			g.add(f, from+i)
		}
	}
}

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

// countRuns returns the number of runs of bits that are set.
func countRuns(mask []uint64) int {
	runs, carry := 0, uint64(0)
	for _, word := range mask {
		runs, carry = runs+bits.OnesCount64(word&^(word<<1|carry)), word>>63
	}
	return runs
}

// nextBit returns the first place, from one on, at which a mask has a bit that is
// set or, if wanted is false, that is not; or else the end of the mask.
func nextBit(mask []uint64, from int, wanted bool) int {
	flip := uint64(nodeset.OneIf(wanted)) - 1
	for ; from < 64*len(mask); from = (from | 63) + 1 {
		if word := (mask[from>>6] ^ flip) >> (from & 63); word != 0 {
			return from + bits.TrailingZeros64(word)
		}
	}
	return 64 * len(mask)
}
