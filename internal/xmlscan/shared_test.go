package xmlscan

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func dataPath(t testing.TB, parts ...string) string {
	t.Helper()
	root := os.Getenv("XPATHLITE_DATA")
	if root == "" {
		t.Skip("XPATHLITE_DATA is not set")
	}
	return filepath.Join(root, filepath.Join(parts...))
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func readCases[T any](t *testing.T, path string) (cases []T) {
	t.Helper()
	for line := range bytes.Lines(readFile(t, path)) {
		var c T
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	if len(cases) == 0 {
		t.Fatalf("%s has no cases", path)
	}
	return cases
}

// A canonicaliser writes the canonical form of the W3C suite.
type canonicaliser struct {
	out  strings.Builder
	open []string
}

var canonicalEscapes = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")

func (c *canonicaliser) StartElement(name *Name, attrs []Attr, declared []Namespace) error {
	var pairs [][2]string
	for _, a := range attrs {
		pairs = append(pairs, [2]string{a.Name.Qualified, string(a.Value)})
	}
	for _, ns := range declared {
		pairs = append(pairs, [2]string{strings.TrimSuffix("xmlns:"+ns.Prefix, ":"), ns.URI})
	}
	slices.SortFunc(pairs, func(a, b [2]string) int { return strings.Compare(a[0], b[0]) })
	c.out.WriteString("<" + name.Qualified)
	for _, pair := range pairs {
		fmt.Fprintf(&c.out, ` %s="%s"`, pair[0], canonicalEscapes.Replace(pair[1]))
	}
	c.out.WriteString(">")
	c.open = append(c.open, name.Qualified)
	return nil
}

func (c *canonicaliser) EndElement() error {
	c.out.WriteString("</" + c.open[len(c.open)-1] + ">")
	c.open = c.open[:len(c.open)-1]
	return nil
}

func (c *canonicaliser) Text(piece []byte) error {
	c.out.WriteString(canonicalEscapes.Replace(string(piece)))
	return nil
}

func (c *canonicaliser) Comment([]byte) error { return nil }

func (c *canonicaliser) ProcessingInstruction(target string, data []byte) error {
	fmt.Fprintf(&c.out, "<?%s %s?>", target, data)
	return nil
}

func TestConformanceSuite(t *testing.T) {
	type suiteCase struct {
		ID, File, Output string
		Wellformed       bool
	}
	// This is well-formed, but reading it would drop a reference in silence.
	refused := map[string]string{"rmt-e3e-13": "entity &ent2; is not declared"}
	for _, c := range readCases[suiteCase](t, dataPath(t, "xmlconf", "cases.jsonl")) {
		doc := readFile(t, dataPath(t, "xmlconf", c.File))
		_, err := events(t, doc, Options{Strict: true})
		if reason, ok := refused[c.ID]; ok {
			if err == nil || !strings.Contains(err.Error(), reason) {
				t.Errorf("%s: got %v, want %q", c.ID, err, reason)
			}
			continue
		}
		if (err == nil) != c.Wellformed {
			t.Errorf("%s (%s): well-formed is %v, but got error %v", c.ID, c.File, c.Wellformed, err)
		}
		if err != nil || c.Output == "" {
			continue
		}
		// The suite's form may start with the DTD's processing instructions and notations.
		want := string(readFile(t, dataPath(t, "xmlconf", c.Output)))
		if _, rest, ok := strings.Cut(want, "\n]>\n"); ok {
			want = rest
		}
		var got canonicaliser
		if err := Scan(context.Background(), bytes.NewReader(doc), &got, Options{}); err != nil || got.out.String() != want {
			t.Errorf("%s (%s): %v\n got %q\nwant %q", c.ID, c.File, err, got.out.String(), want)
		}
	}
}

func TestXPathCaseDocumentsLoad(t *testing.T) {
	type xpathCase struct {
		ID, XML, Type string
		Hex           string `json:"xml_hex"`
	}
	for _, suite := range []string{"everyday", "jaxen", "libxml2", "pugixml"} {
		for _, c := range readCases[xpathCase](t, dataPath(t, "xpath", suite+".jsonl")) {
			doc, err := hex.DecodeString(c.Hex)
			if err != nil {
				t.Fatal(err)
			}
			if doc = append(doc, c.XML...); len(doc) == 0 || c.Type == "error" {
				continue
			}
			if _, err := events(t, doc, Options{Decoded: c.XML != ""}); err != nil {
				t.Errorf("%s: %v", c.ID, err)
			}
		}
	}
	err := filepath.WalkDir(dataPath(t, "xpath", "docs"), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			if _, err := events(t, readFile(t, path), Options{}); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func gunzip(t testing.TB, path string) []byte {
	t.Helper()
	r, err := gzip.NewReader(bytes.NewReader(readFile(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	doc, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func benchmarkScan(b *testing.B, doc []byte) {
	b.SetBytes(int64(len(doc)))
	b.ReportAllocs()
	var r bytes.Reader
	var c counter
	for b.Loop() {
		r.Reset(doc)
		if err := Scan(context.Background(), &r, &c, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkXMark(b *testing.B) {
	benchmarkScan(b, gunzip(b, dataPath(b, "xmark", "xmark-1.04.xml.gz")))
}

func BenchmarkKanjidic(b *testing.B) {
	const path = "/usr/share/edict/kanjidic2.xml.gz"
	if _, err := os.Stat(path); err != nil {
		b.Skip("Debian's kanjidic-xml is not installed")
	}
	benchmarkScan(b, gunzip(b, path))
}

func BenchmarkSmallDocument(b *testing.B) {
	benchmarkScan(b, []byte(smallDocument))
}

const smallDocument = `<?xml version="1.0" encoding="UTF-8"?>
<order xmlns="urn:shop" id="17"><customer>Ada &amp; Co</customer>
<line sku="a-1" count="2">rake</line><line sku="b-7" count="1">hoe</line><paid/></order>`
