// The module xml_collection: a writable virtual table. Go finds rows a run at a
// time, so stepping through them seldom leaves C.
//
// Go writes out what it holds back before each savepoint, and forgets it after any
// rollback. So SQLite alone undoes writes, and the module only counts that it has.
#include <string.h>

#include "_cgo_export.h"
#include "host.h"
#include "table.h"

typedef struct {
  xpl_connection *connection;
  void *exists; // the user data of xpath_exists
} module_data;

typedef struct {
  sqlite3_vtab base;
  module_data *module;
  uintptr_t handle;
  xpl_history history;
  int busy; // savepoints are then those of the collection's own statements
  char schema[];
} collection;

typedef struct {
  sqlite3_vtab_cursor base;
  uintptr_t handle;
  unsigned rollbacks; // of the collection, when the run was found
  xpl_run run;
  xpl_scan *scan; // has the roots of the run, once a column has needed them
} cursor;

static sqlite3 *db_of(sqlite3_vtab *base) { return ((collection *)base)->module->connection->db; }

static void add_text(xpl_call *call, const char *text) {
  call->args[call->argc++] = (xpl_value){.type = SQLITE_TEXT, .data = text, .size = (int)strlen(text)};
}

static int open_collection(sqlite3 *db, module_data *module, int argc, const char *const *argv, sqlite3_vtab **out, char **message, int create) {
  if (!xpl_enter()) return xpl_refuse_forked(message);
  collection *c = sqlite3_malloc64(sizeof *c + strlen(argv[1]) + 1);
  if (!c) return SQLITE_NOMEM;
  *c = (collection){.module = module};
  strcpy(c->schema, argv[1]);
  xpl_call call;
  xpl_begin_call(&call, db, 0);
  c->handle = xplOpenCollection(module->connection->handler, &call, argc, (char **)argv, create, &c->history);
  int code = xpl_fail_table(message, &call);
  if (code == SQLITE_OK) {
    char *schema = sqlite3_mprintf("CREATE TABLE x(name TEXT, xml TEXT, \"%w\" HIDDEN, _bindings HIDDEN, node BLOB HIDDEN)", argv[2]);
    code = schema ? sqlite3_declare_vtab(db, schema) : SQLITE_NOMEM;
    sqlite3_free(schema);
    if (code != SQLITE_OK) xplCloseCollection(c->handle);
  }
  if (code != SQLITE_OK) {
    sqlite3_free(c);
    return code;
  }
  sqlite3_vtab_config(db, SQLITE_VTAB_CONSTRAINT_SUPPORT, 1);
  sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
  *out = &c->base;
  return SQLITE_OK;
}

static int collection_create(sqlite3 *db, void *module, int argc, const char *const *argv, sqlite3_vtab **out, char **message) {
  return open_collection(db, module, argc, argv, out, message, 1);
}

static int collection_connect(sqlite3 *db, void *module, int argc, const char *const *argv, sqlite3_vtab **out, char **message) {
  return open_collection(db, module, argc, argv, out, message, 0);
}

static int collection_disconnect(sqlite3_vtab *base) {
  if (xpl_enter()) xplCloseCollection(((collection *)base)->handle);
  sqlite3_free(base->zErrMsg);
  sqlite3_free(base);
  return SQLITE_OK;
}

static int manage(sqlite3_vtab *base, int what, const char *argument, char **message) {
  if (!xpl_enter()) return xpl_refuse_forked(message);
  xpl_call call;
  xpl_begin_call(&call, db_of(base), 0);
  if (argument) add_text(&call, argument);
  collection *c = (collection *)base;
  c->busy++;
  xplManageCollection(c->handle, what, &call);
  c->busy--;
  return xpl_fail_table(message, &call);
}

static int collection_destroy(sqlite3_vtab *base) {
  int code = manage(base, XPL_DESTROY, 0, &base->zErrMsg);
  return code == SQLITE_OK ? collection_disconnect(base) : code;
}

static int collection_sync(sqlite3_vtab *base) { return manage(base, XPL_SYNC, 0, &base->zErrMsg); }

static int collection_rename(sqlite3_vtab *base, const char *name) { return manage(base, XPL_RENAME, name, &base->zErrMsg); }

// PRAGMA integrity_check, from SQLite 3.44. It takes a message without an error as damage.
static int collection_integrity(sqlite3_vtab *base, const char *schema, const char *name, int quick, char **message) {
  if (quick) return SQLITE_OK;
  int code = manage(base, XPL_CHECK, 0, message);
  return code == SQLITE_CORRUPT_VTAB ? SQLITE_OK : code;
}

