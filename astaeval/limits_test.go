package astaeval_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A meter is a context that counts how often it is polled, which is once for
// every few thousand units of work, and that is cancelled after limit polls.
// It measures work without a clock.
type meter struct {
	context.Context
	polls, limit int
}

func (m *meter) Err() error {
	if m.polls++; m.polls > m.limit {
		return context.Canceled
	}
	return nil
}

func repeat(n int, format string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.ReplaceAll(format, "#", fmt.Sprint(i)))
	}
	return b.String()
}

func nested(depth int, start, middle, end string) string {
	return strings.Repeat(start, depth) + middle + strings.Repeat(end, depth)
}

// Each of these takes exponential or quadratic time in a node-at-a-time
// evaluator. The meter allows a few hundred units of work a node.
func TestWorkStaysLinear(t *testing.T) {
	const n = 40_000
	wide := "<r>" + repeat(n, `<a id="#"><b>#</b></a>`) + "</r>"
	deep := "<r xml:lang='fi'>" + strings.Repeat(nested(9999, "<a>x", "", "</a>"), 4) + "<b>y</b></r>"
	prefixes := "<r" + repeat(n, ` xmlns:p#="urn:#"`) + ">" + repeat(n, `<a xmlns:q="urn:q#"/>`) + "</r>"
	for _, c := range []struct {
		xml     string
		queries map[string]int
	}{
		{wide, map[string]int{
			"//a[following::a]": n - 1, "//a[preceding-sibling::a]": n - 1, "//a[following-sibling::a/b = 7]": 7,
			"//a/following-sibling::a": n - 1, "//a/preceding::b": n - 1, "//a/following-sibling::a[position() > 1]": n - 2,
			"//a[preceding::a[100] and following::a[last()]]": n - 101, "//a[@id = //b]": n, "//a[@id < //b]": n - 1,
			"//a[count(//a) = 40000]": n, "//a[position() = 1 or preceding-sibling::a]": n, "//a[number(following-sibling::a[1]/b) = @id + 1]": n - 1,
			"//a[string(../a[2]/b) = b]": 1, "//a" + strings.Repeat("/b/..", 10): n, "//a[position() = last() or following-sibling::a]": n,
			"//a[" + nested(6, "b[parent::*[", "b", "]]") + "]": n,
		}},
		{deep, map[string]int{
			"//a//a": 4 * 9998, "//a[.//b]": 0, "//a[not(.//a[b])]//a": 4 * 9998, "//a/ancestor::a": 4 * 9998, "//a[ancestor::b]": 0,
			"//a[contains(., 'y')]": 0, "//a[. = 'xx']": 4, "//a/descendant::a[2]": 4 * 9997, "//a/ancestor::*[last()]": 1, "//a[lang('fi')]": 4 * 9999,
		}},
		{prefixes, map[string]int{"//a/namespace::p0": n, "//a[namespace::q = 'urn:q5']": 1, "//p7:a": 0}},
		{"<r" + repeat(n, ` a#="#"`) + ">" + repeat(n, "<e#/>") + "</r>", map[string]int{"/r/@*[. = 5]": 1, "//@a7 | //e7": 2, "//*[name() = 'e9']": 1}},
		{"<r>" + repeat(3, "<c xml:id='c#'/>") + strings.Repeat("<i ref='c1'/><i ref='c2'/>", n/2) + "</r>", map[string]int{"id(//@ref)": 2, "//i[id(@ref)]": n}},
		{"<r>" + strings.Repeat("<x>"+repeat(2000, "<e#/>")+"</x>", 20) + "</r>", map[string]int{
			"/r/x/*/following-sibling::*": n - 20, "/r/x/*[preceding-sibling::*]": n - 20,
		}},
		{"<r>" + strings.Repeat(nested(30, "<a>", "", "</a>"), 100) + "</r>", map[string]int{"//a[" + nested(10, "count(.//a[", "a", "]) > 0") + "]": 1900}},
		{"<r>" + strings.Repeat("<a><b/></a>", 4) + "</r>", map[string]int{"//a/b[" + nested(20, "count((id(last()) | //a)/b[", "1", "]) - 3") + "]": 4}},
		{"<r>" + strings.Repeat("<a/>", 12) + "</r>", map[string]int{
			"//a[" + nested(30, "count(../a[", "1", "]) > 0") + "]":                    12,
			"//a[" + nested(30, "count(../a[position() > 1 and ", "1", "]) > 0") + "]": 12,
		}},
	} {
		doc := open(t, c.xml)
		for xpath, want := range c.queries {
			for _, s := range []astaeval.Strategy{astaeval.Auto, astaeval.TopDown} {
				nodes, err := compile(t, xpath, s).Select(&meter{Context: t.Context(), limit: 1500}, doc)
				if len(nodes) != want || err != nil {
					t.Errorf("%.80s by %s: got %d nodes (%v), want %d", xpath, s, len(nodes), err, want)
				}
			}
		}
	}
}

