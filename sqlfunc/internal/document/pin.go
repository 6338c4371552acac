package document

import (
	"bytes"
	"slices"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// maxInline is the largest index that goes whole into each of its nodes, which
// then need nothing kept for them. Copying it costs less than a call into Go.
const maxInline = 8 << 10

// A Pin keeps a cursor's document from one call to the next, and makes its nodes.
// SQLite's arguments do not outlive a call, so a pin reaches its document as any
// function does, by a reference. It may be opened again after Close.
type Pin struct {
	store  *Store
	holder capi.Holder

	reference reference
	small     index.Doc     // the body of an inline reference
	large     *keptDocument // the document of a kept one, if it is in memory
}

// Open makes p a holder in s.
func (p *Pin) Open(s *Store) {
	p.store, p.holder = s, s.NewHolder()
	s.pins = append(s.pins, p)
}

// Close lets go of the document. Its nodes last until the epoch ends.
func (p *Pin) Close() {
	p.dropLarge()
	p.store.pins = slices.DeleteFunc(p.store.pins, func(open *Pin) bool { return open == p })
	p.store.Release(p.holder)
}

func (p *Pin) dropLarge() {
	if p.large != nil {
		p.large.pins--
		p.large = nil
	}
}

// MoveTo opens argument i, and pins it in place of the previous document.
func (p *Pin) MoveTo(call capi.Call, i int) (d Document, err error) {
	call.SetHolder(p.holder)
	p.dropLarge()
	s, v := p.store, call.Arg(i)
	if index.IsIndex(v.Bytes) {
		a := s.newArgument()
		a.doc, err = p.keep(v.Bytes, true)
		return Document{Doc: a.doc}, err
	}
	place := s.inUse // of the argument that Open takes
	d, err = s.Open(call, i)
	switch {
	case err != nil:
	case d.handle != nil:
		p.small.Release()
		p.reference = append(p.reference[:0], d.handle...)
	case isReference(v.Bytes) && reference(v.Bytes).kind() == inSegment:
		p.small.Release()
		p.reference = append(p.reference[:0], v.Bytes[:bodyAt]...)
	case d.Blob() == nil: // it has moved to the temporary file
		p.small.Release()
		p.reference = newReference(p.reference, kept, s.epoch, d.Digest())
	default:
		d.Doc, err = p.keep(d.Blob(), d.Doc == &s.arguments[place].borrowed)
	}
	return d, err
}

func (p *Pin) keep(blob []byte, borrowed bool) (*index.Doc, error) {
	if bytes.Equal(blob, p.small.Blob()) {
		return &p.small, nil
	}
	digest, err := index.ReadDigest(blob)
	if err != nil {
		return nil, err
	}
	if len(blob) <= maxInline {
		p.reference = append(newReference(p.reference, inline, p.store.epoch, digest), blob...)
		return &p.small, p.small.Reset(p.reference.body())
	}
	p.small.Release()
	p.large, err = p.store.kept.acquire(digest, blob, borrowed)
	if err != nil {
		return nil, err
	}
	p.reference = newReference(p.reference, kept, p.store.epoch, digest)
	return &p.large.doc, nil
}

// At opens the pinned document at a node, in a later call.
func (p *Pin) At(call capi.Call, n index.Node) (Document, error) {
	call.SetHolder(p.holder)
	p.reference.setNode(n)
	return p.store.resolve(call, p.store.newArgument(), p.reference, false)
}

// GiveNode sets the result to the SQL value of a node, and lets C make those of the rest of scan's list.
func (p *Pin) GiveNode(call capi.Call, scan capi.Scan, n index.Node) error {
	p.CopyNode(call, n)
	return scan.SetReference(p.reference, nodeAt)
}

// CopyNode is GiveNode that leaves the next node to Go too.
func (p *Pin) CopyNode(call capi.Call, n index.Node) {
	if p.large != nil {
		p.large.named = true
	}
	p.reference.setNode(n)
	call.Copy(p.reference, capi.AsBlob)
}
