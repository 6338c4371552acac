package sqlfunc_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"
)

// editSteps checks what each call gives, and that it has the bytes of its own XML's index.
func editSteps(rows [][2]string) (steps []step) {
	for _, row := range rows {
		steps = append(steps, step{`SELECT xpath_xml(` + row[0] + `, '/')`, row[1]})
		if !strings.HasPrefix(row[1], "error") {
			steps = append(steps, step{`SELECT ` + row[0] + ` = xml_index('` + row[1] + `')`, `1`})
		}
	}
	return steps
}

func TestSetAndRemove(t *testing.T) {
	const ids = `<!DOCTYPE a [<!ATTLIST b n ID #IMPLIED>]>`
	inBoth(t, editSteps([][2]string{
		{`xml_set('<a n="1"><a n="2">x</a></a>', '//a | //@n', 7)`, `<a n="7">7</a>`},
		{`xml_set('<a>x<b>y</b></a>', '//text()', '')`, `<a><b/></a>`},
		{`xml_set('<a/>', '/a', 1.5)`, `<a>1.5</a>`},
		{`xml_set('<a n=""/>', '/a | //@n', char(13, 10, 9) || ']]>')`, "<a n=\"&#13;&#10;&#9;]]&gt;\">&#13;\n\t]]&gt;</a>"},
		{`xml_set('<!--a--><a><?p a?></a>', '//comment() | //processing-instruction()', '<&')`, `<!--<&--><a><?p <&?></a>`},
		{`xml_set('<a/>', '//b', 'x')`, `<a/>`},
		{`xml_set('` + ids + `<a><b n="x"/></a>', 'id("x")/@n', ' y ')`, ids + `<a><b n="y"/></a>`},
		{`xml_set('<a><!--c--></a>', '//comment()', '--><b/><!--')`, `error: /a[1]/comment()[1]: a comment cannot have "--"`},
		{`xml_set('<a><!--c--></a>', '//comment()', 'x-')`, `error: a comment cannot`},
		{`xml_set('<a><!--c--></a>', '//comment()', char(13))`, `error: carriage return`},
		{`xml_set('<a><?p?></a>', '/a/node()', '?><b/>')`, `error: cannot have "?>"`},
		{`xml_set('<a><?p?></a>', '/a/node()', ' x')`, `error: start with whitespace`},
		{`xml_set('<a/>', '//b', 'é' || char(1))`, `error: xml_set: bad edit: character 2 of the text is U+0001`},
		{`xml_set('<a/>', '/a', x'610062')`, `error: U+0000`},
		{`xml_set('<a/>', '/a', x'ff')`, `error: not UTF-8`},
		{`xml_set('<a/>', '/a', xml_index('<b/>'))`, `error: insert it with xml_insert`},
		{`xml_set('<a/>', '/', 'x')`, `error: no root element`},
		{`xml_set('<a xmlns:p="u"/>', '/a/namespace::p', 'v')`, `error: a namespace node cannot be edited`},
		{`xml_set('<a/>', 'count(/a)', 'x')`, `error: node`},
		{`xml_set('<a/>', '/a[', 'x')`, `error: bad query`},

		{`xml_remove('<a> <b/> <b><b/></b>x<!--c-->y</a>', '//b | //comment()')`, `<a>  xy</a>`},
		{`xml_remove('<a k="1" l="2" m="3"/>', '//@*[. != $keep]', '{"$keep": 2}')`, `<a l="2"/>`},
		{`xml_remove('<!--c--><a xmlns=""/>', '/comment()')`, `<a/>`},
		{`xml_remove('` + ids + `<a><b n="x"/></a>', '//b')`, `<a/>`},
		{`xml_remove(xml_index('<a>&#1;<b/>', '{"repair": true}'), '//b')`, `<?xml version="1.1"?><a>&#1;</a>`},
		{`xml_remove(xml_index('<p>a<script>b</script><br>', '{"html": true}'), '//script | //head')`, `<html><body><p>a<br/></p></body></html>`},
		{`xml_remove('<a/><!--c-->', '/a')`, `error: no root element`},
		{`xml_remove('<a/>', '/')`, `error: no root element`},
		{`xml_remove('<a xmlns:p="u"/>', '/a/namespace::p')`, `error: a namespace node cannot be edited`},
	}))
}

