//go:build !xpathlite_extension

// Package hooktest gives tests the hooks of SQLite that go-sqlite3 lacks.
package hooktest

/*
#include <stdlib.h>
#include <string.h>

void sqlite3_progress_handler(void *, int, int (*)(void *), void *);
int sqlite3_trace_v2(void *, unsigned, int (*)(unsigned, void *, void *, void *), void *);

typedef struct { int calls, stop_at, traced; char words[64]; } hooks;

static int progress(void *p) {
  hooks *h = p;
  return ++h->calls == h->stop_at;
}

static int trace(unsigned event, void *p, void *statement, void *sql) {
  hooks *h = p;
  h->traced += strstr(sql, h->words) != 0;
  return 0;
}

static void set_progress(void *db, int every, hooks *h) { sqlite3_progress_handler(db, every, progress, h); }
static void set_trace(void *db, hooks *h) { sqlite3_trace_v2(db, 1, trace, h); }
*/
import "C"

import (
	"reflect"
	"unsafe"

	"github.com/mattn/go-sqlite3"
)

// Hooks belong to one connection.
type Hooks struct {
	db    unsafe.Pointer
	state *C.hooks
}

// New returns hooks that do nothing yet.
func New(conn *sqlite3.SQLiteConn) Hooks {
	return Hooks{reflect.ValueOf(conn).Elem().FieldByName("db").UnsafePointer(), (*C.hooks)(C.calloc(1, C.sizeof_hooks))}
}

// Free is for after the connection has closed.
func (h Hooks) Free() { C.free(unsafe.Pointer(h.state)) }

// Progress sets a handler for every so many instructions, which asks for a stop
// at one of its calls only, counted from 1.
func (h Hooks) Progress(every, stopAt int) {
	h.state.calls, h.state.stop_at = 0, C.int(stopAt)
	C.set_progress(h.db, C.int(every), h.state)
}

// Calls counts the calls of the progress handler.
func (h Hooks) Calls() int { return int(h.state.calls) }

// Trace starts counting the runs of statements that contain a few words.
func (h Hooks) Trace(words string) {
	copy(unsafe.Slice((*byte)(unsafe.Pointer(&h.state.words)), len(h.state.words)-1), words+"\x00")
	h.state.traced = 0
	C.set_trace(h.db, h.state)
}

// Traced returns that count.
func (h Hooks) Traced() int { return int(h.state.traced) }
