// Package jsontext writes JSON text: strings, and what SQLite's binary JSONB holds.
package jsontext

import "github.com/xpathlite/xpathlite/internal/byteset"

var needsEscape = func() (set byteset.Set) {
	for c := range byte(' ') {
		set.Add(c)
	}
	set.Add('"')
	set.Add('\\')
	return set
}()

// AppendString appends UTF-8 text as a JSON string.
func AppendString(dst, text []byte) []byte { return append(AppendEscaped(append(dst, '"'), text), '"') }

// AppendEscaped appends text as it stands between the quotes of a JSON string.
func AppendEscaped(dst, text []byte) []byte {
	const hex = "0123456789abcdef"
	for len(text) > 0 {
		if !needsEscape.Has(text[0]) {
			plain := needsEscape.Index(text)
			if plain < 0 {
				return append(dst, text...)
			}
			dst, text = append(dst, text[:plain]...), text[plain:]
		}
		switch c := text[0]; c {
		case '"', '\\':
			dst = append(dst, '\\', c)
		case '\n':
			dst = append(dst, '\\', 'n')
		case '\t':
			dst = append(dst, '\\', 't')
		case '\r':
			dst = append(dst, '\\', 'r')
		default:
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
		text = text[1:]
	}
	return dst
}

// NeedsEscape reports whether a JSON string cannot hold a byte as it is.
func NeedsEscape(c byte) bool { return needsEscape.Has(c) }
