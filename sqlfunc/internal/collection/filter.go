package collection

import (
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/index/format"
)

// Each segment has a Bloom filter of the values in its look-up, so that a query
// such as /item[@id = 'item47'] opens only the segments that may have 'item47'.
//
// A large filter is cut into parts by the hash of the value. The rowid of a part
// starts with its number, so the parts that a value falls in lie side by side
// for all segments, and one short range of rows answers for them all.

const (
	filterParts = 128
	// maxWholeFilter is the size up to which a filter stays in one row.
	maxWholeFilter = 4 << 10
	// maxFilterPart bounds what a look-up reads for a huge document, whose filter then says yes more often.
	maxFilterPart = 16 << 10
	// With these two, one absent value in 300 passes.
	bitsPerValue = 12
	bitsSet      = 8
)

// filterID returns the rowid of part i of the filter.
func (s *segment) filterID(i int) int64 {
	if s.filterRows > 1 {
		i++
	}
	return filterRange(i) | s.id
}

// filterRange returns the first rowid for whole filters if slot is 0, and otherwise for part slot-1.
func filterRange(slot int) int64 { return int64(slot) * (maxSegmentID + 1) }

func filterPartOf(hash uint32) int { return int(hash >> 25) }

// filterBit returns the i-th of the bits that a value sets among so many.
func filterBit(hash uint32, i, bits int) int {
	mixed := uint64(hash) * 0x9E3779B97F4A7C15
	mixed = (mixed ^ mixed>>32) * 0x9E3779B97F4A7C15
	return int(uint64(uint32(mixed>>32)+uint32(i)*uint32(mixed)) * uint64(bits) >> 32)
}

// newFilter returns the bits of each row of the filter of some distinct, ascending hashes.
func newFilter(hashes []uint32) (rows [][]byte) {
	if len(hashes)*bitsPerValue/8 <= maxWholeFilter {
		return [][]byte{newFilterRow(hashes)}
	}
	for part := range filterParts {
		count := 0
		for count < len(hashes) && filterPartOf(hashes[count]) == part {
			count++
		}
		rows, hashes = append(rows, newFilterRow(hashes[:count])), hashes[count:]
	}
	return rows
}

func newFilterRow(hashes []uint32) []byte {
	bits := make([]byte, min(max(len(hashes)*bitsPerValue/8, 8), maxFilterPart))
	for _, hash := range hashes {
		for i := range bitsSet {
			bit := filterBit(hash, i, 8*len(bits))
			bits[bit/8] |= 1 << (bit % 8)
		}
	}
	return bits
}

func filterHas(bits []byte, hash uint32) bool {
	for i := range bitsSet {
		if bit := filterBit(hash, i, 8*len(bits)); bits[bit/8]>>(bit%8)&1 == 0 {
			return false
		}
	}
	return true
}

// filterChecksum ties a row to its place and to the segment's index.
func (s *segment) filterChecksum(id int64, bits []byte) uint64 {
	return xxh3.HashSeed(bits, uint64(id)^le.Uint64(s.index.digest[:]))
}

// filterBits verifies a row of the filter.
func (s *segment) filterBits(id int64, row []byte) []byte {
	if len(row) <= checksumSize || le.Uint64(row) != s.filterChecksum(id, row[checksumSize:]) {
		damaged("the filter of segment %d fails its checksum", s.id)
	}
	return row[checksumSize:]
}

// exclude adds to lacking the segments that do not have a value. They are by id.
func (t *Table) exclude(lacking map[*segment]bool, segments []*segment, value []byte) {
	hash, answers := format.ValueHash(value), 0
	for _, slot := range [...]int{0, 1 + filterPartOf(hash)} {
		isInSlot := func(s *segment) bool { return (s.filterRows == 1) == (slot == 0) }
		if !slices.ContainsFunc(segments, isInSlot) {
			continue
		}
		start, rest := filterRange(slot), segments
		for row := range t.rows(selectFilters, integer(start), integer(start+maxSegmentID)) {
			id := row.Column(0).Integer
			for len(rest) > 0 && start+rest[0].id < id {
				rest = rest[1:]
			}
			if len(rest) == 0 || start+rest[0].id != id || !isInSlot(rest[0]) {
				continue // a retired segment's
			}
			answers++
			if !filterHas(rest[0].filterBits(id, row.Column(1).Bytes), hash) {
				lacking[rest[0]] = true
			}
		}
	}
	if answers != len(segments) {
		damaged("a row of %s_filters is missing", t.name)
	}
}
