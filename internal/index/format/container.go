// Package format states the bytes of an index: the container, the table of
// sections, and the layout of each section, with the code that reads a layout
// beside the code that writes it. docs/format.md describes the same in prose.
//
// It knows nothing of XML or of queries. Its readers work in place, and on
// inconsistent bytes they panic, by a bounds check or through [Inconsistent].
package format

import (
	"math"

	"github.com/cockroachdb/errors"
	"github.com/zeebo/xxh3"
)

// The container is a header, an entry for each section, and the sections in
// the order of their entries.

const (
	// Version is the format version that this release writes.
	Version = 1
	// MaxDepth is the deepest nesting of elements.
	MaxDepth = 10000
	// MaxSize is the largest index that the 32-bit offsets of the format, and any
	// build of SQLite, can hold.
	MaxSize = math.MaxInt32
	// HeaderSize is the length of the fixed header, which holds the digest.
	HeaderSize = 32

	// magic starts with a byte that no XML document starts with, in any encoding.
	magic = "\x89XPL"

	versionAt  = 4
	digestAt   = 8
	nodesAt    = 24 // the digest covers the header from here, and the entries
	depthAt    = 28
	sectionsAt = 30
	entrySize  = 18
)

// A Digest identifies the content of an index.
type Digest [16]byte

func digestOf(covered []byte) (d Digest) {
	sum := xxh3.Hash128(covered)
	le.PutUint64(d[:], sum.Lo)
	le.PutUint64(d[8:], sum.Hi)
	return d
}

// IsIndex reports whether data starts as an index does, rather than as XML.
func IsIndex(data []byte) bool { return len(data) >= len(magic) && string(data[:len(magic)]) == magic }

// ReadDigest returns the digest that the header at the start of data claims.
func ReadDigest(data []byte) (Digest, error) {
	switch {
	case !IsIndex(data):
		return Digest{}, errors.Newf("%w: it does not start with the index signature", ErrNotIndex)
	case len(data) < HeaderSize:
		return Digest{}, damaged("cut off at byte %d, inside the header", len(data))
	}
	switch version := u32(data, versionAt); {
	case version > Version:
		return Digest{}, errors.Newf("%w: it has format version %d, and this release reads up to version %d", ErrVersion, version, Version)
	case version == 0:
		return Digest{}, damaged("format version 0 in the header")
	}
	return Digest(data[digestAt:]), nil
}

// HeadSize returns the length of a header together with the entries after it.
func HeadSize(header []byte) int { return HeaderSize + entrySize*u16(header, sectionsAt) }

// An Entry says where in an index one section is.
type Entry struct {
	Kind         Kind
	First        int // of a text section: its first node
	Offset, Size int
	checksum     uint64
}

// In returns the section's bytes in blob.
func (e *Entry) In(blob []byte) []byte { return blob[e.Offset : e.Offset+e.Size : e.Offset+e.Size] }

// Verify compares the section's bytes with their checksum.
func (e *Entry) Verify(data []byte) error {
	if xxh3.Hash(data) != e.checksum {
		return damaged("the %s section at byte %d fails its checksum", e.Kind, e.Offset)
	}
	return nil
}

// A Head is the verified header and entries of an index.
type Head struct {
	Digest       Digest
	Size         int
	Nodes, Depth int
	Entries      []Entry
	where        [SectionLimit]int32 // the entry of each section plus one, or 0; for text the first
}

// Read fills h from data, the start of an index of size bytes. It reuses h's memory.
func (h *Head) Read(data []byte, size int) error {
	digest, err := ReadDigest(data)
	if err != nil {
		return err
	}
	offset := HeadSize(data)
	if offset > len(data) {
		return damaged("cut off at byte %d, inside the section table", len(data))
	}
	if digestOf(data[nodesAt:offset]) != digest {
		return damaged("the header fails its checksum")
	}
	*h = Head{Digest: digest, Size: size, Nodes: u32(data, nodesAt), Depth: u16(data, depthAt), Entries: h.Entries[:0]}
	for rest := data[HeaderSize:offset]; len(rest) > 0; rest = rest[entrySize:] {
		e := Entry{Kind(u16(rest, 0)), u32(rest, 2), offset, u32(rest, 6), le.Uint64(rest[10:])}
		offset += e.Size
		h.Entries = append(h.Entries, e)
		switch s := e.Kind.Section(); {
		case s == UnknownSection && e.Kind&optionalBit == 0:
			return errors.Newf("%w: it needs section %s, which this release does not know", ErrVersion, e.Kind)
		case h.where[s] == 0:
			h.where[s] = int32(len(h.Entries))
		case s != UnknownSection && s != TextSection:
			return damaged("two %s sections", e.Kind)
		}
	}
	if offset != size {
		return damaged("it is %d bytes long, and its header says %d", size, offset)
	}
	return nil
}

// DraftHead returns the head of an index that is not assembled yet. It has no
// digest, and its entries have no offsets.
func DraftHead(nodes, depth int, contents []Content) Head {
	h := Head{Nodes: nodes, Depth: depth}
	for _, c := range contents {
		h.Entries = append(h.Entries, Entry{Kind: c.Kind, First: c.First, Size: len(c.Data)})
		if s := c.Kind.Section(); h.where[s] == 0 {
			h.where[s] = int32(len(h.Entries))
		}
	}
	return h
}

// Has reports whether the index has section s.
func (h *Head) Has(s Section) bool { return h.where[s] != 0 }

// Find returns the number of the entry of section s, or -1.
func (h *Head) Find(s Section) int { return int(h.where[s]) - 1 }

// SizeOf returns the length of section s, which is 0 if there is none.
func (h *Head) SizeOf(s Section) int {
	if !h.Has(s) {
		return 0
	}
	return h.Entries[h.Find(s)].Size
}

// Content is one section, ready to be written.
type Content struct {
	Kind  Kind
	First int // of a text section: its first node
	Data  []byte
}

// BlobSize returns the length of the index that Assemble would return.
func BlobSize(contents []Content) int {
	size := HeaderSize
	for _, c := range contents {
		size += entrySize + len(c.Data)
	}
	return size
}

// Assemble writes the container. It calls poll before each section.
func Assemble(nodes, depth int, contents []Content, poll func()) []byte {
	blob := make([]byte, nodesAt, BlobSize(contents))
	copy(blob, magic)
	le.PutUint32(blob[versionAt:], Version)
	blob = append16(append16(append32(blob, nodes), depth), len(contents))
	for _, c := range contents {
		blob = append32(append32(append16(blob, int(c.Kind)), c.First), len(c.Data))
		blob = le.AppendUint64(blob, xxh3.Hash(c.Data))
	}
	digest := digestOf(blob[nodesAt:])
	copy(blob[digestAt:], digest[:])
	for _, c := range contents {
		poll()
		blob = append(blob, c.Data...)
	}
	return blob
}
