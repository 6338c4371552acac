// This file handles the characters that the window does not accept, and the
// faults of the decoder.
//
// The window stops before such a character. Once the grammar gets there, it is
// mended, and the bytes after it are put back to be read again in small pieces,
// so the cost of a fault does not depend on the size of the window.

package xmlscan

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
	"github.com/xpathlite/xpathlite/internal/xmlscan/charset"
)

const (
	// rereadSize is about what copying costs as much as a refill does.
	rereadSize = 256
	// surrogateSize is the length of a surrogate that is written as if it were a character of UTF-8.
	surrogateSize = 3
)

// A putBack holds decoded bytes that come before those of the decoder.
type putBack struct {
	bytes    []byte
	next     int
	lastRead bool // the last read was from bytes
}

func (b *putBack) read(p []byte, decoder *readAhead) (int, error) {
	b.lastRead = b.next < len(b.bytes)
	if !b.lastRead {
		return decoder.Read(p)
	}
	n := copy(p[:rereadSize], b.bytes[b.next:])
	b.next += n
	return n, nil
}

// unread puts back the end of what has been read, and returns all that is held.
func (b *putBack) unread(tail []byte) []byte {
	if b.lastRead {
		b.next -= len(tail)
	} else {
		b.bytes, b.next = append(b.bytes[:0], tail...), 0
	}
	return b.bytes[b.next:]
}

// hold returns all that is held, which is n bytes or more unless the input ends.
func (b *putBack) hold(n int, decoder io.Reader) []byte {
	for len(b.bytes)-b.next < n {
		b.bytes, b.next = slices.Grow(slices.Delete(b.bytes, 0, b.next), rereadSize), 0
		read, err := decoder.Read(b.bytes[len(b.bytes):cap(b.bytes)])
		b.bytes = b.bytes[:len(b.bytes)+read]
		if err != nil {
			break // the next read gives it again
		}
	}
	return b.bytes[b.next:]
}

// takePending puts back what the window has not accepted, and returns it.
func (w *window) takePending() []byte {
	held := w.putBack.unread(w.pending)
	w.pending, w.illegal, w.afterCR = nil, false, false
	return held
}

// dropPadding passes over the NULs and Ctrl-Zs that follow buf.
func (s *scanner) dropPadding() {
	held := s.window.takePending()
	s.window.putBack.next += len(held) - len(bytes.TrimLeft(held, "\x00\x1A"))
}

// mendPending appends to buf what the illegal character after it stands for, or ends the scan.
func (s *scanner) mendPending() {
	w := &s.window
	r, size := utf8.DecodeRune(w.pending)
	if isNoncharacter := size > 1; !s.opts.Repair || isNoncharacter && !s.progress.skipping {
		s.failOnPending()
	}
	at := place{column: len(s.buf)}
	switch held := w.takePending(); {
	case size > 1:
		r = utf8.RuneError
	case r != utf8.RuneError:
		r = s.mendCharacter(at, r)
	default:
		r, size = s.mendInvalid(at, held)
	}
	w.putBack.next += size
	s.buf = utf8.AppendRune(w.bytes[:len(s.buf)], r)
}

// mendInvalid returns the character for the start of held, which is not UTF-8, and its length.
func (s *scanner) mendInvalid(at place, held []byte) (r rune, size int) {
	if held[0] == 0xED {
		held = s.window.putBack.hold(2*surrogateSize, &s.ahead)
	}
	first := surrogateAt(held)
	if first == 0 {
		s.progress.saw1252 = true
		s.mended(at, InvalidUTF8, "byte 0x%02X", rune(held[0]))
		return charset.Windows1252(held[0]), 1
	}
	if pair := utf16.DecodeRune(first, surrogateAt(held[surrogateSize:])); pair != utf8.RuneError {
		s.mended(at, EncodedSurrogates, "%U", pair)
		return pair, 2 * surrogateSize
	}
	return s.mendCharacter(at, first), surrogateSize
}

// surrogateAt returns the surrogate that text starts with, or 0.
func surrogateAt(text []byte) rune {
	if len(text) < surrogateSize || text[0] != 0xED || text[1]&0xE0 != 0xA0 || text[2]&0xC0 != 0x80 {
		return 0
	}
	return 0xD000 | rune(text[1]&0x3F)<<6 | rune(text[2]&0x3F)
}

// mendCharacter returns what is kept of a control character, a NUL or a surrogate.
func (s *scanner) mendCharacter(at place, r rune) rune {
	if xmlchar.IsControl(r) {
		s.mended(at, ControlCharacter, "%U", r)
		return r
	}
	s.mended(at, NoCharacter, "%U", r)
	return utf8.RuneError
}

func (s *scanner) mended(at place, fault Fault, format string, r rune) {
	if s.opts.Report != nil && !s.progress.skipping {
		s.repaired(at, fault, fmt.Sprintf(format, r))
	}
}

// mendLastCharacter handles an input that ends in what could begin a character of UTF-8.
func (s *scanner) mendLastCharacter() {
	w := &s.window
	switch {
	case !s.opts.Repair:
		s.failOnPending()
	case s.progress.saw1252 || len(s.open) == 0:
		w.illegal = true
	default:
		s.repaired(place{column: len(s.buf)}, Unfinished, "a character")
		w.pending = nil
	}
}

// failOnPending ends the scan because of the character that follows buf.
func (s *scanner) failOnPending() {
	pending, at := s.window.pending, place{column: len(s.buf)}
	r, size := utf8.DecodeRune(pending)
	switch {
	case !s.sawMarkup && size == 1:
		var remedy error
		if bytes.IndexByte(pending, '<') >= 0 {
			remedy = ErrRepairable
		}
		s.failFor(remedy, at, `the input is not XML: it has binary data (byte 0x%02X) where "<" should be`, pending[0])
	case r == utf8.RuneError && s.opts.Decoded:
		s.failFor(ErrRepairable, at, "%s", s.charset.InvalidUTF8(pending[0]))
	case r == utf8.RuneError:
		s.failFor(ErrEncoding, at, "%s", s.charset.InvalidUTF8(pending[0]))
	case size == 1:
		s.progress.remedy = ErrRepairable
	}
	s.fail(at, "character U+%04X is not allowed in XML", r)
}

// checkEncoding reports a repair or ends the scan if err, from the charset.Reader, is not nil.
func (s *scanner) checkEncoding(at place, err error) {
	if err == nil {
		return
	}
	var change charset.Change
	var fault *charset.Error
	switch {
	case errors.As(err, &change):
		s.repaired(at, WrongEncoding, string(change))
		return
	case !errors.As(err, &fault):
		check(err)
	case fault.Cut && s.opts.Repair:
		s.repaired(at, Unfinished, "a character")
		return
	}
	var remedies []error
	if fault.Repairable && !s.opts.Repair {
		remedies = append(remedies, ErrRepairable)
	}
	if fault.Encoding {
		remedies = append(remedies, ErrEncoding)
	}
	s.failWith(ErrSyntax, at, fault.Msg, remedies...)
}
