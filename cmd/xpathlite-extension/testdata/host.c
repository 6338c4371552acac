// A host of the extension. Usage: host SQLITE_LIBRARY EXTENSION CASE [ARGUMENT]
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const char *extension;

static void *symbol(void *library, const char *name) {
  void *found = library ? dlsym(library, name) : 0;
  if (!found) {
    puts(dlerror());
    exit(1);
  }
  return found;
}

// Calls sqlite3_NAME in one copy of SQLite.
#define SQLITE(library, name, parameters) ((int (*)parameters)symbol(library, "sqlite3_" name))

typedef struct {
  void *library, *db;
  char answer[300];
} connection;

static int open_plain(connection *c, void *library) {
  c->library = library;
  return SQLITE(library, "open", (const char *, void **))(":memory:", &c->db);
}

static const char *open_loaded(connection *c, void *library) {
  char *message = "";
  open_plain(c, library);
  SQLITE(library, "enable_load_extension", (void *, int))(c->db, 1);
  return SQLITE(library, "load_extension", (void *, const char *, const char *, char **))(c->db, extension, 0, &message) ? message : "loaded";
}

static void disconnect(connection *c) { SQLITE(c->library, "close", (void *))(c->db); }

static int keep_answer(void *c, int columns, char **values, char **names) {
  snprintf(((connection *)c)->answer, sizeof((connection *)c)->answer, "%s", values[0]);
  return 0;
}

static const char *ask(connection *c, const char *sql) {
  char *message = 0;
  SQLITE(c->library, "exec", (void *, const char *, void *, void *, char **))(c->db, sql, keep_answer, c, &message);
  return message ? message : c->answer;
}

static const char *const simple = "SELECT group_concat(value) FROM xpath_each(xml_index('<r><a>1</a><a>2</a></r>'), '//a')";

static void second_copy(void *library, const char *copy) {
  connection first, second;
  puts(open_loaded(&first, library));
  const char *refusal = open_loaded(&second, dlopen(copy, RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND));
  puts(strstr(refusal, "another copy of SQLite") ? "refused" : refusal);
  puts(ask(&second, simple));
  disconnect(&second);
  puts(ask(&first, simple));
  disconnect(&first);
  puts(open_loaded(&first, library));
}

static int later_extension(void *db, char **message, const void *api) {
  printf("later ");
  return 0;
}

static void automatic(void *library) {
  void *handle = dlopen(extension, RTLD_NOW);
  SQLITE(library, "auto_extension", (void *))(symbol(handle, "sqlite3_xpath_init"));
  SQLITE(library, "auto_extension", (void *))(later_extension);
  for (int i = 0; i < 2; i++) {
    connection c;
    open_plain(&c, library);
    printf("%d ", SQLITE(library, "extended_errcode", (void *))(c.db));
    puts(ask(&c, simple));
    disconnect(&c);
    if (i == 0) dlclose(handle);
  }
}

static void stays_loaded(void *library) {
  for (int i = 0; i < 2; i++) {
    connection c;
    open_loaded(&c, library);
    puts(ask(&c, simple));
    disconnect(&c);
    puts(dlopen(extension, RTLD_NOW | RTLD_NOLOAD) ? "present" : "gone");
  }
}

static void file_limit(void *library) {
  struct rlimit limit;
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = 100;
  setrlimit(RLIMIT_NOFILE, &limit);
  connection c;
  open_loaded(&c, library);
  getrlimit(RLIMIT_NOFILE, &limit);
  printf("%d\n", (int)limit.rlim_cur);
}

// The rest is about signals, which this process sends only to itself.

static const char *const busy =
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 15) "
    "SELECT sum(xpath_number('<r>' || replace(hex(zeroblob(20000)), '00', '<a k=\"v\">text</a>') || i || '</r>', "
    "  replace(hex(zeroblob(i * i)), '00', '(') || 'count(//a[@k = \"v\"])' || replace(hex(zeroblob(i * i)), '00', ')'))) FROM n";

static _Thread_local volatile int is_host_thread;
static atomic_int handled, strayed, calm;

static void handle(int number) {
  volatile char frame[16 << 10];
  for (size_t i = 0; i < sizeof frame; i += 8) frame[i] = 0x5A;
  handled++;
  strayed += !is_host_thread && number != SIGCHLD; // which the runtime's monitor thread cannot block
}

static void *storm(void *number) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, 0);
  while (!calm) {
    kill(getpid(), *(int *)number);
    usleep(50);
  }
  return 0;
}

static void set_handler(int number, void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
  sigfillset(&action.sa_mask);
  sigaction(number, &action, 0);
}

