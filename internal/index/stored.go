package index

import (
	"io"
	"sync/atomic"

	"github.com/cockroachdb/errors"
)

// A Stored is an index that lives elsewhere, such as in a database, with the
// sections that have been read from it so far. It is safe for concurrent use,
// and serves every copy of the index that has the same digest.
type Stored struct {
	layout
	sections []atomic.Pointer[[]byte]
	resident atomic.Int64
}

// OpenStored reads and verifies the header of an index of size bytes.
func OpenStored(source io.ReaderAt, size int) (_ *Stored, err error) {
	defer Recover(&err)
	header := readAt(source, 0, min(size, HeaderSize))
	if _, err := ReadDigest(header); err != nil {
		return nil, err
	}
	s := new(Stored)
	if err := s.read(readAt(source, 0, min(size, headSize(header))), size); err != nil {
		return nil, err
	}
	s.sections = make([]atomic.Pointer[[]byte], len(s.entries))
	return s, nil
}

// Digest identifies the content of the index.
func (s *Stored) Digest() Digest { return s.digest }

// Size returns the length of the index in bytes.
func (s *Stored) Size() int { return s.size }

// Resident returns the bytes of the sections that have been read.
func (s *Stored) Resident() int64 { return s.resident.Load() }

// section returns section i. Two goroutines may both read it; neither waits
// for the other's source.
func (s *Stored) section(i int, source io.ReaderAt) []byte {
	if data := s.sections[i].Load(); data != nil {
		return *data
	}
	e := &s.entries[i]
	data := readAt(source, e.offset, e.size)
	if err := e.verify(data); err != nil {
		Fail(err)
	}
	if s.sections[i].CompareAndSwap(nil, &data) {
		s.resident.Add(int64(len(data)))
	}
	return *s.sections[i].Load()
}

func readAt(source io.ReaderAt, offset, size int) []byte {
	data := make([]byte, size)
	if size > 0 {
		if n, err := source.ReadAt(data, int64(offset)); n < size {
			Fail(errors.Wrap(err, "reading the index"))
		}
	}
	return data
}

// Attach makes d read s, and fetch from source whatever s does not hold yet.
// It costs next to nothing when d reads s already. After an error d holds no
// document.
func (d *Doc) Attach(s *Stored, source io.ReaderAt) (err error) {
	d.source = source
	if d.stored == s {
		return nil
	}
	defer d.releaseOnError(&err)
	defer Recover(&err)
	d.Release()
	entries := append(d.entries, s.entries...)
	d.layout, d.stored, d.source = s.layout, s, source
	d.entries = entries
	d.open()
	return nil
}
