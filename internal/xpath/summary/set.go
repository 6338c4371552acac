package summary

import (
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/scratch"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
)

// Sets on the summary, and the way between them and plain node sets.

type pathNodes = scratch.PathNodes

// A set has each path once, in order, and with at least one node.
type set []pathNodes

// allPassing returns all the elements and attributes that pass a test.
func allPassing(f *frame.Frame, test *frame.Test) set {
	out, labels := f.PathNodesBuffer(), f.LabelSet(test)
	for p := index.Path(1); int(p) < f.Doc.Paths(); p++ {
		if labels.Has(f.Doc.PathLabel(p)) {
			*out = append(*out, pathNodes{Path: p})
		}
	}
	return *out
}

func (s set) count(f *frame.Frame) int {
	count := 0
	for _, p := range s {
		if p.Mask == nil {
			count += f.Doc.PathCount(p.Path)
		} else {
			count += countBits(p.Mask)
		}
	}
	return count
}

// isSparse reports whether s has so small a share of the nodes on its paths that
// it pays to find what is below just them.
func (s set) isSparse(f *frame.Frame) bool {
	all := s.countWhole(f)
	return all > 64*seekCost && s.count(f)*seekCost < all
}

// countWhole returns the number of nodes on the paths of s, whatever its masks say.
func (s set) countWhole(f *frame.Frame) (count int) {
	for _, p := range s {
		count += f.Doc.PathCount(p.Path)
	}
	return count
}

// countSpanned returns the number of nodes on the paths of s from the first that it has on each to the last.
func (s set) countSpanned(f *frame.Frame) (count int) {
	for _, p := range s {
		first, end := span(f, p)
		count += end - first
	}
	return count
}

// span returns the place on its path of the first node of p, and that after the last.
func span(f *frame.Frame, p pathNodes) (first, end int) {
	if p.Mask == nil {
		return 0, f.Doc.PathCount(p.Path)
	}
	last := len(p.Mask) - 1
	for p.Mask[last] == 0 {
		last--
	}
	return nextBit(p.Mask, 0, true), 64*last + bits.Len64(p.Mask[last])
}

// mayNest reports whether some nodes of s may contain others.
func (s set) mayNest(f *frame.Frame) bool {
	for i := 1; i < len(s); i++ {
		if s[i].Path < f.Doc.PathEnd(s[i-1].Path) {
			return true
		}
	}
	return false
}

// sharesParentPath reports whether nodes on two of the paths may be siblings.
func (s set) sharesParentPath(f *frame.Frame) bool {
	mark := f.Mark()
	parents := f.Ints(len(s))
	for i, p := range s {
		parents[i] = int32(f.Doc.PathParent(p.Path))
	}
	slices.Sort(parents)
	distinct := len(slices.Compact(parents))
	f.Release(mark)
	return distinct < len(s)
}

// without returns the nodes of s that are not in a subset of it.
func (s set) without(f *frame.Frame, subset set) set {
	out := f.PathNodesBuffer()
	for _, p := range s {
		if len(subset) == 0 || subset[0].Path != p.Path {
			*out = append(*out, p)
			continue
		}
		if dropped := subset[0].Mask; dropped != nil {
			left := newGathering(f, p.Path)
			setBits(left.bits(f), 0, left.size)
			for i := range left.Mask {
				left.Mask[i] &^= dropped[i]
			}
			left.restrictTo(p)
			*out = left.appendTo(*out)
		}
		subset = subset[1:]
	}
	return *out
}

func appendNodes(f *frame.Frame, dst []index.Node, p pathNodes) []index.Node {
	list, start := f.Doc.PathNodes(p.Path), len(dst)
	if p.Mask == nil {
		dst = list.AppendTo(dst)
	} else {
		dst = list.AppendChosen(dst, p.Mask)
	}
	f.Work(1 + (len(dst)-start)/8)
	return dst
}

func nodesOf(f *frame.Frame, p pathNodes) []index.Node {
	out := f.NodeBuffer()
	*out = appendNodes(f, *out, p)
	return *out
}

