//go:build unix

package sqlfunc_test

import (
	"fmt"
	"testing"
)

// wholeRead is part of the inner statement that reads a row of t whole.
const wholeRead = `, "t"."doc" FROM`

const (
	firstRow   = `xml_doc('t', 'doc', 1)`
	firstValue = `xpath_text(` + firstRow + `, '/r/a')`
)

// inEachKindOfRow runs a test on a table t of two documents with the value 0,
// however those are stored. holding gives SQL for one with another value.
func inEachKindOfRow(t *testing.T, test func(a application, holding func(value string) string)) {
	for kind, k := range map[string]struct{ columns, stored string }{
		"in place":  {`doc`, `xml_index(%s)`},
		"text":      {`doc`, `%s`},
		"blob":      {`doc`, `CAST(%s AS BLOB)`},
		"generated": {`id2 AS (id), doc, note`, `xml_index(%s)`},
	} {
		for size, padding := range map[string]int{"small": 1, "large": 100_000} {
			holding := func(value string) string {
				return fmt.Sprintf(k.stored, `'<r><a>' || (`+value+`) || '</a>' || `+repeat("<b/>", 100)+` || (SELECT text FROM padding) || '</r>'`)
			}
			inApplications(t, kind+"/"+size, func(a application) {
				a.follow(step{`PRAGMA journal_mode = WAL`, `wal`})
				a.do(`CREATE TABLE padding AS SELECT '`+noise(1, padding)+`' AS text`, `CREATE TABLE log(v)`,
					`CREATE TABLE t(id INTEGER PRIMARY KEY, `+k.columns+`)`, `INSERT INTO t(id, doc) VALUES (1, `+holding("0")+`), (2, `+holding("0")+`)`)
				test(a, holding)
			})
		}
	}
}

func TestRowIsNeverStale(t *testing.T) {
	inEachKindOfRow(t, func(a application, holding func(string) string) {
		next := holding(firstValue + ` + 1`)
		a.follow(
			step{`UPDATE t SET doc = ` + next + ` WHERE id = 1 RETURNING ` + firstValue, `1`},
			step{series(39) + `INSERT INTO t(id) SELECT 1 FROM n WHERE true ON CONFLICT DO UPDATE SET doc = ` + next, ``},
			step{`SELECT xpath_text(doc, '/r/a') FROM t WHERE id = 1`, `40`},
			step{`REPLACE INTO t(id, doc) VALUES (1, ` + next + `) RETURNING ` + firstValue, "41"},
			step{`CREATE TRIGGER bump BEFORE INSERT ON log BEGIN UPDATE t SET doc = ` + holding("xpath_text(doc, '/r/a') + 1") + `; END`, ``},
			step{`INSERT INTO log VALUES (` + firstValue + `), (0) RETURNING ` + firstValue, "42\n43"},
			step{`DELETE FROM t WHERE id = 1 AND ` + firstValue + ` RETURNING ` + firstValue, `error: no such row`})

		// A running statement has read the row often enough to watch it.
		for _, undo := range [][]string{{`ROLLBACK`}, {`ROLLBACK TO s`}, {`ROLLBACK`, `BEGIN IMMEDIATE`}} {
			for _, mapped := range []string{"0", "9000000"} {
				a.follow(step{`PRAGMA mmap_size = ` + mapped, mapped})
				a.do(`UPDATE t SET doc = ` + holding("0"))
				a.print(`PRAGMA wal_checkpoint(TRUNCATE)`) // pages in the log are not mapped
				a.do(`SAVEPOINT s`, `UPDATE t SET doc = `+holding("7"),
					`.start `+series(90)+`SELECT iif(i = 80, `+firstRow+`, `+firstValue+`) FROM n WHERE `+firstValue+` NOT NULL AND i + 0 >= 80`)
				a.follow(step{`SELECT xpath_text(:kept, '/r/a')`, `7`})
				a.do(undo...)
				a.follow(step{`SELECT xpath_text(:kept, '/r/a')`, replaced}, step{`.finish`, `0`})
				a.print(`COMMIT`) // if a transaction is left
			}
		}

		a.do(`.start `+series(5)+`SELECT `+firstValue+` FROM n`, `UPDATE t SET doc = `+holding("8"))
		a.follow(step{`.finish`, `8`})
		commit := `elsewhere('UPDATE t SET doc = ''<r><a>9</a></r>''')`
		a.follow(
			step{`SELECT ` + firstValue + `, ` + commit + `, xpath_text(xml_doc('t', 'doc', 2), '/r/a'), ` + firstValue, `8|2|8|8`},
			step{`SELECT ` + firstValue, `9`})
	})
}

func TestLargeRowIsNotReadForEachNode(t *testing.T) {
	const nodes = ` FROM xpath_each(` + firstRow + `, '//b')`
	inEachKindOfRow(t, func(a application, _ func(string) string) {
		if a.count(`SELECT length(text) FROM padding`) == 1 {
			return
		}
		expectFew := func(steps ...step) {
			for _, s := range steps {
				a.do(`.trace ` + wholeRead)
				a.follow(s)
				if reads := a.count(`.traced`); reads > 3 {
					a.t.Errorf("%d reads in %s", reads, s.sql)
				}
			}
		}
		byNode := step{`SELECT count(xpath_text(node, '.')), count(name)` + nodes, `100|100`}
		byHandle := step{series(100) + `SELECT count(` + firstValue + `) FROM n`, `100`}
		split := step{`INSERT INTO t(doc) SELECT xml_index(node)` + nodes, ``}
		expectFew(byNode, byHandle, split, step{series(100) + `INSERT INTO log SELECT ` + firstValue + ` FROM n`, ``})
		if a.count(`SELECT count(*) FROM pragma_table_xinfo('t') WHERE hidden`) == 0 {
			expectFew(step{`UPDATE t SET doc = ` + firstValue + ` WHERE id > 2`, ``})
		}
		a.do(`BEGIN IMMEDIATE`)
		expectFew(byNode, byHandle, split)
		a.do(`COMMIT`)
		a.follow(step{`PRAGMA mmap_size = 9000000`, `9000000`})
		expectFew(byNode, byHandle)
		a.do(`BEGIN IMMEDIATE`)
		expectFew(byNode, split)
	})
	inApplications(t, "reads are counted", func(a application) {
		a.do(`CREATE TABLE t AS SELECT '<r><a/></r>' AS doc`, `.trace `+wholeRead)
		a.follow(step{`SELECT ` + firstValue, ``}, step{`.traced`, `1`})
	})
}

func TestRowOfAVirtualTable(t *testing.T) {
	inApplications(t, "", func(a application) {
		holding := func(value int) string {
			return fmt.Sprintf(`'<r><a>%d</a>' || %s || '</r>'`, value, repeat(" ", 100_000))
		}
		a.do(`CREATE VIRTUAL TABLE t USING fts4(doc)`, `BEGIN`, `INSERT INTO t VALUES (`+holding(1)+`)`,
			`.start `+series(5)+`SELECT `+firstValue+` FROM n`, `UPDATE t SET doc = `+holding(2))
		a.follow(step{`.finish`, `2`})
	})
}
