// Package xmlchar has the character classes of XML 1.0 (fifth edition), which XPath shares.
package xmlchar

import "unicode/utf8"

// IsChar reports whether r may occur in a document.
func IsChar(r rune) bool {
	return r >= ' ' && r <= 0xD7FF || r == '\t' || r == '\n' || r == '\r' ||
		r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= utf8.MaxRune
}

// IsControl reports whether r is a control character that XML 1.0 forbids, and
// that XML 1.1 allows as a reference. An index can hold these.
func IsControl(r rune) bool { return r > 0 && r < ' ' && r != '\t' && r != '\n' && r != '\r' }

// IsSpace reports whether c is whitespace.
func IsSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// IsNameStart reports whether a name may start with r. The colon counts.
func IsNameStart(r rune) bool {
	switch {
	case r < utf8.RuneSelf:
		return byte(r|0x20)-'a' < 26 || r == '_' || r == ':'
	case r < 0x2000:
		return r >= 0xC0 && r != 0xD7 && r != 0xF7 && (r < 0x300 || r > 0x36F) && r != 0x37E
	case r <= 0x3000:
		return r == 0x200C || r == 0x200D || r >= 0x2070 && r <= 0x218F || r >= 0x2C00 && r <= 0x2FEF
	}
	return r <= 0xD7FF || r >= 0xF900 && r <= 0xFDCF || r >= 0xFDF0 && r <= 0xFFFD || r >= 0x10000 && r <= 0xEFFFF
}

// IsName reports whether r may occur in a name.
func IsName(r rune) bool {
	return IsNameStart(r) || '0' <= r && r <= '9' || r == '-' || r == '.' ||
		r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// LeadingNCName returns the name without a colon that s, which is UTF-8, starts with.
func LeadingNCName(s string) string {
	for i, r := range s {
		if r == ':' || !IsName(r) || i == 0 && !IsNameStart(r) {
			return s[:i]
		}
	}
	return s
}
