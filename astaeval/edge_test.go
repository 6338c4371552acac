package astaeval_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// These tests are for the places that random documents and queries seldom reach.

// filler is enough nodes to give a document a path summary and a look-up by value.
var filler = strings.Repeat("<f/>", 2100)

func parsed(t *testing.T, xml string) subject {
	t.Helper()
	plain, err := reference.Parse(xml)
	if err != nil {
		t.Fatal(err)
	}
	return newSubject(t, plain)
}

// agree compares each query with the reference on one document after another,
// and last on the first again, so that what one leaves behind meets the others.
func agree(t *testing.T, queries []string, documents ...string) {
	t.Helper()
	var subjects []subject
	for _, xml := range documents {
		subjects = append(subjects, parsed(t, xml))
	}
	if len(subjects) > 1 {
		subjects = append(subjects, subjects[0])
	}
	for _, xpath := range queries {
		tr := newTrial(t, xpath, settings)
		for _, s := range subjects {
			if !tr.check(t, s, xmlindex.Root, nil) {
				t.Errorf("the reference gave up on %.100s", xpath)
			}
		}
	}
}

// expand returns each form with each value in place of its #.
func expand(forms []string, values ...string) (out []string) {
	for _, form := range forms {
		for _, value := range values {
			out = append(out, strings.ReplaceAll(form, "#", value))
		}
	}
	return out
}

func TestComparisonsOfEveryType(t *testing.T) {
	t.Parallel()
	xml := "<r>" + repeat(20, `<a n="#"><b>#</b><b>1#</b><c>x#</c></a>`) +
		`<a n="-0"><b>0</b><b> 0.0 </b></a><a><b>7</b><b>7</b></a><a n="x"><b>x</b></a><a/></r>`
	agree(t, expand([]string{
		"//a[b # @n]", "//a[b # b]", "//a[c # b]", "//a[@n # //b]", "//a[//c # string(c)]", "//a[b # //none]", "//a[b # (//b)[1]]",
		"//a[number(@n) # b]", "//a[number(@n) # //b]", "//a[string(@n) # b]", "//a[string(@n) # //b]", "//a[7 # b]", "//a[b # $yes]",
		"//a[string(b) # string(@n)]", "//a[b # 3 # c]", "//a[b = 7 # 1 # '0']", "//a[b < 5 # @n = $no]", "//a[--@n # ---b]",
	}, "=", "!=", "<", "<=", ">", ">="), xml)
}

// shapes returns elements that have a value, or nearly, in every way that there is.
func shapes(value string) string {
	head, tail := value[:len(value)/2], value[len(value)/2:]
	return strings.NewReplacer("V", value, "H", head, "T", tail).Replace(
		`<a>V</a><a k="V">V</a><a k="V"/><a>H<!--V-->T</a><a><!--c-->V</a><a>V<?p V?></a><a><b>V</b></a>` +
			`<a>H<b k="V"/>T</a><a><b>H</b><b>T</b></a><a><b/>V</a><a> <b>V</b></a><a>Vz</a><a>zV</a><a>H</a><a>T</a>`)
}

func TestValuesAtTheEdgesOfLookUpsAndBatches(t *testing.T) {
	t.Parallel()
	values := []string{"", " ", "\n  ", "q", "q q"}
	for _, size := range []int{63, 64, 65, 95, 96, 97, 900} { // 64 bytes are looked up, and 96 read in a batch
		values = append(values, strings.Repeat("0", size-2)+"42")
	}
	var records strings.Builder
	for _, value := range values {
		records.WriteString("<x>" + shapes(value) + "</x>")
	}
	queries := expand([]string{
		"//a[. = '#']", "//a[. != '#']", "//*[@k = '#']", "//a[text() = '#']", "//x/node()[. = '#']", "//a[comment() = '#']",
		"//a[contains(., '#')]", "//a[starts-with(., '#')]", "//a[ends-with(., '#')]", "//a[contains(b, '#')]", "//a[ends-with(@k, '#')]",
	}, values...)
	queries = append(queries, "//a[. = 42]", "//a[. > 4]", "sum(//a[. > 0])", "max(//@k[. > 0])", "//a[number() = 42]", "//a[. = /r/x[last()]/a/@k]")
	// The second has too little text to be compressed, and the third over 256 labels.
	agree(t, queries,
		"<r>"+records.String()+filler+"</r>",
		"<r><x>"+shapes(values[6])+shapes("q")+"</x>"+filler+"</r>",
		"<r>"+repeat(300, "<e#/>")+records.String()+"</r>")
}

