//go:build unix

package sqlfunc_test

import (
	"fmt"
	"strings"
	"testing"
)

const (
	putList      = `INSERT INTO xml_documents(name, doc) VALUES ('list', xml_index('<l><i>4</i><i>5</i></l>')), ('text', '<l><i>4</i><i>5</i></l>')`
	firstItem    = `xpath_text(xml_doc('list'), '//i')`
	changedUnder = "error: schema has changed"
)

// Each statement writes to TEMP, and only its functions know that it reads main.
func TestTempIsWrittenAfterAnotherConnectionsDDL(t *testing.T) {
	writes := []step{
		{`CREATE TEMP TABLE made AS SELECT ` + firstItem, ``},
		{`CREATE TEMP TABLE rows AS SELECT value FROM xpath_each(xml_doc('text'), '//i')`, ``},
		{`INSERT INTO typed VALUES ('before'), (xpath_text(xml_doc('xml_documents', 'doc', 1), '//i'))`, ``},
		{`INSERT INTO typed VALUES ('bound'), (xpath_text(:kept, '//i[2]'))`, ``},
		{`INSERT INTO typed VALUES ('valid'), (xml_valid(:kept))`, ``},
		{`INSERT INTO typed VALUES ('returned') RETURNING ` + firstItem, `4`},
		{`INSERT INTO fired VALUES (1)`, ``},
		{`UPDATE typed SET v = v || iif(rowid = 2, ` + firstItem + `, '!') WHERE rowid < 3`, ``},
	}
	for name, change := range map[string]string{"DDL": `ALTER TABLE wide RENAME TO Wide2; ALTER TABLE Wide2 RENAME TO wide`, "VACUUM": `VACUUM`} {
		for _, begin := range []string{`SELECT 1 WHERE 0`, `BEGIN`} {
			inApplications(t, name+"/"+begin[:5], func(a application) {
				a.do(createStore, putList, `CREATE TABLE wide(x)`, `.keep SELECT xml_doc('list')`,
					`CREATE TEMP TABLE typed(v TEXT) STRICT`, `CREATE TEMP TABLE fired(x)`, `CREATE TEMP TABLE earlier(x)`,
					`CREATE TEMP TRIGGER fire AFTER INSERT ON fired BEGIN INSERT INTO typed VALUES (`+firstItem+`); END`)
				for _, write := range writes {
					a.do(`SELECT 1 FROM xml_documents WHERE 0`, begin, `INSERT INTO earlier VALUES (1)`)
					for statement := range strings.SplitSeq(change, "; ") {
						a.do(`.other ` + statement)
					}
					a.follow(write)
					if begin == `BEGIN` {
						a.do(`COMMIT`)
					}
				}
				a.follow(
					step{`SELECT * FROM made, rows`, "4|4\n4|5"},
					step{`SELECT group_concat(v) FROM typed`, `before!,44,bound,5,valid,1,returned,4`},
					step{`SELECT count(*), (SELECT count(*) FROM fired) FROM earlier`, `8|1`},
					step{`PRAGMA integrity_check`, `ok`})
			})
		}
	}
}

