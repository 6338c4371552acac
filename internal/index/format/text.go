package format

import (
	"math/bits"
	"slices"
)

const (
	// BlockNodes is the number of nodes in a block of a text section: one for
	// each bit of its mask. A section starts at a multiple of it.
	BlockNodes = 64

	// A block is a mask of the nodes that store a value, the position at which
	// their values start, and the offset and width of their ends.
	textBlockSize  = 16
	textHeaderSize = 8
)

// Text is one text section: the values of a range of nodes, which it numbers
// from 0. A position in it counts the codes of the symbol table, or bytes if
// there is none.
type Text struct {
	blocks []byte
	ends   []byte
	Table  []byte // empty if the text is not compressed
	Codes  []byte
}

// Read points t at a text section of so many nodes.
func (t *Text) Read(data []byte, nodes int) {
	endsSize, tableSize := u32(data, 0), u32(data, 4)
	data = data[textHeaderSize:]
	blocks := cut(&data, (nodes+BlockNodes-1)/BlockNodes*textBlockSize)
	t.ends = cut(&data, endsSize)
	t.Table = cut(&data, tableSize)
	t.blocks, t.Codes = blocks, data
}

// IsRead reports whether Read has succeeded.
func (t *Text) IsRead() bool { return t.blocks != nil }

// Span returns the positions between which the value of node i lies. They are
// equal for a node that stores none.
func (t *Text) Span(i int) (from, to int) {
	block := t.blocks[i/BlockNodes*textBlockSize:][:textBlockSize]
	mask, bit := le.Uint64(block), uint(i)%BlockNodes
	if mask>>bit&1 == 0 {
		return 0, 0
	}
	base, where := u32(block, 8), u32(block, 12)
	ends := Column{t.ends[where>>2:], 1 << (where & 3)}
	rank := bits.OnesCount64(mask & (1<<bit - 1))
	if rank > 0 {
		from = ends.At(rank - 1)
	}
	return base + from, base + ends.At(rank)
}

// Offset returns the byte of Codes at which a position lies.
func (t *Text) Offset(position int) int {
	if len(t.Table) == 0 {
		return position
	}
	return position + position/2
}

// IsGapless reports whether only the nodes first..end-1 store values, none of
// them empty, and each starts where the one before ends.
func (t *Text) IsGapless(first, end int) bool {
	position := 0
	for block := range len(t.blocks) / textBlockSize {
		if u32(t.blocks, block*textBlockSize+12)&3 == 3 { // no such width
			return false
		}
		for mask := le.Uint64(t.blocks[block*textBlockSize:]); mask != 0; mask &= mask - 1 {
			i := block*BlockNodes + bits.TrailingZeros64(mask)
			from, to := t.Span(i)
			if i < first || i >= end || from != position || to <= from {
				return false
			}
			position = to
		}
	}
	return true
}

// AppendText appends a text section. masks has a bit for each node that stores
// a value, and ends the position at which each of those values ends.
func AppendText(dst []byte, masks []uint64, ends []uint32, table, codes []byte) []byte {
	eachBlock := func(visit func(mask uint64, base uint32, ends []uint32, width int)) {
		rest, base := ends, uint32(0)
		for _, mask := range masks {
			own, next := rest[:bits.OnesCount64(mask)], base
			if len(own) > 0 {
				next = own[len(own)-1]
			}
			visit(mask, base, own, WidthOf(int(next-base)))
			rest, base = rest[len(own):], next
		}
	}
	endsSize := 0
	eachBlock(func(_ uint64, _ uint32, ends []uint32, width int) { endsSize += len(ends) * width })
	dst = slices.Grow(dst, textHeaderSize+len(masks)*textBlockSize+endsSize+len(table)+len(codes))
	dst = append32(append32(dst, endsSize), len(table))
	offset := 0
	eachBlock(func(mask uint64, base uint32, ends []uint32, width int) {
		dst = append32(le.AppendUint32(le.AppendUint64(dst, mask), base), offset<<2|width>>1)
		offset += len(ends) * width
	})
	eachBlock(func(_ uint64, base uint32, ends []uint32, width int) {
		for _, end := range ends {
			dst = AppendNumber(dst, width, int(end-base))
		}
	})
	return append(append(dst, table...), codes...)
}
