package driver_test

import (
	"context"
	"database/sql"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"
	"github.com/jmoiron/sqlx"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/driver"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T, db *sql.DB) *sql.Conn {
	t.Helper()
	conn, err := db.Conn(t.Context())
	check(t, err)
	t.Cleanup(func() {
		check(t, conn.Close())
		check(t, db.Close())
	})
	return conn
}

func TestSQLX(t *testing.T) {
	db, err := sqlx.Connect(driver.Name, ":memory:")
	check(t, err)
	defer db.Close()
	if sqlx.BindType(driver.Name) != sqlx.QUESTION {
		t.Error("sqlx does not know the bind type")
	}
	statement, err := db.PrepareNamed(`SELECT value FROM xpath_each(:doc, :query)`)
	check(t, err)
	var values []string
	check(t, statement.Select(&values, map[string]any{"doc": `<a><b>1</b><b>2</b></a>`, "query": "//b"}))
	if strings.Join(values, " ") != "1 2" {
		t.Errorf("got %q", values)
	}
}

func TestPlainConnectionIsUntouchedUntilRegistered(t *testing.T) {
	connect(t, sql.OpenDB(driver.NewConnector(":memory:")))
	db, err := sql.Open("sqlite3", ":memory:")
	check(t, err)
	plain := connect(t, db)
	if _, err := plain.ExecContext(t.Context(), `SELECT xpath_version()`); err == nil {
		t.Error("a plain connection has the functions")
	}
	if _, err := driver.QueryCacheStats(plain); err == nil {
		t.Error("a plain connection has a cache")
	}
	for range 2 {
		check(t, plain.Raw(func(conn any) error { return driver.Register(conn.(*sqlite3.SQLiteConn)) }))
		_, err = plain.ExecContext(t.Context(), `SELECT xpath_exists('<a/>', '/a')`)
		check(t, err)
	}
	if stats, err := driver.QueryCacheStats(plain); err != nil || stats.Hits != 1 {
		t.Errorf("registering twice: %+v, %v", stats, err)
	}
	if driver.Register(nil) == nil || driver.Register(&sqlite3.SQLiteConn{}) == nil {
		t.Error("registered with no connection")
	}
}

func TestConnector(t *testing.T) {
	refusal := errors.New("refused")
	db := sql.OpenDB(driver.NewConnector(":memory:", driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error {
		_, err := conn.Exec(`SELECT xpath_version()`, nil)
		check(t, err)
		return refusal
	})))
	defer db.Close()
	if err := db.Ping(); !errors.Is(err, refusal) {
		t.Errorf("a failing hook: %v", err)
	}
	if _, err := driver.NewConnector(":memory:", driver.WithQueryCacheSize(-1)).Connect(t.Context()); err == nil {
		t.Error("a negative cache size was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := driver.NewConnector(":memory:").Connect(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context: %v", err)
	}
}

func TestQueryCache(t *testing.T) {
	conn := connect(t, sql.OpenDB(driver.NewConnector(":memory:", driver.WithQueryCacheSize(2))))
	expect := func(want driver.CacheStats, queries ...string) {
		t.Helper()
		for i, query := range queries {
			_, err := conn.ExecContext(t.Context(), `SELECT xpath_exists('<a/>', ?, json_object('$v', ?))`, query, i)
			check(t, err)
		}
		if got, err := driver.QueryCacheStats(conn); err != nil || got != want {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	expect(driver.CacheStats{Hits: 2, Misses: 1, Entries: 1, Bytes: 2, Limit: 2}, "$v", "$v", "$v")
	expect(driver.CacheStats{Hits: 4, Misses: 3, Entries: 2, Bytes: 5, Limit: 2}, "a", "$v", "//b", "$v")
	check(t, driver.SetQueryCacheSize(conn, 0))
	expect(driver.CacheStats{Hits: 4, Misses: 5}, "a", "a")
	check(t, driver.SetQueryCacheSize(conn, 10))
	blank := strings.Repeat(" ", 900_000)
	expect(driver.CacheStats{Hits: 4, Misses: 8, Entries: 2, Bytes: 1_800_002, Limit: 10}, "a"+blank, "b"+blank, "c"+blank)
}

func TestDocumentCacheLimit(t *testing.T) {
	defer driver.SetDocumentCacheLimit(driver.DocumentCacheStats().Limit)
	driver.SetDocumentCacheLimit(12345)
	if stats := driver.DocumentCacheStats(); stats.Limit != 12345 {
		t.Errorf("%+v", stats)
	}
}
