package scalar

import (
	"bytes"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// A word is a run of bytes without whitespace. If a string function's result has
// some text, its argument has each word of that text, perhaps with bytes replaced.

// LongestWord returns that of s.
func LongestWord(s []byte) []byte {
	return longestRun(s, func(c byte) bool { return !xmlchar.IsSpace(c) })
}

func longestRun(s []byte, allowed func(byte) bool) (longest []byte) {
	for start, i := 0, 0; i <= len(s); i++ {
		if i == len(s) || !allowed(s[i]) {
			if i-start > len(longest) {
				longest = s[start:i]
			}
			start = i + 1
		}
	}
	return longest
}

// A ByteMap says what each byte is replaced by.
type ByteMap [256]byte

func (m *ByteMap) keepAll() {
	for c := range m {
		m[c] = byte(c)
	}
}

// Translating makes m do to ASCII what translate() does. It returns a word of text
// that, if the translation of a string has the text, the string has after m. That may be empty.
func (m *ByteMap) Translating(from, to, text []byte) []byte {
	m.keepAll()
	var seen, barred [256]bool // barred are the bytes that may come from another character than m says
	for len(from) > 0 {
		r, size := utf8.DecodeRune(from)
		replacement, replacementSize := utf8.DecodeRune(to)
		switch {
		case len(to) == 0, r == 0, replacement == 0: // a removal joins what was apart
			return nil
		case r < utf8.RuneSelf && seen[r]:
		case r < utf8.RuneSelf && replacement < utf8.RuneSelf && !xmlchar.IsSpace(byte(r)):
			m[r] = byte(replacement)
		default:
			for _, c := range to[:replacementSize] {
				barred[c] = true
			}
		}
		seen[from[0]], from, to = true, from[size:], to[replacementSize:]
	}
	return longestRun(text, func(c byte) bool { return !barred[c] && !xmlchar.IsSpace(c) })
}

// Lowering is Translating for lower-case() or, if text is to match in any case, for that.
func (m *ByteMap) Lowering(text []byte, anyCase bool) []byte {
	m.keepAll()
	for c := byte('A'); c <= 'Z'; c++ {
		m[c] = c + 'a' - 'A'
	}
	beyondASCII := "ik" // the Kelvin sign and İ are lowered to these
	if anyCase {
		beyondASCII = "iks" // and ſ matches s
	}
	word := longestRun(text, func(c byte) bool {
		return c < utf8.RuneSelf && !xmlchar.IsSpace(c) && strings.IndexByte(beyondASCII, m[c]) < 0
	})
	if anyCase {
		return bytes.ToLower(word)
	}
	return word
}

// RequiredLiteral returns text that every match of a pattern has, and whether it may be there in any case.
// It is empty if there is none, or if the pattern is bad.
func RequiredLiteral(pattern, flags string) (text []byte, anyCase bool) {
	if _, err := CompilePattern(pattern, flags); err != nil {
		return nil, false
	}
	source, _ := goSyntax(pattern, flags)
	tree, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, false
	}
	if literal := longestLiteral(tree); literal != nil {
		return []byte(string(literal.Rune)), literal.Flags&syntax.FoldCase != 0
	}
	return nil, false
}

func longestLiteral(re *syntax.Regexp) (longest *syntax.Regexp) {
	switch {
	case re.Op == syntax.OpLiteral:
		return re
	case re.Op == syntax.OpConcat, re.Op == syntax.OpCapture, re.Op == syntax.OpPlus, re.Op == syntax.OpRepeat && re.Min > 0:
		for _, part := range re.Sub {
			if literal := longestLiteral(part); literal != nil && (longest == nil || len(literal.Rune) > len(longest.Rune)) {
				longest = literal
			}
		}
	}
	return longest
}
