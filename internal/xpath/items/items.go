// Package items has the operations on sequences within an evaluation: building
// them within a limit, and reading their values. Results are scratch memory, or share that of an argument.
package items

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// A Builder makes a sequence.
type Builder struct {
	f *frame.Frame
	s *sequence.Sequence
}

// New starts an empty sequence.
func New(f *frame.Frame) Builder { return Builder{f, f.Sequence()} }

// Sequence returns the items so far.
func (b Builder) Sequence() sequence.Sequence { return *b.s }

// Len returns their number.
func (b Builder) Len() int { return len(b.s.Items) }

// Reserve makes room for further items, and bytes of their text.
func (b Builder) Reserve(items, text int) {
	if items > cap(b.s.Items)-len(b.s.Items) || text > cap(b.s.Text)-len(b.s.Text) {
		b.grow(items, text)
	}
}

func (b Builder) grow(items, text int) {
	s, most := b.s, maxBytes(b.f)
	spare := most - (len(s.Items)+min(items, most))*sequence.ItemSize - len(s.Text) - text
	if spare < 0 || text > sequence.MaxText {
		fault.Fail(errors.Newf("%w: a sequence would have over %d items, or %d MB with its text", syntax.ErrLimit, most/sequence.ItemSize, most>>20))
	}
	checkTotal(b.f, items*sequence.ItemSize+text)
	s.Items, s.Text = grown(b.f, s.Items, items, sequence.ItemSize, spare), grown(b.f, s.Text, text, 1, spare)
}

// grown returns s with room for more elements of some size. It doubles, but takes at most spare bytes beyond what is needed.
func grown[T any](f *frame.Frame, s []T, more, size, spare int) []T {
	if more <= cap(s)-len(s) {
		return s
	}
	const least = 16
	capacity := len(s) + more + min(max(len(s), least), spare/size)
	f.MakeRoom(capacity * size)
	return append(make([]T, 0, capacity), s...)
}

// Add appends an atomic value.
func (b Builder) Add(a sequence.Atomic) {
	b.Reserve(1, len(a.Text))
	b.s.Add(a)
}

// AddNodes appends nodes.
func (b Builder) AddNodes(nodes []index.Node) {
	b.Reserve(len(nodes), 0)
	for _, n := range nodes {
		b.s.Items = append(b.s.Items, sequence.NodeItem(n))
	}
	b.f.Work(len(nodes) / 16)
}

// AddAll appends a sequence.
func (b Builder) AddAll(s sequence.Sequence) {
	text := s.TextSize()
	b.Reserve(s.Len(), text)
	b.s.AddAll(s)
	b.f.Work(s.Len()/8 + text/frame.BytesPerWork)
}

// AddResult appends the value of an expression of any type, or at least its first limit items.
func (b Builder) AddResult(e *frame.Expr, at frame.Focus, limit int) {
	f := b.f
	mark := f.Mark()
	switch {
	case e.Nodes != nil:
		b.AddNodes(e.Nodes(f, at, limit))
	case e.Items != nil:
		b.AddAll(e.Items(f, at, limit))
	default:
		b.Add(atomicOf(f, e, at))
	}
	f.Release(mark)
}

// atomicOf evaluates a string, a number or a boolean.
func atomicOf(f *frame.Frame, e *frame.Expr, at frame.Focus) sequence.Atomic {
	switch {
	case e.Text != nil:
		return sequence.StringValue(e.Text(f, at))
	case e.Number != nil:
		return sequence.NumberValue(e.Number(f, at))
	}
	return sequence.BooleanValue(e.Boolean(f, at))
}

// Of returns the closure of an expression of any type, as a sequence.
func Of(e frame.Expr) frame.ItemsFunc {
	if e.Items != nil {
		return e.Items
	}
	return func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		out := New(f)
		out.AddResult(&e, at, limit)
		return out.Sequence()
	}
}

// One returns the sequence of one atomic value.
func One(f *frame.Frame, a sequence.Atomic) sequence.Sequence {
	out := New(f)
	out.Add(a)
	return out.Sequence()
}

// Permuted returns the items of s with item from(i) in place i.
func Permuted(f *frame.Frame, s sequence.Sequence, from func(i int) int) sequence.Sequence {
	out := New(f)
	out.Reserve(s.Len(), 0)
	for i := range s.Items {
		out.s.Items = append(out.s.Items, s.Items[from(i)])
	}
	f.Work(s.Len() / 8)
	return sequence.Sequence{Items: out.s.Items, Text: s.Text}
}
