package capi

// #include <string.h>
// #include "binding.h"
import "C"

import (
	"bytes"
	"encoding/hex"
	"unsafe"
)

// A Transaction is what a connection has open on one database.
type Transaction int

// The values of sqlite3_txn_state.
const (
	Idle    Transaction = 0
	Reading Transaction = 1
	Writing Transaction = 2
)

// A State is where a connection stands with one database.
type State struct {
	Transaction Transaction
	// Commits moves on with each commit that the connection makes or comes to see.
	Commits uint32
	// Changes moves on when a statement that changed rows of any database ends.
	Changes int
}

// StateOf describes the database whose name, ended by a NUL, starts names.
func (db DB) StateOf(names string) State {
	s := C.xpl_state_of(db.db, stringChars(names))
	return State{Transaction(s.transaction), uint32(s.commits), int(s.changes)}
}

// IsDeserialized reports whether main may have been put in the place of another
// database, which starts its State anew.
func (db DB) IsDeserialized() bool { return C.xpl_is_deserialized(db.db) != 0 }

// UsesTemp reports whether a transaction is open on the TEMP database.
func (db DB) UsesTemp() bool {
	return Transaction(C.xpl_transaction(db.db, stringChars("temp\x00"))) > Idle
}

// Autocommit reports whether no BEGIN or SAVEPOINT is in force.
func (db DB) Autocommit() bool { return C.xpl_autocommit(db.db) != 0 }

// An Activity describes the statements that have started and not ended.
type Activity struct {
	// Running counts them, and the open blobs.
	Running int
	// Writer tells apart the one that is in the middle of its writes, or is 0.
	Writer uintptr
}

// Activity takes time in proportion to the connection's prepared statements.
func (db DB) Activity() Activity {
	a := C.xpl_activity_of(db.db)
	return Activity{int(a.running), uintptr(a.writer)}
}

// BoundBlobs returns the blobs that start with prefix and are bound to a running
// statement. SQLite shows parameters only as literals in the statement's text, so
// this costs as much as all of them are long, and finds true literals too. A build
// with SQLITE_TRACE_SIZE_LIMIT shows only the start of each.
func (db DB) BoundBlobs(prefix string) (blobs [][]byte) {
	start := []byte("x'" + hex.EncodeToString([]byte(prefix)))
	for s := C.xpl_next_running(db.db, nil); s != nil; s = C.xpl_next_running(db.db, s) {
		expanded := C.xpl_expanded_sql(s)
		if expanded == nil {
			continue
		}
		sql := unsafe.Slice((*byte)(unsafe.Pointer(expanded)), C.strlen(expanded))
		for _, rest := range bytes.Split(sql, start)[1:] {
			digits, _, _ := bytes.Cut(rest, []byte("'"))
			blob, err := hex.AppendDecode([]byte(prefix), digits)
			if err == nil {
				blobs = append(blobs, blob)
			}
		}
		C.xpl_realloc(expanded, 0)
	}
	return blobs
}
