import importlib.metadata
import re
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import xpathlite


def test_manual(follow_page):
    follow_page("python.md")


def test_versions_agree(command):
    version = importlib.metadata.version("xpathlite")
    assert xpathlite.connect(":memory:").execute("SELECT xpath_version()").fetchone() == (version,)
    assert subprocess.check_output([command, "--version"], text=True).split()[-1] == version


def test_wheel_is_typed_and_its_tag_is_true():
    folder = Path(xpathlite.loadable_path()).parent
    assert (folder / "py.typed").exists()
    symbols = subprocess.check_output(["objdump", "-T", folder / "xpath.so", folder / "bin/xpathlite"], text=True)
    newest = max(map(int, re.findall(r"GLIBC_2\.(\d+)", symbols)))
    assert f"Tag: py3-none-manylinux_2_{newest}_" in str(importlib.metadata.distribution("xpathlite").read_text("WHEEL"))


def test_command(command, tmp_path):
    (tmp_path / "a b.xml").write_text("<r>" + "<a>tea</a>" * 100_000 + "</r>")
    subprocess.run([command, "load", "-q", "x.db", "a b.xml"], cwd=tmp_path, check=True)
    db = xpathlite.connect(tmp_path / "x.db")
    assert db.execute("SELECT xpath_eval(xml_doc('a b.xml'), 'count(//a)')").fetchone() == (100_000,)
    assert subprocess.run([sys.executable, "-m", "xpathlite", "query", "x.db", "//b"], cwd=tmp_path, capture_output=True).returncode == 1

    piped = subprocess.run(["bash", "-o", "pipefail", "-c", '"$0" query x.db //a | head -1', command], cwd=tmp_path, capture_output=True)
    assert (piped.returncode, piped.stdout, piped.stderr) == (141, b"tea\n", b"")


def test_options_go_to_sqlite(tmp_path):
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):
        xpathlite.connect(f"file:{tmp_path}/absent.db?mode=ro", uri=True)
    assert xpathlite.connect(":memory:", isolation_level=None).isolation_level is None


@pytest.mark.parametrize("allowed", [False, True])
def test_load_keeps_the_permission(allowed):
    db = sqlite3.connect(":memory:")
    db.enable_load_extension(allowed)
    xpathlite.load(db)
    xpathlite.load(db)
    assert db.execute("SELECT xpath_text('<a>tea</a>', '/a')").fetchone() == ("tea",)
    with pytest.raises(sqlite3.OperationalError, match="No such file" if allowed else "not authorized"):
        db.execute("SELECT load_extension('./absent')")


def test_python_without_extensions():
    class Limited(sqlite3.Connection):
        def __getattribute__(self, name):
            if name.endswith("load_extension"):
                raise AttributeError(name)
            return super().__getattribute__(name)

    with pytest.raises(sqlite3.NotSupportedError, match="cannot load extensions.*--enable-loadable-sqlite-extensions"):
        xpathlite.connect(":memory:", factory=Limited)


def test_old_sqlite(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 39, 4))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.39.4")
    with pytest.raises(sqlite3.NotSupportedError, match="needs SQLite 3.40 or later, and this Python has 3.39.4"):
        xpathlite.connect(":memory:")


def test_no_connection():
    with pytest.raises(TypeError, match="not sqlite3.Cursor"):
        xpathlite.load(sqlite3.connect(":memory:").cursor())  # type: ignore[arg-type]


def test_fork(python):
    assert python("""
import multiprocessing, sqlite3, xpathlite

def ask():
    try:
        return xpathlite.connect(":memory:").execute("SELECT xpath_text('<a>tea</a>', '/a')").fetchone()[0]
    except sqlite3.OperationalError as error:
        return "advice" if "get_context('spawn')" in str(error) else error

def in_worker(method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        return pool.apply(ask)

if __name__ == "__main__":
    print(in_worker("fork"), ask(), in_worker("fork"), in_worker("spawn"))
""") == "tea tea advice tea\n"


def test_dask_is_optional(python):
    assert "install xpathlite[dask]" in python("""
import sys
sys.modules["dask"] = None
import xpathlite
try:
    import xpathlite.dask
except ImportError as error:
    print(error)
""")


def test_dask_is_imported_when_it_is_named(python):
    assert python("""
import sys, xpathlite
print("dask" in sys.modules, len(xpathlite.dask.load(["news.xml"], "shards")), hasattr(xpathlite, "desk"))
""") == "False 1 False\n"
