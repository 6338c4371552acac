package index

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/parens"
)

// A Front is some nodes that move through the tree together, which takes a fraction
// of the time of moving them one by one. Each keeps the place that it started from.
type Front struct {
	// Len is the number of nodes.
	Len                   int
	Nodes, Depths, Places [FrontSize]int32
	// Ends has, after FindEnds, the first node after the subtree of each.
	Ends [FrontSize]int32
}

// FrontSize is the most nodes in a Front.
const FrontSize = parens.Batch

// Start fills a front with up to FrontSize nodes, which are no namespace nodes.
func (t Tree) Start(f *Front, nodes []Node) {
	for i, n := range nodes {
		f.Nodes[i], f.Places[i] = int32(n.Pre()), int32(i)
	}
	f.Len = len(nodes)
	t.parens.Depths(f.Depths[:f.Len], f.Nodes[:])
}

// at returns a place in a front in a form that needs no bounds check.
func at(i int) int { return i & (FrontSize - 1) }

// Readmit takes back those of the dropped nodes at from..to-1 that are below a depth. from is at least Len.
func (f *Front) Readmit(from, to, depth int) {
	k := f.Len
	for i := from; i < to; i++ {
		own := f.Depths[at(i)]
		f.Nodes[at(k)], f.Depths[at(k)], f.Places[at(k)] = f.Nodes[at(i)], own, f.Places[at(i)]
		k += int(oneIf(int(own) > depth))
	}
	f.Len = k
}

// Keep drops the nodes that have no label in s.
func (t Tree) Keep(f *Front, s *LabelSet) {
	k := 0
	for i, has := range t.mark(f, s) {
		f.Nodes[at(k)], f.Depths[at(k)], f.Places[at(k)] = f.Nodes[at(i)], f.Depths[at(i)], f.Places[at(i)]
		k += int(has)
	}
	f.Len = k
}

// Drop drops the nodes that have a label in s, and sets their places in found to 1.
func (t Tree) Drop(f *Front, s *LabelSet, found *[FrontSize]int32) {
	k := 0
	for i, has := range t.mark(f, s) {
		place := f.Places[at(i)]
		f.Nodes[at(k)], f.Depths[at(k)], f.Places[at(k)], found[at(int(place))] = f.Nodes[at(i)], f.Depths[at(i)], place, has
		k += int(1 - has)
	}
	f.Len = k
}

// AppendFront appends the nodes that have a label in s.
func (t Tree) AppendFront(dst []Node, f *Front, s *LabelSet) []Node {
	k := len(dst)
	dst = slices.Grow(dst, f.Len)[:k+f.Len]
	for i, has := range t.mark(f, s) {
		dst[k] = NodeAt(int(f.Nodes[at(i)]))
		k += int(has)
	}
	return dst[:k]
}

// mark returns 1 for each node with a label in s, and 0 for the others. It overwrites the ends.
func (t Tree) mark(f *Front, s *LabelSet) []int32 {
	marks, low, classes, mask := f.Ends[:f.Len], t.low, s.Classes, s.Mask
	if t.high.Width > 0 {
		for i := range marks {
			marks[i] = oneIf(s.Has(t.wideLabel(int(f.Nodes[i]))))
		}
		return marks
	}
	for i := range marks {
		marks[i] = oneIf(classes[low[f.Nodes[at(i)]]]&mask != 0)
	}
	return marks
}

func oneIf(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

// FindEnds fills in the ends of the nodes.
func (t Tree) FindEnds(f *Front) {
	t.parens.Ends(f.Ends[:f.Len], f.Nodes[:], f.Depths[:])
	var wrong int32
	for i, end := range f.Ends[:f.Len] {
		wrong |= (end - f.Nodes[i] - 1) | (int32(t.head.Nodes) - end) | end
	}
	if wrong < 0 {
		Inconsistent("tree")
	}
}

// ToParents moves each node to its parent. None is node 0.
func (t Tree) ToParents(f *Front) {
	parents := f.Ends[:f.Len]
	t.parens.Parents(parents, f.Nodes[:], f.Depths[:])
	var wrong int32
	for i, parent := range parents {
		wrong |= parent | (f.Nodes[i] - parent - 1)
		f.Nodes[i] = parent
		f.Depths[i]--
	}
	if wrong < 0 {
		Inconsistent("tree")
	}
}

// ToFirstChildren moves each node to its first child or attribute, and drops those that
// have none. It may pass a leaf with no label in s, such as indentation.
func (t Tree) ToFirstChildren(f *Front, s *LabelSet) {
	for i, n := range f.Nodes[:f.Len] {
		f.Ends[i] = n + 1
		f.Depths[i]++
	}
	t.moveOn(f, s)
}

// ToNextSiblings moves each node to the next with the same parent, and drops those
// that are the last. It may pass a leaf with no label in s.
func (t Tree) ToNextSiblings(f *Front, s *LabelSet) {
	t.FindEnds(f)
	t.moveOn(f, s)
}

// moveOn moves each node to the one in Ends, or past that if it is an unwanted leaf, and drops it unless one at its depth is there.
func (t Tree) moveOn(f *Front, s *LabelSet) {
	k, words, low := 0, t.parens.Words(), t.low
	for i, n := range f.Ends[:f.Len] {
		depth := f.Depths[at(i)]
		next := words.From(2*int(n) - int(depth))
		passed := int32(next &^ (next >> 1) & 1 &^ uint(oneIf(s.low.Has(low[min(int(n), len(low)-1)]))))
		f.Nodes[at(k)], f.Depths[at(k)], f.Places[at(k)] = n+passed, depth, f.Places[at(i)]
		k += int(next >> (2 * passed & 3) & 1)
	}
	f.Len = k
}
