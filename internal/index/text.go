package index

import (
	"math"
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/symtab"
)

// NoLimit is the limit of an append that wants everything.
const NoLimit = math.MaxInt32 - 1

const (
	blockNodes = 64 // a block of the text directory has one mask bit a node
	blockSize  = 16
)

// A segment is one text section: the values of a range of nodes.
type segment struct {
	first, end int
	entry      int
	blocks     []byte // nil until loaded
	ends       []byte
	table      []byte // empty if the text is not compressed
	codes      []byte
}

func (d *Doc) loadSegment(s *segment) {
	data := d.sectionAt(s.entry)
	endsSize, tableSize := u32(data, 0), u32(data, 4)
	if s.first%blockNodes != 0 || s.end <= s.first {
		Inconsistent("text sections")
	}
	data = data[8:]
	blocks := cut(&data, (s.end-s.first+blockNodes-1)/blockNodes*blockSize)
	s.ends = cut(&data, endsSize)
	s.table = cut(&data, tableSize)
	s.blocks, s.codes = blocks, data
}

// segmentOf returns the loaded segment that covers node n.
func (d *Doc) segmentOf(n int) *segment {
	low, high := 0, len(d.segments)-1
	for low < high {
		if middle := (low + high) / 2; n < d.segments[middle].end {
			high = middle
		} else {
			low = middle + 1
		}
	}
	s := &d.segments[low]
	if s.blocks == nil {
		d.loadSegment(s)
	}
	return s
}

// span returns where the value of node n is, in bytes or in codes. It is empty
// for a node that stores none.
func (s *segment) span(n int) (from, to int) {
	block := s.blocks[(n-s.first)/blockNodes*blockSize:][:blockSize]
	mask, bit := le.Uint64(block), uint(n)%blockNodes
	if mask>>bit&1 == 0 {
		return 0, 0
	}
	base, where := u32(block, 8), u32(block, 12)
	ends := column{s.ends[where>>2:], 1 << (where & 3)}
	rank := bits.OnesCount64(mask & (1<<bit - 1))
	if rank > 0 {
		from = ends.at(rank - 1)
	}
	return base + from, base + ends.at(rank)
}

// offset returns the byte of codes at which a position lies.
func (s *segment) offset(position int) int {
	if len(s.table) == 0 {
		return position
	}
	return position + position/2
}

// appendSpan appends a span, or a start of it that has at least limit bytes.
func (s *segment) appendSpan(dst []byte, from, to, limit int) []byte {
	if to-from > limit {
		to = from + limit
	}
	if len(s.table) == 0 {
		return append(dst, s.codes[from:to]...)
	}
	if from > to || to > len(s.codes) {
		Inconsistent("text")
	}
	const roomyCodes = 512 // up to here, room for the longest possible text is cheap, and makes decoding fastest
	if to-from <= roomyCodes {
		dst = slices.Grow(dst, 8*(to-from)+8)
	}
	return symtab.Decode(dst, s.table, s.codes, from, to)
}

// AppendLeaf appends the value of a node that is neither the root nor an
// element, or a start of it that has at least limit bytes.
func (d *Doc) AppendLeaf(dst []byte, n, limit int) []byte {
	s := d.segmentOf(n)
	if from, to := s.span(n); from != to {
		return s.appendSpan(dst, from, to, limit)
	}
	if l := d.Label(n); d.LabelKind(l) == Text {
		return append(dst, d.LabelName(l)...)
	}
	return dst
}

// AppendText appends the text nodes among from..to-1 until it has appended at
// least limit bytes. The last one may be cut short.
func (d *Doc) AppendText(dst []byte, from, to, limit int) []byte {
	var s *segment
	start := len(dst)
	for n := d.NextText(from, to); n < to && len(dst)-start < limit; n = d.NextText(n+1, to) {
		if s == nil || n >= s.end {
			s = d.segmentOf(n)
		}
		if first, last := s.span(n); first != last {
			dst = s.appendSpan(dst, first, last, limit-(len(dst)-start))
		} else {
			dst = append(dst, d.LabelName(d.Label(n))...)
		}
	}
	return dst
}

// textless is the run of nodes without text after which a vector scan pays.
const textless = 64

// NextText returns the first text node of from..to-1, or to.
func (d *Doc) NextText(from, to int) int {
	for stop := min(to, from+textless); from < stop; from++ {
		if d.Kind(from) == Text {
			return from
		}
	}
	if from >= to {
		return to
	}
	labels := d.textLabels.Load()
	if labels == nil {
		labels = d.LabelsWhere(func(l Label) bool { return d.LabelKind(l) == Text })
		d.textLabels.Store(labels)
	}
	return d.Next(labels, from, to)
}

// AppendValue appends the string-value of n, or a start of it that has at least limit bytes.
func (d *Doc) AppendValue(dst []byte, n Node, limit int) []byte {
	switch d.KindOf(n) {
	case Namespace:
		_, uri := d.Declaration(declarationOf(n))
		return append(dst, uri...)
	case Root:
		return d.AppendText(dst, 1, d.nodes, limit)
	case Element:
		depth := d.Depth(n.Pre())
		switch text := d.onlyText(n.Pre(), depth); text {
		case 0:
			return dst
		case -1:
			return d.AppendText(dst, n.Pre()+1, d.EndAt(n.Pre(), depth), limit)
		default:
			return d.AppendLeaf(dst, text, limit)
		}
	}
	return d.AppendLeaf(dst, n.Pre(), limit)
}
