package sqlfunc_test

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/driver"
)

// long asks for the full sizes of the tests that have two.
var long = os.Getenv("XPATHLITE_LONG") == "1"

func size(quick, full int) int {
	if long {
		return full
	}
	return quick
}

var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "sqlfunc-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

var buildExtension = sync.OnceValues(func() (string, error) {
	path := filepath.Join(scratch, "xpath.so")
	out, err := exec.Command("make", "-C", "..", "extension", "EXTENSION="+path).CombinedOutput()
	return path, errors.Wrapf(err, "%s", out)
})

// loadCommand returns the shell's command to load the extension.
func loadCommand(t testing.TB) string {
	t.Helper()
	if out, _ := exec.Command("sqlite3", ":memory:", ".help load").Output(); !strings.HasPrefix(string(out), ".load") {
		t.Skip("no sqlite3 that loads extensions")
	}
	return ".load '" + extension(t) + "'"
}

func extension(t testing.TB) string {
	t.Helper()
	if _, err := exec.LookPath("make"); err != nil {
		t.Skip("no make")
	}
	path, err := buildExtension()
	check(t, err)
	return path
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openDB(t testing.TB, dsn string, opts ...driver.Option) *sql.DB {
	db := sql.OpenDB(driver.NewConnector(dsn, opts...))
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

// A session is one connection.
type session struct {
	*sql.Conn
	t testing.TB
}

func connect(t testing.TB, dsn string, opts ...driver.Option) session {
	t.Helper()
	conn, err := openDB(t, dsn, opts...).Conn(context.Background())
	check(t, err)
	t.Cleanup(func() { check(t, conn.Close()) })
	return session{conn, t}
}

func (s session) exec(statement string, args ...any) {
	s.t.Helper()
	_, err := s.ExecContext(context.Background(), statement, args...)
	check(s.t, err)
}

func (s session) blob(query string, args ...any) (value []byte) {
	s.t.Helper()
	check(s.t, s.QueryRowContext(context.Background(), query, args...).Scan(&value))
	return value
}

// print returns the rows of a query as the shell prints them, or its error.
func (s session) print(query string, args ...any) string {
	rows, err := s.QueryContext(context.Background(), query, args...)
	if err != nil {
		return "error: " + err.Error()
	}
	return printRows(s.t, rows)
}

func printRows(t testing.TB, rows *sql.Rows) string {
	defer rows.Close()
	columns, _ := rows.Columns()
	var lines []string
	for rows.Next() {
		values, fields := make([]any, len(columns)), make([]string, len(columns))
		for i := range values {
			values[i] = &values[i]
		}
		check(t, rows.Scan(values...))
		for i, value := range values {
			fields[i] = field(value)
		}
		lines = append(lines, strings.Join(fields, "|"))
	}
	if err := rows.Err(); err != nil {
		return "error: " + err.Error()
	}
	return strings.Join(lines, "\n")
}

func field(value any) string {
	switch v := value.(type) {
	case nil:
		return "NULL"
	case []byte:
		return string(v)
	case float64:
		if v == float64(int64(v)) {
			return strconv.FormatFloat(v, 'f', 1, 64)
		}
	}
	return fmt.Sprint(value)
}

// A step is a statement and what it prints. "error: words" asks for an error with those words.
type step struct{ sql, want string }

func (s step) compare(t testing.TB, got string) {
	t.Helper()
	if words, ok := strings.CutPrefix(s.want, "error: "); got == s.want || ok && strings.Contains(got, "rror") && strings.Contains(got, words) {
		return
	}
	t.Errorf("%.400s\n got: %.400s\nwant: %.400s", s.sql, got, s.want)
}

func (s session) expect(want, query string, args ...any) {
	s.t.Helper()
	step{query, want}.compare(s.t, s.print(query, args...))
}

// inBoth runs steps on a new database, through the driver and in the shell.
func inBoth(t *testing.T, steps []step) {
	t.Run("driver", func(t *testing.T) {
		s := connect(t, ":memory:")
		for _, step := range steps {
			s.expect(step.want, step.sql)
		}
	})
	t.Run("shell", func(t *testing.T) {
		const end = "-- end of step\n"
		script := ".nullvalue NULL\n" + loadCommand(t) + "\n"
		for _, step := range steps {
			script += step.sql + ";\n.print " + end
		}
		shell := exec.Command("sqlite3", "-batch", "-init", os.DevNull)
		shell.Stdin = strings.NewReader(script)
		out, _ := shell.CombinedOutput() // it fails if any step does
		printed := strings.Split(string(out), end)
		if len(printed) != len(steps)+1 || printed[len(steps)] != "" {
			t.Fatalf("the shell printed:\n%.2000s", out)
		}
		for i, step := range steps {
			step.compare(t, strings.TrimSuffix(printed[i], "\n"))
		}
	})
}

const createStore = `CREATE TABLE xml_documents(id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, doc BLOB NOT NULL)`

// repeat returns SQL for n copies of text.
func repeat(text string, n int) string {
	return fmt.Sprintf("replace(hex(zeroblob(%d)), '00', '%s')", n, text)
}

// series returns SQL that defines the table n(i), from 1 to count.
func series(count int) string {
	return fmt.Sprintf("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) ", count)
}
