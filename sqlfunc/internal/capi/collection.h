// What the C and the Go halves of xml_collection share.
#ifndef XPL_COLLECTION_H
#define XPL_COLLECTION_H

#include "scan.h"

#pragma GCC visibility push(hidden)

// The columns. The arguments of the table-valued form go to the first two hidden ones.
enum { XPL_NAME_COLUMN, XPL_XML_COLUMN, XPL_QUERY_COLUMN, XPL_BINDINGS_COLUMN, XPL_NODE_COLUMN };

enum {
  XPL_RUN_ROWS = 1024, // the most rows that a cursor steps through without calling Go
  XPL_RUN_NAMES = 16 << 10, // the most bytes of their names that it has at once
};

// What Go is asked to do with a collection, besides reading and writing rows.
enum { XPL_SAVEPOINT, XPL_SYNC, XPL_RENAME, XPL_DESTROY, XPL_CHECK };

// Counters that C keeps and Go reads.
typedef struct {
  unsigned transactions; // that have written to the table
  int watched;           // SQLite will report every rollback
  unsigned rollbacks;    // of any of those, or to a savepoint
} xpl_history;

// The rows that a scan is for. A value that was not given has type 0.
typedef struct {
  sqlite3_int64 first, last; // rowids
  int ordered;               // by rowid
  xpl_value name, query, bindings;
  int tests;
  xpl_value test[XPL_MAX_TESTS];
} xpl_selection;

// Some consecutive rows of a cursor.
typedef struct {
  int row, rows;
  sqlite3_int64 rowids[XPL_RUN_ROWS];
  // The rows from the one that first needed its name, and before named, have theirs here.
  int named;
  struct { short start, size; } name[XPL_RUN_ROWS]; // the size of NULL is -1
  char names[XPL_RUN_NAMES];
} xpl_run;

// A row to write. Its columns are the arguments of the call: name, xml, command, node.
typedef struct {
  int has_old, has_new, has_rowid, conflict;
  unsigned unchanged; // a bit for each argument
  sqlite3_int64 old_rowid, rowid;
} xpl_change;

// function.c
void *xpl_new_overload(xpl_connection *connection, int number);
void xpl_overload(sqlite3_context *context, int argc, sqlite3_value **argv);
void xpl_free_overload(void *function);

// collection.c
int xpl_create_collection_module(xpl_connection *connection, int exists_function);

// collection_plan.c
int xpl_plan_selection(sqlite3_vtab *table, sqlite3_index_info *info);
int xpl_settle_plan(sqlite3_vtab *table, sqlite3 *db, const char *schema, int plan, char *roles);
int xpl_read_selection(xpl_selection *out, int plan, const char *roles, sqlite3_value **argv);

// query.c
enum { XPL_MAX_PARAMETERS = 5, XPL_MAX_COLUMNS = 5 };
typedef struct {
  int parameters, columns;
  xpl_value parameter[XPL_MAX_PARAMETERS]; // without their bytes, as cgo passes no pointer inside a struct
  xpl_value column[XPL_MAX_COLUMNS];
  int changes;
  sqlite3_int64 inserted;
} xpl_query;
int xpl_query_start(sqlite3_stmt *statement, xpl_query *query, const char *text, const char *blob);
int xpl_query_step(sqlite3_stmt *statement, xpl_query *query);
int xpl_query_exec(sqlite3 *db, sqlite3_stmt *statement, xpl_query *query, const char *text, const char *blob);

#pragma GCC visibility pop
#endif
