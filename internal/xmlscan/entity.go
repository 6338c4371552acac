// This file reads references and expands entities.
//
// Expanding an entity pushes a frame and points buf at the entity's text. The
// grammar sees the end of that text as endOfText, so markup cannot straddle it.

package xmlscan

import (
	"html"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

type entityKind uint8

const (
	internalEntity entityKind = iota
	externalEntity
	unparsedEntity
	htmlEntity // an HTML named character, standing in for a declaration that was not read
)

type entity struct {
	name        string
	text        []byte
	kind        entityKind
	parameter   bool
	inParameter bool // declared in the text of a parameter entity
	mended      bool // an HTML named character that only a repair allows

	active   bool // being measured or, if a parameter entity, expanded
	measured bool
	extent   extent
}

func (e *entity) String() string {
	if e.parameter {
		return "%" + excerpt(e.name).String() + ";"
	}
	return "&" + excerpt(e.name).String() + ";"
}

// A frame is an entity being expanded, and the text to go back to.
type frame struct {
	entity    *entity
	reference place
	depth     int // of open elements at the reference
	buf       []byte
	pos       int
}

// enterEntity continues the scan in the text of e, which the current item refers to.
func (s *scanner) enterEntity(e *entity) {
	s.frames = append(roomy(s.frames), frame{entity: e, reference: s.item, depth: len(s.open), buf: s.buf, pos: s.pos})
	s.buf, s.pos = nil, 0
	s.source.spend(entryBytes)
	s.moreOfEntity()
}

// moreOfEntity reveals an entity's text a part at a time, so that a long one can be cancelled.
func (s *scanner) moreOfEntity() bool {
	text, shown := s.frames[len(s.frames)-1].entity.text, len(s.buf)
	if shown == len(text) {
		return false
	}
	end := min(shown+pollInterval, len(text))
	for end < len(text) && !utf8.RuneStart(text[end]) {
		end++
	}
	s.buf = text[:end]
	s.source.spend(end - shown)
	return true
}

func (s *scanner) leaveEntity() {
	f := &s.frames[len(s.frames)-1]
	f.entity.active = false
	s.buf, s.pos = f.buf, f.pos
	s.frames = s.frames[:len(s.frames)-1]
}

// reference reads a reference, from its '&'. It returns the character data
// that the reference stands for, or else enters the entity and returns nil.
func (s *scanner) reference() []byte {
	if s.opts.Repair && s.strayAmpersand() {
		s.encoded[0] = '&'
		return s.encoded[:1]
	}
	if s.peekAt(1) == '#' {
		return s.characterReference()
	}
	name := s.entityName()
	if c := predefined(name); c != 0 {
		s.encoded[0] = c
		return s.encoded[:1]
	}
	e := s.dtd.general[string(name)]
	if e == nil {
		e = s.standIn(string(name))
	}
	outermost := len(s.frames) == 0 || s.frames[len(s.frames)-1].entity.parameter
	switch {
	case e.kind == htmlEntity:
		if e.mended {
			s.repaired(s.item, HTMLEntity, e.String())
		}
		return e.text
	case e.kind == externalEntity:
		s.fail(s.item, "entity %s is external, and external entities are never read", e)
	case e.kind == unparsedEntity:
		s.fail(s.item, "entity %s is unparsed (NDATA) and must not be referred to", e)
	case e.inParameter && s.dtd.standalone && s.opts.Strict && (len(s.frames) == 0 || !s.frames[0].entity.parameter):
		s.fail(s.item, "entity %s is declared in a parameter entity, so a standalone document must not use it", e)
	case outermost:
		s.charge(s.measure(e), s.item)
	}
	s.enterEntity(e)
	return nil
}

// entityName reads &name; or %name; and makes it the current item. The result
// is valid until the next read.
func (s *scanner) entityName() []byte {
	s.item = s.here()
	s.pos++
	name := s.nameCharacters()
	if r, size := utf8.DecodeRune(name); size == 0 || !xmlchar.IsNameStart(r) {
		if s.dtd.reading {
			s.fail(s.item, `"&" and "%%" must begin a reference such as &name;`)
		}
		s.failFor(ErrRepairable, s.item, `"&" must begin a reference such as &name;; write a literal "&" as &amp;`)
	}
	if s.peek() != ';' {
		s.failFor(ErrRepairable, s.item, `reference to %q is not closed by ";"; write a literal "&" as &amp;`, excerpt(name))
	}
	s.pos++
	return name
}

// predefined returns the character of a predefined entity, or 0.
func predefined(name []byte) byte {
	switch string(name) {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	return 0
}

// characterReference reads &#n; or &#xh; and returns the character.
func (s *scanner) characterReference() []byte {
	s.item = s.here()
	s.pos += len("&#")
	base := rune(10)
	if s.skip("x") {
		base = 16
	}
	if digitValue(s.peek()) >= base {
		s.progress.remedy = ErrRepairable
		s.expected("a digit in a character reference")
	}
	var r rune
	for digit := digitValue(s.peek()); digit < base; digit = digitValue(s.peek()) {
		r = min(r*base+digit, utf8.MaxRune+1)
		s.pos++
	}
	if !s.skip(";") {
		s.progress.remedy = ErrRepairable
		s.expected(`";" to close a character reference`)
	}
	switch {
	case r > utf8.MaxRune:
		s.fail(s.item, "character reference is beyond U+10FFFF")
	case !xmlchar.IsChar(r):
		r = s.forbiddenReference(r)
	}
	return s.encoded[:utf8.EncodeRune(s.encoded[:], r)]
}

// forbiddenReference returns what a reference to r stands for, though XML 1.0 lacks r.
func (s *scanner) forbiddenReference(r rune) rune {
	if utf16.IsSurrogate(r) && s.opts.lenient() {
		low, length := s.peekCharacterReference()
		if pair := utf16.DecodeRune(r, low); length > 0 && pair != utf8.RuneError {
			s.pos += length
			return pair
		}
	}
	switch {
	case xmlchar.IsControl(r) && s.dtd.controls:
		return r
	case r >= 0xFFFE:
		s.fail(s.item, "character reference to U+%04X is not allowed in XML", r)
	case !s.opts.Repair:
		s.failFor(ErrRepairable, s.item, "character reference to U+%04X is not allowed in XML", r)
	}
	return s.mendCharacter(s.item, r)
}

// digitValue returns the value of a hexadecimal digit, or 16.
func digitValue(c byte) rune {
	switch {
	case isDigit(c):
		return rune(c - '0')
	case (c|0x20)-'a' < 6:
		return rune((c|0x20)-'a') + 10
	}
	return 16
}

// standIn declares an undeclared entity as its HTML named character, provided
// that its declaration could be in a part of the DTD that was not read.
func (s *scanner) standIn(name string) *entity {
	e := &entity{name: name, kind: htmlEntity, text: []byte(htmlCharacter(name))}
	unread := s.dtd.external || s.dtd.skippedParameter
	switch {
	case unread && s.dtd.standalone && s.opts.Strict:
		s.fail(s.item, "entity %s is not declared in this standalone document", e)
	case unread && len(e.text) == 0:
		s.fail(s.item, "entity %s is not declared in the document, and external DTDs and entities are never read", e)
	case len(e.text) == 0:
		s.fail(s.item, "entity %s is not declared", e)
	case !unread && s.opts.Repair:
		e.mended = true
	case !unread:
		r, _ := utf8.DecodeRune(e.text)
		s.failFor(ErrRepairable, s.item, "entity %s is not declared; XML lacks HTML's names, so write a reference such as &#%d;", e, r)
	}
	if s.dtd.general == nil {
		s.dtd.general = map[string]*entity{}
	}
	s.dtd.general[name] = e
	return e
}

// htmlCharacter returns the text of an HTML named character, or "".
func htmlCharacter(name string) string {
	// Package html leaves out the first two, whose text is longer than their references.
	switch name {
	case "nGt":
		return "\u226B\u20D2"
	case "nLt":
		return "\u226A\u20D2"
	case "semi":
		return ";"
	}
	// If no name matches, or only a prefix of this one, the ';' is left over.
	text := html.UnescapeString("&" + name + ";")
	if strings.HasSuffix(text, ";") {
		return ""
	}
	return text
}
