package unicode15

import (
	"slices"
	"sync"
	"unicode/utf8"
)

// A character is what the case mappings know of one. Most have the zero value.
type character struct {
	lower, upper, fold rune // as differences; fold leads round all the cases of a letter
	cased, ignorable   bool
	expands            bool // it is in longLower or longUpper
}

const pageBits = 7

// A characterTable has a page for every 2^pageBits code points. The blank ones are shared.
type characterTable struct {
	pages   [utf8.MaxRune>>pageBits + 1]uint16
	entries []character
	folding []rune // the characters with another case, in order
}

func (t *characterTable) at(r rune) *character {
	return &t.entries[int(t.pages[r>>pageBits])<<pageBits|int(r&(1<<pageBits-1))]
}

// own is at for a character that is about to be changed.
func (t *characterTable) own(r rune) *character {
	if page := &t.pages[r>>pageBits]; *page == 0 {
		*page = uint16(len(t.entries) >> pageBits)
		t.entries = append(t.entries, make([]character, 1<<pageBits)...)
	}
	return t.at(r)
}

var characters = sync.OnceValue(func() *characterTable {
	t := &characterTable{entries: make([]character, 1<<pageBits)}
	eachMapped(lowerRuns, func(r, by rune) { t.own(r).lower = by })
	eachMapped(upperRuns, func(r, by rune) { t.own(r).upper = by })
	eachMapped(foldRuns, func(r, by rune) { t.own(r).fold, t.folding = by, append(t.folding, r) })
	slices.Sort(t.folding)
	eachMember(casedSet, func(r rune) { t.own(r).cased = true })
	eachMember(ignorableSet, func(r rune) { t.own(r).ignorable = true })
	for _, long := range []map[rune]string{longLower, longUpper} {
		for r := range long {
			t.own(r).expands = true
		}
	}
	return t
})

// eachMapped reads a table of runs: first character, count, stride, and difference.
func eachMapped(table string, visit func(r, by rune)) {
	for run := range slices.Chunk(numbers(table), 4) {
		for i := range run[1] {
			visit(run[0]+i*run[2], run[3])
		}
	}
}

func eachMember(table string, visit func(rune)) {
	for _, s := range readSet(table) {
		for r := s.lo; r <= s.hi; r++ {
			visit(r)
		}
	}
}

// AppendUpper appends s in upper case, by the full mappings for no language in
// particular. Bytes that are not UTF-8 are copied.
func AppendUpper(dst, s []byte) []byte {
	t := characters()
	for len(s) > 0 {
		r, size := utf8.DecodeRune(s)
		switch c := t.at(r); {
		case c.upper != 0:
			dst = utf8.AppendRune(dst, r+c.upper)
		case c.expands && longUpper[r] != "":
			dst = append(dst, longUpper[r]...)
		default:
			dst = append(dst, s[:size]...)
		}
		s = s[size:]
	}
	return dst
}

// AppendLower is AppendUpper for lower case. Σ becomes ς at the end of a word.
func AppendLower(dst, s []byte) []byte {
	t, inWord := characters(), false
	for len(s) > 0 {
		r, size := utf8.DecodeRune(s)
		c := t.at(r)
		switch {
		case r == 'Σ' && inWord && !t.continuesWord(s[size:]):
			dst = append(dst, "ς"...)
		case c.lower != 0:
			dst = utf8.AppendRune(dst, r+c.lower)
		case c.expands && longLower[r] != "":
			dst = append(dst, longLower[r]...)
		default:
			dst = append(dst, s[:size]...)
		}
		inWord, s = c.cased || inWord && c.ignorable, s[size:]
	}
	return dst
}

// maxIgnorable is how many marks are passed over in search of a word's next
// letter: as many as Unicode's stream-safe format allows in a row.
const maxIgnorable = 30

func (t *characterTable) continuesWord(rest []byte) bool {
	for range maxIgnorable + 1 {
		r, size := utf8.DecodeRune(rest)
		if c := t.at(r); !c.ignorable {
			return c.cased
		}
		rest = rest[size:]
	}
	return false
}

// EqualFold is bytes.EqualFold.
func EqualFold(a, b []byte) bool {
	for len(a) > 0 && len(b) > 0 {
		r, aSize := utf8.DecodeRune(a)
		other, bSize := utf8.DecodeRune(b)
		if r != other && !sameLetter(r, other) {
			return false
		}
		a, b = a[aSize:], b[bSize:]
	}
	return len(a) == len(b)
}

// sameLetter reports whether two different characters are cases of one letter.
func sameLetter(a, b rune) bool {
	if a|b < utf8.RuneSelf {
		lower := a | ('a' - 'A')
		return a^b == 'a'-'A' && 'a' <= lower && lower <= 'z'
	}
	t := characters()
	r := t.nextCase(a)
	for r != a && r != b {
		r = t.nextCase(r)
	}
	return r == b
}

// nextCase is unicode.SimpleFold.
func (t *characterTable) nextCase(r rune) rune { return r + t.at(r).fold }

// folded returns s with the other cases of its letters.
func (s set) folded() set {
	t := characters()
	for _, member := range s {
		first, _ := slices.BinarySearch(t.folding, member.lo)
		for _, letter := range t.folding[first:] {
			if letter > member.hi {
				break
			}
			for r := t.nextCase(letter); r != letter; r = t.nextCase(r) {
				if r < member.lo || r > member.hi {
					s = append(s, span{r, r})
				}
			}
		}
	}
	return s
}
