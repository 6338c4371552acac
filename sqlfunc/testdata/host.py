"""Serves the requests of application_test.go with the extension: a line of JSON in, and one out."""
import json
import sqlite3
import sys

Value = None | int | float | str | bytes
READING = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION)


def connect() -> sqlite3.Connection:
    db = sqlite3.connect(sys.argv[2], isolation_level=None, timeout=0)
    db.enable_load_extension(True)
    db.load_extension(sys.argv[1])
    db.execute("PRAGMA synchronous = OFF")
    return db


def show(rows: list[tuple[Value, ...]]) -> str:
    return "\n".join("|".join("NULL" if value is None else str(value) for value in row) for row in rows)


class Application:
    def __init__(self) -> None:
        self.own, self.other = connect(), connect()
        self.own.create_function("elsewhere", 1, lambda sql: self.other.execute(sql).rowcount)
        self.cursor = self.own.cursor()
        self.kept: Value = None
        self.calls = self.traced = 0

    def run(self, db: sqlite3.Connection, sql: str) -> sqlite3.Cursor:
        return db.execute(sql, {"kept": self.kept})

    def serve(self, verb: str, text: str) -> str:
        match verb:
            case "run":
                return show(self.run(self.own, text).fetchall())
            case "other":
                return show(self.run(self.other, text).fetchall())
            case "keep":
                self.kept = self.run(self.own, text).fetchall()[0][0]
            case "start":
                self.cursor = self.run(self.own, text)
                self.kept = self.cursor.fetchone()[0]
            case "finish":
                return show(self.cursor.fetchall()[-1:])
            case "readonly":
                self.own.set_authorizer(lambda action, *_: sqlite3.SQLITE_OK if action in READING else sqlite3.SQLITE_DENY)
            case "hide":
                self.own.set_authorizer(
                    lambda action, table, *_: sqlite3.SQLITE_DENY if (action, table) == (sqlite3.SQLITE_READ, text) else sqlite3.SQLITE_OK)
            case "progress":
                every, stop_at = map(int, text.split())
                self.calls = 0
                self.own.set_progress_handler(lambda: self.count_call() == stop_at, every)
            case "calls":
                return str(self.calls)
            case "trace":
                self.traced = 0
                self.own.set_trace_callback(lambda sql: self.count_trace(text in sql))
            case "traced":
                return str(self.traced)
            case _:
                raise ValueError(verb)
        return ""

    def count_call(self) -> int:
        self.calls += 1
        return self.calls

    def count_trace(self, matches: bool) -> None:
        self.traced += matches


application = Application()
for line in sys.stdin:
    try:
        answer = application.serve(*json.loads(line))
    except sqlite3.Error as error:
        answer = f"error: {error}"
    print(json.dumps(answer), flush=True)
