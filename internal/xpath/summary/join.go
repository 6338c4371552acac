package summary

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// Semi-joins of the lists of two paths, as for person[address]. They never touch
// the tree: the owner of a node on a path above it, its ancestor there, is that
// path's last node before it. Lists of like length are merged; where one side is
// far shorter, each of its nodes seeks its place in the other.

// seekCost is how many nodes are merged in the time of one seek.
const seekCost = 12

// semiJoin gathers the nodes of g's path that an axis leads to from the nodes
// of from or, backward, that it leads from to the nodes of from. The axis must
// join the two paths.
func (g *gathering) semiJoin(f *frame.Frame, from pathNodes, axis syntax.Axis, backward bool) {
	d, down := f.Doc, from.Path <= g.Path
	switch {
	case g.whole:
	case axis.Sideways():
		g.joinSiblings(f, from, (axis == syntax.FollowingSibling) != backward)
	case down && from.Mask == nil:
		g.whole = true
	case from.Path == g.Path,
		from.Mask != nil && isOneToOne(d, min(from.Path, g.Path), max(from.Path, g.Path)) && f.Use(technique.JoinShortcuts):
		mask := g.bits(f)
		for i, word := range from.Mask {
			mask[i] |= word
		}
	case down:
		g.joinDown(f, from)
	case (g.size == 1 || from.Mask == nil && isTotal(d, g.Path, from.Path)) && f.Use(technique.JoinShortcuts):
		g.whole = true
	default:
		g.joinUp(f, from)
	}
	f.Work(1 + g.size/1024)
}

// isTotal reports whether the summary shows that every node of a path has a
// descendant on a path below it.
func isTotal(d *index.Doc, above, below index.Path) bool {
	for below > above && d.PathParents(below) == d.PathCount(d.PathParent(below)) {
		below = d.PathParent(below)
	}
	return below == above
}

// isOneToOne reports whether each has exactly one, so that the two lists share their masks.
func isOneToOne(d *index.Doc, above, below index.Path) bool {
	return d.PathCount(above) == d.PathCount(below) && isTotal(d, above, below)
}

func (g *gathering) joinDown(f *frame.Frame, from pathNodes) {
	mask := g.bits(f)
	if runs := countRuns(from.Mask); 2*runs*seekCost < g.size { // the nodes below a run are a run
		above, below := f.Doc.PathNodes(from.Path), f.Doc.PathNodes(g.Path)
		end := 0
		for first := nextBit(from.Mask, 0, true); first < above.Len(); {
			after, start := nextBit(from.Mask, first, false), below.Rank(above.At(first), end)
			end = below.Len()
			if after < above.Len() {
				end = below.Rank(above.At(after), start)
			}
			setBits(mask, start, end)
			first = nextBit(from.Mask, after, true)
		}
		f.Visit(runs)
		return
	}
	mark := f.Mark()
	above := owners(f, from.Path, nodesOf(f, pathNodes{Path: g.Path}))
	for i := range mask {
		var word uint64
		for k, owner := range above[i*64 : min(i*64+64, len(above))] {
			word |= hasBit(from.Mask, owner) << (k & 63)
		}
		mask[i] |= word
	}
	f.Visited += len(above)
	f.Release(mark)
}

func (g *gathering) joinUp(f *frame.Frame, from pathNodes) {
	g.bits(f) // before the mark
	if from.Mask == nil && g.size*seekCost < f.Doc.PathCount(from.Path) {
		above, below := f.Doc.PathNodes(g.Path), f.Doc.PathNodes(from.Path)
		for next := 0; next < below.Len(); {
			owner := above.Rank(below.At(next), 0) - 1
			g.add(f, owner)
			if owner+1 == above.Len() {
				break
			}
			next = below.Rank(above.At(owner+1), next+1)
			f.Visit(1)
		}
		return
	}
	mark := f.Mark()
	g.addOwners(f, nodesOf(f, from))
	f.Release(mark)
}

// addOwners gathers the last node before each of some sorted ones, which come after the path's first.
func (g *gathering) addOwners(f *frame.Frame, nodes []index.Node) {
	mask := g.bits(f)
	mark := f.Mark()
	above := owners(f, g.Path, nodes)
	// Owners ascend, so the word being filled stays in a register.
	at, word := int32(0), mask[0]
	for _, owner := range above {
		if owner>>6 != at {
			mask[at], at = word, owner>>6
			word = mask[at]
		}
		word |= 1 << (owner & 63)
	}
	mask[at] = word
	f.Visited += len(above)
	f.Release(mark)
}

