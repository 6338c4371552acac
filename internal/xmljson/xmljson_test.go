package xmljson_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/xmljson"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T, xml string) *xmlindex.Document {
	return must(xmlindex.Open(indextest.Build(t, xml)))
}

func toJSON(d *xmlindex.Document, n xmlindex.Node, options xmlindex.JSONOptions) string {
	var b strings.Builder
	must(0, d.WriteJSON(context.Background(), &b, n, options))
	return b.String()
}

func expectSame(t *testing.T, what, got, want string) {
	t.Helper()
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	if from := max(0, at-100); got != want {
		t.Fatalf("%.300s differs at byte %d:\n got %.200s\nwant %.200s", what, at, got[from:], want[from:])
	}
}

func randomDocuments(count int) (documents []string) {
	for seed := range uint64(count) {
		r := rand.New(rand.NewPCG(seed, 7))
		size, shape := []int{5, 40, 300, 4000}[seed%4], reference.Shape(r.IntN(5))
		if shape == reference.Deep {
			size = min(size, 300) // for Python's stack
		}
		documents = append(documents, reference.RandomDoc(r, size, shape).XML())
	}
	return documents
}

// expectXmltodict compares the text of the JSON, and so the order of its keys too.
func expectXmltodict(t *testing.T, documents []string) {
	const python, program = "/usr/bin/python3", `
import json, sys, xmltodict
for xml in json.load(sys.stdin):
    print(json.dumps(xmltodict.parse(xml), ensure_ascii=False, separators=(",", ":")))`
	if exec.Command(python, "-c", "import xmltodict").Run() != nil {
		t.Skip("no python3-xmltodict")
	}
	command := exec.Command(python, "-X", "utf8", "-c", program)
	command.Stdin, command.Stderr = bytes.NewReader(must(json.Marshal(documents))), os.Stderr
	lines := strings.Split(string(must(command.Output())), "\n")
	for i, xml := range documents {
		expectSame(t, xml, toJSON(open(t, xml), xmlindex.Root, xmlindex.JSONOptions{Arrays: xmlindex.ArraysAsNeeded}), lines[i])
	}
}

func TestAsNeededIsXmltodict(t *testing.T) {
	documents := []string{
		`<a> x <b/> <![CDATA[<y>]]> <!--c--> z&#13;<?p?> </a>`,
		"<a n=' &#9;\"\\ '>\u00a0\u3000x\u0085y\u200b\u2028\u0085<b>\u00a0</b><b n=''>\u2003</b></a>",
		`<!DOCTYPE a [<!ATTLIST a d CDATA "default">]><a n="1"/>`,
		`<a xmlns="urn:d" xmlns:p="urn:p"><b/><p:b/><c/><b xmlns=""/><p:b xmlns:p="urn:q"/></a>`,
		"<a>" + strings.Repeat("\"é\n", 40_000) + "</a>",
	}
	for _, xml := range randomDocuments(100) {
		var written strings.Builder // with each element's declarations first
		must(0, open(t, xml).WriteXML(&written, xmlindex.Root))
		documents = append(documents, written.String())
	}
	expectXmltodict(t, documents)
}

func TestAsNeededIsXmltodictOnRealFiles(t *testing.T) {
	for _, pattern := range []string{
		"/usr/share/edict/kanjidic2.xml.gz", "/usr/share/mime/packages/freedesktop.org.xml",
		"/usr/share/unicode/cldr/common/main/[cfj][sra].xml", "/usr/share/unicode/cldr/common/supplemental/*.xml",
	} {
		t.Run(filepath.Base(pattern), func(t *testing.T) {
			var documents []string
			for _, path := range must(filepath.Glob(pattern)) {
				data := must(os.ReadFile(path))
				if strings.HasSuffix(path, ".gz") {
					data = must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(data)))))
				}
				documents = append(documents, string(data))
			}
			if documents == nil {
				t.Skip("no such file")
			}
			expectXmltodict(t, documents)
		})
	}
}

// A plainShape is the default rule, applied to the values that "as-needed" gives.
type plainShape struct {
	repeats, isObject bool
	below             map[string]*plainShape
}

