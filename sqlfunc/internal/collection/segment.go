package collection

import (
	"bytes"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A segment is the record of some documents, in order of rowid, whose index and
// roster lie one after the other in blocks. Only its marks of the dead ever change.
type segment struct {
	id            int64
	checksum      uint64
	index, roster container
	documents     int
	first, last   int64 // rowids
	filterRows    int   // 1 or filterParts
	// A document's weight is the size of the index that it would have alone.
	weight, deadWeight int64
	dead               []byte // a bit for each document, or nothing if none is dead
	live               int
}

// A container is an index or a roster.
type container struct {
	digest index.Digest
	size   int
}

// maxSegmentID leaves room for the number of a block or of a filter's part in the same rowid.
const maxSegmentID = 1<<40 - 1

func (s *segment) isDead(position int) bool {
	return len(s.dead) > 0 && s.dead[position/8]>>(position%8)&1 != 0
}

// isRetired reports whether s is there only for those who began to read it earlier.
func (s *segment) isRetired() bool { return s.live == 0 }

func (s *segment) encode() []byte {
	record := append(append(make([]byte, checksumSize), s.index.digest[:]...), s.roster.digest[:]...)
	for _, n := range [...]int64{int64(s.index.size), int64(s.roster.size), int64(s.documents), s.first, s.last, int64(s.filterRows), s.weight, s.deadWeight} {
		record = le.AppendUint64(record, uint64(n))
	}
	record = append(record, s.dead...)
	le.PutUint64(record, xxh3.HashSeed(record[checksumSize:], uint64(s.id)))
	return record
}

func parseSegment(id int64, record []byte) *segment {
	const digestSize, numbersAt, deadAt = 16, checksumSize + 32, checksumSize + 32 + 8*8
	if len(record) < deadAt || le.Uint64(record) != xxh3.HashSeed(record[checksumSize:], uint64(id)) {
		damaged("the record of segment %d fails its checksum", id)
	}
	number := func(i int) int64 { return int64(le.Uint64(record[numbersAt+8*i:])) }
	s := &segment{
		id: id, checksum: le.Uint64(record),
		index:     container{index.Digest(record[checksumSize:]), int(number(0))},
		roster:    container{index.Digest(record[checksumSize+digestSize:]), int(number(1))},
		documents: int(number(2)), first: number(3), last: number(4), filterRows: int(number(5)),
		weight: number(6), deadWeight: number(7), dead: bytes.Clone(record[deadAt:]),
	}
	s.live = s.documents
	for _, marks := range s.dead {
		s.live -= bits.OnesCount8(marks)
	}
	isSize := func(n int) bool { return index.HeaderSize <= n && n <= format.MaxSize }
	if id < 1 || id > maxSegmentID || !isSize(s.index.size) || !isSize(s.roster.size) || s.documents < 1 || s.documents > s.index.size ||
		s.first > s.last || s.filterRows != 1 && s.filterRows != filterParts || s.deadWeight < 0 || s.deadWeight > s.weight ||
		len(s.dead) > 0 && (len(s.dead) != (s.documents+7)/8 || s.dead[len(s.dead)-1]>>((s.documents-1)%8+1) != 0) {
		damaged("the record of segment %d contradicts itself", id)
	}
	return s
}

// readSegment returns nil if there is no such segment.
func (t *Table) readSegment(id int64) *segment {
	for row := range t.rows(selectSegment, integer(id)) {
		return parseSegment(id, row.Column(0).Bytes)
	}
	return nil
}

// readSegments returns them all, by id.
func (t *Table) readSegments(now state) (all []*segment) {
	var sum uint64
	for row := range t.rows(selectSegments) {
		s := parseSegment(row.Column(0).Integer, row.Column(1).Bytes)
		all, sum = append(all, s), sum^s.checksum
	}
	if sum != now.segmentsSum {
		damaged("the rows of %s_segments are not those that were written", t.name)
	}
	return all
}

// writeRecord writes the record of s in place of the one that s was read from, if any.
func (t *Table) writeRecord(s *segment) {
	record, old := s.encode(), s.checksum
	s.checksum = le.Uint64(record)
	t.exec(replaceSegment, integer(s.id), capi.BlobValue(record))
	t.exec(updateSegmentsState, integer(old^s.checksum))
}

// markDead marks one document. s must be in no snapshot.
func (s *segment) markDead(position int, weight int64) {
	if len(s.dead) == 0 {
		s.dead = make([]byte, (s.documents+7)/8)
	}
	s.dead[position/8] |= 1 << (position % 8)
	s.live--
	s.deadWeight = min(s.weight, s.deadWeight+weight)
}

// retire marks all documents.
func (s *segment) retire() {
	for position := range s.documents {
		if !s.isDead(position) {
			s.markDead(position, s.weight)
		}
	}
}

// drop removes a retired segment.
func (t *Table) drop(s *segment) {
	t.exec(deleteBlocks, integer(blockID(s.id, 0)), integer(blockID(s.id+1, 0)-1))
	for i := range s.filterRows {
		t.exec(deleteFilter, integer(s.filterID(i)))
	}
	t.exec(deleteSegment, integer(s.id))
	t.exec(updateSegmentsState, integer(s.checksum))
}
