package index

import (
	"encoding/binary"
	"slices"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// The look-up by value answers a test such as [@id = 'item47'] from a hash
// table, without visiting the other nodes. format.Lookup says which nodes it has.

// CanLookUp reports whether AppendWithValue finds every node of s with the value.
func (d *Doc) CanLookUp(s *LabelSet, value []byte) bool {
	const indexed = 1<<Element | 1<<Attribute | 1<<Text
	return d.Has(format.ValuesSection) && !format.IsBlank(value) && s.kinds&^indexed == 0 &&
		(len(value) <= format.ShortValue || s.OnlyAttributes())
}

func (d *Doc) bucket(value []byte) []byte {
	return d.lookupWith(value).Bucket(value)
}

// LookUpCost returns a bound on the entries that a look-up of value reads.
func (d *Doc) LookUpCost(value []byte) int { return len(d.bucket(value)) }

// AppendBucket appends the entries that a look-up of value reads among the nodes from..to-1, ascending. Among them
// is each node that CanLookUp promises or, for an element, perhaps its only child. Others have other values or labels.
func (d *Doc) AppendBucket(dst []Node, value []byte, from, to int) []Node {
	entries, n := d.bucket(value), uint64(0)
	dst = slices.Grow(dst, len(entries))
	for len(entries) > 0 {
		delta, size := uint64(0), 0
		if len(entries) >= 2 && entries[0]&entries[1] < 0x80 { // one byte or two, which a branch would often guess wrong
			more := uint64(entries[0] >> 7)
			delta, size = uint64(entries[0]&0x7F)|uint64(entries[1])<<7&-more, 1+int(more)
		} else {
			delta, size = binary.Uvarint(entries)
		}
		if size <= 0 || delta == 0 || delta >= uint64(d.head.Nodes)-n {
			Inconsistent("look-up by value")
		}
		entries, n = entries[size:], n+delta
		if int(n) >= to {
			break
		}
		if int(n) >= from {
			dst = append(dst, NodeAt(int(n)))
		}
	}
	return dst
}

// AppendWithValue appends, in document order, the nodes with a label in s
// whose string-value is value. It calls poll now and then.
func (d *Doc) AppendWithValue(dst []Node, s *LabelSet, value []byte, scratch *[]byte, poll func()) []Node {
	t := Tree{d} // of which fetchEntry loads enough
	start, n := len(dst), 0
	for entries, read := d.bucket(value), 1; len(entries) > 0; read++ {
		delta, size := binary.Uvarint(entries)
		if size <= 0 || delta == 0 || delta >= uint64(d.head.Nodes) {
			Inconsistent("look-up by value")
		}
		entries = entries[size:]
		n += int(delta)
		if read%fault.PollEvery == 0 {
			poll()
		}
		if !d.hasTree {
			d.fetchEntry(s, n)
		}
		label := t.Label(n)
		self, parent := s.Has(label), -1
		if d.LabelKind(label) == Text {
			parent = t.elementOfOnly(n, s)
		}
		if !self && parent < 0 {
			continue
		}
		*scratch = d.AppendValue((*scratch)[:0], NodeAt(n), len(value)+1)
		if string(*scratch) != string(value) {
			continue
		}
		if parent >= 0 {
			dst = append(dst, NodeAt(parent))
		}
		if self {
			dst = append(dst, NodeAt(n))
		}
	}
	if s.kinds&(1<<Attribute) != 0 {
		slices.Sort(dst[start:]) // an element found by its text may follow its own attribute
	}
	return dst
}

// elementOfOnly returns the element with a label in s whose only child is the
// text node n, or -1.
func (t Tree) elementOfOnly(n int, s *LabelSet) int {
	parent := n - 1
	for t.Kind(parent) == Attribute {
		parent--
	}
	if !s.Has(t.Label(parent)) || t.Kind(parent) != Element || t.End(parent) != n+1 {
		return -1
	}
	return parent
}
