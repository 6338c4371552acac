package main

import (
	"context"
	"database/sql/driver"
	"fmt"
	"time"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/internal/lockwait"
	"github.com/xpathlite/xpathlite/internal/shadow"
	"github.com/xpathlite/xpathlite/internal/sqlhook"
	"github.com/xpathlite/xpathlite/storage"
)

const (
	// commitEvery is long enough to hide the cost of a commit, and short enough
	// that a crash loses little. A transaction ends only between files.
	commitEvery = 250 * time.Millisecond
	// commitCollectionEvery lets a load fill whole segments, which no commit has to merge.
	commitCollectionEvery = 2 * time.Second
	// pageSize is for a new database. Larger pages make a long blob quicker to
	// write and to seek in, and leave less unused beside small ones.
	pageSize = 16 << 10
)

// A writer stores what the jobs of a load give, each input whole or not at all.
type writer struct {
	*app
	path   string
	split  bool
	jobs   <-chan *job
	report func(message string)

	current *job     // the job to store next, or nil
	first   [][]byte // its first chunk, or nil if that has not come yet
	conn    *sqlx.Conn
	records sqlhook.Records // memory for a chunk

	collections []string // beside xml_documents, if the load is into that

	committed, pending tally
	refused            int
}

type tally struct{ files, documents, replaced int }

func (w *writer) run(ctx context.Context) error {
	// The database is not touched, or made, until there is something to store.
	if !w.await(ctx, nil) {
		return ctx.Err()
	}
	db, err := w.connect(w.path, createAccess)
	if err != nil {
		return err
	}
	defer db.Close()
	if err := w.layOut(ctx, db); err != nil {
		return err
	}
	if w.collection == "" {
		if _, err := storage.Open(ctx, db); err != nil {
			return err
		}
	}
	if w.conn, err = db.Connx(ctx); err != nil {
		return err
	}
	defer w.conn.Close()
	store, err := w.open(ctx)
	if err != nil {
		return err
	}

	for w.await(ctx, nil) {
		if err := store.Batch(ctx, func(batch *storage.Store) error { return w.storeSome(ctx, batch) }); err != nil {
			return err
		}
		w.committed = w.pending
	}
	return ctx.Err()
}

func (w *writer) open(ctx context.Context) (store *storage.Store, err error) {
	if w.collection != "" {
		return w.makeCollection(ctx, w.conn)
	}
	store = storage.New(w.conn)
	w.collections, err = store.Collections(ctx)
	return store, err
}

// await waits until current has a first chunk, and reports the jobs that fail
// without one. It returns false after the last job, or on a timeout.
func (w *writer) await(ctx context.Context, timeout <-chan time.Time) bool {
	for w.first == nil {
		jobs, chunks := w.jobs, (chan [][]byte)(nil)
		if w.current != nil {
			jobs, chunks = nil, w.current.chunks
		}
		select {
		case w.current = <-jobs:
			if w.current == nil {
				return false
			}
		case w.first = <-chunks:
			if w.first == nil {
				w.finish(ctx)
			}
		case <-timeout:
			return false
		case <-ctx.Done():
			return false
		}
	}
	return true
}

// finish is done with the current job, whose chunks are closed.
func (w *writer) finish(ctx context.Context) {
	for _, note := range w.current.notes {
		w.report(note)
	}
	if err := w.current.err; err != nil && ctx.Err() == nil {
		w.refused++
		w.report(w.current.describe(err))
	}
	w.current.release()
	w.current, w.first = nil, nil
}

// errInput undoes the records of a file that fails half-way.
var errInput = errors.New("the input failed")

// storeSome stores inputs until it is time to commit.
func (w *writer) storeSome(ctx context.Context, batch *storage.Store) error {
	span := commitEvery
	if w.collection != "" {
		span = commitCollectionEvery
	}
	start, timeout := time.Now(), time.After(span)
	for {
		err := w.storeWhole(ctx, batch)
		if err != nil && !errors.Is(err, errInput) {
			return err
		}
		w.finish(ctx)
		if time.Since(start) >= span || !w.await(ctx, timeout) {
			return nil
		}
	}
}

// storeWhole stores all of the current input or nothing. Only one of several
// chunks needs a savepoint, at which a collection writes out what it holds back.
func (w *writer) storeWhole(ctx context.Context, batch *storage.Store) error {
	var second [][]byte
	select {
	case second = <-w.current.chunks:
	case <-ctx.Done():
		return ctx.Err()
	}
	switch {
	case second != nil:
		w.first = append(w.first, second...)
		return batch.Batch(ctx, func(file *storage.Store) error { return w.storeCurrent(ctx, file) })
	case w.current.err != nil:
		return errInput
	}
	return w.storeCurrent(ctx, batch)
}

