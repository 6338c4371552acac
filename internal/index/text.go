package index

import (
	"math"
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/symtab"
)

// NoLimit is the limit of an append that wants everything.
const NoLimit = math.MaxInt32 - 1

// A segment is one text section: the values of the nodes first..end-1.
type segment struct {
	first, end int
	entry      int
	format.Text
}

func (d *Doc) loadSegment(s *segment) { s.read(d.fetch(s.entry)) }

func (s *segment) read(data []byte) {
	if s.first%format.BlockNodes != 0 || s.end <= s.first {
		Inconsistent("text sections")
	}
	s.Read(data, s.end-s.first)
}

// EachSegment calls visit with each text section, which has the values of the nodes first..end-1.
func (d *Doc) EachSegment(visit func(text *format.Text, first, end int)) {
	for i := range d.segments {
		s := d.wholeSegmentOf(d.segments[i].first)
		visit(&s.Text, s.first, s.end)
	}
}

// segmentOf returns a loaded segment that covers node n. Of a stored index, that may be a window of a text section.
func (d *Doc) segmentOf(n int) *segment {
	s := d.findSegment(n)
	if !s.IsRead() {
		return d.windowOf(s, n)
	}
	return s
}

// wholeSegmentOf returns the text section that covers node n, loaded.
func (d *Doc) wholeSegmentOf(n int) *segment {
	s := d.findSegment(n)
	if !s.IsRead() {
		d.loadSegment(s)
	}
	return s
}

func (d *Doc) findSegment(n int) *segment {
	low, high := 0, len(d.segments)-1
	for low < high {
		if middle := (low + high) / 2; n < d.segments[middle].end {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return &d.segments[low]
}

// span returns where the value of node n is, in bytes or in codes. It is empty
// for a node that stores none.
func (s *segment) span(n int) (from, to int) { return s.Span(n - s.first) }

// appendSpan appends a span, or a start of it that has at least limit bytes.
func (s *segment) appendSpan(dst []byte, from, to, limit int) []byte {
	if to-from > limit {
		to = from + limit
	}
	if len(s.Table) == 0 {
		return append(dst, s.Codes[from:to]...)
	}
	if from > to || to > len(s.Codes) {
		Inconsistent("text")
	}
	const roomyCodes = 512 // up to here, room for the longest possible text is cheap, and makes decoding fastest
	if to-from <= roomyCodes {
		dst = slices.Grow(dst, 8*(to-from)+8)
	}
	return symtab.Decode(dst, s.Table, s.Codes, from, to)
}

// A ValueReader decodes the stored value of one node a part at a time, so that
// a value of any size takes bounded memory.
type ValueReader struct {
	segment  *segment
	from, to int
}

// StoredValue returns a reader of what node n stores. That is nothing for an
// empty value, and for a text node whose value is the name of its label.
func (d *Doc) StoredValue(n int) ValueReader {
	s := d.segmentOf(n)
	from, to := s.span(n)
	return ValueReader{s, from, to}
}

// More reports whether any of the value is left.
func (r *ValueReader) More() bool { return r.from < r.to }

// Append appends the next part: all that is left, or between size and 8*size
// bytes of it. A part may end inside a character.
func (r *ValueReader) Append(dst []byte, size int) []byte {
	r.from += size
	return r.segment.appendSpan(dst, r.from-size, r.to, size)
}

// AppendLeaf appends the value of a node that is neither the root nor an
// element, or a start of it that has at least limit bytes.
func (t Tree) AppendLeaf(dst []byte, n, limit int) []byte {
	s := t.segmentOf(n)
	if from, to := s.span(n); from != to {
		return s.appendSpan(dst, from, to, limit)
	}
	if l := t.Label(n); t.LabelKind(l) == Text {
		return append(dst, t.LabelName(l)...)
	}
	return dst
}

// AppendText appends the text nodes among from..to-1 until it has appended at
// least limit bytes. The last one may be cut short.
func (t Tree) AppendText(dst []byte, from, to, limit int) []byte {
	stop := len(dst) + min(limit, math.MaxInt-len(dst))
	for n := t.NextText(from, to); n < to && len(dst) < stop; {
		// A small limit is mostly reached within a few nodes.
		end := min(to, n|(format.BlockNodes-1)+1, n+4+(stop-len(dst))/4)
		dst = t.appendBlock(dst, n, end, stop)
		n = t.NextText(end, to)
	}
	return dst
}

// appendBlock is AppendText within one block of a text section. Values that lie side by side, as in
// mixed content, are decoded as one. Only indentation, and the values of other kinds of node, come between.
func (t Tree) appendBlock(dst []byte, from, to, stop int) []byte {
	s, base := t.segmentOf(from), from&^(format.BlockNodes-1)
	block := s.Block(from - s.first)
	var texts uint64
	for n := to - 1; n >= from; n-- {
		texts <<= 1
		if t.LabelKind(t.Label(n)) == Text {
			texts++
		}
	}
	texts <<= from - base
	start := block.Position(from - base)
	for breaks := (texts ^ block.Mask) & (1<<(to-base) - 1<<(from-base)); breaks != 0; breaks &= breaks - 1 {
		i := bits.TrailingZeros64(breaks)
		end := block.Position(i)
		dst, start = s.appendRun(dst, start, end, stop), end
		if len(dst) >= stop {
			return dst
		}
		if texts>>i&1 == 0 {
			start = block.Position(i + 1)
		} else if name := t.LabelName(t.Label(base + i)); len(name) == 1 {
			dst = append(dst, name[0]) // which spares the commonest, a line break, a call
		} else {
			dst = append(dst, name...)
		}
	}
	return s.appendRun(dst, start, block.Position(to-base), stop)
}

// appendRun appends a span, which may be empty, until dst has at least stop bytes.
func (s *segment) appendRun(dst []byte, from, to, stop int) []byte {
	if from == to || len(dst) >= stop {
		return dst
	}
	return s.appendSpan(dst, from, to, stop-len(dst))
}

// textless is the run of nodes without text after which a vector scan pays.
const textless = 64

// NextText returns the first text node of from..to-1, or to.
func (t Tree) NextText(from, to int) int {
	for stop := min(to, from+textless); from < stop; from++ {
		if t.Kind(from) == Text {
			return from
		}
	}
	if from >= to {
		return to
	}
	labels := t.textLabels.Load()
	if labels == nil {
		labels = t.LabelsWhere(func(l Label) bool { return t.LabelKind(l) == Text })
		t.textLabels.Store(labels)
	}
	return t.Next(labels, from, to)
}

// AppendValue appends the string-value of n, or a start of it that has at least limit bytes.
func (d *Doc) AppendValue(dst []byte, n Node, limit int) []byte {
	if n.IsNamespace() {
		_, uri := d.Declaration(DeclarationOf(n))
		return append(dst, uri...)
	}
	t := d.Subtree(n.Pre())
	switch t.Kind(n.Pre()) {
	case Root:
		return t.AppendText(dst, n.Pre()+1, t.End(n.Pre()), limit)
	case Element:
		depth := t.Depth(n.Pre())
		switch text := t.onlyText(n.Pre(), depth); text {
		case 0:
			return dst
		case -1:
			return t.AppendText(dst, n.Pre()+1, t.EndAt(n.Pre(), depth), limit)
		default:
			return t.AppendLeaf(dst, text, limit)
		}
	}
	return t.AppendLeaf(dst, n.Pre(), limit)
}
