package sqlfunc_test

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/sqlfunc"
)

const (
	shop  = `'<shop><item n="1"><name>pen</name><price>2.5</price></item><item n="2"><name>ink</name><price>4</price><note/></item></shop>'`
	kinds = `'<?go now?><r xmlns="urn:d" xmlns:p="urn:p" p:a="1" b="2">t<p:e/><!--c--><e/>u</r>'`
)

var scripts = map[string][]step{
	"results": {
		{`CREATE TABLE t AS SELECT xml_index(` + shop + `) AS doc`, ``},
		{`SELECT xpath_version()`, sqlfunc.Version},
		{`SELECT xpath_eval(doc, '//name'), xpath_eval(doc, '//none'), xpath_eval(doc, '//note') FROM t`, `["pen","ink"]|[]|[""]`},
		{`SELECT quote(xpath_eval(doc, column1)) FROM t, (VALUES ('count(//item)'), ('string-length(//name)'), ('count(//item) + 0'),
			('0 div 0'), ('1 < 2'), ('1 > 2'), ('string(//price)'), ('""'))`, "2\n3\n2.0\nNULL\n1\n0\n'2.5'\n''"},
		{`SELECT xpath_eval(doc, '1 div 0') > 1e308, xpath_eval(doc, 12), xpath_text(doc, 1.5) FROM t`, `1|12.0|1.5`},
		{`SELECT quote(xpath_text(doc, column1)) FROM t, (VALUES ('//name'), ('//note'), ('//none'), ('1 = 1'), ('count(//item)'))`,
			"'pen'\n''\nNULL\n'true'\n'2'"},
		{`SELECT xpath_number(doc, '//price'), xpath_number(doc, '//name'), xpath_number(doc, 'count(//item)') FROM t`, `2.5|NULL|2.0`},
		{`SELECT xpath_exists(doc, '//note'), xpath_exists(doc, '//none'), xpath_exists(doc, '0') FROM t`, `1|0|0`},
		{`SELECT xpath_xml(doc, '/') = ` + shop + `, xpath_xml(doc, '//name'), xpath_xml(doc, '//none') FROM t`, `1|<name>pen</name><name>ink</name>|NULL`},
		{`SELECT xpath_xml(` + kinds + `, '/*/@* | /*/p:e')`, `p:a="1" b="2"<p:e xmlns="urn:d" xmlns:p="urn:p"/>`},
		{`SELECT json_array(xpath_eval(doc, '//@n'), xpath_eval(doc, 'string(//@n)'), xpath_text(doc, '"[]"')) FROM t`, `[["1","2"],"1","[]"]`},
		{`SELECT xpath_eval('<a>"\&#9;&#10;&#13;é😀&lt;</a>', '/a')`, `["\"\\\t\n\ré😀<"]`},
		{`SELECT json_array(xml_info(doc)) ->> '$[0].elements', xml_info(` + kinds + `) ->> '$.namespaces[1].uri' FROM t`, `8|urn:p`},
		{`SELECT json_array(xpath_explain(doc, '//name', NULL, 'naive')) ->> '$[0].strategy', xpath_explain(doc, '//name') ->> 'selected' FROM t`, `naive|2`},
		{`SELECT xpath_eval(doc, '//item[@n = $n]/name', '{"$n": 2}'), xpath_eval(doc, '$v', '{"$v": null}'), xpath_eval(doc, '$v', '{"$v": true}') FROM t`, `["ink"]|[]|1`},
		{`SELECT xpath_eval(doc, CAST('count(//item)' AS BLOB), NULL) FROM t`, `2`},
		{`SELECT xml_index(doc) = doc, xml_index(` + shop + `) = doc, xml_index(CAST(` + shop + ` AS BLOB)) = doc FROM t`, `1|1|1`},
		{`SELECT xpath_cache('queries', 1) ->> '$.queries.entries'`, `1`},
	},
	"large results": {
		{`CREATE TABLE t AS SELECT '<r>' || ` + repeat(`<a>x"y</a>`, 200_000) + ` || '<b>' || ` + repeat(`é"`, 500_000) + ` || '</b></r>' AS xml`, ``},
		{`SELECT xpath_xml(xml, '/') = xml, json_array_length(xpath_eval(xml, '//a')), length(xpath_text(xml, '/')) FROM t`, `1|200000|1600000`},
		{`SELECT xpath_eval(xml, '//b') ->> 0 = ` + repeat(`é"`, 500_000) + `, xml_valid(xml_index(xml)) FROM t`, `1|1`},
		{`SELECT length(value), length(e.xml) FROM t, xpath_each(t.xml, '//b') AS e`, `1000000|1000007`},
	},
	"nulls": {
		{`SELECT xpath_eval(NULL, '/'), xpath_eval('<a/>', NULL), xpath_text(NULL, '/'), xpath_number(NULL, '/'), xpath_exists(NULL, '/'),
			xpath_xml(NULL, '/'), xpath_explain(NULL, '/')`, `NULL|NULL|NULL|NULL|NULL|NULL|NULL`},
		{`SELECT xml_index(NULL), xml_doc(NULL), xml_doc('t', 'c', NULL), xml_info(NULL), xml_valid(NULL), xml_error(NULL)`, `NULL|NULL|NULL|NULL|NULL|NULL`},
		{`SELECT (SELECT count(*) FROM xpath_each(NULL, '/')), (SELECT count(*) FROM xpath_each('<a/>', NULL)), (SELECT count(*) FROM xml_paths(NULL)),
			(SELECT count(*) FROM xpath_each('<a/>', '/', NULL))`, `0|0|0|1`},
	},
	"encodings": {
		{`SELECT xpath_text('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', '/'),
			xpath_text(CAST('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>' AS BLOB), '/')`, `é|Ã©`},
		{`SELECT xpath_text(x'FFFE3C0061003E00E9003C002F0061003E00', '/')`, `é`},
	},
	"a UTF-16 database": {
		{`PRAGMA encoding = 'UTF-16be'`, ``},
		{createStore, ``},
		{`INSERT INTO xml_documents(name, doc) VALUES ('é', xml_index('<é>😀</é>')), ('text', '<a>ü</a>')`, ``},
		{`SELECT xpath_eval(xml_doc('é'), '/é[. = $v]', '{"$v": "😀"}'), xpath_text(xml_doc('text'), '/'), xpath_xml('<a>ü</a>', '/')`, `["😀"]|ü|<a>ü</a>`},
		{`SELECT name, value, xpath_text(node, '.') FROM xpath_each(xml_doc('é'), '/é') ORDER BY value`, `é|😀|😀`},
		{`SELECT length(xpath_xml(x, '/')), length(xpath_text(x, '/')) FROM (SELECT '<a>' || ` + repeat("é", 600_000) + ` || '</a>' AS x)`, `600007|600000`},
		{`SELECT xpath_text('<é>', '/')`, `error: é`},
	},
	"errors": {
		{`SELECT xml_index('<a>' || char(10) || '<b></a>')`, `error: xml_index: malformed XML: line 2, column`},
		{`SELECT xpath_eval('<a/>', '/a[1')`, `error: xpath_eval: bad query: offset 4`},
		{`SELECT xpath_eval('<a/>', '')`, `error: xpath_eval: bad query: offset 0`},
		{`SELECT xpath_eval('<a/>', '/a' || char(0) || '/b')`, `error: xpath_eval: bad query: offset 2`},
		{`SELECT xpath_eval('<a/>' || char(0) || 'x', '/')`, `error: line 1, column 5`},
		{`SELECT xpath_text(x'0102030405', '/')`, `error: xpath_text: the blob is neither XML nor an xpathlite index`},
		{`SELECT xpath_text(x'', '/')`, `error: empty`},
		{`SELECT xpath_text(zeroblob(9), '/')`, `error: neither XML nor`},
		{`SELECT xpath_text('', '/')`, `error: empty`},
		{`SELECT xpath_text('orders', '/')`, `error: use xml_doc(name)`},
		{`SELECT xpath_number(7, '/')`, `error: xpath_number: the document is the number 7`},
		{`SELECT xpath_exists(substr(xml_index('<a/>'), 1, 40), '/')`, `error: xpath_exists: damaged index`},
		{`SELECT xpath_eval('<a/>', '$v')`, `error: $v`},
		{`SELECT xpath_eval('<a/>', '/', '{"v": 1}')`, `error: bindings`},
		{`SELECT xpath_eval('<a/>', '/', '')`, `error: bindings`},
		{`SELECT xpath_xml('<a/>', 'count(/)')`, `error: xpath_xml: `},
		{`SELECT * FROM xpath_each('<a/>', '"a"/b')`, `error: xpath_each: `},
		{`SELECT * FROM xpath_each('<a/>')`, `error: xpath_each: it needs a document and a query`},
		{`SELECT * FROM xml_paths`, `error: xml_paths: it needs a document`},
		{`SELECT * FROM xml_paths('<a')`, `error: xml_paths: malformed XML: line 1`},
		{`SELECT xpath_explain('<a/>', '/a', NULL, 'fastest')`, `error: fastest`},
		{`SELECT xml_index(node) FROM xpath_each('<a b=""/>', '//@b')`, `error: of type attribute`},
		{`SELECT xpath_cache('rows', 1)`, `error: no such cache`},
		{`SELECT xpath_cache('queries', -1)`, `error: 0 or more`},
		{`SELECT xml_valid(column1), xml_error(column1) IS NULL FROM (VALUES ('<a/>'), (' <?xml version="1.0"?><a/>'), ('<p:a/>'), (''), (x''), (3),
			(xml_index('<a/>')), (substr(xml_index('<a/>'), 1, 50)))`, "1|1\n0|1\n0|0\n0|0\n0|0\n0|0\n1|1\n0|0"},
	},
	"rows": {
		{`SELECT key, type, name, uri, value, xml FROM xpath_each(` + kinds + `, '/node()[1] | //@* | //text() | //comment() | //p:e | /*/namespace::p')`,
			"0|processing-instruction|go||now|<?go now?>\n1|namespace|p||urn:p|xmlns:p=\"urn:p\"\n2|attribute|p:a|urn:p|1|p:a=\"1\"\n3|attribute|b||2|b=\"2\"\n" +
				"4|text|||t|t\n5|element|p:e|urn:p||<p:e xmlns=\"urn:d\" xmlns:p=\"urn:p\"/>\n6|comment|||c|<!--c-->\n7|text|||u|u"},
		{`SELECT count(*), count(DISTINCT a.id), count(DISTINCT a.node), sum(a.id = b.id), sum(a.node = b.node)
			FROM xpath_each(` + kinds + `, '/ | //node() | //@* | //namespace::*') AS a, xpath_each(` + kinds + `, a.path) AS b`, `19|19|19|19|19`},
		{`SELECT sum(id <= previous) FROM (SELECT id, lag(id) OVER (ORDER BY key) AS previous
			FROM xpath_each(` + kinds + `, '/ | //node() | //@* | //namespace::*'))`, `0`},
		{`CREATE TABLE t(id INTEGER PRIMARY KEY, doc)`, ``},
		{`INSERT INTO t(doc) VALUES ('<r><a>1</a><a>2</a></r>'), (NULL), ('<r/>'), (xml_index('<r><a>3</a><a>4</a></r>'))`, ``},
		{`SELECT t.id, value FROM xpath_each(doc, '//a'), t`, "1|1\n1|2\n4|3\n4|4"},
		{`SELECT group_concat(value, '') FROM (SELECT value FROM t, xpath_each(doc, '//a') ORDER BY key, value)`, "1324"},
		{`SELECT key FROM t, xpath_each(doc, '//a') ORDER BY key`, "0\n0\n1\n1"},
		{`SELECT key, count(*) FROM t, xpath_each(doc, '//a') GROUP BY key`, "0|2\n1|2"},
		{`SELECT b.key FROM xpath_each(` + shop + `, '//item') AS a, xpath_each(a.node, '*') AS b ORDER BY b.key`, "0\n0\n1\n1\n2"},
		{`SELECT value FROM xpath_each(` + shop + `, '//name') ORDER BY key DESC`, "ink\npen"},
		{`SELECT value FROM xpath_each(` + shop + `, '//name | //price') WHERE key = 0 OR value = '4' OR rowid = 2 LIMIT 5 OFFSET 1`, "ink\n4"},
		{`SELECT t.id, value FROM t LEFT JOIN xpath_each(doc, '//a[1]')`, "1|1\n2|NULL\n3|NULL\n4|3"},
		{`SELECT t.id, value FROM xpath_each(` + shop + `, '//price') FULL JOIN t ON value = t.id ORDER BY 2, 1`, "1|NULL\n2|NULL\n3|NULL\nNULL|2.5\n4|4"},
		{`SELECT (SELECT sum(xpath_number(node, '.')) FROM xpath_each(doc, '//a')) FROM t`, "3.0\nNULL\nNULL\n7.0"},
		{`SELECT xpath_text((SELECT node FROM xpath_each(doc, '//a[2]')), '.') FROM t`, "2\nNULL\nNULL\n4"},
		{`WITH RECURSIVE walk(node, depth) AS (SELECT node, 0 FROM xpath_each(` + shop + `, '/*')
			UNION ALL SELECT e.node, depth + 1 FROM walk, xpath_each(walk.node, '*') AS e) SELECT count(*), max(depth) FROM walk`, `8|2`},
		{`SELECT xpath_xml(xml_index(node), '/') FROM xpath_each(` + kinds + `, '//p:e')`, `<p:e xmlns="urn:d" xmlns:p="urn:p"/>`},
		{`SELECT path, count FROM t, xml_paths(doc) WHERE id > 1`, "/r|1\n/r|1\n/r/a|2"},
	},
	"the schema": {
		{`PRAGMA trusted_schema = OFF`, ``},
		{createStore, ``},
		{`CREATE TABLE t(doc CHECK (xml_valid(doc)), n AS (xpath_number(doc, '/a/@n')) STORED, list AS (xpath_eval(doc, '//b')))`, ``},
		{`CREATE INDEX by_name ON t(xpath_text(doc, '/a/b')) WHERE xpath_exists(doc, '/a')`, ``},
		{`CREATE VIEW v AS SELECT xpath_xml(node, '.'), path FROM t, xpath_each(doc, '//b')`, ``},
		{`INSERT INTO t VALUES (xml_index('<a n="1"><b>x</b></a>')), ('<a n="2"/>')`, ``},
		{`INSERT INTO t VALUES ('<a>')`, `error: line 1`},
		{`SELECT n, list FROM t INDEXED BY by_name WHERE xpath_text(doc, '/a/b') = 'x' AND xpath_exists(doc, '/a')`, `1.0|["x"]`},
		{`SELECT * FROM v`, `<b>x</b>|/a[1]/b[1]`},
		{`PRAGMA integrity_check`, `ok`},
		{`INSERT INTO xml_documents(name, doc) VALUES ('secret', xml_index('<a>s</a>'))`, ``},
		{`CREATE VIEW peek AS SELECT xpath_text(xml_doc('secret'), '/')`, ``},
		{`SELECT * FROM peek`, `error: unsafe use of xml_doc`},
		{`PRAGMA trusted_schema = ON`, ``},
		{`SELECT * FROM peek`, `s`},
		{`CREATE VIEW tune AS SELECT xpath_cache('queries', 0)`, ``},
		{`SELECT * FROM tune`, `error: unsafe use of xpath_cache`},
		{`CREATE INDEX by_handle ON t(xml_doc('secret'))`, `error: non-deterministic`},
	},
	"what is valid to store": {
		{createStore, ``},
		{`INSERT INTO xml_documents(name, doc) VALUES ('a', xml_index('<a><b/></a>')), ('text', '<a><b/></a>')`, ``},
		{`CREATE TABLE checked(doc CHECK (xml_valid(doc)))`, ``},
		{`INSERT INTO checked SELECT node FROM xpath_each('<a><b/></a>', '//b')`, `error: CHECK`},
		{`INSERT INTO checked SELECT node FROM xpath_each('<a>' || ` + repeat("<b/><c/>", 9000) + ` || '</a>', '/')`, `error: CHECK`},
		{`INSERT INTO checked SELECT node FROM xpath_each(xml_doc('a'), '/')`, `error: CHECK`},
		{`INSERT INTO checked SELECT node FROM xpath_each(xml_doc('text'), '//b')`, `error: CHECK`},
		{`INSERT INTO checked SELECT xml_index(node) FROM xpath_each(xml_doc('a'), '//b')`, ``},
		{`SELECT xml_valid(xml_doc('a')), xml_valid(node), xml_error(node) FROM xpath_each(xml_doc('a'), '/')`, `1|0|NULL`},
	},
	"spellings of a table": {
		{createStore, ``},
		{`INSERT INTO xml_documents(name, doc) VALUES ('a', xml_index('<a/>')), ('text', '<a/>')`, ``},
		{`ATTACH ':memory:' AS Aux`, ``},
		{`CREATE TABLE aux.t AS SELECT doc FROM xml_documents`, ``},
		{`CREATE TABLE aux."É" AS SELECT doc FROM xml_documents`, ``},
		{`CREATE TABLE aux."é" AS SELECT '<other/>' AS doc`, ``},
		{`SELECT count(*), count(DISTINCT node) FROM xml_documents AS d, (VALUES (NULL), ('xml_documents'), ('XML_Documents'), ('MAIN.xml_documents')),
			xpath_each(coalesce(xml_doc(column1, 'Doc', d.id), xml_doc(d.name)), '/a')`, `8|2`},
		{`SELECT xml_doc('t', 'doc', 1) = xml_doc('AUX.T', 'DOC', 1), xml_doc('t', 'doc', 1) = xml_doc('a')`, `1|0`},
		{`SELECT xpath_xml(xml_doc('É', 'doc', 1), '/'), xpath_xml(xml_doc('é', 'doc', 1), '/')`, `<a/>|<other/>`},
		{`CREATE TEMP TABLE t AS SELECT xml_index('<temp/>') AS doc`, ``},
		{`SELECT xml_doc('t', 'doc', 1) = xml_doc('temp.t', 'doc', 1), xpath_xml(xml_doc('t', 'doc', 1), '/'), xpath_xml(xml_doc('aux.t', 'doc', 1), '/')`,
			`1|<temp/>|<a/>`},
		{`CREATE TEMP VIEW xml_documents AS SELECT name, doc FROM main.xml_documents`, ``},
		{`SELECT xml_doc('a')`, `error: has no rowid`},
	},
	"a view in an attached database": {
		{`ATTACH ':memory:' AS aux`, ``},
		{`CREATE TABLE main.t AS SELECT '<main/>' AS doc`, ``},
		{`CREATE TABLE aux.t AS SELECT '<aux/>' AS doc`, ``},
		{`CREATE VIEW aux.v AS SELECT xpath_xml(xml_doc('t', 'doc', rowid), '/'), xpath_xml(xml_doc('aux.t', 'doc', rowid), '/'), xpath_xml(doc, '/') FROM t`, ``},
		{`SELECT * FROM v`, `<main/>|<aux/>|<aux/>`},
	},
	"bindings in a blob": {
		// The first is JSONB. The second is text, which also has the header of a JSONB array.
		{`SELECT xpath_eval('<a/>', '$v', x'5c2724761331'), xpath_eval('<a/>', '$v', CAST('{"$v":2}' AS BLOB)), xpath_eval('<a/>', '3', x'00')`, `1.0|2.0|3.0`},
		{`SELECT xpath_eval('<a/>', '$v', x'5c2724762331')`, `error: bindings: malformed JSONB`},
		{`SELECT xpath_eval('<a/>', '1', x'2b1331')`, `error: expected a JSON object`},
	},
	"xml_doc": {
		{`SELECT xml_doc('a')`, `error: no such table: xml_documents`},
		{createStore, ``},
		{`INSERT INTO xml_documents(name, doc) VALUES ('a', xml_index('<a>1</a>')), ('text', '<a>2</a>'), ('blob', CAST('<a>3</a>' AS BLOB))`, ``},
		{`SELECT xpath_text(xml_doc(name), '/'), xml_index(xml_doc(name)) = xml_index(doc), xml_valid(xml_doc(name)), xml_error(xml_doc(name))
			FROM xml_documents ORDER BY id`, "1|1|1|NULL\n2|1|1|NULL\n3|1|1|NULL"},
		{`SELECT xml_doc('b')`, `error: xml_doc: document "b": no such document`},
		{`BEGIN`, ``},
		{`UPDATE xml_documents SET doc = xml_index('<a>new</a>')`, ``},
		{`SELECT group_concat(xpath_text(xml_doc(name), '/')) FROM xml_documents`, `new,new,new`},
		{`ROLLBACK`, ``},
		{`SELECT xpath_text(xml_doc('a'), '/'), xpath_text(xml_doc('text'), '/')`, `1|2`},
		{`UPDATE xml_documents SET doc = xml_index('<a>' || xpath_text(xml_doc(name), '/') || '!</a>')`, ``},
		{`DELETE FROM xml_documents WHERE xpath_text(xml_doc(name), '/') = '2!'`, ``},
		{`VACUUM`, ``},
		{`SELECT group_concat(xpath_text(xml_doc('xml_documents', 'doc', id), '/')) FROM (SELECT id FROM xml_documents ORDER BY id)`, `1!,3!`},
		{`CREATE TABLE log(value)`, ``},
		{`CREATE TRIGGER logged AFTER UPDATE ON xml_documents BEGIN INSERT INTO log SELECT value FROM xpath_each(xml_doc(new.name), '/a'); END`, ``},
		{`UPDATE xml_documents SET doc = doc RETURNING xpath_text(xml_doc(name), '/')`, "1!\n3!"},
		{`SELECT group_concat(value) FROM log`, `1!,3!`},
		{`CREATE TABLE stored AS SELECT xml_doc('a') AS handle, node FROM xpath_each(xml_doc('a'), '/a')`, ``},
		{`SELECT xpath_text(handle, '/'), xpath_text(xml_doc('a'), '/') FROM stored`, `error: gone with the statement`},
		{`SELECT xpath_text(node, '/') FROM stored`, `error: gone with the statement`},
		{`SELECT xml_valid(handle), xml_error(node) LIKE '%use xml_index' FROM stored`, `0|1`},
		{`SELECT xml_doc('stored', 'handle', 1)`, `error: gone with the statement`},
		{`ATTACH ':memory:' AS aux`, ``},
		{`CREATE TABLE aux.stored(handle)`, ``},
		{`CREATE TABLE "odd.""name"("a b", c)`, ``},
		{`INSERT INTO aux.stored VALUES (xml_index('<a>aux</a>')), (NULL), (4), (x'00'), (substr(xml_index('<a/>'), 1, 60))`, ``},
		{`INSERT INTO "odd.""name" VALUES (xml_index('<a>odd</a>'), 1)`, ``},
		{`SELECT xpath_text(xml_doc('aux.stored', 'HANDLE', '1'), '/'), xpath_text(xml_doc('odd."name', 'a b', 1.0), '/')`, `aux|odd`},
		{`SELECT xml_doc('aux.stored', 'handle', 2)`, `error: rowid 2: its value is NULL`},
		{`SELECT xml_doc('aux.stored', 'handle', 3)`, `error: its value is INTEGER`},
		{`SELECT xml_doc('aux.stored', 'handle', 4)`, `error: neither XML nor`},
		{`SELECT xml_doc('aux.stored', 'handle', 5)`, `error: damaged index`},
		{`SELECT xml_doc('aux.stored', 'handle', 6)`, `error: rowid 6: no such row`},
		{`SELECT xml_doc('aux.stored', 'handle', 'one')`, `error: must be an integer`},
		{`SELECT xml_doc('aux.stored', 'none', 1)`, `error: no such column`},
		{`SELECT xml_doc('none', 'doc', 1)`, `error: no such table`},
		{`DETACH aux`, ``},
		{`CREATE TABLE keyed(k PRIMARY KEY, doc) WITHOUT ROWID`, ``},
		{`SELECT xml_doc('keyed', 'doc', 1)`, `error: WITHOUT ROWID`},
		{`CREATE TABLE made(one AS (xml_index('<a>' || xpath_text(two, '/') || '?</a>')), two, three)`, ``},
		{`INSERT INTO made VALUES (xml_index('<a>2</a>'), xml_index('<a>3</a>'))`, ``},
		{`SELECT xpath_text(xml_doc('made', column1, 1), '/') FROM (VALUES ('one'), ('two'), ('three'))`, "2?\n2\n3"},
		{`DROP TABLE xml_documents`, ``},
	},
}

