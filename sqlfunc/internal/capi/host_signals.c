//go:build xpathlite_extension

// A signal handler without SA_ONSTACK, as Node's are, runs on whatever stack
// the signal finds. A goroutine's may have under a kilobyte left, and below it
// lies other memory of Go's. The runtime adds the flag only to the handlers
// that are there when it starts, and nothing tells us of later ones. Blocking
// signals during each call would take two system calls, and hold back Ctrl-C.
//
// So no signal is to find a small stack:
//   - The runtime's own threads block the host's signals, for which the kernel
//     then chooses one of the host's threads, as it would without us. See also
//     cmd/internal/signalmask.
//   - A thread of the host runs only the one goroutine that serves its calls.
//     That gets a stack as large as a thread's, and keeps it (host_signals.go).
#include "host_signals.h"

#include <pthread.h>
#include <signal.h>
#include <stddef.h>
#include <time.h>

#include "_cgo_export.h"

// Go needs the signals of faults, and SIGURG, with which it preempts goroutines.
static void spare_runtime_signals(sigset_t *blocked) {
  static const int needed[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGURG};
  for (size_t i = 0; i < sizeof needed / sizeof *needed; i++) sigdelset(blocked, needed[i]);
}

static void block_signals(sigset_t *before) {
  sigset_t blocked;
  sigfillset(&blocked);
  spare_runtime_signals(&blocked);
  pthread_sigmask(SIG_BLOCK, &blocked, before);
}

// Go's constructor runs between these two, since its object is linked first.
// All the runtime's threads inherit the mask that it sees.
static sigset_t loaders_mask;
__attribute__((constructor(101))) static void before_runtime(void) { block_signals(&loaders_mask); }
__attribute__((constructor)) static void after_runtime(void) { pthread_sigmask(SIG_SETMASK, &loaders_mask, NULL); }

void xpl_prepare_thread(void) {
  sigset_t mask;
  block_signals(&mask);
  xplReserveStack();
  spare_runtime_signals(&mask);
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

#ifndef __x86_64__
#ifndef CLOCK_MONOTONIC_COARSE
#define CLOCK_MONOTONIC_COARSE CLOCK_MONOTONIC
#endif

// Adds SA_ONSTACK to the signal's handler, as the runtime does when it starts.
static void move_to_signal_stack(int number) {
  struct sigaction action, replaced;
  if (sigaction(number, NULL, &action) != 0 || action.sa_flags & SA_ONSTACK) return;
  if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) return;
  action.sa_flags |= SA_ONSTACK;
  if (sigaction(number, &action, &replaced) == 0 && replaced.sa_handler != action.sa_handler) {
    sigaction(number, &replaced, NULL); // another thread has just set it
  }
}

// Room is not enough on arm64, where Go keeps data below the stack pointer. On
// Linux, cmd/internal/signalmask blocks signals during a call. For other systems,
// new handlers are also looked for, at most once in 2^23 ns, which is 8 ms.
void xpl_watch_handlers(void) {
  static _Thread_local long long checked;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  long long tick = (now.tv_sec * 1000000000LL + now.tv_nsec) >> 23;
  if (tick == checked) return;
  checked = tick;
  for (int number = 1; number < NSIG; number++) move_to_signal_stack(number);
}
#endif
