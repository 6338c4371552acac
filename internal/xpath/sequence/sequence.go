// Package sequence is the value of XPath 2.0 and later: nodes, strings, numbers
// and booleans in any order. Its items hold no pointers, so a long one costs the
// garbage collector nothing.
package sequence

import (
	"math"
	"slices"
	"strconv"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
)

// Kind is that of an item, or a set of them.
type Kind uint8

// The kinds.
const (
	Node Kind = 1 << iota
	String
	// Untyped is the value of a node. It is a string, except to min() and max(), for which it is a number.
	Untyped
	Number
	Boolean

	Textual = String | Untyped
	Any     = Node | Textual | Number | Boolean
)

// Only reports whether k has no kind but some of those allowed.
func (k Kind) Only(allowed Kind) bool { return k&^allowed == 0 }

// Atomized returns the kinds of the values of items.
func (k Kind) Atomized() Kind {
	if k&Node != 0 {
		return k&^Node | Untyped
	}
	return k
}

// String names one kind.
func (k Kind) String() string {
	switch k {
	case Node:
		return "node"
	case Number:
		return "number"
	case Boolean:
		return "boolean"
	}
	return "string"
}

// An Item is a member of a [Sequence], which has its text.
type Item struct {
	Kind Kind
	size uint32
	bits uint64 // a node, a number, or where the text starts
}

// ItemSize is the bytes of an Item, and MaxText those of its longest text. A
// sequence has at most MaxItems, unless a large document explains more.
const (
	ItemSize = 16
	MaxItems = 1 << 24
	MaxText  = math.MaxInt32
)

// NodeItem returns the item of a node.
func NodeItem(n index.Node) Item { return Item{Kind: Node, bits: uint64(n)} }

// Node returns the node that the item is.
func (it Item) Node() index.Node { return index.Node(it.bits) }

// An Atomic is an item that is no node, with its text. A boolean is the Number 0 or 1.
type Atomic struct {
	Kind   Kind
	Number float64
	Text   []byte
}

// NumberValue returns a number as an Atomic.
func NumberValue(x float64) Atomic { return Atomic{Kind: Number, Number: x} }

// StringValue returns a string as an Atomic.
func StringValue(text []byte) Atomic { return Atomic{Kind: String, Text: text} }

// BooleanValue returns a boolean as an Atomic.
func BooleanValue(truth bool) Atomic {
	if truth {
		return Atomic{Kind: Boolean, Number: 1}
	}
	return Atomic{Kind: Boolean}
}

// IsText reports whether a is a string, typed or not.
func (a Atomic) IsText() bool { return a.Kind&Textual != 0 }

// Truth is boolean() of a.
func (a Atomic) Truth() bool { return len(a.Text) > 0 || a.Number != 0 && !math.IsNaN(a.Number) }

// AppendString appends string() of a.
func (a Atomic) AppendString(dst []byte) []byte {
	switch a.Kind {
	case Number:
		return scalar.AppendNumber(dst, a.Number)
	case Boolean:
		return strconv.AppendBool(dst, a.Truth())
	}
	return append(dst, a.Text...)
}

// AppendJSON appends a number or a boolean as SQLite's JSON functions write one: NaN is null, and infinity too large a number.
func (a Atomic) AppendJSON(dst []byte) []byte {
	switch {
	case math.IsNaN(a.Number):
		return append(dst, "null"...)
	case math.IsInf(a.Number, 1):
		return append(dst, "9e999"...)
	case math.IsInf(a.Number, -1):
		return append(dst, "-9e999"...)
	}
	return a.AppendString(dst)
}

// A Sequence is items, and the text of those that are strings. Several may share one Text.
type Sequence struct {
	Items []Item
	Text  []byte
}

// Len returns the number of items.
func (s Sequence) Len() int { return len(s.Items) }

// Slice returns the items from..to-1.
func (s Sequence) Slice(from, to int) Sequence { return Sequence{s.Items[from:to], s.Text} }

// First returns the first n items, or all if there are fewer.
func (s Sequence) First(n int) Sequence { return s.Slice(0, min(n, s.Len())) }

// Atomic returns item i, which is no node.
func (s Sequence) Atomic(i int) Atomic {
	it := s.Items[i]
	if it.Kind&Textual != 0 {
		return Atomic{Kind: it.Kind, Text: s.Text[it.bits:][:it.size]}
	}
	return Atomic{Kind: it.Kind, Number: math.Float64frombits(it.bits)}
}

// TextOf returns the text of item i, which is a string.
func (s *Sequence) TextOf(i int) []byte { return s.Text[s.Items[i].bits:][:s.Items[i].size] }

// Kinds returns those of all the items.
func (s Sequence) Kinds() (kinds Kind) {
	for _, it := range s.Items {
		kinds |= it.Kind
	}
	return kinds
}

// AppendNodes appends a node for each item: itself, or else standIn.
func (s Sequence) AppendNodes(dst []index.Node, standIn index.Node) []index.Node {
	dst = slices.Grow(dst, s.Len())
	for _, it := range s.Items {
		n := standIn
		if it.Kind == Node {
			n = it.Node()
		}
		dst = append(dst, n)
	}
	return dst
}

// Capacity returns the bytes of memory that s takes.
func (s Sequence) Capacity() int { return ItemSize*cap(s.Items) + cap(s.Text) }

// Reset empties s, and keeps its memory.
func (s *Sequence) Reset() { s.Items, s.Text = s.Items[:0], s.Text[:0] }

// Add appends a copy of an atomic value.
func (s *Sequence) Add(a Atomic) {
	if !a.IsText() {
		s.Items = append(s.Items, Item{Kind: a.Kind, bits: math.Float64bits(a.Number)})
		return
	}
	s.Items = append(s.Items, Item{a.Kind, uint32(len(a.Text)), uint64(len(s.Text))})
	s.Text = append(s.Text, a.Text...)
}

// AddAll appends a copy of another sequence.
func (s *Sequence) AddAll(other Sequence) {
	s.Items = slices.Grow(s.Items, other.Len())
	for i, it := range other.Items {
		if it.Kind&Textual != 0 {
			s.Add(other.Atomic(i))
		} else {
			s.Items = append(s.Items, it)
		}
	}
}

// CopySize returns the bytes that a copy of s takes.
func (s Sequence) CopySize() int { return ItemSize*s.Len() + s.TextSize() }

// TextSize returns the bytes of text that a copy of s has.
func (s Sequence) TextSize() (size int) {
	for _, it := range s.Items {
		size += int(it.size)
	}
	return size
}
