package nodeset

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
)

// What must be sorted is mostly a few ascending runs: the lists of some paths, or the children
// of some nodes. They are merged through a bitmap, one window of the document at a time so that
// it stays in the cache however large the document is. The place of a node is the number of
// bits before its own, which takes no comparison, and so no branch that could be mispredicted.

const (
	// windowWords is the size of the bitmap.
	windowWords = 2048
	windowNodes = 64 * windowWords
	// nodesPerRun is how many nodes are placed in the time that it takes to come back to a run.
	nodesPerRun = 4
	// wordsPerNode is how many words are counted in the time that a radix sort takes for a node.
	wordsPerNode = 8
)

// mergeRuns sorts nodes, which are no namespace nodes, in place and drops duplicates. It reports
// false, and does nothing, if the runs are too short or the nodes too far apart for that to pay.
func mergeRuns(f *frame.Frame, nodes []index.Node) (_ []index.Node, merged bool) {
	defer f.Release(f.Mark())
	bounds, first, last := f.IntBuffer(), min(nodes[0], nodes[len(nodes)-1]), nodes[len(nodes)-1]
	for i := 1; i < len(nodes); i++ {
		if nodes[i] < nodes[i-1] {
			if len(*bounds)*max(nodesPerRun, (last-first).Pre()/windowNodes) > len(nodes) {
				return nil, false
			}
			*bounds, first, last = append(*bounds, int32(i)), min(first, nodes[i]), max(last, nodes[i-1])
		}
	}
	span, runs := last.Pre()-first.Pre(), len(*bounds)+1
	windows := span/windowNodes + 1
	if span/64 > wordsPerNode*len(nodes) || runs*windows > len(nodes) {
		return nil, false
	}
	// Of each run: its first node that is not placed, the first after the window, and its end.
	next, stops := f.Ints(runs), f.Ints(runs)
	next[0] = 0
	copy(next[1:], *bounds)
	ends := append(*bounds, int32(len(nodes)))
	*bounds = ends

	words := min(windowWords, span/64+1)
	bitmap, before, out, placed := f.Mask(64*words), f.Ints(words), f.Nodes(len(nodes)), 0
	for window := range windows {
		start := first + index.NodeAt(window*windowNodes)
		for r, from := range next {
			stops[r] = from + int32(markWindow(bitmap, nodes[from:ends[r]], start))
		}
		for i, word := range bitmap {
			before[i] = int32(placed)
			placed += bits.OnesCount64(word)
		}
		for r, from := range next {
			placeWindow(out, bitmap, before, nodes[from:stops[r]], start)
		}
		copy(next, stops)
		clear(bitmap)
		f.Work(words / 16)
	}
	return nodes[:copy(nodes, out[:placed])], true
}

// markWindow sets the bits of those first nodes of a run that lie in the window from start on, and counts them.
func markWindow(bitmap []uint64, run []index.Node, start index.Node) int {
	for i, n := range run {
		offset := uint64(n-start) >> 32
		if offset/64 >= uint64(len(bitmap)) {
			return i
		}
		bitmap[offset/64] |= 1 << (offset % 64)
	}
	return len(run)
}

func placeWindow(out []index.Node, bitmap []uint64, before []int32, run []index.Node, start index.Node) {
	for _, n := range run {
		offset := uint64(n-start) >> 32
		out[int(before[offset/64])+bits.OnesCount64(bitmap[offset/64]<<(^offset%64))-1] = n
	}
}
