// Package build writes an index.
//
// A [Builder] is given the nodes in document order and writes the required
// sections as they come: builder.go, names.go and text.go. Finish then has the
// optional sections derived from those, by the writers in derived.go, and puts
// all in the container. The same nodes always give the same bytes.
package build

import (
	"context"
	"sync"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/parens"
)

// ErrTooLarge is an index that would pass the limit on its size.
var ErrTooLarge = errors.New("index too large")

// A Builder writes an index from the nodes of a well-formed document, given in
// document order. It keeps no tree. Its methods fail through fault.Fail.
type Builder struct {
	maxSize int
	jobs    *jobs
	isPaged bool

	// These differ in a throwaway index.
	without   []format.Section
	hasLookup bool // whether values is told of the nodes
	slack     int  // by which it may pass maxSize

	nodes, depth, deepest int
	tree                  parens.Writer
	low                   []byte
	high                  []uint32 // empty until a label needs it
	names                 nameWriter
	textLabel             index.Label
	text                  textWriter
	inText                bool
	values                valueWriter

	declarations []declaration
	scopes       []int  // of the open elements
	documents    []byte // the section that makes the index a forest

	// Memory that small documents reuse.
	contents []format.Content
	buffers  struct{ namespaces, names, text []byte }
}

type declaration struct {
	element, outer int32
	prefix, uri    extraString
}

// builders spares a small document the setting up, which costs more than indexing it.
var builders = sync.Pool{New: func() any { return &Builder{jobs: new(jobs)} }}

// New starts an index of at most maxSize bytes. Only ctx.Err is called,
// and only on the goroutine that calls the builder.
func New(ctx context.Context, maxSize int) *Builder {
	b := builders.Get().(*Builder)
	b.maxSize, b.jobs.ctx = min(maxSize, format.MaxSize), ctx
	b.nodes, b.depth, b.deepest, b.textLabel, b.documents = 0, 0, 0, 0, nil
	b.low, b.high, b.declarations, b.scopes = b.low[:0], b.high[:0], b.declarations[:0], append(b.scopes[:0], -1)
	b.without, b.hasLookup, b.slack, b.isPaged = nil, true, 0, false
	b.tree.Reset()
	b.names.reset()
	b.text.reset()
	b.values.reset()
	b.open(0)
	return b
}

// Label returns the label of an element, attribute, comment or processing
// instruction, which must be the next node.
func (b *Builder) Label(kind index.Kind, name, uri string) index.Label {
	b.endText()
	return b.names.label(labelKey{kind, name, uri})
}

// open adds a node, whose value, if it has one, is claimed already.
func (b *Builder) open(l index.Label) {
	b.names.labels[l].count++
	if l > 255 || len(b.high) > 0 {
		b.high = append(append(b.high, make([]uint32, b.nodes-len(b.high))...), uint32(l>>8))
	}
	b.low = append(b.low, byte(l))
	b.tree.Open()
	b.nodes++
	if b.nodes%format.BlockNodes == 0 {
		b.endBlock()
	}
}

func (b *Builder) endBlock() {
	if len(b.text.text) >= segmentText {
		b.text.rotate(b.nodes, b.jobs)
	} else if b.nodes%fault.PollEvery != 0 {
		return
	}
	b.jobs.poll()
	b.checkSize(b.nodes + b.nodes/4 + b.text.size())
}

func (b *Builder) checkSize(size int) {
	if size > b.maxSize+min(b.slack, b.text.plainSize) {
		fault.Fail(errors.Newf("%w: it would pass the limit of %d bytes", ErrTooLarge, b.maxSize))
	}
}

// StartElement opens an element. Its declarations and attributes come next.
func (b *Builder) StartElement(l index.Label) {
	b.endText()
	if b.hasLookup {
		b.values.openElement(b.nodes)
	}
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
	if len(b.declarations)%fault.PollEvery == 0 {
		b.jobs.poll()
	}
}

// EndElement closes the innermost open element.
func (b *Builder) EndElement() {
	b.endText()
	if b.hasLookup {
		b.values.closeElement()
	}
	b.scopes = b.scopes[:len(b.scopes)-1]
	b.depth--
	b.tree.Close()
}

// Leaf adds an attribute, a comment or a processing instruction.
func (b *Builder) Leaf(l index.Label, value []byte) {
	b.endText()
	switch kind := b.names.labels[l].kind; {
	case !b.hasLookup:
	case kind == index.Attribute || kind == index.IDAttribute:
		b.values.attribute(b.nodes, value)
	default:
		b.values.child(false)
	}
	if len(value) > 0 {
		b.appendText(value)
		b.text.claim(b.nodes)
	}
	b.leaf(l)
}

func (b *Builder) leaf(l index.Label) {
	b.open(l)
	b.tree.Close()
}

// Text adds character data. Consecutive chunks make one text node.
func (b *Builder) Text(chunk []byte) {
	b.appendText(chunk)
	b.inText = b.inText || len(chunk) > 0
}

func (b *Builder) appendText(chunk []byte) {
	if size := len(b.text.text) + len(chunk); size > cap(b.text.text) {
		if size < segmentText {
			b.text.text = append(make([]byte, 0, min(4*size, segmentText+segmentText/8)), b.text.text...)
		} else {
			b.checkSize(size) // a segment is held uncompressed, so its raw size must fit
		}
	}
	b.text.text = append(b.text.text, chunk...)
}

func (b *Builder) endText() {
	if b.inText {
		b.addTextNode()
	}
}

func (b *Builder) addTextNode() {
	b.inText = false
	value := b.text.unclaimed()
	blank := format.IsBlank(value)
	if b.hasLookup {
		b.values.text(b.nodes, value, blank)
	}
	if blank {
		if l := b.names.blankLabel(value); l != 0 {
			b.text.text = b.text.text[:len(b.text.text)-len(value)]
			b.leaf(l)
			return
		}
	}
	if b.textLabel == 0 {
		b.textLabel = b.names.label(labelKey{kind: index.Text})
	}
	b.text.claim(b.nodes)
	b.leaf(b.textLabel)
}
