package sqlfunc_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/sqlfunc/internal/collection"
)

// tinySegments makes a few small documents enough for flushes and merges, until the test ends.
func tinySegments(t testing.TB) {
	usual := collection.Limits
	t.Cleanup(func() { collection.Limits = usual })
	l := &collection.Limits
	l.SegmentWeight, l.SegmentDocuments, l.TailRows, l.TailBytes, l.AloneBytes = 64<<10, 24, 3, 16<<10, 24<<10
}

const (
	createCollection = `CREATE VIRTUAL TABLE c USING xml_collection`
	checkCollection  = `INSERT INTO c(c) VALUES ('integrity-check')`
	optimize         = `INSERT INTO c(c) VALUES ('optimize')`
)

// fill returns SQL that adds the documents <r id="k1"><n>1</n>...</r> and so on, named d1 and so on.
func fill(count int) string {
	return series(count) + `INSERT INTO c(name, xml) SELECT 'd' || i, '<r id="k' || i || '"><n>' || i || '</n><m>' || (i % 7) || '</m></r>' FROM n`
}

func TestCollectionColumns(t *testing.T) {
	inBoth(t, []step{
		{createCollection, ""},
		{`SELECT count(*) FROM c`, "0"},
		{`INSERT INTO c(name, xml) VALUES ('a', '<a  x="1"><t>one</t></a>')`, ""},
		{`INSERT INTO c(rowid, xml) VALUES (-7, xml_index('<b><t>two</t></b>'))`, ""},
		{`SELECT last_insert_rowid(), changes()`, "-7|1"},
		{`INSERT INTO c VALUES ('', CAST('<?xml version="1.0" encoding="latin1"?><e/>' AS BLOB))`, ""},
		{`INSERT INTO c(name, xml) SELECT 5, node FROM xpath_each('<r xmlns:p="urn:p"><p:f/></r>', '/r/*')`, ""},
		{`SELECT rowid, typeof(name), * FROM c`, `-7|null|NULL|<b><t>two</t></b>` + "\n" + `1|text|a|<a x="1"><t>one</t></a>` + "\n" +
			`2|text||<e/>` + "\n" + `3|text|5|<p:f xmlns:p="urn:p"/>`},
		{optimize, ""},
		{`SELECT last_insert_rowid()`, "3"},
		{`SELECT rowid, quote(name), xpath_text(node, '//t') FROM c`, "-7|NULL|two\n1|'a'|one\n2|''|NULL\n3|'5'|NULL"},
		{`SELECT rowid FROM c WHERE name = 5`, "3"},
		{`SELECT rowid FROM c WHERE name = ''`, "2"},
		{`SELECT rowid FROM c WHERE name = 'A' COLLATE NOCASE`, "1"},
		{`SELECT rowid FROM c WHERE name IS NULL`, "-7"},
		{`SELECT rowid FROM c WHERE name = NULL OR rowid = NULL`, ""},
		{`SELECT group_concat(rowid) FROM c WHERE rowid > '0' AND rowid < 2.5`, "1,2"},
		{`SELECT count(*) FROM c WHERE rowid < 'text'`, "4"},
		{`SELECT name FROM c('/a[@x = $x]', json_object('$x', 1))`, "a"},
		{`SELECT rowid FROM c('//t') WHERE name = 'a' OR rowid = 2`, "1"},
		{`SELECT rowid FROM c((SELECT '//t')) WHERE name = 'a' OR rowid = 2`, "1"},
		{`SELECT q, c.rowid FROM (SELECT '/b' AS q UNION ALL SELECT '/e'), c(q)`, "/b|-7\n/e|2"},
		{`SELECT count(*) FROM c(NULL)`, "0"},
		{`SELECT count(*) FROM c WHERE xpath_exists(node, NULL)`, "0"},
		{`SELECT rowid FROM c WHERE xpath_exists(node, '//t') AND xpath_exists(xml, '/b')`, "-7"},
		{`SELECT count(*) FROM c WHERE NOT xpath_exists(node, '//t')`, "2"},
		{`SELECT count(*) FROM c WHERE xpath_exists(name, '/a')`, "error: not XML"},
		{`SELECT * FROM c('//t[')`, "error: bad query"},
		{`SELECT * FROM c('//p:f')`, "error: rowid -7"},
		{`SELECT rowid FROM c('//p:f') WHERE rowid > 2`, "3"},
		{`SELECT c.rowid, e.value FROM c, xpath_each(c.node, '//t') AS e ORDER BY 2`, "1|one\n-7|two"},
		{`SELECT xml_index(node) = xml_index(xml) FROM c WHERE rowid = 3`, "1"},

		{`INSERT INTO c(xml) VALUES ('<a>')`, "error: malformed XML"},
		{`INSERT INTO c(xml) VALUES (substr(xml_index('<a/>'), 1, 50))`, "error: damaged index"},
		{`INSERT INTO c(xml) SELECT data FROM c_blocks`, "error: damaged index"},
		{`INSERT INTO c(name) VALUES ('none')`, "error: NOT NULL constraint failed: c.xml"},
		{`INSERT INTO c(name, xml) VALUES (x'00', '<a/>')`, "error: a name must be text"},
		{`INSERT INTO c(node) VALUES ('<a/>')`, "error: node cannot be written"},
		{`UPDATE c SET node = '<other/>'`, "error: node cannot be written"},
		{`UPDATE c SET rowid = 'x' WHERE rowid = 1`, "error: mismatch"},
		{`INSERT INTO c(c) VALUES ('rebuild')`, "error: no such command"},
		{`INSERT INTO c(c, xml) VALUES ('optimize', '<a/>')`, "error: takes no name and no document"},
		{`SELECT count(*) FROM c`, "4"},
		{series(40) + `INSERT INTO c SELECT nullif(hex(zeroblob(i * i * 7)), hex(zeroblob(28))), '<long/>' FROM n`, ""},
		{`SELECT count(name), sum(name = hex(zeroblob((rowid - 3) * (rowid - 3) * 7))) FROM c('/long')`, "39|39"},
		{checkCollection, ""},
	})
}

