package astaeval_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/xmlindex"
)

const orders = `<r xml:lang="en">` +
	`<order id="a" date="2023-12-31" by="2"><total>5</total><line>x</line><line>y</line></order>` +
	`<order id="b" date="2024-02-01" by="1"><line>y</line><total>12</total></order>` +
	`<who n="1" class="new  big">Ann</who><who n="2.0">Bo</who><if>7</if><for><to>3</to><except>1</except></for></r>`

// items prints the result of a query: a string in quotes, and a node as its name and value.
func items(t *testing.T, doc *xmlindex.Document, xpath string, args ...astaeval.Arg) (string, error) {
	t.Helper()
	q, err := astaeval.Compile(xpath)
	if err != nil {
		return "", err
	}
	all, err := q.Items(t.Context(), doc, args...)
	var words []string
	for _, item := range all {
		switch item := item.(type) {
		case xmlindex.Node:
			value, _ := doc.Value(item)
			words = append(words, doc.Name(item)+"="+value)
		case string:
			words = append(words, "'"+item+"'")
		default:
			words = append(words, fmt.Sprint(item))
		}
	}
	return strings.Join(words, " "), err
}

func TestSequences(t *testing.T) {
	doc := open(t, orders)
	for xpath, want := range map[string]string{
		"(1, 'a', (), (true(), //if))":       "1 'a' true if=7",
		"//order/concat(@id, ',', total)":    "'a,5' 'b,12'",
		"//order/(total|line)":               "total=5 line=x line=y line=y total=12",
		"//order/(total, line[1])":           "total=5 line=x line=y total=12",
		"//order ! (total, line[1])":         "total=5 line=x total=12 line=y",
		"//order/(line|total)[1]":            "total=5 line=y",
		"reverse(//order)/string(@id)":       "'b' 'a'",
		"reverse(//order)/@id":               "id=a id=b",
		"//line/position()":                  "1 2 3",
		"//order[@date > '2024-01-01']":      "",
		"//order[@date gt '2024-01-01']/@id": "id=b",
		"//order[1]/@none eq 'x'":            "",
		"distinct-values((//line, 'x', 1, 1e0, '1', 0 div 0, 0 div 0, 0, -0))": "'x' 'y' 1 '1' NaN 0",

		// A variable is no constant, and neither is what depends on it.
		"for $x in ('x', 'y', 'z') return count(//line[. = $x])":                 "1 2 0",
		"for $o in //order return //who[@n = $o/@by]":                            "who=Ann",
		"for $o in //order return //who[@n = number($o/@by)]":                    "who=Bo who=Ann",
		"for $x in ('x', 'y') return //order[contains(., $x)]/string(@id)":       "'a' 'a' 'b'",
		"for $n in ('total', 'if') return count(//*[name() = $n])":               "2 1",
		"for $x in 1 to 2, $x in ($x, 10 * $x) return $x":                        "1 10 2 20",
		"//order[let $t := total return count(//total[. > $t]) = 0]/@id":         "id=b",
		"//who[some $o in //order satisfies $o/@by = @n]":                        "who=Ann",
		"every $o in //order satisfies $o/line = 'y'":                            "true",
		"for $o in //order return if ($o/total > 9) then string($o/@id) else ()": "'b'",

		// Keywords are names wherever they were before.
		"/r/if * 2":                          "14",
		"/r/for/(to to to + except)":         "3 4",
		"/r/for/(except except to)":          "except=1",
		"/r/(if (if) then for/to else else)": "to=3",
		"/r[for and if]/for/to div 3":        "1",
		"1 = 2 = false()":                    "true",
		"-//if | //to":                       "-7",

		"(3, 1, 2) => sort() => reverse()":                                  "3 2 1",
		"sort(//total)":                                                     "total=12 total=5",
		"sort(//total/number())":                                            "5 12",
		"max(//order/string(@date))":                                        "'2024-02-01'",
		"max(distinct-values(//total))":                                     "12",
		"max(for $t in data(//total) return $t)":                            "12",
		"max(()), floor(()), floor(//none)":                                 "NaN NaN",
		"sum((), 'none'), sum(//total, 0)":                                  "'none' 17",
		"(1 to 5)[. mod 2 = 1][last()]":                                     "5",
		"(1 to 1e12)[2], head(5 to 1e12)":                                   "2 5",
		"//line[position() = 2 to 3]":                                       "line=y",
		"7 idiv -2, //none idiv 2, 1 idiv -2":                               "-3 NaN 0",
		"'it''s' || 1.5e1 || () (: a (: b :) :)":                            "'it's15'",
		"(1, 'x') = ('1.0', 'y'), (1, 2) = true() to 1":                     "true true",
		"('a', 'b') ! (. || position() || last())":                          "'a12' 'b22'",
		"('x', 'z')[. = //line]":                                            "'x'",
		"(//if, 2) ! (. + 1)":                                               "8 3",
		"//who[contains-token(@class, 'big')]":                              "who=Ann",
		"name(reverse(/r/*)), root(//if) is /":                              "'for' true",
		"//if >> //order[1], //if/.. is /*":                                 "true true",
		"round(35.425, 2), round(-2.5, 0), round(1250, -2), round(0.04, 1)": "35.43 -2 1300 0",

		"for $Q{}x in 1, $Q{urn:a}x in 2 return ($x, $Q{ urn:a }x)": "1 2",
		"count(//processing-instruction(a)), () eq (1, 2)":          "0",

		// A sequence that siblings share keeps its kinds of item.
		"//who[@n = (count(../who), 7)]":           "who=Bo",
		"//who[@n != (count(../who), 2)]":          "who=Ann",
		"//who[../who/number(@n) = concat(@n, 0)]": "who=Bo",

		"for $l in //line[2] return let $t := $l/text() return if ($t) then for $l in (//line)[1] return " +
			"//order[string(line[. = $t]) != string(line[. = $l/text()])]/@id else ()": "id=a id=b",

		// From the fifth search on, a sequence has a table.
		"let $s := (1, 0 div 0, 2, 1) return for $x in (3, 3, 3, 3, 1, 0 div 0, '1', true(), 2) return index-of($s, $x)": "1 4 3",
		"for $n in (1, 2) return let $s := ($n, 7, $n) return for $x in reverse(1 to 7) return $s[. = $x]":               "7 1 1 7 2 2",
		"let $s := data(//line) return for $x in tokenize('a b c d y x') return count($s[. = $x])":                       "0 0 0 0 2 1",

		// Joins on several keys, and on one further down.
		"for $o in //order return //order[line = $o/line and @by = $o/@by]/@id":   "id=a id=b",
		"for $o in //order return //order[@id = $o/@id or line = $o/line[2]]/@id": "id=a id=b id=b",
		"for $l in ('X', 'Y') return //order[line[upper-case(.) = $l]]/@id":       "id=a id=a id=b",
		"for $l in ('x', 'y') return /r[order/line[. = $l]]/if":                   "if=7 if=7",

		// What may fail runs only where the query leads.
		"//order[count(line) = 1][line eq 'y']/@id":                          "id=b",
		"//order[@id = 'b']/self::*[line eq 'y']/@id":                        "id=b",
		"//order/(if (count(line) = 1) then line[.. / line eq 'y'] else ())": "line=y",
		"//*[@n]/(6 idiv @n)":                                                "6 3",
	} {
		if got, err := items(t, doc, xpath); got != want || err != nil {
			t.Errorf("%s\n got %s (%v)\nwant %s", xpath, got, err, want)
		}
	}
}

