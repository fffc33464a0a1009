"""Parquet and Arrow: folders of parts, types of ids, and matrices."""

import json
from datetime import date
from decimal import Decimal
from uuid import UUID

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import gm
from gm.errors import GraphError, Note
from gm.io import read
from tests.graph.views import arcs_of, both_ways, vertices_of
from tests.io.binary_files import as_feather, as_parquet, as_stream

pytestmark = pytest.mark.filterwarnings("error")

UUIDS = [UUID(int=2**127 + 9**i) for i in range(3)]
RAW = [each.bytes for each in UUIDS]
PATH = both_ways([(1, 2), (2, 3)])


def path_of(ids):
    return {"src": ids[:2], "dst": ids[1:]}


@pytest.fixture
def folder(tmp_path):
    def folder(files):
        for name, content in files.items():
            (path := tmp_path / "parts" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else as_parquet(content))
        return tmp_path / "parts"

    return folder


@pytest.mark.parametrize("writer", [as_parquet, as_feather, as_stream])
@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        (pa.array(RAW, pa.uuid()), list(map(str, UUIDS))),
        (pa.array(RAW, pa.binary(16)), RAW),
        (pa.array([1, 2, 2**64 - 1], pa.uint64()), [1, 2, 2**64 - 1]),
        (pa.array([Decimal(1), Decimal(2), Decimal(10**30)]), [1, 2, 10**30]),
        (pa.array(["a", "b", "007"], pa.string_view()), ["a", "b", "007"]),
        (pa.array(["a", "b", "c"], pa.large_string()), list("abc")),
        (pa.DictionaryArray.from_arrays([3, 1, 0], ["c", "b", "unused", "a"]), list("abc")),
        (pa.array([date(2020, 1, d) for d in (1, 2, 3)]), [date(2020, 1, d) for d in (1, 2, 3)]),
    ],
    ids=lambda value: str(getattr(value, "type", ""))[:20],
)
def test_types_of_ids(write, writer, ids, expected):
    graph = read(write(writer(path_of(ids))), directed=True)
    assert repr(graph.ids.tolist()) == repr(sorted(expected))
    assert set(arcs_of(graph)) == {tuple(expected[:2]), tuple(expected[1:])}


def test_other_encodings(write):
    ids = pa.RunEndEncodedArray.from_arrays([1, 2, 3], [1, 2, 3])
    assert arcs_of(read(write(as_stream(path_of(ids))))) == PATH
    names = [f"v{i}" for i in range(1000)]
    table = {"src": names[:-1], "dst": names[1:]}
    content = as_parquet(table, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY")
    assert set(arcs_of(read(write(content), directed=True))) == set(
        zip(*table.values(), strict=True)
    )


def test_feather_1(write):
    table = path_of(pa.array(["a", "bb", "c"]).dictionary_encode())
    table |= {"when": pa.array([1, 2], pa.timestamp("s")), "kind": [None, "x"], "ok": [True, None]}
    graph = read(write(as_feather(table, version=1)), directed=True, edge_label="kind")
    assert arcs_of(graph) == {("a", "bb"): None, ("bb", "c"): "x"}


@pytest.mark.parametrize("kind", [pa.uuid(), pa.binary(16)], ids=str)
def test_uuids_are_written_as_uuids(write, tmp_path, kind):
    graph = read(write(as_parquet(path_of(pa.array(RAW, kind)))), directed=True)
    query, texts = gm.match(graph, "a->b->c").using(backend="llvm"), list(map(str, UUIDS))
    for name in "out.csv", "out.jsonl", "out.parquet":
        query.write(tmp_path / name)
    assert (tmp_path / "out.csv").read_text().split()[1] == ",".join(texts)
    assert list(json.loads((tmp_path / "out.jsonl").read_text()).values()) == texts
    (row,) = parquet.read_table(tmp_path / "out.parquet").to_pylist()
    assert tuple(row.values()) == query.first() == tuple(graph.ids)


def test_uuids_take_labels_and_are_saved(write, tmp_path):
    ids = pa.array(RAW, pa.uuid())
    edges = write(as_parquet(path_of(ids)))
    for labels in as_parquet({"id": ids[:1], "label": ["x"]}), f"id,label\n{UUIDS[0]},x\n":
        read(edges, labels=write(labels, "labels")).save(tmp_path / "saved.gmg")
        expected = dict(zip(map(str, UUIDS), ["x", None, None], strict=True))
        assert vertices_of(read(tmp_path / "saved.gmg")) == expected


def test_a_folder_as_spark_writes_it(folder):
    parts = {
        "_SUCCESS": b"",
        "._SUCCESS.crc": b"crc",
        "_metadata": b"PAR1",
        "part-0.snappy.parquet": {"src": pa.nulls(0), "other": pa.nulls(0)},
        "part-1.snappy.parquet": {"src": pa.array([1], "int8"), "dst": [2]},
        "part-2.snappy.parquet": {"weight": [0.5], "dst": [3.0], "src": [2]},
    }
    assert arcs_of(read(folder(parts), directed=True)) == {(1, 2): None, (2, 3): None}
    with pytest.warns(Note, match="skipped 1 files of no bytes"):
        assert arcs_of(read(folder({"part-3.parquet": b""}), format="parquet")) == PATH


def test_partitions_are_columns(folder):
    parts = {
        "kind=a%20b/src=1/000000_0": {"dst": [2]},
        "kind=__HIVE_DEFAULT_PARTITION__/src=2/000000_0": {"dst": [3, 4]},
    }
    graph = read(folder(parts), directed=True, edge_label="kind")
    assert arcs_of(graph) == {(1, 2): "a b", (2, 3): None, (2, 4): None}


def test_numbers_in_one_part_and_text_in_another(folder):
    parts = {"a.parquet": {"src": [1], "dst": [2]}, "b.parquet": {"src": ["2"], "dst": ["3"]}}
    with pytest.warns(Note, match="both as numbers and as text"):
        assert arcs_of(read(folder(parts))) == PATH


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"nodes.parquet": {"id": [1], "name": ["a"]}}, r"nodes.parquet has no column 'src'"),
        ({"more.parquet": b"PAR1 cut off"}, r"more.parquet as a Parquet table"),
        ({"more.csv": b"3,4\n4,5\n5,6\n"}, r"more.csv as a Parquet table"),
        ({"more.parquet": {"src": [3, 4], "dst": [4, None]}}, r"more.parquet, row 1 has no 'dst'"),
        ({"_delta_log/0.json": b"{}"}, "Delta Lake table"),
    ],
)
def test_faults_in_a_folder(folder, other, message):
    with pytest.raises(GraphError, match=message):
        read(folder({"edges.parquet": path_of([1, 2, 3])} | other))


