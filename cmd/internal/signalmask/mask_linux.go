//go:build xpathlite_extension

package signalmask

/*
#include <pthread.h>
#include <signal.h>

static int first_realtime_signal(void) { return SIGRTMIN; }

static void block_here(void) {
	sigset_t three;
	sigemptyset(&three);
	sigaddset(&three, SIGCHLD);
	sigaddset(&three, SIGPROF);
	sigaddset(&three, SIGRTMIN);
	pthread_sigmask(SIG_BLOCK, &three, 0);
}
*/
import "C"

// With so few imports, this package starts before any that could set a timer.
// One thread would then wait for that, out of reach of blockOnIdleThreads.
import (
	"runtime"
	"sync"
	_ "unsafe" // for go:linkname
)

// signalTable says what the runtime does with each signal. The test of the
// extension under a storm of SIGCHLD fails if a version of Go changes it.
//
//go:linkname signalTable runtime.sigtable
var signalTable [65]struct {
	flags int32
	name  string
}

func init() {
	const unblock = 1 << 7
	for _, number := range []C.int{C.SIGCHLD, C.SIGPROF, C.first_realtime_signal()} {
		signalTable[number].flags &^= unblock // for the threads to come
	}
	// With one processor no thread goes looking for work, so all the others are idle,
	// or about to be: a second round finds one that was late.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	blockOnIdleThreads()
	blockOnIdleThreads()
}

// blockOnIdleThreads puts all the threads that the runtime has so far to work at
// once. That leaves its monitor and its template thread, which run no goroutine.
func blockOnIdleThreads() {
	const threads = 4 // more than it has: it has started only two goroutines
	var started sync.WaitGroup
	started.Add(threads)
	for range threads {
		go func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			C.block_here()
			started.Done()
			started.Wait()
		}()
	}
	C.block_here()
	started.Wait()
}
