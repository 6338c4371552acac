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
	{"processing-instruction(x)[$Q{}v = $Q{ u }v]", "child::processing-instruction('x')[$v = $Q{u}v]"},
	{`concat("it's",'"',$p:v)`, `concat("it's", '"', $p:v)`},
	{"名前/é·", "child::名前/child::é·"},
	{"let $a:=1, $b := (/) return some $c in $a satisfies every $d in $b satisfies $e", "let $a := 1 return let $b := (/) return some $c in $a satisfies every $d in $b satisfies $e"},
	{"for $a in (1,2), $ b in () return if ($a) then (/) else +$b", "for $a in (1, 2) return for $b in () return if ($a) then (/) else +$b"},
	{"(for $a in 1 return 2) + (if (1, 2) then 3 else 4)", "(for $a in 1 return 2) + (if (1, 2) then 3 else 4)"},
	{"if + for * some/let[every]", "child::if + child::for * child::some/child::let[child::every]"},
	{"to to to||is is eq", "child::to to child::to || child::is is child::eq"},
	{"(1 eq 2) = (3 << 4) and 1 ge 2", "(1 eq 2) = (3 << 4) and 1 ge 2"},
	{"a union b except c intersect d", "child::a | child::b except child::c intersect child::d"},
	{"-1=>abs()=>fn:round(2) idiv 1e1", "round(abs(-1), 2) idiv 10"},
	{"-a!b!(c!d)", "-child::a ! child::b ! (child::c ! child::d)"},
	{"a/name()/b//(c|d)[1]/$v/'s'", "child::a/name()/child::b/descendant-or-self::node()/(child::c | child::d)[1]/$v/'s'"},
	{"/(a)/.[1]/..[2]", "/(child::a)/self::node()[1]/parent::node()[2]"},
	{"(a/(b))/(c), (a!b)/c", "child::a/(child::b)/(child::c), (child::a ! child::b)/child::c"},
	{`'a''"b' (: a (: nested :) comment :), a (::) [1]`, `"a'""b", child::a[1]`},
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
	{"p: a", 1, `found ":"`},
	{"*:*", 1, `found ":"`},
	{"Q{u", 0, `no closing "}"`},
	{"Q{u} a", 4, "expected a name"},
	{"descndant::a", 0, `did you mean "descendant"?`},
	{"a/txt()", 2, "did you mean text()?"},
	{"text(1)", 5, `expected ")"`},
	{"a[contain(., 'x')]", 2, "unknown function contain(); did you mean contains()?"},
	{"COUNT(a)", 0, "did you mean count()?"},
	{"xyzzy()", 0, "the nearest is"},
	{"count(: a", 5, `no closing ":)"`},
	{"concat(1 2)", 9, `expected "," or ")"`},
	{"true(1)", 0, "takes no arguments, not 1"},
	{"name(a, b)", 0, "at most 1 argument"},
	{"not()", 0, "takes 1 argument"},
	{"concat(1)", 0, "at least 2 arguments"},
	{"translate(1)", 0, "takes 3 arguments"},
	{"replace(1)", 0, "3 or 4 arguments"},
	{"a == 1", 2, `writes it "="`},
	{"let $d := / return 1", 19, "write (/)"},
	{"$ 1", 0, "variable name"},
	{"child::name()", 7, "a function as a step has no axis"},
	{"1 = 1 eq 1", 6, "parentheses"},
	{"1 to 2 to 3", 7, "parentheses"},
	{"1 + if (a) then 1 else 2", 4, "needs parentheses"},
	{"1 + for $x in a return 1", 4, "needs parentheses"},
	{"if (a) then 1", 13, "else ()"},
	{"for $x in a let $y := 1 return 1", 12, `expected "return" before "let"`},
	{"for $x in a where $x return 1", 12, "write a predicate"},
	{"for $x in a order by $x return 1", 12, "write sort()"},
	{"let $x = 1 return 1", 7, `expected ":="`},
	{"xs:date(a)", 0, "no schema types"},
	{"a cast as xs:int", 2, "no schema types"},
	{"a instance of element()", 2, "no schema types"},
	{"//element(a)", 2, "write a name or *"},
	{"map { 'a': 1 }", 4, "no maps or arrays"},
	{"[1, 2]", 0, "no maps or arrays"},
	{"$m?key", 2, "no maps or arrays"},
	{"array:size($a)", 0, "no maps or arrays"},
	{"function($x) { $x }", 0, "functions are not values"},
	{"count#1", 5, "functions are not values"},
	{"$f(1)", 2, "functions are not values"},
	{"a => $f()", 5, "by its name"},
	{"sort(a, ())", 0, "no collations"},
	{"max(1, 2)", 0, "write max((a, b))"},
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
	for _, pair := range [][2]string{{"(", ")"}, {"a[", "]"}, {"not(", ")"}, {"-(1+", ")"}, {"if (1) then 1 else ", ""}, {"for $a in 1 return ", ""}, {"", "!a"}, {"", "/1"}, {"", "=>not()"}, {"", " except a"}} {
		nest := func(n int) string { return strings.Repeat(pair[0], n) + "a" + strings.Repeat(pair[1], n) }
		mustParse(t, Format(mustParse(t, nest(MaxDepth)+","+nest(MaxDepth))))
		for _, depth := range []int{MaxDepth + 1, 40_000} {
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

func TestConformanceCasesPrintAndParseBack(t *testing.T) {
	data := os.Getenv("XPATHLITE_DATA")
	if data == "" {
		t.Skip("XPATHLITE_DATA is not set")
	}
	files, _ := filepath.Glob(filepath.Join(data, "xpath*", "*.jsonl"))
	if len(files) == 0 {
		t.Fatalf("no cases in %s", data)
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range bytes.Lines(content) {
			var c struct{ Query, Type string }
			if err := json.Unmarshal(line, &c); err != nil {
				t.Fatal(err)
			}
			if c.Type != "error" {
				checkRoundTrip(t, mustParse(t, c.Query))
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