func TestInsert(t *testing.T) {
	const ids = `<!DOCTYPE a [<!ATTLIST b n ID #IMPLIED>]>`
	const wrapper = "xpathlite.inserted.content" // the element in which content is parsed
	deep := func(depth int) string { return repeat("<a>", depth) + ` || ` + repeat("</a>", depth) }
	inBoth(t, append(editSteps([][2]string{
		{`xml_insert('<a n="1"><a/></a>', '//a', 'x<b/>', 'first')`, `<a n="1">x<b/><a>x<b/></a></a>`},
		{`xml_insert('<a><a/></a>', '//a', '<a/>', NULL)`, `<a><a><a/></a><a/></a>`},
		{`xml_insert('<a> <b/> </a>', '//b', ' ', 'replace')`, `<a>   </a>`},
		{`xml_insert('<a>x<b><b/></b></a>', '//b | //text()', 1, 'before')`, `<a>1x1<b>1<b/></b></a>`},
		{`xml_insert('<a>x<b><b/></b></a>', '//b | //text()', '&lt;', 'after')`, `<a>x&lt;<b><b/>&lt;</b>&lt;</a>`},
		{`xml_insert('<a><b/></a>', '//b', '', 'replace')`, `<a/>`},
		{`xml_insert('<a><b/></a>', '//*', ' <!--c--> <c/> ', 'replace')`, `<!--c--><c/>`},
		{`xml_insert('<!--c--><a/>', '/ | /a', '<c/>', 'replace')`, `<c/>`},
		{`xml_insert('<a/>', '/', '<?p?>', 'first')`, `<?p?><a/>`},
		{`xml_insert('<a/>', '/a', '<?xml version="1.0"?><!DOCTYPE b [<!ENTITY e "x">]> <b>&e;</b>')`, `<a><b>x</b></a>`},
		{`xml_insert('<a/>', '/a', CAST('<?xml version="1.0" encoding="latin1"?><b>' || x'e9' || '</b>' AS BLOB))`, `<a><b>é</b></a>`},
		{`xml_insert('<a/>', '/a', x'efbbbf3c622f3e')`, `<a><b/></a>`},
		{`xml_insert('<a/>', '/a', xml_index('<!--c--><b/>'))`, `<a><!--c--><b/></a>`},
		{`(SELECT xml_insert('<a/>', '/a', node) FROM xpath_each('<r xmlns="u" xmlns:q="v"><b t="q:x"/></r>', '/*/*'))`, `<a><b xmlns="u" xmlns:q="v" t="q:x"/></a>`},
		{`(SELECT xml_insert('<a/>', '/a', node) FROM xpath_each('<r>&lt;</r>', '//text()'))`, `<a>&lt;</a>`},
		{`(SELECT xml_insert('<a/>', '/a', node) FROM xpath_each('<r n=""/>', '//@n'))`, `error: type attribute cannot be inserted`},
		{`xml_insert('<a/>', '/a', '<b/>', 'after')`, `error: two root elements`},
		{`xml_insert('<a/>', '/a', 'x', 'before')`, `error: outside the root element`},
		{`xml_insert('<a/>', '/', '<!--c-->', 'after')`, `error: no siblings`},
		{`xml_insert('<a>x</a>', '//text()', '<b/>')`, `error: /a[1]/text()[1]: a node of type text has no children`},
		{`xml_insert('<a n=""/>', '//@n', '<b/>', 'after')`, `error: in place of an attribute`},
		{`xml_insert('<a/>', '/a', '<b/>', 'inside')`, `error: where must be`},
		{`xml_insert('<a/>', '//none', '<b>')`, `error: the XML to insert: malformed XML: line 1, column 4`},
		{`xml_insert('<a/>', '/a', 'x<b/>y & z')`, `error: malformed XML: line 1, column 8`},
		{`xml_insert('<a/>', '/a', '<b/>&nbsp;')`, `error: line 1, column 5: entity`},
		{`xml_insert('<a/>', '/a', '<![CDATA[x')`, `error: CDATA section is not closed`},
		{`xml_insert('<a/>', '/a', '</b>')`, `error: line 1, column 1: end tag </b> has no start tag`},
		{`xml_insert('<a/>', '/a', 'x</b>')`, `error: line 1, column 2: end tag </b> has no start tag`},
		{`xml_insert('<a/>', '/a', '<b/><c/></c>')`, `error: line 1, column 9: end tag </c> has no start tag`},
		{`xml_insert('<a/>', '/a', 'x</fragment>')`, `error: end tag </fragment> has no start tag`},
		{`xml_insert('<a/>', '/a', 'x<fragment></b>')`, `error: end tag </b> does not match <fragment>`},
		{`xml_insert('<a/>', '/a', '& z')`, `error: malformed XML: line 1, column 1`},
		{`xml_insert('<a/>', '/a', 'x</a><a>')`, `error: malformed XML`},
		{`xml_insert('<a/>', '/a', '</` + wrapper + `><` + wrapper + `>')`, `error: malformed XML`},
		{`xml_insert('<a/>', '/a', '</` + wrapper + `><!--c-->' || char(26))`, `error: the XML to insert`},
		{`xml_insert('<a/>', '/a', 'x</` + wrapper + `>')`, `error: the XML to insert`},
		{`xml_insert('<a/>', '/a', '<?xml version="1.0"?><b></c>')`, `error: </c>`},

		{`xml_insert('<a xmlns="u"/>', '/*', '<p:b xmlns:p="v"><c/></p:b>')`, `<a xmlns="u"><p:b xmlns:p="v"><c xmlns=""/></p:b></a>`},
		{`xml_insert('<a><b xmlns:p="u&amp;"/></a>', '//*', '<c p:n=""/>')`, `<a><b xmlns:p="u&amp;"><c p:n=""/></b><c xmlns:p="u&amp;" p:n=""/></a>`},
		{`xml_insert('<a xmlns:p="u"><b xmlns:p="v"/></a>', '/a', '<p:c/>')`, `error: prefix "p"`},
		{`xml_insert('<a xmlns:p="u"><b xmlns:p="v"/></a>', '//*', 1, '@p:n')`, `<a xmlns:p="u" p:n="1"><b xmlns:p="v" p:n="1"/></a>`},
		{`xml_insert('<a xmlns:p="u" xmlns:q="u" q:n="" n=""/>', '/a', 1, '@p:n')`, `<a xmlns:p="u" xmlns:q="u" q:n="1" n=""/>`},
		{`xml_insert('<a k=""><b xmlns:p="u"/></a>', '/a', 1, '@p:n')`, `<a xmlns:p="u" k="" p:n="1"><b xmlns:p="u"/></a>`},
		{`xml_insert('<a xmlns="u" n="" m=""/>', '/*', '"<', '@n')`, `<a xmlns="u" n="&quot;&lt;" m=""/>`},
		{`xml_insert('<a><b/></a>', '//*', 'u', '@xmlns:p')`, `<a xmlns:p="u"><b/></a>`},
		{`xml_insert('<a><b>1</b><b>2</b></a>', '//b[. = $n]', '<c/>', NULL, '{"$n": 2}')`, `<a><b>1</b><b>2<c/></b></a>`},
		{`xml_insert('<a xmlns="u"/>', '/a', '<f:b/><c/>', 'last', '{"xmlns": "*", "xmlns:f": "v"}')`, `<a xmlns="u"><f:b xmlns:f="v"/><c xmlns=""/></a>`},
		{`xml_insert('<a xmlns:p="u"><p:b/></a>', '/a', '<p:b/>', 'last', '{"xmlns:p": "v"}')`, `<a xmlns:p="u"><p:b/><p:b xmlns:p="v"/></a>`},
		{`xml_insert('<a xmlns:p="u" p:n=""><b/></a>', '//*', 1, '@p:n', '{"xmlns:p": "v"}')`, `<a xmlns:p="u" xmlns:p1="v" p:n="" p1:n="1"><b p1:n="1"/></a>`},
		{`xml_insert('<a/>', '/a', '<p:b/>', 'last', json_object('xmlns:p', '"><c/>'))`, `<a><p:b xmlns:p="&quot;&gt;&lt;c/&gt;"/></a>`},
		{`xml_insert('<a/>', '/a', 'x', 'first', NULL)`, `<a>x</a>`},
		{`xml_insert('<a/>', '/a', 'x', 'last', '[]')`, `error: bindings`},
		{`xml_insert('<a xmlns:q="u" q:n=""/>', '/a', 1, '@p:n', '{"xmlns:p": "u"}')`, `<a xmlns:q="u" q:n="1"/>`},
		{`xml_insert('<a/>', '/a', 1, '@p:n', '{"xmlns:p": "http://www.w3.org/2000/xmlns/"}')`, `error: is reserved`},
		{`xml_insert('<a/>', '/a', 1, '@p:n')`, `error: the prefix of "p:n" is not bound`},
		{`xml_insert('<a/>', '/a', 'u', '@xmlns')`, `error: does not move names`},
		{`xml_insert('<a xmlns:p="u"/>', '/a', 'v', '@xmlns:p')`, `error: does not move names`},
		{`xml_insert('<a/>', '/a', '', '@xmlns:p')`, `error: empty namespace name`},
		{`xml_insert('<a/>', '/a', 1, '@n="" m')`, `error: is not a name that XML allows`},
		{`xml_insert('<a/>', '/a', 1, '@')`, `error: "" is not a name`},
		{`xml_insert('<a>x</a>', '//text()', 1, '@n')`, `error: only an element has attributes`},

		{`xml_insert('<a/>', '/a', ' i ', '@xml:id')`, `<a xml:id="i"/>`},
		{`xml_insert('` + ids + `<a><b n="x"/></a>', '/a', '<b n=" y"/><c n=" z"/>')`, ids + `<a><b n="x"/><b n="y"/><c n=" z"/></a>`},
		{`xml_insert('` + ids + `<a><b n="x"/><b/></a>', '//*', ' y', '@n')`, ids + `<a n=" y"><b n="y"/><b n="y"/></a>`},
		{`xml_insert('<a><b n=" x"/></a>', '/a', '` + ids + `<b n="y"/>')`, `<a><b n=" x"/><b n="y"/></a>`},
		{`xml_insert(` + deep(5000) + `, '//a[not(a)]', ` + deep(5001) + `)`, `error: depth is over the limit of 10000`},
	}),
		step{`SELECT xml_insert(` + deep(5000) + `, '//a[not(a)]', ` + deep(5000) + `) = xml_index(` + deep(10000) + `)`, `1`},
		step{`SELECT xml_insert('<b/>', '/b', ` + deep(10000) + `, 'replace') = xml_index(` + deep(10000) + `)`, `1`},
		step{`SELECT xml_set(NULL, '/a', ''), xml_set('<a/>', NULL, ''), xml_set('<a/>', '/a', NULL), xml_insert('<a/>', '/a', NULL), xml_remove('<a/>', NULL)`,
			`NULL|NULL|NULL|NULL|NULL`}))
}

