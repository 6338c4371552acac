package index

import (
	"context"
	"math"
	"sync"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/parens"
)

// MaxSize is the largest index that the 32-bit offsets of the format, and any
// build of SQLite, can hold.
const MaxSize = math.MaxInt32

// A Builder writes an index from the nodes of a well-formed document, given in
// document order. It keeps no tree. Its methods fail through Fail.
type Builder struct {
	maxSize int
	jobs    *jobs

	nodes, depth, deepest int
	tree                  parens.Writer
	low                   []byte
	high                  []uint32 // empty until a label needs it
	names                 nameWriter
	textLabel             Label
	text                  textWriter
	inText                bool
	values                valueWriter

	declarations []declaration
	scopes       []int // of the open elements

	sections []section
	scratch  [3][]byte
}

type declaration struct {
	element, outer int32
	prefix, uri    extraString
}

// builders spares a small document the setting up, which costs more than indexing it.
var builders = sync.Pool{New: func() any { return &Builder{jobs: new(jobs)} }}

// NewBuilder starts an index of at most maxSize bytes. Only ctx.Err is called,
// and only on the goroutine that calls the builder.
func NewBuilder(ctx context.Context, maxSize int) *Builder {
	b := builders.Get().(*Builder)
	b.maxSize, b.jobs.ctx = min(maxSize, MaxSize), ctx
	b.nodes, b.depth, b.deepest, b.textLabel = 0, 0, 0, 0
	b.low, b.high, b.declarations, b.scopes = b.low[:0], b.high[:0], b.declarations[:0], append(b.scopes[:0], -1)
	b.tree.Reset()
	b.names.reset()
	b.text.reset()
	b.values.reset()
	b.open(0)
	return b
}

// Label returns the label of an element, attribute, comment or processing
// instruction, which must be the next node.
func (b *Builder) Label(kind Kind, name, uri string) Label {
	b.endText()
	return b.names.label(labelKey{kind, name, uri})
}

// open adds a node, whose value, if it has one, is claimed already.
func (b *Builder) open(l Label) {
	record := &b.names.labels[l]
	if record.count == 0 {
		record.first = int32(b.nodes)
	}
	record.count++
	record.last = int32(b.nodes)
	if l > 255 || len(b.high) > 0 {
		b.high = append(append(b.high, make([]uint32, b.nodes-len(b.high))...), uint32(l>>8))
	}
	b.low = append(b.low, byte(l))
	b.tree.Open()
	if b.nodes++; b.nodes%blockNodes == 0 {
		b.endBlock()
	}
}

func (b *Builder) endBlock() {
	if len(b.text.text) >= segmentText {
		b.text.rotate(b.nodes, b.jobs)
	} else if b.nodes%pollEvery != 0 {
		return
	}
	b.jobs.poll()
	b.checkSize(b.nodes + b.nodes/4 + b.text.size())
}

func (b *Builder) checkSize(size int) {
	if size > b.maxSize {
		Fail(errors.Newf("%w: it would pass the limit of %d bytes; store the document as one per record, with xpathlite load --split",
			ErrTooLarge, b.maxSize))
	}
}

// StartElement opens an element. Its declarations and attributes come next.
func (b *Builder) StartElement(l Label) {
	b.endText()
	b.values.openElement(b.nodes)
	b.scopes = append(b.scopes, b.scopes[len(b.scopes)-1])
	b.depth++
	b.deepest = max(b.deepest, b.depth)
	b.open(l)
}

// Declare adds a namespace declaration to the element just opened, before its attributes.
func (b *Builder) Declare(prefix, uri string) {
	if prefix == "xml" { // it is bound already
		return
	}
	b.scopes[len(b.scopes)-1] = len(b.declarations)
	b.declarations = append(b.declarations, declaration{
		int32(b.nodes - 1), int32(b.scopes[len(b.scopes)-2]), b.names.intern(prefix), b.names.intern(uri),
	})
	if len(b.declarations)%pollEvery == 0 {
		b.jobs.poll()
	}
}

// EndElement closes the innermost open element.
func (b *Builder) EndElement() {
	b.endText()
	b.values.closeElement()
	b.scopes = b.scopes[:len(b.scopes)-1]
	b.depth--
	b.tree.Close()
}

// Leaf adds an attribute, a comment or a processing instruction.
func (b *Builder) Leaf(l Label, value []byte) {
	b.endText()
	if b.names.labels[l].kind&^idFlag == Attribute {
		b.values.attribute(b.nodes, value)
	} else {
		b.values.child(false)
	}
	if len(value) > 0 {
		b.appendText(value)
		b.text.claim(b.nodes)
	}
	b.leaf(l)
}

func (b *Builder) leaf(l Label) {
	b.open(l)
	b.tree.Close()
}

