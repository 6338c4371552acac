"""How work and paths are handed to Dask."""

from __future__ import annotations

import functools
import os
import uuid
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Union

import dask

Path = Union[str, "os.PathLike[str]"]


def task(function: Callable[..., object], *arguments: object) -> Any:
    """Returns a call for Dask to make. Dask sees none of the arguments, so it takes none for a key, and reuses no earlier result."""
    return dask.delayed(functools.partial(function, *arguments))(dask_key_name=f"{function.__name__.strip('_')}-{uuid.uuid4().hex}")


class Given(NamedTuple):
    """A path or a pattern as any worker can use it, whatever its working directory."""

    start: str  # the folder that it is relative to, which is no part of a pattern
    path: str


def given(paths: Path | Iterable[Path]) -> list[Given]:
    texts = [os.fsdecode(paths)] if isinstance(paths, (str, bytes, os.PathLike)) else [os.fsdecode(path) for path in paths]
    if "" in texts:
        raise FileNotFoundError('a path is empty; write "." for the working directory')
    return [Given("/" if os.path.isabs(text) else os.getcwd(), text) for text in texts]


def tidy(path: str) -> str:
    """Returns an absolute path without "." and "..". Unlike normpath, it names the same file if ".." follows a link."""
    if "/.." not in path:
        return os.path.normpath("/" + path.lstrip("/"))
    result = "/"
    for part in path.split("/"):
        if part == "..":
            result = os.path.dirname(os.path.realpath(result) if os.path.islink(result) else result)
        elif part not in ("", "."):
            result = os.path.join(result, part)
    return result


def absolute_all(paths: Path | Iterable[Path]) -> list[str]:
    return [tidy(os.path.join(*path)) for path in given(paths)]
