package capi

// #include "collection.h"
import "C"

import (
	"runtime/cgo"
	"slices"
	"unsafe"
)

// The codes that a collection raises, besides those of the functions.
const (
	IOError           Code = 10
	Full              Code = 13
	CorruptTable      Code = 11 | 1<<8
	NotNullConstraint Code = 19 | 5<<8
	UniqueConstraint  Code = 19 | 8<<8
	RowidConstraint   Code = 19 | 10<<8
)

// The columns of a collection. The one with the table's own name takes a query
// in a SELECT, and a command in an INSERT.
const (
	NameColumn     = C.XPL_NAME_COLUMN
	XMLColumn      = C.XPL_XML_COLUMN
	QueryColumn    = C.XPL_QUERY_COLUMN
	BindingsColumn = C.XPL_BINDINGS_COLUMN
	NodeColumn     = C.XPL_NODE_COLUMN
)

// A CollectionHandler is a Handler that also serves the module xml_collection.
type CollectionHandler interface {
	// OpenCollection connects to a table, or fails the call. Options are the
	// module's arguments as written.
	OpenCollection(call Call, schema, name string, options []string, create bool, history History) Collection
}

// A Collection is one connection's view of a table. Its methods report errors through call.
type Collection interface {
	// Write's integer result is the rowid of the new row.
	Write(call Call, change Change)
	// Savepoint comes before a savepoint, or a statement that SQLite may have to undo.
	Savepoint(call Call)
	// Sync comes before the commit of a transaction that has written.
	Sync(call Call)
	Rename(call Call, name string)
	Destroy(call Call)
	Check(call Call)
	OpenCursor(run Run, scan Scan) CollectionCursor
	Close()
}

// A CollectionCursor is one use of a collection in a statement.
type CollectionCursor interface {
	// Select starts anew, and sets the run to the first rows.
	Select(call Call, s Selection)
	// Advance sets the run to the rows after the last that was reached. It comes
	// at the end of a run, and after a rollback.
	Advance(call Call)
	Column(call Call, column int)
	Close()
}

// Failed reports whether Fail has been called.
func (c Call) Failed() bool { return c.c.code != 0 }

// A History counts what has happened to a collection in this connection.
type History struct{ h *C.xpl_history }

// Transactions counts the transactions that have begun to write.
func (h History) Transactions() uint32 { return uint32(h.h.transactions) }

// Rollbacks counts the rollbacks of those, of their savepoints and of their statements.
func (h History) Rollbacks() uint32 { return uint32(h.h.rollbacks) }

// IsWatched reports whether every rollback will be counted. In the transaction that
// creates a table, SQLite reports none to a savepoint until it has opened another.
func (h History) IsWatched() bool { return h.h.watched != 0 }

// A Selection is the rows that a scan is for. A Value that was not given has Type 0.
type Selection struct {
	First, Last           int64 // rowids
	Ordered               bool  // by rowid
	Name, Query, Bindings Value
	tests                 []C.xpl_value
}

// Tests returns the number of calls of xpath_exists that the scan takes over.
func (s *Selection) Tests() int { return len(s.tests) }

// Test returns the query of one of those.
func (s *Selection) Test(i int) Value { return valueOf(&s.tests[i]) }

// A Run is some consecutive rows of a scan, which C steps through.
type Run struct{ r *C.xpl_run }

// MaxRun is the most rows in a run.
const MaxRun = C.XPL_RUN_ROWS

// Row returns the number of the current row.
func (r Run) Row() int { return int(r.r.row) }

// Reset goes to the first of so many rows, and returns their rowids for the caller to fill.
func (r Run) Reset(rows int) []int64 {
	r.r.row, r.r.rows = 0, C.int(rows)
	return r.Rowids()
}

// Rowids returns the rowid of each row.
func (r Run) Rowids() []int64 {
	return unsafe.Slice((*int64)(unsafe.Pointer(&r.r.rowids)), MaxRun)[:r.r.rows]
}

// SetNames gives C the names of the current row and of as many of the next as fit.
// appendName reports false for NULL.
func (r Run) SetNames(appendName func(dst []byte, row int) ([]byte, bool)) {
	names := bytesAt(&r.r.names[0], len(r.r.names))[:0]
	r.r.named = 0
	for row := r.r.row; row < r.r.rows; row++ {
		start, isText := len(names), false
		names, isText = appendName(names, int(row))
		if len(names) > len(r.r.names) {
			return
		}
		r.r.name[row].start, r.r.name[row].size = C.short(start), C.short(len(names)-start)
		if !isText {
			r.r.name[row].size = -1
		}
		r.r.named = row + 1
	}
}

