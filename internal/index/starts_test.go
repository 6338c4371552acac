package index_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// joined is the values of some nodes, one after another.
type joined struct {
	text        []byte
	nodes, ends []int
}

// join gives the text nodes as they run on, or else the other values, each with a NUL after it.
func join(d *index.Doc, textNodes bool) (j joined) {
	for t, n := d.Tree(), 1; n < d.Len(); n++ {
		if kind := t.Kind(n); kind != index.Element && kind != index.Root && (kind == index.Text) == textNodes {
			if j.text = t.AppendLeaf(j.text, n, index.NoLimit); !textNodes {
				j.text = append(j.text, 0)
			}
			j.nodes, j.ends = append(j.nodes, n), append(j.ends, len(j.text))
		}
	}
	return j
}

func (j joined) nodeAt(offset int) int { return j.nodes[sort.SearchInts(j.ends, offset+1)] }

func TestSearchMissesNoPlace(t *testing.T) {
	r := rand.New(rand.NewPCG(14, 1))
	open := func(size, longest int) *index.Doc {
		return indextest.Open(t, indextest.Build(t, indextest.Prose(r, size, longest)))
	}
	var lower [256]byte
	for c := range lower {
		if lower[c] = byte(c); 'A' <= c && c <= 'Z' {
			lower[c] += 'a' - 'A'
		}
	}
	lower['-'] = '_'
	for _, c := range []struct {
		name    string
		doc     *index.Doc
		needles int
	}{
		{"not compressed", open(12_000, 30), 3000},
		{"short values", open(100_000, 3), 3000},
		{"huge values", open(300_000, 50_000), 1000},
		{"several sections", open(5<<20, 2000), 100},
		{"forest", indextest.Forest(t, indextest.Prose(r, 9000, 50), "<a/>", indextest.Prose(r, 30_000, 900)), 1000},
	} {
		d, probed, named := indextest.WithSearch(t, c.doc), 0, 0
		if err := verify.Check(t.Context(), d); err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		var scanner index.Scanner
		for _, across := range []bool{true, false} {
			j := join(d, across)
			text, sectionEnds := string(j.text), []int{}
			d.EachSegment(func(_ *format.Text, _, end int) {
				sectionEnds = append(sectionEnds, j.ends[sort.SearchInts(j.nodes, end)-1])
			})
			for i := range c.needles {
				at := r.IntN(len(text))
				if i%4 == 0 {
					at = max(0, sectionEnds[r.IntN(len(sectionEnds))]-1-r.IntN(20))
				}
				// A needle may start and end inside a character.
				needle, _, _ := bytes.Cut([]byte(text[at:min(len(text), at+1+r.IntN([]int{12, 150}[i%2]))]), []byte{0})
				var replace *[256]byte
				if i%3 == 0 {
					replace = &lower
					for k, c := range needle {
						needle[k] = lower[c]
					}
				}
				var p index.Probe
				if !p.Choose(d, needle, replace) {
					continue
				}
				first, last := j.nodeAt(at), j.nodeAt(at+len(needle)-1)
				from, to := first*r.IntN(2), []int{last + 1, d.Len()}[r.IntN(2)]
				starts := scanner.AppendStarts(nil, d.Tree(), &p, across, from, to, func() {})
				k, _ := slices.BinarySearch(starts, index.NodeAt(first))
				if k == len(starts) || starts[k].Pre() > last || !slices.IsSorted(starts) || starts[0].Pre() < from || starts[len(starts)-1].Pre() >= to {
					t.Fatalf("%s: %q is in the nodes %d to %d, and %q starts in %v", c.name, needle, first, last, p.Word, starts)
				}
				probed, named = probed+1, named+100*p.Named/p.Columns
			}
		}
		if probed < c.needles || named > 20*probed {
			t.Errorf("%s: %d needles were probed, and named %d%% of the columns", c.name, probed, named/max(probed, 1))
		}
	}
}

func TestWhichNeedlesHaveGrams(t *testing.T) {
	d := indextest.WithSearch(t, indextest.Open(t, indextest.Build(t, indextest.Sample(180, 0))))
	for needle, word := range map[string]string{
		"": "", "abc": "", "a bc def": "", "жук": "", "\xe6\xb0": "", "水": "水", "café": "café", "to Gold or": "Gold", "\xb4日本\xe8": "日本",
	} {
		var p index.Probe
		if found := p.Choose(d, []byte(needle), nil); found != (word != "") || string(p.Word) != word {
			t.Errorf("%q gives %q (%v), want %q", needle, p.Word, found, word)
		}
	}
}

