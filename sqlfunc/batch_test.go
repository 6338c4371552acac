package sqlfunc_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xpathlite/xpathlite/internal/xpath/reference"
)

func literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// agree runs the setup, and then expects of each statement what it gives with
// plain_each, which has no batches and takes no constraints, in place of xpath_each.
func agree(t *testing.T, setup, statements []string) {
	plain := connect(t, ":memory:")
	var steps []step
	for _, statement := range setup {
		plain.exec(statement)
		steps = append(steps, step{statement, ""})
	}
	answers := 0
	for _, statement := range statements {
		want := plain.print(strings.ReplaceAll(statement, "xpath_each", "plain_each"))
		if strings.HasPrefix(want, "error: ") && !strings.HasPrefix(want, "error: xpath_") {
			t.Fatalf("%s: %s", statement, want)
		}
		if want != "" && !strings.HasPrefix(want, "error: ") {
			answers++
		}
		steps = append(steps, step{statement, want})
	}
	if answers < len(statements)/3 {
		t.Fatalf("only %d of %d statements have rows", answers, len(statements))
	}
	inBoth(t, steps)
}

func randomBindings(t *testing.T) string {
	all := map[string]any{}
	for name, value := range reference.Variables {
		all["$"+name] = value
	}
	for prefix, uri := range reference.Namespaces {
		all["xmlns:"+prefix] = uri
	}
	text, err := json.Marshal(all)
	check(t, err)
	return literal(string(text))
}

// shapes are statements in which CELL(x) is a function of the node of x, and ROWS
// and INNER are the arguments of a cursor and of one nested in it.
var shapes = []string{
	`SELECT key, id, type, name, uri, path, substr(hex(value), -20), CELL(a), CELL(a), CELL(a) FROM xpath_each(ROWS) AS a`,
	`SELECT key, CELL(a) FROM xpath_each(ROWS) AS a LIMIT 9 OFFSET 30`,
	`SELECT key, CELL(a) FROM xpath_each(ROWS) AS a WHERE key % 3 = 0 OR xpath_exists(node, 'b')`,
	`SELECT key, CASE WHEN key % 7 < 2 THEN CELL(a) ELSE CELL(a) END FROM xpath_each(ROWS) AS a`,
	`SELECT CELL(a), key FROM xpath_each(ROWS) AS a ORDER BY 1, 2 DESC LIMIT 50`,
	`SELECT key, CELL(a) FROM (SELECT key, node FROM xpath_each(ROWS) ORDER BY name, key LIMIT 60) AS a`,
	`WITH a AS MATERIALIZED (SELECT key, node FROM xpath_each(ROWS)) SELECT a.key, CELL(a), CELL(b) FROM a CROSS JOIN xpath_each(ROWS) AS b ON b.key = a.key + 1`,
	`WITH a AS NOT MATERIALIZED (SELECT key, node FROM xpath_each(ROWS) LIMIT 70) SELECT key, CELL(a) FROM a`,
	`SELECT name, count(*), max(CELL(a)) FROM xpath_each(ROWS) AS a GROUP BY name ORDER BY name`,
	`SELECT key, lag(CELL(a)) OVER (ORDER BY id) FROM xpath_each(ROWS) AS a`,
	`SELECT a.key, b.key, b.id, b.name, CELL(a), CELL(b) FROM xpath_each(ROWS) AS a LEFT JOIN xpath_each(a.node, INNER) AS b LIMIT 400`,
	`SELECT a.key, b.key, c.rowid, length(c.value), CELL(c) FROM xpath_each(ROWS) AS a, xpath_each(a.node, '*') AS b, xpath_each(b.node, INNER) AS c LIMIT 400`,
	`SELECT a.key, b.key, CELL(b) FROM xpath_each(ROWS) AS a, xpath_each(a.node, INNER) AS b WHERE b.name = 'b' AND b.key < 20 LIMIT 400`,
	`SELECT key, (SELECT count(*) || max(CELL(b)) FROM (SELECT node FROM xpath_each(a.node, INNER) LIMIT 5) AS b) FROM xpath_each(ROWS) AS a`,
	`SELECT key FROM xpath_each(ROWS) AS a WHERE EXISTS (SELECT 1 FROM xpath_each(a.node, INNER) AS b WHERE b.name = a.name)`,
	`SELECT a.key, b.key, CELL(a), CELL(b) FROM xpath_each(ROWS) AS a CROSS JOIN xpath_each(ROWS) AS b ON a.value = b.value LIMIT 400`,
	`SELECT a.key, b.key, c.key FROM xpath_each(ROWS) AS a CROSS JOIN xpath_each(a.node, './/*') AS b CROSS JOIN xpath_each(a.node, INNER) AS c ON c.name = b.name LIMIT 900`,
	`SELECT key, xpath_text(node, 'concat(name(*[$i]), $i)', json_object('$i', key % 3)), xpath_eval(node, '$i + count(*)', json_object('$i', key)) FROM xpath_each(ROWS)`,
	`SELECT key, xpath_exists(node, '*[' || (key / 40) || ']'), xpath_exists(node, iif(key % 2, 'a', 'b')) FROM xpath_each(ROWS)`,
	`SELECT a.key, b.id FROM xpath_each(ROWS) AS a, xpath_each(iif(a.key % 9 = 8, NULL, a.node), '*[$i]', json_object('$i', 1 + a.key / 25 % 2)) AS b`,
	`SELECT hex(json_array(xpath_eval(node, '@*|text()'))) FROM xpath_each(ROWS)`,
	`SELECT d.id, key, CELL(a) FROM docs AS d, xpath_each(d.doc, '//*') AS a WHERE key < 40`,
	`WITH RECURSIVE w(node, id) AS (SELECT node, id FROM xpath_each(ROWS) WHERE key < 3 UNION ALL SELECT b.node, b.id FROM w, xpath_each(w.node, '*') AS b LIMIT 200) SELECT id, CELL(w) FROM w`,
	`INSERT INTO copies SELECT CELL(a), CELL(b) FROM xpath_each(ROWS) AS a, xpath_each(a.node, '@*|*') AS b RETURNING *`,
	`UPDATE docs SET note = (SELECT group_concat(CELL(a)) FROM xpath_each(ROWS) AS a) RETURNING substr(note, -200)`,
}