// A Change is the INSERT, UPDATE or DELETE of one row. The new columns are the
// arguments of its call.
type Change struct {
	HasOld, HasNew, HasRowid bool
	OldRowid, Rowid          int64
	// Replace is the statement's OR REPLACE. SQLite carries out the other OR clauses.
	Replace   bool
	unchanged uint
}

// The arguments of a Change's call.
const (
	NameArgument = iota
	XMLArgument
	CommandArgument
	NodeArgument
)

// Keeps reports whether an UPDATE is known to leave an argument as it is. That is then NULL.
func (c *Change) Keeps(argument int) bool { return c.unchanged>>argument&1 != 0 }

func registerCollections(db DB, connection *C.xpl_connection, functions []Function) error {
	exists := slices.IndexFunc(functions, func(f Function) bool { return f.Name == "xpath_exists" })
	return db.check(C.xpl_create_collection_module(connection, C.int(exists)))
}

//export xplOpenCollection
func xplOpenCollection(handler C.uintptr_t, call *C.xpl_call, argc C.int, argv **C.char, create C.int, history *C.xpl_history) C.uintptr_t {
	var args []string
	for _, arg := range unsafe.Slice(argv, argc) {
		args = append(args, C.GoString(arg))
	}
	c := cgo.Handle(handler).Value().(CollectionHandler).OpenCollection(Call{call}, args[1], args[2], args[3:], create != 0, History{history})
	if call.code != 0 {
		return 0
	}
	return C.uintptr_t(cgo.NewHandle(c))
}

func collectionOf(handle C.uintptr_t) Collection { return cgo.Handle(handle).Value().(Collection) }

//export xplCloseCollection
func xplCloseCollection(handle C.uintptr_t) {
	collectionOf(handle).Close()
	cgo.Handle(handle).Delete()
}

//export xplManageCollection
func xplManageCollection(handle C.uintptr_t, what C.int, c *C.xpl_call) {
	collection, call := collectionOf(handle), Call{c}
	switch what {
	case C.XPL_SAVEPOINT:
		collection.Savepoint(call)
	case C.XPL_SYNC:
		collection.Sync(call)
	case C.XPL_RENAME:
		collection.Rename(call, call.Arg(0).Text())
	case C.XPL_DESTROY:
		collection.Destroy(call)
	case C.XPL_CHECK:
		collection.Check(call)
	}
}

//export xplWriteCollection
func xplWriteCollection(handle C.uintptr_t, call *C.xpl_call, c *C.xpl_change) {
	const replace = 5 // of sqlite3_vtab_on_conflict
	collectionOf(handle).Write(Call{call}, Change{
		HasOld: c.has_old != 0, HasNew: c.has_new != 0, HasRowid: c.has_rowid != 0, OldRowid: int64(c.old_rowid), Rowid: int64(c.rowid),
		Replace: c.conflict == replace, unchanged: uint(c.unchanged),
	})
}

//export xplOpenCollectionCursor
func xplOpenCollectionCursor(handle C.uintptr_t, run *C.xpl_run, scan *C.xpl_scan) C.uintptr_t {
	return C.uintptr_t(cgo.NewHandle(collectionOf(handle).OpenCursor(Run{run}, Scan{scan})))
}

func collectionCursorOf(handle C.uintptr_t) CollectionCursor {
	return cgo.Handle(handle).Value().(CollectionCursor)
}

//export xplFindRun
func xplFindRun(handle C.uintptr_t, call *C.xpl_call, s *C.xpl_selection) {
	if s == nil {
		collectionCursorOf(handle).Advance(Call{call})
		return
	}
	collectionCursorOf(handle).Select(Call{call}, Selection{
		First: int64(s.first), Last: int64(s.last), Ordered: s.ordered != 0,
		Name: valueOf(&s.name), Query: valueOf(&s.query), Bindings: valueOf(&s.bindings), tests: s.test[:s.tests],
	})
}

//export xplCollectionColumn
func xplCollectionColumn(handle C.uintptr_t, call *C.xpl_call, column C.int) {
	collectionCursorOf(handle).Column(Call{call}, int(column))
}

//export xplCloseCollectionCursor
func xplCloseCollectionCursor(handle C.uintptr_t) {
	collectionCursorOf(handle).Close()
	cgo.Handle(handle).Delete()
}
