package scalar

import (
	"iter"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

func skipSpace(s []byte, i int) int {
	for i < len(s) && xmlchar.IsSpace(s[i]) {
		i++
	}
	return i
}

// HasContent reports whether s has more than whitespace.
func HasContent(s []byte) bool { return skipSpace(s, 0) < len(s) }

// Fields yields the parts of s that XML whitespace separates.
func Fields(s []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for i := skipSpace(s, 0); i < len(s); i = skipSpace(s, i) {
			start := i
			for i < len(s) && !xmlchar.IsSpace(s[i]) {
				i++
			}
			if !yield(s[start:i]) {
				return
			}
		}
	}
}

// AppendNormalized appends normalize-space() of s.
func AppendNormalized(dst, s []byte) []byte {
	for i := skipSpace(s, 0); i < len(s); {
		// Words with single spaces between them are copied in one piece.
		start := i
		for i < len(s) && (!xmlchar.IsSpace(s[i]) || s[i] == ' ' && i+1 < len(s) && !xmlchar.IsSpace(s[i+1])) {
			i++
		}
		dst = append(dst, s[start:i]...)
		if i = skipSpace(s, i); i < len(s) {
			dst = append(dst, ' ')
		}
	}
	return dst
}
