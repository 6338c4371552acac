package sqlfunc_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"

	"github.com/xpathlite/xpathlite/driver"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// nested returns XML in which each of depth elements has all of the content.
func nested(depth int, content string) string {
	return strings.Repeat("<a>", depth) + content + strings.Repeat("</a>", depth)
}

func withLengthLimit(limit int) driver.Option {
	return driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error {
		conn.SetLimit(sqlite3.SQLITE_LIMIT_LENGTH, limit)
		return nil
	})
}

func TestLengthLimit(t *testing.T) {
	s := connect(t, ":memory:", withLengthLimit(10_000))
	doc := nested(3, strings.Repeat("x", 4000))
	for _, query := range []string{`xpath_eval(?, '//a')`, `xpath_xml(?, '//a')`, `xpath_text(?, 'concat(/, /, /)')`} {
		var failure sqlite3.Error
		err := s.QueryRowContext(t.Context(), `SELECT `+query, doc).Scan(new(any))
		if !errors.As(err, &failure) || failure.Code != sqlite3.ErrTooBig || !strings.Contains(err.Error(), "xpath_each") {
			t.Errorf("%s: %v", query, err)
		}
	}
	s.expect("error: --split", `SELECT xml_index(?)`, `<!DOCTYPE a [<!ENTITY e "`+noise(1, 5000)+`">]><a>&e;&e;&e;</a>`)
	s.expect("error: xpath_each: the result is too large", `SELECT path FROM xpath_each(?, '//*[not(*)]')`,
		`<a xmlns="`+strings.Repeat("u", 1000)+`">`+nested(20, "")+`</a>`)
	s.expect("9999", `SELECT length(xpath_eval(?, '//a'))`, nested(2, strings.Repeat("x", 4996)))
}

func TestHugeResultIsRefusedUnbuilt(t *testing.T) {
	s := connect(t, ":memory:")
	s.expect("error: xpath_eval: the result is too large", `SELECT xpath_eval(?, '//a')`, nested(9000, noise(1, 1<<20)))
	s.expect("error: xpath_xml: the result is too large", `SELECT xpath_xml(?, '//a')`, nested(9000, strings.Repeat("<b/>", 100_000)))
}

func TestResultIsMeasuredFirst(t *testing.T) {
	// The estimate leaves out the tags, and only they take the result over the limit.
	doc := `<r xmlns="` + strings.Repeat("u", 1<<20-len(`<a xmlns=""/>`)) + `">` + strings.Repeat("<a/>", 130) + `</r>`
	connect(t, ":memory:", withLengthLimit(130<<20-1)).expect("error: too large", `SELECT xpath_xml(?, '/*/*')`, doc)
	connect(t, ":memory:", withLengthLimit(131<<20)).expect(fmt.Sprint(130<<20, `|u"/>`),
		`WITH m(x) AS MATERIALIZED (SELECT CAST(xpath_xml(?, '/*/*') AS BLOB)) SELECT length(x), substr(x, -4) FROM m`, doc)
}

// noise returns text that does not compress much.
func noise(seed uint64, size int) string {
	random, text := rand.New(rand.NewPCG(seed, 0)), make([]byte, size)
	for i := range text {
		text[i] = 'A' + byte(random.IntN(58))
	}
	return strings.ReplaceAll(string(text), "]", "z")
}

// Each of these expressions spends seconds in one call of a function.
var slowCalls = map[string]string{
	"query":     `xpath_eval(` + siblings + `, 'count(` + quadratic + `)')`,
	"rows":      `(SELECT key FROM xpath_each(` + siblings + `, '` + quadratic + `'))`,
	"result":    `length(xpath_xml(` + repeat("<a>", 2000) + ` || ` + repeat("<b/>", 100_000) + ` || ` + repeat("</a>", 2000) + `, '//a'))`,
	"build":     `length(xml_index(` + expanding + `))`,
	"xml_valid": `xml_valid(` + expanding + `)`,
	"xml_error": `xml_error(` + expanding + `)`,
}

