package astaeval_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func answer(t *testing.T, doc *xmlindex.Document, xpath, bindings string) (string, error) {
	q, err := astaeval.Compile(xpath)
	if err != nil {
		return "", err
	}
	b, err := astaeval.ParseBindings([]byte(bindings))
	if err != nil {
		return "", err
	}
	text, _, err := q.Text(t.Context(), doc, astaeval.With(b))
	return text, err
}

// The cases on which the paper's printed algorithms go wrong.
func TestWhereThePaperErrs(t *testing.T) {
	for _, c := range [][3]string{
		{`<a><b/><a><c n="1"/></a></a>`, `//a[not(.//b)]//c`, "1"},
		{`<a><a><b n="1"/></a></a>`, `//a//b`, "1"},
		{`<a><b n="1"/><a><b n="2"/></a><b n="3"/></a>`, `//a/b`, "1 2 3"},
		{`<r><a n="1"/><b/><a n="2"><x><b/></x></a></r>`, `//a[.//b]`, "2"},
		{`<a b="1"><c n="1"/></a>`, `/a/@b/following-sibling::* | /a/b | /a/@b/following::*`, "1"},
	} {
		for _, s := range strategies {
			got, _, err := compile(t, "string-join(("+c[1]+")/@n, ' ')", s).Text(t.Context(), open(t, c[0]))
			if got != c[2] || err != nil {
				t.Errorf("%s on %s by %s: got %q (%v), want %q", c[1], c[0], s, got, err, c[2])
			}
		}
	}
}

func TestBindingsAndErrors(t *testing.T) {
	doc := open(t, `<r xmlns="urn:d" xmlns:p="urn:p"><a>1</a><p:a xmlns:q="urn:1">2</p:a><a xmlns="" xmlns:q="urn:2">3</a></r>`)
	for _, c := range [][3]string{
		{"sum(//a)", `null`, "3"},
		{"sum(//a)", `{"xmlns": "urn:d"}`, "1"},
		{"sum(//a)", `{"xmlns": "*"}`, "6"},
		{"sum(//p:a)", `{}`, "2"},
		{"sum(//p:a)", `{"xmlns:p": "urn:d"}`, "1"},
		{"sum(//*:a) + sum(//Q{urn:p}*)", `{}`, "8"},
		{"/*/*[$n]", `{"$n": 2}`, "2"},
		{"/*/*[$n]", `{"$n": "2"}`, "1"},
		{"count(/*/*[. = $n])", `{"$n": true}`, "3"},
		{"count(/*/*[. = $n] | $n)", `{"$n": null}`, "0"},
		{"number(' -4.0E-4 ') + number('1e+3')", `{"exponents": true}`, "999.9996"},
		{"concat(number('1e'), number('e1'), number('1e1.5'), number('1 e1'), number('1-e1'))", `{"exponents": 1}`, "NaNNaNNaNNaNNaN"},
		{"number('1e3')", `{"exponents": false}`, "NaN"},
		{"$n", `{"$n": 9e999}`, "Infinity"},
		{"replace(upper-case('straße'), '(s+)e', '<$1>', 'i')", `{}`, "STRA<SS>"},
	} {
		if got, err := answer(t, doc, c[0], c[1]); got != c[2] || err != nil {
			t.Errorf("%s with %s: got %q (%v), want %q", c[0], c[1], got, err, c[2])
		}
	}
	for _, c := range [][3]string{
		{"false() and //z:a", `{}`, `offset 14: the prefix "z" is not bound, and the document does not declare it`},
		{"//q:a", `{}`, `several declarations of it that differ ("urn:1" and "urn:2")`},
		{"exists(string(z:a))", `{}`, `offset 14: the prefix "z" is not bound`},
		{"1 or $v", `{}`, `offset 5: the variable $v is not bound`},
		{"name($v)", `{"$v": "x"}`, `offset 5: name() needs a node-set, but $v is a string`},
		{"countt(a)", `{}`, `offset 0: unknown function countt(); did you mean count()?`},
		{"false() and matches('a', '(')", `{}`, `offset 25: matches(): invalid regular expression`},
		{"matches('a', $v)", `{"$v": "("}`, `invalid regular expression`},
		{"replace('a', 'x*', '')", `{}`, `matches the empty string`},
		{"1", `{"v": 1}`, `unknown key "v"`},
		{"1", `{"$v": {}}`, `$v: a variable must be`},
		{"1", `{"xmlns:p": 1}`, `must be a string`},
		{"1", `{"xmlns:xml": "x"}`, `prefix xml`},
		{"1", `{"exponents": "yes"}`, `must be true or false`},
		{"1", `[]`, `expected a JSON object`},
		{"1", `{"$v": }`, `malformed JSON at offset 7`},
		{"1", `{} x`, `malformed JSON at offset 2`},
	} {
		got, err := answer(t, doc, c[0], c[1])
		// The message ends with an excerpt of the query, which must not count.
		if cause, _, _ := strings.Cut(fmt.Sprint(err), " (in `"); err == nil || !strings.Contains(cause, c[2]) {
			t.Errorf("%s with %s: got %q (%v), want the error %q", c[0], c[1], got, err, c[2])
		}
	}
	if _, err := compile(t, "1 + 1", astaeval.Auto).Select(t.Context(), doc); !errors.Is(err, astaeval.ErrNotNodes) {
		t.Errorf("selecting a number: %v", err)
	}
	if _, err := compile(t, ".", astaeval.Auto).Select(t.Context(), doc, astaeval.At(xmlindex.None)); err == nil {
		t.Error("a context that is no node is accepted")
	}
	if _, err := astaeval.Compile("a", astaeval.WithStrategy("fast")); err == nil || !strings.Contains(err.Error(), "topdown") {
		t.Errorf("an unknown strategy: %v", err)
	}
	for xpath, want := range map[string]astaeval.Type{
		"a": astaeval.NodeSetType, "a = 1": astaeval.BooleanType, "count(a) + 0": astaeval.NumberType, "name()": astaeval.StringType, "count(a)": astaeval.IntegerType,
	} {
		if got, err := compile(t, xpath, astaeval.Auto).Type(); got != want || err != nil {
			t.Errorf("the type of %s is %d (%v), want %d", xpath, got, err, want)
		}
	}
}

