package index

import (
	"math/bits"
	"slices"
)

// A List is a sorted list of nodes, read in place. It is cut into blocks. Each
// stores its first node in full and all its nodes as offsets from that one, in
// as many bits as the last needs, so that any entry is read in constant time.
type List struct {
	heads []byte // per block: first node, byte offset into bits, width
	bits  []byte
	count int
}

const (
	listBlock = 64
	headBytes = 9
	// listPadding lets the last offset be read with a 64-bit load.
	listPadding = 8
)

// Len returns the number of nodes.
func (l *List) Len() int { return l.count }

// A block is one unpacked head.
type block struct {
	bits        []byte
	first       int
	width, mask uint
}

func (l *List) block(b int) block {
	head := l.heads[b*headBytes:][:headBytes]
	width := uint(head[8]) & 31
	return block{l.bits[u32(head, 4):], u32(head, 0), width, 1<<width - 1}
}

func (b *block) at(i int) int {
	bit := uint(i) * b.width
	return b.first + int(uint(le.Uint64(b.bits[bit>>3:])>>(bit&7))&b.mask)
}

// At returns node i.
func (l *List) At(i int) int {
	b := l.block(i / listBlock)
	return b.at(i % listBlock)
}

// Rank returns the number of nodes before n, given that there are at least from.
// It takes time logarithmic in the difference.
func (l *List) Rank(n, from int) int {
	blocks := len(l.heads) / headBytes
	low, step := from/listBlock, 1
	if from >= l.count {
		return l.count
	}
	for ; low+step < blocks && u32(l.heads, (low+step)*headBytes) < n; step *= 2 {
		low += step
	}
	for step /= 2; step > 0; step /= 2 {
		if low+step < blocks && u32(l.heads, (low+step)*headBytes) < n {
			low += step
		}
	}
	b, i := l.block(low), 0
	for size := min(listBlock, l.count-low*listBlock); size > 1; size -= size / 2 {
		i += size / 2 & ((b.at(i+size/2) - n) >> (bits.UintSize - 1))
	}
	if b.at(i) < n {
		i++
	}
	return max(from, low*listBlock+i)
}

// AppendTo appends all the nodes.
func (l *List) AppendTo(dst []Node) []Node {
	start := len(dst)
	dst = slices.Grow(dst, l.count)[:start+l.count]
	for i := 0; i < l.count; i += listBlock {
		b := l.block(i / listBlock)
		b.unpack(dst[start+i : start+min(i+listBlock, l.count)])
	}
	return dst
}

func (b *block) unpack(out []Node) {
	packed, first, width, mask := b.bits, uint64(b.first), b.width, uint64(b.mask)
	i, bit := 0, uint(0)
	if width <= 28 { // one load holds two offsets
		for ; i+1 < len(out); i, bit = i+2, bit+2*width {
			pair := le.Uint64(packed[bit>>3:bit>>3+8]) >> (bit & 7)
			out[i], out[i+1] = Node(first+pair&mask)<<32, Node(first+pair>>(width&63)&mask)<<32
		}
	}
	for ; i < len(out); i++ {
		out[i] = NodeAt(b.at(i))
	}
}

// AppendChosen appends node i for every set bit i of chosen.
func (l *List) AppendChosen(dst []Node, chosen []uint64) []Node {
	for w, word := range chosen {
		if word == 0 {
			continue
		}
		b, start, count := l.block(w), len(dst), bits.OnesCount64(word)
		dst = slices.Grow(dst, count)[:start+count]
		out := dst[start:]
		if count == listBlock {
			b.unpack(out)
			continue
		}
		packed, first, width, mask := b.bits, uint64(b.first), b.width, uint64(b.mask)
		for i := range out {
			bit := uint(bits.TrailingZeros64(word)) * width
			out[i] = Node(first+le.Uint64(packed[bit>>3:bit>>3+8])>>(bit&7)&mask) << 32
			word &= word - 1
		}
	}
	return dst
}

// A listWriter packs one list.
type listWriter struct {
	pending []uint32
	heads   []byte // with offsets into this list's own bits
	bits    []byte
}

func (w *listWriter) add(n int) {
	if w.pending = append(w.pending, uint32(n)); len(w.pending) == listBlock {
		w.flush()
	}
}

func (w *listWriter) flush() {
	if len(w.pending) == 0 {
		return
	}
	first := w.pending[0]
	width := bits.Len32(w.pending[len(w.pending)-1] - first)
	w.heads = append(append32(le.AppendUint32(w.heads, first), len(w.bits)), byte(width))
	var buffer uint64
	filled := 0
	for _, n := range w.pending {
		buffer |= uint64(n-first) << filled
		if filled += width; filled >= 32 {
			w.bits = le.AppendUint32(w.bits, uint32(buffer))
			buffer >>= 32
			filled -= 32
		}
	}
	for ; filled > 0; filled -= 8 {
		w.bits = append(w.bits, byte(buffer))
		buffer >>= 8
	}
	w.pending = w.pending[:0]
}
