"""Fast XPath for SQLite: connections that have xpathlite's SQL functions."""

from __future__ import annotations

import importlib
import os
import sqlite3
from typing import TYPE_CHECKING, Any

__all__ = ["connect", "load", "loadable_path"]

_FOLDER = os.path.dirname(os.path.abspath(__file__))
_COMMAND = os.path.join(_FOLDER, "bin", "xpathlite")
_REMEDY = "The command xpathlite has an SQLite of its own, and works with this Python."

if TYPE_CHECKING:
    from . import dask as dask  # noqa: F401
else:

    def __getattr__(name: str) -> object:
        """Imports xpathlite.dask when it is first named, since Dask is optional and slow to import."""
        if name == "dask":
            return importlib.import_module(".dask", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def loadable_path() -> str:
    """Returns the path of the loadable extension."""
    return os.path.join(_FOLDER, "xpath.so")


def load(connection: sqlite3.Connection) -> None:
    """Adds the SQL functions to a connection. If that did not allow extensions before, it does not afterwards.

    Raises sqlite3.NotSupportedError if this Python's SQLite cannot have them.
    """
    # A connection of apsw or pysqlite3 has another SQLite, whose age the extension checks itself.
    if isinstance(connection, sqlite3.Connection) and sqlite3.sqlite_version_info < (3, 40):
        raise sqlite3.NotSupportedError(
            f"xpathlite needs SQLite 3.40 or later, and this Python has {sqlite3.sqlite_version}. "
            f"Use a Python with a newer one, such as that of Debian 12 or Ubuntu 24.04. {_REMEDY}"
        )
    if not hasattr(connection, "load_extension"):
        if not hasattr(connection, "create_function"):
            raise TypeError(f"xpathlite.load takes an sqlite3 connection, not {type(connection).__module__}.{type(connection).__name__}")
        raise sqlite3.NotSupportedError(
            "this Python's sqlite3 cannot load extensions. Use one that can, such as that of Debian or Ubuntu, or build Python "
            f"with --enable-loadable-sqlite-extensions (for pyenv, in PYTHON_CONFIGURE_OPTS). {_REMEDY}"
        )
    # Only trying tells whether extensions are allowed. Any other fault comes up again below.
    try:
        connection.load_extension(loadable_path())
        return
    except Exception:
        connection.enable_load_extension(True)
    try:
        connection.load_extension(loadable_path())
    finally:
        connection.enable_load_extension(False)  # or any SQL could call load_extension()


def connect(path: str | os.PathLike[str], **options: Any) -> sqlite3.Connection:
    """Opens a database as sqlite3.connect does, with the same keywords, and adds the SQL functions."""
    connection: sqlite3.Connection = sqlite3.connect(path, **options)
    try:
        load(connection)
    except BaseException:
        connection.close()
        raise
    return connection
