package index

import "github.com/xpathlite/xpathlite/internal/index/format"

// This file is for an edit, which copies text by the block and by the section.

// A TextSection has the values of the nodes First..End-1.
type TextSection struct {
	First, End int
	Compressed bool
	Data       []byte
}

// TextSections loads all of them.
func (d *Doc) TextSections() (sections []TextSection) {
	d.EachSegment(func(text *format.Text, first, end int) {
		sections = append(sections, TextSection{first, end, len(text.Table) > 0, d.fetch(d.segments[len(sections)].entry)})
	})
	return sections
}

// StoringNodes returns a bit for each node of the block that has node n, which is set if the node stores a value.
func (d *Doc) StoringNodes(n int) uint64 {
	s := d.segmentOf(n)
	return s.Block(n - s.first).Mask
}

// Size returns how many positions are left. Each gives from 1 to 8 bytes.
func (r *ValueReader) Size() int { return r.to - r.from }
