package xmlscan

import (
	"bytes"
	"fmt"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// MaxDepth is far beyond real documents, and bounds the stacks of everything
// that walks the tree later.
const MaxDepth = 10_000

type openElement struct {
	symbol   *symbol
	bindings int // how many declarations were in scope outside it
}

// An attribute is what the scanner knows of an Attr before it has a Name.
type attribute struct {
	symbol   *symbol
	at       place
	borrowed bool // its value is a slice of buf
}

// startTag reads a start tag or an empty-element tag, from its '<'.
func (s *scanner) startTag() {
	s.token = s.here()
	s.pos++
	sym := s.tagName(`an element name after "<" (write a literal "<" as &lt;)`)
	if len(s.open) >= MaxDepth-1 {
		s.progress.deepest = max(s.progress.deepest, len(s.open)+1)
		s.checkDepth()
	}
	s.open = append(s.open, openElement{sym, len(s.bindings)})

	if sp := sym.prefix.space; s.pos < len(s.buf) && s.buf[s.pos] == '>' && sp != nil && sym.attributes == nil && !s.symbols.crowded() {
		s.pos++
		check(s.handler.StartElement(s.symbols.name(sym, sp), nil, nil))
		return
	}

	s.beginAttributes()
	s.finishStartTag(sym, s.attributes(sym))
}

func (s *scanner) beginAttributes() {
	s.tags++
	s.attrs, s.declared = s.attrs[:0], s.declared[:0]
	s.values.reset()
	s.copies.reset()
}

// finishStartTag applies the DTD and the namespaces to a tag that has been read, and reports it.
func (s *scanner) finishStartTag(sym *symbol, empty bool) {
	if list := sym.attributes; list != nil {
		s.applyDeclarations(list)
	}
	if s.opts.Frozen {
		s.declareNamespacesLast()
	}
	if sym.prefix.space == nil {
		s.undeclaredPrefix(sym, s.token)
	}
	name := s.symbols.name(sym, sym.prefix.space)
	s.resolveAttributes()
	s.written, s.detached = s.written[:0], 0
	crowded := s.symbols.crowded()
	if crowded {
		s.forget()
	}
	check(s.handler.StartElement(name, s.attrs, s.declared))
	if empty {
		s.closeElement()
	}
	if crowded {
		s.restore()
	}
}

// checkDepth counts the element that several roots are wrapped in.
func (s *scanner) checkDepth() {
	if depth := s.progress.deepest; depth > MaxDepth || depth == MaxDepth && s.progress.roots > 1 && !s.opts.Several {
		s.failWith(ErrLimit, s.token, fmt.Sprintf("element depth is over the limit of %d", MaxDepth))
	}
}

// attributes reads the rest of a tag, and reports whether it ends with "/>".
func (s *scanner) attributes(element *symbol) (empty bool) {
	for {
		c, spaced := s.peek(), false
		for ; xmlchar.IsSpace(c); c = s.peek() {
			s.pos++
			spaced = true
		}
		switch {
		case c == '>':
			s.pos++
			return false
		case c == '/':
			s.pos++
			if s.peek() != '>' {
				s.expected(`">" after "/" in tag <%s>`, element)
			}
			s.pos++
			return true
		case !spaced:
			s.expected(`a space, ">" or "/>" in tag <%s>`, element)
		}
		if s.attribute().role == roleDeclaration && !s.opts.Frozen {
			s.declareNamespace(element.attributes)
		}
	}
}

func (s *scanner) repeatedAttribute(sym *symbol, at place) {
	s.fail(at, "attribute %s appears twice in <%s>", sym, s.open[len(s.open)-1].symbol)
}

// attribute reads name="value".
func (s *scanner) attribute() *symbol {
	s.item = s.here()
	sym := s.tagName(`an attribute name, ">" or "/>"`)
	if sym.tag == s.tags {
		s.repeatedAttribute(sym, s.item)
	}
	sym.tag = s.tags
	last := len(s.written)
	if last == cap(s.written) || last == cap(s.attrs) {
		s.written, s.attrs = roomy(s.written), roomy(s.attrs)
	}
	s.written = append(s.written, attribute{symbol: sym, at: s.item})

	if s.peek() != '=' {
		if s.skipSpace(); s.peek() != '=' {
			s.expected(`"=" after attribute name %s`, sym)
		}
	}
	s.pos++
	quote := s.peek()
	if quote != '"' && quote != '\'' {
		s.skipSpace()
		if quote = s.peek(); quote != '"' && quote != '\'' {
			s.expected("the value of attribute %s in quotes", sym)
		}
	}
	s.pos++

	buf, start := s.buf, s.pos
	if end := valueEnd(buf, start, quote); end < len(buf) && buf[end] == quote {
		s.pos = end + 1
		s.attrs = append(s.attrs, Attr{Value: buf[start:end:end]})
		s.written[last].borrowed = true
		s.detached = min(s.detached, last)
	} else {
		s.attrs = append(s.attrs, Attr{Value: s.attributeValue(sym, quote, true)})
	}
	return sym
}

// attributeValue reads and normalises a value, from after its opening quote.
// Unless expand is set, it only checks the syntax of entity references.
func (s *scanner) attributeValue(sym *symbol, quote byte, expand bool) []byte {
	outside := len(s.frames)
	for {
		end := valueEnd(s.buf, s.pos, quote)
		s.values.add(s.buf[s.pos:end])
		s.pos = end
		switch c := s.peek(); {
		case c == quote && len(s.frames) == outside:
			s.pos++
			return s.values.finish(&s.source)
		case c == '&' && !expand && !s.at("&#"):
			s.entityName()
		case c == '&':
			s.values.add(s.reference())
		case c == '<':
			s.lessThanInValue(sym)
		case c == endOfText && len(s.frames) == outside:
			s.expected("the closing quote of attribute %s", sym)
		case c == endOfText:
			s.leaveEntity()
		case xmlchar.IsSpace(c) && c != ' ':
			s.values.addByte(' ')
			s.pos++
		case c == quote, c < ' ':
			s.values.addByte(c)
			s.pos++
		}
	}
}

// detachAttributes makes the current tag independent of the window.
func (s *scanner) detachAttributes() {
	for ; s.detached < len(s.written); s.detached++ {
		a := &s.written[s.detached]
		if a.at.line == 0 && a.at.column < s.window.located { // a default, which has the place of its tag
			a.at = s.token
		}
		a.at = s.window.locate(a.at)
		if a.borrowed {
			s.copies.add(s.attrs[s.detached].Value)
			s.attrs[s.detached].Value = s.copies.finish(&s.source)
		}
	}
}

// collapseSpaces normalises a value whose type is not CDATA.
func (s *scanner) collapseSpaces(value []byte) []byte {
	value = bytes.Trim(value, " ")
	if !bytes.Contains(value, []byte("  ")) {
		return value
	}
	for {
		token, rest, found := bytes.Cut(value, []byte{' '})
		s.values.add(token)
		if !found {
			return s.values.finish(&s.source)
		}
		s.values.addByte(' ')
		s.source.spend(len(token) + 1)
		value = bytes.TrimLeft(rest, " ")
	}
}

// endTag reads an end tag, from its '<'.
func (s *scanner) endTag() {
	sym := s.open[len(s.open)-1].symbol
	start := s.pos + len("</")
	if end := start + len(sym.text); end < len(s.buf) && s.buf[end] == '>' &&
		string(s.buf[start:end]) == sym.text && len(s.frames) == 0 {
		s.pos = end + 1
		s.closeElement()
		return
	}

	s.token = s.here()
	s.pos = start
	closed := s.intern(s.name(`an element name after "</"`))
	if s.skipSpace(); !s.skip(">") {
		s.expected(`">" to close end tag </%s>`, closed)
	}
	if n := len(s.frames); n > 0 && s.frames[n-1].depth == len(s.open) {
		s.fail(s.token, "end tag </%s> has no start tag in the same entity", closed)
	}
	if closed != sym {
		s.progress.html = s.progress.html || isVoidInHTML(sym.text)
		s.fail(s.token, "end tag </%s> does not match <%s>", closed, sym)
	}
	s.closeElement()
}

func (s *scanner) closeElement() {
	last := len(s.open) - 1
	if outside := s.open[last].bindings; outside != len(s.bindings) {
		s.unbind(outside)
	}
	s.open = s.open[:last]
	check(s.handler.EndElement())
}
