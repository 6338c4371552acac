package format

import (
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// The search section is a bit-sliced signature file. The stored text is cut into
// columns, and each column has a Bloom filter of the grams in it. The filters are
// stored transposed, a row for each bit, so that a search reads only the few rows
// of its own grams. It may name a column in vain, but never misses one.

const (
	// SearchReach is how many characters, whitespace aside, a column knows of text that starts in it.
	SearchReach = 24
	// SeamRow marks the columns from which a word runs on into a text node that is
	// not stored next, as when an attribute lies between.
	SeamRow = 0
	// MaxHashes is the most rows that one gram may have.
	MaxHashes = 4

	maxColumnWidth   = 1 << 16
	searchHeaderSize = 8
	stripeSize       = 8
	searchPadding    = 7 // lets any byte of a row be read as the start of a word

	// firstWide starts the scripts in which a single character says as much as a syllable or a word.
	firstWide = 0x2E80
)

// Grams turns characters into the keys of the grams that end with each. The zero
// value is at the start of a word.
type Grams struct {
	recent uint64 // 16 bits of each of the last four characters
	run    int    // characters since whitespace
}

// InWord reports whether a character has come since the last Break.
func (g *Grams) InWord() bool { return g.run > 0 }

// Break stands for whitespace.
func (g *Grams) Break() { g.run = 0 }

// Next takes a character that is not whitespace, and returns so many keys.
func (g *Grams) Next(c rune) (keys [2]uint64, count int) {
	key, ok := g.NextNarrow(c)
	switch {
	case c >= firstWide:
		return [2]uint64{key & 0xFFFF, key & 0xFFFFFFFF}, min(g.run, 2)
	case ok:
		return [2]uint64{key}, 1
	}
	return keys, 0
}

// NextNarrow is Next for a character of an alphabet, such as ASCII, which ends one gram at most.
func (g *Grams) NextNarrow(c rune) (key uint64, ok bool) {
	if uint32(c-'A') <= 'Z'-'A' {
		c += 'a' - 'A'
	}
	g.recent, g.run = g.recent<<16|uint64(uint16(c)), g.run+1
	return g.recent, g.run >= 4
}

// BreaksGrams reports whether c is whitespace, which no gram has.
func BreaksGrams(c byte) bool { return c <= ' ' && xmlchar.IsSpace(c) }

// A Shape is the size of each column's filter, and how many of its bits a gram sets.
type Shape struct{ Rows, Hashes int }

// GramHash returns the hash of a key. Each 16 bits of it, from the top, choose a row.
func GramHash(key uint64) uint64 {
	h := key * 0x9E3779B97F4A7C15
	return (h ^ h>>32) * 0xD6E8FEB86659FD93
}

// Row returns the row that the top 16 bits of a hash choose.
func (s Shape) Row(hash uint64) int { return 1 + int(hash>>48)*(s.Rows-1)>>16 }

// A Stripe is the columns First..End-1, which divide one text section. Each is Width positions of it.
type Stripe struct{ Width, First, End int }

// Search is the search section.
type Search struct {
	Shape
	Columns int
	stripes []byte
	bits    []byte
	rowSize int
}

// Read points s at the search section of an index with so many text sections.
func (s *Search) Read(data []byte, textSections int) {
	if len(data) < searchHeaderSize+textSections*stripeSize || u32(data, 4) != textSections {
		Inconsistent("search")
	}
	s.Shape = Shape{u16(data, 0), u16(data, 2)}
	s.bits = data[searchHeaderSize:]
	s.stripes = cut(&s.bits, textSections*stripeSize)
	s.Columns = u32(s.stripes, len(s.stripes)-4)
	s.rowSize = (s.Columns + 7) / 8
	if s.Rows < 2 || s.Hashes < 1 || s.Hashes > MaxHashes || len(s.bits) != s.Rows*s.rowSize+searchPadding {
		Inconsistent("search")
	}
}

// Stripe returns the columns of text section i.
func (s *Search) Stripe(i int) Stripe {
	stripe := Stripe{Width: u32(s.stripes, i*stripeSize), End: u32(s.stripes, i*stripeSize+4)}
	if i > 0 {
		stripe.First = u32(s.stripes, i*stripeSize-4)
	}
	if stripe.Width < 1 || stripe.Width > maxColumnWidth || stripe.First > stripe.End || stripe.End > s.Columns {
		Inconsistent("search")
	}
	return stripe
}

// Covers reports whether the stripe is right for a text section of so many positions.
func (s Stripe) Covers(positions int) bool { return s.End-s.First == (positions+s.Width-1)/s.Width }

// Having returns a bit for each of the 64 columns from first on, a multiple of 8,
// that has all of some rows. Bits past the last column mean nothing.
func (s *Search) Having(rows []uint16, first int) uint64 {
	having := ^uint64(0)
	for i := 0; i < len(rows) && having != 0; i++ {
		having &= le.Uint64(s.bits[int(rows[i])*s.rowSize+first/8:])
	}
	return having
}

// AppendHaving appends the columns among low..high-1 that have all of some rows.
func (s *Search) AppendHaving(dst []int32, rows []uint16, low, high int) []int32 {
	for first := low &^ 63; first < high; first += 64 {
		for having := s.Having(rows, first); having != 0; having &= having - 1 {
			if column := first + bits.TrailingZeros64(having); low <= column && column < high {
				dst = append(dst, int32(column))
			}
		}
	}
	return dst
}

// HasSeam reports whether a column has the SeamRow.
func (s *Search) HasSeam(column int) bool {
	return s.bits[SeamRow*s.rowSize+column/8]>>(column%8)&1 != 0
}

// WriteSearch returns a search section. tiles has, for each 64 columns, a word for each row.
func WriteSearch(shape Shape, stripes []Stripe, tiles []uint64) []byte {
	rowSize := (stripes[len(stripes)-1].End + 7) / 8
	data := make([]byte, 0, searchHeaderSize+len(stripes)*stripeSize+shape.Rows*rowSize+searchPadding)
	data = append32(append16(append16(data, shape.Rows), shape.Hashes), len(stripes))
	for _, s := range stripes {
		data = append32(append32(data, s.Width), s.End)
	}
	for row := range shape.Rows {
		end := len(data) + rowSize
		for i := row; i < len(tiles); i += shape.Rows {
			data = le.AppendUint64(data, tiles[i])
		}
		data = data[:end]
	}
	return append(data, make([]byte, searchPadding)...)
}

// Size returns the number of positions in a text section.
func (t *Text) Size() int {
	last := t.Block((len(t.blocks)/textBlockSize - 1) * BlockNodes)
	return last.Position(BlockNodes)
}

// NodeAt returns the node whose value has a position, and where that value ends. The node is not before node from.
func (t *Text) NodeAt(position, from int) (node, end int) {
	blocks := len(t.blocks) / textBlockSize
	startsBy := func(block int) bool { return block < blocks && u32(t.blocks, block*textBlockSize+8) <= position }
	low, step := from/BlockNodes, 1
	for ; startsBy(low + step); step *= 2 {
		low += step
	}
	for step /= 2; step > 0; step /= 2 {
		if startsBy(low + step) {
			low += step
		}
	}
	block := t.Block(low * BlockNodes)
	for rank, left := 0, block.Mask; left != 0; rank, left = rank+1, left&(left-1) {
		if end = block.base + block.ends.At(rank); end > position {
			return low*BlockNodes + bits.TrailingZeros64(left), end
		}
	}
	Inconsistent("text")
	return 0, 0
}