// joinSiblings gathers the nodes that come after one of from with the same
// parent or, if after is false, before one.
func (g *gathering) joinSiblings(f *frame.Frame, from pathNodes, after bool) {
	mask := g.bits(f)
	mark, parentPath := f.Mark(), f.Doc.PathParent(g.Path)
	nodes, others := nodesOf(f, pathNodes{Path: g.Path}), nodesOf(f, from)
	parents := owners(f, parentPath, nodes)
	otherParents := parents
	if from.Path != g.Path || from.Mask != nil {
		otherParents = owners(f, parentPath, others)
	}
	before := 0 // the others before the node or, if after is false, up to it
	for i, n := range nodes {
		before = nodeset.Seek(others, n+index.Node(nodeset.OneIf(!after)), before)
		if nearest := before - nodeset.OneIf(after); nearest >= 0 && nearest < len(others) {
			mask[i>>6] |= uint64(nodeset.OneIf(otherParents[nearest] == parents[i])) << (i & 63)
		}
	}
	f.Visit(len(nodes) + len(others))
	f.Release(mark)
}

// owners returns, for sorted nodes below a path, the place of each one's ancestor on it.
func owners(f *frame.Frame, path index.Path, nodes []index.Node) []int32 {
	out, list := f.Ints(len(nodes)), f.Doc.PathNodes(path)
	f.Work(len(nodes) / 4)
	// Joins with one path tend to follow one another, so the last list stays unpacked.
	if unpacked := &f.Unpacked; len(unpacked.Nodes) == 0 || unpacked.Path != path {
		from := max(list.Rank(nodes[0].Pre(), 0)-1, 0)
		to := list.Rank(nodes[len(nodes)-1].Pre()+1, from)
		if len(nodes)*2*seekCost < to-from {
			before := 0
			for i, n := range nodes {
				before = list.Rank(n.Pre(), before)
				out[i] = int32(before - 1)
			}
			return out
		}
		if 2*(to-from) < list.Len() { // as for a batch of neighbours
			mark, stretch := f.Mark(), f.NodeBuffer()
			*stretch = withSentinels(list.AppendRange(*stretch, from, to))
			mergeOwners(out, *stretch, nodes, from)
			f.Release(mark)
			return out
		}
		unpacked.Path, unpacked.Nodes = path, withSentinels(list.AppendTo(unpacked.Nodes[:0]))
	}
	mergeOwners(out, f.Unpacked.Nodes, nodes, 0)
	return out
}

// withSentinels ends a list so that ownerFrom may look past it.
func withSentinels(list []index.Node) []index.Node {
	const sentinel = ^index.Node(0) >> 1
	return append(list, sentinel, sentinel, sentinel, sentinel)
}

// mergeOwners fills out with the place of the last of above before each node, plus an offset.
func mergeOwners(out []int32, above, nodes []index.Node, offset int) {
	if len(nodes) > 8*len(above) { // the owner seldom changes, so a branch on it is predicted
		place := 0
		for i, n := range nodes {
			for above[place+1] < n {
				place++
			}
			out[i] = int32(offset + place)
		}
		return
	}
	// Each step waits for the one before, so the two halves go side by side.
	half := len(nodes) / 2
	low, high := 0, max(nodeset.Rank(above, nodes[half])-1, 0)
	for i := range half {
		low, high = ownerFrom(above, low, nodes[i]), ownerFrom(above, high, nodes[half+i])
		out[i], out[half+i] = int32(offset+low), int32(offset+high)
	}
	out[len(out)-1] = int32(offset + ownerFrom(above, high, nodes[len(out)-1]))
}

// ownerFrom returns the place of the last node before n, from a place on. Four
// comparisons at once take no longer than one, and no branch is mispredicted.
func ownerFrom(above []index.Node, place int, n index.Node) int {
	for {
		next := (*[4]index.Node)(above[place+1:])
		// The top bit of a difference says which is less.
		passed := (next[0]-n)>>63 + (next[1]-n)>>63 + (next[2]-n)>>63 + (next[3]-n)>>63
		place += int(passed)
		if passed < 4 {
			return place
		}
	}
}
