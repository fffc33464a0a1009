from pathlib import Path

import pytest

import gm
from benchmarks.harness.bench import Bench
from benchmarks.harness.records import Row
from benchmarks.harness.small_graphs import DENSER, MOLECULES, small_graphs
from benchmarks.suites import SUITES


@pytest.mark.parametrize("kind", [MOLECULES, DENSER], ids=lambda kind: kind.title)
def test_small_graphs_are_connected_distinct_and_of_their_kind(kind) -> None:
    graphs = small_graphs(kind, 20, seed=1)
    assert len({tuple(graph.get_edgelist()) for graph in graphs}) == 20
    for graph in graphs:
        assert (graph.is_connected(), graph.is_simple(), graph.ecount()) == (True, True, kind.edges)
        assert graph.maxdegree() <= kind.top_degree


def measured(suite: str, case: str, folder: Path) -> Row:
    row, cases = Row("", case), SUITES[suite].cases(Bench(folder, scale=0.002))
    next(each for each in cases if each.name == case).measure(row)
    return row


@pytest.mark.parametrize(
    ("suite", "case"),
    [
        ("small", "molecule-like, 6-cycle"),
        ("small", "60 edges, 4-vertex census"),
        ("pinned", "diamond"),
    ],
)
def test_igraph_confirms_every_answer(tmp_path: Path, suite: str, case: str) -> None:
    row = measured(suite, case, tmp_path)
    assert (row.problem, row.checked_by) == ("", ["igraph"])


@pytest.mark.parametrize(
    ("suite", "case"), [("small", "molecule-like, 6-cycle"), ("pinned", "diamond")]
)
def test_a_wrong_answer_is_a_problem(tmp_path: Path, monkeypatch, suite: str, case: str) -> None:
    monkeypatch.setattr(gm.Query, "count", lambda query: 1)
    assert "igraph" in measured(suite, case, tmp_path).problem
