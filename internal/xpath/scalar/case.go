package scalar

import (
	"slices"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/unicode15"
)

// A caseMapping converts to one case.
type caseMapping struct {
	firstLetter   byte // of the ASCII letters that change
	appendUnicode func(dst, s []byte) []byte
}

var (
	toLower = caseMapping{'A', unicode15.AppendLower}
	toUpper = caseMapping{'a', unicode15.AppendUpper}
)

// AppendLower appends lower-case() of s, by Unicode's full mappings for no
// language in particular.
func AppendLower(dst, s []byte) []byte { return toLower.append(dst, s) }

// AppendUpper appends upper-case() of s, by the same mappings: ß gives SS.
func AppendUpper(dst, s []byte) []byte { return toUpper.append(dst, s) }

func (m *caseMapping) append(dst, s []byte) []byte {
	const letters, caseBit = 26, 'a' ^ 'A'
	dst = slices.Grow(dst, len(s))
	out, first := dst[len(dst):len(dst)+len(s)], m.firstLetter
	for i, c := range s {
		if c >= utf8.RuneSelf {
			// Start again, since a mapping can depend on the letters before.
			return m.appendUnicode(dst, s)
		}
		if c-first < letters {
			c ^= caseBit
		}
		out[i] = c
	}
	return dst[:len(dst)+len(s)]
}

// LangMatches is the test of lang(): whether the xml:lang value lang is want
// or a sublanguage of it, ignoring case.
func LangMatches(lang, want []byte) bool {
	n := prefixSize(lang, float64(Length(want)))
	return (n == len(lang) || lang[n] == '-') && unicode15.EqualFold(lang[:n], want)
}
