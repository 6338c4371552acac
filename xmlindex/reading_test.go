package xmlindex_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/cockroachdb/errors"
	"golang.org/x/text/encoding/unicode"

	"github.com/xpathlite/xpathlite/xmlindex"
)

// checkedXML checks an index in full, and returns it as XML.
func checkedXML(t testing.TB, blob []byte) string {
	t.Helper()
	doc, err := xmlindex.Open(blob)
	if err == nil {
		err = doc.Check(context.Background())
	}
	var out strings.Builder
	if err == nil {
		err = doc.WriteXML(&out, xmlindex.Root)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// repaired returns the index and the repairs, which must not depend on how the input is divided.
func repaired(t testing.TB, xml string) (blob []byte, repairs string, err error) {
	t.Helper()
	read := func(r io.Reader) ([]byte, string, error) {
		var list []string
		blob, err := xmlindex.Build(r, xmlindex.WithRepair(func(r xmlindex.Repair) {
			list = append(list, fmt.Sprintf("%d:%d %s", r.Line, r.Column, r))
		}))
		return blob, strings.Join(list, "|"), err
	}
	blob, repairs, err = read(strings.NewReader(xml))
	slowBlob, slowRepairs, slowErr := read(iotest.OneByteReader(strings.NewReader(xml)))
	if !bytes.Equal(blob, slowBlob) || repairs != slowRepairs || fmt.Sprint(err) != fmt.Sprint(slowErr) {
		t.Fatalf("%.200q: whole: %s, %v; byte by byte: %s, %v", xml, repairs, err, slowRepairs, slowErr)
	}
	return blob, repairs, err
}

func declaring(encoding, body string) string {
	return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\n" + body
}

func utf16(text string) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return encoded
}

const v11 = `<?xml version="1.1"?>`

var oneReading = [][2]string{
	{"<a/>\n\x00\x00\r\n\x1A", "<a/>"},
	{"<a/>" + strings.Repeat("\x00", 200_000), "<a/>"},
	{utf16("<a/>\x00"), "<a/>"},
	{declaring("utf-16", "<a>é</a>"), "<a>é</a>"},
	{"\uFEFF" + declaring("UTF-16", "<a>é</a>"), "<a>é</a>"},
	{`<a b="&#55357;&#56832;">&#xD83D;&#xDE00;</a>`, `<a b="😀">😀</a>`},
	{v11 + `<a b="&#1;">&#x1b;[0m</a>`, v11 + `<a b="&#1;">&#27;[0m</a>`},
	{v11 + `<!DOCTYPE a [<!ENTITY e "&#2;">]><a b="&e;"/>`, v11 + `<a b="&#2;"/>`},
	{v11 + `<a xmlns="u&#2;"/>`, v11 + `<a xmlns="u&#2;"/>`},
}

func TestOneReadingNeedsNoOption(t *testing.T) {
	for _, c := range oneReading {
		blob, err := xmlindex.Build(strings.NewReader(c[0]))
		if err != nil || checkedXML(t, blob) != c[1] {
			t.Fatalf("%.60q: %v", c[0], err)
		}
		if xmlindex.Validate(strings.NewReader(c[0]), xmlindex.WithRepair(nil)) == nil {
			t.Errorf("%.60q is valid", c[0])
		}
		if same, repairs, _ := repaired(t, c[0]); !bytes.Equal(same, blob) || repairs != "" {
			t.Errorf("%.60q is changed by %q", c[0], repairs)
		}
	}
}

var repairCases = []struct{ xml, want, repairs string }{
	{"<a b='\x0B'>\n\x1B&#8;</a>", v11 + "<a b=\"&#11;\">\n&#27;&#8;</a>",
		"1:7 kept a control character: U+000B|2:1 kept a control character: U+001B|2:2 kept a control character: U+0008"},
	{"<a>\x00&#0;&#xD800;x\xED\xB0\x80</a>", "<a>\uFFFD\uFFFD\uFFFDx\uFFFD</a>", "1:4 replaced a NUL"},
	{"<a>\xED\xA0\xBD\xED\xB8\x80</a>", "<a>😀</a>", "1:4 joined a pair of surrogates: U+1F600"},
	{strings.Replace(utf16("<a>xy</a>"), "x\x00", "\x00\xD8", 1), "<a>\uFFFDy</a>", "1:4 replaced a NUL or a lone surrogate with U+FFFD: U+D800"},
	{"<a>\r\x01\n</a>", v11 + "<a>\n&#1;\n</a>", "2:1 kept"},
	{"<a b='&eacute;'>&nbsp;&nbsp;</a>", "<a b=\"é\">\u00A0\u00A0</a>", "1:7 read an HTML entity: &eacute;|1:17 read an HTML entity: &nbsp;|1:23 read"},
	{"<a b='?x&y=1'>R&D & &#; &#12 &copy</a>", `<a b="?x&amp;y=1">R&amp;D &amp; &amp;#; &amp;#12 &amp;copy</a>`, `1:9 read "&" as text|1:16 read`},
	{"<a b='1<2'>1 < 2 <3 <me@x.org> <http://x> </ <! <? x<y</a>",
		`<a b="1&lt;2">1 &lt; 2 &lt;3 &lt;me@x.org&gt; &lt;http://x&gt; &lt;/ &lt;! &lt;? x&lt;y</a>`, `1:8 read "<" as text|1:14 read`},
	{`<!DOCTYPE a [<!ENTITY e "R & D">]><a>&e;</a>`, "<a>R &amp; D</a>", `1:28 read "&"`},
	{"<!DOCTYPE a [<!ENTITY e 'x'>\n<!ATTLIST a <!-- <a> --><!ENTITY f '<b/>'>]><a>&e;</a>", "<a>x</a>", "2:13 skipped the rest of a broken DTD: expected"},
	{"<!DOCTYPE a [<!ELEMENT a ANY>\n<a>x</a>", "<a>x</a>", "2:1 skipped the rest"},
	{`<!DOCTYPE b PUBLIC "x"><a/>`, "<a/>", "1:23 skipped the rest"},
	{`<!DOCTYPE a [<!ENTITY % p "<!ELEMENT"> %p; ]><a/>`, "<a/>", "1:40 skipped the rest"},
	{`<a><p:b q:c="1"><p:d/></p:b></a>`, `<a><p:b xmlns:p="urn:undeclared:p" xmlns:q="urn:undeclared:q" q:c="1"><p:d/></p:b></a>`,
		"1:4 gave an undeclared prefix a namespace: p|1:9 gave an undeclared prefix a namespace: q"},
	{`<!DOCTYPE a [<!ATTLIST a p:b CDATA "1">]><a c="2"/>`, `<a xmlns:p="urn:undeclared:p" c="2" p:b="1"/>`, "1:42 gave"},
	{"<!--x--><a/>\n<b/><c/>", "<fragment><!--x--><a/><b/><c/></fragment>", "2:1 wrapped several roots in <fragment>"},
	{declaring("UTF-8", `<!DOCTYPE a [<!ENTITY e "1"><!ATTLIST a i ID "x">]><a>&e;</a>`) + "\uFEFF" +
		declaring("ISO-8859-1", "<!DOCTYPE a [<!ENTITY e '2'>]><a i=' y'>&e;\xE9</a>"),
		`<fragment><a i="x">1</a><a i=" y">2é</a></fragment>`, "3:31 wrapped"},
	{"HTTP/1.1 200 OK\r\nID: <x@y>\r\n\r\n" + declaring("KOI8-R", "<a>\xD1</a>"), "<a>я</a>", `1:1 skipped junk outside the root element: "HTTP/1.1 200 OK"`},
	{"\x01\xFF<a/>t></b>\x02 <!--c-->", "<a/><!--c-->", "1:1 skipped junk"},
	{"<!--c-->" + declaring("UTF-8", "<a/>"), "<!--c--><a/>", "1:9 read an XML declaration that is not at the start"},
	{"<a><b>x", "<a><b>x</b></a>", "1:8 closed an element that the input leaves open: b|1:8 closed an element that the input leaves open: a"},
	{`<a><b xmlns:p="u" c="1`, "<a/>", "1:23 dropped what the input ends in the middle of"},
	{"<a><![CDATA[x]]", "<a>x]]</a>", "1:16 closed"},
	{"<a>caf\xC3", "<a>caf</a>", "1:7 dropped"},
	{"<a/><b c", "<a/>", "1:9 dropped"},
	{"<a>é \xE9 \x80\x81</a>", "<a>é é €\u0081</a>", "1:6 read invalid UTF-8 as windows-1252: byte 0xE9|1:8"},
	{declaring("ISO-8859-1", "<a>é</a>"), "<a>é</a>", "2:4 changed the declared encoding: ISO-8859-1 read as UTF-8"},
	{declaring("ISO-8859-1", "<a>\xE9\x93</a>"), "<a>é“</a>", "2:5 changed the declared encoding: ISO-8859-1 read as windows-1252"},
	{declaring("ascii", "<a>\xE9</a>"), "<a>é</a>", "2:4 changed"},
	{declaring("gb2312", "<a>中文字</a>"), "<a>中文字</a>", "2:4 changed"},
	{utf16(declaring("UTF-8", "<a>é</a>")), "<a>é</a>", "1:1 changed the declared encoding: UTF-8 read as UTF-16LE"},
	// Truly declared, though some of their bytes are also UTF-8.
	{declaring("ISO-8859-1", "<a>Fu\xDF\xAB caf\xE9\xA0\xBB \xE9</a>"), "<a>Fuß« café\u00A0» é</a>", ""},
	{declaring("gb2312", "<a>\xD2\xBB</a>"), "<a>一</a>", ""},
}

func TestRepairs(t *testing.T) {
	for _, c := range repairCases {
		blob, repairs, err := repaired(t, c.xml)
		if err != nil {
			t.Errorf("%q: %v", c.xml, err)
			continue
		}
		if got := checkedXML(t, blob); got != c.want || !strings.HasPrefix(repairs, c.repairs) || c.repairs == "" && repairs != "" {
			t.Errorf("%q:\n got %q, %s\nwant %q, %s", c.xml, got, repairs, c.want, c.repairs)
		}
		if _, err := xmlindex.Build(strings.NewReader(c.xml)); err != nil && !errors.Is(err, xmlindex.ErrRepairable) {
			t.Errorf("%q is refused without the remedy: %v", c.xml, err)
		}
		if again, err := xmlindex.Build(strings.NewReader(c.want)); err != nil || !bytes.Equal(again, blob) {
			t.Errorf("%q does not load again: %v", c.want, err)
		}
	}
}

func TestOtherFaultsStayErrors(t *testing.T) {
	for _, xml := range []string{
		"", "just text", "<a", "<a><b></a>", "<a><b></b></c>", "<a b=1/>", "<a b='1' b='2'/>", "<a>&unknown;</a>", "<a>]]></a>",
		"<a>\uFFFF</a>", "<a>&#x110000;</a>", "<a><!-- -- --></a>", "<!DOCTYPE a [", declaring("klingon", "<a/>"),
		`<!DOCTYPE a [<!ENTITY e "<!-- &e; -->">]><a b="&e;"/>`,
	} {
		if _, _, err := repaired(t, xml); !errors.Is(err, xmlindex.ErrSyntax) {
			t.Errorf("%q: got %v", xml, err)
		}
		if _, err := xmlindex.Build(strings.NewReader(xml)); errors.Is(err, xmlindex.ErrRepairable) {
			t.Errorf("%q is called repairable: %v", xml, err)
		}
	}
	deepest := strings.Repeat("<a>", 10_000) + strings.Repeat("</a>", 10_000)
	if _, err := xmlindex.Build(strings.NewReader(deepest+"<b/>"), xmlindex.WithRepair(nil)); !errors.Is(err, xmlindex.ErrLimit) {
		t.Errorf("a fragment past the limit on depth: %v", err)
	}
}

func TestCutAnywhere(t *testing.T) {
	const xml = `<r><p:a xmlns:p="u" b="1 &amp; 2" bc='x'>é&#233;&lt;😀<![CDATA[]x]]><!-- c --><?p d?><e/></p:a >z</r>`
	for end := len("<r>"); end < len(xml); end++ {
		blob, repairs, err := repaired(t, xml[:end])
		if err != nil {
			t.Fatalf("%q: %v", xml[:end], err)
		}
		checkedXML(t, blob)
		doc, _ := xmlindex.Open(blob)
		text, _ := doc.Value(xmlindex.Root)
		if !strings.HasPrefix("éé<😀]xz", strings.TrimRight(text, "]")) || !strings.Contains(repairs, "leaves open: r") {
			t.Errorf("%q: text %q, repairs %s", xml[:end], text, repairs)
		}
	}
}

func TestRepairsInALongDocument(t *testing.T) {
	const lines = 30_000
	xml := "<a>" + strings.Repeat("<b c='\x01'>\xE9 & &nbsp;</b>\n", lines) + "</a>"
	count := 0
	blob, err := xmlindex.Build(strings.NewReader(xml), xmlindex.WithRepair(func(r xmlindex.Repair) {
		if line, column := count/4+1, []int{7, 10, 12, 14}[count%4]; r.Line != line || line > 1 && r.Column != column {
			t.Fatalf("repair %d is %+v", count, r)
		}
		count++
	}))
	if err != nil || count != 4*lines || checkedXML(t, blob) != v11+"<a>"+strings.Repeat("<b c=\"&#1;\">é &amp; \u00A0</b>\n", lines)+"</a>" {
		t.Errorf("%d repairs, %v", count, err)
	}
}

func TestRemedies(t *testing.T) {
	for xml, want := range map[string]error{
		"<a>\xE9</a>":                    xmlindex.ErrEncoding,
		declaring("klingon", "<a/>"):     xmlindex.ErrEncoding,
		"<a/><a/>":                       xmlindex.ErrSeveralRoots,
		"<a/>" + v11 + "<a/>":            xmlindex.ErrSeveralRoots,
		"<!doctype html><p>":             xmlindex.ErrHTML,
		"<!DOCTYPE html><p a=1>":         xmlindex.ErrHTML,
		"<html><p></html>":               xmlindex.ErrHTML,
		"<div>one<br>two<br>three</div>": xmlindex.ErrHTML,
	} {
		if _, err := xmlindex.Build(strings.NewReader(xml)); !errors.Is(err, want) || !errors.Is(err, xmlindex.ErrSyntax) {
			t.Errorf("%q: %v is not %v", xml, err, want)
		}
	}
}

func TestEncodingOverrides(t *testing.T) {
	for _, c := range [][2]string{
		{declaring("UTF-8", "<a>\xE9</a>"), "cp1252"}, {declaring("latin1", "<a>é</a>"), "utf-8"},
		{declaring("klingon", "<a>é</a>"), "UTF8"}, {utf16(declaring("UTF-8", "<a>é</a>")), "utf-16"},
	} {
		blob, err := xmlindex.Build(strings.NewReader(c[0]), xmlindex.WithEncoding(c[1]))
		if err != nil || checkedXML(t, blob) != "<a>é</a>" {
			t.Errorf("%q as %s: %v", c[0], c[1], err)
		}
	}
	if _, err := xmlindex.Build(strings.NewReader("<a/>"), xmlindex.WithEncoding("klingon")); !errors.Is(err, xmlindex.ErrEncoding) {
		t.Errorf("an unknown encoding: %v", err)
	}
}

func TestMisdeclaredWarning(t *testing.T) {
	for body, want := range map[string]bool{"<a>é€</a>": true, "<a>e</a>": false, "<a>é \xE9</a>": false} {
		warned := false
		_, err := xmlindex.Build(iotest.OneByteReader(strings.NewReader(declaring("ISO-8859-1", body))),
			xmlindex.WithWarnings(func(warning error) { warned = errors.Is(warning, xmlindex.ErrEncoding) }))
		if err != nil || warned != want {
			t.Errorf("%q: warned %v, %v", body, warned, err)
		}
	}
}

func FuzzRepair(f *testing.F) {
	for _, c := range repairCases {
		f.Add(c.xml)
	}
	for _, c := range oneReading[2:] {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, xml string) {
		blob, repairs, err := repaired(t, xml)
		plain, plainErr := xmlindex.Build(strings.NewReader(xml))
		if err != nil {
			if !errors.IsAny(err, xmlindex.ErrSyntax, xmlindex.ErrLimit) || plainErr == nil && !strings.Contains(repairs, "encoding") {
				t.Fatalf("%v; without repair: %v", err, plainErr)
			}
			return
		}
		if repairs == "" && !bytes.Equal(blob, plain) {
			t.Fatalf("changed in silence; without repair: %v", plainErr)
		}
		if plainErr == nil && repairs != "" && !strings.Contains(repairs, "changed the declared encoding") {
			t.Fatalf("needless repairs: %s", repairs)
		}
		exported := checkedXML(t, blob)
		again, err := xmlindex.Build(strings.NewReader(exported), xmlindex.WithRepair(nil))
		if err != nil || checkedXML(t, again) != exported {
			t.Fatalf("%q does not load again: %v", exported, err)
		}
	})
}
