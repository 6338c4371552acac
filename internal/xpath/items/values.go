package items

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// Value returns item i of s or, for a node, its string-value.
func Value(f *frame.Frame, s sequence.Sequence, i int) sequence.Atomic {
	if it := s.Items[i]; it.Kind == sequence.Node {
		return sequence.Atomic{Kind: sequence.Untyped, Text: values.Whole(f, it.Node())}
	}
	return s.Atomic(i)
}

// AppendString appends string() of item i.
func AppendString(f *frame.Frame, dst []byte, s sequence.Sequence, i int) []byte {
	if it := s.Items[i]; it.Kind == sequence.Node {
		return values.Append(f, dst, it.Node())
	}
	a := s.Atomic(i)
	f.WorkOn(a.Text)
	return a.AppendString(dst)
}

// String returns string() of item i, in a buffer of its own, which can be kept when the sequence is released.
func String(f *frame.Frame, s sequence.Sequence, i int) []byte {
	ReserveText(f, s.Slice(i, i+1).TextSize())
	out := f.TextBuffer()
	*out = AppendString(f, *out, s, i)
	return *out
}

// NumberOf is number() of an atomic value.
func NumberOf(f *frame.Frame, a sequence.Atomic) float64 {
	if a.IsText() {
		return f.ParseNumber(a.Text)
	}
	return a.Number
}

// FirstNumber is number() of a sequence: that of its first item.
func FirstNumber(f *frame.Frame, s sequence.Sequence) float64 {
	switch {
	case s.Len() == 0:
		return math.NaN()
	case s.Items[0].Kind == sequence.Node:
		return values.Number(f, s.Items[0].Node())
	}
	return NumberOf(f, s.Atomic(0))
}

// TruthItems is how many items Truth needs.
const TruthItems = 2

// Truth is boolean() of a sequence, which stands at a byte offset in the query.
func Truth(f *frame.Frame, s sequence.Sequence, at int) bool {
	switch {
	case s.Len() == 0:
		return false
	case s.Items[0].Kind == sequence.Node:
		return true
	case s.Len() > 1:
		f.Layout.Failf(at, "several items, of which the first is a %v, are neither true nor false; write exists(), or some ... satisfies", s.Items[0].Kind)
	}
	return s.Atomic(0).Truth()
}

// Nodes returns the nodes with which s starts, in its order.
func Nodes(f *frame.Frame, s sequence.Sequence) []index.Node {
	f.MakeRoom(8 * s.Len())
	out := f.Nodes(s.Len())[:0]
	for _, it := range s.Items {
		if it.Kind != sequence.Node {
			break
		}
		out = append(out, it.Node())
	}
	f.Work(len(out) / 16)
	return out
}

// EachValue evaluates an expression of any type, and calls visit with the Value of
// each item until it returns false. The rules of values.EachText hold for visit.
func EachValue(f *frame.Frame, e *frame.Expr, at frame.Focus, visit func(sequence.Atomic) bool) {
	mark := f.Mark()
	switch {
	case e.Nodes != nil:
		eachText(f, e.Nodes(f, at, frame.Unlimited), visit)
	case e.Items != nil:
		EachValueOf(f, e.Items(f, at, frame.Unlimited), visit)
	default:
		visit(atomicOf(f, e, at))
	}
	f.Release(mark)
}

// EachValueOf is EachValue for a sequence.
func EachValueOf(f *frame.Frame, s sequence.Sequence, visit func(sequence.Atomic) bool) {
	mark := f.Mark()
	for i, more := 0, true; i < s.Len() && more; f.Release(mark) {
		if s.Items[i].Kind == sequence.Node {
			nodes := Nodes(f, s.Slice(i, s.Len()).First(index.BatchSize))
			i, more = i+len(nodes), eachText(f, nodes, visit)
			continue
		}
		a := s.Atomic(i)
		f.Work(1 + len(a.Text)/frame.BytesPerWork)
		i, more = i+1, visit(a)
	}
}

func eachText(f *frame.Frame, nodes []index.Node, visit func(sequence.Atomic) bool) bool {
	more := true
	values.EachText(f, nodes, func(_ int, text []byte) bool {
		more = visit(sequence.Atomic{Kind: sequence.Untyped, Text: text})
		return more
	})
	return more
}

// Atomized returns the Value of each item of s.
func Atomized(f *frame.Frame, s sequence.Sequence) sequence.Sequence {
	f.Work(s.Len() / 16)
	if s.Kinds()&sequence.Node == 0 {
		return s
	}
	out := New(f)
	EachValueOf(f, s, func(a sequence.Atomic) bool {
		out.Add(a)
		return true
	})
	return out.Sequence()
}
