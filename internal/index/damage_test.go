package index_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/xmlindex"
)

func samples(t testing.TB) [][]byte {
	return [][]byte{indextest.Build(t, indextest.Sample(2, 0)), indextest.Build(t, indextest.Sample(30, 0)), indextest.Build(t, indextest.Sample(10, 260)), indextest.Build(t, indextest.Sample(180, 0))}
}

var queries = sync.OnceValue(func() (all []*astaeval.Query) {
	for _, xpath := range []string{
		"count(//a//b)", "count(//a[.//b and not(a)])", "string(/r/a[b = 3][last()]/@id)", "count(//*[contains(., 'gold')])",
		"count(//b/ancestor::a/preceding-sibling::a[2]/following::b[1])", "name(id('k1')/namespace::p)", "count(//@*[. = 'k1']/..)",
		"sum(//a[count(a) = 0]/b) + count(//text()[lang('en')])", "count(//a[following-sibling::a]/*[2] | //comment()/preceding::*[3])",
		"count(//namespace::*)",
	} {
		for _, s := range []astaeval.Strategy{astaeval.Auto, astaeval.Memo, astaeval.Hybrid, astaeval.Deterministic, astaeval.BottomUp} {
			q, err := astaeval.Compile(xpath, astaeval.WithStrategy(s))
			if err != nil {
				panic(err)
			}
			all = append(all, q)
		}
	}
	return all
})

// exercise uses a document in every way, and returns what it answered and the errors that it gave.
func exercise(ctx context.Context, doc *xmlindex.Document) (answers []string, printed string, err error) {
	for _, q := range queries() {
		text, _, queryErr := q.Text(ctx, doc)
		answers, err = append(answers, text), errors.Join(err, queryErr)
	}
	var out strings.Builder
	_, infoErr := doc.Info()
	err = errors.Join(err, infoErr, doc.WriteXML(&out, xmlindex.Root), doc.Paths(ctx, func(string, int) error { return nil }))
	var locator serialize.Locator
	everyName := doc.Elements(func(_, _ string) bool { return true })
	for _, n := range []xmlindex.Node{doc.LastChild(xmlindex.Root), doc.LastChild(doc.LastChild(xmlindex.Root)), index.NodeAt(5)} {
		pathErr := func() (err error) {
			defer verify.Recover(ctx, (*index.Doc)(doc), &err)
			locator.AppendPath(nil, (*index.Doc)(doc), n)
			return nil
		}()
		_, valueErr := doc.Value(n)
		err = errors.Join(err, pathErr, valueErr)
		if doc.Kind(n) == xmlindex.ElementNode {
			_, subtreeErr := doc.Subtree(n)
			err = errors.Join(err, subtreeErr)
		}
		answers = append(answers, doc.Name(everyName.Ancestor(everyName.Leftmost(n))), doc.Name(everyName.Sibling(doc.PreviousSibling(n))))
	}
	return answers, out.String(), err
}

// checkForged fails if an index with valid checksums panics or hangs, or if it
// passes the full check and yet answers otherwise than the XML that it prints.
func checkForged(t *testing.T, blob []byte) (valid bool) {
	t.Helper()
	doc, err := xmlindex.Open(blob)
	if err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	answers, printed, err := exercise(ctx, doc)
	if ctx.Err() != nil {
		t.Fatal("it hangs")
	}
	if errors.As(err, new(*fault.Bug)) {
		t.Fatalf("it passes the check, and yet reading it fails: %v", err)
	}
	if doc.Check(ctx) != nil {
		return false
	}
	again, buildErr := xmlindex.Build(strings.NewReader(printed))
	if buildErr != nil {
		t.Fatalf("it passes the check, but its XML does not parse: %v", buildErr)
	}
	buildErr = doc.Reset(again)
	if buildErr != nil {
		t.Fatal(buildErr)
	}
	want, _, wantErr := exercise(ctx, doc)
	if !slices.Equal(answers, want) || (err == nil) != (wantErr == nil) {
		t.Fatalf("it passes the check, but answers\n%q (%v), want\n%q (%v)", answers, err, want, wantErr)
	}
	return true
}

// forge applies edits, of four bytes each, to the sections of an index.
func forge(t testing.TB, blob, edits []byte) []byte {
	f := indextest.Forge(t, blob)
	for ; len(edits) >= 4; edits = edits[4:] {
		s := &f.Contents[int(edits[0]&15)%len(f.Contents)].Data
		if len(*s) == 0 {
			continue
		}
		at, value := (int(edits[1])|int(edits[2])<<8)%len(*s), edits[3]
		switch edits[0] >> 4 {
		case 0:
			*s = (*s)[:at]
		case 1:
			f.Nodes, f.Depth = f.Nodes+int(int8(value))/32, f.Depth+int(value&3)-1
		case 2, 3:
			other := (at + int(value)) % len(*s)
			(*s)[at], (*s)[other] = (*s)[other], (*s)[at]
		case 4, 5, 6, 7:
			(*s)[at] = value
		case 8, 9:
			(*s)[at] += 1 - value&2
		default:
			(*s)[at] ^= 1 << (value & 7)
		}
	}
	return f.Seal()
}