func TestSQL(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(scripts)) {
		t.Run(name, func(t *testing.T) { inBoth(t, scripts[name]) })
	}
}

func TestJSONBMeansWhatItsTextDoes(t *testing.T) {
	s := connect(t, ":memory:")
	for _, value := range []string{
		`null`, `true`, `false`, `-12`, `0x1F`, `-0Xff`, `+7`, `+0x10`, `1.5e3`, `.5`, `-5.`, `5.e2`, `0x1234567890abcdef012`, `Infinity`, `NaN`, `[1, {}]`,
		`"plain é"`, `"a\"\\\n\u00e9\ud83d\ude00"`, `'it\'s "so" \x41\v\0'`, "'a\\\r\nb\\\nc\\\u2028d\te'",
		`"` + strings.Repeat("x", 300) + `"`, `"` + strings.Repeat("x", 70_000) + `"`,
	} {
		const query = `SELECT quote(xpath_eval('<a xmlns="u"/>', 'concat($v, count(/p:a))', %s(?)))`
		bindings := `{$v: ` + value + `, "xmlns:p": "u"}`
		want := s.print(fmt.Sprintf(query, "json"), bindings)
		if got := s.print(fmt.Sprintf(query, "jsonb"), bindings); got != want || strings.Contains(want, "malformed") {
			t.Errorf("%.50s: got %.80s, want %.80s", value, got, want)
		}
	}
	s.expect("a\"\\\n", `SELECT value FROM xpath_each('<a>a"\
</a>', '/a[. = $v]', jsonb_set('{}', '$."$v"', ?))`, "a\"\\\n")
}

