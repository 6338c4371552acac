"""Prints the nanoseconds that xmltodict takes to parse a file in memory, and then the result as JSON."""

import json
import sys
import time
from pathlib import Path

import xmltodict  # type: ignore[import]


def main(path: str) -> None:
    xml = Path(path).read_bytes()
    start = time.perf_counter_ns()
    result = xmltodict.parse(xml)
    took = time.perf_counter_ns() - start
    sys.stdout.buffer.write(f"{took}\n{json.dumps(result, ensure_ascii=False, separators=(',', ':'))}".encode())


if __name__ == "__main__":
    main(sys.argv[1])
