"""A real scheduler with two worker processes, on loopback."""

import gzip
import os
import random
import signal
import subprocess

import pandas
import psutil
import pytest
from distributed import Client, Nanny, Scheduler, SpecCluster

import xpathlite
from xpathlite.dask import LoadError, _shards, load, read_sql

SALES = """SELECT name, xpath_text(node, '/sale/city') AS city, xpath_number(node, '/sale/@price') AS price
           FROM documents('/sale[@price > $least]', json_object('$least', ?))"""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    # Even without a dashboard each process has an HTTP server, which LocalCluster would open on every interface.
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    worker = {"cls": Nanny, "options": dict(local, nthreads=1, local_directory=str(tmp_path_factory.mktemp("dask")))}
    with SpecCluster({0: worker, 1: worker}, {"cls": Scheduler, "options": dict(local, port=0)}) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def sales(tmp_path_factory):
    folder, chance = tmp_path_factory.mktemp("sales"), random.Random(1)
    for i in range(12):
        records = "".join(f'<sale price="{chance.randrange(100)}"><city>c{chance.randrange(9)}</city></sale>' for _ in range(1500))
        (folder / f"{i:02}.xml.gz").write_bytes(gzip.compress(f"<sales>{records}</sales>".encode()))
    return folder


def doom(moment):
    """Has the worker that runs this killed in its next task that makes a shard."""
    def die(*arguments):
        if moment == "while the command writes":
            if "--collection=documents" not in arguments:
                return run(*arguments)
            subprocess.Popen([xpathlite._COMMAND, *arguments], stderr=subprocess.DEVNULL)
        os.kill(os.getpid(), signal.SIGKILL)

    run = _shards._run
    hook = {"while the command writes": "_run", "after the shard has appeared": "_sync"}[moment]
    setattr(_shards, hook, lambda *arguments, **_: die(*arguments))


def processes(client):
    client.wait_for_workers(2)
    return client.run(os.getpid)


def test_the_cluster_is_on_loopback(client):
    pids = {os.getpid(), *processes(client).values()}
    assert len(pids) == 3
    assert {socket.laddr.ip for pid in pids for socket in psutil.Process(pid).connections()} == {"127.0.0.1"}


@pytest.mark.parametrize("moment", ["while the command writes", "after the shard has appeared"])
def test_a_killed_worker_changes_no_answer(client, sales, command, tmp_path, moment):
    subprocess.run([command, "load", "-q", tmp_path / "one.db", sales, "--split=/sales/sale", "--collection=documents"], check=True)
    want = pandas.read_sql(SALES, xpathlite.connect(tmp_path / "one.db"), params=[10])
    assert len(want) > 15_000

    victim, survivor = processes(client)
    client.run(doom, moment, workers=[victim])
    shards = load(sales, tmp_path / "out", split="/sales/sale")
    assert victim not in client.nthreads() and survivor in client.nthreads()
    assert len(shards) == 12 and sorted(map(str, (tmp_path / "out").glob("[!.]*"))) == shards
    assert load(sales, tmp_path / "out", split="/sales/sale") == shards

    frame = read_sql(SALES, shards, [10])
    pandas.testing.assert_frame_equal(frame.compute().reset_index(drop=True), want)
    assert frame.groupby("city").price.sum().compute().to_dict() == want.groupby("city").price.sum().to_dict()


def test_a_task_that_fails_once_is_repeated(client, sales, tmp_path):
    def sabotage():
        def fail_once(*arguments):
            _shards._record = record
            raise OSError("stale file handle")

        record, _shards._record = _shards._record, fail_once

    processes(client)
    client.run(sabotage)
    assert len(read_sql("SELECT name FROM documents", load(sales, tmp_path))) == 12


def test_rows_of_a_killed_worker_are_read_again(client, sales, tmp_path):
    shards = load(sales, tmp_path, split="/sales/sale")
    pids = processes(client)
    frame = read_sql("SELECT count(*) AS n FROM documents", shards)
    held = client.has_what()
    os.kill(pids[max(held, key=lambda worker: len(held[worker]))], signal.SIGKILL)
    assert frame.n.sum().compute() == 18_000


def test_a_bad_file_is_named(client, tmp_path):
    (tmp_path / "good.xml").write_text("<a/>")
    (tmp_path / "bad.xml").write_text("<a>\n<b></a>")
    with pytest.raises(LoadError, match=f"{tmp_path}/bad.xml:2:") as raised:
        load(tmp_path, tmp_path / "out")
    assert read_sql("SELECT name FROM documents", raised.value.shards).compute().name.tolist() == [f"{tmp_path}/good.xml"]


def test_manual(client, follow_page, tmp_path):
    client.write_scheduler_file(tmp_path / "scheduler.json")
    follow_page("dask.md")


def test_the_client_may_fork_afterwards(client, python):
    assert python(f"""
import os, distributed, xpathlite.dask
with distributed.Client("{client.scheduler.address}"):
    print(len(xpathlite.dask.read_sql("SELECT name FROM documents", xpathlite.dask.load("catalogue", "out"))))
print("xpath.so" in open("/proc/self/maps").read())
""") == "2\nFalse\n"