func TestEditsOfEveryForm(t *testing.T) {
	for _, records := range []int{1, 3000} {
		xml := func(last string) string {
			return `'<r xmlns:p="u">' || ` + repeat("<a>some words of text</a>", records) + ` || '<z><p:y>` + last + `</p:y></z></r>'`
		}
		old, want := xml("old"), `xml_index(`+xml("new")+`)`
		steps := []step{
			{createStore, ``},
			{`INSERT INTO xml_documents VALUES (1, 'x', xml_index(` + old + `))`, ``},
			{`CREATE VIRTUAL TABLE c USING xml_collection(search = 1)`, ``},
			{`INSERT INTO c(name, xml) VALUES ('w', '<r xmlns:p="v"><p:y/></r>'), ('x', ` + old + `), ('y', '<z/>')`, ``},
			{`INSERT INTO c(c) VALUES ('optimize')`, ``},
		}
		for _, doc := range []string{old, `CAST(` + old + ` AS BLOB)`, `d.doc`, `xml_doc('x')`, `c.node`} {
			from := ` FROM xml_documents AS d JOIN c ON c.name = d.name`
			steps = append(steps,
				step{`SELECT xml_set(` + doc + `, '//p:y', 'new') = ` + want + `, xml_remove(` + doc + `, '//none') = d.doc` + from, `1|1`},
				step{`SELECT xml_insert(e.node, 'p:y', '<p:y>new</p:y>', 'replace') = ` + want + `, xml_remove(e.node, 'none') = d.doc` +
					from + `, xpath_each(` + doc + `, '//z') AS e`, `1|1`},
				step{`SELECT xml_insert('<n/>', '/n', ` + doc + `, 'replace') = d.doc` + from, `1`})
		}
		const search = `, '{"search": true}')`
		t.Run(fmt.Sprint(records), func(t *testing.T) {
			inBoth(t, append(steps,
				step{`SELECT xml_set(xml_index(doc` + search + `, '//p:y', 'new') = xml_index(` + want + search + ` FROM xml_documents`, `1`},
				step{`UPDATE xml_documents SET doc = xml_set(xml_doc(name), '//p:y', 'newer')`, ``},
				step{`UPDATE xml_documents SET doc = xml_set(doc, '//p:y[. = "newer"]', 'new')`, ``},
				step{`SELECT doc = ` + want + ` FROM xml_documents`, `1`},
				step{`UPDATE c SET xml = xml_set(node, '//*:y', 'newer')`, ``},
				step{`UPDATE c SET xml = xml_insert(xml, '/*', name, '@name')`, ``},
				step{`SELECT xpath_text(node, '/*/@name'), xpath_text(node, '//*:y[contains(., "newer")]') FROM c`, "w|newer\nx|newer\ny|NULL"},
				step{`INSERT INTO c(c) VALUES ('integrity-check')`, ``}))
		})
	}
}