func TestBatchesAgreeWithSingleCalls(t *testing.T) {
	r, bindings := rand.New(rand.NewPCG(12, 1)), randomBindings(t)
	setup := []string{`CREATE TABLE docs(id INTEGER PRIMARY KEY, note, doc)`, `CREATE TABLE copies(a, b)`}
	var forms []string
	for id, nodes := range []int{150, 400, 2500} {
		xml := literal(reference.RandomDoc(r, nodes, reference.Shape(id%2)).XML())
		setup = append(setup, fmt.Sprintf(`INSERT INTO docs VALUES (%d, 0, xml_index(%s)), (%d, 0, %[2]s)`, 2*id, xml, 2*id+1))
		forms = append(forms, fmt.Sprintf(`xml_doc('docs', 'doc', %d)`, 2*id), fmt.Sprintf(`xml_doc('docs', 'doc', %d)`, 2*id+1),
			fmt.Sprintf(`(SELECT doc FROM docs WHERE id = %d)`, 2*id))
	}
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	var statements []string
	for i := range size(6, 100) * len(shapes) {
		rows := pick(forms...) + ", " + literal("("+pick("//*", "//node()", "//a|//@*", "//*[*]", "//*|//namespace::*")+")[position() < 150]")
		inner := pick("*", "node()", "..", "@*", "ancestor::*", ".//b", "following-sibling::*[1]", reference.RandomQuery(r, reference.Axes))
		statement := strings.NewReplacer("ROWS", rows, "INNER", literal(inner)+", "+bindings).Replace(shapes[i%len(shapes)])
		for {
			before, rest, found := strings.Cut(statement, "CELL(")
			if !found {
				break
			}
			query := pick("a", "*/b", "@*", ".", "count(*)", "name(..)", "text()", reference.RandomQuery(r, reference.Full), reference.RandomQuery(r, reference.Values))
			call := fmt.Sprintf("%s(%s.node, %s, %s)", pick("xpath_text", "xpath_number", "xpath_exists", "xpath_eval"), rest[:1], literal(query), bindings)
			// The two versions of SQLite print a REAL differently.
			statement = before + fmt.Sprintf("(SELECT typeof(v) || iif(typeof(v) = 'real', CAST(v * 64 AS INTEGER), length(v) || substr(hex(v), -24)) FROM (SELECT %s AS v))", call) + rest[2:]
		}
		statements = append(statements, statement)
	}
	agree(t, setup, statements)
}

// entries returns how often a statement looks up a query, which each function does when it enters Go.
func (s session) entries(want, statement string) int {
	s.t.Helper()
	count := func() int {
		n, err := strconv.Atoi(s.print(`SELECT (xpath_cache() ->> '$.queries.hits') + (xpath_cache() ->> '$.queries.misses')`))
		check(s.t, err)
		return n
	}
	before := count()
	s.expect(want, statement)
	return count() - before
}

