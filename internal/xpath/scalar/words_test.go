package scalar

import (
	"bytes"
	"math/rand/v2"
	"testing"
	"unicode"
	"unicode/utf8"
)

func (m *ByteMap) apply(s []byte) []byte {
	out := bytes.Clone(s)
	for i, c := range out {
		out[i] = m[c]
	}
	return out
}

func TestATranslatedStringHasTheWordOfItsTranslation(t *testing.T) {
	r, letters, found := rand.New(rand.NewPCG(3, 4)), []rune("abAB éÉ"), 0
	random := func(most int) (s []byte) {
		for range r.IntN(most + 1) {
			s = utf8.AppendRune(s, letters[r.IntN(len(letters))])
		}
		return s
	}
	for range 20_000 {
		s, from, to := random(6), random(3), random(4)
		var translation Translation
		var m ByteMap
		translation.Set(from, to)
		word := m.Translating(from, to, translation.Append(nil, s))
		if !bytes.Contains(m.apply(s), word) {
			t.Fatalf("translate(%q, %q, %q) has the word %q", s, from, to, word)
		}
		found += min(len(word), 1)
	}
	if found < 5000 {
		t.Errorf("only %d have a word", found)
	}
}

func TestNoCharacterBeyondASCIIBecomesPartOfALoweredWord(t *testing.T) {
	var m ByteMap
	for c := rune(utf8.RuneSelf); c <= 0x1ffff; c++ {
		if word := m.Lowering(AppendLower(nil, []byte(string(c))), false); len(word) > 0 {
			t.Errorf("%U is lowered to %q", c, word)
		}
		for other := unicode.SimpleFold(c); other != c; other = unicode.SimpleFold(other) {
			if word := m.Lowering([]byte(string(other)), true); len(word) > 0 {
				t.Errorf("%U matches %q", c, word)
			}
		}
	}
}

func TestRequiredLiteral(t *testing.T) {
	for _, c := range []struct {
		pattern, flags, text string
		anyCase              bool
	}{
		{"^go+ld(en)?$", "", "ld", false}, {`\d(abc)+x`, "", "abc", false}, {"ab|cd", "", "", false}, {"(abc)*d", "", "d", false},
		{"a.b", "q", "a.b", false}, {"g o", "ix", "GO", true}, {"(", "", "", false},
	} {
		if text, anyCase := RequiredLiteral(c.pattern, c.flags); string(text) != c.text || anyCase != c.anyCase {
			t.Errorf("%q with %q needs %q (in any case: %v)", c.pattern, c.flags, text, anyCase)
		}
	}
}
