package capi

// #include "binding.h"
import "C"

// A Code is one of SQLite's primary result codes.
type Code int

// The codes that the functions raise or look for.
const (
	Failed      Code = 1
	Aborted     Code = 4
	NoMemory    Code = 7
	Interrupted Code = 9
	TooBig      Code = 18

	codeRow  = 100
	codeDone = 101
)

// An Error is a failure that SQLite reported.
type Error struct {
	Code    Code
	Message string
}

func (e *Error) Error() string { return e.Message }

// Errors that need no more words.
var (
	ErrNoMemory    error = &Error{NoMemory, "out of memory"}
	ErrInterrupted error = &Error{Interrupted, "interrupted"}
)

// A DB is a connection. Its methods are for use inside a call from SQLite.
type DB struct{ db *C.sqlite3 }

func (db DB) check(code C.int) error {
	if code == 0 {
		return nil
	}
	return &Error{Code(code & 0xff), C.GoString(C.xpl_errmsg(db.db))}
}

// Interrupted reports whether sqlite3_interrupt has been called on the running statement.
func (db DB) Interrupted() bool { return C.xpl_interrupted(db.db) != 0 }

// Changes returns a number that moves on when a statement that changed rows ends.
func (db DB) Changes() int { return int(C.xpl_changes(db.db)) }

// HasSchema reports whether a database is attached under name.
func (db DB) HasSchema(name string) bool { return C.xpl_has_schema(db.db, terminated(name)) != 0 }

// A Statement is a prepared statement with at most one parameter.
type Statement struct {
	db        DB
	statement *C.sqlite3_stmt
}

// Prepare compiles sql.
func (db DB) Prepare(sql string) (Statement, error) {
	prepared := C.xpl_prepare(db.db, terminated(sql), C.int(len(sql)+1))
	return Statement{db, prepared.statement}, db.check(prepared.code)
}

// StartText binds the parameter and goes to the first row, if there is one.
func (s Statement) StartText(text string) (bool, error) {
	return s.stepped(C.xpl_start(s.statement, stringChars(text), C.int(len(text)), 0))
}

// StartInteger is StartText for an integer.
func (s Statement) StartInteger(i int64) (bool, error) {
	return s.stepped(C.xpl_start(s.statement, nil, -1, C.sqlite3_int64(i)))
}

// Step goes to the next row, if there is one.
func (s Statement) Step() (bool, error) { return s.stepped(C.xpl_step(s.statement)) }

func (s Statement) stepped(code C.int) (bool, error) {
	if code == codeRow || code == codeDone {
		return code == codeRow, nil
	}
	return false, s.db.check(code)
}

// Column returns a value of the current row.
func (s Statement) Column(i int) (Value, error) {
	v := C.xpl_column(s.statement, C.int(i))
	if v._type == 0 {
		return Value{}, ErrNoMemory
	}
	return valueOf(&v), nil
}

// Reset ends a run of the statement.
func (s Statement) Reset() { C.xpl_reset(s.statement) }

// Close frees the statement.
func (s Statement) Close() { C.xpl_finalize(s.statement) }

// A BlobReader reads the values of one column in place. While it is open, the
// connection stays in its read transaction. The zero value is closed.
type BlobReader struct {
	db   DB
	blob *C.sqlite3_blob
}

// OpenBlob opens a column at a row. names is the schema, the table and the
// column, each ended by a NUL; with an empty schema the table is found as in SQL.
func (db DB) OpenBlob(names string, row int64) (BlobReader, error) {
	opened := C.xpl_blob_open(db.db, stringChars(names), C.sqlite3_int64(row))
	return BlobReader{db, opened.blob}, db.check(opened.code)
}

// IsOpen reports whether b needs closing.
func (b *BlobReader) IsOpen() bool { return b.blob != nil }

// MoveTo goes to a row as it is now, fills head with the start of its value, and
// returns the size of that. Staying on a row keeps SQLite's map of its pages.
func (b *BlobReader) MoveTo(row int64, head []byte) (size int, err error) {
	opened := C.xpl_blob_seek(b.blob, C.sqlite3_int64(row), chars(head), C.int(len(head)))
	return int(opened.size), b.db.check(opened.code)
}

// Fill fills data from the value at offset.
func (b *BlobReader) Fill(data []byte, offset int) error {
	return b.db.check(C.xpl_blob_read(b.blob, chars(data), C.int(len(data)), C.int(offset)))
}

// Close closes b if it is open.
func (b *BlobReader) Close() {
	if b.blob != nil {
		C.xpl_blob_close(b.blob)
		b.blob = nil
	}
}
