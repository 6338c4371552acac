// This file binds prefixes and resolves names.
//
// A prefix points at its namespace in scope, and a stack records what to
// restore, so declaring and resolving take constant time however many
// namespaces there are.

package xmlscan

import "github.com/xpathlite/xpathlite/internal/hashtable"

const (
	xmlURI   = "http://www.w3.org/XML/1998/namespace"
	xmlnsURI = "http://www.w3.org/2000/xmlns/"
	// undeclaredURI and a prefix make the namespace that a repair gives to that prefix.
	undeclaredURI = "urn:undeclared:"
)

// A space is an interned namespace name.
type space struct {
	uri  string
	hash hashtable.Hash // of uri
	via  *prefix        // scratch for prefixesShareSpace
}

type prefix struct {
	text  string
	space *space // nil while undeclared
	tag   uint64 // the last start tag that declares it
}

// A binding remembers what a declaration hid.
type binding struct {
	prefix *prefix
	hidden *space
}

// A resolution is the Name that a symbol has in a namespace.
type resolution struct {
	space *space
	name  *Name
}

type spelling struct {
	symbol *symbol
	space  *space
}

type recentName struct {
	spelling
	name *Name
}

func (t *symbolTable) prefix(text string) *prefix {
	hash := hashtable.String(text)
	p := t.prefixes.Find(hash, func(p *prefix) bool { return p.text == text })
	if p == nil {
		p = &prefix{text: text}
		t.prefixes.Add(hash, p)
		t.bytes += entryBytes
	}
	return p
}

func (t *symbolTable) space(uri []byte) *space {
	hash := hashtable.Bytes(uri)
	sp := t.spaces.Find(hash, func(sp *space) bool { return sp.uri == string(uri) })
	if sp == nil {
		sp = &space{uri: string(uri), hash: hash}
		t.spaces.Add(hash, sp)
		t.bytes += entryBytes + len(uri)
	}
	return sp
}

// name returns the Name of sym in a namespace.
func (t *symbolTable) name(sym *symbol, sp *space) *Name {
	if sym.first.space == sp {
		return sym.first.name
	}
	return t.otherName(sym, sp)
}

func (t *symbolTable) otherName(sym *symbol, sp *space) *Name {
	if sym.first.space == nil {
		if old := sym.first.name; old == nil || old.ID != t.nameCount || old.URI != sp.uri {
			sym.first.name = t.newName(sym, sp)
		}
		t.nameCount++
		// A crowded table is emptied, or dropped with its scanner, before the scan ends.
		if !t.crowded() {
			t.touched = append(t.touched, sym)
		}
		sym.first.space = sp
		return sym.first.name
	}
	recent := &t.recent[uint(sym.first.name.ID)%recentNames]
	if recent.spelling != (spelling{sym, sp}) {
		name := t.otherNames[spelling{sym, sp}]
		if name == nil {
			if t.otherNames == nil {
				t.otherNames = map[spelling]*Name{}
			}
			name = t.newName(sym, sp)
			t.nameCount++
			t.otherNames[spelling{sym, sp}] = name
		}
		*recent = recentName{spelling{sym, sp}, name}
	}
	return recent.name
}

func (t *symbolTable) newName(sym *symbol, sp *space) *Name {
	if len(t.freeNames) == 0 {
		t.freeNames = make([]Name, namesPerBlock)
	}
	name := &t.freeNames[0]
	t.freeNames = t.freeNames[1:]
	*name = Name{Qualified: sym.text, URI: sp.uri, ID: t.nameCount}
	return name
}

// bind applies the namespace declaration sym="uri" of the current tag.
func (s *scanner) bind(sym *symbol, uri []byte, at place) {
	p := sym.prefix
	if p.text != "" {
		p = s.symbols.prefix(sym.local())
	}
	known := s.symbols.spaces.Len()
	sp := s.symbols.space(uri)
	if s.symbols.spaces.Len() > known {
		s.countName()
	}
	switch {
	case p.tag == s.tags:
		s.repeatedAttribute(sym, at)
	case p.text == "xmlns":
		s.fail(at, `prefix "xmlns" must not be declared`)
	case p.text == "xml" && sp.uri != xmlURI:
		s.fail(at, `prefix "xml" must not be bound to any namespace but %s`, xmlURI)
	case p.text != "xml" && sp.uri == xmlURI, sp.uri == xmlnsURI:
		s.fail(at, "namespace %s is reserved and must not be declared by %s", sp.uri, sym)
	case p.text != "" && sp.uri == "":
		s.fail(at, "prefix %q must not be bound to an empty namespace name", excerpt(p.text))
	}
	s.bindings = append(roomy(s.bindings), binding{p, p.space})
	p.space, p.tag = sp, s.tags
	s.declared = append(roomy(s.declared), Namespace{Prefix: p.text, URI: sp.uri})
}

