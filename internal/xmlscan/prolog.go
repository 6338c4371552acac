package xmlscan

import (
	"strings"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// document reads the whole input.
func (s *scanner) document() {
	s.opening()
	s.misc()
	if s.at("<!DOCTYPE") {
		s.doctype()
		s.misc()
	}
	switch {
	case s.peek() == endOfText:
		s.fail(s.here(), "the document has no root element")
	case s.peek() != '<':
		s.fail(s.token, "text is not allowed before the root element: %q", s.sample())
	case s.at("<!DOCTYPE"):
		s.fail(s.token, "a document may have only one DOCTYPE")
	case s.at("<!"):
		s.fail(s.token, `before the root element, "<!" must begin a comment ("<!--") or "<!DOCTYPE", in capitals`)
	case s.at("</"):
		s.fail(s.token, "end tag has no start tag: %q", s.sample())
	}
	s.rootElement()
	s.misc()
	switch {
	case s.peek() == endOfText:
	case s.peek() != '<':
		s.fail(s.token, "text is not allowed after the root element: %q", s.sample())
	case s.at("</"):
		s.fail(s.token, "end tag has no start tag: %q", s.sample())
	case s.at("<!"):
		s.fail(s.token, "only comments and processing instructions may follow the root element: %q", s.sample())
	default:
		s.fail(s.token, "a document may have only one root element, but another follows: %q", s.sample())
	}
}

// sampleLength is how many characters of unexpected text a message shows.
const sampleLength = 24

// sample reads the start of the rest of the line, for a message.
func (s *scanner) sample() excerpt {
	var text []byte
	for range sampleLength {
		if c := s.peek(); c == endOfText || c == '\n' {
			return excerpt(text)
		}
		_, size := utf8.DecodeRune(s.buf[s.pos:])
		text = append(text, s.buf[s.pos:s.pos+size]...)
		s.pos += size
	}
	return excerpt(text) + "..."
}

// opening reads up to the first markup, and the XML declaration if that is one.
func (s *scanner) opening() {
	spaced := s.skipSpace()
	s.token = s.here()
	switch c := s.peek(); {
	case c == endOfText && spaced:
		s.fail(s.token, "the input is empty but for blank space")
	case c == endOfText:
		s.fail(s.token, "the input is empty")
	case c != '<':
		s.fail(s.token, `the input is not XML: it starts with %q where "<" should be`, s.sample())
	}
	s.sawMarkup = true
	label := ""
	if s.at("<?xml") && (xmlchar.IsSpace(s.peekAt(5)) || s.peekAt(5) == '?') {
		if spaced && s.opts.Strict {
			s.fail(s.token, "blank space is not allowed before the XML declaration")
		}
		label = s.xmlDeclaration()
	}
	s.checkEncoding(s.token, s.charset.Declare(label))
}

// xmlDeclaration reads the XML declaration and returns the encoding that it names, if any.
func (s *scanner) xmlDeclaration() (label string) {
	s.pos += len("<?xml")
	s.skipSpace()
	s.require("version", "first in the XML declaration")
	version := s.declarationValue("the version")
	if minor, ok := strings.CutPrefix(version, "1."); !ok || minor == "" || strings.Trim(minor, "0123456789") != "" {
		s.fail(s.item, "XML version %q is not supported; expected 1.0", excerpt(version))
	}
	spaced := s.skipSpace()
	if spaced && s.skip("encoding") {
		if label = s.declarationValue("the encoding name"); label == "" || !isLetter(label[0]) {
			s.fail(s.item, "encoding name %q must start with a letter", excerpt(label))
		}
		spaced = s.skipSpace()
	}
	if spaced && s.skip("standalone") {
		value := s.declarationValue("the standalone value")
		if value != "yes" && value != "no" {
			s.fail(s.item, `standalone must be "yes" or "no", not %q`, excerpt(value))
		}
		s.dtd.standalone = value == "yes"
		s.skipSpace()
	}
	s.require("?>", "to close the XML declaration (version, encoding, standalone, in that order)")
	return label
}

// declarationValue reads ="value" in the XML declaration, and makes the value the current item.
func (s *scanner) declarationValue(what string) string {
	s.skipSpace()
	s.require("=", "in the XML declaration")
	s.skipSpace()
	quote := s.openQuote(what)
	s.item = s.here()
	for c := s.peek(); c != quote; c = s.peek() {
		if !isLetter(c) && !isDigit(c) && c != '.' && c != '-' && c != '_' {
			s.expected("the closing quote of %s", what)
		}
		s.values.addByte(c)
		s.pos++
	}
	s.pos++
	value := s.values.finish(&s.source)
	// Nearly every declaration has only these, which need no allocation.
	for _, usual := range [...]string{"1.0", "UTF-8", "utf-8", "yes", "no"} {
		if string(value) == usual {
			return usual
		}
	}
	return string(value)
}

// misc reads the comments, processing instructions and blank space that may
// surround the root element. What follows them becomes the current token.
func (s *scanner) misc() {
	for {
		s.skipSpace()
		s.token = s.here()
		switch {
		case s.at("<?"):
			check(s.handler.ProcessingInstruction(s.processingInstruction()))
		case s.at("<!--"):
			check(s.handler.Comment(s.comment()))
		default:
			return
		}
	}
}
