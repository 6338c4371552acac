package collection

import (
	"iter"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A statement is the number of one of the statements on the shadow tables.
type statement int

const (
	selectState statement = iota
	updateTailState
	updateSegmentsState
	openJournal

	selectDoc
	selectDocByName
	selectListing
	countDocs
	selectLastRowid
	insertDoc
	updateDocs
	deleteDoc

	selectTailRow
	selectTail
	insertTailRow
	deleteTailRows

	selectSegment
	selectSegments
	selectLastSegment
	replaceSegment
	deleteSegment

	selectBlock
	countBlocks
	insertBlock
	deleteBlocks

	selectFilters
	countFilters
	insertFilter
	deleteFilter
)

// SQLite has no operator for exclusive or, which is (a | b) - (a & b).
var statements = [...]string{
	selectState:         "SELECT version, tail_rows, tail_bytes, tail_sum, segments_sum FROM {state} WHERE id = 1",
	updateTailState:     "UPDATE {state} SET tail_rows = tail_rows + ?1, tail_bytes = tail_bytes + ?2, tail_sum = (tail_sum | ?3) - (tail_sum & ?3) WHERE id = 1",
	updateSegmentsState: "UPDATE {state} SET segments_sum = (segments_sum | ?1) - (segments_sum & ?1) WHERE id = 1",
	openJournal:         "UPDATE {state} SET id = id WHERE version < 0", // which changes nothing

	selectDoc:       "SELECT id, segment FROM {docs} WHERE id = ?",
	selectDocByName: "SELECT id, segment FROM {docs} WHERE name = ?",
	selectListing:   "SELECT segment FROM {docs} WHERE id = ? AND name IS ?",
	countDocs:       "SELECT count(*) FROM {docs}",
	selectLastRowid: "SELECT max(id) FROM {docs}",
	insertDoc:       "INSERT OR IGNORE INTO {docs} VALUES (?, ?, ?)",
	updateDocs:      "UPDATE {docs} SET segment = ?1 WHERE id BETWEEN ?2 AND ?3 AND segment IS NOT ?1",
	deleteDoc:       "DELETE FROM {docs} WHERE id = ?",

	selectTailRow:  "SELECT record FROM {tail} WHERE id = ?",
	selectTail:     "SELECT id, record FROM {tail} ORDER BY id",
	insertTailRow:  "INSERT INTO {tail} VALUES (?, ?)",
	deleteTailRows: "DELETE FROM {tail} WHERE id BETWEEN ? AND ?",

	selectSegment:     "SELECT record FROM {segments} WHERE id = ?",
	selectSegments:    "SELECT id, record FROM {segments} ORDER BY id",
	selectLastSegment: "SELECT max(id) FROM {segments}",
	replaceSegment:    "INSERT OR REPLACE INTO {segments} VALUES (?, ?)",
	deleteSegment:     "DELETE FROM {segments} WHERE id = ?",

	selectBlock:  "SELECT data FROM {blocks} WHERE id = ?",
	countBlocks:  "SELECT count(*) FROM {blocks}",
	insertBlock:  "INSERT INTO {blocks} VALUES (?, ?)",
	deleteBlocks: "DELETE FROM {blocks} WHERE id BETWEEN ? AND ?",

	selectFilters: "SELECT id, data FROM {filters} WHERE id BETWEEN ? AND ? ORDER BY id",
	countFilters:  "SELECT count(*) FROM {filters}",
	insertFilter:  "INSERT INTO {filters} VALUES (?, ?)",
	deleteFilter:  "DELETE FROM {filters} WHERE id = ?",
}

func (t *Table) query(s statement) *capi.Query {
	if t.queries[s] != nil {
		return t.queries[s]
	}
	if t.closed {
		fault.Fail(errGone)
	}
	before, rest, _ := strings.Cut(statements[s], "{")
	suffix, after, _ := strings.Cut(rest, "}")
	q, err := t.DB.PrepareQuery(before + t.shadow(suffix) + after)
	if err != nil && capi.CodeOf(err) == capi.Failed && !t.DB.HasTable(t.schema, t.name+"_"+suffix) {
		damaged("the table %s_%s is missing", t.name, suffix)
	}
	must(err)
	t.queries[s] = q
	return q
}

// rows yields the query at each of its rows. The loop must not run the same statement.
func (t *Table) rows(s statement, parameters ...capi.Value) iter.Seq[*capi.Query] {
	return func(yield func(*capi.Query) bool) {
		q := t.query(s)
		defer q.Reset()
		found, err := q.Start(parameters...)
		for found && yield(q) {
			found, err = q.Next()
		}
		must(err)
	}
}

// number returns the one value that a statement gives, or 0 for NULL.
func (t *Table) number(s statement) (value int64) {
	for row := range t.rows(s) {
		value = row.Column(0).Integer
	}
	return value
}

// exec runs a write. It returns how many rows that changed, and the rowid of one that it inserted.
func (t *Table) exec(s statement, parameters ...capi.Value) (changes int, inserted int64) {
	changes, inserted, err := t.query(s).Exec(parameters...)
	must(err)
	t.writer.hasWritten = t.writer.hasWritten || changes > 0
	return changes, inserted
}

// once runs a write that is not worth keeping prepared.
func (t *Table) once(sql string) {
	q, err := t.DB.PrepareQuery(sql)
	must(err)
	defer q.Close()
	_, _, err = q.Exec()
	must(err)
	t.writer.hasWritten = true
}

// atomically runs writes that must happen all or not at all.
//
// SQLite keeps no journal for a statement that writes one row, and allows no
// savepoint inside a statement. But it does roll back after certain errors. So a
// failure after the first write is reported as one of those.
func (t *Table) atomically(writes func()) {
	t.writer.hasWritten = false
	err := attempt(writes)
	switch code := capi.CodeOf(err); {
	case err == nil:
	case !t.writer.hasWritten, code == capi.Interrupted, code == capi.NoMemory, code == capi.IOError, code == capi.Full:
		fault.Fail(err)
	default:
		fault.Fail(rollingBack(err))
	}
}

// rollingBack returns an error after which SQLite rolls the whole transaction back.
func rollingBack(err error) error {
	if capi.CodeOf(err) == capi.IOError {
		return err
	}
	return errors.WithSecondaryError(&capi.Error{Code: capi.IOError, Message: err.Error() + "; the transaction is rolled back"}, err)
}

func integer[T int | int64 | uint64](i T) capi.Value { return capi.IntegerValue(int64(i)) }