func TestTempAndChangedSchemas(t *testing.T) {
	const ddl = `.other CREATE TABLE unrelated(x)`
	attached := []step{
		{`.other ATTACH 'DIR/aux.db' AS aux`, ``}, {`.other CREATE TABLE aux.docs AS SELECT xml_index('<a>aux</a>') AS doc`, ``},
		{`ATTACH 'DIR/aux.db' AS aux`, ``}, {`SELECT count(*) FROM docs`, `1`},
	}
	const fromAux = `xpath_text(xml_doc('docs', 'doc', 1), '/')`
	for name, steps := range map[string][]step{
		"a table that is new": {
			{`.other CREATE TABLE fresh AS SELECT '<a>new</a>' AS doc`, ``},
			{`CREATE TEMP TABLE made AS SELECT xpath_text(xml_doc('fresh', 'doc', 1), '/')`, ``},
			{`SELECT * FROM made`, `new`},
		},
		"a table that is gone": {
			{`.other DROP TABLE xml_documents`, ``},
			{`CREATE TEMP TABLE made AS SELECT ` + firstItem, `error: no such table: xml_documents`},
			{`INSERT INTO typed VALUES (xml_valid(:kept)) RETURNING v`, `0`},
		},
		"no change": {
			{`CREATE TEMP TABLE made AS SELECT xml_doc('none', 'doc', 1)`, `error: no such table: none`},
			{`.start SELECT v FROM (SELECT 1 AS v UNION ALL SELECT 2 UNION ALL SELECT 3)`, ``},
			{`INSERT INTO typed VALUES (` + firstItem + `) RETURNING v`, `4`},
			{`.finish`, `3`},
		},
		"a transaction on another database": append(attached[:4:4], []step{
			{`BEGIN`, ``}, {`DELETE FROM xml_documents WHERE name = 'text'`, ``}, {`.other CREATE TABLE aux.unrelated(x)`, ``},
			{`CREATE TEMP TABLE made AS SELECT ` + firstItem + `, ` + fromAux, ``},
			{`COMMIT`, ``}, {`SELECT *, (SELECT count(*) FROM xml_documents) FROM made`, `4|aux|1`},
		}...),
		"an authorizer that hides TEMP's schema": {
			{`.hide sqlite_temp_master`, ``}, {ddl, ``},
			{`INSERT INTO typed VALUES ('x'), (` + firstItem + `) RETURNING v`, "x\n4"},
			{`SELECT count(*) FROM typed`, `2`},
		},
		"a bound handle in a table": append(attached[:4:4], []step{
			{`.keep SELECT xml_doc('docs', 'doc', 1)`, ``}, {`.other CREATE TABLE aux.unrelated(x)`, ``},
			{`INSERT INTO typed SELECT 'x' UNION ALL SELECT value FROM xpath_each(:kept, '/a')`, ``},
			{`SELECT group_concat(v) FROM typed`, `x,aux`},
		}...),
		"a bound handle in a table, in a transaction": append(attached[:4:4], []step{
			{`.keep SELECT xml_doc('docs', 'doc', 1)`, ``},
			{`BEGIN`, ``}, {`INSERT INTO typed VALUES ('earlier')`, ``}, {`.other CREATE TABLE aux.unrelated(x)`, ``},
			{`INSERT INTO typed SELECT value FROM xpath_each(:kept, '/a')`, changedUnder},
			{`INSERT INTO typed SELECT value FROM xpath_each(:kept, '/a')`, ``},
			{`COMMIT`, ``}, {`SELECT group_concat(v) FROM typed`, `earlier,aux`},
		}...),
		"xml_doc in a table, in a transaction": append(attached[:4:4], []step{
			{`BEGIN`, ``}, {`.other CREATE TABLE aux.unrelated(x)`, ``},
			{`INSERT INTO typed SELECT 'x' UNION ALL SELECT value FROM xpath_each(xml_doc('docs', 'doc', 1), '/a')`, ``},
			{`COMMIT`, ``}, {`SELECT group_concat(v) FROM typed`, `x,aux`},
		}...),
		"another statement is running": {
			{`.start SELECT v FROM (SELECT 1 AS v UNION ALL SELECT 2 UNION ALL SELECT 3)`, ``},
			{`BEGIN`, ``}, {`INSERT INTO typed VALUES ('earlier')`, ``}, {ddl, ``},
			{`INSERT INTO typed VALUES ('x'), (` + firstItem + `)`, changedUnder},
			{`INSERT INTO typed VALUES ('x'), (` + firstItem + `)`, ``},
			{`.finish`, `3`}, {`COMMIT`, ``},
			{`SELECT group_concat(v) FROM typed`, `earlier,x,4`},
		},
		"a reader gives no row twice": {
			{`INSERT INTO typed VALUES ('a'), ('b')`, ``}, {ddl, ``},
			{`SELECT iif(v = 'a', v, ` + firstItem + `) FROM typed`, "a\n4"},
		},
		"a reader of a virtual column in a STRICT table": {
			{`CREATE TEMP TABLE computed(n INT, twice INT AS (2 * n)) STRICT`, ``}, {`INSERT INTO computed VALUES (1)`, ``}, {ddl, ``},
			{`SELECT ` + firstItem + `, twice FROM computed`, changedUnder},
			{`SELECT ` + firstItem + `, twice FROM computed`, `4|2`},
		},
	} {
		inApplications(t, name, func(a application) {
			a.do(createStore, putList, `CREATE TEMP TABLE typed(v TEXT) STRICT`, `.keep SELECT xml_doc('list')`)
			a.follow(steps...)
		})
	}
}

