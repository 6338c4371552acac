package index

import "slices"

// Sections returns copies of the sections of an index, and a function that
// writes an index with valid checksums from them, whatever they have become.
func Sections(blob []byte) (data [][]byte, reseal func(data [][]byte, nodes, depth int) []byte) {
	var d Doc
	if err := d.Reset(blob); err != nil {
		panic(err)
	}
	for i := range d.entries {
		data = append(data, slices.Clone(d.sectionAt(i)))
	}
	return data, func(data [][]byte, moreNodes, moreDepth int) []byte {
		var sections []section
		for i, e := range d.entries {
			sections = append(sections, section{e.kind, e.first, data[i]})
		}
		return assemble(d.nodes+moreNodes, d.depth+moreDepth, sections, func() {})
	}
}

// WithSection returns an index with one more section, after its first.
func WithSection(blob []byte, kind uint16, data []byte) []byte {
	var d Doc
	if err := d.Reset(blob); err != nil {
		panic(err)
	}
	var sections []section
	for i, e := range d.entries {
		sections = append(sections, section{e.kind, e.first, d.sectionAt(i)})
	}
	return assemble(d.nodes, d.depth, slices.Insert(sections, 1, section{kind: sectionKind(kind), data: data}), func() {})
}