func TestCollectionConflicts(t *testing.T) {
	const all = `SELECT group_concat(rowid || name || xml, ' ') FROM c`
	inBoth(t, []step{
		{createCollection, ""},
		{`INSERT INTO c VALUES ('a', '<a/>'), ('b', '<b/>')`, ""},
		{optimize, ""},
		{`INSERT INTO c VALUES ('c', '<c/>'), ('a', '<x/>')`, "error: UNIQUE constraint failed: c.name"},
		{`INSERT INTO c(rowid, xml) VALUES (2, '<x/>')`, "error: UNIQUE constraint failed: c.rowid"},
		{all, "1a<a/> 2b<b/>"},
		{`INSERT OR IGNORE INTO c VALUES ('a', '<x/>'), ('n', NULL), ('c', '<c/>')`, ""},
		{`SELECT changes()`, "1"},
		{`INSERT OR FAIL INTO c VALUES ('d', '<d/>'), ('a', '<x/>'), ('e', '<e/>')`, "error: UNIQUE"},
		{all, "1a<a/> 2b<b/> 3c<c/> 4d<d/>"},
		{`BEGIN`, ""},
		{`DELETE FROM c WHERE name = 'a'`, ""},
		{`INSERT OR ROLLBACK INTO c VALUES ('b', '<x/>')`, "error: UNIQUE"},
		{`COMMIT`, "error: no transaction"},
		{`INSERT OR REPLACE INTO c VALUES ('d', '<d2/>')`, ""},
		{`REPLACE INTO c(rowid, name, xml) VALUES (1, 'b', '<ab/>')`, ""},
		{all, "1b<ab/> 3c<c/> 5d<d2/>"},
		{`UPDATE c SET name = 'c' WHERE rowid = 1`, "error: UNIQUE constraint failed: c.name"},
		{`UPDATE OR REPLACE c SET name = 'c', rowid = 9 WHERE rowid = 1`, ""},
		{`UPDATE c SET name = v FROM (SELECT 5 AS k, 'e' AS v) WHERE c.rowid = k`, ""},
		{all, "5e<d2/> 9c<ab/>"},
		{checkCollection, ""},
	})
}

