// Package unicode15 has case mapping, case folding, quoting and the classes of
// regular expressions as they are in Unicode 15.0, whatever the toolchain.
//
// Packages unicode, regexp and x/text move to a new Unicode with new versions of
// Go. A database may hold an index on lower-case() or matches(), and is corrupt
// if one answer changes. So these answers are fixed for good: they are those of
// Go 1.26 and x/text 0.44, from which generate.go took the tables.
package unicode15

//go:generate go run generate.go

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// A span is the characters from lo to hi, inclusive.
type span struct{ lo, hi rune }

// A set is the characters of some spans, in any order.
type set []span

// numbers reads a table: integers in base 36, with space between them.
func numbers(table string) []rune {
	var list []rune
	for field := range strings.FieldsSeq(table) {
		n, err := strconv.ParseInt(field, 36, 32)
		if err != nil {
			panic(err)
		}
		list = append(list, rune(n))
	}
	return list
}

// readSet reads a table that has each span's distance from the one before, and its hi - lo.
func readSet(table string) set {
	var s set
	var end rune
	for pair := range slices.Chunk(numbers(table), 2) {
		lo := end + pair[0]
		end = lo + pair[1]
		s = append(s, span{lo, end})
	}
	return s
}

// complement returns the characters that are not in s, which it sorts.
func (s set) complement() set {
	slices.SortFunc(s, func(a, b span) int { return cmp.Compare(a.lo, b.lo) })
	var others set
	var next rune
	for _, member := range s {
		if member.lo > next {
			others = append(others, span{next, member.lo - 1})
		}
		next = max(next, member.hi+1)
	}
	if next <= utf8.MaxRune {
		others = append(others, span{next, utf8.MaxRune})
	}
	return others
}

// has reports whether r is in s, which is sorted.
func (s set) has(r rune) bool {
	_, found := slices.BinarySearchFunc(s, r, func(s span, r rune) int { return int(min(max(r, s.lo), s.hi) - r) })
	return found
}

var unassigned = sync.OnceValue(func() set { return readSet(classCn.members) })

// IsUnassigned reports whether Unicode 15.0 lacks a character.
func IsUnassigned(r rune) bool { return r >= utf8.RuneSelf && unassigned().has(r) }
