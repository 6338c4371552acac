// This file lists the tags of a block, and lets the grammar follow the list.
//
// The list is made without knowing where the block stands in the document, so it
// says only what is true anywhere: that some bytes would be plain text, and those
// after them a plain tag. The grammar takes an entry only if it gets there in
// content, never inside a comment, say. It reads for itself what is not listed,
// any name that it has not yet checked, and any tag that may be at fault.

package xmlscan

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/hashtable"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// These bound the memory of a block's tokens. What exceeds them is not listed.
const (
	maxListedNames      = 2048
	maxListedName       = 128
	maxListedAttributes = 255
)

type tagKind uint8

const (
	opensElement tagKind = iota
	isEmptyElement
	closesElement
)

// A listedTag is a tag at start..end, after text from text..start that has no '<', '&' or ']'.
type listedTag struct {
	text, start, end int32
	firstAttribute   int32
	name             uint16
	attributes       uint8
	kind             tagKind
}

// A listedAttribute is name="value", with a value that needs no normalising.
type listedAttribute struct {
	start, value, end int32
	name              uint16
}

type listedName struct {
	head [2]uint64 // as in a symbol
	text string
}

// tokens are the tags of a block. The names stay when its memory is used for another.
type tokens struct {
	tags       []listedTag
	attributes []listedAttribute

	names   []listedName // number 0 is no name
	numbers map[string]uint16
	cache   [1 << cacheBits]uint16
	symbols []*symbol // by the number of a name, once the grammar has looked it up
}

// typicalTag is the bytes of a tag and the text before it, in a document that is mostly markup.
const typicalTag = 12

// tagMargin is how far past a position in a tag the reading of a word or two may reach.
const tagMargin = 20

func (t *tokens) tokenise(text []byte) {
	if t.names == nil {
		t.names, t.numbers = make([]listedName, 1), map[string]uint16{}
		t.tags = make([]listedTag, 0, len(text)/typicalTag)
	}
	t.attributes = t.attributes[:0]
	// In most documents these are rare, so each is searched for only when the last is passed.
	ampersand, bracket := -1, -1
	for from := 0; from+tagMargin <= len(text); {
		start := from
		if mask := equalBytes(word(text, from), '<'); mask != 0 {
			start += firstMarked(mask)
		} else {
			start = find(text, from+8, '<')
		}
		if start+tagMargin > len(text) {
			break
		}
		for ampersand < start {
			from, ampersand = max(from, ampersand+1), find(text, ampersand+1, '&')
		}
		for bracket < start {
			from, bracket = max(from, bracket+1), find(text, bracket+1, ']')
		}
		tag := listedTag{text: int32(from), start: int32(start)}
		if from = start + 1; t.readTag(text, &tag) {
			t.tags, from = append(t.tags, tag), int(tag.end)
		}
	}
	t.symbols = append(t.symbols, make([]*symbol, len(t.names)-len(t.symbols))...)
}

func equalBytes(w uint64, c byte) uint64 { return marks(w, equal(w, c)) }

// find returns the offset of the first c in text[i:], or len(text).
func find(text []byte, i int, c byte) int {
	if n := bytes.IndexByte(text[i:], c); n >= 0 {
		return i + n
	}
	return len(text)
}

// readTag completes tag, if a plain one is at its start. A try ends at the next
// '<' or within a name's length of it, so all together take linear time.
func (t *tokens) readTag(text []byte, tag *listedTag) bool {
	i := int(tag.start) + 1
	if text[i] == '/' {
		tag.kind = closesElement
		i++
	}
	if tag.name, i = t.readName(text, i); tag.name == 0 {
		return false
	}
	if text[i] == '>' {
		tag.end = int32(i + 1)
		return true
	}
	return tag.kind != closesElement && t.readAttributes(text, i, tag)
}

func (t *tokens) readAttributes(text []byte, i int, tag *listedTag) bool {
	tag.firstAttribute = int32(len(t.attributes))
	for {
		unspaced := i
		for i < len(text) && xmlchar.IsSpace(text[i]) {
			i++
		}
		switch {
		case i+tagMargin > len(text):
			return false
		case text[i] == '>':
			tag.end = int32(i + 1)
			return true
		case text[i] == '/':
			tag.end, tag.kind = int32(i+2), isEmptyElement
			return text[i+1] == '>'
		case i == unspaced || tag.attributes == maxListedAttributes:
			return false
		}
		name, equals := t.readName(text, i)
		if name == 0 || equals+1 == len(text) || text[equals] != '=' {
			return false
		}
		quote := text[equals+1]
		if quote != '"' && quote != '\'' {
			return false
		}
		end := valueEnd(text, equals+2, quote)
		if end == len(text) || text[end] != quote {
			return false
		}
		t.attributes = append(t.attributes, listedAttribute{int32(i), int32(equals + 2), int32(end), name})
		tag.attributes++
		i = end + 1
	}
}

