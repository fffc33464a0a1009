import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import gm
from benchmarks.__main__ import main
from benchmarks.harness import race
from benchmarks.harness.bench import Bench
from benchmarks.harness.best_settings import BestSettings
from benchmarks.harness.inputs import Ask, Source, job_of, network_of
from benchmarks.harness.race import Patience, Timed
from benchmarks.harness.records import Row, read_results
from benchmarks.peers import Adapter, GraphMini, IGraph, IGraphCensus, Job, Peer, Rustworkx
from benchmarks.peers.inputs import fingerprint
from benchmarks.suites import SUITES

EDGES = np.random.default_rng(0).integers(20, size=(120, 2))


@pytest.fixture(autouse=True)
def _once_and_without_native_peers(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(GraphMini, "available", lambda self: False)
    monkeypatch.setattr(race, "_MOST_RUNS", 1)
    monkeypatch.setattr(race, "_SHORT_SECONDS", 0)
    for name in [name for name in os.environ if name.startswith("GM_BENCH_")]:
        monkeypatch.delenv(name)


def test_a_graph_of_the_users_from_the_command_to_its_table(tmp_path: Path) -> None:
    graph = tmp_path / "mine.txt"
    graph.write_text("0 1\n0 2\n1 2\n1 3\n2 3\n3 4\n")
    words = ["--graph", str(graph), "--pattern", "wedge", "--out", str(tmp_path)]
    assert main(["custom", "report", *words]) == 0
    rows = read_results(tmp_path / "custom.jsonl").rows
    assert [row.answer for row in rows] == [4, 10]
    assert all(row.checked_by == ["igraph", "rustworkx", "NetworkX"] for row in rows)
    assert {"gm", "gm run", "igraph", "igraph run"} <= rows[0].figures.keys()
    assert (tmp_path / "custom.md").read_text().count("| mine.txt wedge |") == 2
    assert str(tmp_path) not in (tmp_path / "custom.jsonl").read_text()


@pytest.mark.parametrize(("count", "status"), [(6, 0), (7, 1)])
def test_counts_are_checked_against_isomorphic_rows(
    tmp_path: Path, count: int, status: int
) -> None:
    np.savetxt(tmp_path / "wiki-vote.txt", np.transpose(np.triu_indices(6, 1)), fmt="%d")
    (tmp_path / "known.tsv").write_text(
        "graph\tlabels\tdirected\tpattern\tinduced\tmappings\tcount\n"
        f"wiki-vote.txt\t\t0\t5-clique\t0\t0\t{count}\n"
    )
    (tmp_path / "no-counts.tsv").write_text("graph\tpattern\nwiki-vote.txt\t5-clique\n")
    folders = [f"--{name}={tmp_path}" for name in ("graphs", "expected", "out")]
    assert main(["listing", *folders]) == status


def test_a_missing_graph_is_not_a_measurement(tmp_path: Path) -> None:
    assert main(["baseline", f"--graphs={tmp_path}", f"--out={tmp_path}"]) == 1
    assert not read_results(tmp_path / "baseline.jsonl").rows


@pytest.fixture
def ask(tmp_path: Path) -> Ask:
    gm.datasets.power_law(500, 10_000).save(tmp_path / "graph.gmg")
    return Ask(Source("graph", str(tmp_path / "graph.gmg")), "diamond", induced=False)


@pytest.mark.parametrize("error", [0, 1])
def test_without_a_peer_gm_counts_in_another_way(tmp_path: Path, ask: Ask, error: int) -> None:
    bench, row = Bench(tmp_path), Row("group", "case")
    count = bench.query(ask).count()
    bench.race(row, ask, {"gm": lambda: Timed(1, count + error)})
    assert ([way[:2] for way in row.checked_by], bool(row.problem)) == (["gm"] * (not error), error)


def test_a_kept_setting_is_the_only_one_timed_until_a_search(tmp_path: Path, ask: Ask) -> None:
    def rival(**options: bool) -> tuple[str, int]:
        bench = Bench(tmp_path, adapters=[IGraph()], settings_file=path, **options)
        (found,) = bench.rivals(ask, [IGraph, Rustworkx], Patience(0, 1))
        return found.job.setting, found.tries

    path = tmp_path / "settings.json"
    assert rival() == ("", 2)
    BestSettings(path).keep("igraph", ask, "lad")
    assert rival() == ("lad", 1)
    assert rival(search=True) == ("lad", 2)


def test_cases_are_distinct_and_every_target_has_some(tmp_path: Path) -> None:
    for suite in SUITES.values():
        keys = [case[:2] for case in suite.cases(Bench(tmp_path, own_graphs=[Path("g.txt")]))]
        assert len(set(keys)) == len(keys) > 0
        parts = *suite.tables, *suite.targets, *suite.headlines
        named = {group for part in parts for group in part.groups}
        assert named <= {group for group, _ in keys}


@pytest.mark.parametrize("adapter", [IGraph(), Rustworkx()], ids=lambda adapter: adapter.name)
def test_peers_agree_with_gm_on_arcs_and_labels(adapter: Adapter) -> None:
    graph = gm.Graph.from_edges(EDGES, directed=True, labels={v: v % 2 for v in range(19)})
    source = Source("", "")
    asks = [
        Ask(source, "a->b, a->c, b<->c", induced=False),
        Ask(source, "a:0, b:1, c:1, a->b, a->c"),
        Ask(source, "a:0, b:1, c:1, a->b, a->c", induced=False, mappings=True),
    ]
    with Peer(adapter, network_of(graph)) as peer:
        for ask in asks:
            job, count = job_of(ask, graph, 1), ask.on(graph).count()
            for setting in peer.settings(job.pattern, induced=job.induced):
                assert peer.ask(replace(job, setting=setting), 60).count == count > 0


def test_igraphs_census_is_comparable_with_gms() -> None:
    graph = gm.Graph.from_edges(EDGES)
    with Peer(IGraphCensus(), network_of(graph)) as peer:
        answer = peer.ask(Job(size=3), 60).count
    assert answer == fingerprint(sorted(gm.motifs(graph, 3).values()))
