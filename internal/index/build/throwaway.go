package build

import (
	"crypto/rand"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// plainShare bounds the text that a throwaway index leaves uncompressed to an
// eighth of its largest size, so that a very large one takes little more memory than a stored one.
const plainShare = 8

// Throwaway is for an index that is read and then dropped. Its text is not
// compressed, and it lacks the given optional sections and those that are written
// with them. It gives the same answers. Throwaway must come before the first node.
func (b *Builder) Throwaway(without ...format.Section) {
	b.text.plainRoom, b.without = b.maxSize/plainShare, without
	b.hasLookup = !slices.Contains(without, format.ValuesSection)
	// What fits when it is compressed must fit now.
	b.slack = min(b.text.plainRoom, format.MaxSize-b.maxSize)
}

func (b *Builder) writes(w writer) bool {
	return !slices.ContainsFunc(w.sections, func(s format.Section) bool { return slices.Contains(b.without, s) })
}

// Parts are the sections of an index, without the container and its checksums.
type Parts struct {
	nodes, depth int
	contents     []format.Content
}

// FinishParts is Finish without the copying of all the sections into one blob.
func (b *Builder) FinishParts() *Parts {
	data := b.finishRequired(false)
	text := b.derive(&data)
	p := &Parts{b.nodes, b.deepest, appendContents(nil, &data, text)}
	b.checkSize(format.BlobSize(p.contents))
	return p
}

// Doc returns a document that reads the parts in place, for one goroutine. It has no Blob.
func (p *Parts) Doc() *index.Doc {
	head := format.DraftHead(p.nodes, p.depth, p.contents)
	head.Size = format.BlobSize(p.contents)
	// Readers keep what they know of a document under its digest, so it must differ from all others.
	_, _ = rand.Read(head.Digest[:]) // it cannot fail
	return index.Draft(head, func(entry int) []byte { return p.contents[entry].Data })
}

// Blob returns the parts as an ordinary index.
func (p *Parts) Blob() []byte { return format.Assemble(p.nodes, p.depth, p.contents, func() {}) }
