package collection

import (
	"cmp"
	"context"
	"slices"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// New documents are listed in the shadow tables at once, but their indexes wait
// in memory, so that a load writes each only into its segment. As in FTS5, they
// are written out before every savepoint and commit, and before anything reads
// them. So what is pending is always newer than any point that SQLite can roll
// back to, and any rollback discards it.

// A batch is some pending rows.
type batch struct {
	rows        []*tailRow
	size        int64 // of their records
	first, last int64 // rowids

	// A full batch becomes a draft on a goroutine of its own.
	done  chan struct{}
	draft *draft
	err   error
}

func (b *batch) add(r *tailRow) {
	if len(b.rows) == 0 {
		b.first, b.last = r.rowid, r.rowid
	}
	b.rows, b.size = append(b.rows, r), b.size+int64(len(r.record))
	b.first, b.last = min(b.first, r.rowid), max(b.last, r.rowid)
}

func (b *batch) mayHave(rowid int64) bool { return b != nil && b.first <= rowid && rowid <= b.last }

func (b *batch) build() {
	b.done = make(chan struct{})
	inputs := inputsOf(b.rows)
	slices.SortFunc(inputs, func(a, b input) int { return cmp.Compare(a.rowid, b.rowid) })
	go func() {
		defer close(b.done)
		b.err = attempt(func() { b.draft = newDraft(context.Background(), inputs, false) }) // it is bounded, and touches nothing shared
	}()
}

// pending is the rows of one collection that are not written yet.
type pending struct {
	owner             *Table // which hears of the savepoints and rollbacks
	rollbacks         uint32
	building, filling *batch // either may be nil
}

// pending returns nil if nothing is.
func (t *Table) pending() *pending {
	p := t.pendingOf[t.key]
	if p != nil && p.rollbacks != p.owner.history.Rollbacks() {
		delete(t.pendingOf, t.key)
		return nil
	}
	return p
}

// addPending takes a row that has been listed.
func (t *Table) addPending(r *tailRow) {
	if !t.history.IsWatched() {
		t.exec(openJournal) // a statement's journal is a savepoint
	}
	p := t.pending()
	if p == nil {
		p = &pending{owner: t, rollbacks: t.history.Rollbacks()}
		if t.pendingOf == nil {
			t.pendingOf = map[string]*pending{}
		}
		t.pendingOf[t.key] = p
	}
	if p.filling == nil {
		p.filling = new(batch)
	}
	p.filling.add(r)
	if !t.history.IsWatched() {
		t.Spill()
	}
}

// rotate starts to build the batch that is filling, after it has installed the one before.
func (t *Table) rotate(p *pending) {
	if b := p.building; b != nil {
		t.orRollBack(func() {
			<-b.done
			must(b.err)
			t.install(b.draft)
		})
	}
	p.building, p.filling = p.filling, nil
	if p.building != nil {
		p.building.build()
	}
}

// Spill writes all that is pending to the tail.
//
// It runs as SQLite opens a savepoint, so it must use no statement that has a
// journal of its own: that would open the savepoint before these writes.
func (t *Table) Spill() {
	p := t.pending()
	if p == nil {
		return
	}
	delete(t.pendingOf, t.key)
	t.orRollBack(func() {
		for _, b := range [...]*batch{p.building, p.filling} {
			if b == nil {
				continue
			}
			var sum uint64
			for _, r := range b.rows {
				t.exec(insertTailRow, integer(r.rowid), capi.BlobValue(r.record))
				sum ^= r.checksum
			}
			t.changeTail(len(b.rows), int(b.size), sum)
		}
	})
}

// settle writes all that is pending, as segments if there is enough.
func (t *Table) settle() {
	p := t.pending()
	if p == nil || p.owner != t { // the owner would take the savepoints of t's statements for the application's
		t.Spill()
		return
	}
	rest := p.filling
	if rest != nil && !isLong(int64(len(rest.rows)), rest.size) {
		p.filling = nil
		t.rotate(p)
		p.filling = rest
	} else {
		t.rotate(p)
		t.rotate(p)
	}
	t.Spill()
}

// orRollBack runs writes of rows that earlier statements have inserted. If they
// fail, only the rollback of the whole transaction leaves nothing half done.
func (t *Table) orRollBack(writes func()) {
	rollbacks := t.history.Rollbacks()
	err := attempt(writes)
	if err != nil && t.history.Rollbacks() == rollbacks { // otherwise SQLite has done it, and err keeps its code
		err = rollingBack(err)
	}
	must(err)
}
