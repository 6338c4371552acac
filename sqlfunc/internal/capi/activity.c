// What the connection is doing, and has done, besides the current call.
#include "binding.h"

int xpl_transaction(sqlite3 *db, const char *schema) { return sqlite3_txn_state(db, schema); }

int xpl_autocommit(sqlite3 *db) { return sqlite3_get_autocommit(db); }

xpl_state xpl_state_of(sqlite3 *db, const char *schema) {
  xpl_state out = {.transaction = sqlite3_txn_state(db, schema), .changes = sqlite3_total_changes(db)};
  sqlite3_file_control(db, schema, SQLITE_FCNTL_DATA_VERSION, &out.commits);
  return out;
}

sqlite3_stmt *xpl_next_running(sqlite3 *db, sqlite3_stmt *previous) {
  sqlite3_stmt *statement = sqlite3_next_stmt(db, previous);
  while (statement && !sqlite3_stmt_busy(statement)) statement = sqlite3_next_stmt(db, statement);
  return statement;
}

// A statement does all its writing before it gives a row, even with RETURNING.
// The statement behind an open blob has no SQL.
xpl_activity xpl_activity_of(sqlite3 *db) {
  xpl_activity out = {0};
  for (sqlite3_stmt *s = xpl_next_running(db, 0); s; s = xpl_next_running(db, s)) {
    out.running++;
    if (!out.writer && !sqlite3_stmt_readonly(s) && sqlite3_data_count(s) == 0 && sqlite3_sql(s)) out.writer = (uintptr_t)s;
  }
  return out;
}

char *xpl_expanded_sql(sqlite3_stmt *statement) { return sqlite3_expanded_sql(statement); }

// Only the file system behind sqlite3_deserialize has a limit on size.
int xpl_is_deserialized(sqlite3 *db) {
  sqlite3_int64 limit = -1; // asks, and changes nothing
  return sqlite3_file_control(db, "main", SQLITE_FCNTL_SIZE_LIMIT, &limit) == SQLITE_OK;
}

int xpl_is_mapped(sqlite3 *db, const char *schema) {
  sqlite3_int64 limit = -1; // asks, and changes nothing
  sqlite3_file_control(db, schema, SQLITE_FCNTL_MMAP_SIZE, &limit);
  return limit > 0;
}

static unsigned pages_fetched(sqlite3 *db) {
  int hits = 0, misses = 0, unused;
  sqlite3_db_status(db, SQLITE_DBSTATUS_CACHE_HIT, &hits, &unused, 0);
  sqlite3_db_status(db, SQLITE_DBSTATUS_CACHE_MISS, &misses, &unused, 0);
  return (unsigned)hits + (unsigned)misses;
}

// Takes a step, and tells whether that fetched a page of any database.
xpl_stepped xpl_step_counting_pages(sqlite3 *db, sqlite3_stmt *statement) {
  unsigned before = pages_fetched(db);
  int code = sqlite3_step(statement);
  return (xpl_stepped){code, pages_fetched(db) != before};
}
