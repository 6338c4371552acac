// This file empties a crowded symbol table, which for a vocabulary of a million
// names would take more memory than the index.
//
// What the grammar compares by identity stays: the names of open elements and
// of attribute lists, and the prefixes and namespaces in scope. Each time, the
// table may grow twice as large, so the work is linear in all, and a
// vocabulary that keeps coming back is soon held for good.

package xmlscan

import "slices"

// firstCrowding is some 80,000 entries, far more than any real vocabulary has.
const firstCrowding = 16 << 20

func (t *symbolTable) crowded() bool { return t.bytes > t.crowding }

// forget drops all other symbols. The current tag must have its names resolved.
func (s *scanner) forget() {
	t := &s.symbols
	t.crowding, t.bytes = 2*t.bytes, 0
	reserved := []*prefix{t.prefixes[""], t.prefixes["xml"]}
	t.symbols, t.prefixes, t.spaces = map[string]*symbol{}, map[string]*prefix{}, map[string]*space{"": t.noSpace}
	t.touched, t.otherNames = nil, nil
	clear(t.cache[:])
	if s.written = nil; len(s.attrs) < cap(s.attrs)/4 {
		s.attrs = slices.Clone(s.attrs)
	}

	for _, p := range reserved {
		s.keepPrefix(p)
	}
	for _, b := range s.bindings {
		s.keepPrefix(b.prefix)
		s.keepSpace(b.hidden)
	}
	for _, element := range s.open {
		s.keepSymbol(element.symbol)
	}
	for _, element := range s.dtd.listed {
		s.keepSymbol(element)
		for sym := range element.attributes.types {
			s.keepSymbol(sym)
		}
	}
}

func (s *scanner) keepSymbol(sym *symbol) {
	s.symbols.symbols[sym.text] = sym
	s.symbols.touched = append(s.symbols.touched, sym)
	s.kept(sym.text)
	s.keepPrefix(sym.prefix)
}

func (s *scanner) keepPrefix(p *prefix) {
	s.symbols.prefixes[p.text] = p
	s.kept(p.text)
	s.keepSpace(p.space)
}

func (s *scanner) keepSpace(sp *space) {
	if sp != nil && s.symbols.spaces[sp.uri] == nil {
		s.symbols.spaces[sp.uri] = sp
		s.kept(sp.uri)
	}
}

func (s *scanner) kept(text string) { s.source.spend(entryBytes + len(text)) }