// Text adds character data. Consecutive pieces make one text node.
func (b *Builder) Text(piece []byte) {
	b.appendText(piece)
	b.inText = b.inText || len(piece) > 0
}

func (b *Builder) appendText(piece []byte) {
	if size := len(b.text.text) + len(piece); size > cap(b.text.text) {
		if size < segmentText {
			b.text.text = append(make([]byte, 0, min(4*size, segmentText+segmentText/8)), b.text.text...)
		} else {
			b.checkSize(size) // a segment is held uncompressed, so its raw size must fit
		}
	}
	b.text.text = append(b.text.text, piece...)
}

func (b *Builder) endText() {
	if b.inText {
		b.addTextNode()
	}
}

func (b *Builder) addTextNode() {
	b.inText = false
	value := b.text.unclaimed()
	blank := isBlank(value)
	b.values.text(b.nodes, value, blank)
	if blank {
		if l := b.names.blankLabel(value); l != 0 {
			b.text.text = b.text.text[:len(b.text.text)-len(value)]
			b.leaf(l)
			return
		}
	}
	if b.textLabel == 0 {
		b.textLabel = b.names.label(labelKey{kind: Text})
	}
	b.text.claim(b.nodes)
	b.leaf(b.textLabel)
}

// Finish returns the index. The builder must not be used afterwards.
func (b *Builder) Finish() []byte {
	b.tree.Close()
	words, labels := b.tree.Finish(), b.labelsSection()
	namespaces := b.appendNamespaces(b.scratch[0][:0])
	names := b.names.appendNames(b.scratch[1][:0], b.jobs.poll)
	b.scratch[0], b.scratch[1] = namespaces, names
	b.sections = b.sections[:0]
	add := func(kind sectionKind, data []byte) {
		if len(data) > 0 {
			b.sections = append(b.sections, section{kind: kind, data: data})
		}
	}

	small := b.nodes < minIndexedNodes && len(b.text.sections) == 0 && len(b.text.text) < minCompressed
	var indexes searchIndexes
	if small {
		b.text.cover(b.nodes)
		b.scratch[2] = b.text.encode(b.scratch[2][:0])
	} else {
		indexes = b.finishLarge(names, words, labels)
	}

	// What every query reads comes first, so that a database finds it soonest.
	add(namesSection, names)
	if b.nodes >= minIndexedNodes {
		add(extentsSection, b.names.extents())
	}
	add(namespacesSection, namespaces)
	add(summarySection, indexes.summary)
	add(treeSection, words)
	add(directorySection, parens.BuildDirectory(words, b.nodes))
	add(labelsSection, labels)
	add(postingsSection, indexes.postings)
	add(valuesSection, indexes.values)
	if small {
		add(textSection, b.scratch[2])
	}
	for _, s := range b.text.sections {
		b.sections = append(b.sections, *s)
	}
	b.checkSize(blobSize(b.sections))
	if !small {
		return assemble(b.nodes, b.deepest, b.sections, b.jobs.poll)
	}
	blob := assemble(b.nodes, b.deepest, b.sections, func() {})
	if len(blob) < 4*minCompressed {
		b.jobs.ctx = nil
		builders.Put(b)
	}
	return blob
}

type searchIndexes struct{ summary, postings, values []byte }

// finishLarge encodes the last text and builds the search indexes, side by side.
func (b *Builder) finishLarge(names, words, labels []byte) searchIndexes {
	var out searchIndexes
	if b.text.first < b.nodes {
		b.text.handOver(b.nodes, b.jobs)
	}
	if b.nodes >= minIndexedNodes {
		b.jobs.start(func() { out.values = b.values.finish(b.values.count/bucketLoad + 1) })
	}
	if b.nodes >= minIndexedNodes && b.deepest <= maxSummaryDepth {
		d := Doc{layout: layout{nodes: b.nodes, depth: b.deepest}, low: labels[:b.nodes]}
		d.readNames(names)
		d.high = column{labels[b.nodes:], highWidth(d.Labels())}
		d.tree.Reset(words, nil, b.nodes)
		b.jobs.start(func() { out.summary, out.postings = d.buildSummary(min(b.nodes/nodesPerPath, maxPaths), func() {}) })
	}
	b.jobs.wait()
	b.text.rawSegment, b.text.idle, b.values = nil, nil, valueWriter{}
	return out
}

func (b *Builder) labelsSection() []byte {
	width := highWidth(len(b.names.labels))
	for _, high := range b.high {
		b.low = appendNumber(b.low, width, int(high))
	}
	return b.low
}

func (b *Builder) appendNamespaces(dst []byte) []byte {
	for _, d := range b.declarations {
		dst = append32(append32(dst, int(d.element)), int(d.outer)+1)
		dst = append32(append32(dst, b.names.pooled(d.prefix)), b.names.pooled(d.uri))
	}
	return dst
}
