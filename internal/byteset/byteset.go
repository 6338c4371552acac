// Package byteset finds the bytes of a slice that belong to a set.
//
// Every scan is linear, reads nothing outside the slice it is given, and keeps
// no reference to the slice or the set. On amd64 with AVX2 it tests 64 bytes a
// step, whatever the size of the set. The purego build tag selects the portable
// code everywhere.
package byteset

// Set is a set of byte values. The zero value is empty.
type Set struct {
	// rows holds two 16-byte shuffle tables, for the values below 128 and for
	// the rest. A value's low nibble picks the row, and bits 4 to 6 the bit.
	rows [32]byte
}

// Add puts b in the set.
func (s *Set) Add(b byte) {
	s.rows[b&15|b>>3&16] |= 1 << (b >> 4 & 7)
}

// Has reports whether b is in the set.
func (s *Set) Has(b byte) bool {
	return s.bit(b) != 0
}

// bit returns 1 if b is in the set and 0 if not.
func (s *Set) bit(b byte) uint32 {
	return uint32(s.rows[b&15|b>>3&16]) >> (b >> 4 & 7) & 1
}

// Index returns the position of the first byte of b that is in the set, or -1.
func (s *Set) Index(b []byte) int {
	return index(s, b)
}

// LastIndex returns the position of the last byte of b that is in the set, or -1.
func (s *Set) LastIndex(b []byte) int {
	return lastIndex(s, b)
}

// AppendIndexes appends uint64(base+i)<<32, in ascending order of i, for every
// b[i] that is in the set. It allocates only if the results do not fit in dst,
// and may overwrite any of dst's spare capacity.
func (s *Set) AppendIndexes(dst []uint64, b []byte, base int) []uint64 {
	return appendIndexes(s, dst, b, base)
}
