package storage

import (
	"context"
	"database/sql/driver"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/internal/lockwait"
	"github.com/xpathlite/xpathlite/internal/transaction"
)

// A pool is a DB whose statements may each get a different connection.
type pool interface {
	Connx(ctx context.Context) (*sqlx.Conn, error)
}

// A batch is what a Batch shares with those nested in it.
type batch struct {
	// done is that of the outermost Batch's context, if the transaction is its
	// own. Once it is closed, the whole transaction is going to be undone.
	done <-chan struct{}
	// refused is the first write that failed. On a full disk SQLite rolls the
	// transaction back by itself, and each later write would commit alone.
	refused error
}

// Batch calls fn with a store whose changes all take effect together, if fn
// returns nil, or not at all. That is also much faster than a commit for each.
// The store given to fn is good until fn returns, on one goroutine.
//
// Inside a transaction or another batch it is a savepoint. If that cannot be
// undone, the whole transaction is rolled back. fn may pass over a document
// that is malformed or missing, but a write that the database refuses fails the
// whole batch.
func (s *Store) Batch(ctx context.Context, fn func(*Store) error) error {
	if err := s.refusal(); err != nil {
		return err
	}
	return s.onConnection(ctx, func(s *Store) error {
		kind, state := transaction.Nested, s.batch
		if state == nil {
			state = new(batch)
			if !transaction.IsOpen(s.db) {
				kind, state.done = transaction.Write, ctx.Done()
			}
		}
		inside := &Store{s.db, s.table, state}
		err := kind.Run(ctx, s.db, func() error {
			err := fn(inside)
			if err == nil {
				return inside.refusal()
			}
			if state.refused != nil && !errors.Is(err, state.refused) {
				return state.refused
			}
			return err
		})
		if errors.Is(err, transaction.ErrLost) {
			s.refuse(err)
		}
		return err
	})
}

// onConnection calls fn with the store on a single connection.
func (s *Store) onConnection(ctx context.Context, fn func(*Store) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	p, ok := s.db.(pool)
	if !ok {
		return fn(s)
	}
	conn, err := transaction.Connect(ctx, p.Connx)
	if err != nil {
		return errors.Wrap(err, "opening the database")
	}
	defer conn.Close()
	return fn(&Store{db: conn, table: s.table})
}

// inSnapshot calls fn with the store on a connection that holds the read lock.
func (s *Store) inSnapshot(ctx context.Context, fn func(*Store) error) error {
	return s.onConnection(ctx, func(s *Store) error {
		release, err := transaction.Hold(ctx, s.db, s.table.lock)
		if err != nil {
			return err
		}
		defer release()
		return fn(s)
	})
}

// read calls fn, which runs one query, so that ctx ends its wait for a lock.
func (s *Store) read(ctx context.Context, fn func(*Store) error) error {
	if ctx.Done() == nil {
		return fn(s)
	}
	return s.inSnapshot(ctx, fn)
}

// write runs a statement that changes one document at most, and returns how
// many it changed. The name is its first parameter.
func (s *Store) write(ctx context.Context, statement, name string, args ...any) (changed int64, err error) {
	if err := s.refusal(); err != nil {
		return 0, err
	}
	err = s.onConnection(ctx, func(s *Store) error {
		if err := s.spareReaders(ctx, name); err != nil {
			return err
		}
		return s.withWriteLock(ctx, func(ctx context.Context) error {
			result, err := s.exec(ctx, statement, append([]any{name}, args...))
			if err == nil {
				changed, err = result.RowsAffected()
			}
			return err
		})
	})
	return changed, err
}

// exec is ExecContext, for arguments that are strings or bytes.
func (s *Store) exec(ctx context.Context, statement string, args []any) (result driver.Result, err error) {
	done := false
	if conn, ok := s.db.(*sqlx.Conn); ok && ctx.Done() != nil {
		values := make([]driver.NamedValue, len(args))
		for i, arg := range args {
			values[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
		}
		err = conn.Raw(func(inner any) (err error) {
			if c, ok := inner.(*sqlite3.SQLiteConn); ok {
				result, err = lockwait.Exec(ctx, c, statement, values)
				done = true
			}
			return err
		})
	}
	if done || err != nil {
		return result, err
	}
	return s.db.ExecContext(ctx, statement, args...)
}

// withWriteLock calls exec so that ctx ends its waits. Interrupting a write
// rolls back the transaction around it, so exec's context is cancelled only
// where that transaction would be undone anyway.
func (s *Store) withWriteLock(ctx context.Context, exec func(context.Context) error) (err error) {
	switch {
	case ctx.Done() == nil, s.batch != nil && s.batch.done == ctx.Done():
		err = exec(ctx)
	case s.batch != nil, transaction.IsOpen(s.db):
		err = transaction.Wait(ctx, s.db, exec)
	default:
		err = transaction.Write.Run(ctx, s.db, func() error { return exec(ctx) })
	}
	s.refuse(err)
	return err
}

// refusal returns why a batch takes no more writes, or nil.
func (s *Store) refusal() error {
	if s.batch == nil {
		return nil
	}
	// Any statement on the connection, not only ours, may have ended the transaction.
	if transaction.HasEnded(s.db) {
		s.refuse(transaction.ErrLost)
	}
	return s.batch.refused
}

func (s *Store) refuse(err error) {
	if s.batch != nil && s.batch.refused == nil {
		s.batch.refused = err
	}
}
