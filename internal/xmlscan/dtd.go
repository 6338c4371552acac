package xmlscan

import (
	"bytes"
	"strings"
)

// A dtd is what the document type declaration says that matters to a
// processor that does not validate. Attribute lists hang on their symbols.
type dtd struct {
	listed []*symbol // the elements that have an attribute list

	general, parameters map[string]*entity

	root             string // the name in the DOCTYPE
	controls         bool   // the version is 1.1, which has references to control characters
	standalone       bool
	external         bool // the DOCTYPE names an external subset
	skippedParameter bool // a parameter entity was used but could not be read
	reading          bool // the scan is inside the internal subset
}

// forgetDTD leaves the scanner as if it had read no prolog.
func (s *scanner) forgetDTD() {
	for _, element := range s.dtd.listed {
		element.attributes = nil
	}
	s.dtd = dtd{}
}

// doctype reads the document type declaration, from its '<'.
func (s *scanner) doctype() {
	s.dtd.general, s.dtd.parameters = map[string]*entity{}, map[string]*entity{}
	s.pos += len("<!DOCTYPE")
	s.requireSpace("after DOCTYPE")
	s.dtd.root = s.qualifiedName("the root element's name").text
	if s.skipSpace() && s.peek() != '[' && s.peek() != '>' {
		s.externalID(false)
		s.dtd.external = true
		s.skipSpace()
	}
	if s.skip("[") {
		s.internalSubset()
		s.skipSpace()
	}
	s.require(">", "to close the DOCTYPE")
}

// internalSubset reads declarations up to and including the closing ']'.
func (s *scanner) internalSubset() {
	s.dtd.reading = true
	for {
		s.skipSpace()
		s.token = s.here()
		s.values.reset()
		switch {
		case s.peek() == endOfText && len(s.frames) > 0:
			s.leaveEntity()
		case len(s.frames) == 0 && s.skip("]"):
			s.dtd.reading = false
			return
		case s.at("%"):
			s.parameterReference()
		case s.at("<?"):
			s.processingInstruction()
		case s.at("<!--"):
			s.comment()
		case s.skip("<!ELEMENT"):
			s.elementDeclaration()
		case s.skip("<!ATTLIST"):
			s.attributeListDeclaration()
		case s.skip("<!ENTITY"):
			s.entityDeclaration()
		case s.skip("<!NOTATION"):
			s.notationDeclaration()
		case s.at("<!["):
			s.fail(s.token, "conditional and CDATA sections are not allowed in the internal DTD subset")
		case s.at("<"):
			s.fail(s.token, "expected an ELEMENT, ATTLIST, ENTITY or NOTATION declaration, found %q", s.sample())
		default:
			s.expected(`a declaration or "]" in the DTD`)
		}
	}
}

func (s *scanner) endDeclaration(where string) {
	s.skipSpace()
	s.require(">", where)
}

// parameterReference reads %name; between declarations.
func (s *scanner) parameterReference() {
	name := s.entityName()
	switch e := s.dtd.parameters[string(name)]; {
	case e == nil && s.dtd.standalone && len(s.frames) == 0:
		s.fail(s.item, "parameter entity %%%s; is not declared", excerpt(name))
	case e == nil || e.kind == externalEntity:
		s.dtd.skippedParameter = true
	case e.active:
		s.fail(s.item, "entity %s refers to itself", e)
	default:
		s.charge(extent{bytes: int64(len(e.text))}, s.item)
		e.active = true
		s.enterEntity(e)
	}
}

func (s *scanner) entityDeclaration() {
	e := &entity{inParameter: len(s.frames) > 0}
	table := s.dtd.general
	s.requireSpace("after ENTITY")
	if s.skip("%") {
		s.requireSpace(`after "%" in an entity declaration`)
		e.parameter, table = true, s.dtd.parameters
	}
	e.name = string(s.colonlessName("an entity name"))
	s.requireSpace("after the entity name")
	if c := s.peek(); c == '"' || c == '\'' {
		e.text = bytes.Clone(s.entityValue())
	} else {
		s.externalID(false)
		e.kind = externalEntity
		if s.skipSpace() && !e.parameter && s.skip("NDATA") {
			s.requireSpace("after NDATA")
			s.colonlessName("a notation name")
			e.kind = unparsedEntity
		}
	}
	s.endDeclaration("to close the ENTITY declaration")

	// The first declaration binds, and the predefined entities come before all.
	switch earlier := table[e.name]; {
	case earlier == nil && (e.parameter || predefined([]byte(e.name)) == 0):
		table[e.name] = e
	case earlier != nil && earlier.kind == htmlEntity:
		s.fail(s.token, "entity %s must be declared before the attribute default that uses it", e)
	}
}

