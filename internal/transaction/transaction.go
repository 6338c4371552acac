// Package transaction runs SQLite transactions through database/sql, and keeps
// two promises that database/sql does not. A context ends any wait for a lock.
// And a transaction that fails is never left open, where it would take in the
// connection's later writes and lose them.
//
// It speaks only SQL, so it needs no cgo.
package transaction

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"time"

	"github.com/cockroachdb/errors"
)

// A Conn is one connection: a Conn or a Tx of database/sql or of sqlx, but not a pool.
type Conn interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// rawConn is what a Conn of database/sql has and a Tx has not.
type rawConn interface {
	Raw(func(driverConn any) error) error
}

// ErrLost marks a failure after which the transaction around a savepoint is gone too.
var ErrLost = errors.New("the transaction is lost")

// A Kind is the statements that start a transaction, keep it and undo it.
type Kind struct{ begin, keep, undo string }

var (
	// Read takes its lock with its first statement.
	Read = Kind{"BEGIN", "COMMIT", "ROLLBACK"}
	// Write takes the write lock at once, since a transaction that has read cannot wait for it.
	Write = Kind{"BEGIN IMMEDIATE", "COMMIT", "ROLLBACK"}
	// Nested is for a connection that is in a transaction already.
	Nested = Kind{"SAVEPOINT xpathlite", "RELEASE xpathlite", "ROLLBACK TO xpathlite; RELEASE xpathlite"}
)

// IsOpen reports whether conn is in a transaction.
func IsOpen(conn Conn) bool {
	open, known := askDriver(conn)
	if known {
		return open
	}
	if _, ok := conn.(driver.Tx); ok {
		return true
	}
	// An empty transaction takes no lock, and cannot start inside another.
	return Read.Run(context.Background(), conn, func() error { return nil }) != nil
}

// HasEnded reports whether conn is known to be in no transaction. It runs no statement.
func HasEnded(conn Conn) bool {
	open, known := askDriver(conn)
	return known && !open
}

func askDriver(conn Conn) (open, known bool) {
	if raw, ok := conn.(rawConn); ok {
		_ = raw.Raw(func(driverConn any) error {
			if c, ok := driverConn.(interface{ AutoCommit() bool }); ok {
				open, known = !c.AutoCommit(), true
			}
			return nil
		})
	}
	return open, known
}

// Run calls fn in a transaction, which it keeps if fn returns nil and ctx is
// not done. After an error or a panic it undoes it.
func (k Kind) Run(ctx context.Context, conn Conn, fn func() error) (err error) {
	if err := k.step(ctx, conn, k.begin); err != nil {
		return errors.Wrap(err, "starting a transaction")
	}
	kept := false
	defer func() {
		if !kept {
			err = k.abandon(conn, err)
		}
	}()
	if err := fn(); err != nil {
		return err
	}
	err = k.step(ctx, conn, k.keep)
	kept = err == nil
	return errors.Wrap(err, "committing")
}

// step runs the statement that begins or keeps the transaction. Only those of Write take a lock.
func (k Kind) step(ctx context.Context, conn Conn, statement string) error {
	exec := func(ctx context.Context) error {
		_, err := conn.ExecContext(ctx, statement)
		return err
	}
	if k == Write {
		return Wait(ctx, conn, exec)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return exec(context.WithoutCancel(ctx))
}

// abandon undoes a transaction that failed with cause, and returns the error to report.
func (k Kind) abandon(conn Conn, cause error) error {
	_, err := conn.ExecContext(context.Background(), k.undo)
	if err == nil {
		return cause
	}
	// Mostly SQLite has rolled back by itself, as on a full disk. If not, the
	// work that was to be undone must never be committed.
	End(conn)
	if k != Nested || errors.Is(cause, ErrLost) {
		return cause
	}
	return errors.Join(cause, ErrLost)
}

// End leaves conn in no transaction, with nothing committed. It finishes a Tx,
// whose later statements would otherwise each commit alone. As a last resort
// it closes the connection.
func End(conn Conn) {
	if tx, ok := conn.(driver.Tx); ok {
		_ = tx.Rollback()
		return
	}
	_, _ = conn.ExecContext(context.Background(), "ROLLBACK")
	if open, _ := askDriver(conn); open {
		discard(conn.(rawConn))
	}
}

// discard closes a connection and keeps it out of its pool. database/sql
// refuses new statements at once, but then blocks until the connection's Rows
// are closed, and our own caller may be holding some.
func discard(conn rawConn) {
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		_ = conn.Raw(func(any) error { return driver.ErrBadConn })
	}()
	select {
	case <-closed:
	case <-time.After(time.Second):
	}
}

// Hold takes the read lock of a table's database, waiting for it as Wait does,
// and keeps it until release. In between, conn sees no other connection's
// changes, and no read of that database waits.
//
// It is an unfinished SELECT and not a transaction, so a write in between still
// commits, or fails, by itself.
func Hold(ctx context.Context, conn Conn, table string) (release func(), err error) {
	var rows *sql.Rows
	err = Wait(ctx, conn, func(ctx context.Context) (err error) {
		rows, err = conn.QueryContext(ctx, "SELECT EXISTS (SELECT 1 FROM "+table+")")
		if err == nil && !rows.Next() {
			err = rows.Err()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return func() { _ = rows.Close() }, nil
}