func TestTheLongestAndDeepestQueriesRun(t *testing.T) {
	doc := open(t, "<a>"+strings.Repeat("<a><a1/><b3/></a>", 1000)+nested(600, "<a>", "", "</a>")+"</a>")
	const size = 1<<20 - 100
	for xpath, want := range map[string]string{
		strings.Repeat("1+", size/2) + "1":                                  fmt.Sprint(size/2 + 1),
		"count(/a" + strings.Repeat("/.", size/2) + ")":                     "1",
		"count(" + strings.Repeat("/a", size/2) + ")":                       "0",
		"count(/a[" + strings.Repeat("b or ", size/5) + "a])":               "1",
		"count(" + strings.Repeat("/a|", size/30) + "/a)":                   "1",
		"count(/a" + strings.Repeat("[a]", size/30) + ")":                   "1",
		"count(/" + nested(498, "a[", "a", "]") + ")":                       "1",
		nested(500, "not(", "1", ")"):                                       "true",
		"count(//a" + strings.Repeat("/*", 200) + ")":                       "401",
		"count(//a[" + repeat(100, "(a# or b# or *) and ") + "(a1 or a2)])": "1000",
	} {
		for _, s := range []astaeval.Strategy{astaeval.Auto, astaeval.BottomUp}[:1+min(1, 5000/len(xpath))] {
			if got, _, err := compile(t, xpath, s).Text(t.Context(), doc); got != want || err != nil {
				t.Errorf("%.40s...: got %s (%v), want %s", xpath, got, err, want)
			}
		}
	}
	for _, xpath := range []string{strings.Repeat(" ", 1<<20) + "1", nested(501, "(", "1", ")")} {
		if _, err := astaeval.Compile(xpath); !errors.Is(err, astaeval.ErrLimit) {
			t.Errorf("%.20q: %v", xpath, err)
		}
	}
}