// readName returns the number of what stands in the place of a name, or 0, and
// the offset of the byte that stops it. There must be 16 bytes from start.
func (t *tokens) readName(text []byte, start int) (number uint16, end int) {
	head0, head1, length := word(text, start), uint64(0), 0
	if mask := nameStops(head0); mask != 0 {
		head0 &= (mask ^ (mask - 1)) >> 8
		length = firstMarked(mask)
	} else if head1 = word(text, start+8); nameStops(head1) != 0 {
		mask = nameStops(head1)
		head1 &= (mask ^ (mask - 1)) >> 8
		length = 8 + firstMarked(mask)
	} else {
		return t.readLongName(text, start)
	}
	slot := &t.cache[cacheSlot(head0, head1, length)]
	if head := &t.names[*slot].head; head[0] != head0 || head[1] != head1 {
		*slot = t.number(text[start : start+length])
	}
	return *slot, start + length
}

func (t *tokens) readLongName(text []byte, start int) (number uint16, end int) {
	for i := start + 16; i+8 <= min(len(text), start+maxListedName); i += 8 {
		if mask := nameStops(word(text, i)); mask != 0 {
			end = i + firstMarked(mask)
			return t.number(text[start:end]), end
		}
	}
	return 0, 0
}

func (t *tokens) number(name []byte) uint16 {
	number := t.numbers[string(name)]
	if number == 0 && len(name) > 0 && len(t.names) < maxListedNames {
		var head [16]byte
		copy(head[:], name)
		number = uint16(len(t.names))
		t.names = append(t.names, listedName{[2]uint64{word(head[:], 0), word(head[:], 8)}, string(name)})
		t.numbers[t.names[number].text] = number
	}
	return number
}

// lookUp returns the symbol of a listed name, if the grammar knows that as a qualified name.
func (t *tokens) lookUp(table *symbolTable, number uint16) *symbol {
	name := []byte(t.names[number].text)
	if sym := table.findSymbol(hashtable.Bytes(name), name); sym != nil && sym.role != roleMalformed {
		t.symbols[number] = sym
	}
	return t.symbols[number]
}

// followList reads content from the list of the borrowed block, as far as that can be done.
func (s *scanner) followList() {
	if s.symbols.crowding != firstCrowding { // the symbols that were looked up are forgotten
		s.listed = nil
	}
	t, buf, tags := &s.ahead.lent.tokens, s.buf, s.listed
	for ; len(tags) > 0 && len(s.open) > 0; tags = tags[1:] {
		tag := &tags[0]
		start := int(tag.start)
		if start < s.pos {
			continue
		}
		sym := t.symbols[tag.name]
		if sym == nil {
			sym = t.lookUp(&s.symbols, tag.name)
		}
		if int(tag.text) > s.pos || sym == nil {
			break
		}
		if start > s.pos {
			text := buf[s.pos:start]
			s.pos = start
			check(s.handler.Text(text))
		}
		if tag.kind == closesElement {
			if sym != s.open[len(s.open)-1].symbol {
				break
			}
			s.pos = int(tag.end)
			s.closeElement()
			continue
		}
		if len(s.open) >= MaxDepth-1 || s.symbols.crowded() {
			break
		}
		if sp := sym.prefix.space; tag.attributes == 0 && tag.kind == opensElement && sp != nil && sym.attributes == nil {
			s.token, s.pos = place{column: start}, int(tag.end)
			s.open = append(s.open, openElement{sym, len(s.bindings)})
			check(s.handler.StartElement(s.symbols.name(sym, sp), nil, nil))
		} else if !s.listedStartTag(t, tag, sym) {
			break
		}
	}
	s.listed = tags
}

// listedStartTag does what startTag would, or leaves the tag to that. It reports
// whether the list may be followed further.
func (s *scanner) listedStartTag(t *tokens, tag *listedTag, element *symbol) bool {
	s.beginAttributes()
	for _, a := range t.attributes[tag.firstAttribute:][:tag.attributes] {
		sym := t.symbols[a.name]
		if sym == nil {
			sym = t.lookUp(&s.symbols, a.name)
		}
		if sym == nil || sym.tag == s.tags || sym.role == roleDeclaration {
			s.written = s.written[:0]
			return false
		}
		sym.tag = s.tags
		s.written = append(s.written, attribute{symbol: sym, at: place{column: int(a.start)}, borrowed: true})
		s.attrs = append(s.attrs, Attr{Value: s.buf[a.value:a.end:a.end]})
	}
	s.token, s.pos = place{column: int(tag.start)}, int(tag.end)
	s.open = append(s.open, openElement{element, len(s.bindings)})
	s.finishStartTag(element, tag.kind == isEmptyElement)
	return s.symbols.crowding == firstCrowding
}
