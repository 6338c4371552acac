package storage

import (
	"context"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
)

// A pool is a DB whose statements may each get a different connection.
type pool interface {
	Connx(ctx context.Context) (*sqlx.Conn, error)
}

// A batch is what a Batch shares with those nested in it.
type batch struct {
	// refused is the first write that failed. On a full disk SQLite rolls the
	// transaction back by itself, and each later write would commit alone.
	refused error
}

// A bracket is the statements that start a transaction, keep it and undo it.
type bracket struct{ begin, keep, undo string }

var (
	reading = bracket{"BEGIN", "COMMIT", "ROLLBACK"}
	// A transaction that reads first cannot wait for the write lock later.
	writing = bracket{"BEGIN IMMEDIATE", "COMMIT", "ROLLBACK"}
	nested  = bracket{"SAVEPOINT xpathlite", "RELEASE xpathlite", "ROLLBACK TO xpathlite; RELEASE xpathlite"}
)

// Batch calls fn with a store whose changes all take effect together, if fn
// returns nil, or not at all. That is also much faster than a commit for each.
// The store given to fn is good until fn returns, on one goroutine.
//
// Inside a transaction or another batch it is a savepoint. fn may pass over a
// document that is malformed or missing, but a write that the database refuses
// fails the whole batch.
func (s *Store) Batch(ctx context.Context, fn func(*Store) error) error {
	state := s.batch
	if state == nil {
		state = new(batch)
	}
	if state.refused != nil {
		return state.refused
	}
	return s.transact(ctx, writing, func(db DB) error {
		err := fn(&Store{db, state})
		if err == nil || state.refused != nil && !errors.Is(err, state.refused) {
			err = state.refused
		}
		if err == nil {
			err = ctx.Err()
		}
		return err
	})
}

// transact runs fn on one connection, in a transaction that is kept if fn
// returns nil. outermost applies if the connection is the store's to choose.
func (s *Store) transact(ctx context.Context, outermost bracket, fn func(DB) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	db, b := s.db, nested
	if p, ok := db.(pool); ok {
		conn, err := p.Connx(ctx)
		if err != nil {
			return errors.Wrap(err, "opening the database")
		}
		defer conn.Close()
		db, b = conn, outermost
	}
	ctx = context.WithoutCancel(ctx)
	if _, err := db.ExecContext(ctx, b.begin); err != nil {
		return errors.Wrap(err, "starting a transaction")
	}
	kept := false
	defer func() {
		if kept {
			return
		}
		// If a savepoint cannot be undone, the transaction around it is lost as well.
		if _, undoErr := db.ExecContext(ctx, b.undo); undoErr != nil && b == nested {
			s.refuse(errors.Wrap(undoErr, "the transaction is lost"))
		}
	}()
	if err := fn(db); err != nil {
		return err
	}
	_, err := db.ExecContext(ctx, b.keep)
	kept = err == nil
	return errors.Wrap(err, "committing")
}

// write runs a statement that changes one row at most, and returns how many it changed.
func (s *Store) write(ctx context.Context, statement string, args ...any) (int64, error) {
	if s.batch != nil && s.batch.refused != nil {
		return 0, s.batch.refused
	}
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if _, ok := s.db.(pool); !ok {
		// Interrupting a write would roll back the transaction around it.
		ctx = context.WithoutCancel(ctx)
	}
	result, err := s.db.ExecContext(ctx, statement, args...)
	if err != nil {
		s.refuse(err)
		return 0, err
	}
	return result.RowsAffected()
}

func (s *Store) refuse(err error) {
	if s.batch != nil && s.batch.refused == nil {
		s.batch.refused = err
	}
}
