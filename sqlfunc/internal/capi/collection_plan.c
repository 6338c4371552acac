// Which constraints a scan of a collection takes over, and their values.
//
// A plan is a string with the role of each argument of xFilter. Constraints on
// the rowid and the name only narrow the scan, and SQLite tests them again, so
// affinities stay its business.
//
// In c LEFT JOIN t ON xpath_exists(c.node, ...), older versions of SQLite offer the
// call as a constraint on c, though the join keeps all of c's rows. Nothing tells it from
// one in WHERE. So there a call is DOUBTFUL, and SQLite makes it too. The first scan
// settles it, for as long as the statement is prepared: it is a TEST if no such join
// can be in the statement, and otherwise IGNORED.
//
// In t RIGHT JOIN c(query) they keep the query from the scan, and then find that no
// row has it in its hidden column. That can only be refused.
#include <string.h>

#include "collection.h"

enum { QUERY = 'q', BINDINGS = 'b', TEST = 't', NAME = 'n', ROWID = '=', FROM = '[', AFTER = '(', UP_TO = ']', BEFORE = ')', NO_ROLE = 0 };
enum { DOUBTFUL = 'd', IGNORED = '-' };
enum { ORDERED = 1, LACKS_QUERY = 2 };
enum { SOUND_JOINS = 3053002 }; // the oldest version that is known to have neither fault

static int role_of(sqlite3_index_info *info, int i) {
  int op = info->aConstraint[i].op, equal = op == SQLITE_INDEX_CONSTRAINT_EQ;
  switch (info->aConstraint[i].iColumn) {
  case -1:
    if (op == SQLITE_INDEX_CONSTRAINT_GE) return FROM;
    if (op == SQLITE_INDEX_CONSTRAINT_GT) return AFTER;
    if (op == SQLITE_INDEX_CONSTRAINT_LE) return UP_TO;
    if (op == SQLITE_INDEX_CONSTRAINT_LT) return BEFORE;
    return equal ? ROWID : NO_ROLE;
  case XPL_NAME_COLUMN:
    return equal && sqlite3_stricmp(sqlite3_vtab_collation(info, i), "BINARY") == 0 ? NAME : NO_ROLE;
  case XPL_QUERY_COLUMN:
    return equal ? QUERY : NO_ROLE;
  case XPL_BINDINGS_COLUMN:
    return equal ? BINDINGS : NO_ROLE;
  default:
    return op == SQLITE_INDEX_CONSTRAINT_FUNCTION ? TEST : NO_ROLE;
  }
}

int xpl_plan_selection(sqlite3_vtab *table, sqlite3_index_info *info) {
  char roles[XPL_MAX_TESTS + 9] = {0};
  int count = 0, tests = 0, lacks_query = 0, lacks_bindings = 0;
  for (int i = 0; i < info->nConstraint; i++) {
    int role = role_of(info, i);
    if (!info->aConstraint[i].usable) {
      lacks_query |= role == QUERY;
      lacks_bindings |= role == BINDINGS;
      continue;
    }
    if (role == NO_ROLE || (role == TEST ? tests == XPL_MAX_TESTS : strchr(roles, role) != 0)) continue;
    tests += role == TEST;
    if (role == TEST && sqlite3_libversion_number() < SOUND_JOINS) role = DOUBTFUL;
    roles[count++] = (char)role;
    info->aConstraintUsage[i].argvIndex = count;
    info->aConstraintUsage[i].omit = role == QUERY || role == BINDINGS || role == TEST;
  }
  int has_query = strchr(roles, QUERY) != 0;
  if ((lacks_query && !has_query) || (lacks_bindings && !strchr(roles, BINDINGS))) return SQLITE_CONSTRAINT; // not in this order of the join

  // The figures are for a million documents. They only have to rank the plans.
  double rows = 1e6, cost = 1e6;
  if (strchr(roles, ROWID) || strchr(roles, NAME)) {
    rows = 1;
    cost = strchr(roles, ROWID) ? 10 : 11;
  } else {
    if (strchr(roles, FROM) || strchr(roles, AFTER)) cost = rows /= 4;
    if (strchr(roles, UP_TO) || strchr(roles, BEFORE)) cost = rows /= 4;
    if (has_query || tests) {
      rows /= 100;
      cost /= 10;
    }
  }
  // The planner also asks about the single terms of an OR, without the arguments.
  // UPDATE claims to use every column.
  if (!has_query && info->colUsed >> XPL_QUERY_COLUMN & 1 && !(info->colUsed >> 63)) {
    cost += 1e12;
    info->idxNum |= LACKS_QUERY;
  }
  info->estimatedRows = (sqlite3_int64)rows;
  info->estimatedCost = cost;

  if (info->nOrderBy == 1 && info->aOrderBy[0].iColumn < 0 && !info->aOrderBy[0].desc) {
    info->orderByConsumed = 1;
    info->idxNum |= ORDERED;
  }
  info->idxStr = sqlite3_mprintf("%s", roles);
  info->needToFreeIdxStr = 1;
  return info->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}

