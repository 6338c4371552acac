"""Prints four columns of the people of an XMark document as CSV, in bounded memory."""

import csv
import sys

from lxml import etree  # type: ignore[import]

# Asking only for the records keeps the other elements out of Python, and clearing each keeps the tree small.
RECORDS = ("person", "item", "category", "open_auction", "closed_auction")


def main(path: str) -> None:
    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(["id", "name", "email", "city"])
    for _, record in etree.iterparse(path, tag=RECORDS):
        if record.tag == "person":
            out.writerow([record.get("id"), record.findtext("name"), record.findtext("emailaddress"), record.findtext("address/city")])
        record.clear()


if __name__ == "__main__":
    main(sys.argv[1])
