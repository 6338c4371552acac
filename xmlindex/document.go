// Package xmlindex turns an XML document into a succinct index, and reads that
// index in place.
//
// [Build] parses the XML once and returns the index as one self-contained,
// checksummed blob, fit to store anywhere. [Open] gives a [Document], which
// package astaeval queries with XPath, and which can also be walked by hand.
// The index holds the whole XPath 1.0 data model. The package is pure Go.
package xmlindex

import (
	"context"
	"io"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/xmlindex/internal/xmlscan"
)

// FormatVersion is the version of the format that Build writes. Every later
// release reads it.
const FormatVersion = index.Version

// Errors to test for with errors.Is.
var (
	// ErrSyntax is XML that is not well-formed, or not in its encoding.
	ErrSyntax = xmlscan.ErrSyntax
	// ErrLimit is XML that nests too deep, or whose entities expand too far.
	ErrLimit = xmlscan.ErrLimit
	// ErrTooLarge is an index that would be over the size limit.
	ErrTooLarge = index.ErrTooLarge
	// ErrNotIndex is a blob that is no index at all.
	ErrNotIndex = index.ErrNotIndex
	// ErrVersion is an index written in a newer format.
	ErrVersion = index.ErrVersion
	// ErrCorrupt is an index that is truncated or damaged.
	ErrCorrupt = index.ErrCorrupt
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
func (d *Document) Check(ctx context.Context) error { return d.index().Check(ctx) }

// Info describes a document: FormatVersion and Bytes; the counts Nodes,
// Elements, Attributes, TextNodes, Comments and ProcessingInstructions; the
// Depth of elements; the Prefix and URI of each of the Namespaces; and the
// bytes in each of the Sections.
type Info = index.Info

// Info describes the document.
func (d *Document) Info() (Info, error) { return d.index().Info() }

// Paths calls visit with each distinct element and attribute path, as an XPath,
// and the number of nodes on it. An error from visit stops it.
func (d *Document) Paths(ctx context.Context, visit func(path string, count int) error) error {
	table, err := d.index().PathTable(ctx)
	for i := 0; err == nil && i < table.Len(); i++ {
		err = visit(string(table.AppendPath(nil, i)), table.Count(i))
	}
	return err
}

// Value returns the string-value of n: for an element, all the text inside it.
func (d *Document) Value(n Node) (_ string, err error) {
	defer index.Recover(&err)
	if err := d.has(n); err != nil {
		return "", err
	}
	return string(d.index().AppendValue(nil, n, index.NoLimit)), nil
}

// WriteXML writes n as UTF-8 XML that parses back to the same nodes. An element
// carries the namespace declarations that it inherits.
func (d *Document) WriteXML(w io.Writer, n Node) error {
	if err := d.has(n); err != nil {
		return err
	}
	return new(index.Printer).XML(w, d.index(), n)
}

// Subtree returns an index of an element alone, or of the document for [Root].
func (d *Document) Subtree(n Node, opts ...Option) ([]byte, error) {
	if err := d.has(n); err != nil {
		return nil, err
	}
	s := newSettings(opts)
	return d.index().Subtree(s.ctx, n, s.maxSize)
}

func (d *Document) has(n Node) (err error) {
	defer index.Recover(&err)
	if !d.index().Contains(n) {
		return errors.Newf("the document has no node %#x", uint64(n))
	}
	return nil
}
