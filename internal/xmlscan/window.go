// This file moves text through the window and keeps track of lines.
//
// The window never grows. A refill keeps only the few bytes that the grammar
// is looking ahead at, so nothing is scanned twice; a token that outlasts the
// window collects its text in a spool. The grammar asks for a refill only when
// it cannot decide without the next byte, so the outcome of a scan does not
// depend on how the reader divides the input.

package xmlscan

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// windowSize makes reads rare and lets the window stay in the processor's cache.
const windowSize = 64 << 10

// endOfText is what peek returns at the end of the input or of an entity. It
// is no legal character.
const endOfText = 0

// A place is a line and a column. While its text is in the window it may
// instead be line 0 and an offset, which costs nothing to note.
type place struct{ line, column int }

type window struct {
	bytes   []byte // own, or a borrowed block
	own     []byte
	pending []byte // read but not accepted: an incomplete or illegal character
	illegal bool   // pending starts with an illegal character
	afterCR bool   // the last character read was a carriage return
	origin  place  // of bytes[located]
	located int
	putBack putBack
}

// locate turns p into a line and a column. Between refills, offsets must come
// in ascending order.
func (w *window) locate(p place) place {
	if p.line != 0 {
		return p
	}
	passed := w.bytes[w.located:p.column]
	if lines := bytes.Count(passed, []byte{'\n'}); lines > 0 {
		w.origin = place{w.origin.line + lines, 1}
		passed = passed[bytes.LastIndexByte(passed, '\n')+1:]
	}
	w.origin.column += countCharacters(passed)
	w.located = p.column
	return w.origin
}

// placeOf is locate without its effect on later calls.
func (w window) placeOf(p place) place { return w.locate(p) }

// here returns the place of the next character, or of the outermost reference
// that is being expanded.
func (s *scanner) here() place {
	if len(s.frames) > 0 {
		return s.frames[0].reference
	}
	return place{column: s.pos}
}

// more appends to buf[pos:], and reports false at the end of the input or of
// the innermost entity. It invalidates slices of the window and offsets in it.
func (s *scanner) more() bool {
	if len(s.frames) > 0 {
		return s.moreOfEntity()
	}
	s.slide()
	s.returnBlock()
	w := &s.window
	for kept := len(s.buf); len(s.buf) == kept && !s.borrowBlock(); {
		if w.illegal {
			if s.progress.between && kept == 0 {
				return false
			}
			s.mendPending()
			continue
		}
		held := kept + copy(w.bytes[kept:], w.pending)
		n, err := w.putBack.read(w.bytes[held:], &s.ahead)
		w.pending = w.bytes[kept : held+n]
		switch {
		case err == nil:
			s.buf = w.bytes[:kept+w.accept()]
		case !atEOF(err):
			s.checkEncoding(place{column: kept}, err)
		case len(w.pending) > 0:
			s.mendLastCharacter()
		default:
			s.progress.sawEnd = true
			return false
		}
	}
	return true
}

// slide drops what has been read from the window, once the current token no
// longer depends on it.
func (s *scanner) slide() {
	if s.pos == 0 {
		return
	}
	w := &s.window
	s.tokenStart = s.tokenUpTo(s.pos)
	s.settlePlaces()
	w.locate(place{column: s.pos})
	s.buf = w.bytes[:copy(w.bytes, s.buf[s.pos:])]
	s.pos, w.located = 0, 0
}

// tokenUpTo returns the text from the start of the current token to an offset in
// buf, or as much of it as tells whether it is markup. It overwrites tokenStart.
func (s *scanner) tokenUpTo(end int) []byte {
	text, from := s.tokenStart, 0
	if s.token.line == 0 {
		text, from = text[:0], min(s.token.column, end)
	}
	return append(text, s.buf[from:min(end, from+2*maxLookahead-len(text))]...)
}

// settlePlaces locates every offset that the scanner holds, so that a later one may be.
func (s *scanner) settlePlaces() {
	w := &s.window
	// An item comes last in its token; one from an earlier token is of no use.
	if s.token.line == 0 && s.item.line == 0 && s.item.column < s.token.column {
		s.item = s.token
	}
	s.token = w.locate(s.token)
	s.detachAttributes()
	s.item = w.locate(s.item)
}

// peek returns the next byte, or endOfText.
func (s *scanner) peek() byte {
	if s.pos < len(s.buf) {
		return s.buf[s.pos]
	}
	return s.peekAfterMore()
}

// peekAfterMore is kept out of line so that peek is small enough to be inlined.
//
//go:noinline
func (s *scanner) peekAfterMore() byte { return s.peekAt(0) }

// peekAt returns the byte n places after the next, or endOfText.
func (s *scanner) peekAt(n int) byte {
	for s.pos+n >= len(s.buf) {
		if !s.more() {
			return endOfText
		}
	}
	return s.buf[s.pos+n]
}

// at reports whether text comes next.
func (s *scanner) at(text string) bool {
	if end := s.pos + len(text); end <= len(s.buf) {
		return s.buf[s.pos] == text[0] && string(s.buf[s.pos:end]) == text
	}
	for i := range len(text) {
		if s.peekAt(i) != text[i] {
			return false
		}
	}
	return true
}

// skip passes over text if it comes next.
func (s *scanner) skip(text string) bool {
	if !s.at(text) {
		return false
	}
	s.pos += len(text)
	return true
}

// require passes over text, which must come next.
func (s *scanner) require(text, where string) {
	if !s.skip(text) {
		s.expected("%q %s", text, where)
	}
}

// skipSpace passes over blank space and reports whether there was any.
func (s *scanner) skipSpace() (skipped bool) {
	for xmlchar.IsSpace(s.peek()) {
		s.pos++
		skipped = true
	}
	return skipped
}

func (s *scanner) requireSpace(where string) {
	if !s.skipSpace() {
		s.expected("a space %s", where)
	}
}

// openQuote passes over the quotation mark that opens a literal, and returns it.
func (s *scanner) openQuote(what string) byte {
	quote := s.peek()
	if quote != '"' && quote != '\'' {
		s.expected("%s in quotes", what)
	}
	s.pos++
	return quote
}

// until passes over the text before closer, giving it to emit in non-empty
// pieces, and then over closer. It reports false if there is no closer.
func (s *scanner) until(closer string, emit func([]byte)) bool {
	for {
		rest := s.buf[s.pos:]
		n := bytes.Index(rest, []byte(closer))
		found := n >= 0
		if !found {
			n = len(rest) - partialSuffix(rest, closer)
		}
		if n > 0 {
			emit(rest[:n])
		}
		s.pos += n
		if found {
			s.pos += len(closer)
			return true
		}
		if !s.more() {
			return false
		}
	}
}

// partialSuffix returns the length of the longest end of text that could begin closer.
func partialSuffix(text []byte, closer string) int {
	n := min(len(text), len(closer)-1)
	for string(text[len(text)-n:]) != closer[:n] {
		n--
	}
	return n
}
