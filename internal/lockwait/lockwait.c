#include <stdlib.h>
#include <string.h>

// The part of SQLite's C interface that is used here: a Go package cannot reach
// another module's headers. SQLite keeps these numbers and layouts fixed.
enum { SQLITE_OK = 0, SQLITE_BUSY = 5, SQLITE_INTERRUPT = 9 };
enum { SQLITE_FCNTL_FILE_POINTER = 7, SQLITE_FCNTL_VFSNAME = 12 };

typedef struct sqlite3_file sqlite3_file;
typedef void (*other_method)(void);

// Version 3 of the structure.
typedef struct {
  int iVersion;
  int (*xClose)(sqlite3_file *);
  other_method xRead, xWrite, xTruncate, xSync, xFileSize;
  int (*xLock)(sqlite3_file *, int);
  other_method xUnlock, xCheckReservedLock, xFileControl, xSectorSize, xDeviceCharacteristics, xShmMap;
  int (*xShmLock)(sqlite3_file *, int, int, int);
  other_method xShmBarrier, xShmUnmap, xFetch, xUnfetch;
} sqlite3_io_methods;

struct sqlite3_file {
  const sqlite3_io_methods *pMethods;
};

int sqlite3_file_control(void *db, const char *schema, int operation, void *argument);
const char *sqlite3_db_filename(void *db, const char *schema);
const char *sqlite3_uri_parameter(const char *filename, const char *name);
void *sqlite3_next_stmt(void *db, void *statement);
int sqlite3_stmt_busy(void *statement);
void sqlite3_free(void *);
// Weak, because go-sqlite3 can be linked to a system's SQLite from before 3.41.
int sqlite3_is_interrupted(void *db) __attribute__((weak));

// The methods of one open file. They are freed when it closes, which is before its connection is.
typedef struct {
  sqlite3_io_methods methods; // first, so that pMethods points to the whole
  const sqlite3_io_methods *original;
  void *db;
} watcher;

static const watcher *watcher_of(sqlite3_file *file) { return (const watcher *)file->pMethods; }

// An interrupt stays set after its statement, and must not fail a later backup.
static int is_running(void *db) {
  for (void *s = sqlite3_next_stmt(db, 0); s; s = sqlite3_next_stmt(db, s)) {
    if (sqlite3_stmt_busy(s)) return 1;
  }
  return 0;
}

static int unless_interrupted(const watcher *w, int code) {
  return code == SQLITE_BUSY && sqlite3_is_interrupted(w->db) && is_running(w->db) ? SQLITE_INTERRUPT : code;
}

static int lock_file(sqlite3_file *file, int level) {
  const watcher *w = watcher_of(file);
  return unless_interrupted(w, w->original->xLock(file, level));
}

static int lock_log(sqlite3_file *file, int offset, int count, int flags) {
  const watcher *w = watcher_of(file);
  return unless_interrupted(w, w->original->xShmLock(file, offset, count, flags));
}

static int close_file(sqlite3_file *file) {
  const watcher *w = watcher_of(file);
  file->pMethods = w->original;
  free((void *)w);
  return file->pMethods->xClose(file);
}

// Another VFS may know its files by their methods, and a shared cache's file has many connections.
static int is_own_plain_file(void *db) {
  char *vfs = 0;
  sqlite3_file_control(db, "main", SQLITE_FCNTL_VFSNAME, &vfs);
  int plain = vfs && (strcmp(vfs, "unix") == 0 || strcmp(vfs, "win32") == 0);
  sqlite3_free(vfs);
  const char *filename = sqlite3_db_filename(db, "main");
  if (!plain || !filename || !*filename) return 0;
  const char *cache = sqlite3_uri_parameter(filename, "cache");
  return !cache || strcmp(cache, "private") == 0;
}

void xpl_watch_locks(void *db) {
  sqlite3_file *file = 0;
  if (!sqlite3_is_interrupted || !is_own_plain_file(db)) return;
  if (sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, &file) != SQLITE_OK) return;
  if (!file || !file->pMethods || file->pMethods->iVersion < 3 || file->pMethods->xClose == close_file) return;
  watcher *w = malloc(sizeof *w);
  if (!w) return;
  *w = (watcher){.methods = *file->pMethods, .original = file->pMethods, .db = db};
  w->methods.iVersion = 3;
  w->methods.xClose = close_file;
  w->methods.xLock = lock_file;
  w->methods.xShmLock = lock_log;
  file->pMethods = &w->methods;
}
