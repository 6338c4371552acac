"""The folder of shards, as the workers see it.

A shard is a database with the collection `documents`, and the table `xpathlite_files` of the files that it holds. The
folder has no other state. No file is in two shards at any moment, because a load takes files out of the old shards before
it makes a new one.

Each change to the folder is one rename from or into the load's scratch folder. A load starts by taking away the scratch
folders of earlier ones. That clears their leftovers, and keeps any task of theirs that still runs from changing a shard.

The command does all the writing of documents. So this works in a forked worker, and with any Python's SQLite.
"""

from __future__ import annotations

import contextlib
import os
import pathlib
import shutil
import sqlite3
import subprocess
import uuid
from collections.abc import Iterator
from typing import NamedTuple

from .. import _COMMAND
from ._files import File

_SCRATCH = ".load-"

# What the file f gives: the members of an archive, and also a document or its records. The ranges use the index of names.
_IS_MEMBER = "d.name > f.name || '/' AND d.name < f.name || '0'"
_IS_RECORD = f"substr(d.name, length(f.name) + 1) GLOB '#{'[0-9]' * 10}'"
_IS_WHOLE = f"d.name >= f.name AND d.name < f.name || '$' AND (d.name = f.name OR {_IS_RECORD})"
_GIVES = (_IS_WHOLE, _IS_MEMBER)


class Built(NamedTuple):
    shard: str | None  # None if no file gave a document
    failed: bool
    messages: list[str]


def shards_in(folder: str) -> list[str]:
    return sorted(os.path.join(folder, name) for name in os.listdir(folder) if name.startswith("shard-") and name.endswith(".db"))


def read_only(shard: str) -> str:
    """Returns the URI that opens a shard for reading, and never makes one."""
    return pathlib.Path(shard).as_uri() + "?mode=ro"


@contextlib.contextmanager
def naming(shard: str) -> Iterator[None]:
    """Adds the shard to SQLite's errors."""
    try:
        yield
    except sqlite3.Error as error:
        error.args = (f"{shard}: {error}",)
        raise


def stamps(shard: str) -> dict[str, str | None]:
    """Returns the stamp of each file in a shard, by its name."""
    with naming(shard), contextlib.closing(sqlite3.connect(read_only(shard), uri=True)) as db:
        return dict(db.execute("SELECT name, stamp FROM xpathlite_files"))