// entityValue reads a quoted value. Character references are replaced now, and
// entity references when the entity is used.
func (s *scanner) entityValue() []byte {
	quote := s.openQuote("the entity's value")
	for {
		start := s.pos
		for s.pos < len(s.buf) && s.buf[s.pos] != quote && s.buf[s.pos] != '&' && s.buf[s.pos] != '%' {
			s.pos++
		}
		s.values.add(s.buf[start:s.pos])
		switch c := s.peek(); {
		case c == quote:
			s.pos++
			return s.values.finish(&s.source)
		case c == endOfText:
			s.unclosed("the entity's value", string(rune(quote)))
		case c == '%':
			s.fail(s.here(), `"%%" is not allowed in an entity's value in the internal subset; write it as &#37;`)
		case c == '&' && s.opts.Repair && s.strayAmpersand():
			s.values.add([]byte("&amp;"))
		case s.at("&#"):
			s.values.add(s.characterReference())
		case c == '&':
			s.values.addByte('&')
			s.values.add(s.entityName())
			s.values.addByte(';')
		}
	}
}

func (s *scanner) notationDeclaration() {
	s.requireSpace("after NOTATION")
	s.colonlessName("a notation name")
	s.requireSpace("after the notation name")
	s.externalID(true)
	s.endDeclaration("to close the NOTATION declaration")
}

// externalID checks SYSTEM "uri" or PUBLIC "id" "uri". A notation may leave out the latter's uri.
func (s *scanner) externalID(notation bool) {
	switch {
	case s.skip("SYSTEM"):
		s.requireSpace("after SYSTEM")
	case s.skip("PUBLIC"):
		s.requireSpace("after PUBLIC")
		s.publicID()
		if spaced := s.skipSpace(); notation && s.peek() == '>' {
			return
		} else if !spaced {
			s.expected("a space and a system identifier after the public identifier")
		}
	default:
		s.expected("SYSTEM or PUBLIC")
	}
	quote := string(rune(s.openQuote("a system identifier")))
	if !s.until(quote, func([]byte) {}) {
		s.unclosed("the system identifier", quote)
	}
}

func (s *scanner) publicID() {
	quote := s.openQuote("a public identifier")
	for c := s.peek(); c != quote; c = s.peek() {
		if !isLetter(c) && !isDigit(c) && strings.IndexByte(" \r\n-'()+,./:=?;!*#@$_%", c) < 0 {
			s.expected("a character of a public identifier or its closing quote")
		}
		s.pos++
	}
	s.pos++
}

// elementDeclaration checks the syntax of a declaration, which has no other effect.
func (s *scanner) elementDeclaration() {
	s.requireSpace("after ELEMENT")
	s.qualifiedName("an element name")
	s.requireSpace("after the element name")
	switch {
	case s.skip("EMPTY"), s.skip("ANY"):
	case !s.skip("("):
		s.expected(`EMPTY, ANY or "(" in an ELEMENT declaration`)
	default:
		if s.skipSpace(); s.skip("#PCDATA") {
			s.mixedContentModel()
		} else {
			s.elementContentModel()
		}
	}
	s.endDeclaration("to close the ELEMENT declaration")
}

// mixedContentModel reads what follows "(#PCDATA".
func (s *scanner) mixedContentModel() {
	names := false
	for s.skipSpace(); s.skip("|"); s.skipSpace() {
		s.skipSpace()
		s.qualifiedName("an element name")
		names = true
	}
	s.require(")", `or "|" in mixed content`)
	if !s.skip("*") && names {
		s.expected(`"*" after mixed content that names elements`)
	}
}

// elementContentModel reads what follows the first "(" of a model without text.
func (s *scanner) elementContentModel() {
	separators := []byte{0} // of each open group, once known
	for {
		if s.skipSpace(); s.skip("(") {
			separators = append(separators, 0)
			continue
		}
		s.qualifiedName(`an element name or "(" in a content model`)
		s.skipRepetition()
		for s.skipSpace(); s.skip(")"); s.skipSpace() {
			s.skipRepetition()
			if separators = separators[:len(separators)-1]; len(separators) == 0 {
				return
			}
		}
		c, separator := s.peek(), &separators[len(separators)-1]
		switch {
		case c != ',' && c != '|':
			s.expected(`",", "|" or ")" in a content model`)
		case *separator != 0 && *separator != c:
			s.fail(s.here(), `one group of a content model must not mix "," and "|"`)
		}
		*separator = c
		s.pos++
	}
}

func (s *scanner) skipRepetition() {
	if c := s.peek(); c == '?' || c == '*' || c == '+' {
		s.pos++
	}
}
