package lower_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

func TestLowering(t *testing.T) {
	for xpath, want := range map[string]string{
		"/":                              "/",
		"//a/@b":                         "/descendant-or-self::node()/a/@b",
		"(a | b)[c]/..":                  "(a | b)[check{boolean(c)}]/parent::node()",
		"a[b][2][c][last()][d]":          "a[check{boolean(b)}][check{position() = 2}][check{boolean(c)}][check{position() = last()}][check{boolean(d)}]",
		"a[$n][$s]":                      "a[check{position() = $n}][check{boolean($s)}]",
		"--a + -'1'":                     "number(a) + -number('1')",
		"a or 1 and $b":                  "boolean(a) or (boolean(1) and $b)",
		"string-length()":                "string-length(string(.))",
		"contains(a, b)":                 "contains(a, string(b))",
		"concat(1, a, 'x')":              "concat(string(1), string(a), 'x')",
		"not(empty(a))":                  "not(not(boolean(a)))",
		"exists(1)":                      "true()",
		"'x' = $s":                       "'x' = $s",
		"'x' < $s":                       "number('x') < number($s)",
		"'x' = 1":                        "number('x') = 1",
		"'x' = a":                        "a = 'x'",
		"'x' < a":                        "a > number('x')",
		"a < $b":                         "number(boolean(a)) < number($b)",
		"'x' = true()":                   "number(boolean('x')) = number(true())",
		"1 < 2 < '3' = a":                "number((1 < 2) < number('3')) = number(boolean(a))",
		"a/name()":                       "for $. as focus in a return name(.)",
		"a/(b)":                          "op:node-set(for $. as focus in a return b)",
		"$words[. = 'x'][2]":             "keep $. as focus in (keep $. as focus in $words if $. = 'x') if position() = 2",
		"every $x in a satisfies $words": "not(some $x in a satisfies not(op:boolean($words)))",
		"1 + 2 idiv a * 3":               "1 + (op:idiv(2, a) * 3)",
		"'a' lt $s":                      "'a' < $s",
		"a eq 1":                         "op:eq(a, 1)",
		"$words < 1":                     "$words < 1",
		"($n, $s) = a":                   "op:=(op:sequence($n, $s), a)",
		"if (a) then b else ()":          "if (boolean(a)) then b else op:node-set(op:sequence())",
		"count($words) + count(a)":       "op:count($words) + count(a)",
		"$none/self::text()/text()":      "$none/self::text()/text()",
	} {
		if _, prints := enginetest.Translate(t, xpath); prints["lower"] != want {
			t.Errorf("%s\n got %s\nwant %s", xpath, prints["lower"], want)
		}
	}
}
