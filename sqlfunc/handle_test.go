package sqlfunc_test

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"
	"golang.org/x/sync/errgroup"

	"github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/sqlfunc"
)

const (
	put      = `INSERT INTO xml_documents(name, doc) VALUES (?, xml_index(?)) ON CONFLICT(name) DO UPDATE SET doc = excluded.doc`
	replaced = "error: is gone or has been replaced"
)

func newStore(t testing.TB, options string) (s session, path string) {
	path = filepath.Join(t.TempDir(), "store.db")
	s = connect(t, path+options)
	s.exec(createStore)
	return s, path
}

func limitDocumentCache(t testing.TB, bytes int64) {
	sqlfunc.SetDocumentCacheLimit(0)
	sqlfunc.SetDocumentCacheLimit(bytes)
	t.Cleanup(func() { sqlfunc.SetDocumentCacheLimit(sqlfunc.DefaultDocumentCacheLimit) })
}

// version returns a document whose items all hold n.
func version(n, items int) string {
	return "<r>" + strings.Repeat(fmt.Sprintf("<a>%d</a>", n), items) + "</r>"
}

func TestHandleInLaterStatements(t *testing.T) {
	s, path := newStore(t, "")
	s.exec(put, "a", version(1, 2))
	handle, node := s.blob(`SELECT xml_doc('a')`), s.blob(`SELECT node FROM xpath_each(xml_doc('a'), '//a')`)
	both := func(s session, want string) {
		t.Helper()
		s.expect(want, `SELECT xpath_text(?, '//a')`, handle)
		s.expect(want, `SELECT xpath_text(?, '.')`, node)
		s.expect(want, `WITH m AS MATERIALIZED (SELECT node FROM xpath_each(?, '//a[2]')) SELECT xpath_text(node, '.') FROM m`, handle)
	}
	both(s, "1")
	other := connect(t, path)
	both(other, "1")
	s.exec(`VACUUM`)
	both(s, "1")

	s.exec(`BEGIN`)
	s.exec(put, "a", version(2, 2))
	both(s, replaced)
	both(other, "1")
	s.exec(`ROLLBACK`)
	both(s, "1")

	other.exec(`DELETE FROM xml_documents`)
	both(s, replaced)
	other.exec(put, "b", version(3, 2)) // takes the same rowid
	both(s, replaced)
	s.exec(`DROP TABLE xml_documents`)
	both(s, replaced)
}

func TestChangeInTheMiddleOfAStatement(t *testing.T) {
	for _, stored := range []string{`xml_index(?)`, `?`} {
		for _, change := range []string{`UPDATE xml_documents SET doc = xml_index('<r><a/><a/></r>')`, `DELETE FROM xml_documents`, `ROLLBACK`} {
			s, _ := newStore(t, "")
			s.exec(`BEGIN`)
			s.exec(`INSERT INTO xml_documents(name, doc) VALUES ('a', `+stored+`)`, version(1, 5000))
			rows, err := s.QueryContext(t.Context(), `SELECT xpath_text(node, '.') FROM xpath_each(xml_doc('a'), '//a')`)
			check(t, err)
			if !rows.Next() {
				t.Fatal(rows.Err())
			}
			s.exec(change)
			if rows.Next() {
				t.Errorf("a row came after %s", change)
			}
			step{change, replaced}.compare(t, fmt.Sprint("error: ", rows.Err()))
			check(t, rows.Close())
		}
	}
}

func TestWriterInAnotherProcess(t *testing.T) {
	load := loadCommand(t)
	for _, mode := range []string{"DELETE", "WAL"} {
		s, path := newStore(t, "?_journal_mode="+mode)
		s.exec(put, "a", version(1, 1))
		handle := s.blob(`SELECT xml_doc('a')`)
		s.expect("1", `SELECT value FROM xpath_each(xml_doc('a'), '//a')`)
		s.expect("error: offset", `SELECT xpath_text(xml_doc('a'), '[')`)
		// The shell does not wait, so this also shows that no lock is left.
		if out, err := exec.Command("sqlite3", path, load, `UPDATE xml_documents SET doc = xml_index('<r><a>2</a></r>')`).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		s.expect("2", `SELECT xpath_text(xml_doc('a'), '//a')`)
		s.expect(replaced, `SELECT xpath_text(?, '//a')`, handle)
		out, _ := exec.Command("sqlite3", path, load, ".param init", fmt.Sprintf(`INSERT INTO sqlite_parameters VALUES ('@h', x'%x')`, handle),
			`SELECT xpath_text(@h, '/')`).CombinedOutput()
		step{"a handle in another process", "error: gone with the process"}.compare(t, string(out))
	}
}

func TestStatementKeepsItsSnapshot(t *testing.T) {
	limitDocumentCache(t, 0)
	s, path := newStore(t, "?_journal_mode=WAL")
	s.exec(put, "a", version(1, 100))
	rows, err := s.QueryContext(t.Context(), `SELECT value FROM xpath_each(xml_doc('a'), '//a')`)
	check(t, err)
	writer, sum := connect(t, path), 0
	for rows.Next() {
		var value int
		check(t, rows.Scan(&value))
		sum += value
		writer.exec(put, "a", version(sum+1, 100))
		s.expect("100.0", `SELECT xpath_eval(xml_doc('a'), 'sum(//a)')`)
	}
	if check(t, rows.Err()); sum != 100 {
		t.Errorf("the values came to %d", sum)
	}
}

