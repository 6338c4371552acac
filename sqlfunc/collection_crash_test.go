//go:build unix

package sqlfunc_test

import (
	"bufio"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"
)

const writerDatabase = "XPATHLITE_TEST_COLLECTION"

// TestCollectionWriter is the process that TestCollectionSurvivesKills kills. It prints each version that it has committed.
func TestCollectionWriter(t *testing.T) {
	dsn := os.Getenv(writerDatabase)
	if dsn == "" {
		t.Skip("it runs as a child")
	}
	tinySegments(t)
	s := connect(t, dsn)
	s.exec(`PRAGMA cache_size = 4`) // so that the file changes long before a commit
	version, err := readVersion(s)
	check(t, err)
	for ; ; version++ {
		fmt.Println(version)
		if version%4 == 0 {
			s.exec(optimize)
		}
		writeVersion(s, version+1)
	}
}

func TestCollectionSurvivesKills(t *testing.T) {
	withoutCache(t)
	random := rand.New(rand.NewPCG(3, 13))
	for _, mode := range []string{"WAL", "DELETE"} {
		path := filepath.Join(t.TempDir(), "c.db")
		dsn := path + "?_sync=OFF&_busy_timeout=60000&_journal_mode=" + mode
		s := connect(t, dsn)
		s.exec(createCollection)
		writeVersion(s, 1)
		journals := 0
		for range size(4, 150) {
			writer := exec.Command(os.Args[0], "-test.run=^TestCollectionWriter$")
			writer.Env = append(os.Environ(), writerDatabase+"="+dsn)
			out, err := writer.StdoutPipe()
			check(t, err)
			check(t, writer.Start())
			lines := bufio.NewScanner(out)
			lines.Scan()
			printed := lines.Text()
			_, readErr := readVersion(s) // while another process writes
			time.Sleep(time.Duration(random.IntN(60_000)) * time.Microsecond)
			check(t, writer.Process.Kill())
			for lines.Scan() {
				printed = lines.Text()
			}
			_ = writer.Wait()
			check(t, readErr)
			committed, err := strconv.Atoi(printed)
			check(t, err)
			if _, err := os.Stat(path + "-journal"); err == nil {
				journals++
			}

			version, err := readVersion(s)
			if err != nil || version != committed && version != committed+1 {
				t.Fatalf("%s: version %d is there after %d was committed: %v", mode, version, committed, err)
			}
			s.expect("ok", `PRAGMA integrity_check`)
			s.exec(checkCollection)
		}
		t.Logf("%s: %d kills left a journal", mode, journals)
	}
}

const contents = `SELECT count(*), total(rowid * length(xml)), group_concat(name) FROM c`

func TestCollectionOnAFullDisk(t *testing.T) {
	tinySegments(t)
	s := connect(t, filepath.Join(t.TempDir(), "c.db")+"?_sync=OFF")
	s.exec(`PRAGMA page_size = 512;` + createCollection + ";" + fill(30))
	failures := 0
	for i := range size(150, 1500) {
		s.exec(`VACUUM`)
		pages, _ := strconv.Atoi(s.print(`PRAGMA page_count`))
		s.exec(fmt.Sprintf(`PRAGMA max_page_count = %d`, pages+i%11))
		before, inTransaction := s.print(contents), i%2 == 0
		if inTransaction {
			s.exec(`BEGIN`)
		}
		got := s.print([]string{
			`INSERT INTO c(xml) VALUES ('<r>' || hex(randomblob(300)) || '</r>')`, optimize,
			`REPLACE INTO c VALUES ('d7', '<r>' || hex(randomblob(700)) || '</r>')`, `UPDATE c SET name = name || 'x' WHERE rowid % 9 = 2`,
			`DELETE FROM c WHERE rowid % 13 = abs(random() % 2) AND rowid > 30`,
		}[i%5])
		if inTransaction { // whatever is left of it must be sound
			if commit := s.print(`COMMIT`); got == "" {
				got = commit
			}
		}
		s.exec(`PRAGMA max_page_count = 1000000`)
		if got != "" {
			failures++
			step{"a write", "error: full"}.compare(t, got)
			s.expect(before, contents)
		}
		s.exec(checkCollection)
	}
	if failures < 20 {
		t.Errorf("only %d writes met a full disk", failures)
	}
}

// SQLite keeps no journal for the INSERT of one row, which here is several writes.
func TestRefusedWriteLeavesNoHalf(t *testing.T) {
	tinySegments(t)
	for _, table := range []string{"c_docs", "c_tail", "c_state", "c_segments"} {
		s := connect(t, ":memory:")
		s.exec(createCollection + ";" + fill(30))
		before, refusing := s.print(contents), true
		check(t, s.Raw(func(conn any) error {
			conn.(*sqlite3.SQLiteConn).RegisterAuthorizer(func(action int, name, _, _ string) int {
				if refusing && name == table && action != sqlite3.SQLITE_READ {
					return sqlite3.SQLITE_DENY
				}
				return sqlite3.SQLITE_OK
			})
			return nil
		}))
		s.exec(`BEGIN`)
		got := s.print(`REPLACE INTO c VALUES ('d3', '<r/>')`)
		refusing = got == "" // the new index may wait for the commit
		step{table, "error: not authorized"}.compare(t, got+s.print(`COMMIT`))
		refusing = false
		s.expect(before, contents)
		s.exec(checkCollection)
	}
}

func TestCollectionCanBeCancelled(t *testing.T) {
	s := connect(t, ":memory:")
	s.exec(createCollection + ";" + fill(3000))
	before := s.print(contents)
	for _, statement := range []string{
		series(1<<30) + `INSERT INTO c(xml) SELECT '<r/>' FROM n`,
		`SELECT count(*) FROM c AS a, c('//*[matches(., $k)]', json_object('$k', a.name)), c('/r')`,
	} {
		ctx, cancel := context.WithTimeout(context.Background(), 150*time.Millisecond)
		_, err := s.ExecContext(ctx, statement)
		cancel()
		if err == nil || !strings.Contains(err.Error(), "deadline") && !strings.Contains(err.Error(), "interrupt") {
			t.Errorf("%.60s: %v", statement, err)
		}
		s.expect(before, contents)
		s.exec(checkCollection)
	}
}

func TestDeletedDocumentsGiveTheirSpaceBack(t *testing.T) {
	s := connect(t, ":memory:")
	used := func() int {
		pages, _ := strconv.Atoi(s.print(`SELECT page_count - freelist_count FROM pragma_page_count, pragma_freelist_count`))
		return pages
	}
	s.exec(createCollection)
	empty := used()
	s.exec(series(2000) + `INSERT INTO c(xml) SELECT '<r>' || hex(randomblob(400)) || '</r>' FROM n`)
	full := used()
	for range 3 {
		s.exec(`UPDATE c SET xml = '<r>' || hex(randomblob(400)) || '</r>'`)
	}
	if used() > full*11/10 {
		t.Errorf("%d pages after updates, and %d before", used(), full)
	}
	for rowid := 1; rowid <= 2000; rowid += 2 {
		s.exec(`DELETE FROM c WHERE rowid = ?`, rowid)
	}
	if used() > full*3/4 {
		t.Errorf("%d pages for half of what took %d", used(), full)
	}
	s.exec(`DELETE FROM c`)
	if used() != empty {
		t.Errorf("%d pages for nothing, and %d at first", used(), empty)
	}
}
