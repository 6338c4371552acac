//go:build xpathlite_extension

package signalmask

// On arm64 a large stack does not make a handler safe. Go keeps its frame
// pointer just below the stack pointer, where the kernel writes the frame of a
// signal, and the runtime soon dies of "inconsistent bp". So the host's signals
// are blocked for the length of each call into Go. They are let through, on the
// thread's own stack, whenever long work asks whether it has been interrupted.
//
// The linker puts both wrappers in place: crosscall2 is cgo's one way into Go,
// and xpl_interrupted is in sqlfunc/internal/capi.

/*
#cgo LDFLAGS: -Wl,--wrap=crosscall2 -Wl,--wrap=xpl_interrupted

#include <pthread.h>
#include <signal.h>
#include <stddef.h>

#pragma GCC visibility push(hidden)

// The host's own mask while this thread is in a call, and otherwise null.
static _Thread_local const sigset_t *hosts_mask;

// Go needs the signals of faults, and SIGURG, with which it preempts goroutines.
static void block_all_but_the_runtimes(sigset_t *before) {
	static const int needed[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGURG};
	sigset_t blocked;
	sigfillset(&blocked);
	for (size_t i = 0; i < sizeof needed / sizeof *needed; i++) sigdelset(&blocked, needed[i]);
	pthread_sigmask(SIG_BLOCK, &blocked, before);
}

void __real_crosscall2(void (*function)(void *), void *frame, int size, size_t context);

void __wrap_crosscall2(void (*function)(void *), void *frame, int size, size_t context) {
	if (hosts_mask) { // through SQL that Go is running
		__real_crosscall2(function, frame, size, context);
		return;
	}
	sigset_t mask;
	block_all_but_the_runtimes(&mask);
	hosts_mask = &mask;
	__real_crosscall2(function, frame, size, context);
	hosts_mask = NULL;
	pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

int __real_xpl_interrupted(void *db);

int __wrap_xpl_interrupted(void *db) {
	if (hosts_mask) {
		sigset_t blocked;
		pthread_sigmask(SIG_SETMASK, hosts_mask, &blocked);
		pthread_sigmask(SIG_SETMASK, &blocked, NULL);
	}
	return __real_xpl_interrupted(db);
}

#pragma GCC visibility pop
*/
import "C"
