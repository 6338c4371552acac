package sqlfunc_test

import (
	"strings"
	"testing"
)

func TestReadingOptions(t *testing.T) {
	s := connect(t, ":memory:")
	const cafe = `x'3C613E636166E93C2F613E'` // <a>café</a> in windows-1252
	for query, want := range map[string]string{
		`SELECT xpath_text(xml_index(` + cafe + `, '{"encoding": "cp1252"}'), '/')`:                 "café",
		`SELECT xpath_text(xml_index(` + cafe + `, json_object('repair', TRUE)), '/')`:              "café",
		`SELECT xpath_text(xml_index(` + cafe + `, jsonb('{"html": true}')), '//body/a')`:           "café",
		`SELECT xpath_text(xml_index('<a>é</a>', '{"encoding": "cp1252"}'), '/')`:                   "é",
		`SELECT xml_index('<a/>', NULL) = xml_index(xml_index('<a/>'), '{"html": true}')`:           "1",
		`SELECT xml_index(NULL, '{}') IS NULL, (SELECT count(*) FROM xml_repairs(NULL))`:            "1|0",
		`SELECT xpath_eval(xml_index('<a>&#27;</a>', '{"repair": true}'), '/a')`:                    `["\u001b"]`,
		`SELECT xml_valid(xml_index('<a>&#27;</a>', '{"repair": true}'))`:                           "1",
		`SELECT xml_valid('<a>&#55357;&#56832;</a>'), xml_error('<a>&#55357;&#56832;</a>') IS NULL`: "0|0",
		`SELECT xml_error('<a>')`: "malformed XML: line 1, column 4: the input ends before <a> is closed",

		`SELECT * FROM xml_repairs(` + cafe + `)`:                                  "1|7|read invalid UTF-8 as windows-1252: byte 0xE9",
		`SELECT count(*) FROM xml_repairs(` + cafe + `, '{"encoding": "cp1252"}')`: "0",
		`SELECT count(*) FROM xml_repairs(xml_index('<a/>'))`:                      "0",
		`SELECT group_concat(r.column) FROM (SELECT '<a>& &</a>' AS x UNION ALL SELECT '<a/>' UNION ALL SELECT '<a>') AS t, xml_repairs(t.x) AS r`: "4,6,4",
	} {
		if got := strings.TrimSpace(s.print(query)); got != want {
			t.Errorf("%s:\n got %s\nwant %s", query, got, want)
		}
	}
	for query, want := range map[string]string{
		`SELECT xml_index('<a/>', '{"repiar": true}')`:          `no such option: "repiar"; there are "encoding", "repair", "html" and "search"`,
		`SELECT xml_index('<a/>', '{"repair": [1]}')`:           `"repair" must be true or false`,
		`SELECT xml_index('<a/>', '{"encoding": "klingon"}')`:   `encoding "klingon" is not supported`,
		`SELECT xml_index('<a/>', 'repair')`:                    `not "repair"`,
		`SELECT xml_index('<a>&</a>', '{"repair": false}')`:     `with '{"repair": true}'`,
		`SELECT xpath_text(` + cafe + `, '/')`:                  `with '{"encoding": "NAME"}' or '{"repair": true}'`,
		`SELECT xml_index('<html><br></html>')`:                 `with '{"html": true}'`,
		`SELECT xml_index('<a><b></a>')`:                        `does not match <b>`,
		`SELECT * FROM xml_repairs('<a><b></a>')`:               `does not match <b>`,
		`SELECT * FROM xml_repairs('<a>' || zeroblob(2000001))`: `xml_index has no such limit`,
	} {
		if got := strings.TrimSpace(s.print(query)); !strings.HasPrefix(got, "error: ") || !strings.HasSuffix(got, want) {
			t.Errorf("%s:\n got %s\nwant %s", query, got, want)
		}
	}
}
