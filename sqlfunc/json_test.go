package sqlfunc_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestManualOfJSONAndEdits(t *testing.T) {
	for _, name := range []string{"json.md", "edits.md"} {
		page, err := os.ReadFile("../docs/" + name)
		check(t, err)
		var steps []step
		for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllSubmatch(page, -1) {
			for _, m := range regexp.MustCompile(`(?s)(.*?);\n((?:-- [^\n]*\n)*)`).FindAllStringSubmatch(string(block[1]), -1) {
				steps = append(steps, step{m[1], strings.TrimSpace(strings.ReplaceAll("\n"+m[2], "\n-- ", "\n"))})
			}
		}
		if len(steps) < 5 {
			t.Fatalf("found only %d statements in %s", len(steps), name)
		}
		t.Run(name, func(t *testing.T) { inBoth(t, steps) })
	}
}

func TestToJSON(t *testing.T) {
	const named = `<r xmlns="urn:d" xmlns:p="urn:p" p:k="v"><a>1</a><a xmlns="urn:e">2</a><p:a/>text<!--c--></r>`
	inBoth(t, []step{
		{`SELECT xml_to_json(NULL), xml_to_json('<a/>', NULL), xml_to_json('<a/>', '{"arrays": null}')`, `NULL|{"a":null}|{"a":null}`},
		{`SELECT json_array(xml_to_json('<a>007</a>'))`, `[{"a":"007"}]`},
		{`SELECT xml_to_json('<a q="&quot;\&#9;">"}&#13;&#10;\</a>')`, `{"a":{"@q":"\"\\\t","#text":"\"}\r\n\\"}}`},
		{`SELECT xml_to_json(xml_index('<a>x&#1;</a>', '{"repair": true}'))`, `{"a":"x\u0001"}`},
		{`SELECT xml_to_json('<r><a><b/></a><a/><a>x</a></r>')`, `{"r":{"a":[{"b":null},{},{"#text":"x"}]}}`},
		{`SELECT xml_to_json('<r><a><a/><a/></a><b><a/></b></r>')`, `{"r":{"a":{"a":[null,null]},"b":{"a":null}}}`},
		{`SELECT xml_to_json('<r><a>1</a></r>', '{"arrays": "always"}')`, `{"r":[{"a":["1"]}]}`},
		{`SELECT xml_to_json('<r><a/><b/><c/><c/></r>', '{"arrays": ["z", "b"]}')`, `{"r":{"a":null,"b":[null],"c":[null,null]}}`},
		{`SELECT hex(xml_to_json('<a> &#160; </a>') ->> 'a'), xml_to_json('<a> &#160; </a>', '{"arrays": "as-needed"}')`, `C2A0|{"a":null}`},
		{`SELECT xml_to_json('` + named + `')`,
			`{"r":{"@xmlns":"urn:d","@xmlns:p":"urn:p","@p:k":"v","a":[{"#text":"1"},{"@xmlns":"urn:e","#text":"2"}],"p:a":null,"#text":"text"}}`},
		{`SELECT xml_to_json(node) FROM xpath_each('` + named + `', '/*/namespace::p | /*/@* | /*/*[2] | /*/text()')`,
			`{"@xmlns:p":"urn:p"}` + "\n" + `{"@p:k":"v"}` + "\n" + `{"a":{"@xmlns:p":"urn:p","@xmlns":"urn:e","#text":"2"}}` + "\n" + `{"#text":"text"}`},
		{`SELECT xml_to_json(node) FROM xpath_each('<r><x xmlns:p="u"><a>1</a><a/></x><x><a>2</a></x></r>', '//a')`,
			`{"a":"1"}` + "\n" + `{"a":null}` + "\n" + `{"a":"2"}`},
		{`SELECT xml_to_json(node), xml_to_json(node, '{"arrays": "as-needed"}') FROM xpath_each('<r xmlns="u"><e><t>1</t></e></r>', '/*//*')`,
			`{"e":{"@xmlns":"u","t":"1"}}|{"e":{"@xmlns":"u","t":"1"}}` + "\n" + `{"t":"1"}|{"t":{"@xmlns":"u","#text":"1"}}`},
		{`SELECT xml_to_json(node) FROM xpath_each('` + named + `', '//comment()')`, `error: no place for a node of type comment`},
		{`SELECT xml_to_json('<a/>', '{"array": "always"}')`, `error: no such option: "array"`},
		{`SELECT xml_to_json('<a/>', '{"arrays": "never"}')`, `error: "as-needed", "always" or a list`},
		{`SELECT xml_to_json('<a/>', '{"arrays": [1]}')`, `error: "as-needed", "always" or a list`},
		{`SELECT xml_to_json('<a/>', '{"arrays": ["a/b"]}')`, `error: "a/b" is not a name`},
		{`SELECT xml_to_json('<a/>', 'always')`, `error: must be a JSON object`},
		{`SELECT xml_to_json('<a>')`, `error: xml_to_json: malformed XML`},
	})
}

