package index

import (
	"encoding/binary"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// The look-up by value is a hash table from string-values to nodes. It holds
// every attribute, and every text node and element whose string-value is
// short; but no blank value, and no element whose only child is a text node,
// since that child stands for it.

const (
	// shortValue is the longest indexed text, in bytes: names, codes and dates
	// fit, and prose does not. It is part of the stored format.
	shortValue = 64
	// bucketLoad keeps the bucket table at one bit an entry.
	bucketLoad = 32
)

func isBlank(text []byte) bool {
	for _, c := range text {
		if !xmlchar.IsSpace(c) {
			return false
		}
	}
	return true
}

func valueHash(value []byte) uint32 { return uint32(xxh3.Hash(value) >> 32) }

func bucketOf(hash uint32, buckets int) int { return int(uint64(hash) * uint64(buckets) >> 32) }

// CanLookUp reports whether AppendWithValue finds every node of s with the value.
func (d *Doc) CanLookUp(s *LabelSet, value []byte) bool {
	const indexed = 1<<Element | 1<<Attribute | 1<<Text
	return d.has(valuesSection) && !isBlank(value) && s.kinds&^indexed == 0 &&
		(len(value) <= shortValue || s.OnlyAttributes())
}

func (d *Doc) bucket(value []byte) []byte {
	d.Need(Values)
	buckets := u32(d.values, 0)
	at := 4 + 4*bucketOf(valueHash(value), buckets)
	return d.values[8+4*buckets:][u32(d.values, at):u32(d.values, at+4)]
}

// LookUpCost returns a bound on the entries that a look-up of value reads.
func (d *Doc) LookUpCost(value []byte) int { return len(d.bucket(value)) }

// AppendWithValue appends, in document order, the nodes with a label in s
// whose string-value is value. It calls poll now and then.
func (d *Doc) AppendWithValue(dst []Node, s *LabelSet, value []byte, scratch *[]byte, poll func()) []Node {
	d.Need(Structure)
	start, n := len(dst), 0
	for entries, read := d.bucket(value), 1; len(entries) > 0; read++ {
		delta, size := binary.Uvarint(entries)
		if size <= 0 || delta == 0 || delta >= uint64(d.nodes) {
			Inconsistent("look-up by value")
		}
		entries = entries[size:]
		n += int(delta)
		if read%pollEvery == 0 {
			poll()
		}
		label := d.Label(n)
		self, parent := s.Has(label), -1
		if d.LabelKind(label) == Text {
			parent = d.elementOfOnly(n, s)
		}
		if !self && parent < 0 {
			continue
		}
		if *scratch = d.AppendValue((*scratch)[:0], NodeAt(n), len(value)+1); string(*scratch) != string(value) {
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

// pollEvery is how many nodes of work, some tens of nanoseconds each, pass
// between two looks at a cancellation.
const pollEvery = 1 << 14

// elementOfOnly returns the element with a label in s whose only child is the
// text node n, or -1.
func (d *Doc) elementOfOnly(n int, s *LabelSet) int {
	parent := n - 1
	for d.Kind(parent) == Attribute {
		parent--
	}
	if !s.Has(d.Label(parent)) || d.Kind(parent) != Element || d.End(parent) != n+1 {
		return -1
	}
	return parent
}

// A valueWriter collects the entries of the look-up as the tree is written.
type valueWriter struct {
	entries [][]uint64 // hash<<32 | node, in chunks so that growing copies nothing
	count   int

	open    []openValue
	tail    []byte // the latest text, from the last long text node on
	written int    // bytes of text so far
	inked   int    // written, as of the last text that was not blank
}

type openValue struct {
	node, written int
	children      int
	lastIsText    bool
}

func (w *valueWriter) reset() {
	*w = valueWriter{entries: w.entries[:min(len(w.entries), 1)], open: append(w.open[:0], openValue{}), tail: w.tail[:0]}
	for i := range w.entries {
		w.entries[i] = w.entries[i][:0]
	}
}

func (w *valueWriter) add(n int, value []byte) {
	const chunk = 1 << 15
	if last := len(w.entries) - 1; last < 0 {
		w.entries = append(w.entries, nil)
	} else if len(w.entries[last]) >= chunk {
		w.entries = append(w.entries, make([]uint64, 0, chunk))
	}
	last := &w.entries[len(w.entries)-1]
	*last = append(*last, uint64(valueHash(value))<<32|uint64(n))
	w.count++
}

func (w *valueWriter) child(isText bool) {
	parent := &w.open[len(w.open)-1]
	parent.children++
	parent.lastIsText = isText
}

func (w *valueWriter) openElement(n int) {
	w.child(false)
	w.open = append(w.open, openValue{node: n, written: w.written})
}

func (w *valueWriter) closeElement() {
	e := w.open[len(w.open)-1]
	w.open = w.open[:len(w.open)-1]
	if size := w.written - e.written; size <= shortValue && w.inked > e.written && (e.children > 1 || !e.lastIsText) {
		w.add(e.node, w.tail[len(w.tail)-size:])
	}
}

func (w *valueWriter) attribute(n int, value []byte) {
	if !isBlank(value) {
		w.add(n, value)
	}
}

func (w *valueWriter) text(n int, value []byte, blank bool) {
	w.child(true)
	if w.written += len(value); len(value) > shortValue {
		w.tail = w.tail[:0]
		return
	}
	if len(w.tail) > 16*shortValue {
		w.tail = w.tail[:copy(w.tail, w.tail[len(w.tail)-shortValue:])]
	}
	if w.tail = append(w.tail, value...); !blank {
		w.inked = w.written
		w.add(n, value)
	}
}

// finish returns the values section.
func (w *valueWriter) finish(buckets int) []byte {
	next := make([]uint32, buckets+1)
	for _, chunk := range w.entries {
		for _, e := range chunk {
			next[bucketOf(uint32(e>>32), buckets)+1]++
		}
	}
	for b := range buckets {
		next[b+1] += next[b]
	}
	nodes := make([]uint32, w.count)
	for _, chunk := range w.entries {
		for _, e := range chunk {
			b := bucketOf(uint32(e>>32), buckets)
			nodes[next[b]] = uint32(e)
			next[b]++
		}
	}
	tableSize := 8 + 4*buckets
	data := make([]byte, tableSize, tableSize+3*w.count)
	le.PutUint32(data, uint32(buckets))
	start := uint32(0)
	for b, end := range next[:buckets] {
		bucket, previous := nodes[start:end], uint32(0)
		if !slices.IsSorted(bucket) { // an element is added when it closes
			slices.Sort(bucket)
		}
		for _, n := range bucket {
			data = binary.AppendUvarint(data, uint64(n-previous))
			previous = n
		}
		le.PutUint32(data[8+4*b:], uint32(len(data)-tableSize))
		start = end
	}
	return data
}