// withSection returns an index with one more section, after its first.
func withSection(t testing.TB, blob []byte, kind format.Kind, data []byte) []byte {
	f := indextest.Forge(t, blob)
	f.Contents = slices.Insert(f.Contents, 1, format.Content{Kind: kind, Data: data})
	return f.Seal()
}

func TestInconsistentIndexesAreHarmless(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for i, blob := range samples(t) {
		if !checkForged(t, blob) {
			t.Fatalf("sample %d fails the check", i)
		}
		refused := 0
		const tries = 250
		for range tries {
			edits := make([]byte, 4*(1+r.IntN(2)))
			for k := range edits {
				edits[k] = byte(r.IntN(256))
			}
			if !checkForged(t, forge(t, blob, edits)) {
				refused++
			}
		}
		if refused < tries/2 {
			t.Errorf("sample %d: the check refused only %d of %d", i, refused, tries)
		}
	}
}

func FuzzIndex(f *testing.F) {
	blobs := samples(f)
	for i := range blobs {
		f.Add(uint8(i), []byte{0xf2, 3, 0, 1})
	}
	f.Fuzz(func(t *testing.T, which uint8, edits []byte) {
		checkForged(t, forge(t, blobs[int(which)%len(blobs)], edits[:min(len(edits), 64)]))
		if _, err := xmlindex.Open(append([]byte("\x89XPL\x01\x00\x00\x00"), edits...)); err == nil {
			t.Error("noise opens")
		}
	})
}

func TestEveryTruncationAndBitFlipIsRefused(t *testing.T) {
	for _, blob := range samples(t) {
		for at := 0; at < len(blob); at += 1 + at/1000 {
			if _, err := xmlindex.Open(blob[:at]); err == nil {
				t.Fatalf("it opens when cut at byte %d", at)
			}
			for bit := range 8 {
				blob[at] ^= 1 << bit
				_, err := xmlindex.Open(blob)
				if !errors.Is(err, xmlindex.ErrCorrupt) && (at >= 8 || err == nil) {
					t.Fatalf("bit %d of byte %d flipped: %v", bit, at, err)
				}
				blob[at] ^= 1 << bit
			}
		}
	}
}

func TestFailuresAreToldApart(t *testing.T) {
	blob := indextest.Build(t, indextest.Sample(2, 0))
	newer := slices.Clone(blob)
	newer[4] = 2
	for _, c := range []struct {
		blob []byte
		is   error
		says string
	}{
		{[]byte("<a/>"), xmlindex.ErrNotIndex, "signature"},
		{nil, xmlindex.ErrNotIndex, "signature"},
		{newer, xmlindex.ErrVersion, "format version 2"},
		{withSection(t, blob, 0x0040, []byte("x")), xmlindex.ErrVersion, "section 0x0040"},
		{withSection(t, blob, format.Kind(format.SummarySection), nil), xmlindex.ErrVersion, "section 0x0008"},
		{withSection(t, blob, format.NamesSection.Kind(), nil), xmlindex.ErrCorrupt, "two names sections"},
		{blob[:len(blob)-1], xmlindex.ErrCorrupt, "bytes long"},
		{append(slices.Clone(blob[:len(blob)-1]), '!'), xmlindex.ErrCorrupt, "text section at byte"},
	} {
		if _, err := xmlindex.Open(c.blob); !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %v with %q", err, c.is, c.says)
		}
	}
	if !checkForged(t, withSection(t, blob, 0x8040, []byte("from a later release"))) {
		t.Error("an unknown optional section is not skipped")
	}
}

func TestAStoredIndexIsReadOnlyAsFarAsNeeded(t *testing.T) {
	blob := indextest.Build(t, indextest.Sample(2000, 0))
	ask := func(blob []byte, xpath string) (answer string, resident int64, err error) {
		stored, err := index.OpenStored(bytes.NewReader(blob), len(blob))
		if err != nil {
			t.Fatal(err)
		}
		var d index.Doc
		q, err := astaeval.Compile(xpath)
		err = errors.Join(err, d.Attach(stored, bytes.NewReader(blob)))
		if err != nil {
			t.Fatal(err)
		}
		answer, _, err = q.Text(t.Context(), (*xmlindex.Document)(&d))
		return answer, stored.Resident(), err
	}
	doc, _ := xmlindex.Open(blob)
	info, _ := doc.Info()
	always := info.Sections["names"] + info.Sections["extents"] + info.Sections["namespaces"] + info.Sections["summary"]
	if answer, resident, err := ask(blob, "count(//a//b)"); answer != "2667" || resident != int64(always) || err != nil {
		t.Errorf("counted %s after reading %d bytes, not %d: %v", answer, resident, always, err)
	}
	for _, q := range queries() {
		want, _, _ := q.Text(t.Context(), doc)
		if got, _, err := ask(blob, q.String()); got != want || err != nil {
			t.Errorf("%s = %s (%v), want %s", q, got, err, want)
		}
	}
	blob[len(blob)-100] ^= 1
	if answer, _, err := ask(blob, "count(//b/following::a)"); answer != "2666" || err != nil {
		t.Errorf("without the damaged text: %s, %v", answer, err)
	}
	if _, _, err := ask(blob, "string(//b)"); !errors.Is(err, xmlindex.ErrCorrupt) {
		t.Errorf("with the damaged text: %v", err)
	}
}
