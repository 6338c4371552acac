package capi

// #include "binding.h"
import "C"

import (
	"unsafe"

	"github.com/cockroachdb/errors"
)

// A Code is one of SQLite's primary result codes.
type Code int

// The codes that the functions raise or look for.
const (
	Failed      Code = 1
	Internal    Code = 2
	Aborted     Code = 4
	NoMemory    Code = 7
	Interrupted Code = 9
	// Schema, as the error of a function, makes sqlite3_step undo the statement,
	// compile it again and start it anew.
	Schema Code = 17
	TooBig Code = 18
	Denied Code = 23

	codeRow  = 100
	codeDone = 101
)

// An Error is a failure that SQLite reported.
type Error struct {
	Code    Code
	Message string
}

func (e *Error) Error() string { return e.Message }

// CodeOf returns the code with which SQLite caused err, or 0 if it did not.
func CodeOf(err error) Code {
	if err == nil {
		return 0
	}
	var e *Error
	if errors.As(err, &e) {
		return e.Code
	}
	return 0
}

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

// HasSchema reports whether a database is attached under name.
func (db DB) HasSchema(name string) bool { return C.xpl_has_schema(db.db, terminated(name)) != 0 }

// HasTable reports whether a database has a table. Like SchemaOf, it runs no
// statement, so it asks no authorizer and takes no lock.
func (db DB) HasTable(schema, table string) bool {
	return C.xpl_has_table(db.db, terminated(schema), terminated(table)) != 0
}

// SchemaOf returns the name of the database in which SQL finds a table that is
// named alone, or "main" if there is none. The table's name, ended by a NUL, starts names.
func (db DB) SchemaOf(names string) string {
	number := C.xpl_find_table(db.db, stringChars(names))
	if number == 0 {
		return "main"
	}
	return C.GoString(C.xpl_schema_name(db.db, number))
}

// LibraryVersion returns SQLite's version: 3040001 for 3.40.1.
func LibraryVersion() int { return int(C.xpl_library_version()) }

// A Statement is a prepared statement with at most one parameter. The zero
// value is closed.
type Statement struct {
	db        DB
	statement *C.sqlite3_stmt
	// Recompiled says that the schema had changed when the statement last started.
	Recompiled bool
}

// Prepare compiles sql.
func (db DB) Prepare(sql string) (Statement, error) { return db.prepare(sql, 0) }

func (db DB) prepare(sql string, once C.int) (Statement, error) {
	prepared := C.xpl_prepare(db.db, terminated(sql), C.int(len(sql)+1), once)
	return Statement{db: db, statement: prepared.statement}, db.check(prepared.code)
}

// IsOpen reports whether s needs closing.
func (s *Statement) IsOpen() bool { return s.statement != nil }

// StartText binds the parameter and goes to the first row, if there is one.
func (s *Statement) StartText(text string) (bool, error) {
	return s.started(C.xpl_start(s.statement, stringChars(text), C.int(len(text)), 0))
}

// StartInteger is StartText for an integer.
func (s *Statement) StartInteger(i int64) (bool, error) {
	return s.started(C.xpl_start(s.statement, nil, -1, C.sqlite3_int64(i)))
}

func (s *Statement) started(outcome C.xpl_started) (bool, error) {
	s.Recompiled = outcome.recompiled != 0
	return s.stepped(outcome.code)
}

// Step goes to the next row, if there is one.
func (s *Statement) Step() (bool, error) { return s.stepped(C.xpl_step(s.statement)) }

func (s *Statement) stepped(code C.int) (bool, error) {
	if code == codeRow || code == codeDone {
		return code == codeRow, nil
	}
	return false, s.db.check(code)
}

// Columns returns two values of the current row, for the price of one call into C.
func (s *Statement) Columns(i, j int) (first, second Value, err error) {
	pair := C.xpl_columns(s.statement, C.int(i), C.int(j))
	if pair.code != 0 {
		return first, second, ErrNoMemory
	}
	return valueOf(&pair.first), valueOf(&pair.second), nil
}

// LastColumnName returns the name of the last column of the result.
func (s *Statement) LastColumnName() string { return C.GoString(C.xpl_last_column_name(s.statement)) }

// Reset ends a run of the statement.
func (s *Statement) Reset() { C.xpl_reset(s.statement) }

// Close frees the statement if it is open.
func (s *Statement) Close() {
	if s.statement != nil {
		C.xpl_finalize(s.statement)
		s.statement = nil
	}
}

// A BlobReader reads the values of one column in place. While it is open, the
// connection stays in its read transaction. The zero value is closed.
type BlobReader struct {
	db   DB
	blob *C.sqlite3_blob
	// guarded has the scans whose guards may use blob.
	guarded *C.xpl_connection
}

// OpenBlob opens a column at a row. names is the schema, the table and the
// column, each ended by a NUL.
func (db DB) OpenBlob(names string, row int64) (BlobReader, error) {
	opened := C.xpl_blob_open(db.db, stringChars(names), C.sqlite3_int64(row))
	return BlobReader{db: db, blob: opened.blob}, db.check(opened.code)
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

// Untouched reports whether no statement has written to b's row since b moved
// there. It does not notice a rollback.
func (b *BlobReader) Untouched() bool {
	return C.xpl_blob_read(b.blob, (*C.char)(unsafe.Pointer(&nowhere)), 0, 0) == 0
}

var nowhere byte // where no bytes are read to

// Close closes b if it is open.
func (b *BlobReader) Close() {
	if b.blob != nil {
		C.xpl_blob_close(b.blob)
		b.blob = nil
	}
	if b.guarded != nil {
		b.guarded.closed_blobs++
		b.guarded = nil
	}
}