// flatten returns the nodes in document order.
func (s set) flatten(f *frame.Frame) []index.Node {
	if len(s) == 1 {
		nodes := nodesOf(f, s[0])
		f.Visited += len(nodes)
		return nodes
	}
	d, out, count := f.Doc, f.NodeBuffer(), s.count(f)
	if count > d.Len() {
		index.Inconsistent("summary")
	}
	*out = slices.Grow(*out, count)
	f.Visited += count
	if labels, ok := s.denseLabels(f, count); ok && f.Use(technique.LabelScan) {
		*out = d.Tree().AppendLabelled(*out, &labels, 0, d.Len())
		return *out
	}
	sorted := true
	for _, p := range s {
		start := len(*out)
		*out = appendNodes(f, *out, p)
		sorted = sorted && (start == 0 || (*out)[start-1] < (*out)[start])
	}
	if sorted {
		return *out
	}
	return nodeset.Sort(f, *out)
}

// denseLabels returns the labels of s if s, with count nodes, has all their nodes,
// and so many on several paths that a scan of the labels costs less than merging
// their lists. A scan needs no table of classes while a label is one byte.
func (s set) denseLabels(f *frame.Frame, count int) (labels index.LabelSet, ok bool) {
	const labelsPerNode = 128 // scanned in the time that it takes to merge one node
	d := f.Doc
	if len(s) == 0 || count*labelsPerNode < d.Len() || d.Labels() > 256 {
		return labels, false
	}
	var included [256]bool
	for _, p := range s {
		if l := d.PathLabel(p.Path); !included[l] {
			included[l] = true
			d.Include(&labels, l)
		}
	}
	return labels, labels.Count() == count
}

// first returns the first few nodes.
func (s set) first(f *frame.Frame, limit int) []index.Node {
	out := f.NodeBuffer()
	for _, p := range s {
		list := f.Doc.PathNodes(p.Path)
		for place, taken := 0, 0; taken < limit; place, taken = place+1, taken+1 {
			if p.Mask != nil {
				place = nextBit(p.Mask, place, true)
			}
			if place >= list.Len() {
				break
			}
			*out = append(*out, index.NodeAt(list.At(place)))
		}
	}
	if len(s) > 1 && limit == 1 {
		(*out)[0] = slices.Min(*out)
	} else if len(s) > 1 {
		nodeset.Sort(f, *out)
	}
	f.Visit(min(len(*out), limit))
	return (*out)[:min(len(*out), limit)]
}

// viaNodes narrows s by a function on plain node sets.
func (s set) viaNodes(f *frame.Frame, narrow func([]index.Node) []index.Node) set {
	mark := f.Mark()
	return f.KeepPathNodes(mark, s.among(f, narrow(s.flatten(f))))
}

// among returns the nodes of s that are in a plain set.
func (s set) among(f *frame.Frame, nodes []index.Node) set {
	if len(s) > manyPaths && len(nodes)*len(s) > s.countWhole(f)+f.Doc.Len()/64 {
		return s.amongMembers(f, nodeset.Members(f, nodes))
	}
	out := f.PathNodesBuffer()
	for _, p := range s {
		mark, list, found := f.Mark(), f.Doc.PathNodes(p.Path), newGathering(f, p.Path)
		near := nodes[nodeset.Rank(nodes, index.NodeAt(list.At(0))):nodeset.Rank(nodes, index.NodeAt(list.At(list.Len()-1)+1))]
		if len(near) > 0 {
			found.addAll(f, &list, near)
		}
		found.restrictTo(p)
		*out = f.KeepPathNodes(mark, found.appendTo(*out))
	}
	return *out
}

// manyPaths is the paths from which a pass over a plain set for each may cost more than one bitmap for all.
const manyPaths = 4

func (s set) amongMembers(f *frame.Frame, members nodeset.Bitmap) set {
	out := f.PathNodesBuffer()
	for _, p := range s {
		mark := f.Mark()
		nodes := nodesOf(f, p)
		chosen := f.Mask(len(nodes))
		for i, n := range nodes {
			chosen[i>>6] |= uint64(members.One(n.Pre())) << (i & 63)
		}
		*out = f.KeepPathNodes(mark, appendSubset(f, *out, p, chosen))
	}
	return *out
}
