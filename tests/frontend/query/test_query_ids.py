"""Every kind of id, through every kind of result."""

import csv
import json
import sys

import numpy as np
import pytest
from pyarrow import parquet

import gm
from gm.cost.thresholds import THRESHOLDS
from gm.driver import collect
from gm.frontend.query import tuned
from tests.using import all_stopped, complete, endless, query

KINDS = {
    "sparse": [5, 10**6, 10**12],
    "negative": [-7, 0, -(2**63)],
    "signed": [2**63 - 1, 2**53 + 1, 1],
    "unsigned": [2**64 - 1, 2**63, 1],
    "text": ["NA", "007", 'é, "x"\n'],
    "floats": [0.5, -1e-07, 2.25],
    "larger": [10**30, -1, 2],
    "tuples": [(0, 1), (1, 0), (1, 1)],
    "mixed": [1, "one", (1, 2)],
}
AS_TEXT = {"larger", "tuples", "mixed"}


@pytest.fixture(params=KINDS)
def kind(request):
    return request.param


def one_path(ids):
    return query(gm.Graph.from_edges([ids[:2], ids[1:]], directed=True), "a->b->c")


def test_in_memory(kind):
    ids = KINDS[kind]
    path = one_path(ids)
    assert list(path) == list(tuned(path, interpreting=False)) == [path.first()] == [tuple(ids)]
    assert [batch.tolist() for batch in path.batches()] == [path.to_numpy().tolist()] == [[ids]]
    assert path.to_pandas().to_dict("records") == [dict(zip("abc", ids, strict=True))]
    assert [path.where(a=vertex_id).count() for vertex_id in ids] == [1, 0, 0]


def test_in_arrow_and_parquet(kind, tmp_path):
    ids = KINDS[kind]
    expected = [dict(zip("abc", map(str, ids) if kind in AS_TEXT else ids, strict=True))]
    assert one_path(ids).to_arrow().to_pylist() == expected
    assert one_path(ids).write(tmp_path / "out.parquet") == 1
    assert parquet.read_table(tmp_path / "out.parquet").to_pylist() == expected


@pytest.mark.parametrize(("ending", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_in_csv(kind, ending, delimiter, tmp_path):
    one_path(KINDS[kind]).write(path := tmp_path / f"out.{ending}")
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file, delimiter=delimiter))
    assert rows == [list("abc"), list(map(str, KINDS[kind]))]


def test_in_json_lines(kind, tmp_path):
    one_path(KINDS[kind]).write(path := tmp_path / "out.jsonl")
    expected = [list(each) if isinstance(each, tuple) else each for each in KINDS[kind]]
    assert json.loads(path.read_bytes()) == dict(zip("abc", expected, strict=True))


def test_text_that_is_no_unicode():
    assert one_path(["\udc80", "b", "c"]).to_arrow()["a"].to_pylist() == ["\\udc80"]


def test_a_large_collection_is_counted_then_filled():
    reports, thresholds = [], THRESHOLDS._replace(gathered_bytes=1000)
    matches = query(complete(60), "triangle", progress=reports.append)
    matches = tuned(matches, thresholds=thresholds, interpreting=False).to_numpy()
    assert len(np.unique(np.sort(matches), axis=0)) == len(matches) == 34220
    assert reports == sorted(reports)


@pytest.mark.parametrize("method", ["to_numpy", "to_arrow", "to_pandas"])
def test_more_than_fits_is_refused(method, monkeypatch):
    monkeypatch.setattr(collect, "available_bytes", lambda: 1 << 20)
    with pytest.raises(gm.QueryError, match=r"batches\(\).*limit\(\)"):
        getattr(endless(), method)()
    assert all_stopped()


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(gm.Error, match=r"gm-patterns\[pandas\]"):
        endless().to_pandas()