const quadratic = `//a[contains(concat(/r, position()), "y")]`

var (
	siblings = `'<r>' || ` + repeat("<a>xxxxxxxx</a>", 200_000) + ` || '</r>'`
	// expanding is 4 MB of XML that stands for 360 MB.
	expanding = `'<!DOCTYPE r [<!ENTITY e "' || ` + repeat("<a/>", 90) + ` || '">]><r>' || ` + repeat("&e;x", 1_000_000) + ` || '</r>'`
)

func TestCancelledContext(t *testing.T) {
	s := connect(t, ":memory:", driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("finished", func(name string, _ any) bool {
			t.Errorf("%s ran to its end", name)
			return true
		}, false)
	}))
	for name, call := range slowCalls {
		// Exec reports the context's error only if SQLite reported an interrupt.
		ctx, cancel := context.WithTimeout(t.Context(), 150*time.Millisecond)
		_, err := s.ExecContext(ctx, `SELECT finished(?, `+call+`)`, name)
		deadline, _ := ctx.Deadline()
		t.Logf("%s stopped after %v", name, time.Since(deadline))
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", name, err)
		}
		s.expect("1", `SELECT xpath_eval('<a/>', 'count(//a)')`)
	}
}

// memory returns the live bytes in Go and in SQLite.
func memory() (inGo, inC int64) {
	runtime.GC()
	runtime.GC() // the second empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc), capi.MemoryUsed()
}

// expectFlat runs a tenth of count rounds to warm up, and then all, which must leave nothing.
func expectFlat(t *testing.T, count int, round func(i int)) {
	for i := range count / 10 {
		round(i)
	}
	goBefore, cBefore := memory()
	for i := range count {
		round(count + i)
	}
	goAfter, cAfter := memory()
	t.Logf("%d rounds: %+d bytes in Go, %+d in C", count, goAfter-goBefore, cAfter-cBefore)
	if goAfter-goBefore > 128<<10 || cAfter-cBefore > 4<<10 || cBefore == 0 {
		t.Error("memory is not flat")
	}
}

func TestFlatMemory(t *testing.T) {
	s, path := newStore(t, "")
	s.exec(put, "a", version(1, 3))
	const everything = `SELECT xpath_eval(xml_doc('a'), '//a'), xpath_text(node, '.'), xpath_xml(doc, '//a'), path, xml_error('<'),
		xpath_exists('<a/>', '/a[$v]', '{"$v": 1}'), xpath_number(xml_doc('xml_documents', 'doc', 1), '//a'), (SELECT count(*) FROM xml_paths(doc))
		FROM xml_documents, xpath_each(doc, '//a[1]')`
	want := s.print(everything)
	if strings.HasPrefix(want, "error") {
		t.Fatal(want)
	}
	t.Run("calls", func(t *testing.T) {
		expectFlat(t, size(2000, 100_000), func(int) { // of a dozen calls each
			s.expect(want, everything)
			s.expect("error: offset", `SELECT * FROM xpath_each(xml_doc('a'), '[')`)
		})
	})
	t.Run("large results", func(t *testing.T) {
		doc := nested(1, noise(1, 2<<20))
		expectFlat(t, 10, func(int) { s.exec(`SELECT xpath_text(?1, '/'), xpath_xml(?1, '/'), xml_index(?1)`, doc) })
	})
	t.Run("connections", func(t *testing.T) {
		db := openDB(t, path)
		db.SetMaxIdleConns(0)
		expectFlat(t, size(300, 10_000), func(int) {
			_, err := db.Exec(everything)
			check(t, err)
		})
	})
	t.Run("distinct queries", func(t *testing.T) {
		expectFlat(t, size(5, 100)*10, func(i int) {
			s.exec(series(size(100, 1000))+`SELECT sum(xpath_exists(doc, printf('//a[b%d_%d or . = $v]', ?1, i), json_object('$v', ?1 || '.' || i)))
				FROM xml_documents, n`, 10_000+i)
		})
	})
}