// SQLite 3.40, which the shell may have, offers a call in ON as a constraint on the left table.
func TestALeftJoinKeepsEveryDocument(t *testing.T) {
	const join = `SELECT count(*) || ' ' || count(t.x) FROM c LEFT JOIN t ON xpath_exists(c.node, '/a')`
	inBoth(t, []step{
		{createCollection, ""},
		{`INSERT INTO c(xml) VALUES ('<a/>'), ('<b/>'), ('<a><b/></a>')`, ""},
		{`CREATE TABLE t AS SELECT 1 AS x`, ""},
		{join, "3 2"},
		{join + ` WHERE xpath_exists(c.node, '//b')`, "2 1"},
		{`SELECT count(*) FROM c('//b') left /**/ outer join t ON xpath_exists(node, NULL)`, "2"},
		{`SELECT count(*), count(x) FROM t RIGHT JOIN c ON xpath_exists(node, '/a')`, "3|2"},
		{`SELECT count(*) FROM c FULL JOIN t ON xpath_exists(node, '/none')`, "4"},
		{`SELECT xpath_exists(node, '/a'), xpath_exists(node, '/b') FROM c WHERE xpath_exists(node, '/a')`, "1|0\n1|0"},
		{`SELECT count(*) FROM c AS x, c AS y WHERE xpath_exists(x.node, '/a') AND NOT xpath_exists(y.node, '/a')`, "2"},

		{`CREATE TEMP VIEW own AS ` + join, ""}, {`SELECT * FROM own`, "3 2"}, {`DROP VIEW own`, ""},
		{`CREATE TRIGGER counting AFTER DELETE ON t BEGIN INSERT INTO t ` + join + `; END`, ""},
		{`DELETE FROM t WHERE x = 1`, ""}, {`SELECT x FROM t`, "3 0"}, {`DROP TRIGGER counting`, ""},
		{`CREATE VIEW tested AS SELECT xpath_exists(node, '/a') AS is_a FROM c`, ""},
		{`CREATE TEMP VIEW joined AS SELECT x FROM tested LEFT JOIN t ON is_a`, ""},
		{`SELECT count(*), count(x) FROM joined`, "3|2"},
	})
}

func TestARightJoinIsRightOrRefused(t *testing.T) {
	const rows = `CREATE VIRTUAL TABLE c USING xml_collection; INSERT INTO c(xml) VALUES ('<a/>'), ('<b/>'); CREATE TABLE t AS SELECT 1 AS x;`
	for _, query := range []string{
		`SELECT count(*), count(x) FROM t RIGHT JOIN c('/a') ON true`,
		`CREATE VIEW v AS SELECT x FROM t RIGHT JOIN c('/a') ON true; SELECT count(*), count(x) FROM v`,
	} {
		out, _ := exec.Command("sqlite3", "-batch", "-init", os.DevNull, ":memory:", loadCommand(t), rows+query).CombinedOutput()
		if got := string(out); got != "1|1\n" && !strings.Contains(got, "write LEFT JOIN") {
			t.Errorf("%s: got %q", query, got)
		}
	}
}

func TestCollectionSchema(t *testing.T) {
	const tables = `SELECT count(*) FROM sqlite_schema WHERE type = 'table'`
	inBoth(t, []step{
		{`CREATE VIRTUAL TABLE c USING xml_collection(serach = 1)`, `error: no such option: "serach"`},
		{`CREATE VIRTUAL TABLE c USING xml_collection(html = maybe)`, "error: write html = 1"},
		{`CREATE VIRTUAL TABLE node USING xml_collection`, "error: cannot be called node"},
		{`CREATE TABLE c_blocks(x)`, ""},
		{createCollection, "error: already exists"},
		{`DROP TABLE c_blocks`, ""},
		{tables, "0"},

		{`BEGIN`, ""},
		{createCollection, ""},
		{fill(100), ""},
		{`ALTER TABLE c RENAME TO xml`, "error: cannot be called xml"},
		{`ALTER TABLE c RENAME TO "my ""c"""`, ""},
		{`INSERT INTO "my ""c"""(xml) VALUES ('<r/>')`, ""},
		{`SAVEPOINT s`, ""},
		{`CREATE VIRTUAL TABLE gone USING xml_collection`, ""},
		{`INSERT INTO gone(xml) VALUES ('<r/>')`, ""},
		{`ROLLBACK TO s`, ""},
		{`COMMIT`, ""},
		{`ALTER TABLE "my ""c""" RENAME TO c`, ""},
		{`VACUUM`, ""},
		{`SELECT count(*), max(rowid) FROM c('/r')`, "101|101"},
		{`SELECT count(*) FROM pragma_table_list WHERE type = 'shadow'`, "6"},
		{checkCollection, ""},
		{`PRAGMA integrity_check`, "ok"},
		{`BEGIN`, ""},
		{`DELETE FROM c WHERE rowid < 90`, ""},
		{`DROP TABLE c`, ""},
		{`COMMIT`, ""},
		{tables, "0"},

		{`ATTACH ':memory:' AS other`, ""},
		{`CREATE VIRTUAL TABLE other.c USING xml_collection(html = 1)`, ""},
		{`CREATE VIRTUAL TABLE temp.mended USING xml_collection(Repair = 1, html = 0)`, ""},
		{`INSERT INTO c VALUES ('page', '<p>one<br>two<div></div>x')`, ""},
		{`UPDATE c SET name = v FROM (SELECT 'renamed' AS v)`, ""},
		{`UPDATE c SET xml = coalesce(NULL, xml)`, ""},
		{`INSERT INTO mended(xml) VALUES ('<a>R&D&nbsp;')`, ""},
		{`SELECT * FROM c UNION ALL SELECT * FROM mended`,
			"renamed|<html><head/><body><p>one<br/>two</p><div/>x</body></html>\nNULL|<a>R&amp;D\u00a0</a>"},
		{`UPDATE c SET xml = '<div/>new'`, ""},
		{`SELECT xml FROM c`, "<html><head/><body><div>new</div></body></html>"},
	})
}

