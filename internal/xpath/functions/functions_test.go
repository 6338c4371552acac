package functions_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
)

// examples has a call of each function, and its value.
var examples = map[string]string{
	"//a[last()]": "4", "//a[position() = 2]": "1.5", "count(//a)": "3", "id('z k')": "1.5", "local-name(//p:e)": "e",
	"namespace-uri(//p:e)": "urn:p", "name(//p:e)": "p:e",
	"string(1 div 0)": "Infinity", "concat(//a, '-', 2)": "3-2", "starts-with(/r, '31')": "true", "contains(/r, '.54')": "true",
	"substring-before('a/b/c', '/')": "a", "substring-after('a/b/c', '/')": "b/c", "substring('héllo', 2, 3)": "éll",
	"string-length('é')": "1", "normalize-space(' a  b ')": "a b", "translate('abc', 'ab', 'x')": "xc",
	"boolean(//none)": "false", "not(0)": "true", "true()": "true", "false()": "false", "count(//a[lang('en')])": "3",
	"number(' 7 ')": "7", "sum(//a)": "8.5", "floor(-1.5)": "-2", "ceiling(-1.5)": "-1", "round(2.5)": "3",
	"lower-case('É')": "é", "upper-case('ß')": "SS", "ends-with(/r, '54')": "true", "matches('aB', '^ab$', 'i')": "true",
	"replace('abc', '(b)', '[$1]')": "a[b]c", "string-join(//a, '+')": "3+1.5+4", "exists(0)": "true", "empty(//none)": "true",
	"abs(-2)": "2", "min(//a)": "1.5", "max(//a)": "4", "avg(//a[. > 2])": "3.5", "max(//none)": "NaN", "sum(//none)": "0", "min('7')": "7",
	"tokenize('a,,b', ',')[3]": "b", "contains-token(//a, ' 4')": "true", "compare('é', 'z')": "1", "normalize-unicode('e\u0301')": "é",
	"head(//a)": "3", "tail(//a)": "1.5", "subsequence(//a, 2.5, 1)": "4", "reverse(//a)": "4", "sort(//a)": "1.5", "data(//a)[2]": "1.5",
	"count(distinct-values((1, 2, 1)))": "2", "index-of(//a, '4')": "3", "root(//p:e)": "31.54",
}

func TestEachFunction(t *testing.T) {
	d := enginetest.Open(t, `<r xmlns:p="urn:p" xml:lang="en-GB"><a>3</a><a xml:id="k">1.5</a><a>4</a><p:e/></r>`)
	called := map[string]bool{}
	for xpath, want := range examples {
		if got := enginetest.Text(t, d, xpath); got != want {
			t.Errorf("%s is %q, want %q", xpath, got, want)
		}
		for _, word := range strings.FieldsFunc(xpath, func(r rune) bool { return r == '(' || r == '[' }) {
			called[word] = true
		}
	}
	for name := range functions.Library {
		if !called[name] {
			t.Errorf("%s() has no example", name)
		}
	}
}
