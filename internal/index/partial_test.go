package index_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xpath/reference"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A meter counts the bytes that are read of an index.
type meter struct {
	blob []byte
	read int
}

func (m *meter) ReadAt(data []byte, offset int64) (int, error) {
	m.read += len(data)
	return bytes.NewReader(m.blob).ReadAt(data, offset)
}

// openAnew opens a stored index as a new process does.
func openAnew(t *testing.T, blob []byte) (*index.Doc, *meter) {
	t.Helper()
	m, d := &meter{blob: blob}, new(index.Doc)
	stored, err := index.OpenStored(m, len(blob))
	if err == nil {
		err = d.Attach(stored, m)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d, m
}

// answer describes the result of a query: its text and, of a node-set, the nodes and the first few as XML.
func answer(t *testing.T, d *index.Doc, xpath string, args ...astaeval.Arg) (string, error) {
	t.Helper()
	q, err := astaeval.Compile(xpath)
	if err != nil {
		t.Fatal(err)
	}
	doc := (*xmlindex.Document)(d)
	var out strings.Builder
	nodes, err := q.Select(t.Context(), doc, args...)
	if errors.Is(err, xmlindex.ErrCorrupt) {
		return "", err
	}
	for _, n := range nodes[:min(len(nodes), 3)] {
		if err := doc.WriteXML(&out, n); err != nil {
			return "", err
		}
	}
	text, _, err := q.Text(t.Context(), doc, args...)
	return fmt.Sprint(text, "|", out.String(), "|", nodes), err
}

// withoutDeclarations takes those of each record out of a sample. They would be read on opening.
func withoutDeclarations(sample string) string {
	return strings.NewReplacer(" xmlns='urn:0'", "", " xmlns='urn:1'", "").Replace(sample)
}

func TestALookUpReadsLittleOfALargeIndex(t *testing.T) {
	plain := indextest.Build(t, withoutDeclarations(indextest.Sample(70000, 0)))
	blob := indextest.WithSearch(t, indextest.Open(t, plain)).Blob()
	whole := indextest.Open(t, blob)
	if err := verify.Check(t.Context(), whole); err != nil {
		t.Fatal(err)
	}
	unpaged := indextest.Forge(t, blob) // as the first release writes it
	unpaged.Remove(format.ChecksumsSection)
	old := unpaged.Seal()
	for xpath, share := range map[string]int{
		"string(//a[@id = 'k41234']/b)": 8, "//a[@id = 'k41234']/b/text()": 8, "string(//*[@id = 'k7']//b)": 6,
		"string(/r/a[last()]/@id)": 6, "count(//a[contains(@id, 'k41234')])": 3,
	} {
		want, _ := answer(t, whole, xpath)
		var read [2]int
		for i, blob := range [][]byte{blob, old} {
			d, m := openAnew(t, blob)
			if got, err := answer(t, d, xpath); err != nil || got != want {
				t.Errorf("%s: got %q, %v, want %q", xpath, got, err, want)
			}
			read[i] = m.read
		}
		if read[0]*share > read[1] {
			t.Errorf("%s read %d bytes, and %d without the checksums of pages", xpath, read[0], read[1])
		}
	}

	d, m := openAnew(t, blob)
	for i := 0; i == 0 || d.ReadsTreeInPart(); i++ {
		if _, err := answer(t, d, "string(//a[@id = 'k41234']/b)"); err != nil || i == 5000 {
			t.Fatalf("after %d queries the tree is still read in part: %v", i, err)
		}
	}
	if _, err := answer(t, d, "string-length(/)"); err != nil || m.read > len(blob) {
		t.Errorf("read %d bytes of %d: %v", m.read, len(blob), err)
	}
}

// A chain is a meter that is walked from its start by each statement.
type chain struct {
	meter
	reached, walks int
}

func (c *chain) Distance(offset int) int { return max(offset-c.reached, 0) }

func (c *chain) ReadAt(data []byte, offset int64) (int, error) {
	if c.reached == 0 {
		c.walks++
	}
	c.reached = max(c.reached, int(offset)+len(data))
	return c.meter.ReadAt(data, offset)
}

func TestASeriesOfLookUpsSoonStopsWalkingTheBlob(t *testing.T) {
	blob := indextest.Paged(t, indextest.Build(t, withoutDeclarations(indextest.Sample(20000, 0))), 256)
	d, stored := indextest.Attach(t, blob)
	source := &chain{meter: meter{blob: blob}}
	for i := 0; i < 20000; i += 199 {
		source.reached = 0
		if err := d.Attach(stored, source); err != nil {
			t.Fatal(err)
		}
		if got, err := answer(t, d, fmt.Sprintf("string(//a[@id = 'k%d']/b)", i)); err != nil || got != fmt.Sprint(i%7, "||[]") {
			t.Fatalf("k%d: got %q, %v", i, got, err)
		}
		if i == 0 && source.read > len(blob)/5 {
			t.Errorf("the first read %d bytes of %d", source.read, len(blob))
		}
	}
	if source.walks > 5 {
		t.Errorf("%d of 100 look-ups walked the blob", source.walks)
	}
}

func TestRandomQueriesAgreeOnAnIndexThatIsReadInPart(t *testing.T) {
	bound, err := astaeval.NewBindings(reference.Variables, reference.Namespaces)
	if err != nil {
		t.Fatal(err)
	}
	fragments := []reference.Fragment{reference.Plain, reference.Forward, reference.Values, reference.Full, reference.Idioms}
	for i, shape := range []reference.Shape{reference.Regular, reference.Deep, reference.Wide, reference.ManyNames} {
		r := rand.New(rand.NewPCG(1, uint64(i)))
		blob := indextest.Paged(t, indextest.Build(t, reference.RandomDoc(r, 8000, shape).XML()), 8)
		whole, partial := indextest.Open(t, blob), 0
		for range 120 {
			xpath, context := reference.RandomQuery(r, fragments[r.IntN(len(fragments))]), xmlindex.Root
			if r.IntN(3) > 0 {
				xpath, context = strings.Replace(xpath, "//", ".//", 1), index.NodeAt(r.IntN(whole.Len()))
				if _, err := astaeval.Compile(xpath); err != nil {
					continue
				}
			}
			d, _ := openAnew(t, blob)
			got, err := answer(t, d, xpath, astaeval.At(context), astaeval.With(bound))
			want, wantErr := answer(t, whole, xpath, astaeval.At(context), astaeval.With(bound))
			if got != want || (err == nil) != (wantErr == nil) {
				t.Fatalf("%v, %s at %d: got %.300q, %v, want %.300q, %v", shape, xpath, context.Pre(), got, err, want, wantErr)
			}
			if d.ReadsTreeInPart() {
				partial++
			}
		}
		if partial < 12 {
			t.Errorf("%v: only %d queries left some of the tree unread", shape, partial)
		}
	}
}

func TestEachNodeIsReadAlone(t *testing.T) {
	queries := []string{".", "name()", "*[last()]", ".//text()", "@*", "self::*[b = 3]/*[2]", "count(.//*[d])", "descendant::*/b", "string(../@id)",
		"count(self::node()[concat(., ../../a/@id) != .])"}
	// A step that leaves the subtree must load more, whichever way it is taken.
	for _, axis := range []string{"parent", "ancestor", "following", "preceding", "following-sibling", "preceding-sibling"} {
		for _, form := range []string{"count(%s::*)", "count((. | node())/%s::*)", "name(%s::*[9])", "count(self::node()[%s::r or %[1]s::a/a])", "count(%s::a/b)"} {
			queries = append(queries, fmt.Sprintf(form, axis))
		}
	}
	r := rand.New(rand.NewPCG(4, 5))
	for _, names := range []int{0, 300} {
		blob := indextest.Paged(t, indextest.Build(t, indextest.Sample(1500, names)), 8)
		whole := indextest.Open(t, blob)
		for n := 0; n < whole.Len(); n += 1 + r.IntN(24) {
			at := astaeval.At(index.NodeAt(n))
			xpath := queries[r.IntN(len(queries))]
			d, _ := openAnew(t, blob)
			got, err := answer(t, d, xpath, at)
			if want, _ := answer(t, whole, xpath, at); err != nil || got != want {
				t.Fatalf("%s at %d: got %.300q, %v, want %.300q", xpath, n, got, err, want)
			}
		}
	}
}

func TestASearchReadsOnlyItsRowsAndColumns(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 3))
	whole := indextest.WithSearch(t, indextest.Open(t, indextest.Build(t, indextest.Prose(r, 400<<10, 300))))
	blob, text := indextest.Paged(t, whole.Blob(), 8), string(whole.AppendValue(nil, 0, index.NoLimit))
	for range 150 {
		bound, err := astaeval.NewBindings(map[string]any{"w": indextest.Cut(r, text)}, nil)
		if err != nil {
			t.Fatal(err)
		}
		xpath := []string{"count(//*[contains(., $w)])", "//text()[contains(., $w)]"}[r.IntN(2)]
		d, _ := openAnew(t, blob)
		got, err := answer(t, d, xpath, astaeval.With(bound))
		if want, _ := answer(t, whole, xpath, astaeval.With(bound)); err != nil || got != want {
			t.Fatalf("%s: got %.300q, %v, want %.300q", xpath, got, err, want)
		}
	}
}

