package xmlscan

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/cockroachdb/errors"
)

const externalDTD = `<!DOCTYPE a SYSTEM "a.dtd">`

var wellFormed = []struct{ doc, want string }{
	{`<a/>`, `(a)`},
	{`<a >x<b></b >y</a>`, `(a[x](b)[y])`},
	{`<?xml version="1.1" encoding='utf-8' standalone="no" ?><a/>`, `(a)`},
	{"\uFEFF<a>\uFEFF\uFFFD</a>", "(a[\uFEFF\uFFFD])"},
	{`<?xml-stylesheet href="s"?><!--c--><a><?p?><?q  d ?><!----></a><!--e--> `, `<?xml-stylesheet|href="s"><!c>(a<?p|><?q|d ><!>)<!e>`},
	{`<a>x<![CDATA[<&]]]]><![CDATA[>]]><![CDATA[]]>]]&gt;]&#x1F600;&#0065;&apos;&quot;</a>`, `(a[x<&]]>]]>]😀A'"])`},
	{"<a b='1\r\n2\r3\t4&#9;&#13;'>\r\n\r\r\n\n&#13;<!--\r\n--></a>", "(a b='1 2 3 4\t\r'[\n\n\n\n\r]<!\n>)"},
	{`<a b = '"' c="'>&lt;" d=""/>`, `(a b='"' c=''><' d='')`},
	{`<é·-.9 𐀀="1">日本語</é·-.9>`, `(é·-.9 𐀀='1'[日本語])`},
	{`<sixteen-byte-name-1><sixteen-byte-name-2/><sixteen-byte-nam/><sixteen-byte-na/><sixteen-byte-name-2/>        </sixteen-byte-name-1>`,
		`(sixteen-byte-name-1(sixteen-byte-name-2)(sixteen-byte-nam)(sixteen-byte-na)(sixteen-byte-name-2)[        ])`},

	{`<a xmlns="u" a="1"><a xmlns=""/><a/></a>`, `({u}a >u a='1'(a >)({u}a))`},
	{`<p:a p:b="1" xmlns:p="u"><p:a xmlns:p="v"/><p:a xmlns:p="w"/><p:a xmlns:p="v"/><p:a/></p:a>`,
		`({u}p:a p>u {u}p:b='1'({v}p:a p>v)({w}p:a p>w)({v}p:a p>v)({u}p:a))`},
	{`<a xmlns:p="u" xmlns:q="u" p:x="1" q:y="2" x="3"/>`, `(a p>u q>u {u}p:x='1' {u}q:y='2' x='3')`},
	{`<a xml:id=" x  y " xmlns:xml="` + xmlURI + `"/>`, `(a xml>` + xmlURI + ` #{` + xmlURI + `}xml:id='x y')`},

	{`<!DOCTYPE a [<!--c--><?p?><!ELEMENT a ((b|c)*,d?)+><!ELEMENT b (#PCDATA|c)*><!NOTATION n PUBLIC "p">]><a/>`, `(a)`},
	{`<!DOCTYPE a [<!ENTITY e "<b x='&f;'>&f;</b>"><!ENTITY f 'F"&#39;'><!ENTITY f "no"><!ENTITY z "">]><a>1&e;&z;2</a>`, `(a[1](b x='F"''[F"'])[2])`},
	{`<!DOCTYPE a [<!ENTITY e "&#13;&#10;&#38;#10;&#38;#60;">]><a b="&e;">&e;</a>`, "(a b='  \n<'[\r\n\n<])"},
	{`<!DOCTYPE a [<!ENTITY e "<!--&e;--><![CDATA[&e;]]><?p &e;?>">]><a>&e;</a>`, `(a<!&e;>[&e;]<?p|&e;>)`},
	{`<!DOCTYPE a [<!ENTITY % p "<!ENTITY e 'E'>"><!ENTITY % q "&#37;p;">%q;%q;]><a>&e;</a>`, `(a[E])`},
	{`<!DOCTYPE a [<!ENTITY lt "&#38;#60;"><!ENTITY x SYSTEM "x">]><a>&lt;</a>`, `(a[<])`},
	{`<!DOCTYPE a [<!ATTLIST a i ID #IMPLIED t NMTOKENS " x  y " c CDATA #FIXED " z " c CDATA "no" e (u|v) "u">]><a i=" 1 " e=" v"/>`,
		`(a #i='1' e='v' t='x y' c=' z ')`},
	{`<!DOCTYPE p:a [<!ATTLIST p:a xmlns:p CDATA "u" xmlns CDATA "v" p:b CDATA "1">]><p:a><c/></p:a>`, `({u}p:a p>u >v {u}p:b='1'({v}c))`},

	{externalDTD + `<a b="&eacute;">&nbsp;&notin;&semi;&nLt;&LT;</a>`, "(a b='é'[\u00A0∉;\u226A\u20D2<])"},
	{`<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY nbsp "own">]><a>&nbsp;</a>`, `(a[own])`},
	{`<!DOCTYPE a [<!ENTITY % x SYSTEM "x">%x;<!ENTITY e "E"><!ATTLIST a b CDATA "&unread;">]><a>&e;&uuml;</a>`, `(a[Eü])`},
}

