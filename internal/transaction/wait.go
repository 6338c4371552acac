package transaction

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"time"

	"github.com/cockroachdb/errors"
)

// turn is how long SQLite waits for a lock before Wait looks at its context again.
const turn = 20 * time.Millisecond

// Wait calls try, and waits for the locks that it needs until the connection's
// busy timeout is over or ctx is done. try must be safe to repeat after SQLite
// has refused it a lock. Its context is never cancelled, because interrupting
// a statement may roll back the transaction around it.
//
// SQLite's own wait cannot be ended from outside, so Wait shortens the busy
// timeout to one turn, repeats try, and puts the timeout back.
func Wait(ctx context.Context, conn Conn, try func(context.Context) error) error {
	if ctx.Done() == nil {
		return try(ctx)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	steady := context.WithoutCancel(ctx)
	timeout := busyTimeout(steady, conn)
	if timeout <= turn || setBusyTimeout(steady, conn, turn) != nil {
		return try(steady)
	}
	// This fails only on a connection that is gone, and must not hide a commit that succeeded.
	defer func() { _ = setBusyTimeout(steady, conn, timeout) }()

	for start := time.Now(); ; {
		tried := time.Now()
		err := try(steady)
		// SQLite refuses at once where waiting cannot help, as when two readers both want to write.
		waited := isBusy(err) && time.Since(tried) >= turn/4
		switch {
		case !waited:
			return err
		case ctx.Err() != nil:
			return errors.Wrap(ctx.Err(), "waiting for a lock")
		case time.Since(start) >= timeout:
			return err
		}
	}
}

// busyTimeout returns 0 if it cannot be read, as under an authorizer that allows no PRAGMA.
func busyTimeout(ctx context.Context, conn Conn) time.Duration {
	rows, err := conn.QueryContext(ctx, "PRAGMA busy_timeout")
	if err != nil {
		return 0
	}
	defer rows.Close()
	var milliseconds int64
	if !rows.Next() || rows.Scan(&milliseconds) != nil {
		return 0
	}
	return time.Duration(milliseconds) * time.Millisecond
}

func setBusyTimeout(ctx context.Context, conn Conn, timeout time.Duration) error {
	_, err := conn.ExecContext(ctx, fmt.Sprintf("PRAGMA busy_timeout = %d", timeout.Milliseconds()))
	return err
}

// isBusy reports whether err is SQLITE_BUSY. It finds the code by its name, a
// field in go-sqlite3 and a method in other drivers, so as to import none of them.
func isBusy(err error) bool {
	const sqliteBusy, primaryCode = 5, 0xff
	if err == nil {
		return false
	}
	cause := errors.UnwrapAll(err)
	v := reflect.Indirect(reflect.ValueOf(cause))
	var code reflect.Value
	if coded, ok := cause.(interface{ Code() int }); ok {
		code = reflect.ValueOf(coded.Code())
	} else if v.Kind() == reflect.Struct {
		code = v.FieldByName("Code")
	}
	return code.CanInt() && code.Int()&primaryCode == sqliteBusy
}

// Connect calls open, and returns early if ctx is done first. Opening a
// connection reads the schema, and so waits for a lock with no regard to ctx.
// A connection that comes too late is closed.
func Connect[C io.Closer](ctx context.Context, open func(context.Context) (C, error)) (C, error) {
	if ctx.Done() == nil {
		return open(ctx)
	}
	var none C
	if err := ctx.Err(); err != nil {
		return none, err
	}
	type outcome struct {
		conn     C
		err      error
		panicked any
	}
	opened := make(chan outcome)
	go func() {
		var o outcome
		defer func() {
			o.panicked = recover() // of a caller's connect hook
			select {
			case opened <- o:
			case <-ctx.Done():
				if o.err == nil && o.panicked == nil {
					_ = o.conn.Close()
				}
			}
		}()
		o.conn, o.err = open(ctx)
	}()
	select {
	case o := <-opened:
		if o.panicked != nil {
			panic(o.panicked)
		}
		return o.conn, o.err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