func TestADamagedPageIsAnErrorOrIsNotRead(t *testing.T) {
	blob := indextest.Paged(t, indextest.Build(t, withoutDeclarations(indextest.Sample(1500, 0))), 256)
	const xpath = "string(//a[@id = 'k900']/a)"
	want, _ := answer(t, indextest.Open(t, blob), xpath)
	failed, passed := 0, 0
	for at := 1024; at < len(blob); at += 128 {
		damaged := slices.Clone(blob)
		damaged[at] ^= 0x10
		d, _ := openAnew(t, damaged)
		switch got, err := answer(t, d, xpath); {
		case errors.Is(err, format.ErrCorrupt):
			failed++
		case err == nil && got == want:
			passed++
		default:
			t.Fatalf("with byte %d damaged: got %q, %v, want %q", at, got, err, want)
		}
	}
	if failed == 0 || passed == 0 {
		t.Errorf("%d queries failed, and %d passed", failed, passed)
	}
}

func TestReadersShareThePagesOfAnIndex(t *testing.T) {
	blob := indextest.Paged(t, indextest.Build(t, indextest.Sample(3000, 0)), 64)
	_, stored := indextest.Attach(t, blob)
	var readers sync.WaitGroup
	for reader := range 4 {
		readers.Go(func() {
			source := bytes.NewReader(blob)
			for i := reader; i < 3000; i += 29 {
				var d index.Doc
				if err := d.Attach(stored, source); err != nil {
					t.Error(err)
					return
				}
				if got, err := answer(t, &d, fmt.Sprintf("string(//a[@id = 'k%d']/b)", i)); err != nil || got != fmt.Sprint(i%7, "||[]") {
					t.Errorf("k%d: got %q, %v", i, got, err)
				}
			}
		})
	}
	readers.Wait()
}

func TestStoredChecksumsStillServeALookUp(t *testing.T) {
	blob, err := os.ReadFile("../../testdata/checksums-v1/paged.xpl")
	if err != nil {
		t.Fatal(err)
	}
	if err := verify.Check(t.Context(), indextest.Open(t, blob)); err != nil {
		t.Fatal(err)
	}
	d, m := openAnew(t, blob)
	got, err := answer(t, d, "string(//a[@id = 'k710']/b)")
	if err != nil || got != "3||[]" || m.read > len(blob)/2 {
		t.Errorf("got %q, %v, after reading %d bytes of %d", got, err, m.read, len(blob))
	}
}
