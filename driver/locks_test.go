package driver_test

import (
	"context"
	"database/sql"
	"path/filepath"
	"testing"
	"time"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/driver"
)

func execute(t *testing.T, conn *sql.Conn, statement string) {
	t.Helper()
	_, err := conn.ExecContext(t.Context(), statement)
	check(t, err)
}

func opened(t *testing.T, dsn string) *sql.Conn {
	t.Helper()
	db, err := sql.Open(driver.Name, dsn)
	check(t, err)
	return connect(t, db)
}

// wantDeadline fails by the test's own timeout if the deadline is not heeded.
func wantDeadline(t *testing.T, what string, call func(context.Context) error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if err := call(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%s: got %v", what, err)
	}
}

func TestDeadlineEndsAStatementsWait(t *testing.T) {
	const write, read = "INSERT INTO t VALUES (1)", "SELECT * FROM t"
	for _, c := range []struct{ journal, lock, statement string }{
		{"DELETE", "BEGIN IMMEDIATE", write},
		{"DELETE", "BEGIN EXCLUSIVE", read},
		{"DELETE", "BEGIN; " + read, write},
		{"WAL", "BEGIN IMMEDIATE", write},
		{"WAL", "BEGIN IMMEDIATE", "BEGIN IMMEDIATE"},
	} {
		t.Run(c.journal+" "+c.lock+" "+c.statement, func(t *testing.T) {
			t.Parallel()
			dsn := filepath.Join(t.TempDir(), "d.db") + "?_busy_timeout=3600000&_journal_mode=" + c.journal
			holder, waiter := opened(t, dsn), opened(t, dsn)
			check(t, waiter.Raw(func(c any) error { return driver.Register(c.(*sqlite3.SQLiteConn)) }))
			execute(t, waiter, "CREATE TABLE t(x); INSERT INTO t VALUES (0)")
			execute(t, holder, c.lock)
			wantTimeout := func(want int) {
				var got int
				check(t, waiter.QueryRowContext(t.Context(), "PRAGMA busy_timeout").Scan(&got))
				if got != want {
					t.Errorf("the busy timeout is %d, want %d", got, want)
				}
			}
			exec := func(ctx context.Context) error {
				_, err := waiter.ExecContext(ctx, c.statement)
				return err
			}

			wantTimeout(3600000)
			wantDeadline(t, "Exec", exec)
			execute(t, waiter, "PRAGMA busy_timeout = 7200000")
			wantTimeout(7200000)
			wantDeadline(t, "Query", func(ctx context.Context) error { return waiter.QueryRowContext(ctx, c.statement).Scan() })

			execute(t, waiter, "PRAGMA busy_timeout = 10")
			var refusal sqlite3.Error
			if err := exec(t.Context()); !errors.As(err, &refusal) || refusal.Code != sqlite3.ErrBusy {
				t.Errorf("after the busy timeout: got %v", err)
			}

			execute(t, holder, "COMMIT")
			execute(t, waiter, "BEGIN; INSERT INTO t VALUES (10); COMMIT; VACUUM")
			var sum int
			check(t, holder.QueryRowContext(t.Context(), "SELECT sum(x) FROM t").Scan(&sum))
			if sum != 10 {
				t.Errorf("the rows add up to %d", sum)
			}
		})
	}
}

func TestDeadlineEndsTheWaitToConnect(t *testing.T) {
	path := filepath.Join(t.TempDir(), "d.db")
	execute(t, opened(t, path), "CREATE TABLE t(x); BEGIN EXCLUSIVE")
	db := sql.OpenDB(driver.NewConnector(path + "?_busy_timeout=3600000&_journal_mode=DELETE"))
	defer db.Close()
	wantDeadline(t, "Ping", db.PingContext)
}

func TestSharedCacheOutlivesItsFirstConnection(t *testing.T) {
	path := filepath.Join(t.TempDir(), "d.db")
	first, err := sql.Open(driver.Name, "file:"+path+"?cache=shared")
	check(t, err)
	_, err = first.Exec("CREATE TABLE t(x)")
	check(t, err)
	second := opened(t, "file:"+path+"?cache=shared&_busy_timeout=10")
	check(t, first.Close())
	execute(t, opened(t, path), "BEGIN IMMEDIATE")
	var refusal sqlite3.Error
	if _, err := second.ExecContext(t.Context(), "INSERT INTO t VALUES (1)"); !errors.As(err, &refusal) || refusal.Code != sqlite3.ErrBusy {
		t.Errorf("got %v", err)
	}
}