func TestSearchAddsOneSectionAndLoadsOnlyNamedText(t *testing.T) {
	xml := "<r>" + strings.Repeat("<a>"+strings.Repeat("silver and iron ", 60)+"</a>", 10_000) + "<a>xylophone</a></r>"
	blob, err := xmlindex.Build(strings.NewReader(xml), xmlindex.WithSearch())
	if err != nil {
		t.Fatal(err)
	}
	without, plain := indextest.Forge(t, blob), indextest.Forge(t, indextest.Build(t, xml))
	without.Remove(format.ChecksumsSection) // they cover the search section too, and give way to a limit
	least := len(without.Seal())
	without.Remove(format.SearchSection)
	if !bytes.Equal(without.Seal(), plain.Seal()) {
		t.Error("the other sections differ")
	}
	if _, err := xmlindex.Build(strings.NewReader(xml[:9670]+"</r>"), xmlindex.WithSearch(), xmlindex.WithContext(cancelled(t))); err == nil {
		t.Error("a cancelled build succeeds")
	}
	if _, err := xmlindex.Build(strings.NewReader(xml), xmlindex.WithSearch(), xmlindex.WithMaxSize(least-1)); !errors.Is(err, xmlindex.ErrTooLarge) {
		t.Errorf("over the limit: %v", err)
	}
	if tight, err := xmlindex.Build(strings.NewReader(xml), xmlindex.WithSearch(), xmlindex.WithMaxSize(len(blob)-1)); len(tight) != least {
		t.Errorf("without room for the checksums: %d bytes, %v, want %d", len(tight), err, least)
	}
	d, stored := indextest.Attach(t, blob)
	var p index.Probe
	p.Choose(d, []byte("xylophone"), nil)
	starts := new(index.Scanner).AppendStarts(nil, d.Tree(), &p, true, 0, d.Len(), func() {})
	if unread := len(blob) - int(stored.Resident()); !slices.Equal(starts, []index.Node{index.NodeAt(d.Len() - 1)}) || unread < d.Info().Sections["text"]/2 {
		t.Errorf("found %v, and left %d bytes of %v unread", starts, unread, d.Info().Sections)
	}
}

func cancelled(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

func TestDamagedSearchIsReported(t *testing.T) {
	r := rand.New(rand.NewPCG(14, 2))
	blob := indextest.WithSearch(t, indextest.Open(t, indextest.Build(t, indextest.Prose(r, 40_000, 200)))).Blob()
	text, reported := string(join(indextest.Open(t, blob), true).text), 0
	search := func(d *index.Doc) (err error) {
		defer verify.Recover(t.Context(), d, &err)
		for range 20 {
			if p := new(index.Probe); p.Choose(d, []byte(indextest.Cut(r, text)), nil) {
				new(index.Scanner).AppendStarts(nil, d.Tree(), p, true, r.IntN(100), d.Len()-r.IntN(100), func() {})
			}
		}
		return nil
	}
	for i := range 200 {
		f := indextest.Forge(t, blob)
		data := f.Data(format.SearchSection)
		switch {
		case i < 128: // each bit of the header
			data[i/8] ^= 1 << (i % 8)
		case i%2 == 0:
			data[r.IntN(len(data))] ^= 1 << r.IntN(8)
		default:
			f.Contents[len(f.Contents)-1].Data = data[:1+r.IntN(len(data)-1)>>r.IntN(12)]
		}
		d := indextest.Open(t, f.Seal())
		if err := search(d); errors.Is(err, format.ErrCorrupt) {
			reported++
		} else if err != nil {
			t.Errorf("change %d: a search gives %v", i, err)
		}
		if err := verify.Check(t.Context(), d); !errors.Is(err, format.ErrCorrupt) {
			t.Errorf("change %d: the check gives %v", i, err)
		}
	}
	if reported < 100 {
		t.Errorf("only %d searches met the damage", reported)
	}
}

// The full check derives the section again, so this holds the grams and their hashes to what is stored.
func TestStoredSearchStillOpens(t *testing.T) {
	blob, err := os.ReadFile("../../testdata/search-v1/scripts.xpl")
	if err != nil {
		t.Fatal(err)
	}
	d := indextest.Open(t, blob)
	if err := verify.Check(t.Context(), d); err != nil || !d.HasSearch() {
		t.Fatalf("the check gives %v, and the sections are %v", err, d.Info().Sections)
	}
	for needle, fromEnd := range map[string]int{"Xylophone": 4, "marimba": 2, "琴": 1} {
		var p index.Probe
		p.Choose(d, []byte(needle), nil)
		starts := new(index.Scanner).AppendStarts(nil, d.Tree(), &p, true, 0, d.Len(), func() {})
		if !slices.Equal(starts, []index.Node{index.NodeAt(d.Len() - fromEnd)}) {
			t.Errorf("%s starts in %v, of %d nodes", needle, starts, d.Len())
		}
	}
}
