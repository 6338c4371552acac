"""Loading: one task makes the plan, some clear the way, and one makes each new shard."""

from __future__ import annotations

import contextlib
import uuid
import warnings
from collections.abc import Iterable
from typing import NamedTuple

import dask

from ._files import File, Found, Reading, find, group
from ._shards import Built, Load, shards_in, stamps
from ._tasks import Given, Path, absolute_all, given, task


class LoadError(Exception):
    """Some files could not be loaded. `messages` names each, as path:line:column: cause, and `shards` holds all the others."""

    def __init__(self, messages: list[str], shards: list[str]) -> None:
        super().__init__(messages, shards)
        self.messages = messages
        self.shards = shards

    def __str__(self) -> str:
        return "\n".join(["some files could not be loaded; the others are in this error's shards", *self.messages])


class _Plan(NamedTuple):
    keep: dict[str, str]  # shards, each with the first name in it
    drop: list[str]
    take_out: dict[str, list[str]]  # names, by shard
    build: list[list[File]]


def load(
    files: Path | Iterable[Path],
    folder: Path,
    *,
    split: str | Iterable[str] = (),
    include: str | Iterable[str] = (),
    encoding: str | None = None,
    repair: bool = False,
    html: bool = False,
    search: bool = False,
    shard_size: int | None = None,
) -> list[str]:
    """Indexes files into shards in a folder, on Dask's workers, and returns the shards that hold exactly those files.

    `files` are paths of files or folders, or patterns such as "data/**/*.xml.gz". A shard is a database with the collection
    `documents`, and takes about `shard_size` bytes of XML. The other options are the flags of `xpathlite load`.

    What the folder has of an unchanged file is used again, that of a changed one is replaced, and other files stay.
    If some files are bad, the rest are loaded and LoadError is raised. Repairs are reported as a warning.
    """
    if shard_size is not None and shard_size <= 0:
        raise ValueError(f"shard_size must be a positive number of bytes, not {shard_size}")
    reading = Reading(_strings(split), _strings(include), encoding, repair, html, search)
    run = Load(absolute_all([folder])[0], uuid.uuid4().hex[:12])
    try:
        plan, found = task(_survey, run, given(files), reading, shard_size).compute()
        built = _carry_out(run, plan, reading)
    except BaseException:
        with contextlib.suppress(Exception):  # the cluster may be gone
            task(run.end).compute()
        raise
    task(run.end).compute()

    first_names = plan.keep | {result.shard: members[0].name for result, members in zip(built, plan.build) if result.shard}
    shards = sorted(first_names, key=first_names.__getitem__)
    if notes := found.notes + [line for result in built if not result.failed for line in result.messages]:
        warnings.warn("\n".join(notes), stacklevel=2)
    if found.errors or any(result.failed for result in built):
        raise LoadError(found.errors + [line for result in built if result.failed for line in result.messages], shards)
    return shards


def _strings(value: str | Iterable[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())


def _survey(run: Load, paths: list[Given], reading: Reading, shard_size: int | None) -> tuple[_Plan, Found]:
    """Keeps each shard that has only unchanged files of this load. The load's other files leave their shards, and are read again."""
    found = find(paths, reading)
    run.begin()
    run.check(reading.flags())
    wanted = {file.name: file.stamp for file in found.files}
    kept: set[str] = set()
    plan = _Plan({}, [], {}, [])
    for shard in shards_in(run.folder):
        held = stamps(shard)
        names = [name for name in held if name in wanted]
        if not names:
            continue
        if len(names) < len(held):
            plan.take_out[shard] = names
        elif held.items() <= wanted.items() and kept.isdisjoint(names):
            plan.keep[shard] = min(names)
            kept.update(names)
        else:
            plan.drop.append(shard)
    plan.build.extend(group([file for file in found.files if file.name not in kept], shard_size))
    return plan, found._replace(files=[])


def _carry_out(run: Load, plan: _Plan, reading: Reading) -> tuple[Built, ...]:
    trimmed = enumerate(plan.take_out.items(), start=len(plan.build))
    # Dask repeats the task of a worker that dies. This also covers a command that is killed, and a passing fault of the storage.
    with dask.annotate(retries=2):
        clear = [task(run.drop, shard) for shard in plan.drop]
        clear += [task(run.take_out, shard, names, number) for number, (shard, names) in trimmed]
        build = [task(run.build, files, reading.flags(), number) for number, files in enumerate(plan.build)]
    dask.compute(*clear)
    built: tuple[Built, ...] = dask.compute(*build)
    return built