func TestValuesInSeveralTextSections(t *testing.T) {
	t.Parallel()
	prose := repeat(12_000, "word# ")
	doc := open(t, "<r>"+repeat(80, "<a><b>#</b><c>"+prose+"</c><d>end#</d></a>")+filler+"</r>")
	for xpath, want := range map[string]float64{
		"sum(//b)": 79 * 80 / 2, "count(//d[starts-with(., 'end7')])": 11, "count(//a[ends-with(d, '9')])": 8, "count(//b[. > 39])": 40,
		"count(//a[contains(., ' end79')])": 1, "count(/r[contains(., 'end7879word')])": 1, "count(//a[d = 'end79'])": 1,
	} {
		for _, s := range []astaeval.Strategy{astaeval.Auto, astaeval.TopDown} {
			if got, err := compile(t, xpath, s).Number(t.Context(), doc); got != want || err != nil {
				t.Errorf("%s by %s: got %v (%v), want %v", xpath, s, got, err, want)
			}
		}
	}
}

func TestAMatchMaySpanTheWindowsOfASearch(t *testing.T) {
	t.Parallel()
	var b strings.Builder
	for size := 8192; size < 8192+16; size++ {
		b.WriteString("<a>" + strings.Repeat("x", size) + "<b>n<b>e</b>e</b><b>d</b><b>le</b></a>")
	}
	agree(t, expand([]string{"//*[contains(., '#')]"}, "needle", "xnee", "ee", "lex", "needles"), "<r>"+b.String()+"</r>")
}

func TestIDs(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("k", 70)
	body := `<b id="k1"/><a id="k1">k2</a><a id="k1"/><c xml:id="k2">k1  k3</c><a id="` + long + `"/><a id="k3" to="k1 ` + long + `"/>`
	const dtd = "<!DOCTYPE r [<!ATTLIST a id ID #IMPLIED>]>"
	agree(t, []string{
		"id('k1')", "id(' k3 k1 k1 ')", "id('" + long + "')", "id('')", "id(//c)", "id(//@to)/@id", "id(id('k2'))", "//*[id(.)]", "id(1)",
	}, dtd+"<r>"+body+filler+"</r>", "<r>"+body+filler+"</r>", dtd+"<r>"+body+"</r>")
}

func TestJoinsOnTheSummary(t *testing.T) {
	t.Parallel()
	many := strings.Repeat("<c/>", 700)
	agree(t, []string{
		"//a[b/c]", "//a[not(.//c)]", "//c/ancestor::a", "//a[@k = 2]//c", "//b[c]/preceding-sibling::b", "//c[last()]/..",
		"//a[count(.//c) > 1]", "//a[count(b[c]) = 1 and string(b/@k) != 'x']", "//a[contains(b[2]/@k, 'y')]",
		"//a[" + repeat(130, "e# or ") + "b/c]", "//a[b" + strings.Repeat("/../b", 70) + "/c]", "//a" + strings.Repeat("/b/..", 70) + "/@k",
	}, "<r>"+repeat(20, `<a k="#"><b k="x"/><b k="y"/></a>`)+`<a k="2"><b/><b>`+many+"</b></a><a/><a><b>"+many+many+"</b></a></r>")
}

func TestSiblingsOnManyPaths(t *testing.T) {
	t.Parallel()
	agree(t, []string{
		"//x/*/following-sibling::*", "//x/*[preceding-sibling::*]", "//x/*[following-sibling::*[@k = 3]]",
		"//x/*[@k > 9]/preceding-sibling::*[@k]", "//@k/following-sibling::*", "//x/*[not(following-sibling::node()/@k)]",
	}, "<r>"+repeat(3, "<x>"+repeat(12, `<e# k="#"/>t`)+"<e#/></x>")+filler+"</r>")
}

func TestPredicatesThatAProbeDecides(t *testing.T) {
	t.Parallel()
	agree(t, []string{
		"//a[b[. = 1 or . = 3]]", "//a[b[. > 1 and . < 3]]", "//a[b[not(. = 1)]]", "//a[@*[not(. = 1 or . = 2)]]",
		"//a[b[.]]", "//a[b[not(.)]]", "//a[. = 1 or .]", "//a[b/. = 2]", "//a[b[1]/. = 2]",
	}, "<r>"+repeat(5, `<a k="#"><b>#</b><b>1</b></a>`)+"<a><b>1</b></a><a/></r>")
}

func TestAutomataAtTheEdgeOfAWord(t *testing.T) {
	t.Parallel()
	xml := "<r>" + nested(70, "<a>", "<b/>", "</a>") + repeat(70, "<e#><b/></e#>") + "</r>"
	var queries []string
	for n := 58; n <= 65; n++ {
		queries = append(queries,
			"/r"+strings.Repeat("/a", n), "//a["+strings.Repeat("a/", n)+"b]", "/r/e0"+strings.Repeat("/following-sibling::*[1]", n),
			"/r/e0"+strings.TrimPrefix(repeat(n, "/following-sibling::e#"), "/following-sibling::e0"),
			"/r["+repeat(n, "e# and ")+"a]", "//*["+repeat(n, "name() = 'e#' or ")+"a]", repeat(n, "//e# | ")+"//a")
	}
	agree(t, queries, xml)
}

