// What the modules of table-valued functions share.
#ifndef XPL_TABLE_H
#define XPL_TABLE_H

#include "scan.h"

#pragma GCC visibility push(hidden)

typedef struct xpl_cursor xpl_cursor;

typedef struct {
  sqlite3_vtab base;
  xpl_table table;
  xpl_cursor *unused; // the newest cursor, until any is given arguments
} xpl_vtab;

// plan.c
int xpl_plan(const xpl_table *table, sqlite3_index_info *info);
int xpl_read_plan(xpl_call *call, int plan, int argc, sqlite3_value **argv);

// table.c
int xpl_new_vtab(const xpl_table *table, sqlite3_vtab **out);
int xpl_fail_table(char **message, const xpl_call *call);
int xpl_table_best_index(sqlite3_vtab *base, sqlite3_index_info *info);
int xpl_table_open(sqlite3_vtab *base, sqlite3_vtab_cursor **out);
int xpl_table_close(sqlite3_vtab_cursor *base);
int xpl_table_filter(sqlite3_vtab_cursor *base, int plan, const char *plan_text, int argc, sqlite3_value **argv);
int xpl_table_next(sqlite3_vtab_cursor *base);
int xpl_table_eof(sqlite3_vtab_cursor *base);
int xpl_table_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column);
int xpl_table_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *out);
int xpl_create_module(const char *name, const sqlite3_module *module, const xpl_table *table);

#define XPL_READING_METHODS                                                                                         \
  .xBestIndex = xpl_table_best_index, .xOpen = xpl_table_open, .xClose = xpl_table_close, .xFilter = xpl_table_filter, \
  .xNext = xpl_table_next, .xEof = xpl_table_eof, .xColumn = xpl_table_column, .xRowid = xpl_table_rowid

#pragma GCC visibility pop
#endif
