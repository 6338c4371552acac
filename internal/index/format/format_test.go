package format

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"testing"
)

func TestEachSectionHasOneRowAndIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../docs/format.md")
	if err != nil {
		t.Fatal(err)
	}
	var rows [SectionLimit]int
	for _, row := range Table {
		rows[row.Section]++
		if line := fmt.Sprintf("| `%04X` | %s |", uint16(row.Section.Kind()), row.Name); !bytes.Contains(page, []byte(line)) {
			t.Errorf("docs/format.md lacks %s", line)
		}
	}
	for s := UnknownSection + 1; s < SectionLimit; s++ {
		if rows[s] != 1 || s.Kind().Section() != s {
			t.Errorf("section %d has %d rows, and reads back as %d", s, rows[s], s.Kind().Section())
		}
	}
}

func TestTheContainerReadsBack(t *testing.T) {
	contents := []Content{
		{Kind: NamesSection.Kind(), Data: []byte("names")},
		{Kind: 0xfff0, Data: []byte("unknown")},
		{Kind: TextSection.Kind(), Data: []byte("one")},
		{Kind: TextSection.Kind(), First: 128, Data: []byte("two")},
	}
	blob := Assemble(300, 7, contents, func() {})
	var h Head
	if err := h.Read(blob[:HeadSize(blob)], BlobSize(contents)); err != nil {
		t.Fatal(err)
	}
	if h.Nodes != 300 || h.Depth != 7 || len(h.Entries) != 4 || h.Find(TextSection) != 2 || h.SizeOf(NamesSection) != 5 || h.Has(TreeSection) {
		t.Fatalf("got %+v", h)
	}
	for i, e := range h.Entries {
		c := contents[i]
		if e.Kind != c.Kind || e.First != c.First || !bytes.Equal(e.In(blob), c.Data) || e.Verify(c.Data) != nil || e.Verify(c.Data[1:]) == nil {
			t.Errorf("entry %d is %+v", i, e)
		}
	}
}

func TestRecordsReadBack(t *testing.T) {
	path := Path{Label: 1 << 20, Count: 1 << 21, Parents: 1 << 22, FirstBlock: 1 << 23, Parent: 300, End: MaxPaths, Depth: 65}
	s := Summary(nil).Append(Path{}).Append(path)
	if got := (Path{s.Label(1), s.Count(1), s.Parents(1), s.FirstBlock(1), s.Parent(1), s.End(1), s.Depth(1)}); got != path || s.Len() != 2 {
		t.Errorf("got %+v of %d", got, s.Len())
	}
	declaration := Declaration{Element: 1 << 20, Outer: -1, Prefix: 3, URI: 70000}
	n := Namespaces(nil).Append(Declaration{}).Append(declaration)
	if got := (Declaration{n.Element(1), n.Outer(1), n.Prefix(1), n.URI(1)}); got != declaration || n.Len() != 2 {
		t.Errorf("got %+v of %d", got, n.Len())
	}
	if first, last := NewExtents(2).Append(0, 0).Append(5, 1<<30).At(1); first != 5 || last != 1<<30 {
		t.Errorf("got the extent %d to %d", first, last)
	}
}

func TestPostingsReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	counts := []int{1, ListBlock - 1, ListBlock, ListBlock + 1, 500}
	lists, nodes := make([]ListWriter, len(counts)), make([][]int, len(counts))
	for p, count := range counts {
		n := 0
		for range count {
			n += 1 + r.IntN(1<<(5*p))
			nodes[p] = append(nodes[p], n)
			lists[p].Add(n)
		}
	}
	postings, firstBlocks := WritePostings(lists, r.Perm(len(counts)))
	for p, count := range counts {
		blocks := ReadBlocks(postings, firstBlocks[p], count)
		for i, want := range nodes[p] {
			if block := blocks.Block(i / ListBlock); block.At(i%ListBlock) != want {
				t.Fatalf("list %d has %d at %d, want %d", p, block.At(i%ListBlock), i, want)
			}
		}
	}
}

func TestTextReadsBack(t *testing.T) {
	sizes := map[int]int{1: 3, 63: 200, 64: 300, 65: 1, 200: 70000} // ends of each width, and an empty block
	const nodes = 201
	masks, ends, total := make([]uint64, 4), []uint32(nil), 0
	for n := range nodes {
		if sizes[n] > 0 {
			total += sizes[n]
			masks[n/BlockNodes] |= 1 << (n % BlockNodes)
			ends = append(ends, uint32(total))
		}
	}
	var text Text
	text.Read(AppendText(nil, masks, ends, nil, make([]byte, total)), nodes)
	for n := range nodes {
		if from, to := text.Span(n); to-from != sizes[n] {
			t.Errorf("node %d spans %d to %d", n, from, to)
		}
	}
	if len(text.Codes) != total || !text.IsGapless(1, nodes) || text.IsGapless(2, nodes) || text.IsGapless(1, nodes-1) {
		t.Errorf("%d bytes of data, or a wrong answer from IsGapless", len(text.Codes))
	}
}

func TestLookupReadsBack(t *testing.T) {
	const buckets = 5
	l := NewLookup(buckets, 0)
	for b := range buckets {
		l = l.AppendBucket(b, []uint32{uint32(b + 1), 1000})
	}
	for _, value := range []string{"a", "b", "gold", "item47"} {
		first := uint64(BucketOf(ValueHash([]byte(value)), buckets) + 1)
		if got := l.Bucket([]byte(value)); !bytes.Equal(got, binary.AppendUvarint([]byte{byte(first)}, 1000-first)) {
			t.Errorf("the bucket of %q is %v", value, got)
		}
	}
}