func TestEvents(t *testing.T) {
	for _, c := range wellFormed {
		for _, opts := range []Options{{}, {Strict: true}, {Decoded: true}} {
			if got, err := events(t, []byte(c.doc), opts); err != nil || got != c.want {
				t.Errorf("%q with %+v:\n got %q, %v\nwant %q", c.doc, opts, got, err, c.want)
			}
		}
	}
}

// Each want is the line, the column and a part of the message.
var malformed = []struct{ doc, want string }{
	{"", "1:1 the input is empty"},
	{" \n", "2:1 the input is empty but for blank space"},
	{"hello, world\n", `1:1 not XML: it starts with "hello, world"`},
	{"\x1F\x8B\x08\x00", "1:1 not XML but gzip data"},
	{"\x89PNG", "1:1 not XML: it has binary data (byte 0x89)"},
	{"<!-- c -->", "1:11 no root element"},
	{"<a/>\n<b/>", "2:1 only one root element"},
	{"<a/>x", `1:5 text is not allowed after the root element: "x"`},
	{"<a/>\x01", "1:5 U+0001 is not allowed"},
	{"<!doctype html><html/>", "1:1 in capitals"},
	{`<?xml version="2.0"?><a/>`, `1:16 version "2.0" is not supported`},
	{`<?xml encoding="UTF-8"?><a/>`, `1:7 expected "version"`},
	{`<!-- c --><?xml version="1.0"?><a/>`, "1:11 only at the very start"},

	{"<a>\r\n<c/>\r  日本語 </b>", "3:7 end tag </b> does not match <a>"},
	{"<a><b>", "1:7 the input ends before <b> is closed"},
	{"<a>1 < 2</a>", "1:7 as &lt;"},
	{"<a>R&D</a>", `1:5 reference to "D" is not closed by ";"`},
	{"<a>x & y</a>", "1:6 as &amp;"},
	{"<a>x]]></a>", `1:5 "]]>" is not allowed`},
	{"<a>\x0B</a>", "1:4 U+000B is not allowed"},
	{"<a>\uFFFE</a>", "1:4 U+FFFE is not allowed"},
	{"<a>&#0;</a>", "1:4 reference to U+0000"},
	{"<a>&#xD800;</a>", "1:4 reference to U+D800"},
	{"<a>&#4294967361;</a>", "1:4 beyond U+10FFFF"},
	{"<a>\n<!-- x -- y --></a>", `2:8 "--" is not allowed`},
	{"<a>\n <!-- x\n\n", "2:2 comment is not closed"},
	{"<a><![CDATA[x]]", "1:4 CDATA section is not closed"},
	{"<a><?XML?></a>", "1:4 is reserved"},
	{"<a b='1'\n b='2'/>", "2:2 attribute b appears twice in <a>"},
	{"<a b='1'c='2'/>", `1:9 expected a space, ">" or "/>" in tag <a>, found "c"`},
	{"<a b=1/>", "1:6 in quotes"},
	{"<a b/>", `1:5 expected "=" after attribute name b`},
	{"<a b='<'/>", "1:7 not allowed in the value of attribute b"},
	{"<a b='1", "1:8 found the end of the input"},
	{"<" + strings.Repeat("n", 500) + ">", "1:503 " + strings.Repeat("n", maxQuoted) + "...> is closed"},

	{"<p:a\n/>", `1:1 prefix "p" of p:a is not declared`},
	{"<a\n  p:b='1'\n  c='2'/>", `2:3 prefix "p" of p:b is not declared`},
	{"<a><b xmlns:p='u'/><p:c/></a>", `1:20 prefix "p"`},
	{"<a:b:c/>", "1:2 not of the form"},
	{"<xmlns:a/>", `1:1 must not have the prefix "xmlns"`},
	{"<a xmlns:p=''/>", "1:4 empty namespace name"},
	{"<a xmlns:xml='u'/>", `1:4 prefix "xml"`},
	{"<a xmlns='" + xmlURI + "'/>", "1:4 is reserved"},
	{"<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>", "1:35 p:b and q:b are the same name"},

	{"<a>&nope;</a>", "1:4 entity &nope; is not declared"},
	{"<a>&nbsp;</a>", "1:4 such as &#160;"},
	{externalDTD + "\n<a>&notit;</a>", "2:4 entity &notit; is not declared in the document"},
	{externalDTD + "\n<a b='&amp.x;'/>", "2:7 entity &amp.x; is not declared"},
	{"<!DOCTYPE a [<!ENTITY e SYSTEM 'e.xml'>]>\n<a>&e;</a>", "2:4 entity &e; is external"},
	{"<!DOCTYPE a [<!ENTITY e SYSTEM 'e' NDATA n>]>\n<a>&e;</a>", "2:4 entity &e; is unparsed"},
	{"<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '&e;'>]>\n<a>&e;</a>", "2:4 entity &e; refers to itself"},
	{"<!DOCTYPE a [<!ENTITY % p '&#37;p;'>\n%p;]><a/>", "2:1 entity %p; refers to itself"},
	{"<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '<b>'>]>\n<a>&e;</b></a>", "2:4 <b> is not closed in the entity that opens it (in entity &f;)"},
	{"<!DOCTYPE a [<!ENTITY e '</a>'>]>\n<a>&e;", "2:4 has no start tag in the same entity"},
	{"<!DOCTYPE a [<!ENTITY e '&#60;'>]>\n<a b='&e;'/>", "2:7 not allowed in the value of attribute b"},
	{"<!DOCTYPE a SYSTEM 's' [<!ATTLIST a b CDATA '&pi;'>\n<!ENTITY pi '3'>]><a/>", "2:1 must be declared before"},
	{"<!DOCTYPE a [\n<!ELEMENT a %p;>]><a/>", "2:13 only between declarations"},
	{"<!DOCTYPE a [\n<!ELEMENT a (b,c|d)>]><a/>", "2:17 must not mix"},
	{"<!DOCTYPE a [\n<!ATTLIST a b TEXT #IMPLIED>]><a/>", `2:15 "TEXT" is not an attribute type`},
	{"<!DOCTYPE a [\n<![INCLUDE[]]>]><a/>", "2:1 conditional"},
}

