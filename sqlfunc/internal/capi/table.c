// Table-valued functions, as virtual tables. Go lists the rows, so stepping
// through them stays in C, and so does each cell that a batch has.
#include "table.h"

#include "_cgo_export.h"
#include "host.h"

struct xpl_cursor {
  sqlite3_vtab_cursor base;
  uintptr_t handle;
  xpl_scan *scan;
  sqlite3_int64 guarded_at; // the scan's moves when its guard last held
};

static xpl_vtab *vtab_of(sqlite3_vtab_cursor *base) { return (xpl_vtab *)base->pVtab; }

int xpl_new_vtab(const xpl_table *table, sqlite3_vtab **out) {
  sqlite3_vtab_config(table->connection->db, SQLITE_VTAB_INNOCUOUS);
  xpl_vtab *v = sqlite3_malloc64(sizeof *v);
  if (!v) return SQLITE_NOMEM;
  *v = (xpl_vtab){.table = *table};
  *out = &v->base;
  return SQLITE_OK;
}

// Hands over the error of a call, if it has one, and returns its code.
int xpl_fail_table(char **message, const xpl_call *call) {
  if (call->code) {
    sqlite3_free(*message);
    *message = call->message;
  }
  return call->code;
}

int xpl_table_best_index(sqlite3_vtab *base, sqlite3_index_info *info) { return xpl_plan(&((xpl_vtab *)base)->table, info); }

int xpl_table_open(sqlite3_vtab *base, sqlite3_vtab_cursor **out) {
  if (!xpl_enter()) return xpl_refuse_forked(&base->zErrMsg);
  xpl_vtab *v = (xpl_vtab *)base;
  xpl_cursor *c = sqlite3_malloc64(sizeof *c);
  xpl_scan *scan = c ? xpl_scan_open(v->table.connection) : 0;
  if (!scan) {
    sqlite3_free(c);
    return SQLITE_NOMEM;
  }
  *c = (xpl_cursor){.scan = scan, .handle = xplOpenCursor(v->table.connection->handler, v->table.number, v->table.definition, scan)};
  v->unused = c;
  *out = &c->base;
  return SQLITE_OK;
}

int xpl_table_close(sqlite3_vtab_cursor *base) {
  xpl_cursor *c = (xpl_cursor *)base, *unused = vtab_of(base)->unused;
  vtab_of(base)->unused = 0;
  // For each run of a correlated subquery, SQLite 3.40 opens a new cursor and then
  // closes the old one. The new one takes over the old one's rows and batches.
  if (unused && unused != c) {
    xpl_cursor old = *c;
    *c = *unused;
    *unused = old;
    old.scan->end = old.scan->more = 0;
  }
  if (xpl_enter()) xplCloseCursor(c->handle);
  xpl_scan_close(c->scan);
  sqlite3_free(c);
  return SQLITE_OK;
}

static void take_rows(xpl_scan *scan, const xpl_scan *parent) {
  const xpl_cell *rows = xpl_take_cell(scan->parents, parent);
  xpl_scan_move(scan, rows->bits);
  scan->first = rows->bits;
  scan->end = rows->bits + rows->size;
  scan->more = 0;
}

// Gives a scan its rows from a batch, if its document is the current node of another.
static int serve_rows(xpl_scan *scan, xpl_call *call) {
  xpl_scan *parent = call->scan = call->argc > 0 ? xpl_scan_at(scan->connection, &call->args[0]) : 0;
  xpl_batch *batch = scan->parents;
  if (!parent || !batch || !xpl_batch_answers(batch, call)) return 0;
  call->batch = batch;
  if (!xpl_batch_covers(batch, parent) || !xpl_guard_holds(parent)) return 0;
  if (call->constraint_count > 0 && ((xpl_cell *)batch->memory)[parent->row - batch->first].size > XPL_FEW_ROWS) return 0;
  take_rows(scan, parent);
  return 1;
}

int xpl_table_filter(sqlite3_vtab_cursor *base, int plan, const char *plan_text, int argc, sqlite3_value **argv) {
  xpl_cursor *c = (xpl_cursor *)base;
  xpl_scan *scan = c->scan;
  vtab_of(base)->unused = 0;
  scan->first = scan->row = scan->end = scan->more = 0;
  if (!xpl_enter()) return xpl_refuse_forked(&base->pVtab->zErrMsg);
  xpl_call call;
  xpl_begin_call(&call, scan->connection->db, 0);
  if (xpl_read_plan(&call, plan, argc, argv) != SQLITE_OK) return SQLITE_NOMEM;
  if (serve_rows(scan, &call)) return SQLITE_OK;
  xplFilter(c->handle, &call);
  if (!call.code && call.type == SQLITE_INTEGER) scan->end = call.integer;
  if (!call.code && call.type == XPL_IN_BATCH) take_rows(scan, call.scan);
  return xpl_fail_table(&base->pVtab->zErrMsg, &call);
}

