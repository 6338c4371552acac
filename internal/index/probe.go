package index

import (
	"math/bits"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/index/format"
)

// HasSearch reports whether d has the substring index.
func (d *Doc) HasSearch() bool { return d.Has(format.SearchSection) }

// Search returns the substring index, which d must have.
func (d *Doc) Search() (s format.Search) {
	s.Read(d.Section(format.SearchSection), len(d.segments))
	return s
}

// StoredText returns a reader of all the values in the text section that has node n.
func (d *Doc) StoredText(n int) ValueReader {
	s := d.wholeSegmentOf(n)
	return ValueReader{s, 0, s.Size()}
}

// A Probe is what the substring index is asked for: a piece of some text. A value
// that has the text, with any whitespace between its words, has the piece too.
type Probe struct {
	// Word is the first word of the piece.
	Word []byte
	// Columns is how many the index has, and Named about how many of them it names for the piece.
	Columns, Named int

	replace *[256]byte
	rows    [2 * format.SearchReach * format.MaxHashes]uint16
	count   int // of rows
}

const (
	// MaxProbed is how many bytes of a long text are looked at.
	MaxProbed = 1024
	// maxPieces is how many pieces of it are compared.
	maxPieces = 8
	// sampledWords is how many times 64 columns an estimate looks at. Eight of them share a line of the cache.
	sampledWords = 64
)

// Choose makes p ask for the rarest piece of text, and reports false if no piece has
// a gram. It then has not loaded the index. replace is as Word.Map.
func (p *Probe) Choose(d *Doc, text []byte, replace *[256]byte) (found bool) {
	var search partialSearch
	var keys [2 * format.SearchReach]uint64
	barred := barredBy(replace)
	text = text[:min(len(text), MaxProbed)]
	for pieces := 0; len(text) > 0 && pieces < maxPieces; {
		word, grams, next := cutPiece(keys[:0], text, &barred)
		text = text[next:]
		if len(grams) == 0 {
			continue
		}
		if pieces++; pieces == 1 {
			search = d.openSearch()
		}
		piece := Probe{Word: word, Columns: search.Columns, replace: replace}
		for i := range search.Hashes { // one row of each gram first, since neighbouring grams come together
			for _, key := range grams {
				piece.rows[piece.count] = uint16(search.Row(format.GramHash(key) << (16 * i)))
				piece.count++
			}
		}
		search.fetchRows(piece.rows[:piece.count]...)
		piece.estimate(&search.Search)
		if !found || piece.Named < p.Named || piece.Named == p.Named && piece.count > p.count {
			*p, found = piece, true
		}
	}
	return found
}

// barredBy returns the bytes that may stand for more than the two cases of themselves.
func barredBy(replace *[256]byte) (barred [256]bool) {
	if replace == nil {
		return barred
	}
	for c, to := range replace {
		if lower := to | 0x20; byte(c) != to && (byte(c)|0x20 != lower || lower < 'a' || lower > 'z') {
			barred[to] = true
		}
	}
	return barred
}

// cutPiece returns the first word of the piece at the start of text, the keys of the piece's
// grams, and where the next piece starts. A piece whose first word has no gram ends with that word.
func cutPiece(keys []uint64, text []byte, barred *[256]bool) (word []byte, _ []uint64, next int) {
	var grams format.Grams
	half := 0
	for at, chars := 0, 0; at < len(text); {
		c, size := utf8.DecodeRune(text[at:])
		isBarred := c == utf8.RuneError && size == 1
		for _, b := range text[at : at+size] {
			isBarred = isBarred || barred[b]
		}
		switch isSpace := format.BreaksGrams(text[at]); {
		case isBarred, isSpace && len(keys) == 0:
			return word, keys, at + size
		case isSpace:
			grams.Break()
		case chars == format.SearchReach:
			return word, keys, half
		default:
			if len(word) == at {
				word = text[:at+size]
			}
			some, count := grams.Next(c)
			keys = append(keys, some[:count]...)
			if chars++; chars == format.SearchReach/2 {
				half = at + size
			}
		}
		at += size
	}
	return word, keys, len(text)
}

// estimate counts the named columns in a few places that are spread over the text.
func (p *Probe) estimate(search *format.Search) {
	const together = 8
	words, named, seen := (p.Columns+63)/64, 0, 0
	for start := 0; start < words; start += max(together, words*together/sampledWords) {
		for first := 64 * start; first < min(64*(start+together), p.Columns); first += 64 {
			columns := min(64, p.Columns-first)
			named += bits.OnesCount64(search.Having(p.rows[:p.count], first) << (64 - columns))
			seen += columns
		}
	}
	p.Named = named * p.Columns / max(seen, 1)
}
