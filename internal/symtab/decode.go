// Package symtab compresses text with a static table of symbols, so that any
// value can be decoded alone and in place.
//
// The method follows FSST (Boncz, Neumann and Leis, 2020), but codes have 12
// bits instead of 8. Every byte therefore has a code of its own, and decoding
// needs no escape and no branch.
//
// # Format
//
// Codes 1 to 255 stand for the byte of that value, and code 256+i for symbol i
// of up to 3,840. Code 0 stands for no text and is never written.
//
// A table is a run of 8-byte entries with no header. An entry is the text of a
// code followed by zeros; text never contains NUL, so the length is implied. A
// symbol has 2 to 8 bytes. The size of the table tells which form it has:
//
//   - A short table has 0 to 30,720 bytes, and entry i is symbol i.
//   - A full table has 32,768 bytes, and entry c is the text of code c, the
//     single bytes included. Code 0 and unused codes have entries of zeros. It
//     decodes faster, and is written where its size hardly matters.
//
// Code k occupies bits 12k to 12k+11 of the code stream, where bit j is bit j%8
// of byte j/8. A stream of n codes fills (3n+1)/2 bytes, with any unused bits
// zero, and 6 zero bytes follow, so that 8 bytes can be loaded at any code.
//
// No symbol spans two values, and values follow each other with no gap, so the
// codes of a run of values decode to their concatenation. Neither the table nor
// the stream needs any alignment.
package symtab

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

const (
	codeBits = 12
	numCodes = 1 << codeBits
	codeMask = numCodes - 1

	// numLiterals is the number of codes that stand for a single byte.
	numLiterals = 256

	// symbolSize is the size of a stored symbol, and so the longest text of one.
	symbolSize = 8

	fullTableSize = numCodes * symbolSize

	// padding extends the two bytes that hold the last code to a 64-bit load.
	padding = 6

	// slack is the room that expand needs beyond symbolSize bytes a code. It may
	// store empty symbols after the last one.
	slack = symbolSize
)

// Decode appends the text of codes from to to-1 to dst. It allocates only if
// the text does not fit, and may overwrite any of dst's spare capacity.
//
// It panics with a bounds error if the range is not within codes. Other damage
// gives wrong text, of at most 8 bytes a code. It never touches memory outside
// its arguments.
func Decode(dst, table, codes []byte, from, to int) []byte {
	if from == to {
		return dst
	}
	// The first two checks keep the arithmetic of the third from overflowing.
	_ = codes[to]
	_ = codes[:to][from]
	_ = codes[codeOffset(to-1)+7]
	spare := dst[len(dst):cap(dst)]
	if to-from > codesThatFit(len(spare)) {
		return decodeTight(dst, table, codes, from, to)
	}
	return dst[:len(dst)+expand(spare, table, codes, from, to)]
}

// decodeTight is Decode for a dst that could not hold the longest possible text.
// It grows dst at most once, by what the text needs.
func decodeTight(dst, table, codes []byte, from, to int) []byte {
	dst, from = fill(dst, table, codes, from, to)
	size := 0
	for k := from; k < to; k++ {
		size += symbolLen(symbolAt(table, codes, k))
	}
	dst, from = fill(slices.Grow(dst, size), table, codes, from, to)
	for ; from < to; from++ {
		var text [symbolSize]byte
		symbol := symbolAt(table, codes, from)
		binary.LittleEndian.PutUint64(text[:], symbol)
		dst = append(dst, text[:symbolLen(symbol)]...)
	}
	return dst
}

// fill decodes until the codes end or dst is nearly full, and returns the first
// code that it left. Each step takes at least an eighth of the remaining room.
func fill(dst, table, codes []byte, from, to int) ([]byte, int) {
	for {
		spare := dst[len(dst):cap(dst)]
		n := min(to-from, codesThatFit(len(spare)))
		if n <= 0 {
			return dst, from
		}
		dst = dst[:len(dst)+expand(spare, table, codes, from, from+n)]
		from += n
	}
}

// codesThatFit returns how many codes expand can always decode into room bytes.
func codesThatFit(room int) int {
	return (room - slack) >> 3
}

// expandPortable writes the text of codes from to to-1 to out and returns its
// length. There must be at least one code and at most codesThatFit(len(out)).
func expandPortable(out, table, codes []byte, from, to int) int {
	n := 0
	for k := from; k < to; k++ {
		symbol := symbolAt(table, codes, k)
		binary.LittleEndian.PutUint64(out[n:n+symbolSize], symbol)
		n += symbolLen(symbol)
	}
	return n
}

// codeOffset returns the offset of the byte in which code k starts.
func codeOffset(k int) int {
	return k + k>>1
}

// symbolAt returns the text of code k as a little-endian word. A code that is
// not in the table stands for itself, which is right for a single byte and
// harmless for a damaged code.
func symbolAt(table, codes []byte, k int) uint64 {
	code := uint(binary.LittleEndian.Uint16(codes[k+k>>1:])) >> (k & 1 * 4) & codeMask
	i := code
	if len(table) != fullTableSize {
		i -= numLiterals
	}
	if i < uint(len(table))/symbolSize {
		return binary.LittleEndian.Uint64(table[i*symbolSize:])
	}
	return uint64(code)
}

// Begins reports whether the text of code k agrees with a start, which is up to 8 bytes as a little-endian word, as far as it goes.
func Begins(start uint64, table, codes []byte, k int) bool {
	symbol := symbolAt(table, codes, k)
	return (symbol^start)<<(8*(symbolSize-symbolLen(symbol))) == 0
}

// IsVisible reports whether the text of code k has a byte above that of a space.
func IsVisible(table, codes []byte, k int) bool {
	const ones = 0x0101010101010101
	symbol := symbolAt(table, codes, k)
	// A byte that carries into the next has its own top bit set.
	return (symbol+(0x7f-' ')*ones|symbol)&(0x80*ones) != 0
}

// symbolLen returns the length of a symbol's text.
func symbolLen(symbol uint64) int {
	return (bits.Len64(symbol) + 7) >> 3
}
