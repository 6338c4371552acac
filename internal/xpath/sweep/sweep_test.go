package sweep_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
)

func TestRecipes(t *testing.T) {
	d := enginetest.Open(t, `<r><a n="1" v="5"/><a n="2" v="3"><a n="3" v="3"/></a><a n="4" v="5"/><a n="5" v="x"/></r>`)
	for xpath, want := range map[string]string{
		"//a[not(@v = preceding::a/@v)]":                "a1 a2 a3 a5", // an ancestor does not precede
		"//a[@v = following::a/@v]":                     "a1",
		"//a[@v != preceding-sibling::a/@v]":            "a2 a4 a5",
		"//a[@v < following-sibling::a/@v]":             "a2",
		"//a[number(@v) = preceding::a/@v]":             "a4",
		"//a[count(preceding::a) = 1]":                  "a2 a3",
		"//a[count(following-sibling::*) = 0 + 0]":      "a3 a5",
		"//a[sum(preceding-sibling::a/@v) = 8]":         "a4",
		"//@v[count(preceding-sibling::node()) = 2]/..": "",
	} {
		if got := enginetest.Tags(d, enginetest.Select(t, d, xpath)); got != want {
			t.Errorf("%s selects %q, want %q", xpath, got, want)
		}
	}
}

func TestVisitsGrowAsTheDocumentDoes(t *testing.T) {
	const records = 2000
	var xml strings.Builder
	for i := range records {
		xml.WriteString("<a><n>" + strconv.Itoa(i*7%500) + "</n></a>")
	}
	in := engine.Input{Doc: enginetest.Open(t, "<r>"+xml.String()+"</r>"), MaxString: 1 << 20}
	for _, xpath := range []string{
		"//n[not(. = preceding::n)]", "//a[n = following::a/n]", "//a[not(preceding-sibling::a/n > n)]", "//a[count(following-sibling::*) < 9]",
		"//n[not(. = ../preceding-sibling::a/n)]", "//n[. = ancestor::a/following::n]", "//n[count(../preceding::a/n) = 3]",
		"//a[not(n < ../a/n)]", "//n[. = ancestor::r//n]", "//a[n > sum(../a/n) div count(../a)]",
	} {
		p, err := engine.Compile(xpath)
		if err != nil {
			t.Fatal(err)
		}
		if e, err := p.Explain(t.Context(), &in); err != nil || e.Selected == 0 || e.Visited > 20*records {
			t.Errorf("%s: %+v, %v", xpath, e, err)
		}
	}
}

func TestNoValueIsReadThatIsOnNoAxis(t *testing.T) {
	p, err := engine.Compile("count(//a[. = preceding::*])")
	if err != nil {
		t.Fatal(err)
	}
	in := engine.Input{Doc: enginetest.Open(t, "<r>"+strings.Repeat("<a>0123456789</a>", 20)+"</r>"), MaxString: 100}
	if got, err := p.Number(t.Context(), &in); got != 19 || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestATableOutlastsThoseOfDeeperNodes(t *testing.T) {
	const records = 300
	p, err := engine.Compile("//a[count(preceding-sibling::a) = 1]")
	if err != nil {
		t.Fatal(err)
	}
	for _, depth := range []int{7, 31, 63} {
		record := "<a>" + strings.Repeat("<d>", depth) + "<a/><a/>" + strings.Repeat("</d>", depth) + "</a>"
		in := engine.Input{Doc: enginetest.Open(t, "<r>"+strings.Repeat(record, records)+"</r>"), MaxString: 100}
		if e, err := p.Explain(t.Context(), &in); err != nil || e.Selected != records+1 || e.Visited > 30*records {
			t.Errorf("at depth %d: %+v, %v", depth, e, err)
		}
	}
}