func checkError(t *testing.T, doc string, opts Options, kind error, want string) {
	t.Helper()
	_, err := events(t, []byte(doc), opts)
	var fault *Error
	if !errors.As(err, &fault) || !errors.Is(err, kind) {
		t.Errorf("%.200q: got %v, want %q", doc, err, want)
		return
	}
	at, part, _ := strings.Cut(want, " ")
	if fmt.Sprintf("%d:%d", fault.Line, fault.Column) != at || !strings.Contains(fault.Msg, part) {
		t.Errorf("%.200q:\n got %v\nwant %s", doc, err, want)
	}
}

func TestMalformed(t *testing.T) {
	for _, c := range malformed {
		checkError(t, c.doc, Options{}, ErrSyntax, c.want)
	}
	const want = "line 1, column 4: end tag </b> does not match <a>"
	if _, err := record(strings.NewReader("<a></b>"), Options{}); fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestLeniencies(t *testing.T) {
	const standalone = `<?xml version="1.0" standalone="yes"?>`
	for _, c := range []struct{ doc, want, strict string }{
		{"\n <?xml version='1.0' encoding='latin1'?><a>\xE9</a>", "(a[é])", "2:2 blank space is not allowed before"},
		{standalone + externalDTD + "\n<a>&eacute;</a>", "(a[é])", "2:4 not declared in this standalone document"},
		{standalone + "<!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"é\">'>%p;]>\n<a>&e;</a>", "(a[é])", "2:4 declared in a parameter entity"},
	} {
		if got, err := events(t, []byte(c.doc), Options{}); err != nil || got != c.want {
			t.Errorf("%q: got %q, %v, want %q", c.doc, got, err, c.want)
		}
		checkError(t, c.doc, Options{Strict: true}, ErrSyntax, c.strict)
	}
}

func TestTokensLongerThanTheWindow(t *testing.T) {
	long := strings.Repeat("é日x", windowSize/3)
	doc := fmt.Sprintf(`<!DOCTYPE a [<!ENTITY e "%[1]s<b c='%[1]s'/>">]><%[1]s x="1" y="%[1]s" z="2">%[1]s&e;<!--%[1]s--><?p %[1]s?></%[1]s>`, long)
	want := fmt.Sprintf(`(%[1]s x='1' y='%[1]s' z='2'[%[1]s%[1]s](b c='%[1]s')<!%[1]s><?p|%[1]s>)`, long)
	if got, err := events(t, []byte(doc), Options{}); err != nil || got != want {
		t.Errorf("got %d bytes of events and %v, want %d bytes", len(got), err, len(want))
	}
	lines := strings.Repeat("line\r\n", windowSize)
	checkError(t, "<a>"+lines+long+"<b p:c='' d='"+lines+"'/></a>", Options{}, ErrSyntax,
		fmt.Sprintf(`%d:%d prefix "p"`, windowSize+1, windowSize/3*3+4))
}

// A failer fails at one event.
type failer struct {
	left int
	err  error
}

func (f *failer) step() error {
	if f.left--; f.left == 0 {
		return f.err
	}
	return nil
}
func (f *failer) StartElement(*Name, []Attr, []Namespace) error { return f.step() }
func (f *failer) EndElement() error                             { return f.step() }
func (f *failer) Text([]byte) error                             { return f.step() }
func (f *failer) Comment([]byte) error                          { return f.step() }
func (f *failer) ProcessingInstruction(string, []byte) error    { return f.step() }

func TestHandlerAndReaderErrors(t *testing.T) {
	const doc, eventCount = `<?p?><a xmlns:p="u"><b>x&amp;<![CDATA[y]]></b><!--c--><?q?></a><!--d-->`, 11
	broken := errors.New("broken")
	for n := 1; n <= eventCount; n++ {
		h := &failer{left: n, err: broken}
		if err := Scan(t.Context(), strings.NewReader(doc), h, Options{}); !errors.Is(err, broken) || h.left != 0 {
			t.Errorf("failing at event %d: got %v after %d more", n, err, -h.left)
		}
		checkError(t, "<p:a/>", Options{}, ErrSyntax, "1:1 is not declared")
	}
	for _, cause := range []error{broken, io.ErrUnexpectedEOF, errors.Wrap(io.EOF, "cut off")} {
		for n := range len(doc) + 1 {
			r := io.MultiReader(strings.NewReader(doc[:n]), iotest.ErrReader(cause))
			if _, err := record(r, Options{}); !errors.Is(err, cause) {
				t.Errorf("reader failing after %d bytes: got %v, want %v", n, err, cause)
			}
		}
	}
	if _, err := record(chunkReader{strings.NewReader(doc), 0}, Options{}); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("reader that returns nothing: got %v", err)
	}
}

