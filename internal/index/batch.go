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
	places  [BatchSize]place
	fetched byte
}

// A place is where a value is: a span of a segment, or else the name of a label.
type place struct {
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
func (d *Doc) onlyText(n, depth int) int {
	first, at := n+1, 2*n-depth+1
	for ; d.tree.Opens(at); first, at = first+1, at+2 {
		if kind := d.Kind(first); kind == Text && !d.tree.Opens(at+2) {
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
	d.Need(Structure)
	d.Fetch(nodes)
	places := b.places[:len(nodes)]
	s, codes := &d.segments[0], 0
	b.Partial = 0
	for i, node := range nodes {
		n := node.Pre()
		kind := d.Kind(n)
		if kind == Element && depth >= 0 {
			n = d.onlyText(n, depth)
		} else if kind == Element {
			n = d.onlyText(n, d.Depth(n))
		}
		if n <= 0 || node.IsNamespace() {
			if places[i] = (place{}); n < 0 || kind == Root || node.IsNamespace() {
				b.Partial |= 1 << i
			}
			continue
		}
		if n < s.first || n >= s.end || s.blocks == nil {
			s = d.segmentOf(n)
		}
		from, to := s.span(n)
		if to-from > limit {
			to = from + limit
			b.Partial |= 1 << i
		}
		if places[i] = (place{s, int32(from), int32(to), 0}); from < to {
			codes += to - from
		} else if kind == Element || kind == Text {
			places[i].label = d.Label(n)
		}
	}
	var fetched byte
	for i := range places {
		if p := &places[i]; p.from < p.to {
			fetched += p.segment.codes[p.segment.offset(int(p.from))]
		}
	}
	b.fetched = fetched

	text := slices.Grow(b.Text[:0], 8*codes+8)
	for i := range places {
		if p := &places[i]; p.from < p.to {
			text = p.segment.appendSpan(text, int(p.from), int(p.to), limit)
		} else if p.label != 0 {
			text = append(text, d.LabelName(p.label)...)
		}
		b.ends[i+1] = int32(len(text))
	}
	b.Text = text
	clear(places)
}
