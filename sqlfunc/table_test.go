package sqlfunc_test

import (
	"os/exec"
	"strings"
	"testing"
)

const orders = `'<shop xmlns="urn:s" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<order id="1"><total>1e3</total><line n="1">tea</line><line n="2">jam</line></order>
<order id="2"><total xsi:nil="true"/></order><order id="x"><line n="1">egg</line></order></shop>'`

func createTable(arguments string) string {
	return `CREATE VIRTUAL TABLE x USING xml_table(` + arguments + `)`
}

func TestTable(t *testing.T) {
	inBoth(t, []step{
		{`CREATE TABLE t AS SELECT xml_index(` + orders + `) AS doc`, ""},
		{`CREATE VIRTUAL TABLE orders USING xml_table(rows = '/shop/order', n FOR ORDINALITY, id INTEGER PATH '@id',
			total REAL /* it's */ DEFAULT -1, "a ""line""" DEFAULT 'it''s none' PATH 'line', large INT PATH 'total > 999')`, ""},
		{`CREATE VIRTUAL TABLE lines USING xml_table(ROWS='line', [@n] INT, rows VARCHAR(9) PATH '.', n FOR ORDINALITY)`, ""},
		{`SELECT o.* FROM t, orders(doc) AS o`, "1|1|1000.0|tea|1\n2|2|NULL|it's none|0\n3|x|-1.0|egg|0"},
		{`SELECT id, l.* FROM orders(xml_doc('t', 'doc', 1)) AS o LEFT JOIN lines(o.node) AS l`, "1|1|tea|1\n1|2|jam|2\n2|NULL|NULL|NULL\nx|1|egg|1"},
		{`SELECT xpath_eval(node, 'count(*)') FROM orders(` + orders + `) WHERE id = '1'`, "3"},
		{`SELECT count(*) FROM t, orders(doc, '{"xmlns": ""}')`, "0"},
		{`SELECT count(*) FROM orders(NULL)`, "0"},
		{`SELECT * FROM orders`, "error: xml_table orders: it needs a document: orders(doc"},
		{`SELECT * FROM orders('<a>')`, "error: xml_table orders: malformed XML"},
		{`SELECT * FROM orders('<a/>', '{')`, "error: malformed JSON"},
		{`INSERT INTO orders(id) VALUES (1)`, "error: may not be modified"},
		{createTable(`rows = '//order[@id = $id]', x XML PATH 'line', j JSON PATH 'line', twice REAL PATH '2 * total' DEFAULT 0, v PATH '$v'`), ""},
		{`SELECT x LIKE '<line %>tea</line>', json_array(j), twice FROM t, x(doc, json_object('$id', 1))`, `1|[[{"@n":"1","#text":"tea"},{"@n":"2","#text":"jam"}]]|2000.0`},
		{`SELECT x, j, twice FROM t, x(doc, json_object('$id', 2))`, "NULL|NULL|0.0"},
		{`SELECT v FROM t, x(doc, json_object('$id', 2))`, "error: xml_table x: column v: "},
		{`CREATE VIEW v AS SELECT id FROM t, orders(doc)`, ""},
		{`PRAGMA trusted_schema = OFF`, ""},
		{`ALTER TABLE orders RENAME TO sales`, ""},
		{`SELECT group_concat(id) FROM v`, "1,2,x"},
		{`DROP TABLE sales`, ""},
		{`SELECT * FROM v`, "error: no such table"},
	})
}

func TestTableTypes(t *testing.T) {
	steps := []step{{createTable(`rows = '//a', t PATH '.', i INTEGER PATH '.', r DOUBLE PRECISION PATH '.', n DECIMAL(9, 2) PATH '.', b BOOLEAN PATH '.', d DATE PATH '.'`), ""}}
	for _, c := range [][2]string{
		{"007", "7|real|7|'007'"}, {" 1 ", "1|real|1|1"}, {"1e3", "1000|real|1000|'1e3'"}, {"3.0", "3|real|3|'3.0'"},
		{"1.5", "'1.5'|real|1.5|'1.5'"}, {"", "''|text|''|''"}, {"false", "'false'|text|'false'|0"}, {"1e999", "'1e999'|text|'1e999'|'1e999'"},
		{"-9223372036854775808", "-9223372036854775808|real|-9223372036854775808|'-9223372036854775808'"},
		{"10000000000000000000", "'10000000000000000000'|real|'10000000000000000000'|'10000000000000000000'"},
		{"1.00000000000000001", "'1.00000000000000001'|real|'1.00000000000000001'|'1.00000000000000001'"},
	} {
		// The first rows are single calls, and the rest come from batches.
		steps = append(steps, step{`SELECT DISTINCT t, d, quote(i), typeof(r), quote(n), quote(b) FROM x('<r>` + strings.Repeat("<a>"+c[0]+"</a>", 9) + `</r>')`,
			c[0] + "|" + c[0] + "|" + c[1]})
	}
	inBoth(t, steps)
}