func TestJoinOverManyDocumentsIsBounded(t *testing.T) {
	limitDocumentCache(t, 3<<20)
	var live int64
	s := connect(t, filepath.Join(t.TempDir(), "join.db?_synchronous=OFF"), driver.WithConnectHook(func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("measure", func() bool { live, _ = memory(); return true }, false)
	}))
	const documents = 40 // of 2 MB
	s.exec(`CREATE TABLE t(id INTEGER PRIMARY KEY, doc)`)
	s.exec(series(documents)+`INSERT INTO t SELECT i, xml_index('<r><a>' || i || '</a>' || ? || '</r>') FROM n`, noise(1, 2500_000))
	const sorted = `WITH m AS MATERIALIZED (SELECT t.id, node FROM t, xpath_each(doc, '/r/a') WHERE t.id < ?1 OR measure() ORDER BY t.id % 7)
		SELECT sum(xpath_number(m.node, '.') = m.id AND e.value = m.id) FROM m, xpath_each(m.node, 'text()') AS e`
	before, _ := memory()
	s.expect(fmt.Sprint(documents), sorted, documents)
	if after, _ := memory(); live-before > 45<<20 || after-before > 5<<20 {
		t.Errorf("Go held %d bytes before, %d in the last row and %d after", before, live, after)
	}

	t.Setenv("SQLITE_TMPDIR", filepath.Join(t.TempDir(), "missing"))
	s.expect(fmt.Sprint(documents), `SELECT sum(xpath_number(node, '.') = t.id) FROM t, xpath_each(doc, '/r/a')`)
	s.expect("error: could not be moved to a temporary file", sorted, documents)
}

// allocations returns how many more allocations a statement makes over 1,000 more rows of n.
func allocations(s session, query string, args ...any) float64 {
	count := func(rows int) float64 {
		return testing.AllocsPerRun(3, func() { s.exec(series(rows)+query, args...) })
	}
	return count(1010) - count(10)
}

func TestRowsDoNotAllocate(t *testing.T) {
	s, _ := newStore(t, "")
	s.exec(put, "a", version(1, 3))
	large := version(1, 30_000)
	for query, args := range map[string][]any{
		`SELECT max(xpath_eval(doc, '//a')), max(xpath_xml(doc, '/r/a')), max(xpath_text(doc, '/r/a[. = $v]', '{"$v": 1}')) FROM n, xml_documents`: nil,
		`SELECT max(xpath_number(node, '.')), max(value), max(e.name) FROM n CROSS JOIN xml_documents, xpath_each(doc, '//a') AS e`:                nil,
		`SELECT max(xpath_exists(xml_doc('a'), '//a')) FROM n`:                                                                                     nil,
		`SELECT max(xpath_exists(?, iif(i, '/r', ''))) FROM n`:                                                                                     {large},
		`SELECT max(xpath_exists(iif(i, ?, ''), '/r')) FROM n`:                                                                                     {version(1, 10)},
	} {
		// The race detector makes pools drop some of what they are given.
		if more := allocations(s, query, args...); more > 100 && !racing {
			t.Errorf("%s: %v allocations in 1,000 rows", query, more)
		}
	}
}

func TestRepeatedIndexGoesToTheCache(t *testing.T) {
	limitDocumentCache(t, 1<<20)
	s := connect(t, ":memory:")
	blob := s.blob(`SELECT xml_index(?)`, version(1, 50_000))
	s.expect("100.0", series(100)+`SELECT sum(xpath_number(?, '/r/a[' || i || ']')) FROM n`, blob)
	s.expect("1", `SELECT xpath_cache() ->> '$.documents.entries'`)

	damaged := bytes.Clone(blob)
	damaged[len(blob)-1] ^= 1
	s.expect("9|9", series(10)+`SELECT sum(xml_valid(doc)), sum(xml_error(doc) IS NULL) FROM (SELECT iif(i < 10, ?, ?) AS doc FROM n)`, blob, damaged)
}
