"""The label 0, which t/v/e queries write where they mean none."""

import pickle
import subprocess
import sys

import pytest

import gm

pytestmark = pytest.mark.filterwarnings("error::gm.Note")

EDGES = [(0, 1), (1, 2), (2, 3)]
LABELS = {0: 0, 1: 0, 2: 7, 3: 0}


@pytest.fixture
def read(tmp_path):
    def read(vertex_labels, edge_labels):
        lines = [f"v {v} {label}" for v, label in enumerate(vertex_labels)]
        lines += [f"e {v} {v + 1} {label}" for v, label in enumerate(edge_labels)]
        (tmp_path / "query.graph").write_text("\n".join(["t # 0", *lines]))
        return gm.Pattern.read(tmp_path / "query.graph")

    return read


@pytest.mark.parametrize(
    ("query", "options", "count"),
    [
        (("07", "0"), {"labels": LABELS}, 2),
        (("07", "0"), {"labels": LABELS, "directed": True}, 2),
        (("07", "0"), {"labels": LABELS, "edge_labels": [None] * 3}, 2),
        (("07", "0"), {"labels": LABELS, "edge_labels": [0, 0, 1]}, 1),
        (("07", [""]), {"labels": LABELS, "edge_labels": [0, 0, 0]}, 2),
        (("00", "0"), {}, 3),
        (("00", "0"), {"labels": LABELS}, 1),
        (("00", "1"), {"edge_labels": [0, 1, 1]}, 2),
    ],
)
def test_zero_is_a_label_only_where_the_graph_has_labels(read, query, options, count):
    assert gm.match(gm.Graph.from_edges(EDGES, **options), read(*query)).count() == count


def test_other_labels_are_meant(read):
    for pattern in read("000", "01"), read("00", "1"), read("07", "0"), "a-[0]-b", "a:0-b":
        with pytest.warns(gm.Note, match="loaded without"):
            assert gm.match(EDGES, pattern).count() == 0
    with pytest.warns(gm.Note, match="no edge has the label '0'"):
        assert (
            gm.match(gm.Graph.from_edges(EDGES, edge_labels=[1] * 3), read("00", "0")).count() == 0
        )


def test_builders_pickles_and_censuses_know_placeholders(read):
    wedge = read("000", "00")
    assert gm.match(EDGES, pickle.loads(pickle.dumps(wedge.no_edge("v0", "v2")))).count() == 2
    assert gm.motifs(EDGES, 3)[wedge] == 2


def test_the_command(read, tmp_path):
    read("07", "0")
    (tmp_path / "data.graph").write_text("t 3 2\nv 0 0 1\nv 1 7 2\nv 2 0 1\ne 0 1\ne 1 2\n")
    arguments = "count", tmp_path / "data.graph", f"@{tmp_path / 'query.graph'}"
    done = subprocess.run([sys.executable, "-m", "gm", *arguments], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("2\n", "")
