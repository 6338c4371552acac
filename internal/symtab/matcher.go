package symtab

// This file finds the longest symbol at a position of the text. All seven
// lengths are probed at once in one direct-mapped hash table, with no branch.
// A slot holds one symbol, and a symbol whose slot is taken is refused, so every
// symbol of the table can be found.

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	// slotBits gives about 8 slots a symbol: few symbols are refused, and the
	// slots still stay close to the processor.
	slotBits = 15
	slotMask = 1<<slotBits - 1

	// hashFactor is 2^64 divided by the golden ratio.
	hashFactor = 0x9e3779b97f4a7c15

	// numLanes is enough independent matches to hide the latency of one. The
	// assembly is unrolled to match.
	numLanes = 4
)

// A token is a code, with the length of its text less one in the bits above.
type token uint16

// separator is the token of the NUL that ends a piece of text.
const separator token = 0

func (t token) code() int { return int(t & codeMask) }
func (t token) len() int  { return int(t>>codeBits) + 1 }

// matcher is a symbol table indexed for encoding.
type matcher struct {
	symbols [numCodes]uint64 // by code
	slots   [1 << slotBits]token
	size    int // codes in use
}

// reset leaves only the single bytes.
func (m *matcher) reset() {
	clear(m.slots[:])
	for b := range numLiterals {
		m.symbols[b] = uint64(b)
	}
	m.size = numLiterals
}

// slotOf returns the slot for the first n bytes of a word, given the word times
// hashFactor. The low n bytes of a product depend only on the low n bytes of the
// word, so one multiplication serves every length.
func slotOf(product uint64, n int) uint64 {
	return product >> (8*n - slotBits) & slotMask
}

// add gives symbol the next code, unless its slot is taken. The table must not
// be full.
func (m *matcher) add(symbol uint64) {
	n := symbolLen(symbol)
	if slot := &m.slots[slotOf(symbol*hashFactor, n)]; *slot == 0 {
		*slot = token((n-1)<<codeBits | m.size)
		m.symbols[m.size] = symbol
		m.size++
	}
}

// longest returns the token of the longest symbol that word starts with.
//
// It is kept out of line because the compiler uses branches, not conditional
// moves, for a value that it sees leading to the address of a load.
//
//go:noinline
func (m *matcher) longest(word uint64) token {
	product := word * hashFactor
	best := token(word & 0xff)
	best = m.probe(best, word, product, 2)
	best = m.probe(best, word, product, 3)
	best = m.probe(best, word, product, 4)
	best = m.probe(best, word, product, 5)
	best = m.probe(best, word, product, 6)
	best = m.probe(best, word, product, 7)
	return m.probe(best, word, product, 8)
}

// probe returns the token for the first n bytes of word, or else best.
func (m *matcher) probe(best token, word, product uint64, n int) token {
	t := m.slots[slotOf(product, n)]
	if m.symbols[t.code()] == word&(^uint64(0)>>(64-8*n)) {
		return t
	}
	return best
}

// parse returns the tokens of text, taking the longest match each time. It
// reuses the memory of tokens. The text is a run of pieces that each end in NUL.
// No symbol contains NUL, so each piece is parsed alone and followed by a
// separator.
//
// One match cannot start before the last has ended, so the text is divided
// between pieces into lanes, whose matches the processor overlaps.
func (m *matcher) parse(tokens []token, text []byte) []token {
	size := len(text)
	text = slices.Grow(text, symbolSize)[:size+symbolSize]
	tokens = resize(tokens, size)

	var lanes [numLanes]lane
	start := 0
	for i := range lanes {
		last := max(size*(i+1)/numLanes-1, 0)
		end := last + bytes.IndexByte(text[last:size], 0) + 1
		lanes[i] = lane{start: start, pos: start, end: end}
		start = end
	}
	done := 0 // tokens in each lane
	for {
		steps := size
		for i := range lanes {
			steps = min(steps, (lanes[i].end-lanes[i].pos)/symbolSize)
		}
		if steps == 0 {
			break
		}
		advance(m, &lanes, tokens[done:], text, steps)
		done += steps
	}

	// Close the gaps between the lanes' tokens, finishing each lane on the way.
	n := 0
	for _, l := range lanes {
		n += copy(tokens[n:], tokens[l.start:][:done])
		for ; l.pos < l.end; n++ {
			tokens[n] = m.longest(wordAt(text, l.pos))
			l.pos += tokens[n].len()
		}
	}
	return tokens[:n]
}

// A lane is a part of the text, parsed as far as pos. It has no more tokens than
// bytes, so they too are kept from offset start.
type lane struct{ start, pos, end int }

// advancePortable takes steps tokens, at least one, from each lane. Each must
// have symbolSize bytes left for every step.
func advancePortable(m *matcher, lanes *[numLanes]lane, tokens []token, text []byte, steps int) {
	for step := range steps {
		for i := range lanes {
			l := &lanes[i]
			t := m.longest(wordAt(text, l.pos))
			tokens[l.start+step] = t
			l.pos += t.len()
		}
	}
}

func wordAt(text []byte, i int) uint64 {
	return binary.LittleEndian.Uint64(text[i : i+symbolSize])
}
