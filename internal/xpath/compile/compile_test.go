package compile_test

import (
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

func TestPlans(t *testing.T) {
	for xpath, want := range map[string]string{
		"/a//b":                  "a {automaton summary}, descendant::b {automaton summary}",
		"a/text()":               "a {automaton summary}, text() {automaton}",
		"a/following::b":         "a {automaton summary}, following::b {}",
		"ancestor::a[b][2]":      "b {automaton summary}\nancestor::a[b][position() = 2] {}",
		"a[. = 1 and .. and b]":  "parent::node() {summary}\nb {automaton summary}\na[. = 1 and b] {automaton summary}, self::node()[parent::node()] {summary}",
		"a[1][. = 'x']":          "a {automaton summary}, self::node()[position() = 1] {summary}, self::node()[. = 'x'] {automaton summary}",
		"a[count(b) > 1] | //@c": "b {automaton summary}\na[check{subject > 1; subject: count(column{b})}] {automaton summary}\ndescendant::@c {automaton summary}",
		"1 + 1":                  "",
	} {
		if _, prints := enginetest.Translate(t, xpath); prints["compile"] != want {
			t.Errorf("%s\n got %s\nwant %s", xpath, prints["compile"], want)
		}
	}
}

func TestOperatorsAndConversions(t *testing.T) {
	d := enginetest.Open(t, "<r><a>1</a><a>2</a><b>2</b></r>")
	for xpath, want := range map[string]string{
		"7 mod 4 * -2 div 4": "-1.5", "//a = //b": "true", "//a > //b": "false", "//a != //a": "true", "3 > 2 > 1": "false",
		"//a + true()": "2", "boolean(0 div 0) or ''": "false", "count(//a[. < count(//a)])": "1", "(//b | //a)[last()]": "2",
	} {
		if got := enginetest.Text(t, d, xpath); got != want {
			t.Errorf("%s is %s, want %s", xpath, got, want)
		}
	}
}
