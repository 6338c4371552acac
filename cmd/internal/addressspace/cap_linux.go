package addressspace

/*
#include <malloc.h>
#include <stdlib.h>
#include <sys/resource.h>

// Above 8 GB, the reserved addresses are a small part of the cap.
#define LARGEST_TIGHT_CAP (8ULL << 30)

// tightCap returns the cap in bytes, or 0 if there is none that matters.
static unsigned long long tightCap(void) {
	struct rlimit limit;
	if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY || limit.rlim_cur > LARGEST_TIGHT_CAP) {
		return 0;
	}
	return limit.rlim_cur;
}

// The priority puts this before the start of the Go runtime and its threads.
__attribute__((constructor(101))) static void shareArena(void) {
#ifdef M_ARENA_MAX
	if (tightCap() != 0 && getenv("MALLOC_ARENA_MAX") == NULL) {
		mallopt(M_ARENA_MAX, 1);
	}
#endif
}
*/
import "C"

import (
	"fmt"
	"os"
	"runtime/debug"
)

// leastHeap is the step in which the runtime reserves its heap. The first is
// among the addresses in use already.
const leastHeap = 64 << 20

func init() {
	limit := int64(C.tightCap())
	if limit == 0 || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return
	}
	var pages int64
	if _, err := fmt.Sscan(string(statm), &pages); err != nil {
		return
	}
	// The other half is for SQLite, for the stacks of threads, and for the gaps
	// that a growing heap leaves: it never gives addresses back.
	debug.SetMemoryLimit(leastHeap + max(0, limit-pages*int64(os.Getpagesize()))/2)
}
