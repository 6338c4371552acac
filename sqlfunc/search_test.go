package sqlfunc_test

import (
	"strings"
	"testing"
)

func TestSearchOption(t *testing.T) {
	s := connect(t, ":memory:")
	s.exec(`CREATE TABLE d AS SELECT x, xml_index(x) AS plain, xml_index(x, '{"search": true}') AS found FROM (SELECT ? AS x)`,
		"<r>"+strings.Repeat("<a>silver and iron</a>", 3000)+"<a>xylo<b k='v'>phone</b></a></r>")
	const explained = `instr(xpath_explain(found, '//a[contains(., "xylophone")]'), 'substring index') > 0`
	s.expect("1|1|1", `SELECT xml_info(found) ->> '$.sections.search' > 0, xml_info(plain) ->> '$.sections.search' IS NULL, xml_valid(found) FROM d`)
	s.expect("1|xylophone", `SELECT `+explained+`, xpath_text(xml_doc('d', 'found', 1), '//a[contains(., $s)]', '{"$s": "loph"}') FROM d`)
	s.expect("1|1|1|1", `SELECT xml_index(plain, '{"search": 1}') = found, xml_index(found, '{"search": 1}') = found,
		xml_index(x, '{"search": false}') = plain, xml_index(x, '{"search": true, "repair": true}') = found FROM d`)
	s.expect("1|1", `SELECT xml_index(xml_doc('d', 'plain', 1), '{"search": true}') = found,
		(SELECT xml_index(node, '{"search": true}') FROM xpath_each(plain, '/r')) = found FROM d`)
	s.expect("1", `SELECT xml_index('<a>short</a>', '{"search": true}') = xml_index('<a>short</a>')`)
}
