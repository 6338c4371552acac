package document

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A wholeRow is a copy of a row that has no header to look at: it holds XML, or
// SQLite will not open it in place because its table has generated columns.
//
// To read it again at each use would be right, but quadratic in a statement that
// goes through its nodes. So it is read again only if nothing shows that it is
// unchanged; see isCurrent. A value that then turns out the same is not parsed again.
type wholeRow struct {
	parse     *parse // nil if there is no copy
	size      int    // of the value
	statement capi.Statement
	state     capi.State // when it was read

	// Of a row that was read inside a write transaction.
	spent       int         // on reading it without a watch, in bytes
	reader      capi.Holder // for whom it was read, while that lasts
	writer      uintptr     // the statement that was then writing, if any
	rowWatch    capi.BlobReader
	tableWatch  capi.TableWatch
	unwatchable bool
}

const (
	// watchCost is what starting to watch takes, and readCost what a read takes
	// besides its bytes, both as the bytes that can be read in that time.
	watchCost = 64 << 10
	readCost  = 2 << 10
)

func (w *wholeRow) drop() {
	if w.parse != nil {
		w.stopWatching()
		w.parse, w.spent = nil, 0
	}
}

func (w *wholeRow) stopWatching() {
	w.rowWatch.Close()
	w.tableWatch.Close()
	w.reader, w.writer, w.unwatchable = 0, 0, false
}

func (w *wholeRow) release(h capi.Holder) {
	if w.reader == h {
		w.reader, w.writer = 0, 0
	}
}

// readWhole brings r's copy up to date. copyWillDo says that the caller only
// wants the document that r held earlier in this statement.
func (s *Store) readWhole(call capi.Call, r *openRow, copyWillDo bool) error {
	w := &r.whole
	if w.parse != nil {
		current, err := w.isCurrent(s.db, r.column, copyWillDo)
		if current || err != nil {
			return err
		}
		w.stopWatching()
	}
	err := s.copyRow(call, r)
	if err != nil {
		w.drop()
		return err
	}
	r.digest, w.state = w.parse.doc.Digest(), s.db.StateOf(string(r.column))
	if w.state.Transaction != capi.Writing {
		return nil
	}
	w.spent += w.size + readCost
	if w.spent < watchCost {
		return nil
	}
	w.spent, w.reader, w.writer = 0, call.Holder(), s.db.Activity().Writer
	return w.watch(s.db, r.column, r.rowid)
}

func (w *wholeRow) isCurrent(db capi.DB, c column, copyWillDo bool) (bool, error) {
	now := db.StateOf(string(c))
	if w.state.Transaction == capi.Reading {
		// What was committed changes only by a write of our own, or by a commit.
		return now.Transaction == capi.Reading && now.Commits == w.state.Commits, nil
	}
	quiet, err := w.tableWatch.Quiet()
	if quiet || err != nil {
		return quiet, err
	}
	// The table has been written to, or there has been a rollback. A statement that
	// is still writing has not been rolled back, so then only this row matters.
	sameWriter := w.writer != 0 && w.writer == db.Activity().Writer
	if sameWriter && w.rowWatch.IsOpen() {
		return w.rowWatch.Untouched(), nil
	}
	// SQLite gives no more signs. Rather than read a large row for each of its
	// nodes, a statement goes on with its copy, which is never another document.
	noSignOfChange := sameWriter || w.unwatchable && w.reader != 0 && now == w.state
	return copyWillDo && w.size >= watchCost && noSignOfChange, nil
}

// watch starts those of the two watches that SQLite allows on this table.
func (w *wholeRow) watch(db capi.DB, c column, rowid int64) (err error) {
	if w.writer != 0 {
		w.rowWatch, err = db.OpenBlob(string(c), rowid)
		if err != nil && !isRefusal(err) {
			return err
		}
	}
	definition, err := c.definition(db)
	if err == nil && definition != "" && db.CanWatch(string(c)) {
		w.tableWatch, err = db.Watch(c.table(), rowid)
	}
	w.unwatchable = !w.tableWatch.IsOpen()
	if isRefusal(err) {
		return nil
	}
	return err
}

// copyRow reads the value of r, and indexes it unless that has been done.
func (s *Store) copyRow(call capi.Call, r *openRow) (err error) {
	w := &r.whole
	err = s.keepSnapshot(r)
	if err == nil && !w.statement.IsOpen() {
		w.statement, err = s.db.Prepare(r.column.selectRow(r.column.value()))
	}
	if err != nil {
		return err
	}
	defer w.statement.Reset()
	err = startOnRow(&w.statement, r.rowid)
	if err != nil {
		return err
	}
	_, v, err := w.statement.Columns(0, 1)
	if err != nil {
		return err
	}
	p, hash := w.parse, s.hash(v)
	switch {
	case p != nil && p.hash == hash:
	case isReference(v.Bytes):
		return errExpired
	case index.IsIndex(v.Bytes):
		p = &parse{hash: hash}
		err = p.doc.Reset(bytes.Clone(v.Bytes))
	default:
		p, err = s.parse(call, v, hash, false)
	}
	if err == nil {
		w.parse, w.size = p, len(v.Bytes)
	}
	return err
}

// keepSnapshot leaves a statement running. While any does, SQLite keeps the
// connection's read transactions open, on all its databases.
func (s *Store) keepSnapshot(r *openRow) (err error) {
	if s.rows.snapshot.IsOpen() {
		return nil
	}
	s.rows.snapshot, err = s.db.Prepare(r.column.selectRow("0"))
	if err == nil {
		err = startOnRow(&s.rows.snapshot, r.rowid)
	}
	if err != nil {
		s.rows.snapshot.Close()
	}
	return err
}

func startOnRow(statement *capi.Statement, rowid int64) error {
	found, err := statement.StartInteger(rowid)
	if err == nil && !found {
		return errReplaced
	}
	return err
}