func TestMemoTablesStayBounded(t *testing.T) {
	// Every sequence of a and b on the way down is a state of its own.
	var b strings.Builder
	var grow func(depth int)
	grow = func(depth int) {
		for _, name := range []string{"a", "b"}[:2*min(depth, 1)] {
			b.WriteString("<" + name + ">")
			grow(depth - 1)
			b.WriteString("</" + name + ">")
		}
	}
	grow(15)
	e := explain(t, open(t, "<r>"+b.String()+"</r>"), "//a"+strings.Repeat("/*", 14), astaeval.TopDown)
	if e.Selected != 1<<14 || e.MemoEntries != 8192 {
		t.Errorf("selected %d with %d entries", e.Selected, e.MemoEntries)
	}
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestMemoryStaysLinear(t *testing.T) {
	for _, c := range [][3]string{
		{nested(3000, "<a>", repeat(20_000, "<e#/>"), "</a>"), "count(//a[string-length() = 0])", "3000"},
		{nested(3000, "<a xmlns:p='u'>", "", "</a>"), "count(//a[string(namespace::zz)])", "0"},
		{"<r" + repeat(5000, ` xmlns:p#="u"`) + ">" + strings.Repeat("<a/>", 50_000) + "</r>", "count(//namespace::*)", "250055001"},
		{"<r>" + strings.Repeat("<a><b/></a>", 20_000) + "<z/></r>", "count(//a[" + strings.Repeat("b/../", 200) + "following::z])", "20000"},
	} {
		doc, q := open(t, c[0]), compile(t, c[1], astaeval.Auto)
		var got string
		var err error
		if used := allocated(func() { got, _, err = q.Text(t.Context(), doc) }); got != c[2] || err != nil || used > 20<<20 {
			t.Errorf("%.40s: got %s (%v) after allocating %d bytes, want %s", c[1], got, err, used, c[2])
		}
	}
}

func TestTooManyNamespaceNodesAreRefusedBeforeTheyAreMade(t *testing.T) {
	doc := open(t, "<r"+repeat(5000, ` xmlns:p#="u"`)+">"+strings.Repeat("<a/>", 50_000)+"</r>")
	var err error
	if used := allocated(func() { _, err = compile(t, "//namespace::*", astaeval.Auto).Select(t.Context(), doc) }); !errors.Is(err, astaeval.ErrLimit) || used > 20<<20 {
		t.Errorf("%v, after allocating %d bytes", err, used)
	}
}

func TestLongWorkCanBeCancelled(t *testing.T) {
	doc := open(t, "<r>"+repeat(30_000, "<a><b>some text #</b></a>")+"</r>")
	for _, xpath := range []string{
		"//a[count(following::a//b) = 1]", "//a/following::a[position() mod 7 = 9]", "//a[contains(/, b)]", "//a[string-length(concat(/, b)) = 1]",
		"//a[matches(concat(/, /, /, b), '(x|y){50}z')]", "//a[replace(/, 'e', b) = 1]",
	} {
		q := compile(t, xpath, astaeval.Auto)
		if _, err := q.Select(&meter{Context: t.Context(), limit: 20}, doc); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", xpath, err)
		}
		if _, err := q.Select(t.Context(), open(t, "<r><a><b/></a></r>")); err != nil {
			t.Errorf("%s after a cancellation: %v", xpath, err)
		}
	}
}

func TestAStringOverTheLimitIsRefusedBeforeItIsBuilt(t *testing.T) {
	const limit = 300 << 20
	doc := open(t, nested(1000, "<a>", strings.Repeat("x", 1<<20), "</a>"))
	for _, xpath := range []string{"string-join(//a)", "concat(" + strings.Repeat("/, ", 400) + "1)", "replace(/, 'x', /)"} {
		var err error
		used := allocated(func() { _, _, err = compile(t, xpath, astaeval.Auto).Text(t.Context(), doc, astaeval.MaxString(limit)) })
		if !errors.Is(err, astaeval.ErrTooLong) || used > limit/4 {
			t.Errorf("%.30s: %v, after allocating %d bytes", xpath, err, used)
		}
	}
	if got, err := compile(t, "string-length(string-join((//a)[position() <= 20], '-'))", astaeval.Auto).Number(t.Context(), doc); got != 20<<20+19 {
		t.Errorf("a large string under the limit has length %v (%v)", got, err)
	}
	if _, _, err := compile(t, ".", astaeval.Auto).Text(t.Context(), doc, astaeval.At(doc.FirstChild(xmlindex.Root)), astaeval.MaxString(10)); !errors.Is(err, astaeval.ErrTooLong) {
		t.Errorf("a value over the limit: %v", err)
	}
}

func TestNestedNodesDoNotEachKeepTheirLongValue(t *testing.T) {
	const size = 6 << 20
	doc := open(t, strings.Repeat("<a>", 40)+strings.Repeat("x", size)+strings.Repeat("</a>", 40))
	held := &heapMeter{Context: t.Context()}
	before := liveHeap()
	if nodes, err := compile(t, "//a[substring-after(.., name()) = 'x']", astaeval.Auto).Select(held, doc); len(nodes) > 0 || err != nil {
		t.Fatal(nodes, err)
	}
	if held.most == 0 || held.most > before+20*size {
		t.Errorf("the heap grew from %d to %d bytes", before, held.most)
	}
}

// A heapMeter measures the live heap whenever an evaluation asks whether it is cancelled.
type heapMeter struct {
	context.Context
	most uint64
}

func (m *heapMeter) Err() error {
	m.most = max(m.most, liveHeap())
	return nil
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