func (s *plainShape) learn(value any) {
	switch value := value.(type) {
	case []any:
		s.repeats = true
		for _, item := range value {
			s.learn(item)
		}
	case map[string]any:
		s.isObject = true
		for key, member := range value {
			if s.below[key] == nil {
				s.below[key] = &plainShape{below: map[string]*plainShape{}}
			}
			s.below[key].learn(member)
		}
	}
}

func (s *plainShape) apply(value any) any {
	items, isArray := value.([]any)
	if !isArray {
		items = []any{value}
	}
	for i, item := range items {
		switch item := item.(type) {
		case map[string]any:
			for key, member := range item {
				item[key] = s.below[key].apply(member)
			}
		case string:
			if s.isObject {
				items[i] = map[string]any{"#text": item}
			}
		case nil:
			if s.isObject {
				items[i] = map[string]any{}
			}
		}
	}
	if s.repeats {
		return items
	}
	return items[0]
}

func decode(text string) (value map[string]any) {
	must(0, json.Unmarshal([]byte(text), &value))
	return value
}

func encode(value any) string { return string(must(json.Marshal(value))) }

func TestTheShapeIsThatOfEachPath(t *testing.T) {
	many := strings.Repeat("<a><b>x</b><c/></a>", 1000)
	documents := append(randomDocuments(80),
		`<r>`+many+`<a><b xmlns:p="u"/></a></r>`, `<r>`+many+`<a><c/><c xmlns="u"/></a></r>`, `<r>`+many+strings.Repeat(`<a><c xmlns:p="u"/></a>`, 300)+`</r>`)
	forest := (*xmlindex.Document)(indextest.Forest(t, documents...))
	asNeeded, withSummary := xmlindex.JSONOptions{Arrays: xmlindex.ArraysAsNeeded}, 0
	for i, xml := range documents {
		d, shape := open(t, xml), &plainShape{below: map[string]*plainShape{}}
		if (*index.Doc)(d).HasSummary() {
			withSummary++
		}
		root, _ := (*index.Doc)(forest).DocumentAt(i)
		whole := decode(toJSON(d, xmlindex.Root, asNeeded))
		shape.learn(whole)
		got := toJSON(d, xmlindex.Root, xmlindex.JSONOptions{})
		expectSame(t, xml, encode(decode(got)), encode(shape.apply(whole)))
		expectSame(t, xml, toJSON(forest, index.NodeAt(root), xmlindex.JSONOptions{}), got)
		var indented bytes.Buffer
		must(0, json.Indent(&indented, []byte(got), "", "  "))
		expectSame(t, xml, toJSON(d, xmlindex.Root, xmlindex.JSONOptions{Indent: true}), indented.String())

		var at func(n xmlindex.Node) *plainShape
		at = func(n xmlindex.Node) *plainShape {
			if n == xmlindex.Root {
				return shape
			}
			return at(d.Parent(n)).below[d.Name(n)]
		}
		for pre, nodes := 1, must(d.Info()).Nodes; pre < nodes; pre += 1 + nodes/20 {
			n := index.NodeAt(pre)
			if d.Kind(n) != xmlindex.ElementNode {
				continue
			}
			top := *at(n)
			value := decode(toJSON(d, n, asNeeded))[d.Name(n)]
			top.repeats = false
			switch members, ok := value.(map[string]any); { // it may have inherited declarations
			case ok && !top.isObject:
				value = members["#text"]
			case ok:
				for key := range members {
					if top.below[key] == nil {
						top.below[key] = new(plainShape)
					}
				}
			}
			got := toJSON(d, n, xmlindex.JSONOptions{})
			expectSame(t, xml, encode(decode(got)[d.Name(n)]), encode(top.apply(value)))
			expectSame(t, xml, toJSON(forest, n+index.NodeAt(root), xmlindex.JSONOptions{}), got)
		}
	}
	if withSummary < 5 {
		t.Errorf("only %d documents have a summary", withSummary)
	}
}

