package index

import (
	"io"
	"slices"
	"sync/atomic"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/format"
)

// A Stored is an index that lives elsewhere, such as in a database, with the
// sections that have been read from it so far. It is safe for concurrent use,
// and serves every copy of the index that has the same digest.
type Stored struct {
	head     format.Head
	sections []atomic.Pointer[[]byte]
	parts    []atomic.Pointer[pagedSection] // of those that were first read in part
	resident atomic.Int64
	passed   atomic.Int64 // by chains, on their way to pages
	verdict  Verdict
}

// OpenStored reads and verifies the header of an index of size bytes. It refuses a forest.
func OpenStored(source io.ReaderAt, size int) (*Stored, error) {
	s, err := OpenStoredSegment(source, size)
	if err == nil && s.IsForest() {
		return nil, ErrForest
	}
	return s, err
}

// OpenStoredSegment is OpenStored for a forest or an ordinary index.
func OpenStoredSegment(source io.ReaderAt, size int) (_ *Stored, err error) {
	defer fault.Recover(&err)
	header := readAt(source, 0, min(size, HeaderSize))
	if _, err := ReadDigest(header); err != nil {
		return nil, err
	}
	s := new(Stored)
	if err := s.head.Read(readAt(source, 0, min(size, format.HeadSize(header))), size); err != nil {
		return nil, err
	}
	s.sections = make([]atomic.Pointer[[]byte], len(s.head.Entries))
	s.parts = make([]atomic.Pointer[pagedSection], len(s.head.Entries))
	return s, nil
}

// Digest identifies the content of the index.
func (s *Stored) Digest() Digest { return s.head.Digest }

// Size returns the length of the index in bytes.
func (s *Stored) Size() int { return s.head.Size }

// Resident returns the bytes of the sections that have been read, whole or in part.
func (s *Stored) Resident() int64 { return s.resident.Load() }

// IsForest reports whether the index is a forest.
func (s *Stored) IsForest() bool { return s.head.Has(format.DocumentsSection) }

// Sections returns the number of entries.
func (s *Stored) Sections() int { return len(s.sections) }

// Section returns the section of entry i. Two goroutines may both read it;
// neither waits for the other's source.
func (s *Stored) Section(i int, source io.ReaderAt) []byte {
	if data := s.sections[i].Load(); data != nil {
		return *data
	}
	if p := s.parts[i].Load(); p != nil {
		p.complete(source)
		return p.data
	}
	e := &s.head.Entries[i]
	data := readAt(source, e.Offset, e.Size)
	if err := e.Verify(data); err != nil {
		fault.Fail(err)
	}
	if s.sections[i].CompareAndSwap(nil, &data) {
		s.resident.Add(int64(len(data)))
	}
	return *s.sections[i].Load()
}

func readAt(source io.ReaderAt, offset, size int) []byte {
	data := make([]byte, size)
	if size > 0 {
		readInto(data, source, offset)
	}
	return data
}

func readInto(data []byte, source io.ReaderAt, offset int) {
	n, err := source.ReadAt(data, int64(offset))
	if n < len(data) {
		fault.Fail(errors.Wrap(err, "reading the index"))
	}
}

// textEnd returns the first node after those of the text section of entry i.
func (s *Stored) textEnd(i int) int {
	end := s.head.Nodes
	if next := slices.IndexFunc(s.head.Entries[i+1:], func(e format.Entry) bool { return e.Kind == format.TextSection.Kind() }); next >= 0 {
		end = min(end, s.head.Entries[i+1+next].First)
	}
	if end <= s.head.Entries[i].First {
		Inconsistent("text sections")
	}
	return end
}

// Attach makes d read s, and fetch from source whatever s does not hold yet.
// It costs next to nothing when d reads s already. After an error d holds no
// document.
func (d *Doc) Attach(s *Stored, source io.ReaderAt) (err error) {
	d.source = source
	if d.stored == s {
		return nil
	}
	defer d.finishOpening(&err)
	d.Release()
	entries := append(d.head.Entries, s.head.Entries...)
	d.head, d.stored, d.source = s.head, s, source
	d.head.Entries = entries
	d.load(format.AtOpen)
	d.open()
	return nil
}

// Whole returns the document with all its bytes in memory and their checksums
// verified. That is d itself after Reset. A stored index is read anew, and left
// out of the cache.
func (d *Doc) Whole() *Doc {
	if d.stored == nil {
		return d
	}
	whole := new(Doc)
	if err := whole.ResetSegment(readAt(d.source, 0, d.head.Size)); err != nil {
		fault.Fail(err)
	}
	return whole
}
