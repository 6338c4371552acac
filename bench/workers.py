"""Loads and scans a folder of XMark documents on one Dask worker and on two, in turns. Prints a line of JSON for each run.

Usage: workers.py FILES SCRATCH ROUNDS
"""

import json
import os
import shutil
import sys
import time
from contextlib import ExitStack

import dask
from distributed import Client, Nanny, Scheduler, SpecCluster

from xpathlite.dask import load, read_sql

RECORDS = ["/site/regions/*/item", "/site/*/category", "/site/*/person", "/site/*/open_auction", "/site/*/closed_auction"]
SCAN = "SELECT xpath_text(node, 'name(/*)') AS kind, xpath_eval(node, 'count(//keyword)') AS keywords FROM documents"

# Even without a dashboard each process has an HTTP server, which would be open on every interface.
LOCAL = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


def hold_to(core: int) -> None:
    """Holds each thread of this process to a core, and so all that they start."""
    for thread in os.listdir("/proc/self/task"):
        os.sched_setaffinity(int(thread), {core})


def start(stack: ExitStack, cores: list[int], scratch: str) -> Client:
    worker = {"cls": Nanny, "options": {**LOCAL, "nthreads": 1, "local_directory": scratch}}
    cluster = stack.enter_context(SpecCluster(dict.fromkeys(cores, worker), {"cls": Scheduler, "options": {**LOCAL, "port": 0}}))
    client = stack.enter_context(Client(cluster, set_as_default=False))
    client.wait_for_workers(len(cores))
    for address, core in zip(client.nthreads(), cores):
        client.run(hold_to, core, workers=[address])
    client.run(lambda: load.__name__)  # imports the package and pandas before any timing
    return client


def processor_time(client: Client) -> float:
    """Returns that of the workers with the commands that they ran, and of this process, which is client and scheduler."""
    return float(sum(sum(times[:4]) for times in client.run(os.times).values())) + time.process_time()


def run(client: Client, files: str, folder: str) -> dict[str, float]:
    before, began = processor_time(client), time.perf_counter()
    with dask.config.set(scheduler=client):
        shards = load(files, folder, split=RECORDS)
        loaded = time.perf_counter()
        keywords = read_sql(SCAN, shards).groupby("kind").keywords.sum().compute()
    ended = time.perf_counter()
    size = sum(map(os.path.getsize, shards))
    shutil.rmtree(folder)
    return {
        "workers": len(client.nthreads()), "load": loaded - began, "scan": ended - loaded, "processor": processor_time(client) - before,
        "keywords": int(keywords.sum()), "shards": len(shards), "size": size,
    }


def main(files: str, scratch: str, rounds: str) -> None:
    cores = sorted(os.sched_getaffinity(0))
    with ExitStack() as stack:
        clients = [start(stack, cores[:count], scratch) for count in (1, 2)]
        for client in clients * int(rounds):
            print(json.dumps(run(client, files, os.path.join(scratch, "shards"))))


if __name__ == "__main__":
    main(*sys.argv[1:])
