package format

import "math/bits"

// A TextBlock is the values of BlockNodes nodes of a text section.
type TextBlock struct {
	// Mask has a bit for each node that stores a value.
	Mask uint64
	base int
	ends Column
}

// Block returns the block that has node i.
func (t *Text) Block(i int) TextBlock {
	block := t.blocks[i/BlockNodes*textBlockSize:][:textBlockSize]
	where := u32(block, 12)
	return TextBlock{le.Uint64(block), u32(block, 8), Column{t.ends[where>>2:], 1 << (where & 3)}}
}

// Position returns where the values of the block's nodes from i on start. i may be BlockNodes.
func (b *TextBlock) Position(i int) int {
	if rank := bits.OnesCount64(b.Mask & (1<<uint(i) - 1)); rank > 0 {
		return b.base + b.ends.At(rank-1)
	}
	return b.base
}
