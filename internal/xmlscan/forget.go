// This file empties a crowded symbol table, which for a vocabulary of a million
// names would take more memory than the index.
//
// What the grammar compares by identity stays: the names of open elements and
// of attribute lists, and the prefixes and namespaces in scope. Each time, the
// table may grow twice as large, up to a bound, so a vocabulary that keeps
// coming back is soon held for good. It may always gain as much as has stayed,
// so the work is linear in all.

package xmlscan

import (
	"slices"

	"github.com/xpathlite/xpathlite/internal/hashtable"
	"github.com/xpathlite/xpathlite/internal/headroom"
)

const (
	// firstCrowding is some 80,000 entries, far more than any real vocabulary has.
	firstCrowding = 16 << 20
	// lastCrowding bounds what is held for names that may never come again.
	lastCrowding = 2 * firstCrowding
)

func (t *symbolTable) crowded() bool { return t.bytes > t.crowding }

// forget empties the table. The current tag must have its names resolved, and
// restore must come before the next name; the handler has the memory meanwhile.
func (s *scanner) forget() {
	t := &s.symbols
	t.crowding, t.bytes = min(2*t.bytes, lastCrowding), 0
	t.symbols, t.prefixes, t.spaces = hashtable.Table[*symbol]{}, hashtable.Table[*prefix]{}, hashtable.Table[*space]{}
	t.touched, t.otherNames = nil, nil
	clear(t.recent[:])
	clear(t.cache[:])
	if s.written = nil; len(s.attrs) < cap(s.attrs)/4 {
		s.attrs = slices.Clone(s.attrs)
	}

	headroom.Reclaim()
}

// restore puts back what must stay.
func (s *scanner) restore() {
	t := &s.symbols
	s.attrs, s.declared = nil, nil
	s.keepSpace(t.noSpace)
	for _, p := range t.reserved {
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
	keep(s, &s.symbols.symbols, sym.text, sym)
	s.keepPrefix(sym.prefix)
}

func (s *scanner) keepPrefix(p *prefix) {
	keep(s, &s.symbols.prefixes, p.text, p)
	s.keepSpace(p.space)
}

func (s *scanner) keepSpace(sp *space) {
	if sp != nil {
		keep(s, &s.symbols.spaces, sp.uri, sp)
	}
}

// keep puts an entry back in its table, unless it is there, and counts the work.
func keep[T any](s *scanner, table *hashtable.Table[*T], text string, entry *T) {
	hash := hashtable.String(text)
	if table.Find(hash, func(other *T) bool { return other == entry }) == nil {
		table.Add(hash, entry)
	}
	s.symbols.bytes -= entryBytes + len(text) // so it may gain that much more
	s.source.spend(entryBytes + len(text))
}
