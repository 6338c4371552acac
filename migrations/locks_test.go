package migrations

import (
	"context"
	"errors"
	"testing"
	"time"
)

func TestDeadlineEndsTheWaitAndLeavesNoTransaction(t *testing.T) {
	for _, lock := range []string{"BEGIN EXCLUSIVE", "BEGIN IMMEDIATE", "BEGIN; SELECT * FROM t"} {
		path := tempPath(t)
		db := open(t, path+"?_busy_timeout=3600000", "CREATE TABLE t(x)")
		db.SetMaxOpenConns(1)
		holder := open(t, path, lock) // its one connection keeps the transaction

		for _, waiter := range []string{"connected", "new"} {
			ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
			pool := db
			if waiter == "new" {
				pool = open(t, path+"?_busy_timeout=3600000")
			}
			if err := Apply(ctx, pool); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s, %s: Apply = %v", lock, waiter, err)
			}
			cancel()
		}
		if lock == "BEGIN EXCLUSIVE" {
			ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
			if err := Check(ctx, db); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("Check = %v", err)
			}
			cancel()
		}

		_, err := holder.Exec("COMMIT")
		must(t, err)
		_, err = db.Exec("INSERT INTO t VALUES ('kept')")
		must(t, err)
		if got := text(t, holder, "SELECT group_concat(x) || (SELECT count(*) FROM sqlite_master) FROM t"); got != "kept1" {
			t.Errorf("%s: got %q, want the row and one table", lock, got)
		}
		if got := text(t, db, "PRAGMA busy_timeout"); got != "3600000" {
			t.Errorf("%s: the busy timeout is %s", lock, got)
		}
	}
}
