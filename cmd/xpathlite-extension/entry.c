//go:build xpathlite_extension

// The entry points that sqlite3_load_extension looks for. Either can be given to
// sqlite3_auto_extension.
#include <stdlib.h>

#include "_cgo_export.h"
#include "sqlite3ext.h"

// In sqlfunc/internal/capi/host.c.
const char *xpl_admit(const sqlite3_api_routines *api);

// The macros of sqlite3ext.h call through the parameter sqlite3_api.
int sqlite3_xpath_init(sqlite3 *db, char **message, const sqlite3_api_routines *sqlite3_api) {
  if (!sqlite3_api) return SQLITE_ERROR; // from a SQLite built without extensions, which leaves no way to say so
  if (sqlite3_libversion_number() < 3040000) {
    *message = sqlite3_mprintf("xpathlite needs SQLite 3.40 or later, and this is %s", sqlite3_libversion());
    return SQLITE_ERROR;
  }
  const char *refusal = xpl_admit(sqlite3_api);
  if (refusal) {
    *message = sqlite3_mprintf("%s", refusal);
    return SQLITE_ERROR;
  }
  char *failure = xpathliteLoad(db, (void *)sqlite3_api);
  if (failure) {
    *message = sqlite3_mprintf("xpathlite: %s", failure);
    free(failure);
    return SQLITE_ERROR;
  }
  return SQLITE_OK;
}

// Under this name the library loads whatever its file is called.
int sqlite3_extension_init(sqlite3 *db, char **message, const sqlite3_api_routines *api) {
  return sqlite3_xpath_init(db, message, api);
}