func TestConcurrentScansKeepTheirNames(t *testing.T) {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			var kept []*Name
			var copies []Name
			for _, c := range wellFormed {
				var rec recorder
				if err := Scan(t.Context(), strings.NewReader(c.doc), &rec, Options{}); err != nil || rec.out.String() != c.want {
					t.Errorf("%q: got %q, %v", c.doc, rec.out.String(), err)
				}
				for _, name := range rec.names {
					kept, copies = append(kept, name), append(copies, *name)
				}
			}
			for i, name := range kept {
				if *name != copies[i] {
					t.Errorf("name %v became %v", copies[i], *name)
				}
			}
		})
	}
	group.Wait()
}

func TestReusedScannerDoesNotAllocate(t *testing.T) {
	s := newScanner()
	var r strings.Reader
	var c counter
	allocations := testing.AllocsPerRun(20, func() {
		r.Reset(smallDocument)
		if err := s.run(context.Background(), &r, &c, Options{}); err != nil {
			t.Fatal(err)
		}
		s.reset()
	})
	if allocations != 0 {
		t.Errorf("got %v allocations a scan", allocations)
	}
}

func FuzzScan(f *testing.F) {
	for _, c := range wellFormed {
		f.Add([]byte(c.doc), false, false)
	}
	for _, c := range malformed {
		f.Add([]byte(c.doc), false, true)
	}
	for _, c := range badlyEncoded {
		f.Add([]byte(c.doc), false, false)
	}
	for _, c := range encodings {
		f.Add(encode(f, c.encoding, declared(c.labels, "<a>"+c.text+"</a>")), false, false)
	}
	f.Add([]byte(nestedEntities(9, "ha")+"<a>&e9;</a>"), true, false)
	f.Fuzz(func(t *testing.T, doc []byte, decoded, strict bool) {
		got, err := events(t, doc, Options{Decoded: decoded, Strict: strict})
		if err != nil || !strict {
			return
		}
		if lenient, err := record(strings.NewReader(string(doc)), Options{Decoded: decoded}); err != nil || lenient != got {
			t.Errorf("strictly %q, but leniently %q, %v", got, lenient, err)
		}
	})
}