func TestNameMeansAnotherTable(t *testing.T) {
	for name, doc := range map[string]string{"index": `xml_index('<a>%s</a>')`, "text": `'<a>%s</a>'`} {
		inApplications(t, name, func(a application) {
			const read = `SELECT xpath_text(xml_doc('t', 'doc', 1), '/')`
			a.do(`CREATE TABLE t AS SELECT `+fmt.Sprintf(doc, "old")+` AS doc`, `.start `+series(5)+read+` FROM n`,
				`ALTER TABLE t RENAME TO renamed`, `CREATE TABLE t AS SELECT `+fmt.Sprintf(doc, "new")+` AS doc`)
			a.follow(step{read, `new`}, step{`.finish`, `new`})
		})
	}
}

func TestColumnsAroundTheDocument(t *testing.T) {
	const title = `title AS (xpath_text(doc, '/a'))`
	for name, columns := range map[string]string{
		"virtual before":          title + `, doc, previous`,
		"virtual before the last": title + `, previous, doc`,
		"virtual after":           `doc, ` + title + `, previous`,
		"stored before":           title + ` STORED, doc, previous`,
		"behind a comment":        `title AS/**/(1), doc, previous`,
		"plain":                   `doc, previous`,
	} {
		for _, authorizer := range []string{`.hide nothing`, `.readonly`, `.hide sqlite_master`} {
			inApplications(t, name+"/"+authorizer, func(a application) {
				a.do(`CREATE TABLE xml_documents(id INTEGER PRIMARY KEY, name TEXT, `+columns+`)`,
					`INSERT INTO xml_documents(name, doc, previous) VALUES ('n', xml_index('<a>new</a>'), xml_index('<a>old</a>'))`,
					authorizer, `.keep SELECT xml_doc('n')`)
				a.follow(step{`SELECT xpath_text(xml_doc('n'), '/'), xpath_text(:kept, '/'), xpath_text(xml_doc('xml_documents', 'doc', 1), '/'),
					xpath_text(xml_doc('xml_documents', 'previous', 1), '/')`, `new|new|new|old`})
				a.do(`.other UPDATE xml_documents SET previous = doc, doc = xml_index('<a>end</a>')`)
				a.follow(step{`SELECT xpath_text(:kept, '/')`, replaced})
			})
		}
	}
	inApplications(t, "read in place under an authorizer", func(a application) {
		a.do(`CREATE TABLE t(doc, note)`, `INSERT INTO t VALUES (xml_index('<a>1</a>'), '')`, `.readonly`, `.trace `+wholeRead)
		a.follow(step{`SELECT xpath_text(xml_doc('t', 'doc', 1), '/')`, `1`}, step{`.traced`, `0`})
	})
	inApplications(t, "another layout under the same name", func(a application) {
		a.do(`CREATE TABLE t(doc, previous)`, `INSERT INTO t VALUES (xml_index('<a>1</a>'), '')`)
		a.follow(step{`SELECT xpath_text(xml_doc('t', 'doc', 1), '/')`, `1`})
		a.do(`.other DROP TABLE t`, `.other CREATE TABLE t(`+title+`, doc, previous)`,
			`.other INSERT INTO t VALUES (xml_index('<a>2</a>'), xml_index('<a>wrong</a>'))`)
		a.follow(step{`SELECT xpath_text(xml_doc('t', 'doc', 1), '/')`, `2`})
	})
	inApplications(t, "added under a handle", func(a application) {
		a.do(createStore, putList, `.keep SELECT xml_doc('list')`, `ALTER TABLE xml_documents ADD COLUMN `+title)
		a.follow(step{`SELECT xpath_text(:kept, '//i')`, `4`})
	})
}

