//go:build xpathlite_extension

// What keeps the extension and its host process out of each other's way: the
// guard on calls, and the conditions for loading. Signals are in host_signals.c.
#define _GNU_SOURCE
#include "host.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>

#include "binding.h"
#include "host_signals.h"

static int forked;

// Whether this thread may call Go without more ado. The runtime's own
// thread-local variable has this model too, which makes reading it one load.
static _Thread_local int ready __attribute__((tls_model("initial-exec")));

// It runs on the child's only thread.
static void note_fork(void) {
  forked = 1;
  ready = 0;
}

// SQLite closes its handle of the library with each connection, but the Go
// runtime cannot be unloaded. SQLITE_OK_LOAD_PERMANENTLY would say so, and
// sqlite3_auto_extension would take that for a failure.
static void stay_loaded(void) {
  Dl_info library;
  if (dladdr(&forked, &library)) dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

__attribute__((constructor)) static void watch_for_fork(void) { pthread_atfork(0, 0, note_fork); }

int xpl_enter(void) {
  if (!ready) {
    if (forked) return 0;
    xpl_prepare_thread();
    ready = 1;
  }
  xpl_watch_handlers();
  return 1;
}

int xpl_refuse_forked(char **message) {
  sqlite3_free(*message);
  *message = sqlite3_mprintf("%s", XPL_FORKED);
  return SQLITE_ERROR;
}

// Returns why the SQLite behind api cannot have the extension, or null if it can.
__attribute__((visibility("hidden"))) const char *xpl_admit(const sqlite3_api_routines *api) {
  if (!xpl_enter()) return XPL_FORKED;

  // Every call goes through one table of SQLite's functions, and a connection
  // must never be handed to another copy's.
  static _Atomic(const sqlite3_api_routines *) served;
  const sqlite3_api_routines *first = 0;
  if (atomic_compare_exchange_strong(&served, &first, api)) {
    stay_loaded();
  } else if (first != api) {
    return "xpathlite is already loaded into another copy of SQLite in this process, and can serve only one: "
           "open every database that needs it through the same SQLite library";
  }
  return 0;
}
