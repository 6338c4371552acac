package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
)

// Every Error unwraps to one of these.
var (
	ErrSyntax = errors.New("invalid query")
	ErrLimit  = errors.New("query exceeds a limit")
)

// An Error is a fault at one place in a query.
type Error struct {
	Offset  int    // in characters, from 0
	Msg     string // the cause
	Excerpt string // the query around Offset, on one line

	kind, detail error
}

// Error gives the place and the cause.
func (e *Error) Error() string {
	if e.Excerpt == "" {
		return fmt.Sprintf("offset %d: %s", e.Offset, e.Msg)
	}
	return fmt.Sprintf("offset %d: %s (in `%s`)", e.Offset, e.Msg, e.Excerpt)
}

// Unwrap returns ErrSyntax or ErrLimit.
func (e *Error) Unwrap() error { return e.kind }

// Because gives e a typed cause for errors.As to find. It returns e.
func (e *Error) Because(detail error) *Error {
	e.detail = detail
	return e
}

// As finds the cause that Because gave.
func (e *Error) As(target any) bool { return e.detail != nil && errors.As(e.detail, target) }

// Errorf returns an Error for the byte offset at in query. It unwraps to
// ErrSyntax.
func Errorf(query string, at int, format string, args ...any) *Error {
	at = min(max(at, 0), len(query))
	return &Error{
		Offset:  utf8.RuneCountInString(query[:at]),
		Msg:     fmt.Sprintf(format, args...),
		Excerpt: excerpt(query, at),
		kind:    ErrSyntax,
	}
}

// LimitErrorf is Errorf for an error that unwraps to ErrLimit.
func LimitErrorf(query string, at int, format string, args ...any) *Error {
	err := Errorf(query, at, format, args...)
	err.kind, err.Excerpt = ErrLimit, ""
	return err
}

// quotedChars is how much of a token, or of the query on each side of a fault,
// a message repeats: enough to recognise, and the message still fits a line.
const quotedChars = 30

// excerpt returns the text around a byte offset, fit to print on one line.
func excerpt(query string, at int) string {
	start := at
	for range quotedChars {
		_, size := utf8.DecodeLastRuneInString(query[:start])
		start -= size
	}
	text := query[start:at] + shorten(query[at:])
	if start > 0 {
		text = "..." + text
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text))
}

// shorten cuts text to quotedChars characters.
func shorten(text string) string {
	chars := 0
	for i := range text {
		if chars == quotedChars {
			return text[:i] + "..."
		}
		chars++
	}
	return text
}
