package scalar

// Counting and cutting by characters. A character is any byte that does not
// continue a UTF-8 sequence, so eight bytes are counted at once and nothing is
// decoded.

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unicode/utf8"
)

const (
	wordSize = 8
	highBits = 0x8080808080808080
)

// charsInWord counts the characters that start in the first wordSize bytes.
func charsInWord(s []byte) int {
	word := binary.LittleEndian.Uint64(s)
	continuations := word &^ (word << 1) & highBits // the bytes 10xxxxxx
	return wordSize - bits.OnesCount64(continuations)
}

// Length is string-length().
func Length(s []byte) int {
	n := 0
	for ; len(s) >= wordSize; s = s[wordSize:] {
		n += charsInWord(s)
	}
	for _, c := range s {
		if utf8.RuneStart(c) {
			n++
		}
	}
	return n
}

// prefixSize returns the size in bytes of the first chars characters of s, or
// of all s if it has fewer. chars is whole or infinite, and not negative.
func prefixSize(s []byte, chars float64) int {
	if chars >= float64(len(s)) {
		return len(s)
	}
	i, left := 0, int(chars)
	for ; left >= wordSize && i+wordSize <= len(s); i += wordSize {
		left -= charsInWord(s[i:])
	}
	for ; i < len(s); i++ {
		if utf8.RuneStart(s[i]) {
			if left == 0 {
				break
			}
			left--
		}
	}
	return i
}

// Substring is substring() with two arguments. The result is part of s.
func Substring(s []byte, start float64) []byte {
	return between(s, Round(start), math.Inf(1))
}

// SubstringN is substring() with three arguments. The result is part of s.
func SubstringN(s []byte, start, length float64) []byte {
	first := Round(start)
	return between(s, first, first+Round(length))
}

// between returns the characters at positions from first up to but not
// including end, counted from 1.
func between(s []byte, first, end float64) []byte {
	first = max(first, 1)
	if first < end { // false if either is NaN
		s = s[prefixSize(s, first-1):]
		return s[:prefixSize(s, end-first)]
	}
	return s[:0]
}
