package build

import (
	"context"
	"math/bits"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

const (
	// columnText is the bytes of text in an average column. Decoding less would not be
	// faster, as the time goes into fetching it.
	columnText = 512
	// minSearched is the least positions of text that are indexed. Fewer are scanned in a microsecond or two.
	minSearched = 2048
)

// searchShape takes 2.5 bits for each byte of text. In prose that is about six for
// each gram, so one gram alone names one column in twenty in vain.
var searchShape = format.Shape{Rows: 1280, Hashes: 3}

// AddSearch returns an index or a forest with the search section, in at most maxSize
// bytes. It returns d's own bytes if d has that section, or too little text to need it.
func AddSearch(ctx context.Context, d *index.Doc, maxSize int) []byte {
	d = d.Whole()
	if d.Has(format.SearchSection) || d.StoredSize(0, d.Len()) < minSearched {
		return d.Blob()
	}
	src := &source{Tree: d.Tree(), poll: func() { fault.Poll(ctx) }}
	contents := append(coveredContents(d), format.Content{Kind: format.SearchSection.Kind(), Data: writeSignatures(src, searchShape, chooseStripes(src))})
	if maxSize = min(maxSize, format.MaxSize); format.BlobSize(contents) > maxSize {
		fault.Fail(errors.Newf("%w: with the substring index it would pass the limit of %d bytes", ErrTooLarge, maxSize))
	}
	return format.Assemble(d.Len(), d.Height(), addChecksums(contents, maxSize, src.poll), src.poll)
}

// FinishWithSearch is AddSearch for the bytes that a builder has just returned.
func FinishWithSearch(ctx context.Context, blob []byte, maxSize int) []byte {
	var d index.Doc
	if err := d.ResetSegment(blob); err != nil {
		fault.Fail(fault.AsBug(err))
	}
	return AddSearch(ctx, &d, maxSize)
}

// chooseStripes gives the columns of each text section the width at which they have columnText bytes.
func chooseStripes(src *source) (stripes []format.Stripe) {
	var part []byte
	columns := 0
	src.EachSegment(func(text *format.Text, first, _ int) {
		size := 0
		for r := src.StoredText(first); r.More(); size += len(part) {
			src.poll()
			part = r.Append(part[:0], index.SearchWindow)
		}
		width := max(1, min(columnText, columnText*text.Size()/max(size, 1)))
		stripes = append(stripes, format.Stripe{Width: width, First: columns, End: columns + (text.Size()+width-1)/width})
		columns = stripes[len(stripes)-1].End
	})
	return stripes
}

// rewriteSearch derives the search section again, with the choices of the one under test. A build leaves it to AddSearch.
func rewriteSearch(src *source) [][]byte {
	if !src.Has(format.SearchSection) {
		return nil
	}
	old := src.Search()
	var stripes []format.Stripe
	src.EachSegment(func(text *format.Text, _, _ int) {
		stripe := old.Stripe(len(stripes))
		if !stripe.Covers(text.Size()) {
			index.Inconsistent("search")
		}
		stripes = append(stripes, stripe)
	})
	return [][]byte{writeSignatures(src, old.Shape, stripes)}
}

// writeSignatures returns the search section.
func writeSignatures(src *source, shape format.Shape, stripes []format.Stripe) []byte {
	w := signatureWriter{Shape: shape, tiles: make([]uint64, (stripes[len(stripes)-1].End+63)/64*shape.Rows)}
	var text, other stream
	var part []byte
	section := 0
	src.EachSegment(func(values *format.Text, first, end int) {
		stripe, adjacent := stripes[section], false
		section++
		for n := first; n < end; n++ {
			if n%fault.PollEvery == 0 {
				src.poll()
			}
			from, to := values.Span(n - first)
			s, isText := &text, src.Kind(n) == index.Text
			switch {
			case from == to && isText:
				text.grams.Break()
				continue
			case from == to:
				continue
			case isText:
				text.atSeam = !adjacent && text.grams.InWord()
			default:
				other = stream{recent: other.recent[:0]}
				s = &other
			}
			adjacent = isText
			for r := src.StoredValue(n); from < to; {
				column, size := stripe.First+from/stripe.Width, stripe.Width-from%stripe.Width
				part, from = r.Append(part[:0], size), from+size
				w.add(s, part, column)
				if from <= to && column%64 == 0 {
					src.poll()
				}
			}
		}
	})
	return format.WriteSearch(shape, stripes, w.tiles)
}

// A signatureWriter sets the bits of columns. Those of neighbouring columns are kept together, in the cache.
type signatureWriter struct {
	format.Shape
	tiles []uint64
}

// A stream is text in which a word may run on: all the text nodes, or any other value alone.
type stream struct {
	grams   format.Grams
	count   int            // of its characters, whitespace aside
	recent  []recentColumn // those that the next character may be in reach of, the oldest first
	atSeam  bool           // the next byte starts a value that is not stored right after the one before
	char    rune           // as far as it is read
	missing int            // bytes of it
}

type recentColumn struct {
	column int
	last   int // the number of the last character that starts in it
}

// add takes the next part of a stream, which lies in one column.
func (w *signatureWriter) add(s *stream, part []byte, column int) {
	if s.atSeam && len(part) > 0 && !format.BreaksGrams(part[0]) {
		for _, r := range s.recent {
			if s.count+1-r.last < format.SearchReach {
				w.tiles[r.column/64*w.Rows+format.SeamRow] |= 1 << (r.column % 64)
			}
		}
	}
	s.atSeam = false
	for i := 0; i < len(part); i++ {
		if len(s.recent) == 1 && s.recent[0].column == column {
			if i += w.addASCII(s, part[i:], column); i == len(part) {
				break
			}
		}
		c := part[i]
		switch {
		case format.BreaksGrams(c):
			s.grams.Break()
			continue
		case utf8.RuneStart(c):
			s.start(c, column)
		default:
			s.char, s.missing = s.char<<6|rune(c&0x3F), s.missing-1
		}
		if s.missing == 0 {
			keys, count := s.grams.Next(s.char)
			for _, key := range keys[:count] {
				w.set(s, format.GramHash(key))
			}
		}
	}
}

// addASCII is add for the usual case, in which only the current column is in reach.
// It stops before the first byte that is not ASCII, and returns how many it has taken.
func (w *signatureWriter) addASCII(s *stream, part []byte, column int) (taken int) {
	shape, grams, count := w.Shape, s.grams, s.count
	tile, bit := w.tiles[column/64*shape.Rows:], uint64(1)<<(uint(column)%64)
	for ; taken < len(part) && part[taken] < utf8.RuneSelf; taken++ {
		if format.BreaksGrams(part[taken]) {
			grams.Break()
			continue
		}
		count++
		if key, ok := grams.NextNarrow(rune(part[taken])); ok {
			for h, left := format.GramHash(key), shape.Hashes; left > 0; h, left = h<<16, left-1 {
				tile[shape.Row(h)] |= bit
			}
		}
	}
	s.grams, s.count, s.recent[0].last = grams, count, count
	return taken
}

// start takes the first byte of a character.
func (s *stream) start(c byte, column int) {
	s.char, s.missing = rune(c), 0
	if c >= utf8.RuneSelf {
		size := bits.LeadingZeros8(^c)
		s.char, s.missing = rune(c&(0x7F>>size)), size-1
	}
	s.count++
	if last := len(s.recent) - 1; last >= 0 && s.recent[last].column == column {
		s.recent[last].last = s.count
	} else {
		s.recent = append(s.recent, recentColumn{column, s.count})
	}
	if s.count-s.recent[0].last >= format.SearchReach {
		s.recent = s.recent[:copy(s.recent, s.recent[1:])]
	}
}

func (w *signatureWriter) set(s *stream, hash uint64) {
	for _, r := range s.recent {
		tile, bit := w.tiles[uint(r.column)/64*uint(w.Rows):], uint64(1)<<(uint(r.column)%64)
		for h, left := hash, w.Hashes; left > 0; h, left = h<<16, left-1 {
			tile[w.Row(h)] |= bit
		}
	}
}
