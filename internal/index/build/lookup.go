package build

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/index/format"
)

// bucketLoad keeps the bucket table at one bit an entry.
const bucketLoad = 32

// forestBucketLoad makes the gaps between a bucket's nodes short enough for two
// bytes. A collection's filters already spare most look-ups.
const forestBucketLoad = 128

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
	*last = append(*last, uint64(format.ValueHash(value))<<32|uint64(n))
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
	if size := w.written - e.written; size <= format.ShortValue && w.inked > e.written && (e.children > 1 || !e.lastIsText) {
		w.add(e.node, w.tail[len(w.tail)-size:])
	}
}

func (w *valueWriter) attribute(n int, value []byte) {
	if !format.IsBlank(value) {
		w.add(n, value)
	}
}

func (w *valueWriter) text(n int, value []byte, blank bool) {
	w.child(true)
	w.written += len(value)
	if len(value) > format.ShortValue {
		w.tail = w.tail[:0]
		return
	}
	if len(w.tail) > 16*format.ShortValue {
		w.tail = w.tail[:copy(w.tail, w.tail[len(w.tail)-format.ShortValue:])]
	}
	w.tail = append(w.tail, value...)
	if !blank {
		w.inked = w.written
		w.add(n, value)
	}
}

// finish returns the values section.
func (w *valueWriter) finish(buckets int) []byte {
	next := make([]uint32, buckets+1)
	for _, chunk := range w.entries {
		for _, e := range chunk {
			next[format.BucketOf(uint32(e>>32), buckets)+1]++
		}
	}
	for b := range buckets {
		next[b+1] += next[b]
	}
	nodes := make([]uint32, w.count)
	for _, chunk := range w.entries {
		for _, e := range chunk {
			b := format.BucketOf(uint32(e>>32), buckets)
			nodes[next[b]] = uint32(e)
			next[b]++
		}
	}
	data := format.NewLookup(buckets, 3*w.count)
	start := uint32(0)
	for b, end := range next[:buckets] {
		bucket := nodes[start:end]
		if !slices.IsSorted(bucket) { // an element is added when it closes
			slices.Sort(bucket)
		}
		data = data.AppendBucket(b, bucket)
		start = end
	}
	return data
}

// hashes returns the distinct hashes of the entries, ascending.
func (w *valueWriter) hashes() []uint32 {
	hashes := make([]uint32, 0, w.count)
	for _, chunk := range w.entries {
		for _, e := range chunk {
			hashes = append(hashes, uint32(e>>32))
		}
	}
	return slices.Compact(radixSort(hashes))
}

// radixSort is several times faster than slices.Sort on so many hashes. It overwrites from.
func radixSort(from []uint32) []uint32 {
	to := make([]uint32, len(from))
	for shift := 0; shift < 32; shift += 8 {
		var next [257]int
		for _, x := range from {
			next[1+int(byte(x>>shift))]++
		}
		for digit := range 256 {
			next[digit+1] += next[digit]
		}
		for _, x := range from {
			to[next[byte(x>>shift)]] = x
			next[byte(x>>shift)]++
		}
		from, to = to, from
	}
	return from
}
