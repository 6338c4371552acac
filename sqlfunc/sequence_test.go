package sqlfunc_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
)

func TestManualOfXPath(t *testing.T) {
	page, err := os.ReadFile("../docs/xpath.md")
	check(t, err)
	quote := func(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
	doc := quote(string(regexp.MustCompile("(?s)```xml\n(.*?)```").FindSubmatch(page)[1]))
	var steps []step
	examples := map[string]string{}
	for _, m := range regexp.MustCompile("(?m)^\\| (?:`([a-z-]+)\\()?.*\\| `([^`]*)` \\| `([^`]*)` \\|$").FindAllStringSubmatch(string(page), -1) {
		xpath := strings.ReplaceAll(m[2], `\|`, "|")
		examples[m[1]] = xpath
		steps = append(steps, step{"SELECT xpath_eval(" + doc + ", " + quote(xpath) + ") || ''", m[3]})
	}
	for name := range functions.Library {
		if !strings.Contains(examples[name], name+"(") {
			t.Errorf("the manual has no example of %s()", name)
		}
	}
	inBoth(t, steps)
}

func TestSequencesInSQL(t *testing.T) {
	const doc = `'<r><a n="1">x"</a><a n="2">y</a><b/></r>'`
	each := func(xpath string) string { return ` FROM xpath_each(` + doc + `, '` + xpath + `')` }
	inBoth(t, []step{
		{`SELECT xpath_eval(` + doc + `, '//a, 1.5, "\", true(), 0 div 0, -1 div 0') AS j, json_type(xpath_eval('<a/>', '()'))`,
			`["x\"","y",1.5,"\\",true,null,-9e999]|array`},
		{`SELECT json_array(xpath_eval('<a/>', '1 to 2'), xpath_eval('<a/>', 'if (a) then "s" else 1'), xpath_eval('<a/>', 'if (b) then "s" else 1'))`, `[[1,2],"s",1.0]`},
		{`SELECT xpath_eval('<a/>', '1 eq 1'), xpath_eval('<a/>', 'a eq ""'), xpath_eval('<a/>', 'a/@b eq ""')`, `1|[true]|[]`},
		{`SELECT xpath_eval('<a/>', 'abs($v)', '{"$v": -1}') || '', xpath_eval('<a/>', 'abs($v)', '{"$v": [-1]}'), xpath_eval('<a/>', '$v', '{"$v": ["a", null, 2]}')`,
			`1.0|[1]|["a",2]`},
		{`SELECT xpath_text(` + doc + `, '//a/name()'), xpath_text('<a/>', '()'), xpath_number('<a/>', '2 to 3') = 2, xpath_exists('<a/>', '(a, 0)')`, `a|NULL|1|1`},
		{`SELECT xpath_exists('<a/>', '1 to 2')`, `error: xpath_exists: offset 0: several items`},
		{`SELECT xpath_xml(` + doc + `, '//b, //a[2], //b')`, `<b/><a n="2">y</a><b/>`},
		{`SELECT xpath_xml('<a/>', 'a, 1')`, `error: xpath_xml: the query does not select nodes: item 2 is a number`},
		{`SELECT xpath_eval('<a/>', '$v', '{"$v": [[1]]}')`, `error: xpath_eval: bindings: $v: item 1`},
		{`SELECT xml_remove(` + doc + `, '//b, //a, //b') = xml_index('<r/>')`, `1`},

		{`SELECT key, type, name, typeof(value), value, xml, path, id IS NULL, xpath_text(node, 'name()')` + each(`"s", //a[2], 2, 2.5, false(), 0 div 0`),
			"0|string|NULL|text|s|NULL|NULL|1|NULL\n" + `1|element|a|text|y|<a n="2">y</a>|/r[1]/a[2]|0|a` + "\n2|number|NULL|integer|2|NULL|NULL|1|NULL\n" +
				"3|number|NULL|real|2.5|NULL|NULL|1|NULL\n4|boolean|NULL|integer|0|NULL|NULL|1|NULL\n5|number|NULL|null|NULL|NULL|NULL|1|NULL"},
		{`SELECT type, value` + each(`count(//a)`), `number|2`},
		{`SELECT count(*), sum(value), count(node), count(id), count(DISTINCT type)` + each(`(1 to 5000) ! (., //@n[. = 2])`), `10000|12512500|5000|5000|2`},
		{`SELECT count(*)` + each(`1 to 20`) + ` WHERE value > 9`, `11`},
		{`SELECT group_concat(key)` + each(`"a", 7, //@n, "7", 1`) + ` WHERE value = '1'`, `2,5`},
		{`SELECT group_concat(key)` + each(`reverse(//*)`) + ` WHERE id > 4 AND key >= 1`, `1`},
		{`SELECT group_concat(key) FROM (SELECT key` + each(`//b, //a, 1, //b, /r, "s"`) + ` ORDER BY id)`, `3,6,5,1,2,0,4`},
		{`SELECT group_concat(key) FROM (SELECT key` + each(`//b, "z", //b, "a"`) + ` ORDER BY id, value, key DESC)`, `3,1,2,0`},
		{`SELECT group_concat(n) FROM (SELECT count(*) AS n` + each(`//b, //a, //b`) + ` GROUP BY id)`, `1,1,2`},
		{`SELECT group_concat(e.value || w.value) FROM xpath_each(` + doc + `, 'reverse(//a)') AS e, xpath_each(e.node, '1 to @n') AS w`, `y1,y2,x"1`},
		{`SELECT count(*) FROM xpath_each('<a/>', '1 to 3000') AS a JOIN xpath_each('<a/>', '(1 to 3000) ! (2 * .)') AS b ON b.value = a.value`, `1500`},

		{`CREATE VIRTUAL TABLE t USING xml_table(rows = 'reverse(//a)', words JSON PATH 'tokenize(.), @n = 1', big INTEGER PATH '@n gt "1"', half REAL PATH 'b/(. div 2)')`, ``},
		{`SELECT * FROM t(` + doc + `)`, `["y",false]|1|NULL` + "\n" + `["x\"",true]|0|NULL`},
	})
}

// The calls on the rows of a cursor are answered from batches.
func TestSequencesInBatches(t *testing.T) {
	const rows = ` FROM xpath_each('<r>' || replace(hex(zeroblob(500)), '00', '<a>p q</a><a n="1">"</a>') || '</r>', '//a')`
	inBoth(t, []step{
		{`SELECT xpath_eval(node, 'tokenize(.), @n, count(@*)') AS v, count(*)` + rows + ` GROUP BY v`, `["\"","1",1]|500` + "\n" + `["p","q",0]|500`},
		{`SELECT xpath_eval(node, 'if (@n) then true() else string()') AS v, count(*)` + rows + ` GROUP BY v`, "1|500\np q|500"},
		{`SELECT xpath_text(node, 'tokenize(.)[2]') AS v, count(*)` + rows + ` GROUP BY v`, "NULL|500\nq|500"},
	})
}
