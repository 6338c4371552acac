"""Which files a load reads, how it reads them, and which of them go into one shard."""

from __future__ import annotations

import fnmatch
import glob
import json
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from ._tasks import Given, tidy

_COMPRESSED = re.compile(r"(?<=[^/])\.(gz|bz2|xz|zst)\Z", re.IGNORECASE)
_PACKED = re.compile(r"\.(gz|bz2|xz|zst|zip|tgz|tbz2|txz)\Z", re.IGNORECASE)
_PACKED_RATIO = 8  # about how far XML compresses

# By default a small load is still spread over several workers, and a large one has tasks of some seconds.
_LEAST_SHARDS = 16
_LARGEST_SHARD = 256 << 20


class Reading(NamedTuple):
    """The options of `xpathlite load`."""

    split: list[str]
    include: list[str]
    encoding: str | None
    repair: bool
    html: bool
    search: bool

    def flags(self) -> list[str]:
        flags = [f"--split={path}" for path in self.split] + [f"--include={pattern}" for pattern in self.include]
        if self.encoding is not None:
            flags.append(f"--encoding={self.encoding}")
        return flags + [flag for flag, on in (("--repair", self.repair), ("--html", self.html), ("--search", self.search)) if on]

    def wants(self, file: str) -> bool:
        """Tells whether to read a file of a folder, given its name there."""
        unpacked = _COMPRESSED.sub("", file).removesuffix(".zip")
        if self.include:
            return any(fnmatch.fnmatchcase(name, pattern) for name in (file, unpacked) for pattern in self.include)
        return unpacked.lower().endswith((".html", ".htm", ".xhtml") if self.html else ".xml")


class File(NamedTuple):
    path: str
    name: str  # of its document; those of its records and members start with it
    size: int  # of its XML, estimated if it is compressed
    stamp: str  # differs if loading it may give something else


class Found(NamedTuple):
    files: list[File]  # in order of name
    errors: list[str]
    notes: list[str]


def find(paths: list[Given], reading: Reading) -> Found:
    """Turns files, folders and patterns into files. Of two whose documents could have one name, the second is an error."""
    found = Found([], [], [])
    flags = reading.flags()
    by_name: dict[str, File] = {}
    for path in sorted({file for path in paths for file in _expand(path, reading, found.notes)}):
        file = _describe(path, flags)
        if first := next((by_name[name] for name in _claimants(file.name) if name in by_name), None):
            found.errors.append(f"{path}: not loaded: its name is also that of {first.path}, or of a part of it")
        else:
            by_name[file.name] = file
    found.files.extend(by_name[name] for name in sorted(by_name))
    return found


def _expand(given: Given, reading: Reading, notes: list[str]) -> Iterator[str]:
    path = os.path.join(*given)
    matches = [path]
    if not os.path.lexists(path):
        matches = glob.glob(os.path.join(glob.escape(given.start), given.path), recursive=True)
        if "**" in given.path.split("/"):  # it goes into the folders itself
            matches = [match for match in matches if not os.path.isdir(match)]
    if not matches:
        raise FileNotFoundError(f"{path}: a worker finds no such file")
    for match in map(tidy, matches):
        if os.path.isdir(match):
            yield from _search(match, reading, notes)
        else:
            yield match


def _search(root: str, reading: Reading, notes: list[str]) -> list[str]:
    """Returns the chosen files below a folder. It passes over what is hidden, and links to folders."""
    files, others, folders = [], 0, [root]
    while folders:
        with os.scandir(folders.pop()) as entries:
            for entry in entries:
                if entry.name.startswith("."):
                    continue
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)
                elif reading.wants(entry.name) and not entry.is_dir():
                    files.append(entry.path)
                else:
                    others += 1
    if not files:
        raise FileNotFoundError(f"{root}: no file to load is in this folder; include= chooses files by name")
    if others:
        notes.append(f"{root}: passed over {others} of its files; include= chooses files by name")
    return files


def _describe(path: str, flags: list[str]) -> File:
    status = os.stat(path)
    # The command writes a byte that is not UTF-8 as %XX.
    name = re.sub("[\udc80-\udcff]", lambda byte: f"%{ord(byte[0]) & 0xFF:02X}", _COMPRESSED.sub("", path))
    size = status.st_size * (_PACKED_RATIO if _PACKED.search(path) else 1)
    return File(path, name, size, json.dumps([path, status.st_size, status.st_mtime_ns, flags]))


def _claimants(name: str) -> Iterator[str]:
    """Yields the names of the files that could give a document of this name: whole, as a record, or as a member."""
    yield name
    name = re.sub(r"#[0-9]{10}\Z", "", name)
    while name:
        yield name
        name = name.rpartition("/")[0]


def group(files: list[File], shard_size: int | None) -> list[list[File]]:
    """Parts files into runs that have about shard_size bytes of XML."""
    if shard_size is None:
        shard_size = min(sum(file.size for file in files) // _LEAST_SHARDS, _LARGEST_SHARD)
    groups: list[list[File]] = []
    size = 0
    for file in files:
        if not groups or size + file.size // 2 > shard_size:
            groups.append([])
            size = 0
        groups[-1].append(file)
        size += file.size
    return groups
