// See scan.h.
#include "scan.h"

#include <string.h>

static void *zeroed(size_t size) {
  void *memory = sqlite3_malloc64(size);
  return memory ? memset(memory, 0, size) : 0;
}

xpl_scan *xpl_scan_open(xpl_connection *connection) {
  xpl_scan *scan = zeroed(sizeof *scan);
  if (!scan) return 0;
  scan->connection = connection;
  scan->next = connection->scans;
  return connection->scans = scan;
}

static void free_batch(xpl_batch *batch) {
  if (!batch) return;
  sqlite3_free(batch->memory);
  sqlite3_free(batch->key_memory);
  sqlite3_free(batch);
}

void xpl_scan_close(xpl_scan *scan) {
  xpl_scan **link = &scan->connection->scans;
  while (*link != scan) link = &(*link)->next;
  *link = scan->next;

  for (int i = 0; i < scan->column_count; i++) free_batch(scan->columns[i]);
  while (scan->calls && scan->calls->next != scan->calls) {
    xpl_batch *batch = scan->calls->next;
    scan->calls->next = batch->next;
    free_batch(batch);
  }
  free_batch(scan->calls);
  free_batch(scan->parents);
  xpl_set_passed(scan, 0, 0);
  sqlite3_free(scan->columns);
  sqlite3_free(scan->reference);
  sqlite3_free(scan);
}

xpl_batch *xpl_column_batch(xpl_scan *scan, int column) {
  if (column >= scan->column_count) {
    xpl_batch **grown = sqlite3_realloc64(scan->columns, (column + 1) * sizeof *grown);
    if (!grown) return 0;
    scan->columns = grown;
    while (scan->column_count <= column) grown[scan->column_count++] = 0;
  }
  if (!scan->columns[column]) scan->columns[column] = zeroed(sizeof(xpl_batch));
  return scan->columns[column];
}

xpl_batch *xpl_parents_batch(xpl_scan *scan) {
  if (!scan->parents) scan->parents = zeroed(sizeof(xpl_batch));
  return scan->parents;
}

// It comes after the one that was used last, so the ring has the order of a row's calls.
xpl_batch *xpl_new_call_batch(xpl_scan *scan) {
  xpl_batch *batch = zeroed(sizeof *batch);
  if (!batch) return 0;
  batch->next = scan->calls ? scan->calls->next : batch;
  if (scan->calls) scan->calls->next = batch;
  return scan->calls = batch;
}

static const xpl_value *key_of(const xpl_call *call, int i) {
  static const xpl_value absent = {.type = SQLITE_NULL};
  return i + 1 < call->argc ? &call->args[i + 1] : &absent;
}

xpl_batch *xpl_set_key(xpl_batch *batch, const xpl_call *call) {
  batch->count = 0;
  char *memory = sqlite3_realloc64(batch->key_memory, (sqlite3_uint64)key_of(call, 0)->size + key_of(call, 1)->size + 1);
  if (!memory) return 0;
  batch->function = call->function;
  batch->key_memory = memory;
  for (int i = 0; i < 2; i++) {
    xpl_value *key = &batch->key[i];
    *key = *key_of(call, i);
    if (key->size > 0) key->data = memcpy(memory, key->data, key->size);
    memory += key->size;
  }
  return batch;
}

static int same_value(const xpl_value *a, const xpl_value *b) {
  return a->size == b->size && a->type == b->type && (a->size == 0 ? a->integer == b->integer : memcmp(a->data, b->data, a->size) == 0);
}

int xpl_batch_answers(const xpl_batch *batch, const xpl_call *call) {
  return batch->function == call->function && same_value(&batch->key[0], key_of(call, 0)) && same_value(&batch->key[1], key_of(call, 1));
}

// The top bit tells a node from a handle.
static void write_node(xpl_scan *scan) {
  uint64_t node = scan->nodes[scan->row] | (uint64_t)1 << 63;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  node = __builtin_bswap64(node);
#endif
  memcpy(scan->reference + scan->node_at, &node, sizeof node);
}

int xpl_serve_node(xpl_scan *scan, sqlite3_context *context) {
  if (scan->reference_size == 0) return 0;
  write_node(scan);
  sqlite3_result_blob64(context, scan->reference, scan->reference_size, SQLITE_TRANSIENT);
  return 1;
}

// Returns the scan whose current node this is, if any.
xpl_scan *xpl_scan_at(xpl_connection *connection, const xpl_value *node) {
  if (node->type != SQLITE_BLOB || node->size == 0) return 0;
  for (xpl_scan *scan = connection->scans; scan; scan = scan->next) {
    if (scan->reference_size != node->size || scan->row >= scan->end) continue;
    write_node(scan);
    if (memcmp(scan->reference, node->data, node->size) == 0) return scan;
  }
  return 0;
}

// What memory does not allow it leaves out, and that is then evaluated again.
void xpl_set_passed(xpl_scan *scan, const xpl_value *queries, int count) {
  while (scan->passed_count > 0) sqlite3_free((void *)scan->passed[--scan->passed_count].data);
  for (int i = 0; i < count; i++) {
    char *text = queries[i].size > 0 ? sqlite3_malloc64(queries[i].size) : 0;
    if (!text) continue;
    scan->passed[scan->passed_count] = queries[i];
    scan->passed[scan->passed_count++].data = memcpy(text, queries[i].data, queries[i].size);
  }
}

int xpl_has_passed(xpl_connection *connection, const xpl_value *node, const xpl_value *query) {
  xpl_scan *scan = xpl_scan_at(connection, node);
  for (int i = 0; scan && i < scan->passed_count; i++) {
    if (same_value(&scan->passed[i], query)) return 1;
  }
  return 0;
}

int xpl_guard_holds(xpl_scan *scan) {
  xpl_guard *guard = &scan->guard;
  sqlite3 *db = scan->connection->db;
  if (guard->kind == XPL_UNTIL_WRITE) {
    const char *schema = guard->schema[0] ? guard->schema : 0; // which SQLite need not look up
    if (sqlite3_txn_state(db, schema) != SQLITE_TXN_READ) return 0;
    unsigned commits;
    return sqlite3_file_control(db, schema, SQLITE_FCNTL_DATA_VERSION, &commits) == SQLITE_OK && commits == guard->commits;
  }
  if (guard->kind == XPL_WHILE_HEAD && guard->closed_blobs == scan->connection->closed_blobs) {
    char head[sizeof guard->head];
    xpl_opened row = xpl_blob_seek(guard->blob, guard->rowid, head, sizeof head);
    return row.code == SQLITE_OK && row.size >= (int)sizeof head && memcmp(head, guard->head, sizeof head) == 0;
  }
  return guard->kind == XPL_CONSTANT;
}

// If it cannot, it leaves in call the scan and the batch that it has found.
int xpl_serve_call(xpl_connection *connection, xpl_call *call) {
  xpl_scan *scan = call->scan = xpl_scan_at(connection, &call->args[0]);
  if (!scan || !scan->calls) return 0;
  xpl_batch *batch = scan->calls->next;
  for (; !xpl_batch_answers(batch, call); batch = batch->next) {
    if (batch == scan->calls) return 0;
  }
  call->batch = scan->calls = batch;
  if (!xpl_batch_covers(batch, scan) || !xpl_guard_holds(scan)) return 0;
  xpl_serve_cell(call->context, batch, xpl_take_cell(batch, scan));
  return 1;
}
