package storage_test

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/storage"
)

func connection(t *testing.T, db *sqlx.DB, statements ...string) *sqlx.Conn {
	t.Helper()
	conn, err := db.Connx(t.Context())
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	execute(t, conn, statements...)
	return conn
}

func execute(t *testing.T, conn *sqlx.Conn, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		_, err := conn.ExecContext(context.Background(), statement)
		must(t, err)
	}
}

func putInBatch(ctx context.Context, store *storage.Store, name string) error {
	return store.Batch(ctx, func(batch *storage.Store) error { return batch.Put(ctx, name, strings.NewReader("<b/>")) })
}

func wantBusy(t *testing.T, err error) {
	t.Helper()
	var refusal sqlite3.Error
	if !errors.As(err, &refusal) || refusal.Code != sqlite3.ErrBusy {
		t.Errorf("got error %v, want SQLITE_BUSY", err)
	}
}

// bareDB hides all of a connection but the methods of storage.DB.
type bareDB struct{ storage.DB }

const takeReadLock = "BEGIN; SELECT * FROM xml_documents"

func TestWritesAfterAFailedCommitAreKept(t *testing.T) {
	for _, ctx := range []context.Context{context.Background(), t.Context()} {
		for _, wrap := range []bool{false, true} {
			store, db := open(t, "a", "<a/>")
			reader, conn := connection(t, db, takeReadLock), connection(t, db, "PRAGMA busy_timeout = 50")
			onConn := newStore(conn)
			if wrap {
				onConn = newStore(bareDB{conn})
			}
			wantBusy(t, putInBatch(ctx, onConn, "refused"))
			wantBusy(t, onConn.Put(ctx, "refused", strings.NewReader("<b/>")))
			execute(t, reader, "COMMIT")
			must(t, putInBatch(ctx, onConn, "b"))
			must(t, put(t, onConn, "c", "<c/>"))
			equal(t, names(t, store, "*"), "a b c")
		}
	}
}

func TestBatchInATransactionBegunBySQL(t *testing.T) {
	store, db := open(t)
	conn := connection(t, db, "BEGIN")
	must(t, putInBatch(t.Context(), newStore(conn), "a"))
	must(t, putInBatch(t.Context(), newStore(bareDB{conn}), "b"))
	equal(t, names(t, newStore(conn), "*"), "a b")
	execute(t, conn, "ROLLBACK")
	equal(t, names(t, store, "*"), "")
}

// deny makes a connection refuse one kind of ROLLBACK.
func deny(t *testing.T, conn *sqlx.Conn, action int) {
	must(t, conn.Raw(func(c any) error {
		c.(*sqlite3.SQLiteConn).RegisterAuthorizer(func(got int, verb, _, _ string) int {
			if got == action && verb == "ROLLBACK" {
				return sqlite3.SQLITE_DENY
			}
			return sqlite3.SQLITE_OK
		})
		return nil
	}))
}

func TestWhatCannotBeUndoneIsNeverCommitted(t *testing.T) {
	store, db := open(t)
	stop := errors.New("stop")
	fail := func(batch *storage.Store) error {
		must(t, put(t, batch, "undone", "<u/>"))
		return stop
	}

	conn := connection(t, db)
	deny(t, conn, sqlite3.SQLITE_TRANSACTION)
	wantError(t, newStore(conn).Batch(t.Context(), fail), stop)
	wantError(t, put(t, newStore(conn), "late", "<l/>"), sql.ErrConnDone)

	conn = connection(t, db)
	deny(t, conn, sqlite3.SQLITE_SAVEPOINT)
	tx, err := conn.BeginTxx(t.Context(), nil)
	must(t, err)
	wantError(t, newStore(tx).Batch(t.Context(), fail), stop)
	wantError(t, tx.Commit(), sql.ErrTxDone)

	wantError(t, newStore(conn).Batch(t.Context(), func(batch *storage.Store) error {
		_ = batch.Batch(t.Context(), fail)
		_ = put(t, batch, "late", "<l/>")
		return nil
	}), stop)

	must(t, put(t, store, "a", "<a/>"))
	equal(t, names(t, store, "*"), "a")
}

func TestBatchNoticesThatItsTransactionEnded(t *testing.T) {
	store, db := open(t)
	conn := connection(t, db)
	err := newStore(conn).Batch(t.Context(), func(batch *storage.Store) error {
		must(t, put(t, batch, "before", "<b/>"))
		execute(t, conn, "ROLLBACK")
		_ = put(t, batch, "after", "<a/>")
		return nil
	})
	if err == nil {
		t.Error("the batch succeeded")
	}
	equal(t, names(t, store, "*"), "")
}

