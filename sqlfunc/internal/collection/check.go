package collection

import (
	"bytes"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

// Check reads all that the shadow tables hold, past every cache. It runs the full
// check of each index, and verifies that the tables agree and have nothing else.
func (t *Table) Check() {
	t.Spill()
	now := t.readState()
	var documents, blocks, filterRows int64
	var d index.Doc
	for _, row := range t.readTail(now) {
		row.openIn(&d)
		must(errors.Wrapf(verify.Check(t.Context, &d), "rowid %d in the tail", row.rowid))
		t.checkListed(member{rowid: row.rowid, name: row.name}, nil)
		documents++
	}
	for _, s := range t.readSegments(now) {
		t.checkSegment(s)
		documents, blocks, filterRows = documents+int64(s.live), blocks+int64(s.blocks()), filterRows+int64(s.filterRows)
	}
	for _, table := range []struct {
		suffix string
		count  statement
		want   int64
	}{{"docs", countDocs, documents}, {"blocks", countBlocks, blocks}, {"filters", countFilters, filterRows}} {
		if got := t.number(table.count); got != table.want {
			damaged("%s_%s has %d rows, and should have %d", t.name, table.suffix, got, table.want)
		}
	}
}

func (t *Table) checkSegment(s *segment) {
	d, r := t.load(s)
	s.must(verify.Check(t.Context, d))
	var weight, deadWeight int64
	for position := range s.documents {
		m := r.member(position)
		r.expect(position == 0 || m.rowid > r.rowid(position-1))
		weight += m.weight
		if s.isDead(position) {
			deadWeight += m.weight
		} else {
			t.checkListed(m, s)
		}
	}
	r.expect(r.rowid(0) == s.first && r.rowid(s.documents-1) == s.last && weight == s.weight && deadWeight == s.deadWeight)

	filter := make([][]byte, s.filterRows)
	for i := range filter {
		id := s.filterID(i)
		for row := range t.rows(selectFilters, integer(id), integer(id)) {
			filter[i] = bytes.Clone(s.filterBits(id, row.Column(1).Bytes))
		}
		if filter[i] == nil {
			damaged("a row of the filter of segment %d is missing", s.id)
		}
	}
	for _, hash := range build.ValueHashes(d, t.poll) {
		if !filterHas(filter[filterPartOf(hash)%len(filter)], hash) {
			damaged("the filter of segment %d lacks a value", s.id)
		}
	}
}

// checkListed verifies that the rowid and the name of a live document lead to
// it. s is its segment, or nil in the tail.
func (t *Table) checkListed(m member, s *segment) {
	t.poll()
	listed := false
	for row := range t.rows(selectListing, integer(m.rowid), m.name.value()) {
		listed = s == nil || row.Column(0).Integer == s.id && t.readTailRow(m.rowid) == nil
	}
	if listed && m.name != nil {
		d, found := t.findDoc(selectDocByName, m.name.value())
		listed = found && d.rowid == m.rowid
	}
	if !listed {
		damaged("%s_docs does not lead to the document with rowid %d", t.name, m.rowid)
	}
}
