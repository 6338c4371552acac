package xmlscan

import "bytes"

// An attributeType is as much of a declared type as affects a value.
type attributeType uint8

const (
	typeCDATA  attributeType = iota
	typeTokens               // any other type but ID
	typeID
)

// An attributeList holds the attribute declarations of one element type.
type attributeList struct {
	types      map[*symbol]attributeType
	defaults   []attributeDefault
	normalises bool // some type is not CDATA
}

type attributeDefault struct {
	symbol *symbol
	value  []byte
	isID   bool
}

func (s *scanner) attributeListDeclaration() {
	// An unread parameter entity may have declared the same attributes first,
	// so section 5.1 of the recommendation has later lists ignored.
	applies := !s.dtd.skippedParameter || s.dtd.standalone

	s.requireSpace("after ATTLIST")
	element := s.qualifiedName("an element name")
	for s.skipSpace() && s.peek() != '>' {
		sym := s.qualifiedName(`an attribute name or ">"`)
		s.requireSpace("after the attribute name")
		kind := s.attributeType()
		s.requireSpace("after the attribute type")
		var value []byte
		defaulted := !s.skip("#REQUIRED") && !s.skip("#IMPLIED")
		if defaulted {
			if s.skip("#FIXED") {
				s.requireSpace("after #FIXED")
			}
			value = s.attributeValue(sym, s.openQuote("#REQUIRED, #IMPLIED, #FIXED or a default value"), applies)
		}
		if !applies {
			continue
		}
		if list := s.attributeListOf(element); list.declare(sym, kind) && defaulted {
			if kind != typeCDATA {
				value = s.collapseSpaces(value)
			}
			list.defaults = append(list.defaults, attributeDefault{sym, bytes.Clone(value), kind == typeID})
		}
	}
	s.require(">", "or a space in the ATTLIST declaration")
}

func (s *scanner) attributeListOf(element *symbol) *attributeList {
	if element.attributes == nil {
		element.attributes = &attributeList{types: map[*symbol]attributeType{}}
		s.dtd.listed = append(s.dtd.listed, element)
	}
	return element.attributes
}

// declare reports whether this is the attribute's first declaration, which is the one that binds.
func (list *attributeList) declare(sym *symbol, kind attributeType) bool {
	if _, declared := list.types[sym]; declared {
		return false
	}
	list.types[sym] = kind
	list.normalises = list.normalises || kind != typeCDATA
	return true
}

func (s *scanner) attributeType() attributeType {
	if s.at("(") {
		s.enumeration(false)
		return typeTokens
	}
	switch name := s.name("an attribute type"); string(name) {
	case "CDATA":
		return typeCDATA
	case "ID":
		return typeID
	case "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS":
	case "NOTATION":
		s.requireSpace("after NOTATION")
		s.enumeration(true)
	default:
		s.fail(s.item, "%q is not an attribute type", excerpt(name))
	}
	return typeTokens
}

// enumeration reads (a|b|c), a list of notation names or of name tokens.
func (s *scanner) enumeration(notations bool) {
	s.require("(", "to open a list of values")
	for another := true; another; another = s.skip("|") {
		s.skipSpace()
		if notations {
			s.colonlessName("a notation name")
		} else if len(s.nameCharacters()) == 0 {
			s.expected("a name token in a list of values")
		}
		s.skipSpace()
	}
	s.require(")", `or "|" in a list of values`)
}

// applyDeclarations normalises the tag's attributes by type and adds the
// defaults that it lacks. Each default is either in the tag or charged as
// expansion, so a long list cannot make the scan quadratic.
func (s *scanner) applyDeclarations(list *attributeList) {
	if list.normalises {
		for i := range s.written {
			if kind := list.types[s.written[i].symbol]; kind != typeCDATA {
				s.attrs[i].Value, s.attrs[i].IsID = s.collapseSpaces(s.attrs[i].Value), kind == typeID
			}
			s.source.spend(entryBytes)
		}
	}
	for _, d := range list.defaults {
		if d.symbol.tag == s.tags {
			continue
		}
		size := len(d.symbol.text) + len(` =""`) + len(d.value)
		s.charge(extent{bytes: int64(size)}, s.token)
		s.source.spend(size + entryBytes)
		if d.symbol.role == roleDeclaration && !s.opts.Frozen {
			s.bind(d.symbol, d.value, s.token)
			continue
		}
		s.written = append(s.written, attribute{symbol: d.symbol, at: s.token})
		s.attrs = append(s.attrs, Attr{Value: d.value, IsID: d.isID})
	}
}
