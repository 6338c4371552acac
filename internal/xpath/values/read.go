// Package values reads the string-values of nodes, one at a time or in batches,
// and compares them. It counts the work, and keeps to the limit on strings.
package values

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
)

// countRead counts the work of reading a value. An element may have cost a scan
// of many nodes without text, so in a large document each counts for more.
func countRead(f *frame.Frame, size int) { f.Work(1 + size/frame.BytesPerWork + f.Doc.Len()>>16) }

// Start returns the string-value of n, or a start of it with at least limit bytes.
func Start(f *frame.Frame, n index.Node, limit int) []byte {
	out := f.TextBuffer()
	*out = f.Doc.AppendValue(*out, n, limit)
	countRead(f, len(*out))
	return *out
}

// Whole returns the string-value of n.
func Whole(f *frame.Frame, n index.Node) []byte {
	out := f.TextBuffer()
	*out = Append(f, *out, n)
	return *out
}

// LargeString is the size from which a string is measured before it is built,
// so that one over the limit is refused without taking the memory.
const LargeString = 8 << 20

// Append appends the string-value of n.
func Append(f *frame.Frame, dst []byte, n index.Node) []byte {
	start := len(dst)
	dst = f.Doc.AppendValue(dst, n, LargeString)
	if len(dst)-start >= LargeString {
		out := sizer{f: f}
		serialize.WriteValue(&out, f.Doc, n)
		out.bytes = append(make([]byte, 0, start+out.size), dst[:start]...)
		serialize.WriteValue(&out, f.Doc, n)
		return out.bytes
	}
	CheckLength(f, len(dst)-start)
	countRead(f, len(dst)-start)
	return dst
}

// A sizer counts what is written to it or, once it has room, keeps it.
type sizer struct {
	f     *frame.Frame
	size  int
	bytes []byte
}

func (s *sizer) Write(p []byte) (int, error) {
	s.f.WorkOn(p)
	if s.bytes != nil {
		s.bytes = append(s.bytes, p...)
	} else {
		s.size += len(p)
		CheckLength(s.f, s.size)
	}
	return len(p), nil
}

// CheckLength abandons the evaluation if a string of some size is over the limit.
func CheckLength(f *frame.Frame, size int) {
	if size > f.MaxString {
		FailTooLong(f)
	}
}

// FailTooLong abandons the evaluation because a string would be over the limit.
func FailTooLong(f *frame.Frame) {
	fault.Fail(errors.Newf("%w: it would pass the limit of %d bytes", scalar.ErrTooLong, f.MaxString))
}

// Number returns the number() of a node. It reads only the start of a long
// value that is no number.
func Number(f *frame.Frame, n index.Node) float64 {
	const usual = 32 // bytes, which is more than nearly any number has
	mark := f.Mark()
	text := Start(f, n, usual)
	if len(text) >= usual && couldBeNumber(text) {
		text = Whole(f, n)
	}
	number := f.ParseNumber(text)
	f.Release(mark)
	return number
}

func couldBeNumber(start []byte) bool {
	for _, c := range start {
		if c > '9' && c|0x20 != 'e' {
			return false
		}
	}
	return true
}

// LookUp returns the nodes with one of some labels that have a string-value.
// The document's CanLookUp must allow it.
func LookUp(f *frame.Frame, labels *index.LabelSet, value []byte) []index.Node {
	out := f.NodeBuffer()
	mark := f.Mark()
	*out = f.Doc.AppendWithValue(*out, labels, value, f.TextBuffer(), f.PollFunc)
	f.Release(mark)
	f.Visit(len(*out))
	f.Work(f.Doc.LookUpCost(value) / 8)
	return *out
}