static int collection_begin(sqlite3_vtab *base) {
  ((collection *)base)->history.transactions++;
  ((collection *)base)->history.watched = 1;
  return SQLITE_OK;
}

static int collection_savepoint(sqlite3_vtab *base, int level) {
  ((collection *)base)->history.watched = 1;
  return ((collection *)base)->busy ? SQLITE_OK : manage(base, XPL_SAVEPOINT, 0, &base->zErrMsg);
}

static int collection_rollback(sqlite3_vtab *base) {
  ((collection *)base)->history.rollbacks++;
  return SQLITE_OK;
}

static int collection_rollback_to(sqlite3_vtab *base, int level) { return ((collection *)base)->busy ? SQLITE_OK : collection_rollback(base); }

static int read_rowid(sqlite3_value *value, sqlite3_int64 *out) {
  int type = sqlite3_value_numeric_type(value);
  *out = sqlite3_value_int64(value);
  return type == SQLITE_INTEGER || (type == SQLITE_FLOAT && (double)*out == sqlite3_value_double(value) && *out != INT64_MAX);
}

static int collection_update(sqlite3_vtab *base, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
  if (!xpl_enter()) return xpl_refuse_forked(&base->zErrMsg);
  xpl_call call;
  xpl_begin_call(&call, db_of(base), 0);
  xpl_change change = {.has_old = sqlite3_value_type(argv[0]) != SQLITE_NULL, .has_new = argc > 1, .old_rowid = sqlite3_value_int64(argv[0])};
  if (change.has_new) {
    change.conflict = sqlite3_vtab_on_conflict(db_of(base));
    change.has_rowid = change.has_old || sqlite3_value_type(argv[1]) != SQLITE_NULL;
    if (change.has_rowid && !read_rowid(argv[1], &change.rowid)) return SQLITE_MISMATCH;
    static const int columns[] = {XPL_NAME_COLUMN, XPL_XML_COLUMN, XPL_QUERY_COLUMN, XPL_NODE_COLUMN};
    for (; call.argc < 4; call.argc++) {
      sqlite3_value *value = argv[2 + columns[call.argc]];
      if (change.has_old && sqlite3_value_nochange(value)) change.unchanged |= 1u << call.argc;
      if (xpl_read_value(&call.args[call.argc], value) != SQLITE_OK) return SQLITE_NOMEM;
    }
  }
  collection *c = (collection *)base;
  c->busy++;
  xplWriteCollection(c->handle, &call, &change);
  c->busy--;
  *rowid = call.type == SQLITE_INTEGER ? call.integer : sqlite3_last_insert_rowid(db_of(base));
  return xpl_fail_table(&base->zErrMsg, &call);
}

static int collection_open(sqlite3_vtab *base, sqlite3_vtab_cursor **out) {
  if (!xpl_enter()) return xpl_refuse_forked(&base->zErrMsg);
  cursor *c = sqlite3_malloc64(sizeof *c);
  xpl_scan *scan = c ? xpl_scan_open(((collection *)base)->module->connection) : 0;
  if (!scan) {
    sqlite3_free(c);
    return SQLITE_NOMEM;
  }
  c->base = (sqlite3_vtab_cursor){0};
  c->scan = scan;
  c->run.row = c->run.rows = 0;
  c->handle = xplOpenCollectionCursor(((collection *)base)->handle, &c->run, scan);
  *out = &c->base;
  return SQLITE_OK;
}

static int collection_close(sqlite3_vtab_cursor *base) {
  if (xpl_enter()) xplCloseCollectionCursor(((cursor *)base)->handle);
  xpl_scan_close(((cursor *)base)->scan);
  sqlite3_free(base);
  return SQLITE_OK;
}

// Finds the first run of a selection or, without one, the next run.
static int find_run(cursor *c, xpl_selection *selection) {
  sqlite3_vtab *table = c->base.pVtab;
  c->scan->row = c->scan->end = c->run.named = 0;
  if (!xpl_enter()) return xpl_refuse_forked(&table->zErrMsg);
  xpl_call call;
  xpl_begin_call(&call, db_of(table), 0);
  c->rollbacks = ((collection *)table)->history.rollbacks;
  xplFindRun(c->handle, &call, selection);
  if (call.code) c->run.row = c->run.rows = 0;
  return xpl_fail_table(&table->zErrMsg, &call);
}

