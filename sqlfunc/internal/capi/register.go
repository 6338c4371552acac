// Package capi binds Go functions to SQLite's C interface. It serves both the
// driver, where it links to go-sqlite3's copy of SQLite, and the loadable
// extension (build tag xpathlite_extension), where it uses the host's.
//
// SQLite makes one call at a time on a connection, so nothing here locks on the
// way to a function. A Handler and its cursors must recover their own panics.
package capi

// #include "scan.h"
import "C"

import (
	"cmp"
	"runtime/cgo"
	"sync"
	"unsafe"
)

// Flags describe a function to SQLite, which ignores those it is too old for.
type Flags int

// The flags of sqlite3_create_function.
const (
	Deterministic Flags = 0x800
	DirectOnly    Flags = 0x80000
	Innocuous     Flags = 0x200000
	ResultSubtype Flags = 0x1000000
)

// A Function is a scalar function that takes any of several numbers of arguments.
type Function struct {
	Name    string
	Arities []int
	Flags   Flags
	// Batched says that it takes (doc, query [, bindings]), and may be served from a Batch.
	Batched bool
}

// A Table is an innocuous table-valued function.
type Table struct {
	Name string
	// IsModule says that Name is for CREATE VIRTUAL TABLE, and that Handler.Define gives the rest.
	IsModule bool
	// Schema declares the Columns, and then a hidden column for each of the Arguments.
	Schema                       string
	Columns, Arguments, Required int
	// Ascending has a bit for each column that grows strictly from row to row.
	Ascending uint
	// Searchable has a bit for each column of text whose constraints Filter is given.
	// If there is one, it is given those on the Ascending columns too.
	Searchable uint
	// Nodes is nil unless the rows are nodes in a Scan's list.
	Nodes *NodeColumns
	// WholeRows says that a row stays readable once any cell of it has been served.
	WholeRows bool
}

// NodeColumns are the columns that C computes from a Scan. One that is absent is -1.
// Key counts the rows from 0, and Ordinal from 1.
type NodeColumns struct{ Key, Ordinal, ID, Node int }

func (t *Table) describe(out *C.xpl_table) {
	out.columns, out.arguments, out.required = C.int(t.Columns), C.int(t.Arguments), C.int(t.Required)
	out.ascending, out.searchable, out.whole_rows = C.unsigned(t.Ascending), C.unsigned(t.Searchable), flag(t.WholeRows)
	n := cmp.Or(t.Nodes, &NodeColumns{-1, -1, -1, -1})
	out.key_column, out.ordinal_column, out.id_column, out.node_column = C.int(n.Key), C.int(n.Ordinal), C.int(n.ID), C.int(n.Node)
}

func (t *Table) create(connection *C.xpl_connection, number int) C.int {
	table := C.xpl_table{connection: connection, number: C.int(number)}
	if t.IsModule {
		return C.xpl_create_named(terminated(t.Name), &table)
	}
	t.describe(&table)
	copy(bytesAt(&table.schema[0], len(table.schema)-1), t.Schema)
	return C.xpl_create_table(terminated(t.Name), &table)
}

func flag(set bool) C.int {
	if set {
		return 1
	}
	return 0
}

// A Handler runs the functions of one connection, numbered as they were registered.
type Handler interface {
	Call(function int, call Call)
	Open(table int, scan Scan) Cursor
	// Define calls DB.DeclareTable, or fails.
	Define(call Call, d Declaration) NamedTable
	// Release reports the end of a statement that was given a holder.
	Release(Holder)
}

// A Cursor is one use of a table in a statement. It is closed when the
// statement ends, or just after another has been opened in its place.
type Cursor interface {
	// Filter takes new arguments. It sets the rows of its Scan, or gives their number as its result.
	Filter(call Call)
	// More follows the last row, if Scan.SetRows asked for that.
	More(call Call)
	Column(call Call, row, column int)
	Close()
}

// handlers has the Handler of each open DB.
var handlers sync.Map

// HandlerOf returns what was registered with db, or nil.
func HandlerOf(db DB) Handler {
	found, _ := handlers.Load(db)
	handler, _ := found.(Handler)
	return handler
}

// Register adds functions and tables to db, until it closes.
func Register(db DB, handler Handler, functions []Function, tables []Table) error {
	handle := cgo.NewHandle(handler)
	connection := C.xpl_connect(db.db, C.uintptr_t(handle))
	if connection == nil {
		handle.Delete()
		return ErrNoMemory
	}
	defer C.xpl_unreference(connection)
	for i, f := range functions {
		for _, argc := range f.Arities {
			if err := db.check(C.xpl_create_function(connection, terminated(f.Name), C.int(argc), C.int(f.Flags), C.int(i), flag(f.Batched))); err != nil {
				return err
			}
		}
	}
	for i, t := range tables {
		if err := db.check(t.create(connection, i)); err != nil {
			return err
		}
	}
	if err := registerCollections(db, connection, functions); err != nil {
		return err
	}
	handlers.Store(db, handler)
	return nil
}

//export xplDisconnect
func xplDisconnect(db *C.sqlite3, handler C.uintptr_t) {
	handlers.CompareAndDelete(DB{db}, cgo.Handle(handler).Value())
	cgo.Handle(handler).Delete()
}

//export xplCall
func xplCall(handler C.uintptr_t, function C.int, call *C.xpl_call) {
	cgo.Handle(handler).Value().(Handler).Call(int(function), Call{call})
}

//export xplRelease
func xplRelease(handler, holder C.uintptr_t) {
	cgo.Handle(handler).Value().(Handler).Release(Holder(holder))
}

//export xplOpenCursor
func xplOpenCursor(handler C.uintptr_t, table C.int, definition C.uintptr_t, scan *C.xpl_scan) C.uintptr_t {
	if definition != 0 {
		return C.uintptr_t(cgo.NewHandle(cgo.Handle(definition).Value().(NamedTable).Open(Scan{scan})))
	}
	return C.uintptr_t(cgo.NewHandle(cgo.Handle(handler).Value().(Handler).Open(int(table), Scan{scan})))
}

//export xplFilter
func xplFilter(cursor C.uintptr_t, call *C.xpl_call) {
	cgo.Handle(cursor).Value().(Cursor).Filter(Call{call})
}

//export xplMore
func xplMore(cursor C.uintptr_t, call *C.xpl_call) {
	cgo.Handle(cursor).Value().(Cursor).More(Call{call})
}

//export xplColumn
func xplColumn(cursor C.uintptr_t, call *C.xpl_call, row C.sqlite3_int64, column C.int) {
	cgo.Handle(cursor).Value().(Cursor).Column(Call{call}, int(row), int(column))
}

//export xplCloseCursor
func xplCloseCursor(cursor C.uintptr_t) {
	cgo.Handle(cursor).Value().(Cursor).Close()
	cgo.Handle(cursor).Delete()
}

//export xplUnpin
func xplUnpin(data unsafe.Pointer) { unpin(data) }