func TestResultsOfJSONAndEditsKeepTheLengthLimit(t *testing.T) {
	s := connect(t, ":memory:", withLengthLimit(100_000))
	s.exec(`CREATE TABLE t AS SELECT xml_index(?) AS doc`, "<r>"+strings.Repeat(nested(400, "x"), 20)+"</r>")
	for _, call := range []string{
		`xml_pretty(doc)`,
		`xml_to_json(xml_insert(doc, '//a', '<a_longer_name/>'))`,
		`xml_set(doc, '//a[not(a)]', :noise)`,
		`xml_insert(doc, '//a', :noise)`,
		`xml_insert(doc, '//a', :noise, '@n')`,
		`xml_from_json('{"r":{"a":[' || ` + repeat("1,", 24_000) + ` || '1]}}')`,
	} {
		var failure sqlite3.Error
		err := s.QueryRowContext(t.Context(), `SELECT `+call+` FROM t`, sql.Named("noise", noise(1, 20_000))).Scan(new(any))
		if !errors.As(err, &failure) || failure.Code != sqlite3.ErrTooBig || !strings.HasPrefix(err.Error(), call[:strings.Index(call, "(")]) {
			t.Errorf("%s: %v", call, err)
		}
	}
	s.expect(`{"a":null}`, `SELECT xml_to_json('<a/>')`)

	// A result of over 128 MB is measured before it is stored. Each level but the last has two lines.
	const depth, chains = 5000, 3
	want := len("<r>\n</r>") + chains*(2*depth*(depth+1)-2*depth+(depth-1)*len("\n<a>\n</a>")+len("\n<a/>"))
	connect(t, ":memory:").expect(fmt.Sprint(want), `SELECT octet_length(xml_pretty(?))`, "<r>"+strings.Repeat(nested(depth, ""), chains)+"</r>")
}

func TestLongEditsAndResultsCanBeCancelled(t *testing.T) {
	s := connect(t, ":memory:")
	s.exec(`CREATE TABLE t AS SELECT xml_index(?) AS doc`, "<r>"+strings.Repeat(nested(5000, ""), 40)+"</r>")
	for _, call := range []string{`xml_pretty(doc)`, `xml_insert(doc, '//a', ` + repeat("<b/>", 10_000) + `)`} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		_, err := s.ExecContext(ctx, `SELECT `+call+` FROM t`)
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", call, err)
		}
		s.expect(`<a>x</a>`, `SELECT xml_pretty(xml_set('<a/>', '/a', 'x'))`)
	}
}
