// Statements with several parameters and columns, at one call from Go a row.
#include "collection.h"

static int bind(sqlite3_stmt *statement, const xpl_query *query, const char *text, const char *blob, sqlite3_destructor_type memory) {
  int code = SQLITE_OK;
  for (int i = 0; i < query->parameters && code == SQLITE_OK; i++) {
    const xpl_value *v = &query->parameter[i];
    switch (v->type) {
    case SQLITE_INTEGER:
      code = sqlite3_bind_int64(statement, i + 1, v->integer);
      break;
    case SQLITE_TEXT:
      code = sqlite3_bind_text(statement, i + 1, text ? text : "", v->size, memory);
      break;
    case SQLITE_BLOB:
      code = sqlite3_bind_blob(statement, i + 1, blob ? blob : "", v->size, memory);
      break;
    default:
      code = sqlite3_bind_null(statement, i + 1);
    }
  }
  return code;
}

int xpl_query_step(sqlite3_stmt *statement, xpl_query *query) {
  int code = sqlite3_step(statement);
  if (code != SQLITE_ROW) return code;
  query->columns = sqlite3_column_count(statement);
  if (query->columns > XPL_MAX_COLUMNS) query->columns = XPL_MAX_COLUMNS;
  for (int i = 0; i < query->columns; i++) {
    if (xpl_read_value(&query->column[i], sqlite3_column_value(statement, i)) != SQLITE_OK) return SQLITE_NOMEM;
  }
  return SQLITE_ROW;
}

int xpl_query_start(sqlite3_stmt *statement, xpl_query *query, const char *text, const char *blob) {
  int code = bind(statement, query, text, blob, SQLITE_TRANSIENT);
  return code == SQLITE_OK ? xpl_query_step(statement, query) : code;
}

// Runs a statement that gives no rows. The application's last_insert_rowid() stays as it was.
int xpl_query_exec(sqlite3 *db, sqlite3_stmt *statement, xpl_query *query, const char *text, const char *blob) {
  sqlite3_int64 last = sqlite3_last_insert_rowid(db);
  int code = bind(statement, query, text, blob, SQLITE_STATIC);
  if (code == SQLITE_OK) {
    sqlite3_step(statement);
    code = sqlite3_reset(statement);
  }
  sqlite3_clear_bindings(statement); // they are Go's memory
  query->changes = sqlite3_changes(db);
  query->inserted = sqlite3_last_insert_rowid(db);
  sqlite3_set_last_insert_rowid(db, last);
  return code;
}
