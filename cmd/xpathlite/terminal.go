package main

import (
	"fmt"
	"io"
)

// escapingOnTerminal keeps the control characters of a document from acting on a terminal.
func escapingOnTerminal(w io.Writer) io.Writer {
	if !isTerminal(w) {
		return w
	}
	return &escaper{w: w}
}

// An escaper shows control characters other than NUL, tabs and line ends. It
// writes those that JSON leaves alone as JSON would.
type escaper struct {
	w   io.Writer
	out []byte
	// held is a last byte whose meaning depends on the next: a carriage return, or
	// the first of a C1 control. All output ends in a line feed or a NUL, so none is left.
	held byte
}

const c1Lead = 0xC2

func (e *escaper) Write(p []byte) (int, error) {
	out := e.out[:0]
	for _, c := range p {
		held := e.held
		e.held = 0
		switch {
		case held == c1Lead && c >= 0x80 && c < 0xA0:
			out = fmt.Appendf(out, `\u%04x`, c)
			continue
		case held == '\r' && c != '\n':
			out = append(out, `\r`...)
		case held != 0:
			out = append(out, held)
		}
		switch {
		case c == '\r' || c == c1Lead:
			e.held = c
		case c == 0x7F:
			out = append(out, `\u007f`...)
		case c < ' ' && c != 0 && c != '\t' && c != '\n':
			out = fmt.Appendf(out, `\x%02x`, c)
		default:
			out = append(out, c)
		}
	}
	e.out = out
	if _, err := e.w.Write(out); err != nil {
		return 0, err
	}
	return len(p), nil
}
