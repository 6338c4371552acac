package xmlscan

import (
	"strings"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// sampleLength is how many characters of unexpected text a message shows.
const sampleLength = 24

// sample returns the start of the rest of the line, for a message.
func (s *scanner) sample() excerpt {
	length := 0
	for range sampleLength {
		if c := s.peekAt(length); c == endOfText || c == '\n' {
			return excerpt(s.buf[s.pos : s.pos+length])
		}
		_, size := utf8.DecodeRune(s.buf[s.pos+length:])
		length += size
	}
	return excerpt(s.buf[s.pos:s.pos+length]) + "..."
}

func (s *scanner) atDeclaration() bool {
	return s.at("<?xml") && (xmlchar.IsSpace(s.peekAt(5)) || s.peekAt(5) == '?')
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
	s.dtd.controls = version == "1.1" && s.opts.lenient()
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
