"""Querying: a partition of a DataFrame from each shard.

Dask needs one type for each column before it computes, and SQLite has types only for values. So unless the caller gives
the types, the rows of all shards are read first, and stay on the workers while their types are compared.
"""

from __future__ import annotations

import contextlib
import functools
import math
import os
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Union

import dask
import dask.dataframe
import dask.dataframe.utils
import pandas

from .. import connect
from ._shards import naming, read_only, shards_in
from ._tasks import Path, absolute_all, task

Parameters = Union[Sequence[Any], Mapping[str, Any]]

_NULL: type = type(None)
_LARGEST_EXACT = 2**53  # of the integers in a float


class _LongInteger:
    """Stands among the types of a column for an integer that a float would round."""


class _Column(NamedTuple):
    name: str
    types: frozenset[type]

    def dtype(self) -> str:
        """Returns what pandas would choose, except that no integer is rounded."""
        if self.types and self.types <= {int, _LongInteger}:
            return "int64"
        if self.types - {_NULL} and self.types <= {int, float, _NULL}:
            return "float64"
        return "object"


class _Rows(NamedTuple):
    shard: str
    columns: list[_Column]
    frame: pandas.DataFrame  # has every value as SQLite gave it


def read_sql(
    sql: str, shards: Path | Iterable[Path], params: Parameters = (), *, meta: Mapping[str, Any] | None = None
) -> dask.dataframe.DataFrame:
    """Runs a statement on each shard, and returns all the rows, with a partition for each shard.

    `shards` are what load returned, or its folder. `params` are bound as in sqlite3. The statement runs at once, and its
    rows stay on the workers. If `meta` gives the name and dtype of each column, it runs only when the DataFrame is computed.
    """
    if not isinstance(params, (Sequence, Mapping)) or isinstance(params, (str, bytes)):
        raise TypeError(f"params must be a sequence or a mapping, not {type(params).__name__}")
    paths = task(_list, absolute_all(shards)).compute()
    if meta is None:
        parts = dask.persist(*(task(_query, sql, params, shard) for shard in paths))
        dtypes = _common_dtypes(dict(zip(paths, dask.compute(*(part.columns for part in parts)))))
    else:
        parts = [task(_query, sql, params, shard) for shard in paths]
        dtypes = dict(meta)
    convert = dask.delayed(functools.partial(_convert, dtypes))
    empty = pandas.DataFrame({name: _empty(pandas.api.types.pandas_dtype(dtype)) for name, dtype in dtypes.items()})
    with dask.config.set({"dataframe.convert-string": False}):  # later versions of Dask would make text of numbers and blobs
        return dask.dataframe.from_delayed([convert(part) for part in parts], meta=empty, verify_meta=False)


def _empty(dtype: Any) -> pandas.Series:
    """Describes a column to Dask. Where each shard finds its own categories, Dask must not take it that there are none."""
    column = pandas.Series(dtype=dtype)
    if isinstance(dtype, pandas.CategoricalDtype) and dtype.categories is None:
        return dask.dataframe.utils.clear_known_categories(column)
    return column


def _list(paths: list[str]) -> list[str]:
    """Returns each shard once. Without any, an empty one in memory gives the columns."""
    shards = []
    for path in paths:
        if not os.path.exists(path):
            raise FileNotFoundError(f"{path}: a worker finds no such shard; a later load may have replaced it")
        found = shards_in(path) if os.path.isdir(path) else [path]
        if not found:
            raise FileNotFoundError(f"{path}: no shard is in this folder")
        shards += found
    return list(dict.fromkeys(shards)) or [":memory:"]


def _open(shard: str) -> sqlite3.Connection:
    if shard != ":memory:":
        return connect(read_only(shard), uri=True)
    db = connect(shard)
    db.execute("CREATE VIRTUAL TABLE documents USING xml_collection")
    return db


def _query(sql: str, params: Parameters, shard: str) -> _Rows:
    with naming(shard), contextlib.closing(_open(shard)) as db:
        cursor = db.execute(sql, params)
        names = [column[0] for column in cursor.description or ()]
        if not names:
            raise ValueError("the statement gives no columns")
        if len(set(names)) < len(names):
            raise ValueError(f"the statement has two columns of one name: {names}; rename one with AS")
        frame = pandas.DataFrame(cursor.fetchall(), columns=names, dtype=object)
    columns = [_Column(name, _types(frame[name].tolist())) for name in names]
    # Numbers of one type are packed at once, since objects take four times the memory.
    packed = {column.name: column.dtype() for column in columns if column.types - {_LongInteger} in ({int}, {float})}
    return _Rows(shard, columns, frame.astype(packed))


def _types(values: list[Any]) -> frozenset[type]:
    types = set(map(type, values))
    if int in types:
        integers = values if len(types) == 1 else [value for value in values if type(value) is int]
        if max(integers) > _LARGEST_EXACT or min(integers) < -_LARGEST_EXACT:
            types.add(_LongInteger)
    return frozenset(types)


def _common_dtypes(columns: dict[str, list[_Column]]) -> dict[str, Any]:
    """Returns the dtypes that fit all shards. One that has other columns than the first is an error."""
    names = [column.name for column in next(iter(columns.values()))]
    for shard, own in columns.items():
        _require_names(shard, own, names)
    return {
        name: _Column(name, frozenset().union(*(own[i].types for own in columns.values()))).dtype() for i, name in enumerate(names)
    }


def _require_names(shard: str, columns: list[_Column], names: list[str]) -> None:
    if (own := [column.name for column in columns]) != names:
        raise ValueError(f"{shard}: the statement gives the columns {own}, not {names}")


def _convert(dtypes: dict[str, Any], rows: _Rows) -> pandas.DataFrame:
    _require_names(rows.shard, rows.columns, list(dtypes))
    converted = {}
    for name, dtype in dtypes.items():
        try:
            converted[name] = _cast(rows.frame[name], pandas.api.types.pandas_dtype(dtype))
        except (TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"{rows.shard}: the column {name!r} does not fit the dtype {dtype}: {error}") from error
    return pandas.DataFrame(converted)


def _cast(values: pandas.Series, dtype: Any) -> pandas.Series:
    """Converts a column, and refuses a value that this changes.

    pandas alone would cut 1.5 to 1, wrap 300 around in an int8, take any text for True, round a long integer in a float,
    make "None" of NULL, and drop what is not among the given categories.
    """
    result = values.astype(dtype)
    if dtype.kind in "US":
        return result.where(values.notna(), None)
    if dtype != values.dtype and (dtype.kind in "iubf" or isinstance(dtype, pandas.CategoricalDtype)):
        present = values.notna() | result.notna()
        before, after = (column[present].astype(object) for column in (values, result))
        changed = before != after
        for value, converted in zip(before[changed], after[changed]):
            if dtype.kind != "f" or not _is_nearest(value, converted):
                raise ValueError(f"it has the value {value!r}")
    return result


def _is_nearest(value: object, converted: float) -> bool:
    """Tells whether a float may stand for a value that it does not equal: text, or a real with more digits."""
    return isinstance(value, str) or isinstance(value, float) and math.isfinite(converted)
