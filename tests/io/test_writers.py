import csv
import io
import json

import numpy as np
import pytest
from pyarrow import csv as arrow_csv
from pyarrow import parquet

import gm
from gm.io.output import writers
from tests.using import all_stopped, complete, endless, query

READERS = {
    "csv": lambda path: arrow_csv.read_csv(path).to_pylist(),
    "jsonl": lambda path: list(map(json.loads, path.read_text().splitlines())),
    "parquet": lambda path: parquet.read_table(path).to_pylist(),
}
FORMULAS = ["=1+2", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "\r=1", "\uff1d1"]


@pytest.mark.parametrize("format", READERS)
@pytest.mark.parametrize(("limit", "expected"), [(0, 0), (10**6, 34220)])
def test_all_matches_are_written(format, limit, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "_ROW_GROUP", 5000)
    path = tmp_path / f"out.{format}"
    assert query(complete(60), "triangle", threads=1).limit(limit).write(path) == expected
    rows = READERS[format](path)
    assert len({frozenset(row.values()) for row in rows}) == len(rows) == expected


@pytest.mark.parametrize("raw", [False, True])
def test_formulas_stay_text_unless_raw(raw):
    harmless = ["-5", "+1.5", "a=b", "%s"]
    graph, file = gm.Graph.from_edges([("hub", each) for each in FORMULAS + harmless]), io.BytesIO()
    query(graph, "a-b").where(a="hub").write(file, raw=raw)
    _, *rows = csv.reader(io.StringIO(file.getvalue().decode(), newline=""))
    assert {b for _, b in rows} == {*harmless, *(f if raw else f"'{f}" for f in FORMULAS)}


@pytest.mark.parametrize("format", READERS)
@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError])
def test_a_broken_write_leaves_the_old_file(format, error, tmp_path):
    calls = iter(range(100))

    def progress(_):
        if next(calls) == 4:
            raise error

    (path := tmp_path / f"out.{format}").write_text("old")
    with pytest.raises(error):
        endless(progress=progress).write(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    assert all_stopped()


def test_the_time_of_writing_counts_towards_the_timeout(tmp_path):
    with pytest.raises(gm.Timeout):
        endless(timeout=0.1).write(tmp_path / "out.jsonl")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("target", "format", "message"),
    [
        ("out.xlsx", None, "cannot tell the format"),
        ("out.csv", "xml", "unknown format"),
        ("absent/out.csv", None, "cannot write absent/out.csv"),
        (".", "csv", "cannot write ."),
        (io.StringIO(), None, "a path or a binary file"),
        (None, None, "a path or a binary file"),
    ],
)
def test_bad_targets(target, format, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(gm.QueryError, match=message):
        endless().write(target, format=format)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("format", ["jsonl", "parquet"])
def test_counts_past_64_bits_stay_exact(format, tmp_path):
    path, counts = tmp_path / f"out.{format}", np.array([[2**100 + 1, 0]], dtype=object)
    writers.write_counts(path, None, {"id": np.array([7])}, ["x", "y"], counts, raw=False)
    assert READERS[format](path) == [{"id": 7, "x": 2**100 + 1, "y": 0}]