func TestGoIsEnteredOnceABatch(t *testing.T) {
	const rows = 20_000
	s, _ := newStore(t, "")
	s.exec(put, "a", "<r>"+strings.Repeat("<a><b>1</b></a>", rows)+"</r>")
	for _, begin := range []string{`SELECT 1`, `BEGIN IMMEDIATE`} {
		s.exec(begin)
		for _, cell := range []string{
			`xpath_text(a.node, 'b')`, `xpath_number(a.node, '$x', '{"$x": 1}')`, `xpath_exists(a.node, 'b')`, `xpath_eval(a.node, 'b') ->> 0`,
			`(SELECT xpath_text(b.node, '.') FROM xpath_each(a.node, 'b') AS b)`,
		} {
			// A batch that is held up stays small, as it does under the race detector or on a busy machine.
			statement, n := `SELECT count(*) FROM xpath_each(xml_doc('a'), '//a') AS a WHERE `+cell+` + 0 = 1`, rows
			for try := 0; try < 5 && n > rows/10; try++ {
				n = s.entries("20000", statement)
			}
			if n > rows/10 && !racing {
				t.Errorf("%s after %s entered Go %d times", cell, begin, n)
			}
		}
	}
}

func TestRowsThatAreNotAskedFor(t *testing.T) {
	doc := `'<r>' || ` + repeat(`<a p="x">x</a>`, 50) + ` || '<a p="(">x</a>' || ` + repeat(`<a p="x">x</a>`, 50) + ` || '</r>'`
	const matches = `xpath_exists(node, 'matches(., @p)')`
	inBoth(t, []step{
		{`CREATE TABLE t AS SELECT xml_index(` + doc + `) AS doc`, ""},
		{`SELECT sum(` + matches + `) FROM t, xpath_each(doc, '//a') WHERE key != 50`, "100"},
		{`SELECT sum(m) FROM (SELECT ` + matches + ` AS m FROM t, xpath_each(doc, '//a') LIMIT 50)`, "50"},
		{`SELECT count(*) FROM t, xpath_each(doc, '//a') AS a CROSS JOIN xpath_each(a.node, 'self::*[matches(., @p)]') WHERE a.key != 50`, "100"},
		{`SELECT sum(` + matches + `) FROM t, xpath_each(doc, '//a')`, "error: regular expression"},
		// At the large rows, this query would take hours.
		{`CREATE TABLE u AS SELECT xml_index('<r>' || ` + repeat(`<a/>`, 20) + ` || '<a>' || ` + repeat(`<b/>`, 100_000) + ` || '</a><a/></r>') AS doc`, ""},
		{`SELECT sum(xpath_eval(node, 'count(b[count(following::b[position() mod 2 = last() mod 3][count(preceding::b) > 1]) = 7])'))
			FROM u, xpath_each(doc, '/r/a') WHERE key != 20`, "0"},
	})
}

func TestNoCellOutlivesItsDocument(t *testing.T) {
	changes := []string{`UPDATE xml_documents SET doc = xml_index('<r/>')`, `DELETE FROM xml_documents`, `ROLLBACK`}
	for _, stored := range []string{`xml_index(?)`, `?`} {
		for _, from := range []string{
			`xpath_text(node, '.') FROM xpath_each(xml_doc('a'), '//a')`, `value FROM xpath_each(xml_doc('a'), '//a')`,
			`b.key FROM xpath_each(xml_doc('a'), '//a') AS a, xpath_each(a.node, '.') AS b`, `v FROM items(xml_doc('a'))`,
		} {
			for i, change := range append(changes, changes[:2]...) {
				s, _ := newStore(t, "?_synchronous=OFF")
				s.exec(`CREATE VIRTUAL TABLE items USING xml_table(rows = '//a', v PATH '.'); CREATE TABLE other(x)`)
				if i < len(changes) {
					s.exec(`BEGIN`)
				}
				s.exec(`INSERT INTO xml_documents(name, doc) VALUES ('a', `+stored+`)`, version(1, 300))
				rows, err := s.QueryContext(t.Context(), `SELECT `+from)
				check(t, err)
				for row := range 15 {
					if !rows.Next() {
						t.Fatal(rows.Err())
					}
					if row == 9 {
						s.exec(`INSERT INTO other VALUES (1)`)
					}
				}
				s.exec(change)
				if rows.Next() {
					t.Errorf("%s: a row came after %s", from, change)
				}
				step{change, replaced}.compare(t, fmt.Sprint("error: ", rows.Err()))
				check(t, rows.Close())
			}
		}
	}
	inBoth(t, []step{
		{createStore, ""},
		{`INSERT INTO xml_documents VALUES (1, 'a', xml_index('` + version(1, 300) + `'))`, ""},
		{`UPDATE xml_documents SET name = (SELECT sum(xpath_text(node, '.')) FROM xpath_each(xml_doc('a'), '//a')) RETURNING name`, "300"},
		// The select writes its rows as it goes, and the 21st replaces their document.
		{`INSERT INTO xml_documents(id, name, doc) SELECT iif(key = 20, 1, NULL), key, xpath_text(node, '.') FROM xpath_each(xml_doc('300'), '//a')
			WHERE true ON CONFLICT(id) DO UPDATE SET doc = xml_index('<r/>')`, replaced},
	})
}

