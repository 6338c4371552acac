package index

import (
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// What a query reads of a stored index, while that is not all in memory. The
// moves and the decoding never ask whether their bytes are there. Those who start
// them fetch a part that is sure to be enough: a list, a bucket, a subtree, a window of text.

// A part is a section that d reads in part. The zero value stands for one that is read whole.
type part struct {
	*pagedSection
	doc *Doc
}

func (p part) isPaged() bool { return p.pagedSection != nil }

// need is a format.Fetch.
func (p part) need(from, to int) { p.fetch(from, to, p.doc.source) }

func (d *Doc) partAt(entry int) part {
	if d.stored == nil {
		return part{}
	}
	return part{d.stored.paged(entry, d.source), d}
}

func (d *Doc) isLoaded(s format.Section) bool { return d.loaded&(1<<s) != 0 }

func (d *Doc) partOf(s format.Section) part {
	if d.isLoaded(s) || !d.Has(s) {
		return part{}
	}
	return d.partAt(d.head.Find(s))
}

// postingsWith returns the postings, of which at least one list is there.
func (d *Doc) postingsWith(firstBlock, count int) []byte {
	if p := d.partOf(format.PostingsSection); p.isPaged() {
		format.FetchBlocks(p.data, firstBlock, count, p.need)
		return p.data
	}
	return d.Section(format.PostingsSection)
}

// lookupWith returns the look-up by value, of which at least the bucket of a value is there.
func (d *Doc) lookupWith(value []byte) format.Lookup {
	if p := d.partOf(format.ValuesSection); p.isPaged() {
		format.Lookup(p.data).FetchBucket(value, p.need)
		return p.data
	}
	return d.Section(format.ValuesSection)
}

// A partialSearch is the substring index, whose rows must be fetched before they are read.
type partialSearch struct {
	format.Search
	part part
}

func (d *Doc) openSearch() (s partialSearch) {
	s.part = d.partOf(format.SearchSection)
	if !s.part.isPaged() {
		s.Search = d.Search()
		return s
	}
	format.FetchSearch(len(d.segments), s.part.need)
	s.Read(s.part.data, len(d.segments))
	return s
}

func (s *partialSearch) fetchRows(rows ...uint16) {
	if s.part.isPaged() {
		for _, row := range rows {
			s.FetchRow(int(row), s.part.need)
		}
	}
}

// windowNodes is how many nodes have their values fetched together: about a page of them.
const windowNodes = 4 * format.BlockNodes

// partialText returns a text section of which nothing is fetched yet; or, if it is not read in part, all of it.
func (d *Doc) partialText(s *segment) (*segment, part) {
	if s.IsRead() {
		return s, part{}
	}
	p := d.partAt(s.entry)
	if !p.isPaged() {
		d.loadSegment(s)
		return s, p
	}
	partial := p.openText(s)
	return &partial, p
}

// openText returns a copy of s that reads from p.
func (p part) openText(s *segment) segment {
	format.FetchText(p.need)
	opened := *s
	opened.read(p.data)
	return opened
}

// windowOf returns a segment that has node n of a text section which is not loaded:
// a window of the section, or all of it.
func (d *Doc) windowOf(s *segment, n int) *segment {
	p := d.partAt(s.entry)
	if !p.isPaged() {
		d.loadSegment(s)
		return s
	}
	number := (n - s.first) / windowNodes
	if w := p.windows[number].Load(); w != nil {
		p.need(0, 0) // even this counts toward reading the rest
		return w
	}
	all := p.openText(s)
	w := &segment{first: s.first + number*windowNodes, entry: s.entry}
	w.end = min(w.first+windowNodes, s.end)
	w.Text = all.FetchPositions(w.first-s.first, w.end-s.first, p.need)
	block := w.Block(0)
	all.FetchCodes(block.Position(0), w.Size(), p.need)
	p.windows[number].Store(w)
	return w
}

// ReadsTreeInPart reports whether Tree would have to read what Subtree need not.
func (d *Doc) ReadsTreeInPart() bool {
	return !d.hasTree && d.stored != nil && d.stored.readsInPart(d.head.Find(format.LabelsSection))
}

// Subtree is Tree for one who stays inside the subtree of node n. Of a stored
// index it may load only that, and any move that leaves it then gives nonsense.
func (d *Doc) Subtree(n int) Tree {
	if !d.hasTree {
		d.loadSubtree(n)
	}
	return Tree{d}
}

// Subtrees is Subtree for several nodes.
func (d *Doc) Subtrees(nodes []Node) Tree {
	for i := 0; !d.hasTree && i < len(nodes); i++ {
		d.loadSubtree(nodes[i].Pre())
	}
	return Tree{d}
}

//go:noinline
func (d *Doc) loadSubtree(n int) {
	if n == 0 {
		d.loadTree()
		return
	}
	words, labels := d.partialTree()
	if d.hasTree {
		return
	}
	d.parens.FetchSubtree(n, words.need)
	d.fetchLabels(labels, n, Tree{d}.End(n)+1) // a look at the next node shows where attributes end
}

// Labelled is Tree for one who needs only the label of node n.
func (d *Doc) Labelled(n int) Tree {
	if !d.hasTree {
		d.loadLabel(n)
	}
	return Tree{d}
}

//go:noinline
func (d *Doc) loadLabel(n int) {
	_, labels := d.partialTree()
	if !d.hasTree {
		d.fetchLabels(labels, n, n+1)
	}
}

func (d *Doc) fetchLabels(labels part, from, to int) {
	labels.need(from, to)
	if width := d.high.Width; width > 0 {
		labels.need(d.Len()+from*width, d.Len()+to*width)
	}
}

// partialTree returns the parentheses and the labels, and points the moves at them.
// If either is not read in part, it loads the tree instead.
func (d *Doc) partialTree() (words, labels part) {
	words, labels = d.partOf(format.TreeSection), d.partOf(format.LabelsSection)
	switch {
	case !words.isPaged() || !labels.isPaged():
		d.loadTree()
	case d.low == nil:
		d.pointAtTree(words.data, d.Section(format.DirectorySection), labels.data)
	}
	return words, labels
}

// fetchEntry loads the label of a node that the look-up names and, if it is a text
// node, enough to tell whether it is the only child of an element with a label in s.
func (d *Doc) fetchEntry(s *LabelSet, n int) {
	if d.Labelled(n).Kind(n) != Text {
		return
	}
	for n--; d.Labelled(n).Kind(n) == Attribute; {
		n--
	}
	if s.Has(d.Labelled(n).Label(n)) {
		d.Subtree(n)
	}
}
