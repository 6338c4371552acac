// This file mends the faults of markup that Options.Repair covers. Those of
// single characters are in mend.go.
//
// A repair never goes back. It decides by a bounded look ahead, as for a stray
// "&", or it recovers from the grammar's error and goes on from there, as for a
// broken DTD. Neither happens to a well-formed document.

package xmlscan

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// A Fault is a kind of fault, written as what a repair does about it.
type Fault string

// The faults that a repair mends.
const (
	ControlCharacter     Fault = "kept a control character"
	NoCharacter          Fault = "replaced a NUL or a lone surrogate with U+FFFD"
	EncodedSurrogates    Fault = "joined a pair of surrogates"
	HTMLEntity           Fault = "read an HTML entity"
	StrayAmpersand       Fault = `read "&" as text`
	StrayLessThan        Fault = `read "<" as text`
	BrokenDTD            Fault = "skipped the rest of a broken DTD"
	UndeclaredPrefix     Fault = "gave an undeclared prefix a namespace"
	SeveralRoots         Fault = "wrapped several roots in <fragment>"
	Junk                 Fault = "skipped junk outside the root element"
	MisplacedDeclaration Fault = "read an XML declaration that is not at the start"
	Unfinished           Fault = "dropped what the input ends in the middle of"
	Unclosed             Fault = "closed an element that the input leaves open"
	InvalidUTF8          Fault = "read invalid UTF-8 as windows-1252"
	WrongEncoding        Fault = "changed the declared encoding"
)

// A Repair is one mended fault.
type Repair struct {
	Line, Column int // from 1; the column counts characters
	Fault        Fault
	Detail       string // the character, name or text concerned; it may be empty
}

// repaired reports a repair.
func (s *scanner) repaired(at place, fault Fault, detail string) {
	if s.opts.Report == nil {
		return
	}
	if len(s.frames) > 0 {
		s.settleReference()
		at = s.here()
	}
	located := s.window.placeOf(at)
	s.settlePlaces() // so that the next repair does not count the same lines again
	s.opts.Report(Repair{located.line, located.column, fault, detail})
}

// settleReference locates the outermost reference that is being expanded, and all that has its place.
func (s *scanner) settleReference() {
	reference := &s.frames[0].reference
	located := s.window.placeOf(*reference)
	s.settlePlaces()
	*reference = located
}

// maxLookahead is longer than any real name. What has not shown itself to be
// text by then is left to the grammar.
const maxLookahead = 1 << 10

// skipName returns the offset after the name that starts at offset i.
func skipName(peekAt func(int) byte, i int) int {
	for start := i; i < maxLookahead; {
		r, size := rune(peekAt(i)), 1
		if r >= utf8.RuneSelf {
			var encoded [utf8.UTFMax]byte
			for size = 0; !utf8.FullRune(encoded[:size]); size++ {
				encoded[size] = peekAt(i + size)
			}
			r, _ = utf8.DecodeRune(encoded[:size])
		}
		if !xmlchar.IsName(r) || i == start && !xmlchar.IsNameStart(r) {
			break
		}
		i += size
	}
	return i
}

// startsMarkup reports whether the "<" at offset 0 starts markup, or might have
// if the text did not end.
func startsMarkup(peekAt func(int) byte) bool {
	switch peekAt(1) {
	case endOfText:
		return true
	case '/', '?':
		return peekAt(2) == endOfText || skipName(peekAt, 2) > 2
	case '!':
		return mayStart(peekAt, "<!--") || mayStart(peekAt, "<![CDATA[") || mayStart(peekAt, "<!DOCTYPE")
	}
	end := skipName(peekAt, 1)
	if end == 1 || end >= maxLookahead {
		return end > 1
	}
	c := peekAt(end)
	if c == '/' {
		c = peekAt(end + 1)
		return c == '>' || c == endOfText
	}
	return c == '>' || c == endOfText || xmlchar.IsSpace(c)
}

