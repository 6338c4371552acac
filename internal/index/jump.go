package index

import (
	"unsafe"

	"github.com/xpathlite/xpathlite/internal/byteset"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// The jumps of Maneth and Nguyen, and the ancestor jump that their index
// lacked. Theirs cost O(|L|) for a set L of labels. Here a jump is a vector
// scan of one byte a node, so its cost is the distance over 32 whatever L is.

// A LabelSet is the labels l of one document with Classes[l]&Mask != 0. Many
// sets share one table of classes. Jumps need each member added by Include or
// Merge as well.
type LabelSet struct {
	Classes []uint64
	Mask    uint64

	low        byteset.Set
	first, end int   // no node outside this range is in the set
	count      int   // nodes in the set; a label that was merged twice counts twice
	kinds      uint8 // a bit for each Kind
}

// Has reports whether l is in the set.
func (s *LabelSet) Has(l Label) bool { return s.Classes[l]&s.Mask != 0 }

// Count returns the number of nodes with a label in the set.
func (s *LabelSet) Count() int { return s.count }

// OnlyAttributes reports whether every label in the set is an attribute's.
func (s *LabelSet) OnlyAttributes() bool { return s.kinds&^(1<<Attribute) == 0 }

// Include prepares s for jumps to label l.
func (d *Doc) Include(s *LabelSet, l Label) {
	first, last := 0, d.head.Nodes-1
	if extents := format.Extents(d.sections[format.ExtentsSection]); extents != nil {
		first, last = extents.At(int(l))
	}
	s.low.Add(byte(l))
	s.widen(first, last+1)
	s.count += d.LabelCount(l)
	s.kinds |= 1 << (d.LabelKind(l) & 7)
}

// Merge adds the labels of other, which has the same table of classes.
func (s *LabelSet) Merge(other *LabelSet) {
	s.Mask |= other.Mask
	if other.end > 0 {
		s.low.Merge(&other.low)
		s.widen(other.first, other.end)
		s.count += other.count
		s.kinds |= other.kinds
	}
}

func (s *LabelSet) widen(first, end int) {
	if s.end == 0 || first < s.first {
		s.first = first
	}
	s.end = max(s.end, end)
}

// LabelsWhere returns the set of the labels that keep accepts.
func (d *Doc) LabelsWhere(keep func(Label) bool) *LabelSet {
	s := &LabelSet{Classes: make([]uint64, d.Labels()), Mask: 1}
	for l := range Label(d.Labels()) {
		if keep(l) {
			s.Classes[l] = 1
			d.Include(s, l)
		}
	}
	return s
}

// Next returns the first node of from..to-1 with a label in s, or to. It is
// both the paper's descendant jump and its following jump.
func (t Tree) Next(s *LabelSet, from, to int) int {
	from = max(from, s.first)
	for stop := min(to, s.end); from < stop; from++ {
		i := s.low.Index(t.low[from:stop])
		if i < 0 {
			break
		}
		from += i
		if t.high.Width == 0 || s.Has(t.wideLabel(from)) {
			return from
		}
	}
	return to
}

// Previous returns the last node of from..to-1 with a label in s, or from-1.
func (t Tree) Previous(s *LabelSet, from, to int) int {
	to = min(to, s.end)
	for start := max(from, s.first); start < to; {
		i := s.low.LastIndex(t.low[start:to])
		if i < 0 {
			break
		}
		to = start + i
		if t.high.Width == 0 || s.Has(t.wideLabel(to)) {
			return to
		}
	}
	return from - 1
}

// AppendLabelled appends every node of from..to-1 with a label in s.
func (t Tree) AppendLabelled(dst []Node, s *LabelSet, from, to int) []Node {
	from, to = max(from, s.first), min(to, s.end)
	if from >= to {
		return dst
	}
	old := len(dst)
	// A Node is a uint64, but Go converts no slice of one to a slice of the other.
	numbers := s.low.AppendIndexes(*(*[]uint64)(unsafe.Pointer(&dst)), t.low[from:to], from)
	dst = *(*[]Node)(unsafe.Pointer(&numbers))
	if t.high.Width == 0 {
		return dst
	}
	kept := dst[:old]
	for _, n := range dst[old:] {
		if s.Has(t.wideLabel(n.Pre())) {
			kept = append(kept, n)
		}
	}
	return kept
}

// NextAttribute returns the first attribute with a label in s among node from
// and the attributes right after it, or -1.
func (t Tree) NextAttribute(s *LabelSet, from int) int {
	for ; from < min(t.head.Nodes, s.end) && t.Kind(from) == Attribute; from++ {
		if s.Has(t.Label(from)) {
			return from
		}
	}
	return -1
}

// siblingWindow is how many labels a sibling jump scans before it skips the
// rest of a subtree instead: the two cost about the same.
const siblingWindow = 1024

// NextSibling returns the first node with a label in s among from and its
// following siblings, or end. from is at the given depth, and end is the End
// of its parent. It is the paper's jump along the right-most path.
func (t Tree) NextSibling(s *LabelSet, from, depth, end int) int {
	if s.OnlyAttributes() {
		if n := t.NextAttribute(s, from); 0 <= n && n < end {
			return n
		}
		return end
	}
	for limit := min(end, s.end); from < limit; {
		if s.Has(t.Label(from)) {
			return from
		}
		if next := from + 1; next < limit && s.Has(t.Label(next)) && t.parens.IsLeaf(from, depth) {
			return next
		}
		stop := min(limit, max(from, s.first)+siblingWindow)
		n := t.Next(s, from, stop)
		if n == limit {
			break
		}
		found := t.parens.Depth(n)
		from = n
		if found != depth {
			from = t.AncestorEnd(n, found, depth)
		}
	}
	return end
}

// NextOnLeftPath returns the first node with a label in s among n, its first
// child, that node's first child and so on, or -1. n is at the given depth.
// An attribute counts as a child.
func (t Tree) NextOnLeftPath(s *LabelSet, n, depth int) int {
	end := t.LeftmostLeaf(n, depth) + 1
	if next := t.Next(s, n, end); next < end {
		return next
	}
	return -1
}

// ancestorWindow is how many labels an ancestor jump scans before it moves to
// a parent instead, so that a far label never costs more than the climb would.
const ancestorWindow = 2048

// LabelledAncestor returns the nearest proper ancestor of n with a label in s,
// and its depth; or -1 if there is none from node floor on. n is at the given
// depth. It scans back for the label, and passes in one step all the ancestors
// below the one that n has in common with what it found.
func (t Tree) LabelledAncestor(s *LabelSet, n, depth, floor int) (ancestor, level int) {
	for floor = max(floor, s.first); n > floor; {
		start := max(floor, n-ancestorWindow)
		found := t.Previous(s, start, n)
		if found < floor {
			break
		}
		level = t.CommonDepth(found, t.parens.Depth(found), n, depth)
		n, depth = t.Ancestor(n, depth, level), level
		if n >= floor && s.Has(t.Label(n)) {
			return n, depth
		}
	}
	return -1, -1
}