func explain(t *testing.T, doc *xmlindex.Document, xpath string, s astaeval.Strategy) *astaeval.Explanation {
	t.Helper()
	e, err := compile(t, xpath, s).Explain(t.Context(), doc)
	if err != nil {
		t.Fatalf("%s: %v", xpath, err)
	}
	return e
}

func TestHints(t *testing.T) {
	doc := open(t, `<feed xmlns="urn:atom"><entry id="1"><title xmlns=""/><title/></entry></feed>`)
	for xpath, want := range map[string]string{
		"//entry":       "`entry` occurs only in namespace urn:atom: bind {\"xmlns\": \"urn:atom\"}, or write `*:entry`",
		"//title[2]":    "`title` also occurs in namespace urn:atom: bind {\"xmlns\": \"urn:atom\"}, or write `*:title`",
		"//id":          "`id` occurs only as an attribute: write `@id`",
		"//*:Entri":     "`*:Entri` does not occur in the document, but `entry` does",
		"//title":       "",
		"//*:entry/@id": "",
	} {
		if got := strings.Join(explain(t, doc, xpath, astaeval.Auto).Hints, "\n"); got != want {
			t.Errorf("%s: got %q, want %q", xpath, got, want)
		}
	}
}

func TestValuesTakenForNaNAreHinted(t *testing.T) {
	doc := open(t, "<r>"+repeat(40, "<a>#</a>")+"<a>4.0E-4</a><a>x</a><d>2024-03-01T10:00:00Z</d></r>")
	for xpath, want := range map[string]string{
		"//a[. < 1]": "`4.0E-4`", "sum(//a)": "`4.0E-4`", "//d[. > 3]": "`2024-03-01T10:00:00Z`", "//a[1][. > '2024-01-01']": "`2024-01-01`",
		"//a[. = '1'] | //d[. = 'x']": "",
	} {
		if got, _, _ := strings.Cut(strings.Join(explain(t, doc, xpath, astaeval.Auto).Hints, "\n"), " was taken for NaN"); got != want {
			t.Errorf("%s: got %q, want %q", xpath, got, want)
		}
	}
}

