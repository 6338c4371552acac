package syntax

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/cockroachdb/errors"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

var accepted = []struct{ query, want string }{
	{"/", "/"},
	{"//a/@b", "/descendant-or-self::node()/child::a/attribute::b"},
	{"./..//text()", "self::node()/parent::node()/descendant-or-self::node()/child::text()"},
	{" preceding-sibling :: comment ( ) [ 1 ] ", "preceding-sibling::comment()[1]"},
	{`processing-instruction("x")|processing-instruction()`, "child::processing-instruction('x') | child::processing-instruction()"},
	{"p:a/p:*/*:a/*", "child::p:a/child::p:*/child::*:a/child::*"},
	{"Q{http://x/y}a/@Q{}*/Q{ a \n b }c/Q", "child::Q{http://x/y}a/attribute::Q{}*/child::Q{a b}c/child::Q"},
	{"div div div", "child::div div child::div"},
	{"***", "child::* * child::*"},
	{"or or(and)and mod", "child::or or child::and and child::mod"},
	{"text/node/child/count/for", "child::text/child::node/child::child/child::count/child::for"},
	{"a-b -c.d", "child::a-b - child::c.d"},
	{"1div 2", "1 div 2"},
	{"2*(3)", "2 * 3"},
	{"1.+.50", "1 + 0.5"},
	{"(1+2)*3-(4-5)", "(1 + 2) * 3 - (4 - 5)"},
	{"(1+2)+(3*4)", "(1 + 2) + 3 * 4"},
	{"1<2=3>=4!=5", "1 < 2 = 3 >= 4 != 5"},
	{"1---a|b", "1 - --child::a | child::b"},
	{"-(-1)", "-(-1)"},
	{"(a)[1][2]/b", "(child::a)[1][2]/child::b"},
	{"($v[1])[2]", "($v[1])[2]"},
	{"id('x')//a", "id('x')/descendant-or-self::node()/child::a"},
	{"(/)/a", "(/)/child::a"},
	{"(/)*2", "(/) * 2"},
	{"(1=/)and/", "1 = (/) and /"},
	{`concat("it's",'"',$p:v)`, `concat("it's", '"', $p:v)`},
	{"名前/é·", "child::名前/child::é·"},
	{strings.Repeat("9", 400), "2" + strings.Repeat("0", 308)},
}

var refused = []struct {
	query  string
	offset int
	msg    string
}{
	{" ", 0, "empty"},
	{"//a[b/c)", 7, `expected "]" but found ")"`},
	{"名前[", 3, "expected an expression but found the end of the query"},
	{"a/", 2, "expected a name or a node test"},
	{"/ * 5", 4, "expected an operator"},
	{"1div2", 1, `found "div2"`},
	{"a 'b'", 2, `the string "b"`},
	{"a = 'b", 4, "no closing '"},
	{"$ a", 0, "variable name"},
	{"p: a", 1, `found ":"`},
	{"*:*", 1, `found ":"`},
	{"Q{u", 0, `no closing "}"`},
	{"Q{u} a", 4, "expected a name"},
	{"1e-3", 1, "exponent"},
	{"descndant::a", 0, `did you mean "descendant"?`},
	{"a/txt()", 2, `did you mean "text"?`},
	{"text(1)", 5, `expected ")"`},
	{"a[contain(., 'x')]", 2, "unknown function contain(); did you mean contains()?"},
	{"fn:count(a)", 0, "did you mean count()?"},
	{"COUNT(a)", 0, "did you mean count()?"},
	{"xyzzy()", 0, "the nearest is"},
	{"count(: a", 5, "no comments"},
	{"concat(1 2)", 9, `expected "," or ")"`},
	{"true(1)", 0, "takes no arguments, not 1"},
	{"name(a, b)", 0, "at most 1 argument"},
	{"not()", 0, "takes 1 argument"},
	{"concat(1)", 0, "at least 2 arguments"},
	{"translate(1)", 0, "takes 3 arguments"},
	{"replace(1)", 0, "3 or 4 arguments"},
	{"count(1)", 6, "count() needs a node-set, not a number"},
	{"a[b | 'c']", 6, `"|" needs a node-set, not a string`},
	{"true()[1]", 0, "a predicate needs a node-set, not a boolean"},
	{"(1)/a", 1, `"/" needs a node-set`},
	{"..[a]", 2, "parent::node()[...]"},
	{"a/name()", 2, "write name(path)"},
	{"a/(b|c)", 2, "a/b | a/c"},
	{"a[b eq 1]", 4, `writes it "="`},
	{"a == 1", 2, `writes it "="`},
	{"a except b", 2, "no such operator"},
	{"(a, b)", 2, "no sequences"},
	{"for $x in a return $x", 0, `"for" expressions`},
	{"if (a) then 1 else 2", 0, "conditional"},
	{"'é\xff'", 2, "0xFF is not valid UTF-8"},
	{"'a\x00'", 2, "NUL"},
}

func mustParse(t *testing.T, query string) Expr {
	t.Helper()
	e, err := Parse(query, TestLibrary)
	if err != nil {
		t.Fatalf("Parse(%.80q): %v", query, err)
	}
	return e
}

