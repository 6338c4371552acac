// Package lockwait makes sqlite3_interrupt end a connection's wait for a lock.
// go-sqlite3 interrupts a statement whose context is done, but SQLite's busy
// handler sleeps on regardless.
//
// A busy handler of our own would reset the busy timeout, and be replaced by
// the next PRAGMA busy_timeout. So SQLite's handler stays, and the database
// file's locking methods are wrapped instead: a lock that is refused to an
// interrupted statement fails with SQLITE_INTERRUPT, which SQLite does not retry.
package lockwait

// void xpl_watch_locks(void *db);
// void sqlite3_interrupt(void *db);
import "C"

import (
	"context"
	"database/sql/driver"
	"reflect"
	"sync"
	"time"
	"unsafe"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"
)

// handle returns the sqlite3 pointer, which go-sqlite3 does not export.
// sqlfunc.Register refuses a version of it that keeps the pointer elsewhere.
func handle(conn *sqlite3.SQLiteConn) unsafe.Pointer {
	return reflect.ValueOf(conn).Elem().Field(handleField()).UnsafePointer()
}

var handleField = sync.OnceValue(func() int {
	field, _ := reflect.TypeFor[sqlite3.SQLiteConn]().FieldByName("db")
	return field.Index[0]
})

// Watch sets up an open connection. A second call does nothing.
func Watch(conn *sqlite3.SQLiteConn) { C.xpl_watch_locks(handle(conn)) }

// Exec is conn.ExecContext without its goroutine for each statement, which
// costs as much as storing a small document.
func Exec(ctx context.Context, conn *sqlite3.SQLiteConn, statement string, args []driver.NamedValue) (driver.Result, error) {
	finished, quiet := make(chan struct{}), make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(quiet)
		// SQLite forgets an interrupt that comes before the statement starts.
		for {
			C.sqlite3_interrupt(handle(conn))
			select {
			case <-finished:
				return
			case <-time.After(10 * time.Millisecond):
			}
		}
	})
	defer func() {
		close(finished)
		if !stop() {
			<-quiet
		}
	}()
	result, err := conn.ExecContext(context.Background(), statement, args)
	if err != nil && ctx.Err() != nil {
		var failure sqlite3.Error
		if errors.As(err, &failure) && failure.Code == sqlite3.ErrInterrupt {
			err = ctx.Err()
		}
	}
	return result, err
}