int xpl_table_next(sqlite3_vtab_cursor *base) {
  xpl_cursor *c = (xpl_cursor *)base;
  xpl_scan *scan = c->scan;
  xpl_scan_move(scan, scan->row + 1);
  if (scan->row < scan->end || !scan->more) return SQLITE_OK;
  if (!xpl_enter()) return xpl_refuse_forked(&base->pVtab->zErrMsg);
  xpl_call call;
  xpl_begin_call(&call, scan->connection->db, 0);
  xplMore(c->handle, &call);
  return xpl_fail_table(&base->pVtab->zErrMsg, &call);
}

int xpl_table_eof(sqlite3_vtab_cursor *base) {
  const xpl_scan *scan = ((xpl_cursor *)base)->scan;
  return scan->row >= scan->end;
}

static sqlite3_int64 key_of(const xpl_scan *scan) { return scan->keys ? scan->keys[scan->row] : scan->row - scan->first; }

int xpl_table_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *out) {
  *out = key_of(((xpl_cursor *)base)->scan);
  return SQLITE_OK;
}

static int serve_column(xpl_cursor *c, const xpl_table *table, sqlite3_context *context, int column) {
  xpl_scan *scan = c->scan;
  xpl_batch *batch = column < scan->column_count ? scan->columns[column] : 0;
  if (xpl_batch_covers(batch, scan)) {
    if (!(table->whole_rows && c->guarded_at == scan->moves) && !xpl_guard_holds(scan)) return 0;
    c->guarded_at = scan->moves;
    xpl_serve_cell(context, batch, xpl_take_cell(batch, scan));
  } else if (column == table->node_column) {
    return xpl_serve_node(scan, context);
  } else if (column == table->key_column || column == table->ordinal_column) {
    sqlite3_result_int64(context, key_of(scan) + (column == table->ordinal_column));
  } else if (column == table->id_column && scan->id_step > 0) {
    uint64_t node = scan->nodes[scan->row];
    sqlite3_result_int64(context, (sqlite3_int64)(node >> 32) * scan->id_step + (uint32_t)node);
  } else {
    return column >= table->columns; // the columns of the arguments are NULL
  }
  return 1;
}

int xpl_table_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  xpl_cursor *c = (xpl_cursor *)base;
  if (c->scan->row >= c->scan->end) return SQLITE_OK;
  if (!xpl_enter()) return xpl_refuse_forked(&base->pVtab->zErrMsg);
  if (serve_column(c, &vtab_of(base)->table, context, column)) return SQLITE_OK;
  xpl_call call;
  xpl_begin_call(&call, c->scan->connection->db, context);
  xplColumn(c->handle, &call, c->scan->row, column);
  xpl_end_call(&call);
  return SQLITE_OK;
}

static void free_table(void *table) {
  xpl_unreference(((xpl_table *)table)->connection);
  sqlite3_free(table);
}

int xpl_create_module(const char *name, const sqlite3_module *module, const xpl_table *table) {
  xpl_table *copy = sqlite3_malloc64(sizeof *copy);
  if (!copy) return SQLITE_NOMEM;
  *copy = *table;
  copy->connection->references++;
  return sqlite3_create_module_v2(copy->connection->db, name, module, copy, free_table);
}

static int eponymous_connect(sqlite3 *db, void *table, int argc, const char *const *argv, sqlite3_vtab **out, char **message) {
  int code = sqlite3_declare_vtab(db, ((xpl_table *)table)->schema);
  return code == SQLITE_OK ? xpl_new_vtab(table, out) : code;
}

static int eponymous_disconnect(sqlite3_vtab *base) {
  sqlite3_free(base);
  return SQLITE_OK;
}

int xpl_create_table(const char *name, const xpl_table *table) {
  static const sqlite3_module module = {.xConnect = eponymous_connect, .xDisconnect = eponymous_disconnect, XPL_READING_METHODS};
  return xpl_create_module(name, &module, table);
}
