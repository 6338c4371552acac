package collection

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A writer is what a table remembers between writes. It only decides when to
// merge, so nothing is lost if it is out of date.
type writer struct {
	transactions, rollbacks uint32 // as of when the next three were read
	tailRows, tailBytes     int64
	nextSegment             int64
	segmentsSum             uint64 // as of when nextSegment was read

	commits int64
	merging *backgroundMerge // or nil

	scanned    bool // since the tail was last emptied
	untidy     bool // a segment may need a merge, or may be retired
	hasWritten bool // see atomically
}

// prepare starts every write.
func (t *Table) prepare() {
	if p := t.pending(); p != nil && p.owner != t {
		t.Spill()
	}
	if t.isPrepared() {
		return
	}
	w, now := &t.writer, t.readState()
	w.tailRows, w.tailBytes = now.tailRows, now.tailBytes
	if now.segmentsSum != w.segmentsSum || w.nextSegment == 0 {
		w.segmentsSum, w.nextSegment = now.segmentsSum, t.number(selectLastSegment)+1
	}
	w.scanned = w.scanned && w.transactions == t.history.Transactions()
	w.transactions, w.rollbacks = t.history.Transactions(), t.history.Rollbacks()
}

// isPrepared reports whether the writer has read the state in this transaction, and nothing was rolled back since.
func (t *Table) isPrepared() bool {
	w := &t.writer
	return w.transactions == t.history.Transactions() && w.rollbacks == t.history.Rollbacks() && w.nextSegment != 0
}

// A Row is a document to write.
type Row struct {
	Rowid    int64
	HasRowid bool
	Name     Name
	// Index has passed the full check, or is the builder's own work.
	Index []byte
}

// A Conflict is a row that has the rowid or the name of another. Nothing was written.
type Conflict struct{ OnName bool }

func (c *Conflict) Error() string { return "the row conflicts with another" }

// Insert adds a row and returns its rowid. It deletes the rows that are in the
// way if replace is set, and otherwise fails with a *Conflict.
func (t *Table) Insert(r Row, replace bool) int64 {
	t.makeRoom()
	t.atomically(func() {
		if t.insert(&r) {
			return
		}
		if !r.HasRowid && replace { // as in any table, the new row comes after the one that it replaces
			last := t.number(selectLastRowid)
			r.Rowid, r.HasRowid = last+1, last < math.MaxInt64
		}
		t.clearWay(&r, nil, replace)
		t.insertOrFail(&r)
	})
	return r.Rowid
}

// Update puts a row in the place of another, with conflicts as in Insert.
func (t *Table) Update(old int64, r Row, replace bool) {
	t.makeRoom()
	t.atomically(func() {
		if _, found := t.findDoc(selectDoc, integer(old)); found { // OR REPLACE may have deleted it
			t.clearWay(&r, &old, replace)
			t.remove(old)
			t.insertOrFail(&r)
		}
	})
}

// Delete removes a row, if it is there.
func (t *Table) Delete(rowid int64) {
	t.prepare()
	t.atomically(func() { t.remove(rowid) })
}

// makeRoom turns a full batch or tail into a segment. A scan reads all of the tail after
// any write, so it stays short in a transaction that alternates the two.
func (t *Table) makeRoom() {
	t.prepare()
	if p := t.pending(); p != nil && p.filling != nil && fullness(p.filling.size, int64(len(p.filling.rows))) >= 1 {
		t.rotate(p)
	}
	w := &t.writer
	if fullness(w.tailBytes, w.tailRows) >= 1 || w.scanned && isLong(w.tailRows, w.tailBytes) {
		t.flushTail()
	}
}

func isLong(tailRows, tailBytes int64) bool {
	return tailRows >= Limits.TailRows || tailBytes >= Limits.TailBytes
}

// clearWay deletes the rows other than self that have the rowid or the name of
// r, or fails if it must not.
func (t *Table) clearWay(r *Row, self *int64, replace bool) {
	remove := func(s statement, key capi.Value) {
		other, found := t.findDoc(s, key)
		if !found || self != nil && other.rowid == *self {
			return
		}
		if !replace {
			fault.Fail(&Conflict{OnName: s == selectDocByName})
		}
		t.remove(other.rowid)
	}
	if r.HasRowid {
		remove(selectDoc, integer(r.Rowid))
	}
	if r.Name != nil {
		remove(selectDocByName, r.Name.value())
	}
}

