// What a function may ask of the connection that called it.
#include <string.h>

#include "binding.h"

#ifdef XPL_EXTENSION
const sqlite3_api_routines *xpl_api;

void xpl_use_api(const void *api) { xpl_api = api; }
#endif

// A size of 0 frees data.
char *xpl_realloc(char *data, sqlite3_int64 size) { return sqlite3_realloc64(data, size); }

sqlite3_int64 xpl_memory_used(void) { return sqlite3_memory_used(); }

const char *xpl_errmsg(sqlite3 *db) { return sqlite3_errmsg(db); }

// SQLite 3.40 has no sqlite3_is_interrupted, but in every version the parser
// stops at a pending interrupt. Blank SQL makes no statement and is not traced.
int xpl_interrupted(sqlite3 *db) {
  sqlite3_stmt *none = 0;
  return sqlite3_prepare_v2(db, " ", -1, &none, 0) == SQLITE_INTERRUPT;
}

int xpl_changes(sqlite3 *db) { return sqlite3_total_changes(db); }

int xpl_has_schema(sqlite3 *db, const char *name) { return sqlite3_db_readonly(db, name) >= 0; }

xpl_prepared xpl_prepare(sqlite3 *db, const char *sql, int size) {
  xpl_prepared out;
  out.code = sqlite3_prepare_v2(db, sql, size, &out.statement, 0);
  return out;
}

// Binds text, or integer if size is negative, and takes the first step.
int xpl_start(sqlite3_stmt *statement, const char *text, int size, sqlite3_int64 integer) {
  int code = size < 0 ? sqlite3_bind_int64(statement, 1, integer)
                      : sqlite3_bind_text(statement, 1, text ? text : "", size, SQLITE_TRANSIENT);
  return code != SQLITE_OK ? code : sqlite3_step(statement);
}

int xpl_step(sqlite3_stmt *statement) { return sqlite3_step(statement); }

// The value is protected: SQLite holds the connection's mutex while a function runs.
// Its type is 0 if memory ran out.
xpl_value xpl_column(sqlite3_stmt *statement, int column) {
  xpl_value out;
  if (xpl_read_value(&out, sqlite3_column_value(statement, column)) != SQLITE_OK) out.type = 0;
  out.from_bind = 0;
  return out;
}

void xpl_reset(sqlite3_stmt *statement) { sqlite3_reset(statement); }

void xpl_finalize(sqlite3_stmt *statement) { sqlite3_finalize(statement); }

// names is the schema, the table and the column, each ended by a NUL.
xpl_opened xpl_blob_open(sqlite3 *db, const char *names, sqlite3_int64 row) {
  const char *table = names + strlen(names) + 1, *column = table + strlen(table) + 1;
  xpl_opened out = {0};
  out.code = sqlite3_blob_open(db, *names ? names : 0, table, column, row, 0, &out.blob);
  return out;
}

// Finds the row as it is now, and reads up to size bytes from its start.
xpl_opened xpl_blob_seek(sqlite3_blob *blob, sqlite3_int64 row, char *head, int size) {
  xpl_opened out = {.code = sqlite3_blob_reopen(blob, row), .blob = blob};
  if (out.code != SQLITE_OK) return out;
  out.size = sqlite3_blob_bytes(blob);
  out.code = sqlite3_blob_read(blob, head, size < out.size ? size : out.size, 0);
  return out;
}

int xpl_blob_read(sqlite3_blob *blob, char *data, int size, int offset) { return sqlite3_blob_read(blob, data, size, offset); }

void xpl_blob_close(sqlite3_blob *blob) { sqlite3_blob_close(blob); }
