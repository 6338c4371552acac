package document

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A Document is an argument, open until the end of the call.
type Document struct {
	*index.Doc
	// Node is the context node.
	Node index.Node
	// handle is a reference of this epoch to the row that Doc reads, if it reads one.
	handle reference
	row    *openRow
}

// Guard tells C how to see, in later calls, that d is still there.
func (d Document) Guard(scan capi.Scan) {
	if d.row == nil {
		scan.GuardConstant()
		return
	}
	schema, _, _ := d.row.column.split()
	if !scan.GuardUntilWrite(schema) && d.row.whole.parse == nil && d.row.blob.IsOpen() {
		scan.GuardHead(&d.row.blob, d.row.rowid, d.row.head)
	}
}

// Public returns d as the evaluator takes it.
func (d Document) Public() *xmlindex.Document { return (*xmlindex.Document)(d.Doc) }

// IsXML reports whether Open would parse v.
func IsXML(v capi.Value) bool { return !index.IsIndex(v.Bytes) && !isReference(v.Bytes) }

// IsNode reports whether v came from a node column.
func IsNode(v capi.Value) bool {
	return isReference(v.Bytes) && len(v.Bytes) >= bodyAt && reference(v.Bytes).isNode()
}

// Open reads argument i of a call, in whichever form it comes. A call may have
// several open at once.
func (s *Store) Open(call capi.Call, i int) (d Document, err error) {
	a, v := s.newArgument(), call.Arg(i)
	switch {
	case index.IsIndex(v.Bytes):
		d.Doc, err = s.openIndex(call, a, v.Bytes)
	case isReference(v.Bytes):
		return s.resolve(call, a, v.Bytes, v.FromBind)
	default:
		d.Doc, err = s.openXML(call, i, v)
	}
	if err == nil {
		a.doc = d.Doc
	}
	return d, err
}

// OpenVerified is Open with no regard to what earlier calls have seen, so that
// the checksums of an index that is passed by value are all verified.
func (s *Store) OpenVerified(call capi.Call, i int) (Document, error) {
	v := call.Arg(i)
	if !index.IsIndex(v.Bytes) {
		return s.Open(call, i)
	}
	a := s.newArgument()
	err := a.borrowed.Reset(v.Bytes)
	if err == nil {
		a.doc = &a.borrowed
	}
	return Document{Doc: a.doc}, err
}

// An index of minRepeated bytes takes some microseconds to verify. After it has
// come repeatsToCache times, it is likely to come often enough to repay copying
// the sections that queries read into the process's cache.
const (
	minRepeated    = 64 << 10
	repeatsToCache = 3
)

func (s *Store) openIndex(call capi.Call, a *argument, blob []byte) (*index.Doc, error) {
	if len(blob) >= minRepeated {
		digest, err := index.ReadDigest(blob)
		if err != nil {
			return nil, err
		}
		s.hold(call)
		a.view = s.views.take(digest)
		if a.view.uses > repeatsToCache {
			a.value.Reset(blob)
			return a.view.read(len(blob), &a.value)
		}
	}
	return &a.borrowed, a.borrowed.Reset(blob)
}

// resolve opens the document of a handle or a node.
func (s *Store) resolve(call capi.Call, a *argument, r reference, fromBind bool) (d Document, err error) {
	switch {
	case len(r) < bodyAt:
		return d, errForged
	case r.kind() == inPlace || r.kind() == byValue:
		d, err = s.resolveRow(call, a, r, fromBind)
	case r.epoch() != s.epoch:
		return d, errExpired
	case r.kind() == inline:
		d.Doc, err = s.resolveInline(a, r)
	case r.kind() == kept:
		d.Doc, err = s.resolveKept(a, r.digest())
	case r.kind() == inSegment:
		d.Doc, err = s.resolveSegment(call, a, r)
	default:
		return d, errForged
	}
	if err != nil {
		return d, err
	}
	a.doc, d.Node = d.Doc, r.node()
	if d.Node != 0 && !d.Contains(d.Node) {
		return d, errForged
	}
	return d, nil
}

func (s *Store) resolveInline(a *argument, r reference) (*index.Doc, error) {
	for _, p := range s.pins {
		if p.small.Blob() != nil && p.small.Digest() == r.digest() {
			return &p.small, nil
		}
	}
	err := a.borrowed.Reset(r.body())
	if err != nil {
		return nil, err
	}
	if a.borrowed.Digest() != r.digest() {
		return nil, errForged
	}
	return &a.borrowed, nil
}
