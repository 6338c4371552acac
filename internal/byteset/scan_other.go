//go:build !amd64 || purego

package byteset

func index(s *Set, b []byte) int { return indexPortable(s, b) }

func lastIndex(s *Set, b []byte) int { return lastIndexPortable(s, b) }

func appendIndexes(s *Set, dst []uint64, b []byte, base int) []uint64 {
	return appendIndexesPortable(s, dst, b, base)
}