func TestSequenceErrors(t *testing.T) {
	doc := open(t, orders)
	for xpath, want := range map[string]string{
		"//order[line eq 'y']":            `offset 8: "eq" compares single items`,
		"//line[1] lt //if":               `offset 0: "lt" compares single items`,
		"//order[total gt 5]":             `"gt" cannot compare a string with a number; write >`,
		"1 is //if":                       `"is" needs nodes, but item 1 is a number`,
		"if (1, 2) then 1 else 0":         "offset 4: several items, of which the first is a number",
		"//line[1, 2]":                    "write [position() = ...]",
		"(//if, 1)/a":                     `"/" needs nodes, but item 2 is a number`,
		"//order/(@id, 1)":                "both nodes and other values",
		"(1, 2) ! a":                      "offset 9: a step needs a context node",
		"(1, 2)[lang('en')]":              "lang() needs a context node",
		"for $x in (1, 2) return $x | /r": `"|" needs a node-set, but $x is a number`,
		"name(1)":                         "offset 5: name() needs a node-set, not a number",
		"a[b | 'c']":                      `offset 6: "|" needs a node-set, not a string`,
		"(1)/a":                           `offset 1: "/" needs a node-set`,
		"1 to 2.5":                        "whole numbers of at most 2^53, not 2.5",
		"1 idiv 0":                        "1 idiv 0 is no whole number",
		"sort((1, 'a'))":                  "cannot compare a number with a string",
		"max((1, 'a'))":                   "several types",
		"index-of(1, ())":                 "second argument is empty",
		"a[tokenize(., 'x*')]":            "matches the empty string",
		"a[normalize-unicode(., 'NF')]":   "unknown form `NF`",
		"(for $x in 1 return $x), $x":     "offset 25: the variable $x is not bound",
	} {
		if got, err := items(t, doc, xpath); !errors.Is(err, astaeval.ErrSyntax) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %s (%v)\nwant %s", xpath, got, err, want)
		}
	}
	if _, err := compile(t, "(//if, 'a')", astaeval.Auto).Select(t.Context(), doc); !errors.Is(err, astaeval.ErrNotNodes) {
		t.Errorf("the nodes of a mixed sequence: %v", err)
	}
}

