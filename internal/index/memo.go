package index

import (
	"encoding/binary"
	"math/bits"

	"github.com/xpathlite/xpathlite/internal/symtab"
)

// A Memo has the answers of one test for short values of one index. It knows a value
// by how it is stored, so one that comes again, as a status, a language or a small
// number does, is neither decoded nor tested again. The zero value is empty.
type Memo struct {
	// A slot has the key of a value, or 0, with the answer in its top bit.
	slots  [1 << memoBits]uint64
	isUsed bool

	// See Expect.
	start              uint64
	expects, otherwise bool
}

const (
	memoBits = 9
	// A key is up to keyBits of codes or bytes, none of which is 0, and above them the number of the text section.
	keyBits     = 48
	keySections = 1 << (63 - keyBits)
	codeBits    = 12
)

func (m *Memo) slot(key uint64) *uint64 { return &m.slots[key*0x9E3779B97F4A7C15>>(64-memoBits)] }

// Clear forgets the answers. m may be nil.
func (m *Memo) Clear() {
	if m != nil && m.isUsed {
		*m = Memo{}
	}
}

// Expect says that all values but one have the same answer, so that the first symbol of most is enough.
func (m *Memo) Expect(value []byte, otherwise bool) {
	var start [8]byte
	copy(start[:], value)
	m.start, m.expects, m.otherwise, m.isUsed = binary.LittleEndian.Uint64(start[:]), true, otherwise, true
}

// unexpected returns those of some located nodes whose values do not start as the expected one does.
func (m *Memo) unexpected(b *Batch, among uint64) (found uint64) {
	for ; among != 0; among &= among - 1 {
		i := bits.TrailingZeros64(among) % BatchSize
		switch s, from := b.segments[i], int(b.spans[i].From); {
		case from == int(b.spans[i].To):
		case len(s.Table) == 0 && s.Codes[from] != byte(m.start), len(s.Table) > 0 && !symtab.Begins(m.start, s.Table, s.Codes, from):
			found |= 1 << i
		}
	}
	return found
}

// Note records the answer for node i of a batch that ReadUnknown has filled.
func (m *Memo) Note(b *Batch, i int, answer bool) {
	key := b.keys[i]
	if key == 0 {
		return
	}
	slot := m.slot(key)
	*slot, m.isUsed = key, true
	if answer {
		*slot |= 1 << 63
	}
}

// ReadUnknown is ReadBatch for the nodes whose answer m lacks. It returns a bit for each
// of the others, and one for each of those whose answer is yes.
func (d *Doc) ReadUnknown(b *Batch, m *Memo, nodes []Node, depth, limit int) (known, yes uint64) {
	t := d.locate(b, nodes, depth)
	clear(b.keys[:len(nodes)])
	for left := b.leafy; left != 0; {
		left = b.segments[bits.TrailingZeros64(left)].setKeys(b, left)
	}
	for i, key := range b.keys[:len(nodes)] {
		slot := *m.slot(key)
		// The top bit of x|-x says that x is not 0.
		differs := (slot ^ key) << 1
		hit := (key | -key) &^ (differs | -differs) >> 63
		known, yes = known|hit<<(i%BatchSize), yes|hit&(slot>>63)<<(i%BatchSize)
	}
	if m.expects {
		others := m.unexpected(b, b.leafy&^known)
		known |= others
		if m.otherwise {
			yes |= others
		}
	}
	if bits.OnesCount64(known) < len(nodes) {
		t.decode(b, len(nodes), b.leafy&^known, limit)
	} else {
		clear(b.segments[:len(nodes)])
	}
	return known, yes
}

// setKeys gives a key to each of some located nodes, from the first, as long as they are in s, and
// returns the rest. The key stays 0 if the value is empty or too long for one.
func (s *segment) setKeys(b *Batch, left uint64) uint64 {
	codes, width, number := s.Codes, uint(8), uint64(s.entry)
	if len(s.Table) > 0 {
		width = codeBits
	}
	if number >= keySections {
		codes = nil
	}
	for ; left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left) % BatchSize
		if b.segments[i] != s {
			break
		}
		bit, size := uint(b.spans[i].From)*width, uint(b.spans[i].To-b.spans[i].From)*width
		if at := bit / 8; size > 0 && at+8 <= uint(len(codes)) {
			// Without a branch on the size, this also fetches a long value, which is decoded next.
			word := binary.LittleEndian.Uint64(codes[at:at+8]) >> (bit % 8)
			isShort := uint64((int64(size) - keyBits - 1) >> 63)
			b.keys[i] = (word&(1<<(size%64)-1) | number<<keyBits) & isShort
		}
	}
	return left
}
