//go:build xpathlite_extension

package capi

// #cgo linux LDFLAGS: -ldl
// #include "host_signals.h"
import "C"

import (
	"runtime"
	"sync"

	"github.com/xpathlite/xpathlite/internal/headroom"
)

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

// The runtime unblocks SIGCHLD, SIGPROF and SIGRTMIN on each thread that it
// starts, and offers no hook there. But it keeps its threads for good, so all
// that it will need are started here, and block those again. That leaves the
// monitor and the template thread, which run no goroutine.
func init() {
	C.xpl_block_signals()
	const spareThreads, threadStack = 2, 8 << 20
	count := runtime.GOMAXPROCS(0) + spareThreads
	// Under a cap on addresses, their stacks may take a quarter of what is left.
	if !headroom.Fits(func(int64) int64 { return 4 * threadStack * int64(count) }) {
		return
	}
	var started sync.WaitGroup
	started.Add(count)
	for range count {
		go func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			C.xpl_block_signals()
			started.Done()
			started.Wait()
		}()
	}
	started.Wait()
}