// New indexes wait in memory, and each of these must write them out or forget them.
func TestPendingRows(t *testing.T) {
	const names = `SELECT group_concat(name) FROM c`
	insert := func(name string) step { return step{`INSERT INTO c VALUES ('` + name + `', '<r/>')`, ""} }
	inBoth(t, []step{
		{`BEGIN`, ""}, {createCollection, ""}, insert("a"), {`SELECT count(*) FROM c_tail`, "0"},
		{`SAVEPOINT s`, ""}, insert("undone"), {`ROLLBACK TO s`, ""}, insert("b"),
		{`INSERT INTO c VALUES ('undone', '<r/>'), ('a', '<r/>')`, "error: UNIQUE"}, insert("c"),
		{`INSERT INTO c VALUES ('malformed', '<r>')`, "error: malformed"},
		{`CREATE TABLE other(x)`, ""}, insert("d"), {`ALTER TABLE other ADD COLUMN y`, ""}, insert("e"), // SQLite connects to c again
		{`SELECT xml FROM c WHERE name = 'e'`, "<r/>"}, insert("f"),
		{`SAVEPOINT t`, ""}, {`DROP TABLE c`, ""}, {createCollection, ""}, insert("lost"), {`ROLLBACK TO t`, ""},
		{names, "a,b,c,d,e,f"}, insert("g"), {`COMMIT`, ""},
		{`BEGIN`, ""}, insert("undone"), {`ROLLBACK`, ""}, insert("h"),

		{`CREATE VIRTUAL TABLE d USING xml_collection`, ""},
		{`CREATE TRIGGER twice AFTER INSERT ON other BEGIN
			INSERT INTO c VALUES (new.x, '<r/>'); INSERT INTO d VALUES (new.y, '<r/>'); END`, ""},
		{`BEGIN`, ""}, insert("i"), {`INSERT INTO other VALUES ('j', 1)`, ""}, {`INSERT INTO other VALUES ('undone', 1)`, "error: UNIQUE"}, {`COMMIT`, ""},
		{names, "a,b,c,d,e,f,g,h,i,j"}, {checkCollection, ""}, {`INSERT INTO d(d) VALUES ('integrity-check')`, ""},
	})
}

