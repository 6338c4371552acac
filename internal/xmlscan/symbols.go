// This file reads names and interns them.
//
// Each spelling has one symbol, checked and split at its colon once. Symbols
// outlive a scan, so a run of similar documents allocates none. A direct-mapped
// cache finds a symbol from the words of the input; a miss falls back on a hash
// table, so no choice of names makes a look-up cost more than constant time a byte.

package xmlscan

import (
	"bytes"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/xpathlite/xpathlite/internal/hashtable"
	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

const (
	// cacheBits gives a vocabulary of some hundred names few collisions.
	cacheBits = 12
	// entryBytes is roughly what a table entry costs besides its text.
	entryBytes = 200
	// namesPerBlock is how many Names are allocated at once: those of a few small documents.
	namesPerBlock = 64
	// recentNames is more than the names that a real document has in several namespaces.
	recentNames = 256
	// golden is 2^64 over the golden ratio, the usual multiplier for hashing.
	golden = 0x9E3779B97F4A7C15
)

// A role is what a name means to the Namespaces recommendation.
type role uint8

const (
	roleUnprefixed  role = iota
	rolePrefixed         // any other prefix:local
	roleID               // xml:id
	roleDeclaration      // xmlns or xmlns:prefix
	roleMalformed        // a name, but not a qualified name
)

type symbol struct {
	head   [2]uint64 // the first 16 bytes of text, padded with zeros
	text   string
	role   role
	prefix *prefix // the empty one if there is no colon

	// The rest describes the current scan.
	first      resolution // without a space, it has the name from an earlier scan, to use again if equal
	attributes *attributeList
	tag        uint64 // the last start tag that has it as an attribute
}

func (sym *symbol) String() string { return excerpt(sym.text).String() }

func (sym *symbol) local() string { return sym.text[strings.IndexByte(sym.text, ':')+1:] }

type symbolTable struct {
	cache    [1 << cacheBits]*symbol
	symbols  hashtable.Table[*symbol]
	prefixes hashtable.Table[*prefix]
	spaces   hashtable.Table[*space]
	noSpace  *space
	reserved [2]*prefix // the empty one and xml
	bytes    int        // an estimate of the size of the three tables
	crowding int        // the size past which they are emptied

	touched    []*symbol // those with state from the current scan
	otherNames map[spelling]*Name
	recent     [recentNames]recentName // of otherNames, by the ID of the symbol's first name
	nameCount  int
	freeNames  []Name
}

func (t *symbolTable) init() {
	t.crowding = firstCrowding
	t.noSpace = t.space(nil)
	t.reserved = [...]*prefix{t.prefix(""), t.prefix("xml")}
	t.reserved[0].space, t.reserved[1].space = t.noSpace, t.space([]byte(xmlURI))
}

func (t *symbolTable) endScan() {
	for _, sym := range t.touched {
		sym.first.space = nil
	}
	if t.otherNames != nil {
		clear(t.recent[:])
	}
	t.touched, t.otherNames, t.nameCount = t.touched[:0], nil, 0
}

func (t *symbolTable) findSymbol(hash hashtable.Hash, name []byte) *symbol {
	return t.symbols.Find(hash, func(sym *symbol) bool { return sym.text == string(name) })
}

// intern returns the symbol for a valid name.
func (s *scanner) intern(name []byte) *symbol {
	t, hash := &s.symbols, hashtable.Bytes(name)
	sym := t.findSymbol(hash, name)
	if sym != nil {
		return sym
	}
	s.countName()
	sym = t.newSymbol(name)
	// After the DTD, only a frozen scan compares a declaration's symbol by identity.
	if sym.role != roleDeclaration || len(s.open) == 0 || !t.crowded() || s.opts.Frozen {
		t.symbols.Add(hash, sym)
		t.bytes += entryBytes + len(name)
	}
	return sym
}

func (t *symbolTable) newSymbol(name []byte) *symbol {
	var head [16]byte
	copy(head[:], name)
	sym := &symbol{head: [2]uint64{word(head[:], 0), word(head[:], 8)}, text: string(name)}
	before, local, prefixed := strings.Cut(sym.text, ":")
	start, _ := utf8.DecodeRuneInString(local)
	switch {
	case prefixed && (before == "" || local == "" || !xmlchar.IsNameStart(start) || strings.Contains(local, ":")):
		sym.role = roleMalformed
	case before == "xmlns":
		sym.role = roleDeclaration
	case sym.text == "xml:id":
		sym.role = roleID
	case prefixed:
		sym.role = rolePrefixed
	}
	if !prefixed {
		before = ""
	}
	sym.prefix = t.prefix(before)
	return sym
}

func cacheSlot(head0, head1 uint64, length int) uint64 {
	return (head0 ^ bits.RotateLeft64(head1, 29) + uint64(length)) * golden >> (64 - cacheBits)
}

// tagName reads the qualified name of an element or attribute.
func (s *scanner) tagName(what string) *symbol {
	buf, start := s.buf, s.pos
	if start+16 > len(buf) {
		return s.qualifiedName(what)
	}
	// mask^(mask-1) covers the bytes up to the first marked one, inclusive.
	head0, head1, length := word(buf, start), uint64(0), 0
	if mask := nameStops(head0); mask != 0 {
		head0 &= (mask ^ (mask - 1)) >> 8
		length = firstMarked(mask)
	} else if head1 = word(buf, start+8); nameStops(head1) != 0 {
		mask = nameStops(head1)
		head1 &= (mask ^ (mask - 1)) >> 8
		length = 8 + firstMarked(mask)
	} else {
		return s.longTagName(head0, head1, what)
	}
	slot := &s.symbols.cache[cacheSlot(head0, head1, length)]
	if sym := *slot; sym != nil && sym.head[0] == head0 && sym.head[1] == head1 {
		s.pos = start + length
		return sym
	}
	*slot = s.qualifiedName(what)
	return *slot
}

// longTagName is tagName for a name that seems to have 16 bytes or more.
func (s *scanner) longTagName(head0, head1 uint64, what string) *symbol {
	buf, start := s.buf, s.pos
	for i := start + 16; i+8 <= len(buf); i += 8 {
		mask := nameStops(word(buf, i))
		if mask == 0 {
			continue
		}
		end := i + firstMarked(mask)
		slot := &s.symbols.cache[cacheSlot(head0*golden+head1, word(buf, end-8), end-start)]
		if sym := *slot; sym != nil && sym.text == string(buf[start:end]) {
			s.pos = end
			return sym
		}
		*slot = s.qualifiedName(what)
		return *slot
	}
	return s.qualifiedName(what)
}

// qualifiedName reads a name that is "local" or "prefix:local".
func (s *scanner) qualifiedName(what string) *symbol {
	sym := s.intern(s.name(what))
	if sym.role == roleMalformed {
		s.fail(s.item, "name %q is not of the form local or prefix:local", excerpt(sym.text))
	}
	return sym
}

// colonlessName reads the name of an entity, a notation or a target.
func (s *scanner) colonlessName(what string) []byte {
	name := s.name(what)
	if bytes.IndexByte(name, ':') >= 0 {
		s.fail(s.item, "%s must not contain a colon: %q", what, excerpt(name))
	}
	return name
}

// name reads a name and makes it the current item. The result is valid until
// the next name is read or the character after this one is passed.
func (s *scanner) name(what string) []byte {
	s.peek()
	if r, size := utf8.DecodeRune(s.buf[s.pos:]); size == 0 || !xmlchar.IsNameStart(r) {
		s.expected("%s", what)
	}
	s.item = s.here()
	return s.nameCharacters()
}

// nameCharacters reads as many name characters as there are.
func (s *scanner) nameCharacters() []byte {
	start := s.pos
	if s.pos = nameEnd(s.buf, start); s.pos < len(s.buf) {
		return s.buf[start:s.pos]
	}
	s.longName.reset()
	for {
		s.longName.add(s.buf[start:s.pos])
		if s.pos < len(s.buf) || !s.more() {
			return s.longName.finish(&s.source)
		}
		start = s.pos
		s.pos = nameEnd(s.buf, start)
	}
}
