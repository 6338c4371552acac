// Package xmlindex turns an XML document into a succinct index, and reads that
// index in place.
//
// [Build] parses the XML once and returns the index as one self-contained,
// checksummed blob, fit to store anywhere. [Open] gives a [Document], which
// package astaeval queries with XPath, and which can also be walked by hand.
// The index holds the whole XPath 1.0 data model. The package is pure Go.
//
// A panic in a function, reader, writer or context that the caller supplies
// reaches the caller. A fault in xpathlite itself is an error that says so; the
// moves and jumps, which return no error, panic with it.
package xmlindex

import (
	"context"
	"io"
	"sync"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// FormatVersion is the version of the format that Build writes. Every later
// release reads it.
const FormatVersion = format.Version

// Errors to test for with errors.Is.
var (
	// ErrSyntax is XML that is not well-formed, or not in its encoding.
	ErrSyntax = xmlscan.ErrSyntax
	// ErrLimit is XML that nests too deep, or whose entities expand too far.
	ErrLimit = xmlscan.ErrLimit
	// ErrTooLarge is an index that would be over the size limit.
	ErrTooLarge = build.ErrTooLarge
	// ErrNotIndex is a blob that is no index at all.
	ErrNotIndex = format.ErrNotIndex
	// ErrVersion is an index written in a newer format.
	ErrVersion = format.ErrVersion
	// ErrCorrupt is an index that is truncated or damaged.
	ErrCorrupt = format.ErrCorrupt
)

// An [ErrSyntax] is also each of these that names a way to get past it.
var (
	// ErrRepairable is a fault that [WithRepair] mends.
	ErrRepairable = xmlscan.ErrRepairable
	// ErrEncoding is input that [WithEncoding] may read.
	ErrEncoding = xmlscan.ErrEncoding
	// ErrSeveralRoots is a second root element or document, which [Split] reads.
	ErrSeveralRoots = xmlscan.ErrSeveralRoots
	// ErrHTML is input that looks like HTML, which [AsHTML] reads.
	ErrHTML = xmlscan.ErrHTML
)

// Position returns the line and the column, both from 1, at which the XML
// caused err, if it is an [ErrSyntax] or an [ErrLimit].
func Position(err error) (line, column int, ok bool) {
	var e *xmlscan.Error
	if !errors.As(err, &e) {
		return 0, 0, false
	}
	return e.Line, e.Column, true
}

// A Document is an open index. It is safe for concurrent use.
type Document index.Doc

func (d *Document) index() *index.Doc { return (*index.Doc)(d) }

// isOpen is false for the zero Document, and after a Reset that failed.
func (d *Document) isOpen() bool { return d != nil && d.index().Len() > 0 }

var errNotOpen = errors.New("no document is open")

// IsIndex reports whether data starts as an index does. No XML document does.
func IsIndex(data []byte) bool { return index.IsIndex(data) }

// Open verifies the checksums of an index and reads it in place: blob must not
// change while the document is in use.
func Open(blob []byte) (*Document, error) {
	d := new(Document)
	if err := d.Reset(blob); err != nil {
		return nil, err
	}
	return d, nil
}

// Reset is [Open] without an allocation, for going through many small
// documents. Nothing else may be using d. After an error it holds no document.
func (d *Document) Reset(blob []byte) error { return d.index().Reset(blob) }

// Check reads the whole index and verifies that its parts agree and describe
// an XML document. Open has verified the checksums already, so this finds only
// what was written wrong.
func (d *Document) Check(ctx context.Context) error {
	if !d.isOpen() {
		return errNotOpen
	}
	return verify.Check(ctx, d.index())
}

// Info describes a document: FormatVersion and Bytes; the counts Nodes,
// Elements, Attributes, TextNodes, Comments and ProcessingInstructions; the
// Depth of elements; the Prefix and URI of each of the Namespaces; and the
// bytes in each of the Sections.
type Info = index.Info

// Info describes the document.
func (d *Document) Info() (_ Info, err error) {
	defer verify.Recover(context.Background(), d.index(), &err)
	if !d.isOpen() {
		return Info{}, errNotOpen
	}
	return d.index().Info(), nil
}

// Paths calls visit with each distinct element and attribute path, as an XPath,
// and the number of nodes on it. An error from visit stops it.
func (d *Document) Paths(ctx context.Context, visit func(path string, count int) error) error {
	table, err := d.pathTable(ctx)
	for i := 0; err == nil && i < table.Len(); i++ {
		err = visit(string(table.AppendPath(nil, i)), table.Count(i))
	}
	return err
}

func (d *Document) pathTable(ctx context.Context) (_ *serialize.PathTable, err error) {
	defer verify.Recover(ctx, d.index(), &err)
	if !d.isOpen() {
		return nil, errNotOpen
	}
	return serialize.NewPathTable(ctx, d.index()), nil
}

// Value returns the string-value of n: for an element, all the text inside it.
func (d *Document) Value(n Node) (_ string, err error) {
	defer verify.Recover(context.Background(), d.index(), &err)
	if err := d.has(n); err != nil {
		return "", err
	}
	return string(d.index().AppendValue(nil, n, index.NoLimit)), nil
}

// WriteXML writes n as UTF-8 XML that parses back to the same nodes. An element
// carries the namespace declarations that it inherits.
func (d *Document) WriteXML(w io.Writer, n Node) (err error) {
	defer verify.Recover(context.Background(), d.index(), &err)
	if err := d.has(n); err != nil {
		return err
	}
	p := printers.Get().(*printer)
	p.out.w = w
	p.XML(&p.out, d.index(), n)
	p.out.w = nil
	printers.Put(p)
	return nil
}

type printer struct {
	serialize.Printer
	out callerWriter
}

// printers spares a small node the buffers, which cost more than printing it.
var printers = sync.Pool{New: func() any { return new(printer) }}

// Subtree returns an index of an element alone, or of the document for [Root].
// With [WithSearch] it adds the substring index.
func (d *Document) Subtree(n Node, opts ...Option) (_ []byte, err error) {
	s := newSettings(opts)
	defer verify.Recover(s.ctx, d.index(), &err)
	if err := d.has(n); err != nil {
		return nil, err
	}
	return s.finish(serialize.Subtree(s.ctx, d.index(), n, s.maxSize)), nil
}

func (d *Document) has(n Node) error {
	if !d.isOpen() || !d.index().Contains(n) {
		return errors.Newf("the document has no node %#x", uint64(n))
	}
	return nil
}