func TestConstraintsKeepTheAnswer(t *testing.T) {
	texts := []string{
		"7", "07", " 7", "7 ", "+7", "7.0", "7e0", "0.7E1", "7.", ".5", "0.5", "0.3", "-0", "0", "", " ", "a", "A", "a ", "b", "é", "É", "e", "-", "1e", "0x7",
		"Inf", "1e999", "1e-999", "9007199254740993", "9007199254740992", "9223372036854775807", "9223372036854775808", "12345678901234567890", "1.0e+20",
		strings.Repeat(" ", 1500) + "7", strings.Repeat("x", 1500), strings.Repeat("x", 1500) + "y", "a" + strings.Repeat(" ", 1500),
	}
	xml, operands := "<r>", []string{"7", "7.0", "2.5", "0.1 + 0.2", "9e999", "0", "-1", "1e20", "9007199254740993", "9007199254740992.0", "NULL", "x'37'"}
	for i, text := range texts {
		xml += fmt.Sprintf("<%s>%s</%[1]s>", []string{"a", "A", "b"}[i%3], text)
		operands = append(operands, literal(text))
	}
	setup := []string{
		`CREATE TABLE t AS SELECT xml_index('` + xml + `</r>') AS doc`,
		`CREATE TABLE o(untyped, number INTEGER, real REAL, text TEXT, folded TEXT COLLATE NOCASE, trimmed TEXT COLLATE RTRIM)`,
		`INSERT INTO o SELECT column1, column1, column1, column1, column1, column1 FROM (VALUES (` + strings.Join(operands, "), (") + `))`,
	}
	const rows = `xpath_each(xml_doc('t', 'doc', 1), '/r/*') AS e`
	var statements []string
	for _, column := range []string{"value", "name", "key", "id"} {
		comparisons := []string{"="}
		if column == "key" || column == "id" {
			comparisons = []string{"=", "<", "<=", ">", ">="}
		}
		for _, op := range comparisons {
			for _, operand := range []string{"untyped", "number", "real", "text", "folded", "trimmed", "+number", "+real", "folded COLLATE NOCASE"} {
				statements = append(statements,
					fmt.Sprintf(`SELECT o.rowid, group_concat(e.key) FROM o CROSS JOIN %s ON e.%s %s %s GROUP BY 1`, rows, column, op, operand),
					fmt.Sprintf(`SELECT rowid, (SELECT group_concat(key) FROM %s WHERE %s %s e.%s) FROM o`, rows, operand, op, column))
			}
			for _, operand := range operands[:24] {
				statements = append(statements, fmt.Sprintf(`SELECT key, id FROM %s WHERE %s %s %s`, rows, column, op, operand))
			}
		}
	}
	for _, operand := range operands {
		statements = append(statements, fmt.Sprintf(`SELECT key, 0 FROM %s WHERE value = CAST(%s AS NUMERIC)`, rows, operand))
	}
	for _, where := range []string{
		`value IN ('b', '7', '07')`, `name = 'b' OR name = 'a'`, `name = 'b' OR key = 3`, `value IN (SELECT folded FROM o)`, `key IN (35, 2)`,
		`key BETWEEN 3 AND 35 AND id > 9 AND name = 'a' AND value = '7.0' AND id < 900`, `name IS 'a'`, `key > 33 ORDER BY id`,
		`(value, name) IN (SELECT folded, 'a' FROM o) ORDER BY key`, `(value, name) IN (VALUES ('7', 'a'), ('07', 'A'), ('07', 'a'), ('7', 'A')) ORDER BY key`,
		`(name, value) IN (SELECT 'a', number FROM o) ORDER BY key`, `(value, type) IN (SELECT number, 'element' FROM o)`, `(key, name) > (3, 'a')`, `(key, name) <= (3, 'a')`,
	} {
		statements = append(statements, `SELECT key, 0 FROM `+rows+` WHERE `+where)
	}
	// Each must give what an ordinary table of the same rows does, in the same SQLite.
	steps := []step{{`PRAGMA automatic_index = OFF`, ""}}
	for _, statement := range append(setup, `CREATE TABLE plain(key INTEGER, id INTEGER, name TEXT, value TEXT, type TEXT)`, `INSERT INTO plain SELECT key, id, name, value, type FROM `+rows) {
		steps = append(steps, step{statement, ""})
	}
	for _, statement := range statements {
		const all = `(WITH r(a, b) AS MATERIALIZED (%s) SELECT json_group_array(json_array(a, b)) FROM r)`
		steps = append(steps, step{fmt.Sprintf(`SELECT `+all+` = `+all, statement, strings.Replace(statement, rows, "plain AS e", 1)), "1"})
	}
	inBoth(t, append(steps, step{`SELECT group_concat(key) FROM ` + rows + ` WHERE value = CAST(7 AS INTEGER)`, "0,1,2,3,4,5,6,7,8,35"}))
}

