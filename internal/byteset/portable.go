package byteset

import (
	"math/bits"
	"slices"
)

// blockSize is the number of bytes whose hits fit in one 64-bit mask.
const blockSize = 64

func indexPortable(s *Set, b []byte) int {
	for i, c := range b {
		if s.Has(c) {
			return i
		}
	}
	return -1
}

func lastIndexPortable(s *Set, b []byte) int {
	for i := len(b) - 1; i >= 0; i-- {
		if s.Has(b[i]) {
			return i
		}
	}
	return -1
}

func appendIndexesPortable(s *Set, dst []uint64, b []byte, base int) []uint64 {
	for len(b) > 0 {
		block := b[:min(len(b), blockSize)]
		var hits uint64
		for i := len(block) - 1; i >= 0; i-- {
			hits = hits<<1 | uint64(s.bit(block[i]))
		}
		dst = appendHits(dst, hits, base)
		b, base = b[len(block):], base+len(block)
	}
	return dst
}

// appendHits appends uint64(base+i)<<32 for every bit i that is set in hits.
func appendHits(dst []uint64, hits uint64, base int) []uint64 {
	dst = reserve(dst, bits.OnesCount64(hits))
	for ; hits != 0; hits &= hits - 1 {
		dst = append(dst, uint64(base+bits.TrailingZeros64(hits))<<32)
	}
	return dst
}

// reserve makes room for n more results. It doubles, because append's growth
// by a quarter would copy a long result five times over.
func reserve(dst []uint64, n int) []uint64 {
	if n <= cap(dst)-len(dst) {
		return dst
	}
	return slices.Grow(dst, max(n, len(dst)))
}
