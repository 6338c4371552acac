package sqlfunc_test

import (
	"fmt"
	"testing"

	"github.com/cockroachdb/errors"
	"github.com/mattn/go-sqlite3"
)

func TestTwoDocumentsInOneCall(t *testing.T) {
	limitDocumentCache(t, 0)
	s := connect(t, ":memory:")
	// Reading the column computed makes a call of its own, on the same large index.
	s.exec(`CREATE TABLE t(id INTEGER PRIMARY KEY, xml, small, large, computed AS (xml_index('<a>' || substr(xpath_text(large, '/'), 1, 1) || '</a>')))`)
	s.exec(series(2)+`INSERT INTO t SELECT i, x, xml_index('<a>' || i || '</a>'), xml_index(x) FROM (SELECT i, '<a>' || i || ? || '</a>' AS x FROM n)`,
		noise(1, 120_000))
	s.exec(`CREATE TABLE plain AS SELECT large FROM t`)
	forms := []string{
		`(SELECT xml FROM t WHERE id = %d)`, `(SELECT small FROM t WHERE id = %d)`, `(SELECT large FROM t WHERE id = %d)`,
		`'<a>%d` + noise(2, 5000) + `</a>'`, `xml_doc('plain', 'large', %d)`, `xml_doc('t', 'xml', %d)`, `xml_doc('t', 'computed', %d)`,
		`(SELECT node FROM t, xpath_each(small, '/a') WHERE t.id = %d)`, `(SELECT node FROM t, xpath_each(large, '/a') WHERE t.id = %d)`,
	}
	for _, first := range forms {
		for _, second := range forms {
			for id := 1; id <= 2; id++ {
				s.expect(fmt.Sprint("1", id), series(6)+`SELECT DISTINCT test_both(`+fmt.Sprintf(first, 1)+`, iif(i, `+fmt.Sprintf(second, id)+`, NULL)) FROM n`)
			}
		}
	}
}

func TestBugIsReportedAsOurs(t *testing.T) {
	limitDocumentCache(t, 0)
	s, _ := newStore(t, "")
	damaged := s.blob(`SELECT xml_index(?)`, version(1, 50_000))
	damaged[len(damaged)-1] ^= 1
	s.exec(`INSERT INTO xml_documents(name, doc) VALUES ('damaged', ?)`, damaged)
	s.exec(put, "sound", "<a/>")
	for _, call := range []string{`test_bug('<a/>')`, `test_bug(xml_doc('sound'))`, `test_bug_in_a_check(xml_index('<a/>'))`} {
		var failure sqlite3.Error
		err := s.QueryRowContext(t.Context(), `SELECT `+call).Scan(new(any))
		if !errors.As(err, &failure) || failure.Code != sqlite3.ErrInternal {
			t.Errorf("%s: %v", call, err)
		}
		s.expect("error: internal error of xpathlite", `SELECT `+call)
	}
	s.expect("error: test_bug: damaged index", `SELECT test_bug(xml_doc('damaged'))`)
	s.expect("0", `SELECT test_bug_in_a_check(xml_doc('damaged'))`)
}
