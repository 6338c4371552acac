// What the C and the Go halves of the binding share. In the extension, SQLite's
// functions are macros, which cgo cannot call; so Go calls only those below.
#ifndef XPL_BINDING_H
#define XPL_BINDING_H

#include <stdint.h>

#pragma GCC visibility push(hidden)
#ifdef XPL_EXTENSION
#define sqlite3_api xpl_api
#include "sqlite3ext.h"
SQLITE_EXTENSION_INIT3
#else
#pragma GCC visibility push(default)
#include "linked.h"
#pragma GCC visibility pop
#endif

enum { XPL_MAX_ARGS = 5, XPL_MAX_CONSTRAINTS = 4 };

// SQLite tests a constraint on this many rows sooner than Go is entered to narrow them.
enum { XPL_FEW_ROWS = 16 };

typedef struct xpl_scan xpl_scan;
typedef struct xpl_batch xpl_batch;

// An argument or a column. A REAL comes as its text.
typedef struct {
  int type, from_bind, size;
  const char *data;
  sqlite3_int64 integer;
} xpl_value;

enum { XPL_EQUAL = 1, XPL_AT_LEAST, XPL_AT_MOST };
typedef struct {
  int column, comparison;
  xpl_value value;
} xpl_constraint;

enum { XPL_IN_BATCH = -1 }; // the type of a result that is the current cell of a call's batch

// One call into Go, on the C stack.
typedef struct {
  sqlite3_context *context; // null while a table is given its arguments
  int function, max_length, argc;
  xpl_value args[XPL_MAX_ARGS];
  uintptr_t holder; // in and out: see Call.Holder
  xpl_scan *scan;   // in and out: see Call.Scan and Call.Serve
  xpl_batch *batch;
  int by_id; // the rows of a filter must come in order of id
  int constraint_count;
  xpl_constraint constraints[XPL_MAX_CONSTRAINTS];

  int type, code; // out: the type of a result that is left here, and the code of an error
  sqlite3_int64 integer;
  double real;
  char *message; // from sqlite3_malloc64
  int size, subtype;
  char bytes[256]; // a short text or blob, which spares Go a call into C
} xpl_call;

// A connection lives until SQLite has dropped all that was registered with it.
typedef struct {
  sqlite3 *db;
  uintptr_t handler;
  int references;
  xpl_scan *scans;
  sqlite3_uint64 editions;     // counts the lists of its scans
  sqlite3_uint64 closed_blobs; // counts those that a guard was given
} xpl_connection;

typedef struct {
  xpl_connection *connection;
  int number;             // in the list that Go registered
  uintptr_t definition;   // of a table from CREATE VIRTUAL TABLE
  int columns, arguments; // the visible columns, and the hidden ones after them
  int required;           // how many arguments must be given
  unsigned ascending;     // a bit for each column that grows from row to row
  unsigned searchable;    // a bit for each column of text that Go can search
  int whole_rows;         // one look at the guard will do for a row
  int key_column, ordinal_column, id_column, node_column; // those that C computes, or -1
  char schema[256];
} xpl_table;

// function.c
xpl_connection *xpl_connect(sqlite3 *db, uintptr_t handler);
void xpl_unreference(xpl_connection *connection);
int xpl_create_function(xpl_connection *connection, const char *name, int argc, int flags, int number, int batched);
int xpl_read_value(xpl_value *out, sqlite3_value *value);
void xpl_begin_call(xpl_call *call, sqlite3 *db, sqlite3_context *context);
void xpl_end_call(xpl_call *call);
enum { XPL_COPY, XPL_ALLOCATED, XPL_PINNED };
void xpl_result(sqlite3_context *context, const char *data, int size, int type, int subtype, int memory);

// table.c
int xpl_create_table(const char *name, const xpl_table *table);

// named.c
#define XPL_SHADOW_SUFFIX "inferred"
int xpl_create_named(const char *name, const xpl_table *table);
int xpl_declare_table(sqlite3 *db, const char *schema);

// database.c
void xpl_use_api(const void *api);
char *xpl_realloc(char *data, sqlite3_int64 size);
sqlite3_int64 xpl_memory_used(void);
const char *xpl_errmsg(sqlite3 *db);
int xpl_interrupted(sqlite3 *db);
int xpl_has_schema(sqlite3 *db, const char *name);
int xpl_has_table(sqlite3 *db, const char *schema, const char *table);
int xpl_find_table(sqlite3 *db, const char *table);
const char *xpl_schema_name(sqlite3 *db, int number);
int xpl_library_version(void);
uintptr_t xpl_mark(sqlite3_context *context, int argument);
void xpl_set_mark(sqlite3_context *context, int argument, uintptr_t mark);
typedef struct { int code; sqlite3_stmt *statement; } xpl_prepared;
xpl_prepared xpl_prepare(sqlite3 *db, const char *sql, int size, int once);
typedef struct { int code, recompiled; } xpl_started;
xpl_started xpl_start(sqlite3_stmt *statement, const char *text, int size, sqlite3_int64 integer);
int xpl_step(sqlite3_stmt *statement);
typedef struct { int code; xpl_value first, second; } xpl_pair;
xpl_pair xpl_columns(sqlite3_stmt *statement, int first, int second);
const char *xpl_last_column_name(sqlite3_stmt *statement);
int xpl_reset(sqlite3_stmt *statement);
void xpl_finalize(sqlite3_stmt *statement);
typedef struct { int code, size; sqlite3_blob *blob; } xpl_opened;
xpl_opened xpl_blob_open(sqlite3 *db, const char *names, sqlite3_int64 row);
xpl_opened xpl_blob_seek(sqlite3_blob *blob, sqlite3_int64 row, char *head, int size);
int xpl_blob_read(sqlite3_blob *blob, char *data, int size, int offset);
void xpl_blob_close(sqlite3_blob *blob);

// activity.c
typedef struct { int transaction, changes; unsigned commits; } xpl_state;
xpl_state xpl_state_of(sqlite3 *db, const char *schema);
int xpl_transaction(sqlite3 *db, const char *schema);
int xpl_autocommit(sqlite3 *db);
typedef struct { int running; uintptr_t writer; } xpl_activity;
xpl_activity xpl_activity_of(sqlite3 *db);
sqlite3_stmt *xpl_next_running(sqlite3 *db, sqlite3_stmt *previous);
char *xpl_expanded_sql(sqlite3_stmt *statement);
int xpl_is_deserialized(sqlite3 *db);
int xpl_is_mapped(sqlite3 *db, const char *schema);
typedef struct { int code, fetched; } xpl_stepped;
xpl_stepped xpl_step_counting_pages(sqlite3 *db, sqlite3_stmt *statement);

#pragma GCC visibility pop
#endif
