package collection

import (
	"bytes"
	"encoding/binary"

	"github.com/cockroachdb/errors"
	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

var le = binary.LittleEndian

// checksumSize is the length of the checksum with which every record starts.
const checksumSize = 8

// A Name is the name of a document. It is nil for NULL, and otherwise not, even if empty.
type Name []byte

func (n Name) value() capi.Value {
	if n == nil {
		return capi.Value{Type: capi.Null}
	}
	return capi.Value{Type: capi.Text, Bytes: n}
}

// A tailRow is a document that is in no segment yet.
type tailRow struct {
	rowid    int64
	name     Name
	blob     []byte // the index
	checksum uint64
	record   []byte

	doc *index.Doc // once it is open
}

// nameAt is where the name starts in a record of the tail.
const nameAt = checksumSize + 4

// newTailRow copies its arguments into a record: a checksum, 1 + the length of the name or 0
// for none, the name and the index. The checksum ends with the index's header, which covers the rest.
func newTailRow(rowid int64, name Name, blob []byte) *tailRow {
	end := nameAt + len(name)
	record := append(append(make([]byte, nameAt, end+len(blob)), name...), blob...)
	r := &tailRow{rowid: rowid, blob: record[end:], record: record}
	if name != nil {
		r.name = record[nameAt:end:end]
		le.PutUint32(record[checksumSize:], uint32(1+len(name)))
	}
	r.checksum = xxh3.HashSeed(record[checksumSize:end+index.HeaderSize], uint64(rowid))
	le.PutUint64(record, r.checksum)
	return r
}

// parseTailRow refers to record.
func parseTailRow(rowid int64, record []byte) tailRow {
	if len(record) >= nameAt {
		r, length := tailRow{rowid: rowid, checksum: le.Uint64(record), record: record}, int(le.Uint32(record[checksumSize:]))
		end := nameAt + max(0, length-1)
		if end+index.HeaderSize <= len(record) && r.checksum == xxh3.HashSeed(record[checksumSize:end+index.HeaderSize], uint64(rowid)) {
			if length > 0 {
				r.name = record[nameAt:end:end]
			}
			r.blob = record[end:]
			return r
		}
	}
	damaged("the record of rowid %d in the tail fails its checksum", rowid)
	return tailRow{}
}

func (r *tailRow) open() *index.Doc {
	if r.doc == nil {
		d := new(index.Doc)
		r.openIn(d)
		r.doc = d
	}
	return r.doc
}

func (r *tailRow) openIn(d *index.Doc) {
	err := d.Reset(r.blob)
	if err != nil {
		damaged("rowid %d in the tail: %v", r.rowid, errors.Handled(err))
	}
}

// readTailRow returns nil if the tail has no such row.
func (t *Table) readTailRow(rowid int64) *tailRow {
	for row := range t.rows(selectTailRow, integer(rowid)) {
		r := parseTailRow(rowid, bytes.Clone(row.Column(0).Bytes))
		return &r
	}
	return nil
}

// readTail returns all the rows, by rowid.
func (t *Table) readTail(now state) (tail []*tailRow) {
	var sum uint64
	var size int64
	for row := range t.rows(selectTail) {
		r := parseTailRow(row.Column(0).Integer, bytes.Clone(row.Column(1).Bytes))
		tail, sum, size = append(tail, &r), sum^r.checksum, size+int64(len(r.record))
	}
	if sum != now.tailSum || int64(len(tail)) != now.tailRows || size != now.tailBytes {
		damaged("the rows of %s_tail are not those that were written", t.name)
	}
	return tail
}
