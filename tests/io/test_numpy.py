import pickle

import numpy as np
import pytest
from scipy import sparse

from gm.errors import GraphError, Note
from gm.io import read
from tests.graph.views import arcs_of, both_ways, vertices_of
from tests.io.binary_files import npy, npz, written

pytestmark = pytest.mark.filterwarnings("error")

PAIRS = np.array([[0, 1], [1, 2], [2, 0], [2, 3], [3, 1]])
ARCS = dict.fromkeys(map(tuple, PAIRS.tolist()))


@pytest.mark.parametrize(
    ("array", "arcs", "said"),
    [
        ([[0, 1, 2], [1, 2, 0]], [(0, 1), (1, 2), (2, 0)], "2 by 3 array for three edges"),
        ([[0, 1], [2, 3]], [(0, 1), (2, 3)], "each row of the 2 by 2"),
        ([[0, 2, 0], [0, 0, 3], [0, 0, 0]], [(0, 1), (1, 2)], "for an adjacency matrix"),
        ([*PAIRS.T, [0.5] * 5], ARCS, "each of its 5 columns"),
        ([[0, np.nan], [0.5, 0]], [(1, 0)], "1 zeros or NaNs"),
    ],
)
def test_a_shape_in_doubt_is_noted(write, array, arcs, said):
    with pytest.warns(Note, match=said):
        assert set(arcs_of(read(write(npy(array)), directed=True))) == set(arcs)


def test_a_name_or_columns_settle_it(write):
    square = [[5, 6, 7], [6, 7, 8], [7, 5, 8]]
    with pytest.raises(GraphError, match=r"columns=\(0, 1\) if .* 'adjacency'"):
        read(write(npy(square)))
    graph = read(write(npy(square)), columns=(0, 1), edge_label=2, directed=True)
    assert arcs_of(graph) == {(5, 6): "7", (6, 7): "8", (7, 5): "8"}
    assert read(write(npz(adjacency=square))).ids.tolist() == [0, 1, 2]
    assert arcs_of(read(write(npz(edge_index=[[0, 1], [2, 3]])))) == both_ways([(0, 2), (1, 3)])
    assert arcs_of(read(write(npz(x=[1], y=[2])), columns=("y", "x"), directed=True)) == {
        (2, 1): None
    }


def test_time_first(write):
    rows = np.column_stack([1_600_000_000 + 20 * np.arange(5), PAIRS])
    with pytest.warns(Note, match=r"\(1, 2\)|1 and 2"):
        assert arcs_of(read(write(npy(rows)), directed=True)) == ARCS
    assert arcs_of(read(write(npy(rows / [7, 1, 1])), directed=True)) == ARCS


@pytest.mark.parametrize("kind", ["U", "S", ">U3"])
def test_text(write, kind):
    graph = read(write(npy(np.array([["a", "007"], ["007", "1"], ["1", "b"]], kind))))
    assert arcs_of(graph) == both_ways([("a", "007"), ("007", "1"), ("1", "b")])


def test_records_with_any_names(write):
    records = np.array([("x", 2, 1)], [("вид", "U1"), ("to", "u1"), ("from", ">i4")])
    assert arcs_of(read(write(npy(records)), directed=True, edge_label="вид")) == {(1, 2): "x"}


def test_labels(write):
    path = write(npz(edge_index=PAIRS.T, y=[7, 7, 8, 8, 9], edge_type=list("vwxyz")))
    graph = read(path, directed=True, label="y", edge_label="edge_type")
    assert vertices_of(graph) == dict(enumerate("77889"))
    assert arcs_of(graph) == dict(zip(ARCS, "vwxyz", strict=True))
    with pytest.raises(GraphError, match=r"no array 'z'; there are \['edge_index'"):
        read(path, label="z")


def test_matrices(write):
    symmetric = np.array([[1, 2.5, 0], [2.5, 0, 0], [0, 0, 0]])
    graph = read(write(npy(symmetric)), edge_label="value")
    assert arcs_of(graph) == {(0, 1): "2.5", (1, 0): "2.5"}
    assert (graph.num_vertices, graph.dropped_loops, graph.dropped_repeats) == (3, 1, 0)
    with pytest.warns(Note, match="not symmetric, and was read as undirected"):
        assert read(write(npy([[0, 1, 1], [1, 0, 0], [0, 0, 0]]))).num_edges == 2
    with pytest.warns(Note, match="complete; if those are distances"):
        read(write(npy(abs(np.arange(5.0) - np.arange(5.0)[:, None]))))
    stored = sparse.csr_array(([0, 3], ([0, 1], [1, 2])), shape=(3, 3))
    with pytest.warns(Note, match="1 zeros"):
        assert arcs_of(read(write(written(sparse.save_npz, stored)))) == both_ways([(1, 2)])


def test_nothing_is_unpickled(write, tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    objects = np.array([[Trap(), 1], [1, 2], [2, 3]], object)
    for content in (
        npy(objects),
        npz(edges=objects),
        npz(adj=np.array(Trap())),
        pickle.dumps(objects),
    ):
        with pytest.raises(GraphError, match=r"pickle.* never loads"):
            read(write(content, "graph.npy"))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.arange(6)), r"shape \(6,\)"),
        (npy(np.zeros((2, 3, 3))), r"shape \(2, 3, 3\)"),
        (npy(np.eye(5, 4)), "adjacency matrix is square"),
        (npy(np.arange(2000).reshape(40, 50)), "adjacency matrix is square"),
        (npy(PAIRS / 3), "fractional"),
        (npy(PAIRS)[:-1], "cut off"),
        (npy(PAIRS) * 2, "goes on after its array"),
        (npz(x=PAIRS, y=PAIRS), r"which of its arrays \['x', 'y'\]"),
        (npz(src=[0, 1], dst=[1]), "differ in length"),
        (npz(indptr=[0, 1, 1], indices=[2]), "outside its shape"),
        (npz(indptr=[0, 2, 1], indices=[1, 0]), "no sparse matrix"),
        (written(sparse.save_npz, sparse.eye_array(2, 3)), "adjacency matrix is square"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults(write, content, message):
    with pytest.raises(GraphError, match=message):
        read(write(content))
