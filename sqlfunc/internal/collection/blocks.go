package collection

import (
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/document"
)

// blockSize is short enough that SQLite reaches any byte of a segment through a
// few pages. It nearly fills whole pages of 4, 8 and 16 KB, beside the 2 KB that
// stay in the table's leaf.
const blockSize = 34_730

func blockID(segment int64, block int) int64 { return segment<<20 | int64(block) }

func (s *segment) size() int   { return s.index.size + s.roster.size }
func (s *segment) blocks() int { return (s.size() + blockSize - 1) / blockSize }

// writeBlocks writes an index and then a roster.
func (t *Table) writeBlocks(id int64, blob, roster []byte) {
	whole, block := len(blob)/blockSize*blockSize, 0
	for _, stretch := range [][]byte{blob[:whole], slices.Concat(blob[whole:], roster)} {
		for data := range slices.Chunk(stretch, blockSize) {
			t.exec(insertBlock, integer(blockID(id, block)), capi.BlobValue(data))
			block++
		}
	}
}

// readBlocks fills data from a segment's bytes at offset.
func (t *Table) readBlocks(s *segment, data []byte, offset int) {
	for len(data) > 0 {
		t.poll()
		block, copied := offset/blockSize, 0
		for row := range t.rows(selectBlock, integer(blockID(s.id, block))) {
			if stored := row.Column(0).Bytes; len(stored) == min(blockSize, s.size()-block*blockSize) {
				copied = copy(data, stored[offset%blockSize:])
			}
		}
		if copied == 0 {
			damaged("block %d of segment %d is missing or has the wrong length", block, s.id)
		}
		data, offset = data[copied:], offset+copied
	}
}

// A blockReader reads a segment's index or roster, for as long as its nodes last.
type blockReader struct {
	table     *Table
	segment   *segment
	start     int
	rollbacks uint32 // as of when the segment was last seen to be there
}

func (r *blockReader) ReadAt(data []byte, offset int64) (_ int, err error) {
	defer fault.Recover(&err)
	t := r.table
	if t.closed {
		return 0, errGone
	}
	if r.rollbacks != t.rollbacks() {
		if now := t.readSegment(r.segment.id); now == nil || now.index != r.segment.index {
			return 0, errGone
		}
		r.rollbacks = t.rollbacks()
	}
	t.readBlocks(r.segment, data, r.start+int(offset))
	return len(data), nil
}

// openContainer opens a segment's index or roster through the process's cache.
func (t *Table) openContainer(s *segment, c container, start int) *document.Segment {
	opened, err := document.OpenSegment(document.Location{
		Digest: c.digest, Size: c.size, Source: &blockReader{table: t, segment: s, start: start},
	})
	s.must(err)
	return opened
}

// must fails with any error from reading s. What is wrong with its bytes is damage.
func (s *segment) must(err error) {
	switch {
	case err == nil:
	case document.IsFault(err) && !errors.Is(err, format.ErrCorrupt):
		damaged("segment %d: %v", s.id, errors.Handled(err))
	default:
		fault.Fail(errors.Wrapf(err, "segment %d", s.id))
	}
}

// requireIndex fails unless d is the index that the record describes.
func (s *segment) requireIndex(d *index.Doc) {
	if d.Digest() != s.index.digest || d.Documents() != s.documents {
		damaged("segment %d does not have the index that its record describes", s.id)
	}
}

// load reads all of a segment, past the cache, and verifies its checksums.
func (t *Table) load(s *segment) (*index.Doc, *roster) {
	t.readBlocks(s, make([]byte, 1), s.size()-1) // before a wrong size costs memory
	data, d := make([]byte, s.size()), new(index.Doc)
	t.readBlocks(s, data, 0)
	s.must(d.ResetSegment(data[:s.index.size]))
	s.requireIndex(d)
	return d, loadRoster(s, data[s.index.size:])
}
