package collection

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/shadow"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// OpenToRead connects to a collection from outside any statement, for Visit and Check. The
// connection must stay in one transaction, and write nothing in it, until the table is closed.
func OpenToRead(ctx context.Context, db capi.DB, schema, name string) *Table {
	return (&Connection{DB: db, Context: ctx}).Open(schema, name, capi.History{})
}

// rollbacks is 0 for a table that is open only to read.
func (t *Table) rollbacks() uint32 {
	if t.history == (capi.History{}) {
		return 0
	}
	return t.history.Rollbacks()
}

// Visit goes through the documents of some names, which may be stand-ins, in that order. It calls visit
// with each run of them that ascends in one index, which is good during the call.
func (t *Table) Visit(names []string, visit func(d *index.Doc, roots []index.Node, names []string)) {
	s := source{table: t}
	defer s.close()
	var roots []index.Node
	for len(names) > 0 {
		t.poll()
		s.moveTo(t.findNamed(names[0]))
		for _, name := range names[1:] {
			if s.segment == nil || !s.extend(name) {
				break
			}
		}
		roots = s.appendRoots(roots[:0], s.positions)
		d := s.doc()
		t.reading(d, func() { visit(d, roots, names[:len(roots)]) })
		names = names[len(roots):]
	}
}

func (t *Table) findNamed(name string) part {
	p, found := t.find(selectDocByName, Name(name).value())
	if rowid, isStandIn := shadow.RowidOf(name); !found && isStandIn {
		p, found = t.find(selectDoc, integer(rowid))
	}
	if !found {
		damaged("%s_docs lists a document %q, and does not lead to it", t.name, name)
	}
	return p
}

// moveTo leaves s with the one document of p. It keeps a segment open that it is in already.
func (s *source) moveTo(p part) {
	if t := s.table; p.segment == nil || s.segment == nil || p.segment.id != s.segment.id {
		s.close()
		s.table, s.part = t, p
	}
	position := 0
	if s.segment != nil {
		if s.roster == nil {
			s.roster = s.table.openRoster(s.segment)
		}
		position = s.roster.positionOf(p.first)
	}
	s.positions = append(s.positions[:0], int32(position))
}

// nearby is how many documents of a segment are tried for a name before the run ends, and the name is looked up.
const nearby = 16

// extend adds the document of a name, if that comes soon after the last.
func (s *source) extend(name string) bool {
	next := int(s.positions[len(s.positions)-1]) + 1
	for position := next; position < min(next+nearby, s.segment.documents); position++ {
		if !s.segment.isDead(position) && s.roster.isCalled(position, name) {
			s.positions = append(s.positions, int32(position))
			return true
		}
	}
	return false
}

func (r *roster) isCalled(position int, name string) bool {
	prefix, rest := r.name(position)
	if prefix == nil {
		rowid, isStandIn := shadow.RowidOf(name)
		return isStandIn && rowid == r.rowid(position)
	}
	return len(name) == len(prefix)+len(rest) && name[:len(prefix)] == string(prefix) && name[len(prefix):] == string(rest)
}
