"""What load does to its folder, on Dask's scheduler within this process."""

import gzip
import os
import pickle
import shutil
import sqlite3
import zipfile
from pathlib import Path

import pytest

from xpathlite.dask import LoadError, _shards, load, read_sql

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TOGETHER = 1 << 20  # a shard_size


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(**texts):
    for name, text in texts.items():
        Path(f"{name}.xml").write_text(f"<a>{text}</a>")
    return [f"{name}.xml" for name in texts]


def archive(path, **members):
    with zipfile.ZipFile(path, "w") as file:
        for name, xml in members.items():
            file.writestr(f"{name}.xml", xml)
    return path


def contents(shards):
    rows = read_sql("SELECT name, xpath_text(node, '/') AS text FROM documents", shards).compute()
    return sorted(f"{os.path.relpath(name)}={text}" for name, text in rows.values)


@pytest.mark.parametrize("folder", ["in[1]", "in*", "**"])
def test_the_working_directory_is_no_pattern(folder, monkeypatch):
    for name in (folder, "in1"):
        Path(name, "sub").mkdir(parents=True)
    write(**{f"{folder}/sub/a": "mine", "in1/sub/b": "another's"})
    monkeypatch.chdir(folder)
    for files in ("sub/*.xml", "s*", "sub", "**/*.xml"):
        assert contents(load(files, "../out")) == ["sub/a.xml=mine"]


def test_the_parent_of_a_link_is_that_of_its_target():
    Path("real/deep").mkdir(parents=True)
    Path("link").symlink_to("real/deep")
    write(**{"a": "beside the link", "real/a": "beside the target"})
    for files in ("link/../a.xml", "link/../*.xml", "link/.."):
        assert contents(load(files, "link/../.out")) == ["real/a.xml=beside the target"]
    assert contents("real/.out") == contents("link/../.out")


def test_an_empty_path_is_not_the_working_directory():
    for files, folder in [("", "out"), (write(a=1), "")]:
        with pytest.raises(FileNotFoundError, match="a path is empty"):
            load(files, folder)
    assert os.listdir() == ["a.xml"]


def test_same_files_change_nothing():
    files = write(a=1, b=2, c=3)
    shards = load(files + ["./a.xml", "*.xml", "."], "out")
    assert len(shards) == 3 and contents(shards) == ["a.xml=1", "b.xml=2", "c.xml=3"]
    before = [os.stat(shard).st_mtime_ns for shard in shards]
    assert load(map(Path, reversed(files)), Path("out"), shard_size=TOGETHER) == shards
    assert [os.stat(shard).st_mtime_ns for shard in shards] == before
    assert len(os.listdir("out")) == 3


@pytest.mark.parametrize("shard_size", [1, TOGETHER])
def test_more_changed_and_fewer_files(shard_size):
    first = load(write(b=2, c=3), "out", shard_size=shard_size)
    more = load(write(a=1) + ["b.xml", "c.xml"], "out", shard_size=shard_size)
    assert more[1:] == first and contents(more) == ["a.xml=1", "b.xml=2", "c.xml=3"]

    write(b=22)
    assert contents(load("*.xml", "out", shard_size=shard_size)) == contents("out") == ["a.xml=1", "b.xml=22", "c.xml=3"]
    with pytest.raises(FileNotFoundError, match="a later load may have replaced it"):
        contents(more)

    os.remove("c.xml")
    assert contents(load("b.xml", "out", shard_size=shard_size)) == ["b.xml=22"]
    assert contents("out") == ["a.xml=1", "b.xml=22", "c.xml=3"]


@pytest.mark.parametrize("pattern", ["in", "in/*", "in/**", "in/**/*.xml"])
def test_folders_and_patterns(pattern):
    os.makedirs("in/deep/deeper")
    write(**{"in/a": 1, "in/deep/deeper/b": 2, "in/deep/.hidden": 3})
    assert contents(load(pattern, "out")) == ["in/a.xml=1", "in/deep/deeper/b.xml=2"]


def test_change_of_the_same_size():
    load(write(a=1), "out")
    os.utime(write(a=2)[0], (1, 1))
    assert contents(load("a.xml", "out")) == ["a.xml=2"]


def test_records_and_members_leave_with_their_file():
    write(a="<r>1</r><r>2</r>", **{"a.xml#b": "<r>3</r>"})
    archive("z.zip", m="<a><r>4</r></a>")
    load(".", "out", split="/a/r", include=["*.xml", "*.zip"], shard_size=TOGETHER)
    assert contents(load(["a.xml", "z.zip"], "out")) == ["a.xml=12", "z.zip/m.xml=4"]
    assert contents("out") == ["a.xml#b.xml#0000000001=3", "a.xml=12", "z.zip/m.xml=4"]


def test_two_files_of_one_name():
    load(write(a=1), "out")
    Path("a.xml.gz").write_bytes(gzip.compress(b"<a>2</a>"))
    assert contents(load("a.xml.gz", "out")) == contents("out") == ["a.xml=2"]
    with pytest.raises(LoadError, match=r"a\.xml\.gz: not loaded: its name is also that of /.*/a\.xml,"):
        load("a.*", "out")
    assert contents("out") == ["a.xml=1"]