func TestTableAgreesWithFunctions(t *testing.T) {
	s, _ := newStore(t, "")
	s.exec(put, "a", people(3000))
	s.exec(createTable(`rows = '//person', id PATH '@id', city PATH 'address/city', income REAL PATH 'profile/@income', name XML, no DEFAULT 'none'`))
	s.exec(`CREATE VIRTUAL TABLE parts USING xml_table(rows = '*', name PATH 'name()', n FOR ORDINALITY)`)
	want := s.print(`SELECT xpath_text(p.node, '@id'), xpath_text(p.node, 'address/city'), xpath_number(p.node, 'profile/@income'),
		xpath_xml(p.node, 'name'), 'none', c.name, c.key + 1 FROM plain_each(xml_doc('a'), '//person') AS p, plain_each(p.node, '*') AS c`)
	if strings.Count(want, "\n") != 8999 {
		t.Fatalf("%.200s", want)
	}
	s.expect(want, `SELECT * FROM x(xml_doc('a')), parts(x.node)`)
}

func TestTableRefusesBadDefinitions(t *testing.T) {
	var steps []step
	for _, c := range [][2]string{
		{``, "it needs the path of its rows"}, {`rows = '/a'`, "it needs columns"}, {`rows = a, b`, "rows must be a string"},
		{`rows = '/a[', b`, "rows: bad query: offset 3"}, {`rows = '1', b`, "rows: the query does not select nodes"},
		{`rows = '/a', rows = '/b', b`, "rows is given twice"}, {`row = '/a'`, `unknown option "row"`}, {`rows = '/a', 5`, "neither an option nor a column"},
		{`rows = '/a', b INTGER`, `column b: unknown type "INTGER"`}, {`rows = '/a', b TEXT NOT NULL`, `column b: unexpected "NOT"`},
		{`rows = '/a', b PATH`, "PATH must be followed"}, {`rows = '/a', b PATH '['`, "column b: bad query"}, {`rows = '/a', "b c"`, "its name is the query"},
		{`rows = '/a', b DEFAULT (1)`, "DEFAULT must be followed"}, {`rows = '/a', b, B`, "duplicate column name"}, {`rows = '/a', Node`, "a hidden column has that name"},
		{`rows = '/a', b XML PATH '1'`, "does not select nodes"}, {`rows = '/a', b FOR ORDINALITY, c FOR ORDINALITY`, "only one column"},
		{`sample = 's', b`, "not both"}, {`sample = 's'`, `sample "s": that is neither a document`},
	} {
		steps = append(steps, step{createTable(c[0]), "error: " + c[1]})
	}
	inBoth(t, append(steps, step{`SELECT count(*) FROM sqlite_master`, "0"}))
}

const books = `'<r><b id="007"><n>1</n></b><b id="8"><n>2</n><node>x</node></b></r>'`

func TestTableFromASample(t *testing.T) {
	const rows = "007|1\n8|2"
	inBoth(t, []step{
		{createStore, ""},
		{`INSERT INTO xml_documents VALUES (1, 'it''s', xml_index(` + books + `))`, ""},
		{createTable(`sample = 'it''s', rows = '//nothing'`), "error: no records"},
		{`BEGIN`, ""}, {createTable(`sample = 'it''s'`), ""}, {`ROLLBACK`, ""},
		{createTable(`sample = 'it''s'`), ""},
		{`CREATE VIRTUAL TABLE temp.y USING xml_table(rows = '/r/b', sample = 'it''s')`, ""},
		// Whatever has a column of nodes will do as a collection.
		{`CREATE VIEW many AS SELECT node FROM xpath_each(` + books + `, '//b')`, ""},
		{`CREATE VIRTUAL TABLE z USING xml_table(sample = 'many')`, ""},
		{`SELECT id, n FROM z('<b id="09"><n>3</n></b>')`, "09|3"},
		{`DELETE FROM xml_documents`, ""},
		{`ALTER TABLE x RENAME TO "a b"`, ""},
		{`SELECT id, n FROM "a b"(` + books + `)`, rows},
		{`SELECT id, n FROM y(` + books + `)`, rows},
		{`DROP TABLE "a b"`, ""}, {`DROP TABLE z`, ""},
		{`SELECT group_concat(name) FROM sqlite_master WHERE type = 'table'`, "xml_documents"},
	})
}

func TestTableLasts(t *testing.T) {
	const query, rows = `SELECT x.id, typeof(x.n), y.n FROM x(` + books + `), y(x.node)`, "007|integer|1.0\n8|integer|2.0"
	s, path := newStore(t, "")
	s.exec(`INSERT INTO xml_documents VALUES (1, 's', ` + books + `)`)
	s.exec(createTable(`sample = 's'`))
	s.exec(`CREATE VIRTUAL TABLE y USING xml_table(rows = '.', n REAL); DROP TABLE xml_documents; VACUUM`)
	connect(t, path).expect(rows, query)

	load := loadCommand(t)
	dump, err := exec.Command("sqlite3", path, ".dump").Output()
	check(t, err)
	restore := exec.Command("sqlite3", path+".copy")
	restore.Stdin = strings.NewReader(string(dump))
	check(t, restore.Run())
	out, _ := exec.Command("sqlite3", path+".copy", load, query).CombinedOutput()
	step{query, rows + "\n"}.compare(t, string(out))
}
