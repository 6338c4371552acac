package format

import (
	"slices"

	"github.com/zeebo/xxh3"
)

// The checksums section divides each of the other sections into pages and has a
// hash of each, so that a part of a section can be read and verified alone.

const (
	checksumsHeaderSize = 4
	checksumSize        = 8
	// minPageSize keeps the checksums no larger than what they cover.
	minPageSize = checksumSize
)

// Checksums is the checksums section.
type Checksums []byte

// PageSize returns the length of every page but the last of a section. It is a power of two.
func (c Checksums) PageSize() int {
	if len(c) < checksumsHeaderSize || u32(c, 0) < minPageSize || u32(c, 0)&(u32(c, 0)-1) != 0 {
		Inconsistent("checksums")
	}
	return u32(c, 0)
}

// Pages are the checksums of one section.
type Pages struct {
	Size  int // of a page
	entry *Entry
	sums  []byte
}

// Of returns the checksums of an entry of h.
func (c Checksums) Of(h *Head, entry int) Pages {
	p, at := Pages{Size: c.PageSize(), entry: &h.Entries[entry]}, checksumsHeaderSize
	for i, e := range h.Entries {
		if e.Kind == ChecksumsSection.Kind() {
			continue
		}
		end := at + (e.Size+p.Size-1)/p.Size*checksumSize
		if i == entry && end <= len(c) {
			p.sums = c[at:end]
		}
		at = end
	}
	if at != len(c) {
		Inconsistent("checksums")
	}
	return p
}

// Len returns the number of pages.
func (p *Pages) Len() int { return len(p.sums) / checksumSize }

// Verify compares the bytes of some pages, from page first on, with their checksums.
func (p *Pages) Verify(first int, data []byte) error {
	for page := range slices.Chunk(data, p.Size) {
		if xxh3.Hash(page) != le.Uint64(p.sums[first*checksumSize:]) {
			return damaged("the %s section fails its checksum in the page at byte %d", p.entry.Kind, p.entry.Offset+first*p.Size)
		}
		first++
	}
	return nil
}

// WriteChecksums returns the checksums of some sections, which do not include
// their own. It calls poll before each section.
func WriteChecksums(contents []Content, pageSize int, poll func()) []byte {
	sums := append32(nil, pageSize)
	for _, c := range contents {
		poll()
		for page := range slices.Chunk(c.Data, pageSize) {
			sums = le.AppendUint64(sums, xxh3.Hash(page))
		}
	}
	return sums
}
