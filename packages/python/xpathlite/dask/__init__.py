"""XML on several machines: load makes shards of files on Dask's workers, and read_sql queries them there.

With a distributed scheduler, neither reads a file or loads the extension in the calling process.
"""

try:
    import dask.dataframe  # noqa: F401
except ImportError as error:
    raise ImportError(f"xpathlite.dask needs Dask and pandas: install xpathlite[dask] ({error})") from error

from ._load import LoadError, load
from ._read import read_sql

__all__ = ["LoadError", "load", "read_sql"]
