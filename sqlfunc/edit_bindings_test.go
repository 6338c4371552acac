package sqlfunc_test

import "testing"

func TestInsertWithBindings(t *testing.T) {
	const bound = `, '{"xmlns:p": "v"}')`
	inBoth(t, editSteps([][2]string{
		{`xml_insert('<a><b n="1"/><b n="2"/></a>', '//b[@n = $n]', 'x', NULL, '{"$n": 2}')`, `<a><b n="1"/><b n="2">x</b></a>`},
		{`xml_insert('<a/>', '/a', 'x', 'first', NULL)`, `<a>x</a>`},
		{`xml_insert('<a xmlns="u"/>', '/a', '<b/>', 'last', '{"xmlns": "u"}')`, `<a xmlns="u"><b xmlns=""/></a>`},
		{`xml_insert('<a/>', '/a', '<p:b/>', 'last'` + bound, `<a><p:b xmlns:p="v"/></a>`},
		{`xml_insert('<a xmlns:p="u"/>', '/a', '<p:b p:n=""/>', 'last'` + bound, `<a xmlns:p="u"><p:b xmlns:p="v" p:n=""/></a>`},
		{`xml_insert('<a/>', '/a', 1, '@p:n'` + bound, `<a xmlns:p="v" p:n="1"/>`},
		{`xml_insert('<a xmlns:p="u" p:n=""/>', '/a', 1, '@p:n'` + bound, `<a xmlns:p="u" xmlns:p1="v" p:n="" p1:n="1"/>`},
		{`xml_insert('<a xmlns:q="v" q:n=""/>', '/a', 1, '@p:n'` + bound, `<a xmlns:q="v" q:n="1"/>`},
		{`xml_insert('<a/>', '/a', '<p:b/>', 'last', json_object('xmlns:p', '"><c/>'))`, `<a><p:b xmlns:p="&quot;&gt;&lt;c/&gt;"/></a>`},
		{`xml_insert('<a/>', '/a', 'x', 'last', '[]')`, `error: bindings`},
	}))
}
