package xmlscan

import (
	"fmt"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/unicode15"
)

var (
	// ErrSyntax is the kind of an [Error] for input that is not well-formed or
	// that cannot be read without something external.
	ErrSyntax = errors.New("malformed XML")
	// ErrLimit is the kind of an [Error] for input past a limit.
	ErrLimit = errors.New("XML limit exceeded")
)

// An Error is a fault in the document. One inside an entity has the place of
// the reference in the document that led to it.
type Error struct {
	Line, Column int // from 1; the column counts characters
	Msg          string
	kind         error
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Msg)
}

// Reason is the message without the place, for a caller that writes that in its own way.
func (e *Error) Reason() string { return e.Msg }

// Unwrap returns ErrSyntax or ErrLimit.
func (e *Error) Unwrap() error { return e.kind }

// maxQuoted is how many characters of the document's text a message repeats:
// enough for any real name, and few enough to read.
const maxQuoted = 100

// An excerpt is text from the document, which a message cuts short.
type excerpt string

func (e excerpt) String() string {
	count := 0
	for i := range string(e) {
		if count++; count > maxQuoted {
			return string(e[:i]) + "..."
		}
	}
	return string(e)
}

// Format quotes alike under every toolchain, since xml_error() may be in an index.
func (e excerpt) Format(out fmt.State, verb rune) {
	text := e.String()
	if verb == 'q' {
		text = unicode15.Quote(text)
	}
	fmt.Fprint(out, text)
}

// fail ends the scan with a syntax error.
func (s *scanner) fail(at place, format string, args ...any) {
	s.failWith(ErrSyntax, at, fmt.Sprintf(format, args...))
}

func (s *scanner) failWith(kind error, at place, msg string) {
	if n := len(s.frames); n > 0 {
		msg += fmt.Sprintf(" (in entity %s)", s.frames[n-1].entity)
	}
	at = s.window.locate(at)
	panic(abort{&Error{Line: at.line, Column: at.column, Msg: msg, kind: kind}})
}

// expected ends the scan because the next character is not what the format describes.
func (s *scanner) expected(format string, args ...any) {
	var found string
	switch c := s.peek(); {
	case c == endOfText && len(s.frames) > 0:
		found = "the end of the entity"
	case c == endOfText:
		found = "the end of the input"
	case c == '%' && s.dtd.reading:
		found = `"%"; in the internal subset, a parameter entity may be used only between declarations`
	default:
		r, _ := utf8.DecodeRune(s.buf[s.pos:])
		found = unicode15.Quote(string(r))
	}
	s.fail(s.here(), "expected %s, found %s", fmt.Sprintf(format, args...), found)
}

// unclosed ends the scan because the text ran out inside the current markup.
func (s *scanner) unclosed(what, closer string) {
	s.fail(s.token, "%s is not closed by %q", what, closer)
}