// Each of these would take many minutes if it went through the inner rows for each outer one.
func TestJoinsAndScatteredPaths(t *testing.T) {
	const rows = `xpath_each(xml_doc('t', 'doc', 1), '/r/a')`
	steps := []step{{`CREATE TABLE t(doc)`, ""}, {series(60_000) +
		`INSERT INTO t SELECT xml_index('<r>' || group_concat('<a>' || iif(i % 2, 'p', '') || i || '</a>', ' ') || '</r>') FROM n`, ""}}
	for _, on := range []string{`a.value = b.value`, `a.key = b.key`, `a.id = b.id`, `b.name = 'a' AND a.value = b.value`, `a.name = b.name AND a.value = b.value`} {
		steps = append(steps, step{`SELECT count(*) FROM ` + rows + ` AS a JOIN ` + rows + ` AS b ON ` + on, "60000"})
	}
	inBoth(t, append(steps,
		step{`SELECT count(*) FROM ` + rows + ` AS a JOIN ` + rows + ` AS b ON a.value = b.name`, "0"},
		step{`SELECT sum(b.path = '/r[1]/a[' || (b.key + 1) || ']') FROM ` + rows + ` AS a CROSS JOIN ` + rows + ` AS b ON b.key = a.key * 48271 % 60000`, "60000"},
		step{`SELECT sum(b.path = '/r[1]/text()[' || (b.key + 1) || ']') FROM ` + rows + ` AS a
			CROSS JOIN xpath_each(xml_doc('t', 'doc', 1), '/r/text()') AS b ON b.key = a.key * 48271 % 60000`, "59999"},
	))
}

func TestPathSelectsItsNode(t *testing.T) {
	// It is large enough for a summary, in which p:a and q:a are two paths.
	doc := `'<r xmlns:p="u" xmlns:q="u">' || ` + repeat(`<p:a x="1"><b/>t<b/></p:a><a/> <q:a><b/><!--c--></q:a>`, 300) + ` || '</r>'`
	inBoth(t, []step{
		{`CREATE TABLE t AS SELECT xml_index(` + doc + `) AS doc`, ""},
		{`SELECT count(*), sum(e.id = f.id) FROM xpath_each(xml_doc('t', 'doc', 1), '(//node() | //@*)[position() mod 7 = 0]') AS e,
			xpath_each(e.node, e.path) AS f`, "428|428"},
	})
}

func TestFirstRowsComeBeforeTheRestAreFound(t *testing.T) {
	rows := `xpath_each('<r>' || ` + repeat(`<a p="x">x</a>`, 20_000) + ` || '<a p="(">x</a></r>', '/r/a[matches(., @p)]')`
	inBoth(t, []step{
		{`SELECT key FROM ` + rows + ` LIMIT 2`, "0\n1"},
		{`SELECT count(*) FROM ` + rows + ` WHERE key < 10`, "10"},
		{`SELECT count(*) FROM ` + rows, "error: regular expression"},
	})
}

func TestBatchesCanBeInterrupted(t *testing.T) {
	s := connect(t, ":memory:")
	s.exec(createTable(`rows = '//a', n PATH 'count(b[count(following::b[position() mod 2 = last() mod 3][count(preceding::b) > 1]) = 7])'`))
	s.exec(`CREATE TABLE u AS SELECT xml_index('<r>' || ` + repeat(`<a/>`, 20) + ` || '<a>' || ` + repeat(`<b/>`, 100_000) + ` || '</a><a/></r>') AS doc`)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if err := s.QueryRowContext(ctx, `SELECT sum(n) FROM u, x(doc)`).Scan(new(any)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	s.expect("0", `SELECT n FROM u, x(doc) LIMIT 1`)
}
