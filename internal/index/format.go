package index

import (
	"encoding/binary"
	"fmt"

	"github.com/cockroachdb/errors"
	"github.com/zeebo/xxh3"
)

// The container: a header, a table of sections, and the sections in the order
// of the table. docs/format.md describes every byte.

// Version is the format version that this package writes.
const Version = 1

// MaxDepth is the deepest nesting of elements.
const MaxDepth = 10000

const (
	// magic starts with a byte that no XML document starts with, in any encoding.
	magic = "\x89XPL"

	// HeaderSize is the length of the fixed header, which holds the digest.
	HeaderSize = 32

	versionAt  = 4
	digestAt   = 8
	nodesAt    = 24 // the digest covers the header from here, and the table
	depthAt    = 28
	sectionsAt = 30
	entrySize  = 18
)

var le = binary.LittleEndian

func u16(b []byte, at int) int { return int(le.Uint16(b[at:])) }
func u32(b []byte, at int) int { return int(le.Uint32(b[at:])) }

func append16(b []byte, v int) []byte { return le.AppendUint16(b, uint16(v)) }
func append32(b []byte, v int) []byte { return le.AppendUint32(b, uint32(v)) }

type sectionKind uint16

const (
	// optional marks a section that a reader may skip.
	optional sectionKind = 0x8000

	namesSection      sectionKind = 1
	labelsSection     sectionKind = 2
	treeSection       sectionKind = 3
	directorySection  sectionKind = 4
	namespacesSection sectionKind = 5
	textSection       sectionKind = 6
	extentsSection                = optional | 7
	summarySection                = optional | 8
	postingsSection               = optional | 9
	valuesSection                 = optional | 10

	sectionSlots = 11
)

var sectionNames = [sectionSlots]string{
	1: "names", 2: "labels", 3: "tree", 4: "directory", 5: "namespaces", 6: "text",
	7: "extents", 8: "summary", 9: "postings", 10: "values",
}

// slot returns a small number for a known kind, and 0 for an unknown one.
func (k sectionKind) slot() int {
	if namesSection <= k && k <= textSection || extentsSection <= k && k <= valuesSection {
		return int(k &^ optional)
	}
	return 0
}

func (k sectionKind) String() string {
	if k.slot() == 0 {
		return fmt.Sprintf("%#04x", uint16(k))
	}
	return sectionNames[k.slot()]
}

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

// headSize returns the length of the header and the section table.
func headSize(header []byte) int { return HeaderSize + entrySize*u16(header, sectionsAt) }

// An entry is a row of the section table.
type entry struct {
	kind         sectionKind
	first        int // of a text section: its first node
	offset, size int
	checksum     uint64
}

func (e *entry) verify(data []byte) error {
	if xxh3.Hash(data) != e.checksum {
		return damaged("the %s section at byte %d fails its checksum", e.kind, e.offset)
	}
	return nil
}

// A layout is the verified header and section table of an index.
type layout struct {
	digest       Digest
	size         int
	nodes, depth int
	entries      []entry
	where        [sectionSlots]int32 // the entry of each kind plus one, or 0; for text the first
}

// read fills l from head, the start of an index of size bytes.
func (l *layout) read(head []byte, size int) error {
	digest, err := ReadDigest(head)
	if err != nil {
		return err
	}
	offset := headSize(head)
	if offset > len(head) {
		return damaged("cut off at byte %d, inside the section table", len(head))
	}
	if digestOf(head[nodesAt:offset]) != digest {
		return damaged("the header fails its checksum")
	}
	*l = layout{digest: digest, size: size, nodes: u32(head, nodesAt), depth: u16(head, depthAt), entries: l.entries[:0]}
	for table := head[HeaderSize:offset]; len(table) > 0; table = table[entrySize:] {
		e := entry{sectionKind(u16(table, 0)), u32(table, 2), offset, u32(table, 6), le.Uint64(table[10:])}
		offset += e.size
		l.entries = append(l.entries, e)
		switch slot := e.kind.slot(); {
		case slot == 0 && e.kind&optional == 0:
			return errors.Newf("%w: it needs section %s, which this release does not know", ErrVersion, e.kind)
		case l.where[slot] == 0:
			l.where[slot] = int32(len(l.entries))
		case slot != 0 && e.kind != textSection:
			return damaged("two %s sections", e.kind)
		}
	}
	if offset != size {
		return damaged("it is %d bytes long, and its header says %d", size, offset)
	}
	return nil
}

func (l *layout) has(kind sectionKind) bool { return l.where[kind&^optional] != 0 }

func (l *layout) sizeOf(kind sectionKind) int {
	if !l.has(kind) {
		return 0
	}
	return l.entries[l.where[kind&^optional]-1].size
}

// A section is the content of one, ready to be written.
type section struct {
	kind  sectionKind
	first int
	data  []byte
}

func blobSize(sections []section) int {
	size := HeaderSize
	for _, s := range sections {
		size += entrySize + len(s.data)
	}
	return size
}

// assemble writes the container. It calls between before each section.
func assemble(nodes, depth int, sections []section, between func()) []byte {
	blob := make([]byte, nodesAt, blobSize(sections))
	copy(blob, magic)
	le.PutUint32(blob[versionAt:], Version)
	blob = append16(append16(append32(blob, nodes), depth), len(sections))
	for _, s := range sections {
		blob = append32(append32(append16(blob, int(s.kind)), s.first), len(s.data))
		blob = le.AppendUint64(blob, xxh3.Hash(s.data))
	}
	digest := digestOf(blob[nodesAt:])
	copy(blob[digestAt:], digest[:])
	for _, s := range sections {
		between()
		blob = append(blob, s.data...)
	}
	return blob
}

// A column is an array of unsigned numbers of 1, 2 or 4 bytes.
type column struct {
	data  []byte
	width int
}

func widthOf(largest int) int {
	switch {
	case largest < 1<<8:
		return 1
	case largest < 1<<16:
		return 2
	}
	return 4
}

func (c *column) at(i int) int {
	switch c.width {
	case 1:
		return int(c.data[i])
	case 2:
		return u16(c.data, 2*i)
	}
	return u32(c.data, 4*i)
}

func appendNumber(b []byte, width, v int) []byte {
	switch width {
	case 1:
		return append(b, byte(v))
	case 2:
		return append16(b, v)
	}
	return append32(b, v)
}

// cut removes size bytes from the front of *data and returns them.
func cut(data *[]byte, size int) []byte {
	part := (*data)[:size:size]
	*data = (*data)[size:]
	return part
}