// At the real limits, so that SQLite 3.40 runs flushes, merges and filters too.
func TestCollectionMerges(t *testing.T) {
	steps := []step{{createCollection, ""}, {fill(9000), ""}, {`SELECT count(*) FROM c_segments`, "2"}}
	for range 300 {
		steps = append(steps, step{`INSERT INTO c(xml) VALUES ('<r id="late"/>')`, ""})
	}
	inBoth(t, append(steps, []step{
		{`SELECT count(*) < 6, (SELECT count(*) FROM c_tail) FROM c_segments`, "1|12"},
		{`SELECT name FROM c WHERE xpath_exists(node, '/r[@id = "k8500"]')`, "d8500"},
		{`SELECT count(*) FROM c('/r[@id = "late"]')`, "300"},
		{`SELECT count(*) FROM c('/r[@id = "absent"]')`, "0"},
		{`SELECT group_concat(name) FROM c('/r[m = "5"][@id = "k12"] | /r[. = "125"]')`, "d12"},
		{`SELECT group_concat(name) FROM c('/r[m = "5"][. = "125"]') WHERE rowid > 3`, "d12"},
		{`SELECT count(*) FROM c('/r[n = "12"]') WHERE rowid > 12`, "0"},
		{`SELECT sum(xpath_number(node, '/r/n')) FROM c`, "40504500.0"},
		{`CREATE VIRTUAL TABLE temp.t USING xml_table(rows = '/r', id TEXT PATH '@id', n INTEGER, everywhere INTEGER PATH 'count(//n)')`, ""},
		{`SELECT count(*), sum(t.n = c.rowid AND t.id = 'k' || c.rowid), sum(everywhere) FROM c, t(c.node)`, "9300|9000|9000"},
		{`UPDATE c SET xml = '<r><n>0</n></r>' WHERE xpath_exists(node, '/r[m = 3]')`, ""},
		{`INSERT INTO c(xml) SELECT node FROM c WHERE rowid <= 9000`, ""},
		{`DELETE FROM c WHERE name NOT NULL`, ""},
		{`SELECT count(*), sum(xpath_eval(node, 'count(//m)')) FROM c`, "9300|7714"},
		{checkCollection, ""},
		{`DELETE FROM c`, ""},
		{`SELECT (SELECT count(*) FROM c_blocks) + (SELECT count(*) FROM c_filters) + (SELECT count(*) FROM c_segments)`, "0"},
	}...))
}

// The 256th insert makes eight segments, whose merge waits for 33 more commits.
func TestDeferredMergeYieldsToOtherWrites(t *testing.T) {
	for between, want := range map[string]string{
		``:                              "300|45150",
		`DELETE FROM c WHERE rowid = 9`: "299|45141",
		optimize:                        "300|45150",
	} {
		path := filepath.Join(t.TempDir(), "c.db") + "?_sync=OFF"
		s, other := connect(t, path), connect(t, path)
		s.exec(createCollection)
		for i := 1; i <= 300; i++ {
			s.exec(`INSERT INTO c(xml) VALUES (printf('<r>%d</r>', ?))`, i)
			if i != 260 {
				continue
			}
			if got := other.print(`SELECT count(*) FROM c_segments`); got != "8" {
				t.Fatalf("there are %s segments while the merge waits", got)
			}
			if between != "" {
				other.exec(between)
			}
		}
		s.exec(checkCollection)
		if got := s.print(`SELECT count(*), sum(CAST(xpath_text(node, '/r') AS INTEGER)) FROM c WHERE (SELECT count(*) <= 2 FROM c_segments)`); got != want {
			t.Errorf("after %q: got %s, want %s", between, got, want)
		}
	}
}

func runShell(t *testing.T, path string, commands ...string) string {
	t.Helper()
	shell := exec.Command("sqlite3", "-batch", "-bail", "-init", os.DevNull, path)
	shell.Stdin = strings.NewReader(strings.Join(commands, "\n"))
	out, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %.2000s", err, out)
	}
	return string(out)
}

func TestCollectionIsCopiedWithoutTheExtension(t *testing.T) {
	load, dir := loadCommand(t), t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	runShell(t, in("a.db"), ".dbconfig defensive on", ".dbconfig trusted_schema off", load, createCollection+";", fill(500)+";",
		`DELETE FROM c WHERE rowid % 50 = 0; INSERT INTO c(xml) VALUES ('<tail/>'); CREATE TABLE own(x);`)
	runShell(t, in("a.db"), `INSERT INTO own VALUES (1); VACUUM; VACUUM INTO '`+in("vacuumed.db")+`';`, ".backup "+in("backup.db"))
	runShell(t, in("dumped.db"), runShell(t, in("a.db"), ".dump"))
	runShell(t, in("dumped-with.db"), load, runShell(t, in("a.db"), load, ".dump"))
	const query = `SELECT c.rowid, * FROM c, own;`
	want := runShell(t, in("a.db"), load, query)
	if strings.Count(want, "\n") != 491 {
		t.Fatalf("the original has:\n%.500s", want)
	}
	for _, name := range []string{"vacuumed.db", "backup.db", "dumped.db", "dumped-with.db"} {
		if got := runShell(t, in(name), load, checkCollection+";", query); got != want {
			t.Errorf("%s has:\n%.500s", name, got)
		}
	}
}
