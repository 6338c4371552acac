package lower_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

func TestLowering(t *testing.T) {
	for xpath, want := range map[string]string{
		"/":                         "/",
		"//a/@b":                    "/descendant-or-self::node()/a/@b",
		"(a | b)[c]/..":             "(a | b)[check{boolean(c)}]/parent::node()",
		"a[b][2][c][last()][d]":     "a[check{boolean(b)}][check{position() = 2}][check{boolean(c)}][check{position() = last()}][check{boolean(d)}]",
		"a[$n][$s]":                 "a[check{position() = $n}][check{boolean($s)}]",
		"--a + -'1'":                "number(a) + -number('1')",
		"a or 1 and $b":             "boolean(a) or (boolean(1) and $b)",
		"string-length()":           "string-length(string(.))",
		"contains(a, b)":            "contains(a, string(b))",
		"concat(1, a, 'x')":         "concat(string(1), string(a), 'x')",
		"not(empty(a))":             "not(not(boolean(a)))",
		"exists(1)":                 "true()",
		"'x' = $s":                  "'x' = $s",
		"'x' < $s":                  "number('x') < number($s)",
		"'x' = 1":                   "number('x') = 1",
		"'x' = a":                   "a = 'x'",
		"'x' < a":                   "a > number('x')",
		"a < $b":                    "number(boolean(a)) < number($b)",
		"'x' = true()":              "number(boolean('x')) = number(true())",
		"1 < 2 < '3' = a":           "number((1 < 2) < number('3')) = number(boolean(a))",
		"$none/self::text()/text()": "$none/self::text()/text()",
	} {
		if _, prints := enginetest.Translate(t, xpath); prints["lower"] != want {
			t.Errorf("%s\n got %s\nwant %s", xpath, prints["lower"], want)
		}
	}
}
