// The planning of a table-valued function: its arguments, the order of its rows,
// and the constraints that narrow them.
#include "table.h"

// The plan's number has the count of the arguments, and then a column and a
// comparison for each constraint. BY_ID says that the rows must come in order of id.
enum { COUNT_BITS = 2, COLUMN_BITS = 4, COMPARISON_BITS = 2, CONSTRAINT_BITS = COLUMN_BITS + COMPARISON_BITS };
enum { BY_ID = 1 << (COUNT_BITS + XPL_MAX_CONSTRAINTS * CONSTRAINT_BITS) };

static int has(unsigned columns, int column) { return column >= 0 && column < 1 << COLUMN_BITS && (columns >> column & 1); }

// Returns the count of the arguments, or -1 if this order of the join cannot work.
static int take_arguments(const xpl_table *table, sqlite3_index_info *info) {
  int given = 0;
  for (; given < table->arguments; given++) {
    int usable = -1, unusable = 0;
    for (int i = 0; i < info->nConstraint; i++) {
      const struct sqlite3_index_constraint *c = &info->aConstraint[i];
      if (c->iColumn != table->columns + given || c->op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
      if (c->usable) usable = i; else unusable = 1;
    }
    if (usable < 0) return unusable ? -1 : given;
    info->aConstraintUsage[usable].argvIndex = given + 1;
    info->aConstraintUsage[usable].omit = 1;
  }
  return given;
}

static int is_built_in(const char *collation) {
  return !sqlite3_stricmp(collation, "BINARY") || !sqlite3_stricmp(collation, "NOCASE") || !sqlite3_stricmp(collation, "RTRIM");
}

// SQLite numbers the terms that it derives after those of the arguments.
static int is_derived_equality(const xpl_table *table, const sqlite3_index_info *info, int i) {
  const struct sqlite3_index_constraint *c = info->aConstraint;
  for (int k = 0; k < info->nConstraint; k++) {
    if (c[k].iColumn >= table->columns && c[k].iTermOffset >= c[i].iTermOffset) return 0;
  }
  return c[i].usable && c[i].op == SQLITE_INDEX_CONSTRAINT_EQ;
}

// Each field of (name, value) IN (SELECT ...) comes as a derived equality, which
// sqlite3_vtab_in does not point out. If a table takes one, SQLite tests it without
// the subquery's affinity and collation. So two such are left alone.
static int may_be_of_a_row_value(const xpl_table *table, const sqlite3_index_info *info, int i) {
  if (!is_derived_equality(table, info, i)) return 0;
  for (int k = 0; k < info->nConstraint; k++) {
    if (info->aConstraint[k].iColumn != info->aConstraint[i].iColumn && is_derived_equality(table, info, k)) return 1;
  }
  return 0;
}

// Returns how constraint i narrows the rows, or 0 if it is left to SQLite. An IN
// is, as it would give the rows in the order of its list; SQLite can point one
// out only among the first 32.
static int comparison_of(const xpl_table *table, sqlite3_index_info *info, int i) {
  const struct sqlite3_index_constraint *c = &info->aConstraint[i];
  if (!c->usable || i >= 32 || sqlite3_vtab_in(info, i, -1) || may_be_of_a_row_value(table, info, i)) return 0;
  if (has(table->searchable, c->iColumn)) {
    return c->op == SQLITE_INDEX_CONSTRAINT_EQ && is_built_in(sqlite3_vtab_collation(info, i)) ? XPL_EQUAL : 0;
  }
  if (!has(table->searchable ? table->ascending : 0, c->iColumn)) return 0;
  switch (c->op) {
  case SQLITE_INDEX_CONSTRAINT_EQ:
    return XPL_EQUAL;
  case SQLITE_INDEX_CONSTRAINT_GT:
  case SQLITE_INDEX_CONSTRAINT_GE:
    return XPL_AT_LEAST;
  case SQLITE_INDEX_CONSTRAINT_LT:
  case SQLITE_INDEX_CONSTRAINT_LE:
    return XPL_AT_MOST;
  }
  return 0;
}

// No constraint is omitted: SQLite tests each row again, so Go need only keep
// every row that may pass, whatever the affinity of the other operand.
static void take_constraints(const xpl_table *table, sqlite3_index_info *info, int given) {
  for (int i = 0, taken = 0; i < info->nConstraint && taken < XPL_MAX_CONSTRAINTS; i++) {
    int comparison = comparison_of(table, info, i);
    if (!comparison) continue;
    info->idxNum |= (info->aConstraint[i].iColumn << COMPARISON_BITS | comparison) << (COUNT_BITS + taken * CONSTRAINT_BITS);
    info->aConstraintUsage[i].argvIndex = given + ++taken;
    info->estimatedCost *= comparison == XPL_EQUAL ? 0.5 : 0.9;
  }
}

static int ascends(const xpl_table *table, const struct sqlite3_index_orderby *term) {
  return !term->desc && (term->iColumn < 0 || has(table->ascending, term->iColumn));
}

// The items of a sequence may share an id, or have none. Go sorts those by id and then by key.
static void take_order(const xpl_table *table, sqlite3_index_info *info) {
  const struct sqlite3_index_orderby *terms = info->aOrderBy;
  if (info->nOrderBy == 0 || !ascends(table, &terms[0])) return;
  int by_id = terms[0].iColumn >= 0 && terms[0].iColumn == table->id_column;
  if (by_id && info->nOrderBy > 1 && (!ascends(table, &terms[1]) || terms[1].iColumn == table->id_column)) return;
  info->orderByConsumed = 1;
  if (by_id) info->idxNum |= BY_ID;
}

int xpl_plan(const xpl_table *table, sqlite3_index_info *info) {
  int given = take_arguments(table, info);
  if (given < 0) return SQLITE_CONSTRAINT;
  info->idxNum = given;
  // The planner also asks about single terms of an OR, without the arguments.
  // So too few is a plan to avoid here, and an error only if it runs.
  info->estimatedCost = given < table->required ? 1e30 : 100;
  info->estimatedRows = given < table->required ? INT32_MAX : 25;
  if (given >= table->required) take_constraints(table, info, given);
  take_order(table, info);
  return SQLITE_OK;
}

int xpl_read_plan(xpl_call *call, int plan, int argc, sqlite3_value **argv) {
  call->argc = plan & ((1 << COUNT_BITS) - 1);
  for (int i = 0; i < call->argc; i++) {
    if (xpl_read_value(&call->args[i], argv[i]) != SQLITE_OK) return SQLITE_NOMEM;
  }
  call->by_id = (plan & BY_ID) != 0;
  call->constraint_count = argc - call->argc;
  plan >>= COUNT_BITS;
  for (int i = 0; i < call->constraint_count; i++, plan >>= CONSTRAINT_BITS) {
    xpl_constraint *c = &call->constraints[i];
    c->comparison = plan & ((1 << COMPARISON_BITS) - 1);
    c->column = plan >> COMPARISON_BITS & ((1 << COLUMN_BITS) - 1);
    if (xpl_read_value(&c->value, argv[call->argc + i]) != SQLITE_OK) return SQLITE_NOMEM;
  }
  return SQLITE_OK;
}
