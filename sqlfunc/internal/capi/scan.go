package capi

// #include "scan.h"
import "C"

import (
	"math"
	"unsafe"
)

// A Scan is what C knows of a cursor: a list of nodes and the current row. The
// zero value is none.
type Scan struct{ s *C.xpl_scan }

// Scan returns the scan whose current node is the first argument, if any.
func (c Call) Scan() Scan { return Scan{c.c.scan} }

// Function returns the number of the scalar function that is called.
func (c Call) Function() int { return int(c.c.function) }

// Batch returns the batch of that scan that has this function and its other arguments, if any.
func (c Call) Batch() Batch { return Batch{c.c.batch} }

// SetList starts a new list, which no batch covers and no guard or reference
// belongs to. Both slices must stay pinned until the next. keys may be nil.
func (s Scan) SetList(nodes *uint64, keys *uint32, idStep int64) {
	s.s.connection.editions++
	s.s.edition, s.s.id_step = s.s.connection.editions, C.sqlite3_int64(idStep)
	s.s.nodes, s.s.keys = (*C.uint64_t)(nodes), (*C.uint32_t)(keys)
	s.s.first, s.s.row, s.s.end, s.s.more = 0, 0, 0, 0
	s.s.reference_size, s.s.guard.kind = 0, C.XPL_UNKNOWN
	if s.s.parents != nil {
		s.s.parents.count = 0
	}
}

// SetRows makes the rows from..to-1 of the list those to come. With more,
// Cursor.More is called after the last.
func (s Scan) SetRows(from, to int, more bool) {
	s.s.first, s.s.row, s.s.end, s.s.more = 0, C.sqlite3_int64(from), C.sqlite3_int64(to), 0
	s.s.moves++
	if more {
		s.s.more = 1
	}
}

// Row returns the place of the current row in the list.
func (s Scan) Row() int { return int(s.s.row) }

// Moves counts the rows that the scan has been on.
func (s Scan) Moves() int { return int(s.s.moves) }

// SetReference gives the SQL value of any node of the list. Each node goes in at
// nodeAt, in 8 little-endian bytes with the top bit set.
func (s Scan) SetReference(reference []byte, nodeAt int) error {
	if len(reference) > int(s.s.reference_capacity) {
		grown := C.xpl_realloc(s.s.reference, C.sqlite3_int64(len(reference)))
		if grown == nil {
			return ErrNoMemory
		}
		s.s.reference, s.s.reference_capacity = grown, C.int(len(reference))
	}
	s.s.reference_size, s.s.node_at = C.int(len(reference)), C.int(nodeAt)
	copy(bytesAt(s.s.reference, len(reference)), reference)
	return nil
}

func bytesAt(data *C.char, size int) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(data)), size) }

// C serves a cell only while the scan's guard holds. Otherwise it leaves the call
// to Go, which looks at the document's row, and may then set the guard again.

// GuardConstant says that the document cannot change.
func (s Scan) GuardConstant() { s.s.guard.kind = C.XPL_CONSTANT }

// GuardUntilWrite trusts the document until the connection next writes to a
// database. It reports false if that is not in a read transaction.
func (s Scan) GuardUntilWrite(schema string) bool {
	g, state := &s.s.guard, DB{s.s.connection.db}.StateOf(schema+"\x00")
	g.kind = C.XPL_UNKNOWN
	if state.Transaction != Reading || schema == "" || len(schema) >= len(g.schema) {
		return false
	}
	if schema == "main" && Transaction(C.xpl_transaction(s.s.connection.db, nil)) == Reading {
		schema = ""
	}
	g.schema[copy(bytesAt(&g.schema[0], len(g.schema)), schema)] = 0
	g.kind, g.commits = C.XPL_UNTIL_WRITE, C.unsigned(state.Commits)
	return true
}

// GuardHead trusts the document while b stays open and its row starts with head.
// To see that, C moves b to the row.
func (s Scan) GuardHead(b *BlobReader, rowid int64, head [32]byte) {
	g := &s.s.guard
	b.guarded = s.s.connection
	g.kind, g.blob, g.rowid, g.closed_blobs = C.XPL_WHILE_HEAD, b.blob, C.sqlite3_int64(rowid), b.guarded.closed_blobs
	copy(bytesAt(&g.head[0], len(g.head)), head[:])
}

// A Cell is one result in a batch. It has the layout of xpl_cell.
type Cell struct {
	class, size int32
	bits        int64
}

// NullCell is NULL.
var NullCell = Cell{class: int32(Null)}