@pytest.mark.parametrize("writer", [as_parquet, as_feather])
def test_columns_are_chosen_by_their_contents(write, writer):
    table = {"h": list("abcabd"), "r": ["likes"] * 6, "t": list("bcadda"), "more": [[1]] * 6}
    with pytest.warns(Note, match="'h', 't'|'h' and 't'"):
        assert read(write(writer(table))).ids.tolist() == list("abcd")
    with pytest.raises(GraphError, match="'more' holds list"):
        read(write(writer(table)), columns=("h", "more"))
    with pytest.raises(GraphError, match="one column twice"):
        read(write(writer(table)), columns=("h", 0))


@pytest.mark.parametrize("writer", [as_parquet, as_feather])
def test_a_data_frame_that_is_a_matrix(write, writer):
    frame = pd.DataFrame([[0, 5, 0], [0, 0, 7], [0, 0, 0]], list("cab"), list("cab"))
    for table in frame, frame.reset_index(), frame[list("abc")]:
        graph = read(write(writer(table)), directed=True, edge_label="value")
        assert arcs_of(graph) == {("c", "a"): "5", ("a", "b"): "7"}


@pytest.mark.parametrize("names", [["a", "b", "weight"], ["u", "v", "label"]])
def test_a_short_table_is_no_matrix(write, names):
    table = dict(zip(names, [[0, 1, 2], [1, 0, 1], [4, 4, 0]], strict=True))
    assert arcs_of(read(write(as_parquet(table)))) == both_ways([(0, 1), (1, 2)])


def test_a_stream_that_is_cut_between_batches(write):
    with pytest.warns(Note, match="may be cut off"):
        assert arcs_of(read(write(as_stream(path_of([1, 2, 3]))[:-8]))) == PATH


@pytest.mark.parametrize("writer", [as_parquet, as_feather])
def test_other_columns_may_hold_anything(write, writer):
    others = {
        "far": pa.array([2**31 - 1, 0], pa.date32()),
        "zone": pa.array([1, 2], pa.timestamp("ms", "Nowhere/Else")),
        "a.b": [{"x": 1}, None],
        "none": pa.nulls(2),
    }
    assert arcs_of(read(write(writer(others | path_of([1, 2, 3]))))) == PATH