func TestLockedUnrelatedDatabase(t *testing.T) {
	inApplications(t, "", func(a application) {
		a.do(`CREATE TABLE t(doc, note)`, `INSERT INTO t VALUES (xml_index('<a>1</a>'), ''), ('<a>2</a>', '')`,
			`ATTACH 'DIR/aux.db' AS aux`, `CREATE TABLE aux.z(x)`, `CREATE TEMP TABLE copied(v)`,
			`.other ATTACH 'DIR/aux.db' AS aux`, `.other BEGIN`, `.other PRAGMA aux.cache_size = 1`, `.other INSERT INTO z VALUES (zeroblob(500000))`)
		a.follow(
			step{`SELECT * FROM z`, `error: locked`},
			step{`SELECT xpath_text(xml_doc('t', 'doc', rowid), '/') FROM t`, "1\n2"},
			step{`INSERT INTO copied VALUES (xpath_text(xml_doc('T', 'doc', 1), '/')) RETURNING v`, "1"},
			step{`.progress 1000 1`, ``},
			step{`SELECT ` + slowCalls["query"], `error: interrupted`})
	})
}

func TestBoundHandles(t *testing.T) {
	for name, value := range map[string]string{"handle": `xml_doc('list')`, "node": `node FROM xpath_each(xml_doc('text'), '/')`} {
		inApplications(t, name, func(a application) {
			a.do(createStore, putList, `.keep SELECT `+value, `CREATE TABLE stored AS SELECT xml_doc('list') AS handle`)
			a.follow(
				step{`WITH p(d) AS MATERIALIZED (SELECT :kept) SELECT xpath_text(d, '//i') FROM xml_documents, p`, "4\n4"},
				step{`SELECT xpath_text(d, '//i') FROM (SELECT :kept AS d FROM xml_documents ORDER BY -id LIMIT 1)`, `4`},
				step{`SELECT xpath_text(max(:kept), '//i'), xpath_text((SELECT :kept), '//i[2]') FROM xml_documents`, `4|5`},
				step{`WITH RECURSIVE down(n) AS (SELECT :kept UNION ALL SELECT node FROM down, xpath_each(n, 'node()')) SELECT count(*) FROM down`, `6`},
				step{`SELECT xpath_text(:kept, '/'), xpath_text(handle, '/') FROM stored`, `error: gone with the statement`},
				step{`UPDATE stored SET handle = :kept`, ``},
				step{`SELECT xpath_text(handle, '/') FROM stored`, `error: gone with the statement`})
		})
	}
	inApplications(t, "the database under another name", func(a application) {
		a.do(`ATTACH 'DIR/aux.db' AS first`, `CREATE TABLE first.t AS SELECT xml_index('<a>1</a>') AS doc`, `.keep SELECT xml_doc('t', 'doc', 1)`,
			`.other ATTACH 'DIR/aux.db' AS second`)
		a.follow(step{`.other SELECT xpath_text(:kept, '/')`, `1`})
		a.do(`CREATE TABLE main.t AS SELECT * FROM first.t`, `DELETE FROM first.t`)
		a.follow(step{`SELECT xpath_text(:kept, '/')`, replaced})
	})
}
