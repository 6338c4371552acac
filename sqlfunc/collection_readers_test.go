package sqlfunc_test

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/xpathlite/xpathlite/sqlfunc"
)

// withoutCache makes every reader go to the blocks, until the test ends.
func withoutCache(t testing.TB) {
	sqlfunc.SetDocumentCacheLimit(0)
	t.Cleanup(func() { sqlfunc.SetDocumentCacheLimit(sqlfunc.DefaultDocumentCacheLimit) })
}

// scanWhile calls between after each row of a scan of c, and returns the rowids.
func scanWhile(s session, between func(rowid int)) (rowids []int) {
	s.t.Helper()
	rows, err := s.QueryContext(context.Background(), `SELECT rowid, name, xpath_text(node, '/r/n') FROM c`)
	check(s.t, err)
	defer rows.Close()
	for rows.Next() {
		var rowid int
		var name, n string
		check(s.t, rows.Scan(&rowid, &name, &n))
		if name != "d"+n || n != strconv.Itoa(rowid) {
			s.t.Fatalf("row %d has the name %s and the number %s", rowid, name, n)
		}
		rowids = append(rowids, rowid)
		between(rowid)
	}
	check(s.t, rows.Err())
	return rowids
}

func TestScanSurvivesWrites(t *testing.T) {
	tinySegments(t)
	withoutCache(t)
	s := connect(t, ":memory:")
	s.exec(createCollection + ";" + fill(200))
	rowids := scanWhile(s, func(rowid int) {
		s.exec(`UPDATE c SET xml = '<changed/>' WHERE rowid = ?`, rowid)
		s.exec(`DELETE FROM c WHERE rowid = ?`, 201-rowid)
		s.exec(`INSERT INTO c(rowid, xml) VALUES (?, '<new/>')`, 1000+rowid)
		if rowid%40 == 0 {
			s.exec(optimize)
			s.exec(fmt.Sprintf(`CREATE TABLE t%d(x); ALTER TABLE t%[1]d ADD COLUMN y`, rowid)) // SQLite connects to c again
		}
	})
	if len(rowids) != 200 {
		t.Errorf("the scan gave %d rows", len(rowids))
	}
	s.exec(checkCollection)
	s.exec(`DELETE FROM c`)
	s.expect("0", `SELECT count(*) FROM c_blocks`)
}

func TestScanSurvivesRollback(t *testing.T) {
	tinySegments(t)
	withoutCache(t)
	for _, undo := range []string{`ROLLBACK`, `ROLLBACK TO s`} {
		s := connect(t, ":memory:")
		s.exec(createCollection + ";" + fill(100))
		s.exec(`SAVEPOINT s; DELETE FROM c WHERE rowid % 2 = 0; INSERT INTO c(xml) SELECT node FROM c;` + optimize)
		rowids := scanWhile(s, func(rowid int) {
			if rowid == 9 {
				s.exec(undo)
			}
		})
		if len(rowids) != 5+91 || rowids[5] != 10 {
			t.Errorf("%s: the scan gave %v", undo, rowids)
		}
	}
}

func TestNodeOfACollectionIsNotForStoring(t *testing.T) {
	s := connect(t, ":memory:")
	s.exec(createCollection + ";" + fill(50) + `; CREATE TABLE kept AS SELECT node FROM c`)
	s.expect("error: gone with the statement", `SELECT xpath_text(node, '/') FROM kept`)
	s.expect("error: gone with the statement", `INSERT INTO c(xml) SELECT node FROM kept`)
	// Node 0 of a forest belongs to no document.
	s.expect("error: damaged", `SELECT xpath_text(CAST(substr(node, 1, 16) || zeroblob(8) || substr(node, 25) AS BLOB), '/') FROM c`)
}

// The documents of a version all carry its number, and say how many they are.
func writeVersion(s session, version int) {
	count := 20 + version*37%90
	s.exec(fmt.Sprintf(`BEGIN IMMEDIATE; DELETE FROM c WHERE rowid > %d OR rowid %% 3 = %d; `, count, version%3) + series(count) +
		fmt.Sprintf(`REPLACE INTO c(rowid, name, xml) SELECT i, 'd' || i, '<r v="%d" of="%d">' || hex(randomblob(i * 9)) || '</r>' FROM n; COMMIT`, version, count))
}

// readVersion returns the version that a collection holds, which must be whole.
func readVersion(s session) (version int, err error) {
	got := s.print(`SELECT min(xpath_number(node, '/r/@v')) || ' ' || (count(DISTINCT xpath_text(node, '/r/@v')) = 1
		AND count(*) = min(xpath_number(node, '/r/@of')) AND sum(length(xpath_text(node, '/r')) = rowid * 18 AND name = 'd' || rowid) = count(*)
		AND count(*) = (SELECT count(*) FROM c('/r[@v = $v]', (SELECT json_object('$v', xpath_text(node, '/r/@v')) FROM c WHERE name = 'd7')))) FROM c`)
	number, isWhole := strings.CutSuffix(got, ".0 1")
	if !isWhole {
		return 0, fmt.Errorf("the collection is not one whole version: %s", got)
	}
	return strconv.Atoi(number)
}

func TestReadersSeeWholeVersions(t *testing.T) {
	tinySegments(t)
	withoutCache(t)
	for _, mode := range []string{"WAL", "DELETE"} {
		dsn := filepath.Join(t.TempDir(), "c.db") + "?_sync=OFF&_busy_timeout=60000&_journal_mode=" + mode
		writer := connect(t, dsn)
		writer.exec(createCollection)
		writeVersion(writer, 1)
		last := size(25, 500)
		var readers sync.WaitGroup
		for range 2 {
			reader := connect(t, dsn)
			readers.Go(func() {
				for seen := 0; seen < last; {
					version, err := readVersion(reader)
					if err != nil || version < seen {
						t.Errorf("%s: version %d after %d: %v", mode, version, seen, err)
						return
					}
					seen = version
				}
			})
		}
		writers := []session{writer, connect(t, dsn)}
		for version := 2; version <= last; version++ {
			writeVersion(writers[version%2], version)
		}
		readers.Wait()
		writer.exec(checkCollection)
	}
}
