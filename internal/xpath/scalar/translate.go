package scalar

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

// What a translation does with a character, besides replacing it. A
// replacement r is stored as r + replaced, so that the zero table keeps all.
const (
	kept rune = iota
	removed
	replaced
)

// listedChars is how many characters beyond ASCII a translation lists in
// place: both cases of most alphabets. Any more go into a map.
const listedChars = 96

// A Translation says what translate() does with each character. The zero value keeps them all.
type Translation struct {
	from, to []byte
	// anyLength says that some character is removed, or one beyond ASCII replaced or put in.
	anyLength bool
	// change is what to add to each byte otherwise.
	change [256]byte

	ascii   [utf8.RuneSelf]rune
	listed  int
	chars   [listedChars]rune
	actions [listedChars]rune
	more    map[rune]rune
}

// add sets the action for r, unless it has one: the first occurrence counts.
func (t *Translation) add(r, action rune) {
	switch {
	case r < utf8.RuneSelf:
		if t.ascii[r] == kept {
			t.ascii[r] = action
		}
	case t.listed < listedChars:
		t.chars[t.listed], t.actions[t.listed] = r, action
		t.listed++
	case t.more == nil:
		t.more = map[rune]rune{r: action}
	case t.more[r] == kept:
		t.more[r] = action
	}
}

// beyondASCII returns the action for a character that is not ASCII.
func (t *Translation) beyondASCII(r rune) rune {
	if i := slices.Index(t.chars[:t.listed], r); i >= 0 {
		return t.actions[i]
	}
	return t.more[r]
}

// Set makes t that of translate(s, from, to). That is quick if it was so already.
func (t *Translation) Set(from, to []byte) {
	if bytes.Equal(from, t.from) && bytes.Equal(to, t.to) {
		return
	}
	*t = Translation{from: append(t.from[:0], from...), to: append(t.to[:0], to...)}
	for len(from) > 0 {
		action := removed
		if len(to) > 0 {
			r, size := utf8.DecodeRune(to)
			action, to = r+replaced, to[size:]
		}
		r, size := utf8.DecodeRune(from)
		t.add(r, action)
		from = from[size:]
		if r >= utf8.RuneSelf || action == removed || action-replaced >= utf8.RuneSelf {
			t.anyLength = true
		} else {
			t.change[r] = byte(t.ascii[r] - replaced - r)
		}
	}
}

// Append appends the translation of s.
func (t *Translation) Append(dst, s []byte) []byte {
	if !t.anyLength {
		dst = append(dst, s...)
		out := dst[len(dst)-len(s):]
		for i, c := range out {
			out[i] = c + t.change[c]
		}
		return dst
	}
	copied := 0 // s[copied:i] is kept and not yet appended
	for i := 0; i < len(s); {
		var action rune
		size := 1
		if c := s[i]; c < utf8.RuneSelf {
			action = t.ascii[c]
		} else {
			var r rune
			r, size = utf8.DecodeRune(s[i:])
			action = t.beyondASCII(r)
		}
		if action != kept {
			dst = append(dst, s[copied:i]...)
			copied = i + size
			if action != removed {
				dst = utf8.AppendRune(dst, action-replaced)
			}
		}
		i += size
	}
	return append(dst, s[copied:]...)
}