// unbind undoes all but the first count declarations.
func (s *scanner) unbind(count int) {
	for i := len(s.bindings) - 1; i >= count; i-- {
		s.bindings[i].prefix.space = s.bindings[i].hidden
	}
	s.bindings = s.bindings[:count]
}

// undeclaredPrefix ends the scan, or declares the prefix of sym on the current tag.
func (s *scanner) undeclaredPrefix(sym *symbol, at place) {
	if sym.role == roleDeclaration {
		s.fail(at, `element <%s> must not have the prefix "xmlns"`, sym)
	}
	name := excerpt(sym.prefix.text)
	if !s.opts.Repair {
		s.failFor(ErrRepairable, at, `namespace prefix %q of %s is not declared; add xmlns:%s="..."`, name, sym, name)
	}
	s.repaired(at, UndeclaredPrefix, name.String())
	s.bind(s.intern([]byte("xmlns:"+sym.prefix.text)), []byte(undeclaredURI+sym.prefix.text), at)
}

// declareNamespace applies the tag's latest attribute, a declaration, and removes it.
func (s *scanner) declareNamespace(list *attributeList) {
	last := len(s.written) - 1
	a, uri := s.written[last], s.attrs[last].Value
	s.written, s.attrs, s.detached = s.written[:last], s.attrs[:last], min(s.detached, last)
	if list != nil && list.types[a.symbol] != typeCDATA {
		uri = s.collapseSpaces(uri)
	}
	s.source.spend(entryBytes)
	s.bind(a.symbol, uri, a.at)
}

// declareNamespacesLast applies and removes all the declarations of a tag that has
// been read, so that a fault in its syntax is found before one in a declaration.
func (s *scanner) declareNamespacesLast() {
	kept := 0
	for i, a := range s.written {
		s.source.spend(entryBytes)
		if a.symbol.role == roleDeclaration {
			s.bind(a.symbol, s.attrs[i].Value, a.at)
			continue
		}
		s.written[kept], s.attrs[kept] = a, s.attrs[i]
		kept++
	}
	s.written, s.attrs = s.written[:kept], s.attrs[:kept]
}

// resolveAttributes gives the tag's attributes their names.
func (s *scanner) resolveAttributes() {
	prefixed := 0
	for i := range s.written {
		sym, sp := s.written[i].symbol, s.symbols.noSpace
		if sym.role != roleUnprefixed {
			if sym.prefix.space == nil {
				s.undeclaredPrefix(sym, s.written[i].at)
			}
			sp = sym.prefix.space
			if sym.role == roleID {
				s.attrs[i].Value, s.attrs[i].IsID = s.collapseSpaces(s.attrs[i].Value), true
			}
			prefixed++
		}
		s.attrs[i].Name = s.symbols.name(sym, sp)
		s.source.spend(entryBytes)
	}
	if prefixed > 1 {
		s.checkExpandedNames()
	}
}

// checkExpandedNames refuses two attributes that differ only in prefixes that
// are bound to the same namespace.
func (s *scanner) checkExpandedNames() {
	if !s.prefixesShareSpace() {
		return
	}
	var seen hashtable.Table[*symbol]
	for _, a := range s.written {
		if a.symbol.role == roleUnprefixed {
			continue
		}
		sp, local := a.symbol.prefix.space, a.symbol.local()
		hash := hashtable.String(local).With(uint32(sp.hash))
		other := seen.Find(hash, func(sym *symbol) bool { return sym.prefix.space == sp && sym.local() == local })
		if other != nil {
			s.fail(a.at, "attributes %s and %s are the same name in namespace %q", other, a.symbol, excerpt(sp.uri))
		}
		seen.Add(hash, a.symbol)
		s.source.spend(entryBytes)
	}
}

// prefixesShareSpace reports whether the tag's attributes reach one namespace by two prefixes.
func (s *scanner) prefixesShareSpace() bool {
	for _, a := range s.written {
		s.source.spend(entryBytes)
		if p := a.symbol.prefix; a.symbol.role != roleUnprefixed {
			p.space.via = p
		}
	}
	for _, a := range s.written {
		s.source.spend(entryBytes)
		if p := a.symbol.prefix; a.symbol.role != roleUnprefixed && p.space.via != p {
			return true
		}
	}
	return false
}