func TestAComparisonWithNothingTakesNoValueForNaN(t *testing.T) {
	doc := open(t, "<r>"+repeat(500, "<a>#e1</a><a>2024-03-01</a>")+"</r>")
	for _, xpath := range []string{"//a[. = ()]", "//*[. = //none]", "//a[. != //a]"} {
		if hints := strings.Join(explain(t, doc, xpath, astaeval.Auto).Hints, "\n"); strings.Contains(hints, "NaN") {
			t.Errorf("%s: %s", xpath, hints)
		}
	}
}

// withoutSummary wraps content in a document too deep for a path summary.
func withoutSummary(content string) string {
	return "<r>" + content + strings.Repeat("<z>", 100) + strings.Repeat("</z>", 100) + "</r>"
}

func TestThePlannerGoesToTheRareNodes(t *testing.T) {
	const n = 50_000
	many := strings.Repeat("<a/>", n)
	items := strings.Repeat("<listitem/>", n)
	var people strings.Builder
	for i := range n {
		fmt.Fprintf(&people, "<person id='p%d'><name>n%d</name></person>", i, i)
	}
	for _, c := range []struct {
		content, xpath string
		selected       int
		strategy       astaeval.Strategy
	}{
		{many + "<a><b/></a>" + many + "<a><c><b/><b/></c></a>", "//a[.//b]", 2, astaeval.Hybrid},
		{many + "<a><b/></a><a><b/><d/></a>", "//a[not(not(b) or .//d)]", 1, astaeval.BottomUp},
		// The paper's configurations A and B.
		{items + strings.Repeat("<listitem><keyword><emph/></keyword></listitem>", 3), "//listitem//keyword//emph", 3, astaeval.Hybrid},
		{strings.Repeat("<listitem><keyword/></listitem>", n) + "<listitem><keyword><emph/></keyword></listitem>", "//listitem//keyword//emph", 1, astaeval.Hybrid},
		{people.String(), "/r/person[@id = 'p47']/name", 1, astaeval.Hybrid},
		{people.String(), "//person[name = 'n1' or name/text() = 'n2']", 2, astaeval.Hybrid},
		{many + "<c><b/></c>", "/r/c/b | /r/d", 1, astaeval.Deterministic},
		{people.String(), "boolean(//person[name != 'n0'])", 1, astaeval.TopDown},
	} {
		e := explain(t, open(t, withoutSummary(c.content)), c.xpath, astaeval.Auto)
		if e.Strategy != c.strategy || e.Selected != c.selected || e.Visited >= 100 || e.Reason == "" {
			t.Errorf("%s: want %d nodes by %s, got %+v", c.xpath, c.selected, c.strategy, e)
		}
		if e = explain(t, open(t, "<r>"+c.content+"</r>"), c.xpath, astaeval.Auto); e.Selected != c.selected || e.Visited >= 100 {
			t.Errorf("%s with a summary: want %d nodes, got %+v", c.xpath, c.selected, e)
		}
	}
}

func TestExplainShowsOnlyTheAutomataThatRan(t *testing.T) {
	doc := open(t, "<r>"+strings.Repeat("<a><b/><c/></a>", 1000)+"</r>")
	for s, want := range map[astaeval.Strategy]string{
		astaeval.Summary: "", astaeval.Hybrid: "", astaeval.TopDown: "alternating automaton",
		astaeval.Deterministic: "minimal top-down automaton", astaeval.BottomUp: "minimal bottom-up automaton",
	} {
		e := explain(t, doc, "//b", s)
		if title, _, _ := strings.Cut(e.Automaton, ","); e.Strategy != s || title != want || strings.Count(e.Automaton, "automaton") > 1 {
			t.Errorf("%s ran as %s, with the automata %q", s, e.Strategy, e.Automaton)
		}
	}
}

