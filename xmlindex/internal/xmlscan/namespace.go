// This file binds prefixes and resolves names.
//
// A prefix points at its namespace in scope, and a stack records what to
// restore, so declaring and resolving take constant time however many
// namespaces there are.

package xmlscan

const (
	xmlURI   = "http://www.w3.org/XML/1998/namespace"
	xmlnsURI = "http://www.w3.org/2000/xmlns/"
)

// A space is an interned namespace name.
type space struct {
	uri string
	tag uint64  // the last start tag seen to have an attribute in it
	via *prefix // that attribute's prefix
}

type prefix struct {
	text  string
	space *space // nil while undeclared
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

func (t *symbolTable) prefix(text string) *prefix {
	p := t.prefixes[text]
	if p == nil {
		p = &prefix{text: text}
		t.prefixes[text] = p
		t.bytes += entryBytes
	}
	return p
}

func (t *symbolTable) space(uri []byte) *space {
	sp := t.spaces[string(uri)]
	if sp == nil {
		sp = &space{uri: string(uri)}
		t.spaces[sp.uri] = sp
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
	if sym.first.name == nil {
		if old := sym.previous; old == nil || old.ID != t.nameCount || old.URI != sp.uri {
			sym.previous = t.newName(sym, sp)
		}
		t.nameCount++
		t.touched = append(t.touched, sym)
		sym.first = resolution{sp, sym.previous}
		return sym.previous
	}
	if sym.recent.space != sp {
		name := t.otherNames[spelling{sym, sp}]
		if name == nil {
			if t.otherNames == nil {
				t.otherNames = map[spelling]*Name{}
			}
			name = t.newName(sym, sp)
			t.nameCount++
			t.otherNames[spelling{sym, sp}] = name
		}
		sym.recent = resolution{sp, name}
	}
	return sym.recent.name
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

// bind applies the namespace declaration sym="uri".
func (s *scanner) bind(sym *symbol, uri []byte, at place) {
	p := sym.prefix
	if p.text != "" {
		p = s.symbols.prefix(sym.local())
	}
	sp := s.symbols.space(uri)
	switch {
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
	p.space = sp
	s.declared = append(roomy(s.declared), Namespace{Prefix: p.text, URI: sp.uri})
}

// unbind undoes all but the first count declarations.
func (s *scanner) unbind(count int) {
	for i := len(s.bindings) - 1; i >= count; i-- {
		s.bindings[i].prefix.space = s.bindings[i].hidden
	}
	s.bindings = s.bindings[:count]
}

func (s *scanner) undeclaredPrefix(sym *symbol, at place) {
	if sym.role == roleDeclaration {
		s.fail(at, `element <%s> must not have the prefix "xmlns"`, sym)
	}
	name := excerpt(sym.prefix.text)
	s.fail(at, `namespace prefix %q of %s is not declared; add xmlns:%s="..."`, name, sym, name)
}

// declareNamespaces applies the tag's declarations and removes them from its attributes.
func (s *scanner) declareNamespaces() {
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
			if sp = sym.prefix.space; sp == nil {
				s.undeclaredPrefix(sym, s.written[i].at)
			}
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
	type expandedName struct {
		space *space
		local string
	}
	if !s.prefixesShareSpace() {
		return
	}
	seen := map[expandedName]*symbol{}
	for _, a := range s.written {
		if a.symbol.role == roleUnprefixed {
			continue
		}
		key := expandedName{a.symbol.prefix.space, a.symbol.local()}
		if other := seen[key]; other != nil {
			s.fail(a.at, "attributes %s and %s are the same name in namespace %q", other, a.symbol, excerpt(key.space.uri))
		}
		seen[key] = a.symbol
		s.source.spend(entryBytes)
	}
}

// prefixesShareSpace reports whether the tag's attributes reach one namespace by two prefixes.
func (s *scanner) prefixesShareSpace() bool {
	for _, a := range s.written {
		s.source.spend(entryBytes)
		if a.symbol.role == roleUnprefixed {
			continue
		}
		p := a.symbol.prefix
		if p.space.tag == s.tags && p.space.via != p {
			return true
		}
		p.space.tag, p.space.via = s.tags, p
	}
	return false
}
