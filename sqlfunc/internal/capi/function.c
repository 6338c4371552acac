// Scalar functions: gather the arguments, call Go once, and set the result.
#include "_cgo_export.h"
#include "host.h"
#include "scan.h"

// Auxiliary data under a negative number belongs to the whole statement, and
// is destroyed when that ends. SQLite's JSON functions keep their cache so.
enum { HOLDER_KEY = -0x58504c };

typedef struct {
  xpl_connection *connection;
  uintptr_t number;
  int batched;
} owned; // a function's user data, or a statement's holder

xpl_connection *xpl_connect(sqlite3 *db, uintptr_t handler) {
  xpl_connection *connection = sqlite3_malloc64(sizeof *connection);
  if (connection) *connection = (xpl_connection){db, handler, 1};
  return connection;
}

void xpl_unreference(xpl_connection *connection) {
  if (--connection->references > 0) return;
  if (xpl_enter()) xplDisconnect(connection->db, connection->handler);
  sqlite3_free(connection);
}

static owned *new_owned(xpl_connection *connection, uintptr_t number) {
  owned *o = sqlite3_malloc64(sizeof *o);
  if (!o) return 0;
  *o = (owned){connection, number};
  connection->references++;
  return o;
}

static void free_owned(void *p) {
  xpl_unreference(((owned *)p)->connection);
  sqlite3_free(p);
}

static void release_holder(void *p) {
  owned *holder = p;
  if (xpl_enter()) xplRelease(holder->connection->handler, holder->number);
  free_owned(holder);
}

int xpl_read_value(xpl_value *out, sqlite3_value *value) {
  *out = (xpl_value){.type = sqlite3_value_type(value)};
  switch (out->type) {
  case SQLITE_NULL:
    return SQLITE_OK;
  case SQLITE_INTEGER:
    out->integer = sqlite3_value_int64(value);
    return SQLITE_OK;
  case SQLITE_BLOB:
    out->from_bind = sqlite3_value_frombind(value);
    out->data = sqlite3_value_blob(value);
    // An empty blob has no address. One that could not be expanded has become NULL.
    if (!out->data) return sqlite3_value_type(value) == SQLITE_BLOB && sqlite3_value_bytes(value) == 0 ? SQLITE_OK : SQLITE_NOMEM;
    break;
  default:
    out->data = (const char *)sqlite3_value_text(value);
    if (!out->data) return SQLITE_NOMEM;
  }
  out->size = sqlite3_value_bytes(value); // only now: the conversion to UTF-8 changes it
  return SQLITE_OK;
}

void xpl_begin_call(xpl_call *call, sqlite3 *db, sqlite3_context *context) {
  call->context = context;
  call->max_length = sqlite3_limit(db, SQLITE_LIMIT_LENGTH, -1);
  call->function = call->argc = call->constraint_count = call->type = call->code = 0;
  call->holder = 0;
  call->scan = 0;
  call->batch = 0;
  call->message = 0;
}

void xpl_end_call(xpl_call *call) {
  if (call->code == SQLITE_NOMEM) {
    sqlite3_result_error_nomem(call->context);
  } else if (call->code) {
    sqlite3_result_error(call->context, call->message, -1);
    sqlite3_result_error_code(call->context, call->code);
  } else if (call->type == SQLITE_INTEGER) {
    sqlite3_result_int64(call->context, call->integer);
  } else if (call->type == SQLITE_FLOAT) {
    sqlite3_result_double(call->context, call->real);
  } else if (call->type == XPL_IN_BATCH) {
    xpl_serve_cell(call->context, call->batch, xpl_take_cell(call->batch, call->scan));
  } else if (call->type) {
    xpl_result(call->context, call->bytes, call->size, call->type, call->subtype, XPL_COPY);
  }
  if (call->message) sqlite3_free(call->message);
}

static void call_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  if (!xpl_enter()) {
    sqlite3_result_error(context, XPL_FORKED, -1);
    return;
  }
  owned *function = sqlite3_user_data(context);
  xpl_connection *connection = function->connection;
  xpl_call call;
  xpl_begin_call(&call, connection->db, context);
  for (; call.argc < argc; call.argc++) {
    if (xpl_read_value(&call.args[call.argc], argv[call.argc]) != SQLITE_OK) {
      sqlite3_result_error_nomem(context);
      return;
    }
  }
  call.function = (int)function->number;
  if (function->batched && xpl_serve_call(connection, &call)) return;
  owned *holder = sqlite3_get_auxdata(context, HOLDER_KEY);
  call.holder = holder ? holder->number : 0;

  xplCall(connection->handler, call.function, &call);

  if (call.holder && !holder) {
    if ((holder = new_owned(connection, call.holder))) {
      sqlite3_set_auxdata(context, HOLDER_KEY, holder, release_holder);
    } else {
      xplRelease(connection->handler, call.holder);
      call.code = SQLITE_NOMEM;
    }
  }
  xpl_end_call(&call);
}

int xpl_create_function(xpl_connection *connection, const char *name, int argc, int flags, int number, int batched) {
  owned *function = new_owned(connection, number);
  if (!function) return SQLITE_NOMEM;
  function->batched = batched;
  // SQLite calls the destructor on failure too.
  return sqlite3_create_function_v2(connection->db, name, argc, SQLITE_UTF8 | flags, function, call_function, 0, 0, free_owned);
}

static void unpin(void *data) {
  if (xpl_enter()) xplUnpin(data);
}

void xpl_result(sqlite3_context *context, const char *data, int size, int type, int subtype, int memory) {
  sqlite3_destructor_type destructor = memory == XPL_ALLOCATED ? sqlite3_free : memory == XPL_PINNED ? unpin : SQLITE_TRANSIENT;
  if (!data) data = ""; // a null pointer would give NULL
  if (type == SQLITE_BLOB) {
    sqlite3_result_blob64(context, data, size, destructor);
  } else {
    sqlite3_result_text64(context, data, size, destructor, SQLITE_UTF8);
  }
  if (subtype) sqlite3_result_subtype(context, subtype);
}

// Returns the user data with which xpl_overload runs a batched function, or null.
void *xpl_new_overload(xpl_connection *connection, int number) {
  owned *function = new_owned(connection, number);
  if (function) function->batched = 1;
  return function;
}

// xpath_exists(node, query), which the scan of a collection may have tested already.
void xpl_overload(sqlite3_context *context, int argc, sqlite3_value **argv) {
  owned *function = sqlite3_user_data(context);
  xpl_value node, query;
  if (xpl_read_value(&node, argv[0]) != SQLITE_OK || xpl_read_value(&query, argv[1]) != SQLITE_OK) {
    sqlite3_result_error_nomem(context);
  } else if (xpl_has_passed(function->connection, &node, &query)) {
    sqlite3_result_int64(context, 1);
  } else {
    call_function(context, argc, argv);
  }
}

void xpl_free_overload(void *function) { free_owned(function); }