func TestUnboundNamesAreTypedErrors(t *testing.T) {
	doc := open(t, "<r/>")
	var variable *fault.UnboundVariable
	if _, err := answer(t, doc, "1 + $v", "{}"); !errors.As(err, &variable) || variable.Name != "v" || !errors.Is(err, astaeval.ErrSyntax) {
		t.Errorf("a variable: %v", err)
	}
	var prefix *fault.UnboundPrefix
	if _, err := answer(t, doc, "p:a", "{}"); !errors.As(err, &prefix) || prefix.Prefix != "p" || !errors.Is(err, astaeval.ErrSyntax) {
		t.Errorf("a prefix: %v", err)
	}
}

// A crashing context has a bug of its own.
type crashing struct{ context.Context }

func (crashing) Err() error { return []error{}[len(strategies)] }

func TestAPanicOfTheCallersContextReachesTheCaller(t *testing.T) {
	defer func() {
		if cause, ok := recover().(runtime.Error); !ok {
			t.Errorf("recovered %v", cause)
		}
	}()
	_, err := compile(t, "/r", astaeval.Auto).Select(crashing{t.Context()}, open(t, "<r/>"))
	t.Errorf("the panic became %v", err)
}

func TestAForcedStrategyRunsWhereItCan(t *testing.T) {
	doc := open(t, "<r>"+strings.Repeat("<a><b/><c/></a>", 1000)+"</r>")
	for _, s := range strategies[1:] {
		xpath := "//a[b]"
		if s == astaeval.Deterministic {
			xpath = "//a/b"
		}
		e := explain(t, doc, "count("+xpath+")", s)
		memoises := s == astaeval.Memo || s == astaeval.TopDown || s == astaeval.Hybrid
		if e.Strategy != s || e.Selected != 1000 || e.MemoEntries > 0 != memoises {
			t.Errorf("%s: %+v", s, e)
		}
	}
	for s, xpath := range map[astaeval.Strategy]string{
		astaeval.Deterministic: "//a" + strings.Repeat("/*", 40),
		astaeval.BottomUp:      "/r/a[b]",
	} {
		if e := explain(t, doc, xpath, s); e.Strategy != astaeval.TopDown {
			t.Errorf("%s by %s ran as %s", xpath, s, e.Strategy)
		}
	}
}

func TestTheSteadyStateAllocatesNothing(t *testing.T) {
	if raceDetector {
		t.Skip("the race detector adds allocations")
	}
	var blobs [][]byte
	for i := range 20 {
		xml := fmt.Sprintf(`<item id="i%d"><extra%d/><location>United States</location><price>%d.5</price><mailbox><mail>gold</mail><mail/></mailbox></item>`, i, i, i)
		blob, err := xmlindex.Build(strings.NewReader(xml))
		if err != nil {
			t.Fatal(err)
		}
		blobs = append(blobs, blob)
	}
	var doc xmlindex.Document
	var text []byte
	for _, xpath := range []string{
		"/item/price", "//mailbox//mail", `/item[location = "United States"]/mailbox/mail[1]`, "count(//*[price > 4 and contains(., 'gold')])",
		"concat(//mail[last()]/../../@id, sum(//price))",
	} {
		q := compile(t, xpath, astaeval.Auto)
		row := 0
		if testing.AllocsPerRun(100, func() {
			row++
			err := doc.Reset(blobs[row%len(blobs)])
			if err == nil {
				text, _, err = q.AppendText(t.Context(), text[:0], &doc)
			}
			if err != nil {
				t.Fatal(err)
			}
		}) > 0 {
			t.Errorf("%s allocates", xpath)
		}
	}
}

func TestAQueryIsSafeToShare(t *testing.T) {
	q := compile(t, "count(//a[b = $v]/following-sibling::a[1])", astaeval.Auto)
	var group sync.WaitGroup
	for size := 2; size < 5000; size *= 3 {
		doc := open(t, "<r>"+strings.Repeat("<a><b>1</b></a>", size)+"</r>")
		for _, value := range []any{1, "1", true} {
			group.Go(func() {
				b, _ := astaeval.NewBindings(map[string]any{"v": value}, nil)
				for range 20 {
					if got, err := q.Number(t.Context(), doc, astaeval.With(b)); got != float64(size-1) || err != nil {
						t.Errorf("got %v (%v), want %d", got, err, size-1)
					}
				}
			})
		}
	}
	group.Wait()
}