func mayStart(peekAt func(int) byte, text string) bool {
	for i := range len(text) {
		if c := peekAt(i); c != text[i] {
			return c == endOfText
		}
	}
	return true
}

// atStrayLessThan reports whether a repair would have taken the current token
// for text.
func (s *scanner) atStrayLessThan() bool {
	text := s.tokenUpTo(len(s.buf))
	if len(s.frames) > 0 || s.progress.inFirstTag() || len(text) == 0 || text[0] != '<' {
		return false
	}
	return !startsMarkup(func(i int) byte {
		if i < len(text) {
			return text[i]
		}
		return endOfText
	})
}

// lessThanInValue handles a "<" in the value of an attribute. One in an entity
// is never mended: measure has taken it for markup, and passed over what follows.
func (s *scanner) lessThanInValue(sym *symbol) {
	if len(s.frames) == 0 {
		if s.opts.Repair {
			s.repairedHere(StrayLessThan)
			s.values.addByte('<')
			s.pos++
			return
		}
		s.progress.remedy = ErrRepairable
	}
	s.fail(s.here(), `"<" is not allowed in the value of attribute %s; write it as &lt;`, sym)
}

func (s *scanner) repairedHere(fault Fault) {
	s.item = s.here()
	s.repaired(s.item, fault, "")
}

// strayAmpersand passes over the next character, an "&", if it starts no reference.
func (s *scanner) strayAmpersand() bool {
	var end int
	var named bool
	if s.peekAt(1) == '#' {
		_, end, named = s.peekDigits()
	} else {
		end = skipName(s.peekAt, 1)
		named = end > 1
	}
	if end >= maxLookahead {
		return false
	}
	if c := s.peekAt(end); c == ';' && named || c == endOfText && len(s.frames) == 0 {
		return false
	}
	s.repairedHere(StrayAmpersand)
	s.pos++
	return true
}

// peekDigits looks at the number after the "&#" that comes next.
func (s *scanner) peekDigits() (r rune, end int, found bool) {
	start, base := len("&#"), rune(10)
	if s.peekAt(start) == 'x' {
		start, base = start+1, 16
	}
	for end = start; end < maxLookahead && digitValue(s.peekAt(end)) < base; end++ {
		r = min(r*base+digitValue(s.peekAt(end)), utf8.MaxRune+1)
	}
	return r, end, end > start
}

// peekCharacterReference returns the one that comes next, or a length of 0.
func (s *scanner) peekCharacterReference() (r rune, length int) {
	if !s.at("&#") {
		return 0, 0
	}
	r, end, found := s.peekDigits()
	if !found || s.peekAt(end) != ';' {
		return 0, 0
	}
	return r, end + 1
}

// repairableIfMarkupFollows returns ErrRepairable unless the input plainly has no markup.
func (s *scanner) repairableIfMarkupFollows() error {
	if rest := s.buf[s.pos:]; bytes.IndexByte(rest, '<') < 0 && !bytes.HasSuffix(rest, []byte(">")) && len(rest) < maxLookahead {
		return nil
	}
	return ErrRepairable
}

// atJunk reports whether what comes next has no place outside the root.
func (s *scanner) atJunk() bool {
	return s.peek() != '<' || !startsMarkup(s.peekAt) || s.at("</") || s.at("<![")
}

// skipJunk passes over one character or more, up to what may stand outside the root.
func (s *scanner) skipJunk() {
	p := &s.progress
	p.skipping = true
	sample := s.sample()
	if !p.inJunk {
		s.repaired(s.token, Junk, fmt.Sprintf("%q", sample))
	}
	p.inJunk = true
	for s.peek() != endOfText && s.atJunk() {
		if n := bytes.IndexByte(s.buf[s.pos+1:], '<'); n >= 0 {
			s.pos += 1 + n
		} else {
			s.pos = len(s.buf)
		}
	}
	p.skipping = false
}

