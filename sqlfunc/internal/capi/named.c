// Table-valued functions that CREATE VIRTUAL TABLE names and defines.
#include "_cgo_export.h"
#include "host.h"
#include "table.h"

static int define(int is_new, const xpl_table *module, int argc, const char *const *argv, sqlite3_vtab **out, char **message) {
  if (!xpl_enter()) return xpl_refuse_forked(message);
  xpl_table table = *module;
  xpl_call call;
  xpl_begin_call(&call, table.connection->db, 0);
  xplDefine(&table, &call, is_new, argc, (char **)argv);
  if (call.code) return xpl_fail_table(message, &call);
  int code = xpl_new_vtab(&table, out);
  if (code != SQLITE_OK) xplForget(table.definition);
  return code;
}

static int named_create(sqlite3 *db, void *module, int argc, const char *const *argv, sqlite3_vtab **out, char **message) {
  return define(1, module, argc, argv, out, message);
}

static int named_connect(sqlite3 *db, void *module, int argc, const char *const *argv, sqlite3_vtab **out, char **message) {
  return define(0, module, argc, argv, out, message);
}

static int named_disconnect(sqlite3_vtab *base) {
  if (xpl_enter()) xplForget(((xpl_vtab *)base)->table.definition);
  sqlite3_free(base);
  return SQLITE_OK;
}

// A null name drops the table.
static int named_rename(sqlite3_vtab *base, const char *name) {
  if (!xpl_enter()) return xpl_refuse_forked(&base->zErrMsg);
  const xpl_table *table = &((xpl_vtab *)base)->table;
  xpl_call call;
  xpl_begin_call(&call, table->connection->db, 0);
  xplRename(table->definition, &call, (char *)name);
  return xpl_fail_table(&base->zErrMsg, &call);
}

static int named_destroy(sqlite3_vtab *base) {
  int code = named_rename(base, 0);
  return code == SQLITE_OK ? named_disconnect(base) : code;
}

static int is_shadow(const char *suffix) { return sqlite3_stricmp(suffix, XPL_SHADOW_SUFFIX) == 0; }

int xpl_create_named(const char *name, const xpl_table *table) {
  static const sqlite3_module module = {
      .iVersion = 3,
      .xCreate = named_create,
      .xConnect = named_connect,
      .xDisconnect = named_disconnect,
      .xDestroy = named_destroy,
      .xRename = named_rename,
      .xShadowName = is_shadow,
      XPL_READING_METHODS,
  };
  return xpl_create_module(name, &module, table);
}

int xpl_declare_table(sqlite3 *db, const char *schema) { return sqlite3_declare_vtab(db, schema); }
