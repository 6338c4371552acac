package summary

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/plan"
	"github.com/xpathlite/xpathlite/internal/xpath/planner"
	"github.com/xpathlite/xpathlite/internal/xpath/positions"
)

// positioned applies the positional predicates of s among the nodes of a set that have the same parent.
func (r run) positioned(from set, s *plan.Step) set {
	f := r.f
	if from.sharesParentPath(f) { // as in *[1]: siblings on several paths count together
		return from.viaNodes(f, func(nodes []index.Node) []index.Node { return positions.Select(f, s, nodes, nodes) })
	}
	out := f.PathNodesBuffer()
	for _, p := range from {
		if planner.FindsPositionsByRank(f, s, p.Path) {
			*out = appendByRank(f, *out, p, &s.Positional[0])
			continue
		}
		mark := f.Mark()
		nodes := nodesOf(f, p)
		parents, kept := owners(f, f.Doc.PathParent(p.Path), nodes), f.Mask(len(nodes))
		keep := func(from, to int) { setBits(kept, from, to) }
		for first, end := 0, 0; first < len(nodes); first = end {
			for end++; end < len(nodes) && parents[end] == parents[first]; {
				end++
			}
			positions.Apply(f, s.Positional, nodes, first, end, keep)
		}
		f.Visited += len(nodes)
		*out = f.KeepPathNodes(mark, appendSubset(f, *out, p, kept))
	}
	return *out
}

// appendByRank appends the nodes of p that are within some bounds. The children of
// each parent are a stretch of the path's list, which two seeks find; so
// /site/people/person[7] reads no other person.
func appendByRank(f *frame.Frame, s set, p pathNodes, bounds *plan.Positional) set {
	parents, list, kept := f.Doc.PathNodes(f.Doc.PathParent(p.Path)), f.Doc.PathNodes(p.Path), newGathering(f, p.Path)
	for next, first, end := 1, 0, 0; first < list.Len(); next, first = next+1, end {
		end = list.Len()
		if next < parents.Len() {
			end = list.Rank(parents.At(next), first)
		}
		f.Visit(1)
		if p.Mask == nil {
			from, to := bounds.Window(f, end-first)
			setBits(kept.bits(f), first+from, first+to)
			continue
		}
		size := 0
		eachWord(p.Mask, first, end, func(_ int, word uint64) bool { size += bits.OnesCount64(word); return true })
		if from, to := bounds.Window(f, size); from < to {
			setBits(kept.bits(f), nthBit(p.Mask, first, end, from), nthBit(p.Mask, first, end, to-1)+1)
		}
	}
	kept.restrictTo(p)
	return kept.appendTo(s)
}

// eachWord calls visit with the bits from..to-1 of a mask, a word at a time and with the place of its lowest bit, until that returns false.
func eachWord(mask []uint64, from, to int, visit func(place int, word uint64) bool) {
	for from < to && visit(from, mask[from>>6]>>(from&63)&(^uint64(0)>>max(64-(to-from), 0))) {
		from = (from | 63) + 1
	}
}

// nthBit returns the place of the set bit that has n others before it among the bits from..to-1.
func nthBit(mask []uint64, from, to, n int) (found int) {
	eachWord(mask, from, to, func(place int, word uint64) bool {
		if ones := bits.OnesCount64(word); ones <= n {
			n -= ones
			return true
		}
		for range n {
			word &= word - 1
		}
		found = place + bits.TrailingZeros64(word)
		return false
	})
	return found
}
