package index

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/symtab"
)

// BatchSize is the most nodes in a Batch: one for each bit of a word.
const BatchSize = 64

// A Batch is the values of some nodes, read together. That takes a fraction of
// the time of reading them one by one: each stage, from the labels to the codes,
// is a short loop over all the nodes, in which their cache misses overlap.
type Batch struct {
	// Text has the values one after another.
	Text []byte
	// Partial has a bit for each node of whose value the batch has only a start:
	// at least the limit of a long one, and nothing of an element with several children.
	Partial uint64

	ends [BatchSize + 1]int32

	// For each node whose value is that of one leaf, which has a bit in leafy: that
	// leaf, its segment until the batch is read, and its span there.
	leafy    uint64
	leaves   [BatchSize]int32
	segments [BatchSize]*segment
	spans    [BatchSize]format.Span

	keys    [BatchSize]uint64 // for a Memo
	fetched byte              // keeps the compiler from dropping the reads that fill the cache
}

// Value returns what the batch has of the value of its node i.
func (b *Batch) Value(i int) []byte { return b.Text[b.ends[i]:b.ends[i+1]] }

// End returns where the value of node i ends in Text.
func (b *Batch) End(i int) int { return int(b.ends[i+1]) }

// onlyText returns the text node that is all the content of element n, at the
// given depth; 0 if the element is empty, and -1 if it has anything else.
func (t Tree) onlyText(n, depth int) int {
	first, at := n+1, 2*n-depth+1
	for ; t.parens.Opens(at); first, at = first+1, at+2 {
		if kind := t.LabelKind(t.Label(first)); kind == Text && !t.parens.Opens(at+2) {
			return first
		} else if kind != Attribute {
			return -1
		}
	}
	return 0
}

// ReadBatch fills b with the values of at most BatchSize nodes, each cut off
// after about limit bytes. depth is that of all the nodes, or -1.
func (d *Doc) ReadBatch(b *Batch, nodes []Node, depth, limit int) {
	d.ReadLongValues(b, nodes, depth, 0, limit)
}

// ReadLongValues is ReadBatch, but may give a value of fewer than least bytes as an empty one.
func (d *Doc) ReadLongValues(b *Batch, nodes []Node, depth, least, limit int) {
	t := d.locate(b, nodes, depth)
	wanted := b.leafy
	var fetched byte
	for left := wanted; left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left) % BatchSize
		s, span := b.segments[i], b.spans[i]
		if least > 0 && t.mostBytes(s, int(b.leaves[i]), int(span.To-span.From)) < least {
			wanted &^= 1 << i
		} else if span.From < span.To {
			fetched += s.Codes[s.Offset(int(span.From))]
		}
	}
	b.fetched = fetched
	t.decode(b, len(nodes), wanted, limit)
}

// Glance looks at the first codes of the values of at most BatchSize nodes, and decodes none. It returns a bit
// for each that it sees to have more than whitespace, and one for each that is empty. depth is as for ReadBatch.
func (d *Doc) Glance(b *Batch, nodes []Node, depth int) (visible, empty uint64) {
	const codes = 4
	d.locate(b, nodes, depth)
	for left := b.leafy; left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left) % BatchSize
		s, from := b.segments[i], int(b.spans[i].From)
		for k := from; k < min(from+codes, int(b.spans[i].To)); k++ {
			if len(s.Table) == 0 && s.Codes[k] > ' ' || len(s.Table) > 0 && symtab.IsVisible(s.Table, s.Codes, k) {
				visible |= 1 << i
				break
			}
		}
	}
	clear(b.segments[:len(nodes)])
	return visible, (1<<len(nodes) - 1) &^ (b.leafy | b.Partial)
}

// locate finds where the values of some nodes are, and marks as partial those that are in no one place.
func (d *Doc) locate(b *Batch, nodes []Node, depth int) Tree {
	t := d.Subtrees(nodes)
	t.findLeaves(b, nodes, depth)
	for left := b.leafy; left != 0; {
		start := bits.TrailingZeros64(left)
		s, end := d.segmentOf(int(b.leaves[start])), start
		for ; end < len(nodes); end++ {
			if left>>end&1 == 0 {
				b.leaves[end] = b.leaves[start] // which keeps the run whole
			} else if n := int(b.leaves[end]); n < s.first || n >= s.end {
				break
			}
			b.segments[end] = s
		}
		if end == start {
			Inconsistent("text sections")
		}
		s.Spans(b.spans[start:], b.leaves[start:end], s.first)
		left &^= 1<<end - 1
	}
	return t
}

func (t Tree) findLeaves(b *Batch, nodes []Node, depth int) {
	if depth < 0 {
		t.Fetch(nodes)
	} else {
		t.fetchAt(nodes, depth)
	}
	var partial, leafy uint64
	for i, node := range nodes {
		n := node.Pre()
		switch kind := t.LabelKind(t.Label(n)); {
		case kind == Root || node.IsNamespace():
			n = -1
		case kind != Element:
		case depth >= 0:
			n = t.onlyText(n, depth)
		default:
			n = t.onlyText(n, t.Depth(n))
		}
		b.leaves[i] = int32(n)
		partial |= uint64(n) >> 63 << (i % BatchSize)
		leafy |= uint64(-n) >> 63 << (i % BatchSize)
	}
	b.Partial, b.leafy = partial, leafy
}

// fetchAt is Fetch for nodes whose depth is known, and so need no directory.
//
//go:noinline
func (t Tree) fetchAt(nodes []Node, depth int) (label byte, opens bool) {
	for _, n := range nodes {
		label, opens = label+t.low[n.Pre()], opens != t.parens.Opens(max(2*n.Pre()-depth, 0))
	}
	return label, opens
}

// decode gives the located nodes with a bit in wanted their values, and the rest of count nodes none.
func (t Tree) decode(b *Batch, count int, wanted uint64, limit int) {
	text := b.Text[:0]
	for i := range count {
		if wanted>>i&1 == 1 {
			if from, to := int(b.spans[i].From), int(b.spans[i].To); from < to {
				if to-from > limit {
					b.Partial |= 1 << i
				}
				text = b.segments[i].appendSpan(text, from, to, limit)
			} else if l := t.Label(int(b.leaves[i])); t.LabelKind(l) == Text {
				text = append(text, t.LabelName(l)...)
			}
		}
		b.ends[i+1] = int32(len(text))
	}
	b.Text = text
	clear(b.segments[:count])
}

// FetchText brings into the cache the text that follows each of some nodes with a bit in chosen,
// as far as an element with a few children reaches.
func (d *Doc) FetchText(b *Batch, nodes []Node, chosen uint64) {
	const line, reach = 64, 6
	var starts [BatchSize][]byte
	for left := chosen; left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left) % BatchSize
		n := nodes[i].Pre()
		s := d.segmentOf(n)
		block := s.Block(n - s.first)
		starts[i] = s.Codes[s.Offset(block.Position(n%format.BlockNodes)):s.Offset(s.Size())] // beyond a window, another reader may be loading
	}
	var fetched byte
	for _, codes := range starts[:len(nodes)] {
		for at := 0; at < min(len(codes), line*reach); at += line {
			fetched += codes[at]
		}
	}
	b.fetched = fetched
}

// mostBytes bounds the value of node n, which has a span of some size in s.
func (t Tree) mostBytes(s *segment, n, size int) int {
	switch {
	case size == 0:
		return len(t.LabelName(t.Label(n)))
	case len(s.Table) > 0:
		return 8 * size
	}
	return size
}