class Load(NamedTuple):
    """One call of load. Dask may run any of its tasks again, also while an earlier attempt is still running."""

    folder: str
    token: str

    @property
    def scratch(self) -> str:
        return os.path.join(self.folder, _SCRATCH + self.token)

    def shard(self, number: int) -> str:
        """Returns a path that no other load uses. So a list of shards that is out of date fails, and does not give other rows."""
        return os.path.join(self.folder, f"shard-{self.token}-{number:06}.db")

    def begin(self) -> None:
        os.makedirs(self.scratch, exist_ok=True)
        for name in os.listdir(self.folder):
            if name.startswith(_SCRATCH) and name != _SCRATCH + self.token:
                with contextlib.suppress(FileNotFoundError):
                    os.rename(os.path.join(self.folder, name), self._draft())

    def end(self) -> None:
        gone = self.scratch + "-ended"
        with contextlib.suppress(FileNotFoundError):
            os.rename(self.scratch, gone)
        shutil.rmtree(gone, ignore_errors=True)  # the next load takes what is left

    def check(self, flags: list[str]) -> None:
        """Has the command refuse bad options before any shard is touched. With good ones it only finds its input empty."""
        with self._attempt() as draft:
            _run("load", "--quiet", *flags, "--name=empty", "--", draft, "-", refusal=ValueError)

    def drop(self, shard: str) -> None:
        with self._attempt() as draft:
            if os.path.exists(shard):
                os.rename(shard, draft)
        _sync(self.folder)

    def take_out(self, shard: str, names: list[str], number: int) -> None:
        """Removes some files from a shard, which then has a new path."""
        with self._attempt() as draft:
            if not os.path.exists(shard):
                return
            shutil.copyfile(shard, draft)
            with contextlib.closing(sqlite3.connect(draft)) as db, db:
                db.execute("CREATE TABLE leaving(name TEXT PRIMARY KEY)")
                db.executemany("INSERT INTO leaving VALUES (?)", zip(names))
            ids = " UNION ".join(f"SELECT d.rowid FROM leaving AS f CROSS JOIN documents_docs AS d ON {test}" for test in _GIVES)
            _run(
                "sql", draft, f"DELETE FROM documents WHERE rowid IN ({ids})", "DELETE FROM xpathlite_files WHERE name IN leaving",
                "DROP TABLE leaving", "INSERT INTO documents(documents) VALUES ('optimize')", "VACUUM",
            )
            os.replace(draft, shard)
            os.rename(shard, self.shard(number))
        _sync(self.folder)

    def build(self, files: list[File], flags: list[str], number: int) -> Built:
        """Makes a shard of those files that can be read."""
        with self._attempt() as draft:
            runs = [_run("load", "--quiet", "--collection=documents", *flags, "--", draft, *paths) for paths in _command_lines(files)]
            failed = any(run.returncode for run in runs)
            messages = [line for run in runs for line in run.stderr.splitlines()]
            if not os.path.exists(draft) or not _record(draft, files, failed):
                return Built(None, failed, messages)
            os.replace(draft, self.shard(number))
        _sync(self.folder)
        return Built(self.shard(number), failed, messages)

    def _draft(self) -> str:
        return os.path.join(self.scratch, uuid.uuid4().hex)

    @contextlib.contextmanager
    def _attempt(self) -> Iterator[str]:
        """Gives a path of its own to one attempt at a task. If the scratch folder goes, that is the cause of whatever else fails."""
        draft = self._draft()
        self._require_scratch()
        try:
            yield draft
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.remove(draft)
            self._require_scratch()

    def _require_scratch(self) -> None:
        if not os.path.isdir(self.scratch):
            raise RuntimeError(f"{self.folder}: another load has taken over this folder, or the workers do not all share it")


def _run(*arguments: str, refusal: type[Exception] = RuntimeError) -> subprocess.CompletedProcess[str]:
    """Runs the command, which may end with 1 for bad files."""
    run = subprocess.run([_COMMAND, *arguments], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="backslashreplace")
    if run.returncode not in (0, 1):
        raise refusal(run.stderr.partition("\nhint: ")[0].strip() or f"xpathlite {arguments[0]} ended with status {run.returncode}")
    return run


def _command_lines(files: list[File]) -> Iterator[list[str]]:
    """Parts the paths into as few lists as the system takes for arguments."""
    room = min(os.sysconf("SC_ARG_MAX"), 2 << 20) // 2
    paths: list[str] = []
    size = 0
    for file in files:
        paths.append(file.path)
        size += len(os.fsencode(file.path)) + 9  # with a NUL and a pointer
        if size >= room:
            yield paths
            paths, size = [], 0
    if paths:
        yield paths


def _record(draft: str, files: list[File], failed: bool) -> bool:
    """Lists in a shard the files that gave documents, and tells whether there are any."""
    whole, members = (f"EXISTS (SELECT 1 FROM documents_docs AS d WHERE {test})" for test in _GIVES)
    with contextlib.closing(sqlite3.connect(draft)) as db, db:
        db.execute("CREATE TABLE xpathlite_files(name TEXT PRIMARY KEY, stamp TEXT)")
        db.executemany("INSERT INTO xpathlite_files VALUES (?, ?)", ((file.name, file.stamp) for file in files))
        if failed:
            db.execute(f"DELETE FROM xpathlite_files AS f WHERE NOT {whole} AND NOT {members}")
            # An archive may lack a member. Without a stamp, the next load reads it again and says so again.
            db.execute(f"UPDATE xpathlite_files AS f SET stamp = NULL WHERE {members}")
        return db.execute("SELECT 1 FROM xpathlite_files").fetchone() is not None


def _sync(folder: str) -> None:
    """Keeps renames in order across a loss of power. SQLite has synced the files themselves."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