// Only the last record shows that b is an array and c an object. The neighbours in the collection have other shapes.
func TestEveryFormHasTheShapeOfItsDocument(t *testing.T) {
	for _, records := range []int{2, 1000} { // without and with a summary
		const first = `{"a":{"b":["1"],"c":{"#text":"2"},"d":null}}`
		xml := `'<r>' || ` + repeat("<a><b>1</b><c>2</c><d/></a>", records) + ` || '<a><b/><b/><c n=""/></a></r>'`
		steps := []step{
			{createStore, ``},
			{`INSERT INTO xml_documents VALUES (1, 'x', xml_index(` + xml + `))`, ``},
			{`CREATE VIRTUAL TABLE c USING xml_collection`, ``},
			{`INSERT INTO c(name, xml) VALUES ('w', '<r><a><d n=""/><d/></a></r>'), ('x', ` + xml + `), ('y', '<r><a><b>1</b></a></r>')`, ``},
			{`INSERT INTO c(c) VALUES ('optimize')`, ``},
			{`CREATE VIRTUAL TABLE records USING xml_table(rows = '/r/a', b)`, ``},
			{`SELECT xml_to_json(e.node) FROM c, xpath_each(c.node, '/r/a[1]') AS e`,
				`{"a":{"d":[{"@n":""},{}]}}` + "\n" + first + "\n" + `{"a":{"b":"1"}}`},
		}
		for _, doc := range []string{xml, `CAST(` + xml + ` AS BLOB)`, `d.doc`, `xml_doc('x')`, `c.node`} {
			from := ` FROM xml_documents AS d JOIN c ON c.name = d.name`
			steps = append(steps,
				step{`SELECT json_object('a', xml_to_json(` + doc + `) -> '$.r.a[0]'), xml_pretty(` + doc + `) = xml_pretty(c.xml)` + from, first + `|1`},
				step{`SELECT xml_to_json(e.node), count(*)` + from + `, xpath_each(` + doc + `, '/r/a[d]') AS e GROUP BY 1`, fmt.Sprint(first, "|", records)},
				step{`SELECT xml_to_json(e.node)` + from + `, records(` + doc + `) AS e LIMIT 1`, first})
		}
		t.Run(fmt.Sprint(records), func(t *testing.T) { inBoth(t, steps) })
	}
}

