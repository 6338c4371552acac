//go:build xpathlite_extension

package capi

// #cgo linux LDFLAGS: -ldl
// #include "host_signals.h"
import "C"

// A frame of this size makes the runtime grow a stack to 4 MB, twice what the
// most deeply nested query takes. Only the pages in use are ever touched. The
// Makefile keeps the collector from shrinking it again.
type largeFrame [3 << 20]byte

//export xplReserveStack
func xplReserveStack() { reserveStack(nil) }

// reserveStack has room in its frame for an argument that it never passes.
//
//go:noinline
func reserveStack(never *largeFrame) {
	if never != nil {
		takeFrame(*never)
	}
}

//go:noinline
func takeFrame(largeFrame) {}
