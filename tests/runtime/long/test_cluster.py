"""Real scheduler and worker processes, on loopback."""

import gc
import importlib
import itertools
import os
import random
import socket
import subprocess
import sys
import threading

import networkx as nx
import pytest
from distributed import Client, LocalCluster
from llvmlite import ir
from pyarrow import parquet

import gm
from gm.driver.long import chunks, connection
from gm.driver.long.pieces import cut_pieces, graph_digest
from gm.graph.graph import data_of

KARATE = gm.datasets.karate()
pytestmark = pytest.mark.xdist_group("cluster")


def test_counts_of_every_kind(processes, client):
    query = gm.match(KARATE, "house")
    assert query.using(cluster=processes.address).count() == query.count()
    assert query.using(cluster=client).count_by("e").tolist() == query.count_by("e").tolist()
    assert query.using(cluster=client).limit(7).count() == 7
    assert gm.motifs(KARATE, 4, cluster=client) == gm.motifs(KARATE, 4)
    assert (gm.orbits(KARATE, 4, cluster=client) == gm.orbits(KARATE, 4)).all()
    assert gm.match(nx.empty_graph(0), "a-b").using(cluster=client).count() == 0


def test_the_command(processes, client, graph_file):
    command = [
        sys.executable,
        "-m",
        "gm",
        "count",
        graph_file,
        "triangle",
        "--cluster",
        processes.address,
    ]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed == f"{gm.match(graph_file, 'triangle').count()}\n"


def test_a_saved_graph_is_mapped_only_where_it_is_the_same_file(client, tmp_path, chunks_sent):
    KARATE.save(path := tmp_path / "graph.gmg")
    query = gm.match(gm.read(path), "triangle").using(cluster=client)
    assert (query.count(), chunks_sent) == (45, [])
    gm.Graph.from_networkx(nx.complete_graph(5)).save(path)
    assert (query.count(), set(chunks_sent)) == (45, {0})


@pytest.mark.parametrize("ids", [int, str, lambda v: (v, "x")])
def test_a_graph_travels_in_bounded_chunks(client, monkeypatch, ids):
    graph = nx.relabel_nodes(nx.gnp_random_graph(40, 0.2, seed=1, directed=True), ids)
    for number, vertex in enumerate(graph):
        graph.nodes[vertex]["label"] = "xy"[number % 2]
    sizes, at = [], chunks.Chunks.at
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 333)
    monkeypatch.setattr(chunks.Chunks, "at", lambda *a: sizes.append(len(at(*a))) or at(*a))
    query = gm.match(gm.Graph.from_networkx(graph, label="label"), "a:x->b:y->c")
    expected = sum(
        len({c for c in graph[b] if c != a})
        for a, b in graph.edges
        if (graph.nodes[a]["label"], graph.nodes[b]["label"]) == ("x", "y")
    )
    assert query.using(cluster=client).count() == expected > 0
    assert (max(sizes), len(sizes) > 10) == (333, True)


def test_workers_free_the_graph_without_collecting_garbage(processes, client, endless_query):
    def graphs():
        return sum(type(each).__name__ == "GraphData" for each in gc.get_objects())

    client.run(lambda: (gc.collect(), gc.disable()))
    try:
        assert gm.match(KARATE, "triangle").using(cluster=client, backend="llvm").count() == 45
        with pytest.raises(gm.Timeout):
            endless_query.using(cluster=client, timeout=2).count()
        assert processes.soon(lambda: not any(client.run(graphs).values()))
    finally:
        client.run(gc.enable)


def test_chunks_may_come_in_any_order_and_twice(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 7)
    sent = chunks.Chunks(data := data_of(gm.Graph.from_networkx(nx.les_miserables_graph())))
    assembly, starts = chunks.Assembly(sent.manifest), list(sent.manifest.starts)
    for start in random.Random(1).sample(starts[1:] * 2, 2 * len(starts) - 2):
        assembly.add(start, sent.at(start))
    assert assembly.missing == {0}
    assembly.add(0, sent.at(0))
    assert graph_digest(assembly.graph()) == graph_digest(data)


def test_matches_go_to_a_folder_of_parquet_parts(client, tmp_path):
    query = gm.match(nx.les_miserables_graph(), "4-clique")
    assert query.using(cluster=client).write(tmp_path / "out.parquet") == query.count()
    assert len(list((tmp_path / "out.parquet").iterdir())) > 1
    rows = parquet.read_table(tmp_path / "out.parquet").to_pylist()
    assert sorted(tuple(row.values()) for row in rows) == sorted(query)

    assert gm.match(KARATE, "6-clique").using(cluster=client).write(tmp_path / "none") == 0
    assert parquet.read_table(tmp_path / "none").shape == (0, 6)
    with pytest.raises(gm.QueryError, match="exists"):
        query.using(cluster=client).write(tmp_path / "out.parquet")
    with pytest.raises(gm.QueryError, match="folder of Parquet parts"):
        query.using(cluster=client).write(tmp_path / "out.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["none", "out.parquet"]


@pytest.mark.parametrize("name", ["out.parquet", "out"])
@pytest.mark.parametrize(
    "emptied", [lambda q: q.where(a=[]), lambda q: q.where(a=0).where(a=1), lambda q: q.limit(0)]
)
def test_a_write_that_is_known_to_be_empty_makes_a_folder_too(client, tmp_path, emptied, name):
    query = emptied(gm.match(KARATE, "a-b-c").using(cluster=client))
    assert query.write(tmp_path / name) == 0
    assert [path.is_dir() for path in tmp_path.iterdir()] == [True]
    assert parquet.read_table(tmp_path / name).to_pydict() == {"a": [], "b": [], "c": []}
    assert query.write(tmp_path / "out.csv") == 0
    assert (tmp_path / "out.csv").read_text() == "a,b,c\n"


def test_a_timeout_stops_the_workers_and_leaves_no_folder(
    processes, client, endless_query, tmp_path
):
    endless = endless_query.using(cluster=client, timeout=1)
    with pytest.raises(gm.Timeout):
        endless.count()
    assert processes.are_idle()
    with pytest.raises(gm.Timeout):
        endless.write(tmp_path / "out.parquet")
    assert processes.are_idle()
    assert list(tmp_path.iterdir()) == []


def test_a_local_checkpoint_resumes_on_a_cluster(client, tmp_path):
    path = tmp_path / "checkpoint"
    query = gm.match(KARATE, "house").using(checkpoint=path)
    count, whole = query.count(), path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(whole[:3]))
    assert query.using(cluster=client).count() == count
    assert sorted(path.read_bytes().splitlines(keepends=True)) == sorted(whole)


