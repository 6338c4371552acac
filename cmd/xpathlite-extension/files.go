//go:build xpathlite_extension

package main

/*
#include <sys/resource.h>

static struct rlimit hosts;

// The priority puts this before the start of the Go runtime.
__attribute__((constructor(101))) static void saveFileLimit(void) { getrlimit(RLIMIT_NOFILE, &hosts); }

// Any other value than Go's is one that the host has set since.
static void restoreFileLimit(void) {
	struct rlimit now;
	if (getrlimit(RLIMIT_NOFILE, &now) == 0 && now.rlim_cur == hosts.rlim_max - 1) setrlimit(RLIMIT_NOFILE, &hosts);
}
*/
import "C"

// Package syscall raises the limit on open files as it starts. A host that uses
// select, and any program that it runs, may depend on the limit that it had.
func init() { C.restoreFileLimit() }
