package index

import "slices"

// BatchSize is the most nodes in a Batch: one for each bit of a word.
const BatchSize = 64

// A Batch is the values of some nodes, read together. That takes a fraction of
// the time of reading them one by one: first all of them are located and their
// first bytes fetched, so that the cache misses overlap, and then all decoded.
type Batch struct {
	// Text has the values one after another.
	Text []byte
	// Partial has a bit for each node of whose value the batch has only a start:
	// at least the limit of a long one, and nothing of an element with several children.
	Partial uint64

	ends    [BatchSize + 1]int32
	sources [BatchSize]valueSource
	fetched byte // keeps the compiler from dropping the reads that fill the cache
}

// A valueSource is where a value is: a span of a segment, or else the name of a label.
type valueSource struct {
	segment  *segment
	from, to int32
	label    Label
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
		if kind := t.Kind(first); kind == Text && !t.parens.Opens(at+2) {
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
	t := d.Tree()
	t.Fetch(nodes)
	sources := b.sources[:len(nodes)]
	s, codes := &d.segments[0], 0
	b.Partial = 0
	for i, node := range nodes {
		n := node.Pre()
		kind := t.Kind(n)
		if kind == Element && depth >= 0 {
			n = t.onlyText(n, depth)
		} else if kind == Element {
			n = t.onlyText(n, t.Depth(n))
		}
		if n <= 0 || kind == Root || node.IsNamespace() {
			sources[i] = valueSource{}
			if n < 0 || kind == Root || node.IsNamespace() {
				b.Partial |= 1 << i
			}
			continue
		}
		if n < s.first || n >= s.end || !s.IsRead() {
			s = d.segmentOf(n)
		}
		from, to := s.span(n)
		if least > 0 && t.mostBytes(s, n, to-from) < least {
			sources[i] = valueSource{}
			continue
		}
		if to-from > limit {
			to = from + limit
			b.Partial |= 1 << i
		}
		sources[i] = valueSource{s, int32(from), int32(to), 0}
		if from < to {
			codes += to - from
		} else if kind == Element || kind == Text {
			sources[i].label = t.Label(n)
		}
	}
	var fetched byte
	for i := range sources {
		if v := &sources[i]; v.from < v.to {
			fetched += v.segment.Codes[v.segment.Offset(int(v.from))]
		}
	}
	b.fetched = fetched

	text := slices.Grow(b.Text[:0], 8*codes+8)
	for i := range sources {
		if v := &sources[i]; v.from < v.to {
			text = v.segment.appendSpan(text, int(v.from), int(v.to), limit)
		} else if v.label != 0 {
			text = append(text, d.LabelName(v.label)...)
		}
		b.ends[i+1] = int32(len(text))
	}
	b.Text = text
	clear(sources)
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
