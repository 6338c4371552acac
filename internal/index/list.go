package index

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index/format"
)

// A List is the nodes of one path, in document order, read in place. Any of
// them is read in constant time.
type List struct {
	blocks format.Blocks
	count  int
}

// Len returns the number of nodes.
func (l *List) Len() int { return l.count }

// At returns node i.
func (l *List) At(i int) int {
	b := l.blocks.Block(i / format.ListBlock)
	return b.At(i % format.ListBlock)
}

// Rank returns the number of nodes before n, given that there are at least from.
// It takes time logarithmic in the difference.
func (l *List) Rank(n, from int) int {
	blocks := l.blocks.Len()
	low, step := from/format.ListBlock, 1
	if from >= l.count {
		return l.count
	}
	for ; low+step < blocks && l.blocks.First(low+step) < n; step *= 2 {
		low += step
	}
	for step /= 2; step > 0; step /= 2 {
		if low+step < blocks && l.blocks.First(low+step) < n {
			low += step
		}
	}
	b, i := l.blocks.Block(low), 0
	for size := min(format.ListBlock, l.count-low*format.ListBlock); size > 1; size -= size / 2 {
		i += size / 2 & ((b.At(i+size/2) - n) >> (bits.UintSize - 1))
	}
	if b.At(i) < n {
		i++
	}
	return max(from, low*format.ListBlock+i)
}

// AppendTo appends all the nodes.
func (l *List) AppendTo(dst []Node) []Node { return l.AppendRange(dst, 0, l.count) }

// AppendRange appends the nodes from..to-1.
func (l *List) AppendRange(dst []Node, from, to int) []Node {
	dst = slices.Grow(dst, to-from)
	for ; from < to && from%format.ListBlock != 0; from++ {
		dst = append(dst, NodeAt(l.At(from)))
	}
	for ; from < to; from += format.ListBlock {
		b, start := l.blocks.Block(from/format.ListBlock), len(dst)
		dst = dst[:start+min(format.ListBlock, to-from)]
		unpack(&b, dst[start:])
	}
	return dst
}

// unpack fills out with the first nodes of a block.
func unpack(b *format.Block, out []Node) {
	packed, first, width, mask := b.Bits, uint64(b.First), b.Width, uint64(b.Mask)
	i, bit := 0, uint(0)
	if width <= 28 { // one load holds two offsets
		for ; i+1 < len(out); i, bit = i+2, bit+2*width {
			pair := binary.LittleEndian.Uint64(packed[bit>>3:bit>>3+8]) >> (bit & 7)
			out[i], out[i+1] = Node(first+pair&mask)<<32, Node(first+pair>>(width&63)&mask)<<32
		}
	}
	for ; i < len(out); i++ {
		out[i] = NodeAt(b.At(i))
	}
}

// AppendChosen appends node i for every set bit i of chosen.
func (l *List) AppendChosen(dst []Node, chosen []uint64) []Node {
	for w, word := range chosen {
		if word == 0 {
			continue
		}
		b, start, count := l.blocks.Block(w), len(dst), bits.OnesCount64(word)
		dst = slices.Grow(dst, count)[:start+count]
		out := dst[start:]
		if count == format.ListBlock {
			unpack(&b, out)
			continue
		}
		packed, first, width, mask := b.Bits, uint64(b.First), b.Width, uint64(b.Mask)
		for i := range out {
			bit := uint(bits.TrailingZeros64(word)) * width
			out[i] = Node(first+binary.LittleEndian.Uint64(packed[bit>>3:bit>>3+8])>>(bit&7)&mask) << 32
			word &= word - 1
		}
	}
	return dst
}