static void *work(void *c) {
  is_host_thread = 1;
  sigset_t none;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, 0);
  puts(ask(c, busy));
  return 0;
}

// The handler comes after loading, and after collections that could have shrunk a stack.
static void signals(void *library, int number, int on_new_thread) {
  connection c;
  open_loaded(&c, library);
  work(&c);
  set_handler(number, handle);
  pthread_t sender, worker;
  pthread_create(&sender, 0, storm, &number);
  if (on_new_thread) {
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    pthread_sigmask(SIG_BLOCK, &one, 0);
    pthread_create(&worker, 0, work, &c);
    pthread_join(worker, 0);
  } else {
    work(&c);
  }
  calm = 1;
  pthread_join(sender, 0);
  printf("handled during the call: %s; on other threads: %d\n", handled > 20 ? "yes" : "no", strayed);
}

// Each handler is set right between two calls, as Node sets one for each child process.
static void new_handlers(void *library, int number) {
  connection c;
  pthread_t sender;
  open_loaded(&c, library);
  ask(&c, "CREATE TABLE t AS SELECT '<r>' || replace(hex(zeroblob(20000)), '00', '<a k=\"v\">text</a>') || '</r>' AS x");
  signal(number, SIG_IGN);
  pthread_create(&sender, 0, storm, &number);
  for (int i = 0; i < 10; i++) {
    for (int j = 0; j < 20; j++) ask(&c, "SELECT xpath_exists('<a/>', '/a')");
    set_handler(number, handle);
    ask(&c, "SELECT xpath_number(x, 'count(//a[@k])') FROM t");
  }
  calm = 1;
  pthread_join(sender, 0);
  puts(c.answer);
}

static void *interrupted_db;
static int (*interrupt)(void *);
static void stop_statement(int number) { interrupt(interrupted_db); }

// As the sqlite3 shell does at Ctrl-C, a handler stops one call that would take hours.
static void interrupts(void *library) {
  connection c;
  open_loaded(&c, library);
  interrupted_db = c.db;
  interrupt = SQLITE(library, "interrupt", (void *));
  set_handler(SIGALRM, stop_statement);
  ask(&c, "CREATE TABLE t AS SELECT xml_index('<r>' || replace(hex(zeroblob(200000)), '00', '<a>text</a>') || '</r>') AS x");
  ualarm(200000, 200000);
  const char *answer = ask(&c, "SELECT xpath_number(x, 'count(//a[preceding::a[concat(., position()) = last()]])') FROM t");
  ualarm(0, 0);
  puts(strstr(answer, "interrupted") ? "interrupted" : answer);
}

// A host that blocks a signal in order to wait for it must be the one to get it.
static void waits(void *library, int number) {
  sigset_t one, before, after;
  sigemptyset(&one);
  sigaddset(&one, SIGCHLD);
  sigaddset(&one, number);
  pthread_sigmask(SIG_BLOCK, &one, 0);
  pthread_sigmask(SIG_BLOCK, 0, &before);
  connection c;
  open_loaded(&c, library);
  puts(ask(&c, busy));
  pthread_sigmask(SIG_BLOCK, 0, &after);
  for (int i = 1; i < NSIG; i++) {
    if (sigismember(&before, i) != sigismember(&after, i)) printf("the mask has changed for %d\n", i);
  }
  kill(getpid(), number);
  usleep(20000);
  puts(sigtimedwait(&one, 0, &(struct timespec){0}) == number ? "received" : "lost");
}

static int signal_named(const char *name) { return strcmp(name, "SIGCHLD") == 0 ? SIGCHLD : SIGUSR2; }

int main(int argc, char **argv) {
  void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
  const char *name = argv[3];
  extension = argv[2];
  if (strcmp(name, "find") == 0) {
    Dl_info info;
    dladdr(symbol(library, "sqlite3_load_extension"), &info);
    printf("%s", info.dli_fname);
  }
  if (strcmp(name, "second-copy") == 0) second_copy(library, argv[4]);
  if (strcmp(name, "automatic") == 0) automatic(library);
  if (strcmp(name, "stays-loaded") == 0) stays_loaded(library);
  if (strcmp(name, "file-limit") == 0) file_limit(library);
  if (strcmp(name, "signals") == 0) signals(library, signal_named(argv[4]), 0);
  if (strcmp(name, "signals-on-new-thread") == 0) signals(library, signal_named(argv[4]), 1);
  if (strcmp(name, "new-handlers") == 0) new_handlers(library, SIGUSR2);
  if (strcmp(name, "interrupts") == 0) interrupts(library);
  if (strcmp(name, "waits") == 0) waits(library, SIGUSR2);
  return 0;
}
