// Package substring finds a string in text.
//
// bytes.Index looks for the first byte of the needle, which in prose comes
// every few dozen bytes. This looks for the first and the last byte at their
// distance, 32 places at a time with AVX2, and so stops far less often. Where
// that does not pay, or without AVX2, it is bytes.Index.
package substring

import "bytes"

// vector is the places that one step of indexPair tries.
const vector = 32

// Index returns the position of the first needle in text, or -1, in linear time.
func Index(text, needle []byte) int {
	gap, from := len(needle)-1, 0
	// Each false alarm may cost a comparison of the whole needle, so they must stay rare.
	for wasted := 0; hasVectors && gap > 0 && len(text)-from-gap >= vector && wasted <= from+4*vector; wasted += vector + gap {
		i := indexPair(text[from:], needle[0], needle[gap], gap)
		if i < 0 {
			return -1
		}
		if from += i; bytes.HasPrefix(text[from:], needle) {
			return from
		}
		from++
	}
	if i := bytes.Index(text[from:], needle); i >= 0 {
		return from + i
	}
	return -1
}
