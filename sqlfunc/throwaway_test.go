package sqlfunc_test

import (
	"strings"
	"testing"
)

// XML that is parsed for a query is not compressed. That must not show in what is stored or described.
func TestParsedXMLIsStoredAsEver(t *testing.T) {
	const root = ` FROM t, xpath_each(t.x, '/') AS e`
	inBoth(t, []step{
		{`CREATE TABLE t AS SELECT '<r>` + strings.Repeat("<a>tin and lead</a>", 3000) + `</r>' AS x`, ""},
		{`SELECT xpath_eval(x, 'count(//a[. = "tin and lead"])') FROM t`, "3000"},
		{`SELECT xml_index(e.node) = xml_index(x)` + root, "1"},
		{`SELECT xml_index(e.node, '{"search": true}') = xml_index(x, '{"search": true}')` + root, "1"},
		{`SELECT xml_info(x) = xml_info(xml_index(x)), xml_info(e.node) = xml_info(xml_index(x))` + root, "1|1"},
		{`SELECT xml_index(xml_doc('t', 'x', t.rowid)) = xml_index(x)` + root, "1"},
	})
}