func TestNamespaceNodes(t *testing.T) {
	t.Parallel()
	body := `<a xmlns:p="urn:b" xmlns:z="urn:z" k="1"><b xmlns="">t</b></a>` + strings.Repeat(`<a k="2"><b xmlns:z="urn:y"/></a>`, 12)
	queries := expand([]string{"//namespace::*/#::node()", "//*[namespace::*[#::*]]", "//namespace::z/#::node()[2]", "(//namespace::z | //@k)[#::node()[1]]"},
		"self", "parent", "ancestor", "ancestor-or-self", "child", "attribute", "descendant", "descendant-or-self",
		"following", "preceding", "following-sibling", "preceding-sibling", "namespace")
	queries = append(queries, "//namespace::*[. = 'urn:b']", "//namespace::*[contains(., 'n:')]", "//namespace::*[ends-with(., 'z')]",
		"//namespace::xml", "//namespace::*[name() = '']", "//namespace::*[lang('en')]", "sum(//namespace::*)", "//namespace::text()")
	agree(t, queries, `<r xmlns="urn:d" xmlns:p="urn:a" xml:lang="en">`+body+"</r>")

	doc := open(t, `<r xmlns:xml="`+index.XMLNamespace+`"/>`)
	if got, err := compile(t, "count(/r/namespace::*)", astaeval.Auto).Number(t.Context(), doc); got != 1 || err != nil {
		t.Errorf("with xml declared there are %v namespace nodes (%v)", got, err)
	}
}

func TestAConstantIsComputedAfreshForEachDocument(t *testing.T) {
	t.Parallel()
	agree(t, []string{
		"//a[. = //b]", "//a[. = string(//b)]", "//a[contains(., //b)]", "//a[count(. | //b) > 300]", "//a[contains(string(/), .)]",
		"//a[count(../a[count(../b[. = 1]) > 0]) > 1]", "//a[position() = count(//b) - 1]", "//a[matches(., //b)]",
	}, "<r>"+repeat(5, "<a>#</a>")+repeat(300, "<b>1#</b>")+"</r>", "<r><a>1</a><a>10</a><b>1</b><b>2</b></r>", "<r><a/></r>")
}

func TestAValueOfManyMegabytes(t *testing.T) {
	t.Parallel()
	const size = 9 << 20
	doc := open(t, "<r>"+strings.Repeat("<a>"+strings.Repeat("x", size/9)+"</a>", 9)+"y</r>")
	got, _, err := compile(t, "/", astaeval.Auto).AppendText(t.Context(), []byte("z"), doc)
	if string(got) != "z"+strings.Repeat("x", size)+"y" || err != nil {
		t.Errorf("got %d bytes (%v)", len(got), err)
	}
	if _, _, err := compile(t, "/", astaeval.Auto).Text(t.Context(), doc, astaeval.MaxString(size)); !errors.Is(err, astaeval.ErrTooLong) {
		t.Errorf("one byte over the limit: %v", err)
	}
}

// A stored index loads a section only when it is asked to, so every way into
// the evaluator must ask for those that it reads.
func TestAQueryLoadsTheSectionsThatItReads(t *testing.T) {
	t.Parallel()
	s := parsed(t, "<r xml:lang='en'>"+repeat(100, `<a xml:id="k#"><b>#</b><b>x</b></a>`)+filler+"</r>")
	source := bytes.NewReader((*index.Doc)(s.doc).Blob())
	for _, xpath := range []string{
		"/", "name(/r)", "sum(//b)", "//b[. = 7]", "//b[. > 7]", "//a[contains(., 'x')]", "//a[starts-with(b, '1')]", "//a[count(b) = 2]",
		"//b[2]", "(//b)[2]", "//a/*[last()]", "//a | //b", "//b/text()", "//a[b/text()]", "//a/following::b", "id('k7')", "//b[lang('en')]",
		"//a[namespace::xml]", "//a/b/..", "//*[@xml:id = 'k7']", "//b/preceding-sibling::b", "//a[.//b]",
	} {
		want, err := s.plain.Eval(xpath, reference.Env{})
		stored, storedErr := index.OpenStored(source, int(source.Size()))
		if err = errors.Join(err, storedErr); err != nil {
			t.Fatal(err)
		}
		for _, strategy := range strategies {
			var doc index.Doc
			if err := doc.Attach(stored, source); err != nil {
				t.Fatal(err)
			}
			if problem, err := (subject{s.plain, (*xmlindex.Document)(&doc)}).compare(t, compile(t, xpath, strategy), want); problem != "" || err != nil {
				t.Errorf("%s by %s: %s (%v)", xpath, strategy, problem, err)
			}
		}
	}
}