enum { HAS_LEFT_JOIN = 1, HAS_RIGHT_JOIN = 2, HAS_CALL = 4, HAS_ANY = 7 };

// It errs towards yes, as the words may be in a string or a comment.
static int words_in(const char *sql) {
  if (!sql) return HAS_ANY;
  int found = 0;
  if (sqlite3_strlike("%left%join%", sql, 0) == 0) found |= HAS_LEFT_JOIN;
  if (sqlite3_strlike("%right%join%", sql, 0) == 0) found |= HAS_RIGHT_JOIN;
  if (sqlite3_strlike("%xpath_exists%", sql, 0) == 0) found |= HAS_CALL;
  return found;
}

// A scan belongs to one of the running statements.
static int words_in_statements(sqlite3 *db) {
  int found = 0;
  for (sqlite3_stmt *s = sqlite3_next_stmt(db, 0); s; s = sqlite3_next_stmt(db, s)) {
    if (sqlite3_stmt_busy(s)) found |= words_in(sqlite3_sql(s));
  }
  return found;
}

static int words_in_schema(sqlite3 *db, const char *schema) {
  if (!sqlite3_db_filename(db, schema)) return 0; // temp, before its first use
  char *sql = sqlite3_mprintf("SELECT sql FROM \"%w\".sqlite_schema WHERE type IN ('view', 'trigger')", schema);
  sqlite3_stmt *statement = 0;
  int found = 0, code = sql ? sqlite3_prepare_v2(db, sql, -1, &statement, 0) : SQLITE_NOMEM;
  if (code == SQLITE_OK) {
    while ((code = sqlite3_step(statement)) == SQLITE_ROW) found |= words_in((const char *)sqlite3_column_text(statement, 0));
  }
  sqlite3_finalize(statement);
  sqlite3_free(sql);
  return code == SQLITE_DONE ? found : HAS_ANY;
}

// Only the views and triggers of its own schema and of temp can name a collection.
static int words_in_views(sqlite3 *db, const char *schema) { return words_in_schema(db, schema) | words_in_schema(db, "temp"); }

int xpl_settle_plan(sqlite3_vtab *table, sqlite3 *db, const char *schema, int plan, char *roles) {
  if (sqlite3_libversion_number() >= SOUND_JOINS) return SQLITE_OK;
  if (plan & LACKS_QUERY && (words_in_statements(db) | words_in_views(db, schema)) & HAS_RIGHT_JOIN) {
    sqlite3_free(table->zErrMsg);
    table->zErrMsg = sqlite3_mprintf("xml_collection: this SQLite loses the arguments of a table after RIGHT JOIN; swap the tables and write LEFT JOIN");
    return SQLITE_ERROR;
  }
  if (roles && strchr(roles, DOUBTFUL)) {
    const int both = HAS_LEFT_JOIN | HAS_CALL; // the call in a view's ON is from that view or another
    char settled = words_in_statements(db) & HAS_LEFT_JOIN || (words_in_views(db, schema) & both) == both ? IGNORED : TEST;
    while ((roles = strchr(roles, DOUBTFUL))) *roles = settled;
  }
  return SQLITE_OK;
}

// Narrows the range of rowids to one that has all for which the comparison may hold.
static void narrow(xpl_selection *s, int role, sqlite3_value *value) {
  const double exact = 9007199254740992.0; // up to here, a double holds every integer
  sqlite3_int64 low, high;
  int type = sqlite3_value_numeric_type(value), is_upper = role == UP_TO || role == BEFORE, is_lower = role == FROM || role == AFTER;
  if (type == SQLITE_INTEGER) {
    low = high = sqlite3_value_int64(value);
    low += role == AFTER && low < INT64_MAX;
    high -= role == BEFORE && high > INT64_MIN;
  } else if (type == SQLITE_FLOAT) {
    double real = sqlite3_value_double(value);
    if (real < -exact || real > exact) return;
    low = (sqlite3_int64)real - 1;
    high = (sqlite3_int64)real + 1;
  } else if (type == SQLITE_NULL || !is_upper) { // a text or a blob is greater than any number
    s->first = INT64_MAX;
    s->last = INT64_MIN;
    return;
  } else {
    return;
  }
  if (!is_upper && low > s->first) s->first = low;
  if (!is_lower && high < s->last) s->last = high;
}

int xpl_read_selection(xpl_selection *out, int plan, const char *roles, sqlite3_value **argv) {
  *out = (xpl_selection){.first = INT64_MIN, .last = INT64_MAX, .ordered = plan & ORDERED};
  int code = SQLITE_OK;
  for (int i = 0; roles && roles[i] && code == SQLITE_OK; i++) {
    switch (roles[i]) {
    case QUERY:
      code = xpl_read_value(&out->query, argv[i]);
      break;
    case BINDINGS:
      code = xpl_read_value(&out->bindings, argv[i]);
      break;
    case TEST:
      code = xpl_read_value(&out->test[out->tests++], argv[i]);
      break;
    case NAME:
      code = xpl_read_value(&out->name, argv[i]);
      break;
    case IGNORED:
      break;
    default:
      narrow(out, roles[i], argv[i]);
    }
  }
  return code;
}