func TestDamagedJSONB(t *testing.T) {
	s := connect(t, ":memory:")
	sound := s.blob(`SELECT jsonb(?)`, `{$v: 'a\x41\'', $w: 0x1f, $x: .5, "xmlns:p": "a long enough name"}`)
	for i := range sound {
		for bit := range 8 {
			flipped := slices.Clone(sound)
			flipped[i] ^= 1 << bit
			for _, damaged := range [][]byte{flipped, sound[:i]} {
				if got := s.print(`SELECT xpath_eval('<a/>', 'true()', ?)`, damaged); got != "1" && !strings.HasPrefix(got, "error: xpath_eval: bindings") {
					t.Errorf("%x: %s", damaged, got)
				}
			}
		}
	}
}

func TestNodesOutliveTheirRows(t *testing.T) {
	for name, padding := range map[string]int{"small": 1, "large": 5000} {
		steps := []step{
			{`CREATE TABLE t(id INTEGER PRIMARY KEY, xml, doc)`, ``},
			{series(12) + `INSERT INTO t(xml) SELECT '<r><a>' || i || '</a><a>' || (i + 12) || '</a>' || ` + repeat("<b/><c/>", padding) + ` || '</r>' FROM n`, ``},
			{`UPDATE t SET doc = xml_index(xml)`, ``},
		}
		for _, doc := range []string{`t.xml`, `t.doc`, `xml_doc('t', 'doc', t.id)`, `xml_doc('t', 'xml', t.id)`} {
			from := ` FROM t, xpath_each(` + doc + `, '//a') AS e `
			steps = append(steps,
				step{`WITH m AS MATERIALIZED (SELECT node, value` + from + `) SELECT sum(xpath_text(node, '.') = value) FROM m`, `24`},
				step{`SELECT group_concat(xpath_text(node, '.')) FROM (SELECT node` + from + `ORDER BY 0 + value DESC LIMIT 3)`, `24,23,22`},
				step{`SELECT sum(xpath_number(previous, '.')) FROM (SELECT lag(node) OVER (ORDER BY 0 + value) AS previous` + from + `)`, `276.0`},
				step{`SELECT xpath_text(node, '../a[1]'), max(0 + value)` + from + `GROUP BY key`, "12|12\n12|24"},
				step{`WITH m AS MATERIALIZED (SELECT node` + from + `ORDER BY value) SELECT sum(inside.value) FROM m, xpath_each(m.node, 'text()') AS inside`, `300`},
				step{`SELECT sum(xpath_number(node, '.')) FROM (SELECT (SELECT node FROM xpath_each(` + doc + `, '//a')) AS node FROM t ORDER BY -id LIMIT 20)`, `78.0`},
				step{`CREATE TABLE stored AS SELECT node` + from, ``},
				step{`SELECT xpath_text(node, '.') FROM stored`, `error: gone with the statement`},
				step{`DROP TABLE stored`, ``})
		}
		t.Run(name, func(t *testing.T) { inBoth(t, steps) })
	}
}

func TestManual(t *testing.T) {
	var page []byte
	for _, name := range []string{"sql.md", "architecture.md"} {
		text, err := os.ReadFile("../docs/" + name)
		check(t, err)
		page = append(page, text...)
	}
	var steps []step
	for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		for _, m := range regexp.MustCompile(`(?s)(.*?);\n((?:-- [^\n]*\n)*)`).FindAllStringSubmatch(block[1], -1) {
			steps = append(steps, step{m[1], strings.TrimSpace(strings.ReplaceAll("\n"+m[2], "\n-- ", "\n"))})
		}
	}
	if len(steps) < 20 {
		t.Fatalf("found only %d statements", len(steps))
	}
	inBoth(t, steps)
}