func TestBoundSequences(t *testing.T) {
	doc, q := open(t, orders), "count($v), //who[@n = $v]/string()"
	for _, c := range []struct {
		value any
		want  string
	}{
		{[]string{"2", "1"}, "2 'Ann'"},
		{[]int{2, 1}, "2 'Ann' 'Bo'"},
		{[2]any{"2.0", nil}, "1 'Bo'"},
		{[]any{1, "x", true}, "3 'Ann'"},
		{[]float64{}, "0"},
		{"1", "1 'Ann'"},
	} {
		b, err := astaeval.NewBindings(map[string]any{"v": c.value}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := items(t, doc, q, astaeval.With(b)); got != c.want || err != nil {
			t.Errorf("$v = %v: got %s (%v), want %s", c.value, got, err, c.want)
		}
	}
	for _, value := range []any{[][]int{{1}}, []xmlindex.Node{xmlindex.Root}, []string{"\xff"}, []any{map[string]int{}}} {
		if _, err := astaeval.NewBindings(map[string]any{"v": value}, nil); err == nil || !strings.Contains(err.Error(), "$v: item 1") {
			t.Errorf("$v = %v: %v", value, err)
		}
	}
}

func TestLoopsThatJoinAreLinear(t *testing.T) {
	visited := func(xpath string, n int) int {
		var xml strings.Builder
		for i := range n {
			fmt.Fprintf(&xml, `<p id="p%d" n="%d.0"><name>N%d</name></p><sale by="p%d" n="%[4]d"><to>n%[4]d</to></sale>`, i, i, i, i*7%n)
		}
		e, err := compile(t, xpath, astaeval.Auto).Explain(t.Context(), open(t, "<r>"+xml.String()+"</r>"))
		if err != nil || e.Selected != n {
			t.Fatalf("%s: %+v, %v", xpath, e, err)
		}
		return e.Visited
	}
	for _, xpath := range []string{
		"for $s in //sale return //p[@id = $s/@by]/name",
		"for $s in //sale return //p[@id eq $s/@by][1]",
		"for $s in //sale return //p[name and @n = number($s/@n)]",
		"for $s in //sale return (//p)[lower-case(name) eq $s/to]",
		"for $s in r/sale return r/p[@n = $s/@n + 0]",
		"let $all := //p return for $s in //sale return $all[@id = $s/@by]",
		"for $s in //sale, $p in //p return if ($p/@id = $s/@by) then $p else ()",
		"//sale[some $p in //p satisfies $p/@n = number(@n)]",
		"for $n in distinct-values(//sale/@n) return count(//p[@n = $n * 1])",
		"for $s in //sale return $s/@n * 1 = //p/@n",
		"for $s in //sale return //p[name[lower-case(.) = $s/to]]",
		"for $s in //sale return //p[count(*) = count($s/*)][@n = number($s/@n)]",
		"for $s in //sale return //p[@n = number($s/@n) or name = $s/to]",
		"for $s in //sale, $p in //p return $p[@n = number($s/@n)]/name",
		"for $s in //sale, $p in //p return let $n := $p/@n return if ($n = number($s/@n)) then $n else ()",
	} {
		if few, many := visited(xpath, 400), visited(xpath, 1600); many > 5*few {
			t.Errorf("%s visits %d nodes, and %d in four times the document", xpath, few, many)
		}
	}
}

// Each look-up costs a little for every member, so thousands of them before the table would be quadratic.
func TestALongLoopOverManyMembersStartsWithItsTable(t *testing.T) {
	t.Parallel()
	doc := open(t, "<r>"+repeat(200_000, `<p id="k#"/>`)+repeat(10_000, `<sale to="k#"/>`)+"</r>")
	var visited []int
	for _, allowed := range []technique.Set{technique.All, technique.All &^ technique.LookUp} {
		q, err := astaeval.CompileWith("for $s in //sale return //p[@id = $s/@to]", engine.Options{Strategy: technique.Strategy{Allows: allowed}})
		if err != nil {
			t.Fatal(err)
		}
		e, err := q.Explain(t.Context(), doc)
		if err != nil || e.Selected != 10_000 {
			t.Fatalf("got %+v, %v", e, err)
		}
		visited = append(visited, e.Visited)
	}
	if visited[0] > visited[1]+100 {
		t.Errorf("it visits %d nodes, and %d with no look-up", visited[0], visited[1])
	}
}

func TestRandomJoinsAgreeWithTheReference(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(16, 3))
	// The larger has a look-up by value, with which a join starts.
	subjects := []subject{newSubject(t, reference.RandomDoc(r, 150, reference.Bushy)), newSubject(t, reference.RandomDoc(r, 2500, reference.Regular))}
	ways := slices.DeleteFunc(slices.Clone(settings), func(s setting) bool {
		return s.name != settings[0].name && s.name != "without "+technique.LookUp.String() && s.name != "without fetch-columns"
	})
	byTable, byPath := 0, 0
	for range rounds(250) {
		tr := newTrial(t, reference.RandomJoin(r), ways)
		_, prints := enginetest.Translate(t, tr.xpath)
		for _, s := range subjects {
			if !tr.check(t, s, xmlindex.Root, reference.Namespaces) {
				continue
			}
			e, err := tr.queries[0].Explain(t.Context(), s.doc)
			if err != nil {
				t.Fatal(err)
			}
			switch {
			case e.Selected == 0:
			case strings.Contains(strings.Join(e.Plan, " "), "hash join"):
				byTable++
			case strings.Contains(prints["rewrite"], "at first:"):
				byPath++
			}
		}
	}
	if len(ways) != 3 || byTable < 60 || byPath < 5 {
		t.Errorf("the test is too weak: in %d settings, %d joins found nodes by a table and %d by the plain path", len(ways), byTable, byPath)
	}
}