func (t *Table) insertOrFail(r *Row) {
	if !t.insert(r) {
		damaged("%s_docs refuses a row that conflicts with none", t.name)
	}
}

// insert reports false, and writes nothing, if there is a conflict.
func (t *Table) insert(r *Row) bool {
	rowid := capi.Value{Type: capi.Null}
	if r.HasRowid {
		rowid = integer(r.Rowid)
	}
	// The segment of a row in the tail is only a guess, which spares an update if it comes true.
	guess := t.writer.nextSegment
	if p := t.pending(); p != nil && p.building != nil {
		guess++
	}
	changes, inserted := t.exec(insertDoc, rowid, r.Name.value(), integer(guess))
	if changes == 0 {
		return false
	}
	r.Rowid = inserted
	if len(r.Index) >= Limits.AloneBytes {
		t.install(t.alone(r))
		return true
	}
	t.addPending(newTailRow(r.Rowid, r.Name, r.Index))
	return true
}

func (t *Table) changeTail(rows, size int, sum uint64) {
	t.exec(updateTailState, integer(rows), integer(size), integer(sum))
	t.writer.tailRows += int64(rows)
	t.writer.tailBytes += int64(size)
}

func (t *Table) remove(rowid int64) {
	p, found := t.find(selectDoc, integer(rowid))
	if !found {
		return
	}
	if p.row != nil {
		t.exec(deleteTailRows, integer(rowid), integer(rowid))
		t.changeTail(-1, -len(p.row.record), p.row.checksum)
	} else {
		r := t.openRoster(p.segment)
		defer r.close()
		position := r.positionOf(rowid)
		p.segment.markDead(position, r.weight(position))
		t.writeRecord(p.segment)
		t.writer.untidy = t.writer.untidy || p.segment.isWasteful()
	}
	t.exec(deleteDoc, integer(rowid))
}

// A docRow is a row of the table that has every live document.
type docRow struct{ rowid, segment int64 }

func (t *Table) findDoc(s statement, key capi.Value) (d docRow, found bool) {
	for row := range t.rows(s, key) {
		return docRow{row.Column(0).Integer, row.Column(1).Integer}, true
	}
	return d, false
}

// find returns the part with the document that a statement selects, narrowed to its rowid.
func (t *Table) find(s statement, key capi.Value) (p part, found bool) {
	t.requireVersion()
	d, found := t.findDoc(s, key)
	if !found {
		return p, false
	}
	if waiting := t.pending(); waiting != nil && (waiting.building.mayHave(d.rowid) || waiting.filling.mayHave(d.rowid)) {
		t.Spill()
	}
	p = part{first: d.rowid, last: d.rowid, row: t.readTailRow(d.rowid)}
	if p.row == nil {
		p.segment = t.readSegment(d.segment)
	}
	if p.row == nil && p.segment == nil {
		damaged("the document with rowid %d is missing", d.rowid)
	}
	return p, true
}

// positionOf returns the position of a document that must be live.
func (r *roster) positionOf(rowid int64) int {
	position := r.search(rowid)
	if position == r.segment.documents || r.rowid(position) != rowid || r.segment.isDead(position) {
		damaged("the document with rowid %d is missing from segment %d", rowid, r.segment.id)
	}
	return position
}

// Get returns a row, if it is there. If asked to, it adds the index that the document has alone.
func (t *Table) Get(rowid int64, withIndex bool) (r Row, found bool) {
	p, found := t.find(selectDoc, integer(rowid))
	if !found {
		return r, false
	}
	r = Row{Rowid: rowid, HasRowid: true}
	if p.row != nil {
		r.Name = p.row.name
		if withIndex {
			r.Index = p.row.open().Blob()
		}
		return r, true
	}
	source := source{table: t, part: p, roster: t.openRoster(p.segment)}
	defer source.close()
	position := source.roster.positionOf(rowid)
	r.Name = source.roster.member(position).name
	if !withIndex {
		return r, true
	}
	d := source.doc()
	t.reading(d, func() {
		if root, _ := d.DocumentAt(position); root != 0 {
			r.Index = build.Extract(t.Context, d, root, format.MaxSize)
		} else {
			r.Index = d.Whole().Blob()
		}
	})
	return r, true
}

// reading runs body, and finds out whether a contradiction that it meets is damage to d.
func (t *Table) reading(d *index.Doc, body func()) {
	err := attempt(body)
	if err != nil {
		fault.Fail(verify.Blame(t.Context, err, d))
	}
}
