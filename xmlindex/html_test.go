package xmlindex_test

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/xmlindex"
)

var htmlCases = [][2]string{
	{"<P CLASS=a>one<p>two<br>&nbsp", "<p class=\"a\">one</p><p>two<br/>\u00A0</p>"},
	{"<table><tr><td>1", "<table><tbody><tr><td>1</td></tr></tbody></table>"},
	{`<svg xmlns="http://www.w3.org/2000/svg" viewbox="0"><use xlink:href="#a"/></svg>`,
		`<svg xmlns_="http://www.w3.org/2000/svg" viewBox="0"><use xlink_href="#a"/></svg>`},
	{`<o:p @click=1 :click=2 _click=3 1=4 a=5 a=6 xml:id=" x">`, `<o_p _click_2="1" _click_3="2" _click="3" _1="4" a="5" xml_id=" x"/>`},
	{"x<!-- a -- b ---><?php 1 ?><!--\x01-->", "x<!-- a - - b - --><!--?php 1 ?--><!--\uFFFD-->"},
	{"x<noscript><img src=a></noscript><template><b>t</b></template>", `x<noscript><img src="a"/></noscript><template><b>t</b></template>`},
	{"x&#13;\uFFFF", "x&#13;\uFFFD"},
	{"caf\xE9 \x80", "café €"},
	{"\uFEFFé", "é"},
	{utf16("<b>é"), "<b>é</b>"},
	{"x<meta charset=koi8-r>\xD1", `x<meta charset="koi8-r"/>я`},
	{strings.Repeat("x", 2000) + "é", strings.Repeat("x", 2000) + "é"},
	{strings.Repeat("x", 2000) + "<meta charset=koi8-r>\xD1", strings.Repeat("x", 2000) + `<meta charset="koi8-r"/>я`},
}

func TestHTML(t *testing.T) {
	for _, c := range htmlCases {
		blob, err := xmlindex.Build(strings.NewReader(c[0]), xmlindex.AsHTML())
		if err != nil {
			t.Fatalf("%.80q: %v", c[0], err)
		}
		if got := checkedXML(t, blob); got != "<html><head/><body>"+c[1]+"</body></html>" {
			t.Errorf("%.80q: got %.200q", c[0], got)
		}
	}
	for _, option := range []xmlindex.Option{xmlindex.Decoded(), xmlindex.WithEncoding("utf_8")} {
		blob, err := xmlindex.Build(strings.NewReader("<meta charset=latin1>é"), xmlindex.AsHTML(), option)
		if err != nil || !strings.Contains(checkedXML(t, blob), "<body>é<") {
			t.Errorf("the declaration is not overridden: %v", err)
		}
	}
}

func TestHTMLLimits(t *testing.T) {
	_, err := xmlindex.Build(strings.NewReader(strings.Repeat("<div>\n", 5000)), xmlindex.AsHTML())
	if line, column, _ := xmlindex.Position(err); !errors.Is(err, xmlindex.ErrLimit) || line != 511 || column != 1 {
		t.Errorf("deep: %v", err)
	}
	page := "<p>"
	for i := range 400 {
		page += fmt.Sprintf("<b id=%d>", i)
	}
	if _, err = xmlindex.Build(strings.NewReader(page+strings.Repeat("<p>x", 100_000)), xmlindex.AsHTML()); !errors.Is(err, xmlindex.ErrLimit) {
		t.Errorf("copies: %v", err)
	}
	page = "<table>"
	for i := range 5000 {
		page += fmt.Sprintf("<tr><td><font id=%d><b>x", i)
	}
	if _, err = xmlindex.Build(strings.NewReader(page), xmlindex.AsHTML()); err != nil {
		t.Errorf("formatting that cells close: %v", err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err = xmlindex.Build(strings.NewReader(page), xmlindex.AsHTML(), xmlindex.WithContext(ctx)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func FuzzHTML(f *testing.F) {
	for _, c := range htmlCases[:len(htmlCases)-2] {
		f.Add(c[0])
	}
	f.Add("a\x0C\x00<i b='\x01'>")
	f.Fuzz(func(t *testing.T, page string) {
		blob, err := xmlindex.Build(strings.NewReader(page), xmlindex.AsHTML())
		if errors.IsAny(err, xmlindex.ErrLimit, xmlindex.ErrSyntax) {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		exported := checkedXML(t, blob)
		if again, err := xmlindex.Build(strings.NewReader(exported)); err != nil || !bytes.Equal(again, blob) {
			t.Fatalf("%q does not load again: %v", exported, err)
		}
	})
}