def test_a_users_kernels_travel_to_the_workers(client):
    gm.kernels.register("finds nothing", intersect_count=lambda *_: ir.IntType(64)(0))
    assert gm.match(KARATE, "triangle").using(cluster=client, kernels="finds nothing").count() == 0


def test_a_worker_prepares_a_users_kernels_once(client, tmp_path):
    log = tmp_path / "prepared"

    def finds(number):
        def build(*_):
            with log.open("a") as file:
                print(os.getpid(), number, file=file)
            return ir.IntType(64)(number)

        gm.kernels.register("mine", intersect_count=build)
        query = gm.match(KARATE, "triangle").using(kernels="mine", backend="llvm")
        return [query.using(cluster=client).count() for _ in range(3)], query.count()

    assert finds(0) == ([0, 0, 0], 0)
    on_workers, locally = finds(1)
    assert on_workers == [locally] * 3 != [0] * 3
    prepared = log.read_text().splitlines()
    assert len(prepared) == len(set(prepared)) >= 4


def test_kernels_that_cannot_reach_a_worker_are_named(client, tmp_path, monkeypatch):
    (tmp_path / "only_here.py").write_text("def build(*_): pass")
    monkeypatch.syspath_prepend(tmp_path)
    query, lock = gm.match(KARATE, "triangle").using(cluster=client), threading.Lock()
    gm.kernels.register("mine", intersect_count=importlib.import_module("only_here").build)
    with pytest.raises(gm.BackendError, match=r"worker tcp://.*No module named 'only_here'"):
        query.using(kernels="mine").count()
    gm.kernels.register("mine", intersect_count=lambda *_: lock)
    with pytest.raises(gm.BackendError, match="cannot send the kernels 'mine'"):
        query.using(kernels="mine").count()


def test_parts_are_written_through_a_link_to_an_empty_folder(client, tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to("real")
    assert gm.match(KARATE, "triangle").using(cluster=client).write(tmp_path / "link") == 45
    assert parquet.read_table(tmp_path / "real").shape == (45, 3)


def threaded_cluster(workers):
    private = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    options = {"processes": False, "dashboard_address": None, "protocol": "tcp"}
    return LocalCluster(n_workers=workers, threads_per_worker=2, **options, **private)


def test_a_cluster_object_with_threaded_workers():
    with threaded_cluster(2) as cluster:
        query = gm.match(KARATE, "triangle").using(cluster=cluster)
        assert query.count() == 45
    with pytest.raises(gm.BackendError, match="cannot reach a Dask scheduler"):
        query.count()


def test_a_cluster_without_workers_yet_is_sent_the_graph(tmp_path):
    KARATE.save(path := tmp_path / "graph.gmg")
    query, calls = gm.match(path, "triangle"), itertools.count()
    path.unlink()
    with threaded_cluster(0) as cluster:
        # The first call comes before the query is handed over.
        query = query.using(
            cluster=cluster, progress=lambda _: next(calls) == 1 and cluster.scale(1)
        )
        assert query.count() == 45


def test_a_cluster_that_closes_in_mid_query_is_an_error_of_gms():
    calls = itertools.count()
    with threaded_cluster(0) as cluster, Client(cluster, set_as_default=False) as client:
        query = gm.match(KARATE, "triangle").using(
            cluster=client, progress=lambda _: next(calls) == 1 and client.close()
        )
        with pytest.raises(gm.BackendError, match="lost, closed or restarted"):
            query.count()


def test_a_hub_is_cut_into_several_pieces():
    wheel = gm.Graph.from_networkx(nx.wheel_graph(3000))
    plan = gm.match(wheel, "5-star").induced().using(algebra=False).plan().terms[0].plan
    assert sum(piece.task[:2] == (0, 1) for piece in cut_pieces(data_of(wheel), [plan])) > 10


@pytest.mark.parametrize(
    "address", ["nonsense://127.0.0.1:1", "127.0.0.1", "tcp://127.0.0.1:x", "127.0.0.1:99999"]
)
def test_an_address_that_is_none(address):
    with pytest.raises(gm.QueryError, match="give it as tcp://HOST:PORT"):
        gm.match(KARATE, "triangle").using(cluster=address).count()


def test_an_address_without_a_port_by_nature_is_accepted():
    assert connection._check_address("inproc://127.0.0.1/1/1") is None


def test_the_timeout_covers_connecting():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*deaf.getsockname())
        with pytest.raises(gm.Timeout, match="cannot reach a Dask scheduler"):
            gm.match(KARATE, "triangle").using(cluster=address, timeout=0.5).count()
