package scalar

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"
)

func mustCompile(t *testing.T, pattern, flags string) *Pattern {
	t.Helper()
	p, err := CompilePattern(pattern, flags)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestMatch(t *testing.T) {
	for _, c := range []struct {
		s, pattern, flags string
		want              bool
	}{
		{"", "", "", true},
		{"golden", "old", "", true},
		{"golden", "^old$", "", false},
		{"GOLD", "old", "", false},
		{"GÖLD", "öld", "ii", true},
		{"a\nb", "a.b", "", false},
		{"a\nb", "a.b", "s", true},
		{"a\nb", "^b", "", false},
		{"a\nb", "^b", "m", true},
		{"ab", "a \n b", "x", true},
		{"a b", "a[ ] b", "x", true},
		{"a b", `a\ s b`, "x", true},
		{"[b", `\[ b`, "x", true},
		{" b", "[] ] b", "x", true},
		{" b", "[[:digit:] ] b", "x", true},
		{"a", "[+-[:alpha:]]|a", "", true},
		{"ab", ".", "q", false},
		{"A. b", "a. B", "qix", true},
	} {
		if got := mustCompile(t, c.pattern, c.flags).Match([]byte(c.s), func() {}); got != c.want {
			t.Errorf("matches(%q, %q, %q) = %v", c.s, c.pattern, c.flags, got)
		}
	}
}

func TestBadPatterns(t *testing.T) {
	for _, c := range [][3]string{
		{"a", "g", "flag 'g'"},
		{"(a", "", "missing closing )"},
		{`(a)\1`, "", "invalid escape"},
		{"[a-z-[aeiou]]", "", "subtracted"},
		{"(" + strings.Repeat("a", 9999), "", "missing closing )"},
	} {
		_, err := CompilePattern(c[0], c[1])
		if err == nil || !strings.Contains(err.Error(), c[2]) || len(err.Error()) > 200 {
			t.Errorf("%.20q with flags %q: got %v, want %s", c[0], c[1], err, c[2])
		}
	}
}

func TestReplace(t *testing.T) {
	for _, c := range []struct{ s, pattern, flags, replacement, want string }{
		{"banana", "an", "", "<$0>", "b<an><an>a"},
		{"banana", "x", "", "y", "banana"},
		{"banana", "a.*?", "", "", "bnn"},
		{"ab", "(a)|(b)", "", "[$1,$2,$3]", "[a,,][,b,]"},
		{"a", "(a)", "", "$10$01$1x", "a0aax"},
		{"abcdefghij", "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)", "", "$10$11", "ja1"},
		{"a", "a", "", `\$1\\`, `$1\`},
		{"a.b", ".", "q", `$1\`, `a$1\b`},
		{"aaa", "^a", "", "b", "baa"},
		{"aa\nAa", "^a", "mi", "b", "ba\nba"},
		{"a+a+", `^\Qa+`, "", "b", "ba+"},
	} {
		p := mustCompile(t, c.pattern, c.flags)
		got, err := p.AppendReplaced([]byte(">"), []byte(c.s), []byte(c.replacement), len(c.want), func() {}, func(int) {})
		if err != nil || string(got) != ">"+c.want {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
		got, err = p.AppendReplaced([]byte(">"), []byte(c.s), []byte(c.replacement), len(c.want)-1, func() {}, func(int) {})
		if !errors.Is(err, ErrTooLong) || string(got) != ">" {
			t.Errorf("%+v past the limit: got %q, %v", c, got, err)
		}
	}
}

func TestBadReplacements(t *testing.T) {
	for _, c := range [][3]string{
		{"a*", "", "empty string"},
		{`\b`, "", "empty string"},
		{"x", "$", "digit"},
		{"x", "$a", "digit"},
		{"x", `\n`, "must be followed"},
		{"x", `a\`, "must be followed"},
	} {
		_, err := mustCompile(t, c[0], "").AppendReplaced(nil, []byte("a"), []byte(c[1]), math.MaxInt, func() {}, func(int) {})
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v", c, err)
		}
	}
}

func TestReplaceAgreesWithRegexp(t *testing.T) {
	r := newRand()
	for _, pattern := range []string{"aa", "(a)b?", "^(.)", "(?m)^(a|é)", `\b(\w)`, `\B(a)|é`, "(.)$", "^a|(b+)"} {
		p, re := mustCompile(t, pattern, ""), regexp.MustCompile(pattern)
		for range 500 {
			s := randomText(r, "aabé \n", 12)
			got, err := p.AppendReplaced(nil, []byte(s), []byte("<$0|$1>"), math.MaxInt, func() {}, func(int) {})
			if want := re.ReplaceAllString(s, "<$0|$1>"); err != nil || string(got) != want {
				t.Fatalf("%s on %q: got %q, %v; want %q", pattern, s, got, err, want)
			}
		}
	}
}