// storeCurrent replaces all that has the name of the current input, be it one
// document or records.
func (w *writer) storeCurrent(ctx context.Context, store *storage.Store) error {
	j := w.current
	replaced, err := w.clear(ctx, j.name)
	if err != nil {
		return err
	}
	documents, chunk := 0, w.first
	for w.first = nil; chunk != nil; {
		if err := w.storeChunk(ctx, store, chunk, documents); err != nil {
			return err
		}
		documents += len(chunk)
		select {
		case chunk = <-j.chunks:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if j.err != nil {
		return errInput
	}
	w.pending.files++
	w.pending.documents += documents
	w.pending.replaced += replaced
	return nil
}

// storeChunk stores indexes of the current input, which has given so many before.
func (w *writer) storeChunk(ctx context.Context, store *storage.Store, chunk [][]byte, before int) error {
	if w.split && w.collection != "" {
		return w.conn.Raw(func(conn any) error { return w.insertRecords(ctx, conn.(*sqlite3.SQLiteConn), chunk, before) })
	}
	for i, index := range chunk {
		name := w.current.name
		if w.split {
			name = recordName(name, before+i+1)
		}
		releaseBuilder(index)
		if err := store.PutIndex(ctx, name, index); err != nil {
			return err
		}
	}
	return nil
}

// insertRecords leaves out what PutIndex would do twice, which is much of the time
// for a small record: clear has freed the names, and each index has just been built.
func (w *writer) insertRecords(ctx context.Context, conn *sqlite3.SQLiteConn, chunk [][]byte, before int) (err error) {
	if err := sqlhook.TrustIndexes(conn, true); err != nil {
		return err
	}
	defer func() { err = errors.CombineErrors(err, sqlhook.TrustIndexes(conn, false)) }()
	table, records := shadow.Collection(w.collection).Table(), w.records[:0]
	for i, index := range chunk {
		name, isSmall := recordName(w.current.name, before+i+1), len(index) < chunkSize
		if isSmall {
			records = records.Append(name, index)
		}
		if len(records) > 0 && (!isSmall || i+1 == len(chunk)) {
			err = execWith(ctx, conn, `INSERT INTO `+table+` (`+shadow.Quoted(w.collection)+`, xml) VALUES (?, ?)`, sqlhook.LoadCommand, records)
			records = records[:0]
		}
		if err == nil && !isSmall { // it is not worth a copy
			releaseBuilder(index)
			err = execWith(ctx, conn, `INSERT INTO `+table+` (name, xml) VALUES (?, ?)`, name, index)
		}
		if err != nil {
			return errors.Wrapf(err, "%s", name)
		}
	}
	w.records = records
	return ctx.Err()
}

func execWith(ctx context.Context, conn *sqlite3.SQLiteConn, statement, text string, blob []byte) error {
	_, err := lockwait.Exec(ctx, conn, statement, []driver.NamedValue{{Ordinal: 1, Value: text}, {Ordinal: 2, Value: blob}})
	return err
}

// clear deletes what has the name of a file, except for a whole document that is
// about to be replaced in place. It counts both.
func (w *writer) clear(ctx context.Context, name string) (int, error) {
	if !w.split {
		ctx = context.WithoutCancel(ctx) // spares each small file a goroutine
	}
	const stale = ` AND (?2 OR name != ?1)`
	names, remove := "xml_documents", `DELETE FROM xml_documents WHERE `+isFileOrRecord+stale
	if c := shadow.Collection(w.collection); c != "" {
		names = c.Docs()
		remove = `DELETE FROM ` + c.Table() + ` WHERE rowid IN (SELECT id FROM ` + names + ` WHERE ` + isFileOrRecord + stale + `)`
	}
	var all, whole int
	err := w.conn.QueryRowContext(ctx, `SELECT count(*), count(nullif(name = ?1, 0)) FROM `+names+` WHERE `+isFileOrRecord, name).Scan(&all, &whole)
	if err == nil && (all > whole || w.split && all > 0) {
		_, err = w.conn.ExecContext(ctx, remove, name, w.split)
	}
	return all, err
}

// manyDocuments is about where a collection starts to save time that one notices.
const manyDocuments = 2000

// hints point a load into xml_documents to collections.
func (w *writer) hints() (hints []string) {
	if w.collection == "" && w.committed.documents >= manyDocuments {
		hints = append(hints, "so many documents take less space, and are far quicker to query, in a collection: load them with --collection NAME")
	}
	if len(w.collections) > 0 && w.committed.documents > 0 {
		hints = append(hints, fmt.Sprintf("they are in the table xml_documents; --collection chooses one of %q", w.collections))
	}
	return hints
}

func (w *writer) summary(skipped int) string {
	s := "loaded " + plural(w.committed.documents, "document")
	if w.split {
		s += " from " + plural(w.committed.files, "file")
	}
	if w.committed.replaced > 0 {
		s += fmt.Sprintf(", replacing %d", w.committed.replaced)
	}
	if w.refused > 0 {
		s += fmt.Sprintf("; %d failed", w.refused)
	}
	if skipped > 0 {
		s += fmt.Sprintf("; skipped %s (see --include)", plural(skipped, "other file"))
	}
	return s
}

// layOut sets what only a new database can be given. With auto_vacuum, SQLite has a map of its
// pages, and so reaches the middle of a large index without reading all the pages before it.
func (w *writer) layOut(ctx context.Context, db *sqlx.DB) error {
	var pages int
	if err := db.GetContext(ctx, &pages, "PRAGMA page_count"); err != nil || pages > 0 {
		return err
	}
	pragmas := fmt.Sprintf("PRAGMA page_size = %d;", pageSize)
	if w.collection == "" {
		pragmas += "PRAGMA auto_vacuum = INCREMENTAL"
	}
	_, err := db.ExecContext(ctx, pragmas)
	return err
}
