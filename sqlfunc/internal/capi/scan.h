// Batches: the results for a cursor's next rows, which C serves without entering Go.
//
// In SELECT xpath_text(p.node, 'name') FROM xpath_each(...) AS p, the function
// sees that its argument is the current node of a scan, and looks among that
// scan's batches for one with its other arguments. Whatever C cannot serve goes
// to Go, which decides whether to fill a batch; see package batch.
#ifndef XPL_SCAN_H
#define XPL_SCAN_H

#include <string.h>

#include "binding.h"

#pragma GCC visibility push(hidden)

enum { XPL_JSON = 6, XPL_ROWS = 7 }; // the types of a cell besides SQLite's own
enum { XPL_MAX_TESTS = 4 };          // the most calls of xpath_exists that a scan takes over

// bits is an integer, a real, or the start of size bytes of text or of size rows.
typedef struct {
  int type, size;
  sqlite3_int64 bits;
} xpl_cell;

struct xpl_batch {
  // It has count rows from row first of the list of nodes with this edition.
  sqlite3_uint64 edition;
  sqlite3_int64 first, count;
  char *memory; // the cells, and then their text
  sqlite3_int64 capacity;

  sqlite3_int64 used, used_at; // the rows that were asked for, and the scan's moves at the last

  // What it answers: a function, with the two arguments after the document.
  int function;
  xpl_value key[2];
  char *key_memory;

  int number;      // by which Go knows it
  xpl_batch *next; // in the ring of its scan
};

// A guard tells whether the document of a scan surely is still in its row.
enum { XPL_UNKNOWN, XPL_CONSTANT, XPL_UNTIL_WRITE, XPL_WHILE_HEAD };
typedef struct {
  int kind;
  char schema[64]; // empty for main, while the connection writes to no database
  unsigned commits;
  sqlite3_blob *blob;
  sqlite3_uint64 closed_blobs;
  sqlite3_int64 rowid;
  char head[32];
} xpl_guard;

struct xpl_scan {
  xpl_connection *connection;
  xpl_scan *next; // of the connection

  // The rows still to come are row..end-1 of the list. Its memory is Go's, and pinned.
  const uint64_t *nodes;
  const uint32_t *keys; // if null, the keys count from first
  sqlite3_uint64 edition;
  sqlite3_int64 first, row, end;
  sqlite3_int64 moves; // counts the rows of all its lists
  int more;            // Go may have rows after end
  sqlite3_int64 id_step;

  // The SQL value of a node, whose number goes in at node_at.
  char *reference;
  int reference_size, reference_capacity, node_at;

  xpl_guard guard;
  xpl_batch **columns;
  int column_count;
  xpl_batch *calls;   // a ring, at the one that was used last
  xpl_batch *parents; // the rows of this scan for each of some rows of another

  // Queries for which xpath_exists holds of every row. The scan owns their text.
  int passed_count;
  xpl_value passed[XPL_MAX_TESTS];
};

xpl_scan *xpl_scan_open(xpl_connection *connection);
void xpl_scan_close(xpl_scan *scan);

static inline void xpl_scan_move(xpl_scan *scan, sqlite3_int64 row) {
  scan->row = row;
  scan->moves++;
}

// Each of these sets the result and returns 1, or returns 0 to leave it to Go.
int xpl_serve_node(xpl_scan *scan, sqlite3_context *context);
int xpl_serve_call(xpl_connection *connection, xpl_call *call);

xpl_scan *xpl_scan_at(xpl_connection *connection, const xpl_value *node);
void xpl_set_passed(xpl_scan *scan, const xpl_value *queries, int count);
int xpl_has_passed(xpl_connection *connection, const xpl_value *node, const xpl_value *query);
int xpl_guard_holds(xpl_scan *scan);
int xpl_batch_answers(const xpl_batch *batch, const xpl_call *call);

static inline int xpl_batch_covers(const xpl_batch *batch, const xpl_scan *scan) {
  return batch && batch->edition == scan->edition && (sqlite3_uint64)(scan->row - batch->first) < (sqlite3_uint64)batch->count;
}

// The batch must cover the current row of the scan.
static inline const xpl_cell *xpl_take_cell(xpl_batch *batch, const xpl_scan *scan) {
  batch->used += batch->used_at != scan->moves;
  batch->used_at = scan->moves;
  return (const xpl_cell *)batch->memory + (scan->row - batch->first);
}

static inline void xpl_serve_cell(sqlite3_context *context, const xpl_batch *batch, const xpl_cell *cell) {
  if (cell->type == SQLITE_TEXT || cell->type == XPL_JSON) {
    const char *text = batch->memory + batch->count * sizeof *cell + cell->bits;
    sqlite3_result_text(context, text, cell->size, SQLITE_TRANSIENT);
    if (cell->type == XPL_JSON) sqlite3_result_subtype(context, 'J');
  } else if (cell->type == SQLITE_INTEGER) {
    sqlite3_result_int64(context, cell->bits);
  } else if (cell->type == SQLITE_FLOAT) {
    double real;
    memcpy(&real, &cell->bits, sizeof real);
    sqlite3_result_double(context, real);
  }
}

// For Go. Those that return a pointer return null when memory runs out.
xpl_batch *xpl_column_batch(xpl_scan *scan, int column);
xpl_batch *xpl_parents_batch(xpl_scan *scan);
xpl_batch *xpl_new_call_batch(xpl_scan *scan);
xpl_batch *xpl_set_key(xpl_batch *batch, const xpl_call *call);

#pragma GCC visibility pop
#endif
