// Package index reads the succinct index of an XML document in place. The
// public package xmlindex is a narrow view of it; the evaluator and the SQL
// layer use the rest. Its subpackages import one way:
//
//	format     the bytes; the only one that this package imports
//	pathtrie   the distinct paths of a document
//	build      writes an index
//	verify     the full check, and the recovery that every reader defers
//	serialize  writes nodes out as XML, text, paths or another index
//
// Inside, a node is an int: its number in preorder, with attributes as the
// first children of their element. Reading methods return no errors but panic,
// through fault.Fail or a bounds check; see verify.Recover.
package index

import (
	"io"
	"math"
	"sync/atomic"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/parens"
)

// HeaderSize is how much of an index ReadDigest needs.
const HeaderSize = format.HeaderSize

// A Digest identifies the content of an index.
type Digest = format.Digest

// IsIndex reports whether data starts as an index does, rather than as XML.
func IsIndex(data []byte) bool { return format.IsIndex(data) }

// ReadDigest returns the digest that the header at the start of data claims.
func ReadDigest(data []byte) (Digest, error) { return format.ReadDigest(data) }

// Inconsistent abandons the current operation because the named part of the
// index contradicts another. verify.Recover then finds out whose fault that is.
func Inconsistent(part string) { format.Inconsistent(part) }

// A Doc reads an index in place. One made by Reset is safe for concurrent use.
// One made by Attach or Draft loads sections as they are needed, and belongs to
// one goroutine at a time.
//
// xmlindex.Document is this struct, so it must neither export nor embed a field.
type Doc struct {
	head format.Head

	// The sections come from one of these.
	blob   []byte
	stored *Stored
	source io.ReaderAt // of stored
	draft  func(entry int) []byte

	sections [format.SectionLimit][]byte // nil if absent or not loaded; text is in segments
	loaded   uint32                      // a bit for each section
	hasTree  bool

	names    format.Names
	low      []byte        // the low byte of each node's label
	high     format.Column // the rest, if there are over 256 labels
	parens   parens.Tree
	segments []segment
	roots    List // of the documents, in a forest

	textLabels atomic.Pointer[LabelSet] // made when first needed
	verdict    Verdict
}

// Reset makes d read blob, whose checksums it verifies. It reuses d's memory.
// It refuses a forest. After an error d holds no document.
func (d *Doc) Reset(blob []byte) error { return d.reset(blob, false) }

// ResetSegment is Reset for a forest or an ordinary index.
func (d *Doc) ResetSegment(blob []byte) error { return d.reset(blob, true) }

func (d *Doc) reset(blob []byte, forest bool) (err error) {
	defer d.finishOpening(&err)
	d.forget()
	if err := d.head.Read(blob, len(blob)); err != nil {
		return err
	}
	if d.IsForest() && !forest {
		return ErrForest
	}
	for i := range d.head.Entries {
		e := &d.head.Entries[i]
		data := e.In(blob)
		if err := e.Verify(data); err != nil {
			return err
		}
		d.sections[e.Kind.Section()] = data
	}
	d.blob, d.loaded = blob, math.MaxUint32
	d.open()
	d.openTree()
	for i := range d.segments {
		d.loadSegment(&d.segments[i])
	}
	return nil
}

// forget drops what d knows of its document and opening another would not overwrite.
func (d *Doc) forget() {
	d.stored, d.source, d.draft = nil, nil, nil
	clear(d.sections[:])
	if d.textLabels.Load() != nil {
		d.textLabels.Store(nil)
	}
	if d.verdict.Load() != nil {
		d.verdict.Store(nil)
	}
}

// Draft opens an index that is still being built, so that more sections can be
// derived from it. fetch returns the section of an entry, and may wait for it.
func Draft(head format.Head, fetch func(entry int) []byte) *Doc {
	d := &Doc{head: head, draft: fetch}
	d.load(format.AtOpen)
	d.open()
	return d
}

// Release drops every reference to the index and keeps d's own memory.
func (d *Doc) Release() {
	clear(d.segments)
	entries, segments := d.head.Entries[:0], d.segments[:0]
	*d = Doc{}
	d.head.Entries, d.segments = entries, segments
}

// finishOpening is deferred by whatever opens a document. The full check starts
// by opening too, so a panic here needs no second opinion: it is damage.
func (d *Doc) finishOpening(err *error) {
	if cause := recover(); cause != nil {
		*err = format.AsDamage(fault.Recovered(cause))
	}
	if *err != nil {
		d.Release()
	}
}

// open checks the sizes of the sections, reads the names, and lists the segments.
func (d *Doc) open() {
	h := &d.head
	if h.Nodes < 2 || h.Nodes > math.MaxInt32 || h.Depth > format.MaxDepth+d.DocumentDepth() ||
		h.SizeOf(format.TreeSection) != parens.Size(h.Nodes) ||
		h.SizeOf(format.DirectorySection) != parens.DirectorySize(h.Nodes) {
		Inconsistent("size of the tree")
	}
	d.names.Read(d.sections[format.NamesSection])
	if h.SizeOf(format.LabelsSection) != format.LabelsSize(h.Nodes, d.Labels()) {
		Inconsistent("size of the labels")
	}

	if d.IsForest() {
		d.openForest()
	}

	d.segments = d.segments[:0]
	text := format.TextSection.Kind()
	for i := range h.Entries {
		if e := &h.Entries[i]; e.Kind == text {
			if n := len(d.segments); n > 0 {
				d.segments[n-1].end = e.First
			}
			d.segments = append(d.segments, segment{entry: i, first: e.First, end: h.Nodes})
		}
	}
	if len(d.segments) == 0 || d.segments[0].first != 0 {
		Inconsistent("text sections")
	}
}

// load loads the sections whose row in the table names this moment.
func (d *Doc) load(moment format.Load) {
	for _, row := range format.Table {
		if row.Load == moment {
			d.loadSection(row.Section)
		}
	}
}

func (d *Doc) loadSection(s format.Section) {
	if d.head.Has(s) {
		d.sections[s] = d.fetch(d.head.Find(s))
	}
	d.loaded |= 1 << s
}

// Section returns a section other than text, or nil if the index has none. It
// loads the section if need be.
func (d *Doc) Section(s format.Section) []byte {
	if !d.isLoaded(s) {
		d.loadSection(s)
	}
	return d.sections[s]
}

// fetch returns the section of an entry.
func (d *Doc) fetch(entry int) []byte {
	switch {
	case d.stored != nil:
		return d.stored.Section(entry, d.source)
	case d.draft != nil:
		return d.draft(entry)
	}
	return d.head.Entries[entry].In(d.blob)
}

// Has reports whether the index has section s.
func (d *Doc) Has(s format.Section) bool { return d.head.Has(s) }

// Blob returns the index that Reset was given, or nil after Attach.
func (d *Doc) Blob() []byte { return d.blob }

// Digest identifies the content of the index.
func (d *Doc) Digest() Digest { return d.head.Digest }

// Size returns the length of the index in bytes.
func (d *Doc) Size() int { return d.head.Size }

// Len returns the number of nodes, namespace nodes aside.
func (d *Doc) Len() int { return d.head.Nodes }

// Height returns the depth of the deepest element, counted from node 0.
func (d *Doc) Height() int { return d.head.Depth }

// A Verdict holds the result of the full check, once there is one.
type Verdict = atomic.Pointer[error]

// Verdict returns where package verify keeps its result for this index.
func (d *Doc) Verdict() *Verdict {
	if d.stored != nil {
		return &d.stored.verdict
	}
	return &d.verdict
}
