// Package index reads and writes the succinct index of an XML document. The
// public package xmlindex is a narrow view of it; the evaluator and the SQL
// layer use the rest.
//
// Inside, a node is an int: its number in preorder, with attributes as the
// first children of their element. Reading methods return no errors but panic,
// through Fail or a bounds check; see Recover.
package index

import (
	"io"
	"math"
	"sync/atomic"

	"github.com/xpathlite/xpathlite/internal/parens"
)

// A Node is a node of the XPath data model, ordered as the document is. The
// high half is the preorder number. The low half is 0, except in a namespace
// node, where it tells which of the element's namespaces is meant.
type Node uint64

// NodeAt returns the node with preorder number n.
func NodeAt(n int) Node { return Node(n) << 32 }

// Pre returns the preorder number of n or, for a namespace node, of its element.
func (n Node) Pre() int { return int(n >> 32) }

// IsNamespace reports whether n is a namespace node.
func (n Node) IsNamespace() bool { return uint32(n) != 0 }

// A Doc reads an index in place. One made by Reset is safe for
// concurrent use. One made by Attach loads sections as they are needed and
// belongs to one goroutine at a time.
type Doc struct {
	layout
	blob   []byte
	stored *Stored
	source io.ReaderAt
	ready  Parts

	names
	extents    []byte
	low        []byte // the low byte of each node's label
	high       column // the rest, if there are over 256 labels
	tree       parens.Tree
	namespaces []byte
	summary    []byte
	postings   []byte
	values     []byte
	segments   []segment

	textLabels atomic.Pointer[LabelSet] // made when first needed
}

// Parts names groups of sections that must be loaded before they are read.
// Names, namespace declarations and the summary are always there, and text
// loads by itself.
type Parts uint8

// The groups.
const (
	Structure Parts = 1 << iota // the labels of nodes and the tree
	Postings                    // the nodes of each path
	Values                      // the look-up by value
)

// Reset makes d read blob, whose checksums it verifies. It reuses d's memory.
// After an error d holds no document.
func (d *Doc) Reset(blob []byte) (err error) {
	defer d.releaseOnError(&err)
	defer Recover(&err)
	if err := d.read(blob, len(blob)); err != nil {
		return err
	}
	for i := range d.entries {
		e := &d.entries[i]
		if err := e.verify(blob[e.offset : e.offset+e.size]); err != nil {
			return err
		}
	}
	d.blob, d.stored, d.source = blob, nil, nil
	d.open()
	d.load(Structure | Postings | Values)
	for i := range d.segments {
		d.loadSegment(&d.segments[i])
	}
	return nil
}

// Release drops every reference to the index and keeps d's own memory.
func (d *Doc) Release() {
	clear(d.segments)
	*d = Doc{layout: layout{entries: d.entries[:0]}, segments: d.segments[:0]}
}

func (d *Doc) releaseOnError(err *error) {
	if *err != nil {
		d.Release()
	}
}

// open checks the sizes of the sections and loads the small ones.
func (d *Doc) open() {
	if d.nodes < 2 || d.nodes > math.MaxInt32 || d.depth > MaxDepth ||
		d.sizeOf(treeSection) != parens.Size(d.nodes) ||
		d.sizeOf(directorySection) != parens.DirectorySize(d.nodes) {
		Inconsistent("size of the tree")
	}
	d.ready = 0
	if d.textLabels.Load() != nil {
		d.textLabels.Store(nil)
	}
	d.readNames(d.section(namesSection))
	if d.sizeOf(labelsSection) != d.nodes*(1+highWidth(d.Labels())) {
		Inconsistent("size of the labels")
	}
	d.extents = d.section(extentsSection)
	d.namespaces = d.section(namespacesSection)
	d.summary = d.section(summarySection)

	d.segments = d.segments[:0]
	for i := range d.entries {
		if e := &d.entries[i]; e.kind == textSection {
			if n := len(d.segments); n > 0 {
				d.segments[n-1].end = e.first
			}
			d.segments = append(d.segments, segment{entry: i, first: e.first, end: d.nodes})
		}
	}
	if len(d.segments) == 0 || d.segments[0].first != 0 {
		Inconsistent("text sections")
	}
}

// Need makes sure that the given parts are loaded.
func (d *Doc) Need(parts Parts) {
	if parts&^d.ready != 0 {
		d.load(parts &^ d.ready)
	}
}

func (d *Doc) load(parts Parts) {
	if parts&Structure != 0 {
		labels := d.section(labelsSection)
		d.low = cut(&labels, d.nodes)
		d.high = column{labels, highWidth(d.Labels())}
		d.tree.Reset(d.section(treeSection), d.section(directorySection), d.nodes)
	}
	if parts&Postings != 0 {
		d.postings = d.section(postingsSection)
	}
	if parts&Values != 0 {
		d.values = d.section(valuesSection)
	}
	d.ready |= parts
}

// section returns the section of a kind, or nil if there is none.
func (d *Doc) section(kind sectionKind) []byte {
	if !d.has(kind) {
		return nil
	}
	return d.sectionAt(int(d.where[kind&^optional]) - 1)
}

func (d *Doc) sectionAt(i int) []byte {
	if d.stored != nil {
		return d.stored.section(i, d.source)
	}
	e := &d.entries[i]
	return d.blob[e.offset : e.offset+e.size : e.offset+e.size]
}

// Blob returns the index that Reset was given, or nil after Attach.
func (d *Doc) Blob() []byte { return d.blob }

// Digest identifies the content of the index.
func (d *Doc) Digest() Digest { return d.digest }

// Size returns the length of the index in bytes.
func (d *Doc) Size() int { return d.size }

// Len returns the number of nodes, namespace nodes aside.
func (d *Doc) Len() int { return d.nodes }

// Contains reports whether n is a node of d.
func (d *Doc) Contains(n Node) bool {
	if n.Pre() >= d.nodes || n.Pre() < 0 {
		return false
	}
	if !n.IsNamespace() {
		return true
	}
	d.Need(Structure)
	return d.Kind(n.Pre()) == Element && declarationOf(n) < d.Declarations()
}
