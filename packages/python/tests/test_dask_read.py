"""What read_sql gives, on Dask's scheduler within this process."""

import math
import sqlite3

import pandas
import pytest

from xpathlite.dask import load, read_sql


@pytest.fixture(scope="module")
def shards(tmp_path_factory):
    """Three shards, each with one document, whose text is 0, 1 or 2."""
    folder = tmp_path_factory.mktemp("in")
    for i in range(3):
        (folder / f"{i}.xml").write_text(f"<a>{i}</a>")
    return load(folder, tmp_path_factory.mktemp("out"))


def column(shards, values, **options):
    """Reads a value from each of the first shards, and no row from the others."""
    sql = "SELECT CASE i WHEN 0 THEN ? WHEN 1 THEN ? ELSE ? END AS v FROM (SELECT xpath_number(node, '/a') AS i FROM documents) WHERE i < ?"
    return read_sql(sql, shards, [*values, None, None, None][:3] + [len(values)], **options)


@pytest.mark.parametrize("values, dtype, want", [
    ([1, 2**62], "int64", None),
    ([1, 2.5], "float64", [1.0, 2.5]),
    ([None, 1], "float64", [math.nan, 1.0]),
    ([None, 2**53 + 1], "object", None),
    ([0.5, -2**53 - 1], "object", None),
    ([1, 2.5, "007"], "object", None),
    ([None, b"\0", "text"], "object", None),
    ([None], "object", None),
    ([], "object", None),
])
def test_types_fit_all_shards(shards, values, dtype, want):
    frame = column(shards, values)
    assert [part.compute().v.dtype for part in frame.to_delayed()] == [dtype] * 3
    assert frame.v.dtype == dtype and repr(frame.compute().v.tolist()) == repr(want or values)


@pytest.mark.filterwarnings("ignore:overflow")
def test_given_types(shards):
    assert repr(column(shards, [None, 2**53 + 1], meta={"v": "Int64"}).compute().v.tolist()) == f"[<NA>, {2**53 + 1}]"
    assert column(shards, [0, 1], meta={"v": bool}).compute().v.tolist() == [False, True]
    assert column(shards, ["tea", None, 7], meta={"v": str}).compute().v.tolist() == ["tea", None, "7"]
    assert column(shards, [0.1, "2.5", math.inf], meta={"v": "float32"}).compute().v.tolist() == pytest.approx([0.1, 2.5, math.inf])
    for value, dtype in [
        (1.5, "int64"), (1.5, "Int64"), (None, "int64"), (300, "int8"), ("tea", float), ("no", bool), (None, bool),
        (2**53 + 1, float), (2**53 + 1, "Float64"), (1e300, "float32"), (3, pandas.CategoricalDtype([1, 2])),
    ]:
        frame = column(shards, [1, value], meta={"v": dtype})  # nothing has run yet
        with pytest.raises(ValueError, match=f"{shards[1]}: the column 'v' does not fit"):
            frame.compute()
    with pytest.raises(ValueError, match=r"gives the columns \['v'\], not \['w'\]"):
        column(shards, [1], meta={"w": int}).compute()


def test_categories_are_those_of_all_shards(shards):
    frame = column(shards, ["tea", None, "pot"], meta={"v": "category"}).categorize()
    assert sorted(frame.v.cat.categories) == ["pot", "tea"]
    assert sorted(frame.v.cat.codes.compute()) == [-1, 0, 1]
    given = column(shards, ["tea", None], meta={"v": pandas.CategoricalDtype(["pot", "tea"])})
    assert given.v.cat.codes.compute().tolist() == [1, -1]


def test_parameters_stay_text(shards):
    text = "'); DROP TABLE documents; --"
    assert read_sql("SELECT :text AS v", shards[0], {"text": text}).compute().v.tolist() == [text]
    with pytest.raises(TypeError, match="params must be"):
        read_sql("SELECT ?", shards, "a")


def test_no_shards_and_repeated_ones(shards):
    frame = read_sql("SELECT name FROM documents", []).compute()
    assert list(frame.columns) == ["name"] and frame.empty
    assert len(read_sql("SELECT name FROM documents", shards + shards)) == 3


def test_errors(shards, tmp_path):
    (tmp_path / "damaged.db").write_text("no database" * 100)
    for sql, where, kind, message in [
        ("SELECT xpath_text(node, '/a[') FROM documents", shards[0], sqlite3.OperationalError, f"{shards[0]}: xpath_text: bad query"),
        ("DELETE FROM documents", shards, sqlite3.OperationalError, "readonly"),
        ("SELECT name FROM documents", tmp_path / "damaged.db", sqlite3.DatabaseError, "damaged.db: file is not a database"),
        ("SELECT name, name FROM documents", shards, ValueError, "two columns of one name"),
        ("", shards, ValueError, "no columns"),
        ("SELECT 1", tmp_path, FileNotFoundError, "no shard is in this folder"),
    ]:
        with pytest.raises(kind, match=message):
            read_sql(sql, where)