func TestWriteInALoopOnAConnReportsItsOwnCommit(t *testing.T) {
	store, db := open(t, "a", "<r><v/><v/></r>")
	reader := connection(t, db, takeReadLock)
	onConn := newStore(connection(t, db, "PRAGMA busy_timeout = 50"))
	for _, err := range onConn.Query(t.Context(), "//v") {
		must(t, err)
		wantBusy(t, put(t, onConn, "refused", "<r/>"))
		execute(t, reader, "COMMIT")
		must(t, put(t, onConn, "b", "<b/>"))
		execute(t, reader, takeReadLock)
		break
	}
	equal(t, names(t, store, "*"), "a b")
}

func TestBatchThatReadsFirstWaitsForAWriter(t *testing.T) {
	for _, journal := range []string{"DELETE", "WAL"} {
		store, db := open(t)
		db.MustExec("PRAGMA journal_mode = " + journal)
		tx := db.MustBegin()
		must(t, put(t, newStore(tx), "first", "<a/>"))
		committed := make(chan error)
		time.AfterFunc(100*time.Millisecond, func() { committed <- tx.Commit() })
		must(t, newStore(connection(t, db)).Batch(t.Context(), func(batch *storage.Store) error {
			return put(t, batch, "after "+names(t, batch, "*"), "<b/>")
		}))
		must(t, <-committed)
		equal(t, names(t, store, "*"), "after first first")
	}
}

// longWait is a busy timeout that outlasts the test run, so a wait that nothing ends fails it.
const longWait = "PRAGMA busy_timeout = 3600000"

func shortly(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	t.Cleanup(cancel)
	return ctx
}

func TestDeadlineEndsTheWaitForALock(t *testing.T) {
	type call func(context.Context, *storage.Store) error
	writes := []call{
		func(ctx context.Context, s *storage.Store) error { return putInBatch(ctx, s, "b") },
		func(ctx context.Context, s *storage.Store) error { return s.Put(ctx, "b", strings.NewReader("<b/>")) },
		func(ctx context.Context, s *storage.Store) error { return s.Delete(ctx, "a") },
	}
	all := append([]call{
		func(ctx context.Context, s *storage.Store) error { return s.Export(ctx, "a", io.Discard) },
		func(ctx context.Context, s *storage.Store) error { _, err := s.List(ctx, "*"); return err },
		func(ctx context.Context, s *storage.Store) error { _, err := collect(ctx, s, "/a"); return err },
	}, writes...)

	for lock, calls := range map[string][]call{"BEGIN EXCLUSIVE": all, "BEGIN IMMEDIATE": writes, takeReadLock: writes} {
		store, db := open(t, "a", "<a/>")
		conn, inTransaction := connection(t, db, longWait), connection(t, db, longWait, "BEGIN")
		holder := connection(t, db, lock)
		for _, call := range calls {
			wantError(t, call(shortly(t), store), context.DeadlineExceeded)
			wantError(t, call(shortly(t), newStore(conn)), context.DeadlineExceeded)
			if lock != takeReadLock { // which only a commit waits for
				wantError(t, call(shortly(t), newStore(inTransaction)), context.DeadlineExceeded)
			}
		}
		execute(t, holder, "COMMIT")
		execute(t, inTransaction, "COMMIT")

		var timeout int
		must(t, conn.GetContext(t.Context(), &timeout, "PRAGMA busy_timeout"))
		equal(t, timeout, 3600000)
		must(t, put(t, newStore(conn), "c", "<c/>"))
		equal(t, names(t, store, "*"), "a c")
	}
}

// A write that outgrows the page cache waits for readers before its commit does.
func TestDeadlineEndsTheWaitToSpill(t *testing.T) {
	store, db := open(t, "a", "<a/>")
	large := noise(400_000)
	onConn := newStore(connection(t, db, longWait, "PRAGMA cache_size = 10"))
	reader := connection(t, db, takeReadLock)
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	wantError(t, onConn.Batch(ctx, func(batch *storage.Store) error {
		return batch.Put(ctx, "b", strings.NewReader(large))
	}), context.DeadlineExceeded)
	execute(t, reader, "COMMIT")
	equal(t, names(t, store, "*"), "a")
}

func TestAWaitThatCannotEndIsRefusedAtOnce(t *testing.T) {
	_, db := open(t, "a", "<a/>")
	reader := connection(t, db, longWait, takeReadLock)
	connection(t, db, "BEGIN IMMEDIATE")
	wantBusy(t, put(t, newStore(reader), "b", "<b/>"))
}
