package records_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
)

const xsi = ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`

func infer(t *testing.T, rows string, documents ...string) (string, []records.Column, error) {
	return records.Infer(t.Context(), func(yield func(*index.Doc, error) bool) {
		for _, xml := range documents {
			if !yield(indextest.Open(t, indextest.Build(t, xml)), nil) {
				return
			}
		}
	}, rows, "node")
}

func TestChoice(t *testing.T) {
	point := `<pt lat="1" lon="2"><ele>3</ele></pt>`
	order := `<order id="1"><date>d</date><who>w</who><line sku="a" n="1"/><line sku="b" n="2"/></order>`
	feed := `<rss version="2.0"><channel><title>t</title><item><title>a</title><link>l</link></item><item><title>b</title></item></channel></rss>`
	for _, c := range []struct {
		want      string
		documents []string
	}{
		{"/rss/channel/item", []string{feed}},
		{"/rss/channel/item", []string{feed, feed}},
		{"/orders/order", []string{"<orders>" + order + order + "</orders>"}},
		{"/order", []string{order, order}},
		{"/order/line", []string{order}},
		{"/gpx/trk/seg/pt", []string{"<gpx>" + strings.Repeat("<trk><name>n</name><seg>"+strings.Repeat(point, 9)+"</seg></trk>", 2) + "</gpx>"}},
		{"/r/*/item", []string{`<r><asia><item id="1"/><item id="2"/></asia><europe><item id="3"/><item id="4"/></europe></r>`}},
		{"/data/data", []string{`<data page="1"><data><a>1</a><b>2</b></data><data><a>3</a></data></data>`}},
		{"/shop//category", []string{`<shop><category id="1"><category id="2"><category id="3"/></category></category></shop>`}},
		{"//dir", []string{`<dir name="a"><in><dir name="b"/><dir name="c"/></in></dir>`}},
		{"/urls/url", []string{`<urls><url>a</url><url>b</url></urls>`}},
		{"/person", []string{`<person><a>1</a><b>2</b><c>3</c><tel>1</tel><tel>2</tel></person>`}},
		{"/log/e", []string{`<log>junk<e a="1" b="2"/><e a="1" b="2"/></log>`}},
		{"/p", []string{`<p>some <b>bold</b> and <b>more</b></p>`}},
		{"/books/book", []string{`<books><book id="1"><title>t</title><by>a</by><by>b</by><by>c</by></book></books>`}},
		{"/a", []string{`<a/>`}},
		{"/a", []string{`<a><a><a><a/></a></a></a>`}},
	} {
		rows, _, err := infer(t, "", c.documents...)
		if err != nil || rows != c.want {
			t.Errorf("%s: %s, %v; want %s", c.documents, rows, err, c.want)
		}
	}
}

func TestColumns(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{`<x id="1"><name>a</name><address><city>c</city></address></x>`, "id INTEGER @id, name TEXT name, city TEXT address/city"},
		{`<x><buyer person="a"/><seller person="b"/></x>`, "buyer_person TEXT buyer/@person, seller_person TEXT seller/@person"},
		{`<x><author><name>a</name></author><price unit-name="c">1.5</price></x>`,
			"author_name TEXT author/name, price REAL price, price_unit_name TEXT price/@unit-name"},
		{`<x id="a"><id>b</id><ID>c</ID><node>d</node></x>`, "id_attr TEXT @id, id TEXT id, ID_2 TEXT ID, node_2 TEXT node"},
		{`<x xmlns:a="urn:a"><a:link>1</a:link><link>b</link></x>`, "a_link INTEGER Q{urn:a}link, link TEXT Q{}link"},
		{`<x xml:lang="en" xmlns:l="urn:l" l:href="h">word</x>`, "lang TEXT @xml:lang, href TEXT @*:href, x TEXT ."},
		{`<x><tags><tag>a</tag></tags></x><x><tags><tag/><tag/></tags></x>`, "tag JSON tags/tag"},
		{`<x><p k="v">a <b>c</b></p></x>`, "p TEXT p, p_xml XML p, p_k TEXT p/@k"},
		{`<x><n>1</n><x><n>2</n></x><n>3</n></x>`, "n JSON n, x JSON x"},
		{`<x><n>1</n><sale/></x><x><n/></x>`, "n INTEGER n[normalize-space()], sale TEXT sale"},
		{`<x` + xsi + `><n xsi:nil="true"/></x><x><n>2</n></x>`, "n INTEGER n[normalize-space()]"},
		{`<x version="1.10"/>`, "version TEXT @version"},
	} {
		_, columns, err := infer(t, "/r/x", "<r>"+c.content+"</r>")
		if got := describe(columns); err != nil || got != c.want {
			t.Errorf("%s:\n got %s, %v\nwant %s", c.content, got, err, c.want)
		}
	}
}

func describe(columns []records.Column) string {
	var parts []string
	for _, c := range columns {
		parts = append(parts, fmt.Sprint(c.Name, " ", c.Type, " ", c.Path))
	}
	return strings.Join(parts, ", ")
}

func TestSurroundings(t *testing.T) {
	_, columns, err := infer(t, "/r/*/*", `<r same="s"><g n="1"><a v="x"/></g><h><b v="y"/></h></r>`)
	want := "v TEXT @v, element TEXT local-name(), parent TEXT local-name(..), g_n INTEGER ancestor::g[1]/@n"
	if got := describe(columns); err != nil || got != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestNestedRecordsAreRowsAndNoColumn(t *testing.T) {
	_, columns, err := infer(t, "//x", `<r><x><v>1</v><in><x><v>2</v></x></in></x></r>`)
	if got, want := describe(columns), "v INTEGER v, depth INTEGER count(ancestor::x)"; err != nil || got != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestLongPathsEndInXML(t *testing.T) {
	xml := "v"
	for i := range 3000 {
		xml = fmt.Sprintf("<d%d>%s</d%[1]d>", i, xml)
	}
	_, columns, err := infer(t, "/*", xml)
	if err != nil || len(columns) != 2 || columns[1].Type != records.XML || strings.Count(columns[1].Path, "/") != 99 {
		t.Errorf("got %.200s, %v", describe(columns), err)
	}
}

func TestRefusals(t *testing.T) {
	if _, _, err := infer(t, "/nothing", "<r/>"); !errors.Is(err, records.ErrNoRecords) {
		t.Errorf("no records: %v", err)
	}
	if _, _, err := infer(t, "/r", indextest.Sample(0, records.MaxPaths)); !errors.Is(err, records.ErrTooManyPaths) {
		t.Errorf("many paths: %v", err)
	}
}

func TestTypes(t *testing.T) {
	for want, columns := range map[records.Type][]string{
		records.Integer: {"0|-12| 7\n", "9223372036854775807|", "-9223372036854775808"},
		records.Real:    {"1|4.50", ".5", "4.0E-4", "1e-05", "1e3|2.5", "0.10000000000000001", "48.208174299999996", "0.0e0"},
		records.Text: {"", "1|007", "0E68", "1.5|0E68", "5e74|12", "12345678901234567890", "+49", "-0", "1.", "1,5", "0x10", "NaN", "Inf", "1_0", "-", "1e", "e5",
			"9007199254740993|0.5", "0.1234567890123456789", "1.0e999", "1.0e-999", "00.5", "1 2", "١"},
	} {
		for _, column := range columns {
			var e records.Evidence
			for value := range strings.SplitSeq(column, "|") {
				e.Add([]byte(value))
			}
			if e.Type() != want {
				t.Errorf("%q is %s, want %s", column, e.Type(), want)
			}
		}
	}
	if n, ok := records.ParseInteger([]byte(" +007 ")); n != 7 || !ok {
		t.Errorf("+007 as a declared INTEGER is %d, %v", n, ok)
	}
	if f, ok := records.ParseReal([]byte("1e3")); f != 1000 || !ok {
		t.Errorf("1e3 as a declared REAL is %g, %v", f, ok)
	}
}

func TestJSON(t *testing.T) {
	d := indextest.Open(t, indextest.Build(t, `<r`+xsi+` k="&quot;"> <a>1</a> <b xsi:nil="1"/> <a u="m">2&#10;</a> <c><d/></c></r>`))
	got, err := records.AppendJSON(t.Context(), nil, d, sequence.Sequence{Items: []sequence.Item{sequence.NodeItem(index.NodeAt(1)), sequence.NodeItem(index.NodeAt(2))}})
	want := `[{"@k":"\"","a":["1",{"@u":"m","#text":"2\n"}],"b":null,"c":{"d":""}},"\""]`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
	d = indextest.Open(t, indextest.Build(t, `<p>a <b>c</b></p>`))
	got, err = records.AppendJSON(t.Context(), nil, d, sequence.Sequence{Items: []sequence.Item{sequence.NodeItem(index.NodeAt(1))}})
	if want = `[{"#text":"a c","#xml":"<p>a <b>c</b></p>"}]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}