func TestReadersBesideAWriter(t *testing.T) {
	limitDocumentCache(t, 50_000)
	const items = 2000
	writer, path := newStore(t, "?_journal_mode=WAL&_synchronous=OFF")
	writer.exec(put, "a", version(1, items))
	pool := openDB(t, path)
	var done atomic.Bool
	var readers errgroup.Group
	for range 4 {
		readers.Go(func() error {
			for first := true; first || !done.Load(); first = false {
				var count, versions, sum, last int
				if err := pool.QueryRow(`SELECT count(*), count(DISTINCT value), CAST(xpath_eval(xml_doc('a'), 'sum(//a)') AS INTEGER), max(xpath_text(node, '.'))
					FROM xpath_each(xml_doc('a'), '//a[position() mod 100 = 0]')`).Scan(&count, &versions, &sum, &last); err != nil {
					return err
				}
				if count != items/100 || versions != 1 || sum != last*items {
					return errors.Newf("%d rows of %d versions; the sum is %d in version %d", count, versions, sum, last)
				}
			}
			return nil
		})
	}
	for n := range size(60, 3000) {
		writer.exec(put, "a", version(n, items))
	}
	done.Store(true)
	check(t, readers.Wait())
}

func TestDamagedReferences(t *testing.T) {
	s, _ := newStore(t, "")
	s.exec(put, "a", version(1, 1))
	s.exec(put, "b", version(2, 1))
	for _, doc := range []string{`xml_doc('a')`, `'<r><a>1</a></r>'`, `'` + version(1, 9000) + `'`} {
		// While rows is open, its node is good on this connection.
		rows, err := s.QueryContext(t.Context(), `SELECT node FROM xpath_each(`+doc+`, '//a')`)
		check(t, err)
		var node []byte
		rows.Next()
		check(t, rows.Scan(&node))
		s.expect("1", `SELECT xpath_text(?, '.')`, node)
		for i := range node {
			flipped := bytes.Clone(node)
			flipped[i] ^= 3
			for _, damaged := range [][]byte{flipped, node[:i]} {
				if got := s.print(`SELECT xpath_text(?, '//a')`, damaged); got != "1" && !strings.HasPrefix(got, "error: xpath_text: ") || strings.Contains(got, "contradict") {
					t.Errorf("byte %d of a node of %.20s: %s", i, doc, got)
				}
			}
		}
		check(t, rows.Close())
	}
}

func TestAuthorizerIsAsked(t *testing.T) {
	s, path := newStore(t, "")
	s.exec(put, "a", version(1, 1))
	for _, verdict := range []int{sqlite3.SQLITE_DENY, sqlite3.SQLITE_IGNORE} {
		guarded := connect(t, path, driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error {
			conn.RegisterAuthorizer(func(action int, _, column, _ string) int {
				if action == sqlite3.SQLITE_READ && column == "doc" {
					return verdict
				}
				return sqlite3.SQLITE_OK
			})
			return nil
		}))
		guarded.expect("error: xml_doc: ", `SELECT xml_doc('a')`)
		guarded.expect("error: xml_doc: ", `SELECT xml_doc('xml_documents', 'doc', 1)`)
	}
}

func TestLockedDatabaseIsBusy(t *testing.T) {
	s, path := newStore(t, "?_busy_timeout=0")
	s.exec(put, "a", version(1, 1))
	handle := s.blob(`SELECT xml_doc('a')`)
	connect(t, path).exec(`BEGIN EXCLUSIVE`)
	for query, arg := range map[string]any{`SELECT xml_doc(?)`: "a", `SELECT xml_valid(?)`: handle} {
		var failure sqlite3.Error
		if err := s.QueryRowContext(context.Background(), query, arg).Scan(new(any)); !errors.As(err, &failure) || failure.Code != sqlite3.ErrBusy {
			t.Errorf("%s: %v", query, err)
		}
	}
}

func TestDocumentCache(t *testing.T) {
	limitDocumentCache(t, 1<<20)
	s, path := newStore(t, "?_synchronous=OFF")
	s.exec(put, "a", version(1, 50_000))
	s.expect("50000", `SELECT xpath_eval(xml_doc('a'), 'count(/r/a)')`)
	structure := sqlfunc.DocumentCacheStats()
	connect(t, path).expect("1", `SELECT xpath_text(xml_doc('a'), '/r/a')`)
	if text := sqlfunc.DocumentCacheStats(); text.Misses != structure.Misses || text.Hits != structure.Hits+1 || text.Entries != 1 || text.Bytes <= structure.Bytes {
		t.Errorf("after a count: %+v; after text on another connection: %+v", structure, text)
	}
	for n := range 20 {
		s.exec(put, n, version(n, 50_000))
	}
	s.expect("20", `SELECT sum(xpath_text(xml_doc(name), '/r/a') = name) FROM xml_documents`)
	if stats := sqlfunc.DocumentCacheStats(); stats.Bytes > 1<<20 || stats.Entries < 2 || stats.Entries > 15 {
		t.Errorf("%+v", stats)
	}
	s.expect("0|0", `SELECT xpath_cache('documents', 0) ->> '$.documents.bytes', xpath_cache() ->> '$.documents.entries'`)
	s.expect("7", `SELECT xpath_text(xml_doc('7'), '/r/a')`)
}

func TestDamagedRowIsFoundWhenRead(t *testing.T) {
	limitDocumentCache(t, 0)
	s, _ := newStore(t, "")
	blob := s.blob(`SELECT xml_index(?)`, version(1, 50_000))
	blob[len(blob)-1] ^= 1
	s.exec(`INSERT INTO xml_documents(name, doc) VALUES ('a', ?)`, blob)
	s.expect("error: fails its checksum", `SELECT xpath_xml(xml_doc('a'), '/')`)
	s.expect("error: fails its checksum", `SELECT xml_index(xml_doc('a'))`)
	s.expect("0|1", `SELECT xml_valid(xml_doc('a')), xml_error(xml_doc('a')) LIKE '%fails its checksum'`)
}