func TestSequencesAreBounded(t *testing.T) {
	doc := open(t, orders)
	for _, xpath := range []string{
		"count(1 to 1e12)",
		"subsequence(1 to 3e9, 2147483648, 3)",
		"(1 to 3e9)[2147483648]",
		"let $s := string-join((1 to 1e6) ! '0123456789') return for $i in (1, 2) return (" + strings.Repeat("substring($s || '', $i, 1), ", 100) + "1)",
		"let $s := string-join((1 to 1e6) ! '0123456789') return " + strings.Repeat("substring-before($s || '', ", 100) + "'x'" + strings.Repeat(")", 100),
		"let $s := string-join((1 to 1e5) ! '0123456789') return count((1 to 1e6) ! $s)",
		"let $s := string-join((1 to 1e6) ! '0123456789'), " + strings.Repeat("$s := $s || '', ", 100) + "$t := 1 return $s",
		"(1)" + strings.Repeat("[1]", 501),
	} {
		if _, err := items(t, doc, xpath); !errors.Is(err, astaeval.ErrLimit) {
			t.Errorf("%.90s: %v", xpath, err)
		}
	}
}

// FuzzEvaluate takes any query that parses through all the stages, and compares it with the reference.
func FuzzEvaluate(f *testing.F) {
	r := rand.New(rand.NewPCG(16, 2))
	s := newSubject(f, reference.RandomDoc(r, 30, reference.Bushy))
	for range 100 {
		f.Add(reference.RandomQuery(r, reference.Sequences))
	}
	bound, err := astaeval.NewBindings(reference.Variables, reference.Namespaces)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, xpath string) {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		q, err := astaeval.Compile(xpath)
		if err == nil {
			_, err = q.Items(ctx, s.doc, astaeval.With(bound))
		}
		switch {
		case err == nil:
			tr := trial{xpath: xpath, settings: settings[:1], queries: []*astaeval.Query{q}, isLazy: true}
			tr.check(t, s, xmlindex.Root, reference.Namespaces)
		case !errors.Is(err, astaeval.ErrSyntax) && !errors.Is(err, astaeval.ErrLimit) && ctx.Err() == nil:
			t.Errorf("%s: %v", xpath, err)
		}
	})
}

func TestLoopsCanBeCancelled(t *testing.T) {
	doc := open(t, orders)
	for _, xpath := range []string{
		"some $a in 1 to 1e5, $b in 1 to 1e5, $c in 1 to 1e5 satisfies $a + $b + $c < 0",
		"count(for $a in 1 to 1e6, $b in 1 to 1e6 return ($a + $b)[. < 0])",
		"let $v := 1 to 1e5 return for $i in 1 to 4000 return count(data(subsequence($v, $i)))",
		"((1 to 1e5), 'a') = ((1 to 1e5) ! (-.), 'b')",
		"//if ! " + strings.Repeat("count((., ../*) ! ", 30) + "." + strings.Repeat(")", 30),
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		got, err := compile(t, xpath, astaeval.Auto).Items(ctx, doc)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v, %v", xpath, got, err)
		}
	}
}