func TestFromJSON(t *testing.T) {
	var steps []step
	for _, row := range [][2]string{
		{`{"a": [{"b": [1.50, true, null, "", {}], "c": [], "@n": -0e1, "@m": null}]}`, `<a n="-0e1"><b>1.50</b><b>true</b><b/><b/><b/></a>`},
		{`{"p": {"#text": "x", "b": "y", "#text": "z", "#text": "!", "b": null}}`, `<p>x<b>y</b>z!<b/></p>`},
		{`{"\u0061": {"@q": "\"<\n", "#text": "</a>]]>\ud83d\ude00\/\r"}}`, `<a q="&quot;&lt;&#10;">&lt;/a&gt;]]&gt;😀/&#13;</a>`},
		{`{"p:a": {"b": {"@xmlns": ""}, "@p:n": 1, "@xmlns:p": "urn:p", "@xmlns": "urn:d"}}`, `<p:a xmlns:p="urn:p" xmlns="urn:d" p:n="1"><b xmlns=""/></p:a>`},
		{`{"a": {"@xml:id": " x  y "}}`, `<a xml:id="x y"/>`},
		{`{"a><b": 1}`, `error: column 2: "a><b" is not a name`},
		{`{"a": {"@n=\"\" m": 1}}`, `error: is not a name`},
		{`{"a": {"": 1}}`, `error: "" is not a name`},
		{`{"a": {"#comment": "x"}}`, `error: "#comment" is not a name`},
		{`{"a:b:c": 1}`, `error: "a:b:c" is not a name`},
		{`{"p:a": 1}`, `error: add the key "@xmlns:p"`},
		{`{"a": {"b": {"@xmlns:p": "u"}, "p:c": 1}}`, `error: add the key "@xmlns:p"`},
		{`{"xmlns:a": 1}`, `error: must not have the prefix "xmlns"`},
		{`{"a": {"@xmlns:p": ""}}`, `error: empty namespace name`},
		{`{"a": {"@xmlns:xml": "u"}}`, `error: prefix "xml"`},
		{`{"a": {"@n": 1, "b": {"@n": 1}, "@n": 2}}`, `error: attribute "n" is repeated`},
		{`{"a": {"@xmlns:p": "u", "@xmlns:q": "u", "@p:n": 1, "@q:n": 2}}`, `error: attribute "q:n" is repeated`},
		{`{"a": {"@n": [1]}}`, `error: "@n" is text`},
		{`{"a": {"b": [[1]]}}`, `error: an array in the array "b"`},
		{`{"a": "x\u0000"}`, `error: in "a", character 2 of the text is U+0000`},
		{`{"a": "\uffff"}`, `error: U+FFFF`},
		{`{"a": "\ud800"}`, `error: U+D800`},
		{`{}`, `error: an object with one key`},
		{`[1]`, `error: an object with one key`},
		{`{"@a": 1}`, `error: an object with one key`},
		{`{"a": 1, "b": 2}`, `error: "b" is a second`},
		{`{"a": [1, 2]}`, `error: must have one item`},
		{`{"a": []}`, `error: must have one item`},
		{`{"a": 1,}`, `error: xml_from_json: bad JSON: line 1, column 9: expected a key`},
		{``, `error: expected a value, found the end`},
	} {
		steps = append(steps, step{`SELECT xpath_xml(xml_from_json('` + row[0] + `'), '/')`, row[1]})
		if !strings.HasPrefix(row[1], "error") {
			steps = append(steps, step{`SELECT xml_from_json('` + row[0] + `') = xml_index('` + row[1] + `')`, `1`})
		}
	}
	nested := func(depth int) string {
		return `xml_from_json(` + repeat(`{"a":[`, depth) + ` || 1 || ` + repeat(`]}`, depth) + `)`
	}
	inBoth(t, append(steps,
		step{`SELECT xml_from_json(NULL)`, `NULL`},
		step{`SELECT xml_from_json(xml_index('<a/>'))`, `error: a document already`},
		step{`SELECT xml_from_json(CAST('{"a":"' || x'ff' || '"}' AS BLOB))`, `error: not UTF-8`},
		step{`SELECT xml_info(d) ->> 'depth', xml_from_json(xml_to_json(d, '{"arrays": "always"}')) = d FROM (SELECT ` + nested(10000) + ` AS d)`, `10000|1`},
		step{`SELECT ` + nested(10001), `error: depth is over the limit of 10000`},
		step{`SELECT xml_from_json(` + repeat(`{"a":`, 10001) + ` || 1 || ` + repeat(`}`, 10001) + `)`, `error: depth is over the limit of 10000`},
		step{`SELECT xml_from_json(` + repeat(`[`, 5_000_000) + `)`, `error: depth is over the limit of 10000`}))
	connect(t, ":memory:").expect(`<a n="1">x"</a>|{"a":[null]}`,
		`SELECT xpath_xml(xml_from_json(jsonb_object('a', jsonb_object('@n', 1, '#text', 'x"'))), '/'), xml_to_json('<a/>', jsonb('{"arrays": ["a"]}'))`)
}

func TestPretty(t *testing.T) {
	var steps []step
	for _, row := range [][2]string{
		{`<a/>`, `<a/>`},
		{`<a> </a>`, `<a> </a>`},
		{`<!--c--><a n="1">   <?p x?><b></b>  </a><!--d-->`, "<!--c-->\n<a n=\"1\">\n  <?p x?>\n  <b/>\n</a>\n<!--d-->"},
		{`<a><p><b><i/> </b>x</p><c><d/></c></a>`, "<a>\n  <p><b><i/> </b>x</p>\n  <c>\n    <d/>\n  </c>\n</a>"},
		{`<a><p xml:space="preserve"> <b><i/></b></p><q xml:space="default"><b/></q></a>`,
			"<a>\n  <p xml:space=\"preserve\"> <b><i/></b></p>\n  <q xml:space=\"default\">\n    <b/>\n  </q>\n</a>"},
		{`<a><b/>` + strings.Repeat(" ", 300) + `x</a>`, `<a><b/>` + strings.Repeat(" ", 300) + `x</a>`},
		{`<a><b/>` + strings.Repeat(" ", 300) + `</a>`, "<a>\n  <b/>\n</a>"},
		{`<?xml version="1.1"?><!DOCTYPE a [<!ATTLIST a n ID #IMPLIED>]><a n="i">&#1;</a>`,
			"<?xml version=\"1.1\"?>\n<!DOCTYPE a [<!ATTLIST a n ID #IMPLIED>]>\n<a n=\"i\">&#1;</a>"},
	} {
		steps = append(steps, step{`SELECT xml_pretty('` + row[0] + `')`, row[1]}, step{`SELECT xml_pretty(xml_pretty('` + row[0] + `'))`, row[1]})
	}
	inBoth(t, append(steps,
		step{`SELECT xml_pretty(NULL), typeof(xml_pretty('<a/>'))`, `NULL|text`},
		step{`SELECT xml_pretty(node) FROM xpath_each('<a xmlns:p="u"><b n="1"><c/></b><p xml:space="preserve"><b><c/></b></p></a>', '//b | //@n')`,
			"<b xmlns:p=\"u\" n=\"1\">\n  <c/>\n</b>\nn=\"1\"\n<b xmlns:p=\"u\"><c/></b>"}))
}
