package build

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/parens"
)

// sectionData has the bytes of each section that the index has once.
type sectionData [format.SectionLimit][]byte

// Finish returns the index. The builder must not be used afterwards.
func (b *Builder) Finish() []byte {
	// A small document is done on this goroutine, and its builder is used again.
	small := !b.isIndexed() && len(b.text.sections) == 0 && len(b.text.text) < minCompressed
	data := b.finishRequired(small)
	if small {
		return b.finishSmall(&data)
	}
	return b.finishLarge(data)
}

// finishRequired returns the required sections but the text, which it hands over unless that is small.
func (b *Builder) finishRequired(small bool) (data sectionData) {
	b.tree.Close()
	if !small && b.text.first < b.nodes {
		b.text.handOver(b.nodes, b.jobs)
	}

	b.buffers.namespaces = b.appendNamespaces(b.buffers.namespaces[:0])
	b.buffers.names = b.names.appendNames(b.buffers.names[:0], b.jobs.poll)
	data[format.NamespacesSection] = b.buffers.namespaces
	data[format.DocumentsSection] = b.documents
	data[format.NamesSection] = b.buffers.names
	data[format.LabelsSection] = format.AppendHighLabels(b.low, b.high, len(b.names.labels))
	data[format.TreeSection] = b.tree.Finish()
	data[format.DirectorySection] = parens.BuildDirectory(data[format.TreeSection], b.nodes)
	return data
}

// isIndexed reports whether the optional sections are written.
func (b *Builder) isIndexed() bool { return b.nodes >= minIndexedNodes || b.documents != nil }

func (b *Builder) finishSmall(data *sectionData) []byte {
	b.text.cover(b.nodes)
	b.buffers.text = b.text.encode(b.buffers.text[:0])
	data[format.TextSection] = b.buffers.text
	blob := b.assemble(data, nil, func() {})
	if len(blob) < 4*minCompressed {
		b.jobs.ctx = nil
		builders.Put(b)
	}
	return blob
}

func (b *Builder) finishLarge(data sectionData) []byte {
	return b.assemble(&data, b.derive(&data), b.jobs.poll)
}

// derive adds the optional sections, side by side with one another and with the
// encoding of the last text. It returns the text sections.
func (b *Builder) derive(data *sectionData) []format.Content {
	if b.isIndexed() {
		draft := b.draft(data)
		for _, w := range writers {
			if !b.writes(w) {
				continue
			}
			b.jobs.start(func() {
				for i, derived := range w.write(&source{Tree: draft().Tree(), poll: func() {}, values: &b.values}) {
					data[w.sections[i]] = derived
				}
			})
		}
	}
	b.jobs.wait()
	b.text.rawSegment, b.text.idle, b.values = nil, nil, valueWriter{}
	var text []format.Content
	for _, s := range b.text.sections {
		text = append(text, format.Content{Kind: format.TextSection.Kind(), First: s.first, Data: s.data})
	}
	return text
}

// draft returns a function that opens the required sections as a document. One
// who reads its text waits until that is encoded.
func (b *Builder) draft(data *sectionData) func() *index.Doc {
	contents, text := appendContents(nil, data, nil), b.text.sections
	for _, s := range text {
		contents = append(contents, format.Content{Kind: format.TextSection.Kind(), First: s.first})
	}
	head, firstText := format.DraftHead(b.nodes, b.deepest, contents), len(contents)-len(text)
	fetch := func(entry int) []byte {
		if entry < firstText {
			return contents[entry].Data
		}
		s := text[entry-firstText]
		<-s.done
		return s.data
	}
	return func() *index.Doc { return index.Draft(head, fetch) }
}

func (b *Builder) assemble(data *sectionData, text []format.Content, poll func()) []byte {
	b.contents = appendContents(b.contents[:0], data, text)
	b.checkSize(format.BlobSize(b.contents))
	if b.isPaged {
		b.contents = addChecksums(b.contents, b.maxSize, poll)
	}
	return format.Assemble(b.nodes, b.deepest, b.contents, poll)
}

// appendContents appends the sections that are not empty, in the order of the table.
func appendContents(dst []format.Content, data *sectionData, text []format.Content) []format.Content {
	for i := range format.Table {
		switch s := format.Table[i].Section; {
		case len(data[s]) > 0:
			dst = append(dst, format.Content{Kind: s.Kind(), Data: data[s]})
		case s == format.TextSection:
			dst = append(dst, text...)
		}
	}
	return dst
}

func (b *Builder) appendNamespaces(dst format.Namespaces) format.Namespaces {
	for _, d := range b.declarations {
		dst = dst.Append(format.Declaration{
			Element: int(d.element), Outer: int(d.outer), Prefix: b.names.pooled(d.prefix), URI: b.names.pooled(d.uri),
		})
	}
	return dst
}