static int collection_filter(sqlite3_vtab_cursor *base, int plan, const char *roles, int argc, sqlite3_value **argv) {
  cursor *c = (cursor *)base;
  c->run.row = c->run.rows = 0;
  sqlite3_vtab *table = base->pVtab;
  int code = xpl_settle_plan(table, db_of(table), ((collection *)table)->schema, plan, (char *)roles); // the plan owns them
  if (code != SQLITE_OK) return code;
  xpl_selection selection;
  code = xpl_read_selection(&selection, plan, roles, argv);
  xpl_set_passed(c->scan, selection.test, selection.tests);
  return code == SQLITE_OK ? find_run(c, &selection) : code;
}

static int collection_next(sqlite3_vtab_cursor *base) {
  cursor *c = (cursor *)base;
  xpl_scan_move(c->scan, c->scan->row + 1);
  if (++c->run.row < c->run.rows && c->rollbacks == ((collection *)base->pVtab)->history.rollbacks) return SQLITE_OK;
  return find_run(c, 0);
}

static int collection_eof(sqlite3_vtab_cursor *base) { return ((cursor *)base)->run.row >= ((cursor *)base)->run.rows; }

static int collection_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *out) {
  const xpl_run *run = &((cursor *)base)->run;
  *out = run->row < run->rows ? run->rowids[run->row] : 0;
  return SQLITE_OK;
}

static int collection_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  xpl_scan *scan = ((cursor *)base)->scan;
  if (collection_eof(base) || sqlite3_vtab_nochange(context)) return SQLITE_OK;
  const xpl_run *run = &((cursor *)base)->run;
  if (column == XPL_NAME_COLUMN && run->row < run->named) {
    int size = run->name[run->row].size;
    if (size >= 0) sqlite3_result_text(context, run->names + run->name[run->row].start, size, SQLITE_TRANSIENT);
    return SQLITE_OK;
  }
  if (column == XPL_NODE_COLUMN && scan->row < scan->end && xpl_serve_node(scan, context)) return SQLITE_OK;
  if (!xpl_enter()) return xpl_refuse_forked(&base->pVtab->zErrMsg);
  xpl_call call;
  xpl_begin_call(&call, db_of(base->pVtab), context);
  xplCollectionColumn(((cursor *)base)->handle, &call, column);
  xpl_end_call(&call);
  return SQLITE_OK;
}

// Makes WHERE xpath_exists(node, query) a constraint. Elsewhere it is the function as registered.
static int collection_find_function(sqlite3_vtab *base, int argc, const char *name,
                                    void (**function)(sqlite3_context *, int, sqlite3_value **), void **data) {
  if (argc != 2 || sqlite3_stricmp(name, "xpath_exists") != 0) return 0;
  *function = xpl_overload;
  *data = ((collection *)base)->module->exists;
  return SQLITE_INDEX_CONSTRAINT_FUNCTION;
}

static int is_shadow_name(const char *suffix) {
  static const char *const suffixes[] = {"state", "docs", "tail", "segments", "blocks", "filters"};
  for (unsigned i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
    if (sqlite3_stricmp(suffix, suffixes[i]) == 0) return 1;
  }
  return 0;
}

static const sqlite3_module module = {
    .iVersion = 4,
    .xCreate = collection_create,
    .xConnect = collection_connect,
    .xBestIndex = xpl_plan_selection,
    .xDisconnect = collection_disconnect,
    .xDestroy = collection_destroy,
    .xOpen = collection_open,
    .xClose = collection_close,
    .xFilter = collection_filter,
    .xNext = collection_next,
    .xEof = collection_eof,
    .xColumn = collection_column,
    .xRowid = collection_rowid,
    .xUpdate = collection_update,
    .xBegin = collection_begin,
    .xSync = collection_sync,
    .xRollback = collection_rollback,
    .xFindFunction = collection_find_function,
    .xRename = collection_rename,
    .xSavepoint = collection_savepoint,
    .xRollbackTo = collection_rollback_to,
    .xShadowName = is_shadow_name,
    .xIntegrity = collection_integrity,
};

static void free_module(void *data) {
  xpl_free_overload(((module_data *)data)->exists); // and with it a reference to the connection
  sqlite3_free(data);
}

int xpl_create_collection_module(xpl_connection *connection, int exists_function) {
  module_data *data = sqlite3_malloc64(sizeof *data);
  void *exists = data ? xpl_new_overload(connection, exists_function) : 0;
  if (!exists) {
    sqlite3_free(data);
    return SQLITE_NOMEM;
  }
  *data = (module_data){connection, exists};
  return sqlite3_create_module_v2(connection->db, "xml_collection", &module, data, free_module);
}
