"""Queries XML from Python's sqlite3 module, through the loadable extension.

From the root of the checkout:

    make extension
    python3 examples/python/products.py build/xpath.so examples/data/catalogue/*.xml

The extension is a Go library, which does not survive fork. With multiprocessing,
use the "spawn" start method.
"""

import json
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path


def connect(database: str, extension: Path) -> sqlite3.Connection:
    """Opens a database that has the XML and XPath functions."""
    if not hasattr(sqlite3.Connection, "enable_load_extension"):
        sys.exit(
            f"{sys.executable} was built without loadable SQLite extensions; "
            "use a Python that has them, such as Debian's /usr/bin/python3"
        )
    db = sqlite3.connect(database)
    db.enable_load_extension(True)
    db.load_extension(str(extension.resolve()))
    db.enable_load_extension(False)
    return db


def products_under(db: sqlite3.Connection, limit: float) -> Iterator[tuple[str, float]]:
    """Yields the name and the price of each product that costs less than limit."""
    yield from db.execute(
        """
        SELECT xpath_text(p.node, 'name'), xpath_number(p.node, 'price') AS price
        FROM catalogues AS c, xpath_each(c.doc, '//product[price < $limit]', ?) AS p
        ORDER BY price
        """,
        (json.dumps({"$limit": limit}),),
    )


def main(arguments: list[str]) -> None:
    if len(arguments) < 2:
        sys.exit("usage: products.py EXTENSION XML_FILE...")
    extension, *files = map(Path, arguments)
    with closing(connect(":memory:", extension)) as db:
        db.execute("CREATE TABLE catalogues (doc BLOB NOT NULL)")
        for file in files:
            # Given bytes, xml_index finds the encoding in the document itself.
            db.execute("INSERT INTO catalogues VALUES (xml_index(?))", (file.read_bytes(),))
        for name, price in products_under(db, 10):
            print(f"{name}: {price:.2f}")


if __name__ == "__main__":
    main(sys.argv[1:])
