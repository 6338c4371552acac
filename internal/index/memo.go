package index

import (
	"encoding/binary"
	"math/bits"
)

// A Memo has the answers of one test for short values of one index. It knows a value
// by how it is stored, so one that comes again, as a status, a language or a small
// number does, is neither decoded nor tested again. The zero value is empty.
type Memo struct {
	// A slot has the key of a value, or 0, with the answer in its top bit.
	slots  [1 << memoBits]uint64
	isUsed bool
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

// Note records the answer for node i of a batch that ReadUnknown has filled.
func (m *Memo) Note(b *Batch, i int, answer bool) {
	key := b.keys[i]
	if key == 0 || b.leafy>>i&1 == 0 {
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
	for i := range nodes {
		b.keys[i] = 0
		if b.leafy>>i&1 == 1 {
			b.keys[i] = b.segments[i].key(uint(b.spans[i].From), uint(b.spans[i].To))
		}
	}
	for i, key := range b.keys[:len(nodes)] {
		slot := *m.slot(key)
		// The top bit of x|-x says that x is not 0.
		differs := (slot ^ key) << 1
		hit := (key | -key) &^ (differs | -differs) >> 63
		known, yes = known|hit<<(i%BatchSize), yes|hit&(slot>>63)<<(i%BatchSize)
	}
	if bits.OnesCount64(known) < len(nodes) {
		t.decode(b, len(nodes), b.leafy&^known, limit)
	} else {
		clear(b.segments[:len(nodes)])
	}
	return known, yes
}

// key returns that of a span, or 0 if it is empty or too long for one.
func (s *segment) key(from, to uint) uint64 {
	width, number := uint(8), uint64(s.entry)
	if len(s.Table) > 0 {
		width = codeBits
	}
	at, size := from*width, (to-from)*width
	if at/8+8 > uint(len(s.Codes)) || number >= keySections {
		return 0
	}
	// Without a branch, this also fetches a long value, which is decoded next.
	word := binary.LittleEndian.Uint64(s.Codes[at/8:]) >> (at % 8)
	isShort := uint64(-int64(size) & (int64(size) - keyBits - 1) >> 63)
	return (word&(1<<(size%64)-1) | number<<keyBits) & isShort
}
