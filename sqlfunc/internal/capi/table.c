// Table-valued functions, as eponymous virtual tables. Go counts the rows when
// it is given the arguments, so stepping through them never leaves C.
#include "_cgo_export.h"
#include "host.h"

typedef struct {
  sqlite3_vtab base;
  const xpl_table *table;
} vtab;

typedef struct {
  sqlite3_vtab_cursor base;
  uintptr_t handle;
  sqlite3_int64 row, rows;
} cursor;

static const xpl_table *table_of(sqlite3_vtab *base) { return ((vtab *)base)->table; }

static int table_connect(sqlite3 *db, void *table, int argc, const char *const *argv, sqlite3_vtab **out, char **message) {
  int code = sqlite3_declare_vtab(db, ((xpl_table *)table)->schema);
  if (code != SQLITE_OK) return code;
  sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
  vtab *v = sqlite3_malloc64(sizeof *v);
  if (!v) return SQLITE_NOMEM;
  *v = (vtab){.table = table};
  *out = &v->base;
  return SQLITE_OK;
}

static int table_disconnect(sqlite3_vtab *base) {
  sqlite3_free(base);
  return SQLITE_OK;
}

static int table_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  const xpl_table *table = table_of(base);
  int given = 0;
  for (; given < table->arguments; given++) {
    int usable = -1, unusable = 0;
    for (int i = 0; i < info->nConstraint; i++) {
      const struct sqlite3_index_constraint *c = &info->aConstraint[i];
      if (c->iColumn != table->columns + given || c->op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
      if (c->usable) usable = i; else unusable = 1;
    }
    if (usable < 0 && unusable) return SQLITE_CONSTRAINT; // this order of the join cannot work
    if (usable < 0) break;
    info->aConstraintUsage[usable].argvIndex = given + 1;
    info->aConstraintUsage[usable].omit = 1;
  }
  // The planner also asks about single terms of an OR, without the arguments.
  // So too few is a plan to avoid here, and an error only if it runs.
  info->estimatedCost = given < table->required ? 1e30 : 100;
  info->estimatedRows = given < table->required ? INT32_MAX : 25;
  if (info->nOrderBy > 0) {
    const struct sqlite3_index_orderby *first = &info->aOrderBy[0];
    info->orderByConsumed = !first->desc && (first->iColumn < 0 || (table->ascending >> first->iColumn & 1));
  }
  return SQLITE_OK;
}

static int table_open(sqlite3_vtab *base, sqlite3_vtab_cursor **out) {
  if (!xpl_enter()) return xpl_refuse_forked(&base->zErrMsg);
  const xpl_table *table = table_of(base);
  cursor *c = sqlite3_malloc64(sizeof *c);
  if (!c) return SQLITE_NOMEM;
  *c = (cursor){.handle = xplOpenCursor(table->connection->handler, table->number)};
  *out = &c->base;
  return SQLITE_OK;
}

static int table_close(sqlite3_vtab_cursor *base) {
  if (xpl_enter()) xplCloseCursor(((cursor *)base)->handle);
  sqlite3_free(base);
  return SQLITE_OK;
}

static int table_filter(sqlite3_vtab_cursor *base, int plan, const char *plan_text, int argc, sqlite3_value **argv) {
  cursor *c = (cursor *)base;
  c->row = c->rows = 0;
  if (!xpl_enter()) return xpl_refuse_forked(&base->pVtab->zErrMsg);
  xpl_call call;
  xpl_begin_call(&call, table_of(base->pVtab)->connection->db, 0);
  for (; call.argc < argc; call.argc++) {
    if (xpl_read_value(&call.args[call.argc], argv[call.argc]) != SQLITE_OK) return SQLITE_NOMEM;
  }
  xplFilter(c->handle, &call);
  if (call.code) {
    sqlite3_free(base->pVtab->zErrMsg);
    base->pVtab->zErrMsg = call.message;
  } else if (call.type == SQLITE_INTEGER) {
    c->rows = call.integer;
  }
  return call.code;
}

static int table_next(sqlite3_vtab_cursor *base) {
  ((cursor *)base)->row++;
  return SQLITE_OK;
}

static int table_eof(sqlite3_vtab_cursor *base) { return ((cursor *)base)->row >= ((cursor *)base)->rows; }

static int table_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *out) {
  *out = ((cursor *)base)->row;
  return SQLITE_OK;
}

// The hidden columns are NULL: they only carry arguments in.
static int table_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  const xpl_table *table = table_of(base->pVtab);
  cursor *c = (cursor *)base;
  if (column >= table->columns || c->row >= c->rows) return SQLITE_OK;
  if (!xpl_enter()) return xpl_refuse_forked(&base->pVtab->zErrMsg);
  xpl_call call;
  xpl_begin_call(&call, table->connection->db, context);
  xplColumn(c->handle, &call, c->row, column);
  xpl_end_call(&call);
  return SQLITE_OK;
}

static const sqlite3_module module = {
    .xConnect = table_connect,
    .xBestIndex = table_best_index,
    .xDisconnect = table_disconnect,
    .xOpen = table_open,
    .xClose = table_close,
    .xFilter = table_filter,
    .xNext = table_next,
    .xEof = table_eof,
    .xColumn = table_column,
    .xRowid = table_rowid,
};

static void free_table(void *table) {
  xpl_unreference(((xpl_table *)table)->connection);
  sqlite3_free(table);
}

int xpl_create_table(const char *name, const xpl_table *table) {
  xpl_table *copy = sqlite3_malloc64(sizeof *copy);
  if (!copy) return SQLITE_NOMEM;
  *copy = *table;
  copy->connection->references++;
  return sqlite3_create_module_v2(copy->connection->db, name, &module, copy, free_table);
}
