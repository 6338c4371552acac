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

int xpl_has_schema(sqlite3 *db, const char *name) { return sqlite3_db_readonly(db, name) >= 0; }

int xpl_has_table(sqlite3 *db, const char *schema, const char *table) {
  return sqlite3_table_column_metadata(db, schema, table, 0, 0, 0, 0, 0, 0) == SQLITE_OK;
}

// Returns the number of the database in which SQL finds a table: it tries TEMP,
// main and then the attached ones. What none of them has is left to main.
int xpl_find_table(sqlite3 *db, const char *table) {
  if (xpl_has_schema(db, "temp") && xpl_has_table(db, "temp", table)) return 1;
  if (!sqlite3_db_name(db, 2) || xpl_has_table(db, "main", table)) return 0;
  for (int i = 2; sqlite3_db_name(db, i); i++) {
    if (xpl_has_table(db, sqlite3_db_name(db, i), table)) return i;
  }
  return 0;
}

const char *xpl_schema_name(sqlite3 *db, int number) { return sqlite3_db_name(db, number); }

int xpl_library_version(void) { return sqlite3_libversion_number(); }

// SQLite keeps the auxiliary data of an argument only if that is a constant.
uintptr_t xpl_mark(sqlite3_context *context, int argument) { return (uintptr_t)sqlite3_get_auxdata(context, argument); }

void xpl_set_mark(sqlite3_context *context, int argument, uintptr_t mark) { sqlite3_set_auxdata(context, argument, (void *)mark, 0); }

// A statement that is compiled once fails where another would be compiled again.
xpl_prepared xpl_prepare(sqlite3 *db, const char *sql, int size, int once) {
  xpl_prepared out;
  out.code = once ? sqlite3_prepare(db, sql, size, &out.statement, 0) : sqlite3_prepare_v2(db, sql, size, &out.statement, 0);
  return out;
}

// Binds text, or integer if size is negative, and takes the first step.
xpl_started xpl_start(sqlite3_stmt *statement, const char *text, int size, sqlite3_int64 integer) {
  int code = size < 0 ? sqlite3_bind_int64(statement, 1, integer)
                      : sqlite3_bind_text(statement, 1, text ? text : "", size, SQLITE_TRANSIENT);
  if (code == SQLITE_OK) code = sqlite3_step(statement);
  return (xpl_started){code, sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_REPREPARE, 1)};
}

int xpl_step(sqlite3_stmt *statement) { return sqlite3_step(statement); }

// The values are protected: SQLite holds the connection's mutex while a function runs.
xpl_pair xpl_columns(sqlite3_stmt *statement, int first, int second) {
  xpl_pair out = {0};
  out.code = xpl_read_value(&out.first, sqlite3_column_value(statement, first));
  if (out.code == SQLITE_OK) out.code = xpl_read_value(&out.second, sqlite3_column_value(statement, second));
  out.first.from_bind = out.second.from_bind = 0;
  return out;
}

const char *xpl_last_column_name(sqlite3_stmt *statement) { return sqlite3_column_name(statement, sqlite3_column_count(statement) - 1); }

int xpl_reset(sqlite3_stmt *statement) { return sqlite3_reset(statement); }

void xpl_finalize(sqlite3_stmt *statement) { sqlite3_finalize(statement); }

// names is the schema, the table and the column, each ended by a NUL.
xpl_opened xpl_blob_open(sqlite3 *db, const char *names, sqlite3_int64 row) {
  const char *table = names + strlen(names) + 1, *column = table + strlen(table) + 1;
  xpl_opened out = {0};
  out.code = sqlite3_blob_open(db, names, table, column, row, 0, &out.blob);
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