def test_odd_names():
    names = ["-x.xml", "[a].xml", "q?#%20 'é.xml", os.fsdecode(b"\xff.xml")]
    for name in names:
        Path(name).write_text("<a/>")
    folder = "o?t #%41"
    load(names, folder, shard_size=TOGETHER)
    assert contents(load(names[3], folder)) == ["%FF.xml="]
    assert contents(folder) == ["%FF.xml=", "-x.xml=", "[a].xml=", "q?#%20 'é.xml="]


@pytest.mark.parametrize("shard_size", [1, TOGETHER])
def test_bad_files_are_named_until_they_are_mended(shard_size):
    files = write(a=1, b="<open>") + [archive("z.zip", good="<a>3</a>", bad="<a>")]
    for _ in range(2):
        with pytest.raises(LoadError, match=r"/b\.xml:1:\d+: ") as raised:
            load(files, "out", shard_size=shard_size)
        error = pickle.loads(pickle.dumps(raised.value))
        assert [os.path.relpath(line.split(":")[0]) for line in error.messages] == ["b.xml", "z.zip/bad.xml"]
        assert contents(error.shards) == contents("out") == ["a.xml=1", "z.zip/good.xml=3"]
    write(b=2)
    archive("z.zip", good="<a>3</a>")
    assert contents(load(files, "out")) == contents("out") == ["a.xml=1", "b.xml=2", "z.zip/good.xml=3"]


def test_mistakes_change_nothing():
    shards = load(write(a=1), "out")
    os.mkdir("empty")
    for files, options, kind, message in [
        (["a.xml", "absent.xml"], {}, FileNotFoundError, "absent.xml"),
        ("*.rss", {}, FileNotFoundError, "no such file"),
        ("empty", {}, FileNotFoundError, "no file to load"),
        ("a.xml", {"split": "a["}, ValueError, "split"),
        ("a.xml", {"encoding": "morse"}, ValueError, "no such encoding"),
        ("a.xml", {"shard_size": 0}, ValueError, "shard_size"),
    ]:
        with pytest.raises(kind, match=message):
            load(files, "out", **options)  # type: ignore[arg-type]
        assert [os.path.abspath(path) for path in Path("out").iterdir()] == shards
    assert load([], "out") == []


def test_options_for_reading():
    with pytest.warns(UserWarning, match=r"a\.xml:1:6: repaired 1 fault"):
        assert contents(load(write(a="x & y"), "out", repair=True)) == ["a.xml=x & y"]
    Path("in").mkdir()
    Path("in/p.html").write_bytes(b"<p>\xe6")
    Path("in/notes.txt").touch()
    with pytest.warns(UserWarning, match="passed over 1 of its files"):
        shards = load("in", "out", html=True, encoding="iso-8859-2", search=True)
    assert contents(shards) == ["in/p.html=ć"]
    assert "search = 1" in sqlite3.connect(shards[0]).execute("SELECT sql FROM sqlite_master WHERE name = 'documents'").fetchone()[0]


def test_more_files_than_one_command_takes(monkeypatch):
    monkeypatch.setattr(os, "sysconf", lambda name, real=os.sysconf: 400 if name == "SC_ARG_MAX" else real(name))
    shards = load(write(**{f"f{i}": i for i in range(9)}), "out", shard_size=TOGETHER)
    assert len(shards) == 1 and contents(shards) == [f"f{i}.xml={i}" for i in range(9)]


def test_leftovers_and_copies_are_cleared():
    (shard,) = load(write(a=1), "out")
    shutil.copy(shard, "out/shard-copy.db")
    os.mkdir("out/.load-killed")
    shutil.copy(shard, "out/.load-killed/draft")
    Path("out/mine.db").touch()
    (shard,) = load("a.xml", "out")
    assert sorted(os.listdir("out")) == ["mine.db", os.path.basename(shard)]


def test_a_load_that_is_overtaken_adds_nothing(monkeypatch):
    record = _shards._record

    def overtake(*arguments):
        monkeypatch.setattr(_shards, "_record", record)
        recorded = record(*arguments)
        load("a.xml", "out")
        return recorded

    monkeypatch.setattr(_shards, "_record", overtake)
    with pytest.raises(RuntimeError, match="another load has taken over"):
        load(write(a=1), "out")
    assert contents("out") == ["a.xml=1"] and len(os.listdir("out")) == 1


def test_forked_workers_load_and_say_why_they_cannot_read(python):
    assert python("""
import sqlite3, dask, xpathlite.dask
xpathlite.connect(":memory:")
dask.config.set({"scheduler": "processes", "multiprocessing.context": "fork"})
shards = xpathlite.dask.load("catalogue", "out")
try:
    xpathlite.dask.read_sql("SELECT name FROM documents", shards)
except sqlite3.OperationalError as error:
    print(len(shards), "spawn" in str(error))
""") == "2 True\n"


def test_every_task_may_run_twice(monkeypatch):
    def twice(method):
        def repeat(*arguments):
            method(*arguments)
            return method(*arguments)
        return repeat

    for name in ["begin", "drop", "take_out", "build", "end"]:
        monkeypatch.setattr(_shards.Load, name, twice(getattr(_shards.Load, name)))
    load(write(a=1, b=2), "out", shard_size=TOGETHER)
    load(write(c=3), "out")
    assert contents(load(write(b=22, c=33), "out")) == ["b.xml=22", "c.xml=33"]
    assert contents("out") == ["a.xml=1", "b.xml=22", "c.xml=33"]
