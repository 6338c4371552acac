"""How work and paths are handed to Dask."""

from __future__ import annotations

import functools
import os
import uuid
from collections.abc import Callable, Iterable
from typing import Any, Union

import dask

Path = Union[str, "os.PathLike[str]"]


def task(function: Callable[..., object], *arguments: object) -> Any:
    """Returns a call for Dask to make. Dask sees none of the arguments, so it takes none for a key, and reuses no earlier result."""
    return dask.delayed(functools.partial(function, *arguments))(dask_key_name=f"{function.__name__.strip('_')}-{uuid.uuid4().hex}")


def absolute(path: Path) -> str:
    """Returns a path as any worker can use it, whatever its working directory."""
    return "/" + os.path.abspath(os.fsdecode(path)).lstrip("/")


def absolute_all(paths: Path | Iterable[Path]) -> list[str]:
    if isinstance(paths, (str, bytes, os.PathLike)):
        return [absolute(paths)]
    return [absolute(path) for path in paths]
