package xmlscan

import (
	"fmt"
	"slices"
	"strings"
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

// An [Error] is also each of these that names a way to get past it.
var (
	// ErrRepairable is a fault that Options.Repair mends.
	ErrRepairable = errors.New("XML that can be repaired")
	// ErrEncoding is input that is not in the encoding that it declares or implies.
	ErrEncoding = errors.New("XML in another encoding")
	// ErrSeveralRoots is a second root element or document.
	ErrSeveralRoots = errors.New("XML with several roots")
	// ErrHTML is input that looks like HTML.
	ErrHTML = errors.New("HTML read as XML")
)

// An Error is a fault in the document. One inside an entity has the place of
// the reference in the document that led to it.
type Error struct {
	Line, Column int // from 1; the column counts characters
	Msg          string
	kind         error
	remedies     []error
}

// NewError is for other readers that feed a [Handler]. kind is ErrSyntax or ErrLimit.
func NewError(kind error, line, column int, msg string) *Error {
	return &Error{Line: line, Column: column, Msg: msg, kind: kind}
}

// Is reports whether target names a way to get past the error.
func (e *Error) Is(target error) bool { return slices.Contains(e.remedies, target) }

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

// failFor is fail for a fault that an option gets past.
func (s *scanner) failFor(remedy error, at place, format string, args ...any) {
	s.progress.remedy = remedy
	s.fail(at, format, args...)
}

func (s *scanner) failWith(kind error, at place, msg string, remedies ...error) {
	if n := len(s.frames); n > 0 {
		msg += fmt.Sprintf(" (in entity %s)", s.frames[n-1].entity)
	}
	at = s.window.placeOf(at)
	if errors.Is(kind, ErrSyntax) {
		remedies = append(remedies, s.remedies()...)
	}
	panic(abort{&Error{Line: at.line, Column: at.column, Msg: msg, kind: kind, remedies: remedies}})
}

// remedies returns the ways to get past a syntax error at this point.
func (s *scanner) remedies() (found []error) {
	p := &s.progress
	if !s.opts.Repair && (p.remedy != nil || p.inDoctype && (s.pos < len(s.buf) || len(s.frames) > 0) || s.isCutShort() || s.atStrayLessThan()) {
		found = append(found, ErrRepairable)
	}
	if p.remedy != nil && !errors.Is(p.remedy, ErrRepairable) {
		found = append(found, p.remedy)
	}
	p.remedy = nil
	if p.html || strings.EqualFold(s.dtd.root, "html") || len(s.open) > 0 && strings.EqualFold(s.open[0].symbol.text, "html") {
		found = append(found, ErrHTML)
	}
	return found
}

// isVoidInHTML reports whether HTML writes an element without an end tag, and XML seldom has it.
func isVoidInHTML(name string) bool {
	return slices.Contains([]string{"br", "hr", "img", "input", "meta"}, strings.ToLower(name))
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
