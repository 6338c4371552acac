package document

import (
	"io"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A Location is where a collection keeps an index, which may be a forest.
type Location struct {
	Digest index.Digest
	Size   int
	// Source stays good for the epoch. It fails if the index is gone.
	Source io.ReaderAt
}

// A Segment reads the index at a Location through the process's cache. What it
// has read stays in memory until Close, even if the cache drops it.
type Segment struct {
	location Location
	cached   *cachedDocument
	doc      index.Doc
}

// OpenSegment verifies that the index at l is the one that l names.
func OpenSegment(l Location) (*Segment, error) {
	cached, err := documents.openSegment(l)
	if err != nil {
		return nil, err
	}
	return &Segment{location: l, cached: cached}, nil
}

func (c *documentCache) openSegment(l Location) (*cachedDocument, error) {
	cached, err := c.open(l.Digest, l.Size, l.Source, index.OpenStoredSegment)
	if err == nil && cached.Digest() != l.Digest {
		return nil, errors.Newf("%w: a segment has the blocks of another", format.ErrCorrupt)
	}
	return cached, err
}

// Doc returns the index, which is good until Close.
func (s *Segment) Doc() (*index.Doc, error) {
	return &s.doc, s.doc.Attach(s.cached.Stored, s.location.Source)
}

// Sections returns the number of sections.
func (s *Segment) Sections() int { return s.cached.Sections() }

// Section returns section i of a container that is no index. It fails through fault.Fail.
func (s *Segment) Section(i int) []byte { return s.cached.Section(i, s.location.Source) }

// Close accounts for what has been read. s may be nil.
func (s *Segment) Close() {
	if s != nil && s.cached != nil {
		documents.charge(s.cached)
		s.cached = nil
		s.doc.Release()
	}
}

// MoveToSegment pins a segment, in place of the previous document. Its nodes
// last for the epoch, also after the segment is closed.
func (p *Pin) MoveToSegment(segment *Segment) {
	p.dropLarge()
	p.small.Release()
	s, digest := p.store, segment.location.Digest
	if s.segments == nil {
		s.segments = map[index.Digest]*Segment{}
	}
	s.segments[digest] = segment
	p.reference = newReference(p.reference, inSegment, s.epoch, digest)
}

// MoveToIndex pins an index that never changes, in place of the previous document.
func (p *Pin) MoveToIndex(blob []byte) (*index.Doc, error) {
	p.dropLarge()
	return p.keep(blob, false)
}

// Alone returns d with an index of its own, for what describes an index as a whole.
func (s *Store) Alone(d Document) Document {
	d.Doc, d.Node = serialize.Alone(s.ctx, d.Doc, d.Node)
	return d
}

// Epoch tells apart the stretches of time for which nodes last.
func (s *Store) Epoch() uint64 { return s.epoch }

func (s *Store) resolveSegment(call capi.Call, a *argument, r reference) (d *index.Doc, err error) {
	segment := s.segments[r.digest()]
	if segment == nil {
		return nil, errExpired
	}
	s.hold(call)
	if segment.cached != nil {
		d, err = segment.Doc()
	} else {
		a.view = s.views.take(r.digest())
		d, err = a.view.readSegment(segment.location)
	}
	if err == nil && d.IsForest() && r.node().Pre() == 0 {
		return nil, errForged
	}
	return d, err
}

func (v *view) readSegment(l Location) (_ *index.Doc, err error) {
	if v.cached == nil || v.cached.Size() != l.Size {
		v.cached, err = documents.openSegment(l)
		if err != nil {
			return nil, err
		}
	}
	return &v.doc, v.doc.Attach(v.cached.Stored, l.Source)
}
