"""Takes every way into the extension in a forked child."""
import os
import signal
import sqlite3
import sys

COUNT = "SELECT xpath_eval('<r><a/><a/></r>', 'count(//a)')"


def connect():
    db = sqlite3.connect(":memory:")
    db.enable_load_extension(True)
    db.load_extension(sys.argv[1])
    return db


def attempt(name, action):
    try:
        outcome = action()
    except sqlite3.OperationalError as error:
        outcome = "refused" if "fork" in str(error) and "spawn" in str(error) else error
    print(f"{name}: {outcome}", flush=True)


def in_child(work):
    if os.fork() == 0:
        signal.alarm(60)
        work()
        os._exit(0)
    return os.wait()[1]


in_child(lambda: attempt("worker forked before loading", lambda: [(int(n),) for n, in connect().execute(COUNT)]))

db = connect()
db.execute("CREATE TABLE t AS SELECT xml_index('<r><a>1</a><a>2</a><a>3</a><a>4</a></r>') AS doc")
db.execute("CREATE TABLE two AS SELECT '<a/>' AS doc UNION ALL SELECT '<b/>'")
columns = db.execute("SELECT value FROM xpath_each(xml_doc('t', 'doc', 1), '//a')")
filters = db.execute("SELECT 1 FROM two, xpath_each(two.doc, '/*')")
# These wait with a cursor, with a statement's document, and with a result that is Go's memory.
idle_cursor = db.execute("SELECT value FROM xpath_each('<r><a/><a/></r>', '//a')")
holder = db.execute("SELECT xpath_exists(xml_doc('t', 'doc', 1), '/r') FROM two")
lent = db.execute("SELECT xml_index('<a>' || hex(randomblob(2000000)) || '</a>') FROM two")
unused = connect()


def child():
    attempt("load", connect)
    attempt("function", lambda: db.execute(COUNT).fetchall())
    attempt("new cursor", lambda: db.execute("SELECT 1 FROM xpath_each('<a/>', '/a')").fetchall())
    attempt("column of an open cursor", columns.fetchall)
    attempt("next filter of an open cursor", filters.fetchall)
    attempt("plain SQL", lambda: db.execute("SELECT count(*) FROM t").fetchall())
    for inherited in idle_cursor, holder, lent, db, unused:
        inherited.close()
    print("closed", flush=True)


print("child's status:", in_child(child))
print("parent:", int(db.execute(COUNT).fetchone()[0]), len(columns.fetchall()), holder.fetchone()[0], filters.fetchone()[0])