func TestJSONComesBackFromItsIndex(t *testing.T) {
	for _, xml := range randomDocuments(100) {
		for arrays := range xmlindex.ArraysAlways + 1 {
			options := xmlindex.JSONOptions{Arrays: arrays}
			want := toJSON(open(t, xml), xmlindex.Root, options)
			blob := must(xmlindex.FromJSON([]byte(want)))
			var written strings.Builder
			must(0, must(xmlindex.Open(blob)).WriteXML(&written, xmlindex.Root))
			// An xmlns="" on the root element is not written out.
			if strings.Count(want, `"@xmlns":""`) == strings.Count(written.String(), `xmlns=""`) && !bytes.Equal(blob, indextest.Build(t, written.String())) {
				t.Fatalf("the bytes are not those of %.1000s", &written)
			}
			expectSame(t, xml, toJSON(must(xmlindex.Open(blob)), xmlindex.Root, options), want)
		}
	}
}

// Whatever is accepted is JSON to encoding/json, with the same text; and what is JSON is never called malformed.
func TestTheParserAgreesWithEncodingJSON(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	pieces := strings.Split(`"|"|"x"|"a":|\|\n|\"|\\|\u00e9|\u00|\ud83d\ude00|\q|é|0|1|-|.|e|E+|true|false|null|tru|[|]|{|}|,|:| |`+"\n", "|")
	accepted := 0
	for range 30_000 {
		value := ""
		for range 1 + r.IntN(5) {
			value += pieces[r.IntN(len(pieces))]
		}
		text := []byte(`{"r":{"@v":` + value + `}}`)
		blob, err := xmlindex.FromJSON(text)
		var want any
		decoder := json.NewDecoder(strings.NewReader(value))
		decoder.UseNumber()
		isScalar := json.Valid([]byte(value)) && decoder.Decode(&want) == nil && !strings.ContainsAny(strings.TrimSpace(value)[:1], "[{n")
		if err != nil && (isScalar || !errors.Is(err, xmlindex.ErrJSON)) || err == nil && !json.Valid(text) {
			t.Fatalf("%s: %v", text, err)
		}
		if isScalar {
			accepted++
			expectSame(t, value, must(must(xmlindex.Open(blob)).Value(index.NodeAt(2))), fmt.Sprint(want))
		}
	}
	if accepted < 500 {
		t.Errorf("only %d values were JSON", accepted)
	}
}

// A counter is a context that counts its polls, and is cancelled after some.
type counter struct {
	context.Context
	polls, limit int
}

func (c *counter) Err() error {
	if c.polls++; c.polls > c.limit {
		return context.Canceled
	}
	return nil
}

// A walk polls every so many nodes, which shows how often the document is surveyed.
func TestConvertingEachRecordSurveysTheDocumentOnce(t *testing.T) {
	const records = 25_000
	deep := strings.Repeat("<d>", 70) + strings.Repeat("</d>", 70) // so there is no summary
	d := indextest.Open(t, indextest.Build(t, "<r>"+strings.Repeat("<a><b/></a>", records)+deep+"</r>"))
	ctx := &counter{Context: t.Context(), limit: records + 10*d.Len()/fault.PollEvery}
	var err error
	defer func() {
		if err != nil {
			t.Errorf("%v after %d polls", err, ctx.polls)
		}
	}()
	defer fault.Recover(&err)
	for i := range records {
		xmljson.Write(ctx, io.Discard, d, index.NodeAt(2+2*i), xmljson.Options{})
	}
}

func TestCancellation(t *testing.T) {
	d := open(t, "<r>"+strings.Repeat("<a>x</a>", 200_000)+"</r>")
	stop := func() context.Context { return &counter{Context: t.Context(), limit: 3} }
	_, fromErr := xmlindex.FromJSON([]byte(toJSON(d, xmlindex.Root, xmlindex.JSONOptions{})), xmlindex.WithContext(stop()))
	if err := d.WriteJSON(stop(), io.Discard, xmlindex.Root, xmlindex.JSONOptions{}); !errors.Is(err, context.Canceled) || !errors.Is(fromErr, context.Canceled) {
		t.Errorf("got %v and %v", err, fromErr)
	}
}
