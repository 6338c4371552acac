package engine

import (
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
	"github.com/xpathlite/xpathlite/internal/index"
)

// Semi-joins of the lists of two paths. They never touch the tree: the owner of
// a node on a path above it, its ancestor there, is that path's last node
// before it. Lists of like length are merged; where one side is far shorter,
// each of its nodes seeks its place in the other.

// seekCost is how many nodes are merged in the time of one seek.
const seekCost = 12

// semiJoin gathers the nodes of g's path that an axis leads to from the nodes
// of from or, backward, that it leads from to the nodes of from. The axis must
// join the two paths.
func (m *machine) semiJoin(g *gathering, from part, axis syntax.Axis, backward bool) {
	sets, numbers := m.sets.used, m.numbers.used
	switch {
	case g.whole:
	case isSideways(axis):
		m.joinSiblings(g, from, (axis == syntax.FollowingSibling) != backward)
	case from.mask == nil && from.path <= g.path:
		g.whole = true
	case from.path <= g.path && m.isOneToOne(from.path, g.path), from.mask != nil && m.isOneToOne(g.path, from.path):
		mask := g.bits(m)
		for i, word := range from.mask {
			mask[i] |= word
		}
	case from.path < g.path:
		m.joinDown(g, from)
	case g.size == 1 || from.mask == nil && m.isTotal(g.path, from.path):
		g.whole = true
	default:
		m.joinUp(g, from)
	}
	m.Work(1 + g.size/1024)
	m.sets.used, m.numbers.used = sets, numbers
}

// isTotal reports whether the summary shows that every node of a path has a
// descendant on a path below it.
func (m *machine) isTotal(above, below index.Path) bool {
	d := m.Doc
	for below > above && d.PathParents(below) == d.PathCount(d.PathParent(below)) {
		below = d.PathParent(below)
	}
	return below == above
}

// isOneToOne reports whether each has exactly one, so that the two lists share their masks.
func (m *machine) isOneToOne(above, below index.Path) bool {
	return m.Doc.PathCount(above) == m.Doc.PathCount(below) && m.isTotal(above, below)
}

func hasBit(mask []uint64, i int32) uint64 { return mask[i>>6] >> (i & 63) & 1 }

func (m *machine) joinDown(g *gathering, from part) {
	d := m.Doc
	if count := countBits(from.mask); 2*count*seekCost < g.size {
		above, below := d.PathNodes(from.path), d.PathNodes(g.path)
		end := 0
		for place := range m.places(from) {
			start := below.Rank(above.At(place), end)
			if end = below.Len(); place+1 < above.Len() {
				end = below.Rank(above.At(place+1), start)
			}
			setBits(g.bits(m), start, end)
		}
		m.Visit(count)
		return
	}
	owners, mask := m.owners(from.path, m.nodesOf(part{path: g.path})), g.bits(m)
	for i := range mask {
		var word uint64
		for k, owner := range owners[i*64 : min(i*64+64, len(owners))] {
			word |= hasBit(from.mask, owner) << (k & 63)
		}
		mask[i] |= word
	}
	m.Visited += len(owners)
}

func (m *machine) joinUp(g *gathering, from part) {
	d, mask := m.Doc, g.bits(m)
	if from.mask == nil && g.size*seekCost < d.PathCount(from.path) {
		above, below := d.PathNodes(g.path), d.PathNodes(from.path)
		for next := 0; next < below.Len(); {
			owner := above.Rank(below.At(next), 0) - 1
			if g.add(m, owner); owner+1 == above.Len() {
				break
			}
			next = below.Rank(above.At(owner+1), next+1)
			m.Visit(1)
		}
		return
	}
	owners := m.owners(g.path, m.nodesOf(from))
	// Owners ascend, so the word being filled stays in a register.
	at, word := int32(0), mask[0]
	for _, owner := range owners {
		if owner>>6 != at {
			mask[at], at = word, owner>>6
			word = mask[at]
		}
		word |= 1 << (owner & 63)
	}
	mask[at] = word
	m.Visited += len(owners)
}

// joinSiblings gathers the nodes that come after one of from with the same
// parent or, if after is false, before one.
func (m *machine) joinSiblings(g *gathering, from part, after bool) {
	parent := m.Doc.PathParent(g.path)
	nodes, others := m.nodesOf(part{path: g.path}), m.nodesOf(from)
	owners, mask := m.owners(parent, nodes), g.bits(m)
	otherOwners := owners
	if from.path != g.path || from.mask != nil {
		otherOwners = m.owners(parent, others)
	}
	before := 0 // the others before the node or, if after is false, up to it
	for i, n := range nodes {
		before = seek(others, n+node(oneIf(!after)), before)
		if nearest := before - oneIf(after); nearest >= 0 && nearest < len(others) {
			mask[i>>6] |= uint64(oneIf(otherOwners[nearest] == owners[i])) << (i & 63)
		}
	}
	m.Visit(len(nodes) + len(others))
}

// owners returns, for sorted nodes below a path, the place of each one's ancestor on it.
func (m *machine) owners(path index.Path, nodes []node) []int32 {
	out, list := m.numbers.sized(len(nodes)), m.Doc.PathNodes(path)
	m.Work(len(nodes) / 4)
	if !m.unpacked.has(path) && len(nodes)*2*seekCost < list.Len() {
		before := 0
		for i, n := range nodes {
			before = list.Rank(n.Pre(), before)
			out[i] = int32(before - 1)
		}
		return out
	}
	above := m.unpacked.get(path, &list)
	if len(nodes) > 8*list.Len() { // the owner seldom changes, so a branch on it is predicted
		place := 0
		for i, n := range nodes {
			for above[place+1] < n {
				place++
			}
			out[i] = int32(place)
		}
		return out
	}
	// Each step waits for the one before, so the two halves go side by side.
	half := len(nodes) / 2
	low, high := 0, max(rank(above, nodes[half])-1, 0)
	for i := range half {
		low, high = ownerFrom(above, low, nodes[i]), ownerFrom(above, high, nodes[half+i])
		out[i], out[half+i] = int32(low), int32(high)
	}
	out[len(out)-1] = int32(ownerFrom(above, high, nodes[len(out)-1]))
	return out
}

// ownerFrom returns the place of the last node before n, from a place on. Four
// comparisons at once take no longer than one, and no branch is mispredicted.
func ownerFrom(above []node, place int, n node) int {
	for {
		next := (*[4]node)(above[place+1:])
		// The top bit of a difference says which is less.
		passed := (next[0]-n)>>63 + (next[1]-n)>>63 + (next[2]-n)>>63 + (next[3]-n)>>63
		if place += int(passed); passed < 4 {
			return place
		}
	}
}

// unpackedList keeps the list that was last merged with, since joins with one
// path tend to follow one another.
type unpackedList struct {
	path  index.Path
	nodes []node // with four sentinels; empty if there is none
}

func (u *unpackedList) reset() { u.nodes = u.nodes[:0] }

func (u *unpackedList) has(path index.Path) bool { return len(u.nodes) > 0 && u.path == path }

func (u *unpackedList) get(path index.Path, list *index.List) []node {
	if !u.has(path) {
		const last = ^node(0) >> 1
		u.path, u.nodes = path, append(list.AppendTo(u.nodes[:0]), last, last, last, last)
	}
	return u.nodes
}