// attempt runs read, and returns the syntax error that ends it, if any.
func attempt(read func()) (fault *Error) {
	defer func() {
		cause := recover()
		a, _ := cause.(abort)
		isSyntax := errors.As(a.err, &fault) && errors.Is(fault.kind, ErrSyntax)
		if cause != nil && !isSyntax {
			panic(cause)
		}
	}()
	read()
	return nil
}

// skippingIfBroken reads a DOCTYPE and, after a fault in it, goes on to the
// root element. The declarations before the fault stay in force.
func (s *scanner) skippingIfBroken(doctype func()) {
	fault := attempt(doctype)
	if fault == nil {
		return
	}
	for len(s.frames) > 0 {
		s.leaveEntity()
	}
	inSubset := s.dtd.reading
	s.dtd.reading = false
	s.values.reset()
	s.progress.skipping = true
	found := s.skipToRoot(inSubset)
	s.progress.skipping = false
	if !found {
		panic(abort{fault})
	}
	s.repaired(place{fault.Line, fault.Column}, BrokenDTD, fault.Msg)
}

// skipToRoot passes over the rest of a DOCTYPE. As entities may hold tags, the
// root is the first tag that either has the DOCTYPE's name or follows its end.
func (s *scanner) skipToRoot(inSubset bool) (found bool) {
	closed, last := false, byte(0)
	for c := s.peek(); c != endOfText; c = s.peek() {
		switch {
		case s.skip("<!--"):
			s.until("-->", func([]byte) {})
			continue
		case c == '<' && skipName(s.peekAt, 1) > 1:
			end := skipName(s.peekAt, 1)
			isQuoted := last == '"' || last == '\''
			if closed || !isQuoted && string(s.buf[s.pos+1:s.pos+end]) == s.dtd.root {
				return true
			}
		case c == '[' && !closed:
			inSubset = true
		case c == '>' && (last == ']' || !inSubset):
			closed = true
		}
		if !xmlchar.IsSpace(c) {
			last = c
		}
		s.pos++
	}
	return false
}

// wholeStartTag is startTag, with what closingIfCutShort needs to undo half of one.
func (s *scanner) wholeStartTag() {
	p := &s.progress
	p.inStartTag, p.tagDepth = true, len(s.open)
	at := s.here()
	secondRoot := len(s.open) == 0 && p.roots == 2 && !s.opts.Several
	if secondRoot {
		at = s.window.placeOf(at)
	}
	s.startTag()
	p.inStartTag = false
	if secondRoot {
		s.repaired(at, SeveralRoots, "")
	}
}

// isCutShort reports whether an error at this point is for want of more input,
// and an element has reached the handler. The grammar looks past the last byte
// only if it cannot decide without another.
func (s *scanner) isCutShort() bool {
	p := &s.progress
	return p.sawEnd && p.roots > 0 && !p.inFirstTag() && len(s.frames) == 0
}

func (p *progress) inFirstTag() bool { return p.roots == 1 && p.inStartTag && p.tagDepth == 0 }

// closingIfCutShort runs read and, if the input ends early, closes the open elements.
func (s *scanner) closingIfCutShort(read func()) {
	fault := attempt(read)
	if fault == nil {
		return
	}
	p := &s.progress
	if !s.isCutShort() {
		panic(abort{fault})
	}
	if p.inStartTag && len(s.open) > p.tagDepth {
		s.unbind(s.open[p.tagDepth].bindings)
		s.open = s.open[:p.tagDepth]
	}
	end := s.window.placeOf(place{column: len(s.buf)})
	switch {
	case !p.cutBetweenTokens || len(s.open) == 0:
		s.repaired(place{fault.Line, fault.Column}, Unfinished, fault.Msg)
	case s.pos < len(s.buf): // the last brackets of a CDATA section
		s.text(s.buf[s.pos:])
	}
	for len(s.open) > 0 {
		s.repaired(end, Unclosed, s.open[len(s.open)-1].symbol.String())
		s.closeElement()
	}
}
