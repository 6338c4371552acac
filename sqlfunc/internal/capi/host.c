//go:build xpathlite_extension

// What keeps the extension and its host process out of each other's way.
#include "host.h"

#include <pthread.h>

#include "binding.h"

static int forked;

static void note_fork(void) { forked = 1; }

__attribute__((constructor)) static void watch_for_fork(void) { pthread_atfork(0, 0, note_fork); }

int xpl_enter(void) { return !forked; }

int xpl_refuse_forked(char **message) {
  sqlite3_free(*message);
  *message = sqlite3_mprintf("%s", XPL_FORKED);
  return SQLITE_ERROR;
}

// Returns why the SQLite behind api cannot have the extension, or null if it can.
__attribute__((visibility("hidden"))) const char *xpl_admit(const sqlite3_api_routines *api) {
  return xpl_enter() ? 0 : XPL_FORKED;
}