func checkRoundTrip(t *testing.T, e Expr) {
	t.Helper()
	if text := Format(e); len(text) <= MaxLength {
		if diff := cmp.Diff(e, mustParse(t, text), cmpopts.IgnoreTypes(Pos(0))); diff != "" {
			t.Errorf("%s parses to another tree:\n%s", text, diff)
		}
	}
}

func TestParse(t *testing.T) {
	for _, c := range accepted {
		e := mustParse(t, c.query)
		if got := Format(e); got != c.want {
			t.Errorf("%s: got %s, want %s", c.query, got, c.want)
		}
		checkRoundTrip(t, e)
	}
}

func TestTree(t *testing.T) {
	want := &Chain{Pos: 0, Ops: []Op{Subtract, Add}, Operands: []Expr{
		&Number{Pos: 0, Value: 1},
		&Chain{Pos: 2, Ops: []Op{Multiply}, Operands: []Expr{
			&Variable{Pos: 2, Name: "v"},
			&Negate{Pos: 5, Signs: 2, X: &Literal{Pos: 7, Value: "s"}},
		}},
		&Path{Pos: 11, Absolute: true, Steps: []Step{
			{Pos: 11, Axis: DescendantOrSelf, Test: NodeTest{Kind: AnyNode}},
			{Pos: 13, Axis: Attribute, Test: NodeTest{Space: AnySpace}},
		}},
	}}
	if diff := cmp.Diff(Expr(want), mustParse(t, "1-$v*--'s'+//@*")); diff != "" {
		t.Error(diff)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range refused {
		_, err := Parse(c.query, TestLibrary)
		var got *Error
		if !errors.As(err, &got) || !errors.Is(err, ErrSyntax) || got.Offset != c.offset || !strings.Contains(got.Msg, c.msg) {
			t.Errorf("%q: got %v, want offset %d: %s", c.query, err, c.offset, c.msg)
		}
	}
}

func TestExcerpt(t *testing.T) {
	_, err := Parse(strings.Repeat("é", 99)+"\n]"+strings.Repeat("b", 99), TestLibrary)
	want := "offset 100: expected an operator or the end of the query but found \"]\" (in `..." +
		strings.Repeat("é", 29) + " ]" + strings.Repeat("b", 29) + "...`)"
	if err == nil || err.Error() != want {
		t.Errorf("got  %v\nwant %s", err, want)
	}
}

func TestDepthLimit(t *testing.T) {
	for _, pair := range [][2]string{{"(", ")"}, {"a[", "]"}, {"not(", ")"}, {"-(1+", ")"}} {
		nest := func(n int) string { return strings.Repeat(pair[0], n) + "a" + strings.Repeat(pair[1], n) }
		mustParse(t, Format(mustParse(t, nest(MaxDepth)+"+"+nest(MaxDepth))))
		for _, depth := range []int{MaxDepth + 1, 200_000} {
			if _, err := Parse(nest(depth), TestLibrary); !errors.Is(err, ErrLimit) || errors.Is(err, ErrSyntax) {
				t.Errorf("%s nested %d deep: got %v", pair[0], depth, err)
			}
		}
	}
}

func TestLengthLimit(t *testing.T) {
	for _, unit := range []string{"a or ", "a/", "-", "a|", "1+", "a[1]/", "a"} {
		query := strings.Repeat(unit, (MaxLength-1)/len(unit)) + "a"
		query += strings.Repeat(" ", MaxLength-len(query))
		if text := Format(mustParse(t, query)); len(text) < MaxLength {
			t.Errorf("%q: the tree prints as only %d bytes", unit, len(text))
		}
		if _, err := Parse(query+" ", TestLibrary); !errors.Is(err, ErrLimit) {
			t.Errorf("%q past the limit: got %v", unit, err)
		}
	}
}

func TestConformanceCases(t *testing.T) {
	data := os.Getenv("XPATHLITE_DATA")
	if data == "" {
		t.Skip("XPATHLITE_DATA is not set")
	}
	files, _ := filepath.Glob(filepath.Join(data, "xpath", "*.jsonl"))
	if len(files) == 0 {
		t.Fatalf("no cases in %s", data)
	}
	// In these the fault lies in the document or in a prefix that it lacks.
	wellFormed := map[string]bool{"everyday/7": true, "everyday/8": true, "everyday/28": true}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range bytes.Lines(content) {
			var c struct{ ID, Query, Type string }
			if err := json.Unmarshal(line, &c); err != nil {
				t.Fatal(err)
			}
			if c.Type != "error" || wellFormed[c.ID] {
				checkRoundTrip(t, mustParse(t, c.Query))
			} else if _, err := Parse(c.Query, TestLibrary); err == nil {
				t.Errorf("%s: %q was accepted", c.ID, c.Query)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range accepted {
		f.Add(c.query)
	}
	for _, c := range refused {
		f.Add(c.query)
	}
	f.Fuzz(func(t *testing.T, query string) {
		e, err := Parse(query, TestLibrary)
		if err == nil {
			checkRoundTrip(t, e)
			return
		}
		var got *Error
		if !errors.As(err, &got) || got.Offset > utf8.RuneCountInString(query) || !utf8.ValidString(got.Error()) {
			t.Errorf("%q: bad error %q", query, err)
		}
	})
}