// IntegerCell is an INTEGER.
func IntegerCell(i int64) Cell { return Cell{class: int32(Integer), bits: i} }

// RealCell is a REAL. SQLite makes NULL of NaN.
func RealCell(f float64) Cell { return Cell{class: int32(Real), bits: int64(math.Float64bits(f))} }

// TextCell is the bytes from..to-1 of the batch's text.
func TextCell(from, to int) Cell { return Cell{int32(Text), int32(to - from), int64(from)} }

// JSONCell is a TextCell that SQLite's JSON functions take as JSON.
func JSONCell(from, to int) Cell { return Cell{C.XPL_JSON, int32(to - from), int64(from)} }

// RowsCell is the rows from..to-1 of a nested scan's list.
func RowsCell(from, to int) Cell { return Cell{C.XPL_ROWS, int32(to - from), int64(from)} }

// Cell sets the result to a cell, which has its bytes, if any, in text.
func (c Call) Cell(cell Cell, text []byte) {
	switch Type(cell.class) {
	case Integer:
		c.Integer(cell.bits)
	case Real:
		c.Real(math.Float64frombits(uint64(cell.bits)))
	case Text:
		c.Copy(text[cell.bits:][:cell.size], AsText)
	case C.XPL_JSON:
		c.Copy(text[cell.bits:][:cell.size], AsJSON)
	}
}

// A Batch has cells for some rows of a scan. The zero value is none.
type Batch struct{ b *C.xpl_batch }

func allocated(b *C.xpl_batch) (Batch, error) {
	if b == nil {
		return Batch{}, ErrNoMemory
	}
	return Batch{b}, nil
}

// ColumnBatch returns the batch of a column.
func (s Scan) ColumnBatch(column int) (Batch, error) {
	return allocated(C.xpl_column_batch(s.s, C.int(column)))
}

// ParentsBatch returns the batch that has the rows of s for each row of another scan.
func (s Scan) ParentsBatch() (Batch, error) { return allocated(C.xpl_parents_batch(s.s)) }

// NewCallBatch adds a batch for a function, with the number by which the caller knows it.
func (s Scan) NewCallBatch(number int) (Batch, error) {
	b, err := allocated(C.xpl_new_call_batch(s.s))
	if err == nil {
		b.b.number = C.int(number)
	}
	return b, err
}

// Number returns what NewCallBatch was given.
func (b Batch) Number() int { return int(b.b.number) }

// SetKey empties b, and makes it answer the function of call with its arguments after the first.
func (b Batch) SetKey(call Call) error {
	_, err := allocated(C.xpl_set_key(b.b, call.c))
	return err
}

// Covers reports whether b has a cell for the current row of s.
func (b Batch) Covers(s Scan) bool {
	return b.b.edition == s.s.edition && b.b.first <= s.s.row && s.s.row < b.b.first+b.b.count
}

// Used returns how many of its cells were asked for, and the scan's Moves at the last.
func (b Batch) Used() (cells, at int) { return int(b.b.used), int(b.b.used_at) }

// Fill copies cells for the rows of s from the current one on, and their text.
func (b Batch) Fill(s Scan, cells []Cell, text []byte) error {
	b.b.count = 0
	cellBytes := unsafe.Slice((*byte)(unsafe.Pointer(&cells[0])), len(cells)*C.sizeof_xpl_cell)
	size := len(cellBytes) + len(text)
	if size > int(b.b.capacity) {
		capacity := C.sqlite3_int64(size + size/4)
		grown := C.xpl_realloc(b.b.memory, capacity)
		if grown == nil {
			return ErrNoMemory
		}
		b.b.memory, b.b.capacity = grown, capacity
	}
	memory := bytesAt(b.b.memory, size)
	copy(memory[copy(memory, cellBytes):], text)
	b.b.edition, b.b.first, b.b.count = s.s.edition, s.s.row, C.sqlite3_int64(len(cells))
	b.b.used, b.b.used_at = 0, -1
	return nil
}

// Serve sets the result to the cell of b for the current row of s, which b covers.
// In Cursor.Filter that cell has the cursor's rows.
func (c Call) Serve(s Scan, b Batch) { c.c._type, c.c.scan, c.c.batch = C.XPL_IN_BATCH, s.s, b.b }

// Rows returns how many rows the cell of b has for the current row of s, which b covers.
func (b Batch) Rows(s Scan) int {
	return int(unsafe.Slice((*Cell)(unsafe.Pointer(b.b.memory)), b.b.count)[s.s.row-b.b.first].size)
}
