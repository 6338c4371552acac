package scalar

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// randomText returns up to limit characters of the alphabet.
func randomText(r *rand.Rand, alphabet string, limit int) string {
	letters := []rune(alphabet)
	text := make([]rune, r.IntN(limit+1))
	for i := range text {
		text[i] = letters[r.IntN(len(letters))]
	}
	return string(text)
}

func TestLengthAndSubstring(t *testing.T) {
	r := newRand()
	number := func() float64 {
		if r.IntN(8) == 0 {
			return []float64{nan, inf, -inf, 1e30, -1e30}[r.IntN(5)]
		}
		return float64(r.IntN(160)-20) / 4
	}
	for range 20_000 {
		s, start, length := randomText(r, "abcé語😀", 40), number(), number()
		var tail, part []rune
		chars := []rune(s)
		for i, c := range chars {
			if position := float64(i + 1); position >= Round(start) {
				tail = append(tail, c)
				if position < Round(start)+Round(length) {
					part = append(part, c)
				}
			}
		}
		if got := Length([]byte(s)); got != len(chars) {
			t.Fatalf("Length(%q) = %d", s, got)
		}
		if got := Substring([]byte(s), start); string(got) != string(tail) {
			t.Fatalf("Substring(%q, %v) = %q", s, start, got)
		}
		if got := SubstringN([]byte(s), start, length); string(got) != string(part) {
			t.Fatalf("SubstringN(%q, %v, %v) = %q", s, start, length, got)
		}
	}
}

func TestWhitespace(t *testing.T) {
	r := newRand()
	for range 5000 {
		s := randomText(r, "ab\u00a0\f  \t\r\n", 12)
		want := strings.FieldsFunc(s, func(c rune) bool { return strings.ContainsRune(" \t\r\n", c) })
		got := slices.Collect(Fields([]byte(s)))
		if !slices.EqualFunc(got, want, func(a []byte, b string) bool { return string(a) == b }) {
			t.Fatalf("Fields(%q) = %q", s, got)
		}
		if got := AppendNormalized([]byte(">"), []byte(s)); string(got) != ">"+strings.Join(want, " ") {
			t.Fatalf("AppendNormalized(%q) = %q", s, got)
		}
	}
}

func TestTranslate(t *testing.T) {
	r := newRand()
	large := "abc"
	for c := range rune(200) {
		large += string('一' + c)
	}
	for i := range 2000 {
		alphabet, limit := "ab\x00é語😀", 6
		if i%4 == 0 {
			alphabet, limit = large, 400
		}
		s, from, to := randomText(r, alphabet, 30), randomText(r, alphabet, limit), randomText(r, alphabet, limit)
		fromChars, toChars := []rune(from), []rune(to)
		want := strings.Map(func(c rune) rune {
			switch i := slices.Index(fromChars, c); {
			case i < 0:
				return c
			case i < len(toChars):
				return toChars[i]
			default:
				return -1
			}
		}, s)
		var translation Translation
		translation.Set([]byte(to), []byte(from))
		translation.Set([]byte(from), []byte(to))
		if got := translation.Append([]byte(">"), []byte(s)); string(got) != ">"+want {
			t.Fatalf("translate(%q, %q, %q) = %q, want >%q", s, from, to, got, want)
		}
	}
}

func TestCase(t *testing.T) {
	for _, c := range []struct{ s, lower, upper string }{
		{"", "", ""},
		{"@AZ[`az{", "@az[`az{", "@AZ[`AZ{"},
		{"Straße", "straße", "STRASSE"},
		{"ΟΔΟΣ Σ", "οδος σ", "ΟΔΟΣ Σ"},
		{"İﬁ", "i̇ﬁ", "İFI"},
		{strings.Repeat("Ⱥŉ", 999), strings.Repeat("ⱥŉ", 999), strings.Repeat("ȺʼN", 999)},
	} {
		if got := AppendLower([]byte("A"), []byte(c.s)); string(got) != "A"+c.lower {
			t.Errorf("AppendLower(%q) = %q", c.s, got)
		}
		if got := AppendUpper([]byte("a"), []byte(c.s)); string(got) != "a"+c.upper {
			t.Errorf("AppendUpper(%q) = %q", c.s, got)
		}
	}
}

func TestLangMatches(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"en", "EN"}: true, {"en-US", "en"}: true, {"en-US", "en-us"}: true, {"", ""}: true,
		{"eng", "en"}: false, {"en", "en-US"}: false, {"en", ""}: false, {"en_US", "en"}: false,
	} {
		if LangMatches([]byte(pair[0]), []byte(pair[1])) != want {
			t.Errorf("LangMatches%q should be %v", pair, want)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	dst := make([]byte, 0, 256)
	s, from, to := []byte(" Привет,  World "), []byte("Пo"), []byte("п")
	ascii, long := []byte("World"), []byte(strings.Repeat("1234567890", 5)+".5")
	literal, translation := mustCompile(t, "World", ""), new(Translation)
	for name, f := range map[string]func(){
		"ParseNumber":      func() { ParseNumber(long) },
		"AppendNumber":     func() { AppendNumber(dst, 0.1) },
		"AppendNormalized": func() { AppendNormalized(dst, s) },
		"Translation":      func() { translation.Set(from, to); translation.Append(dst, s) },
		"AppendUpper":      func() { AppendUpper(dst, ascii) },
		"AppendReplaced":   func() { _, _ = literal.AppendReplaced(dst, s, to, cap(dst), func() {}, func(int) {}) },
	} {
		if n := testing.AllocsPerRun(20, f); n > 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}
