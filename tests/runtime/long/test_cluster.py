"""Real scheduler and worker processes, on loopback."""

import itertools
import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import networkx as nx
import pytest
from distributed import Client, LocalCluster
from llvmlite import ir
from pyarrow import parquet

import gm
from gm.graph.graph import data_of
from gm.runtime.long import cluster as gm_cluster
from gm.runtime.long.pieces import cut_pieces

KARATE = gm.datasets.karate()
pytestmark = pytest.mark.xdist_group("cluster")


class Processes:
    def __init__(self, stack, folder):
        self._stack, self._folder, self.workers = stack, folder, []
        file = folder / "scheduler.json"
        flags = ["--port=0", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"]
        self._start("dask_scheduler", *flags)
        for _ in range(1200):
            if file.exists() and file.read_text().endswith("}"):
                break
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self):
        flags = ["--nthreads=1", "--no-nanny", "--dashboard-address=127.0.0.1:0"]
        flags += [f"--local-directory={self._folder}"]
        self.workers.append(self._start("dask_worker", self.address, *flags))

    def _start(self, program, *flags):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *flags]
        command += ["--host=127.0.0.1", "--no-dashboard"]
        process = self._stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        self._stack.callback(process.kill)
        return process


@pytest.fixture(scope="module")
def processes(tmp_path_factory):
    with ExitStack() as stack:
        started = Processes(stack, tmp_path_factory.mktemp("cluster"))
        started.add_worker()
        started.add_worker()
        yield started


@pytest.fixture(scope="module")
def client(processes):
    with Client(processes.address, set_as_default=False) as connected:
        connected.wait_for_workers(2, timeout=60)
        yield connected


def is_idle(client):
    """Whether no query has left anything behind, once the workers have had time to notice."""
    for _ in range(200):
        plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
        running = client.run(lambda dask_worker: len(dask_worker.active_threads))
        if not any(running.values()) and "gm-" not in str(plugins):
            return True
        time.sleep(0.05)
    return False


def test_a_worker_killed_in_mid_query_loses_and_doubles_nothing(
    processes, client, slow_query, slow_count
):
    killed_at = []

    def kill_one(fraction):
        if fraction > 0.1 and not killed_at:
            killed_at.append(fraction)
            processes.workers.pop(0).kill()
            processes.add_worker()

    assert slow_query.using(cluster=client, progress=kill_one).count() == slow_count
    assert killed_at[0] < 0.9
    client.wait_for_workers(2, timeout=60)
    assert is_idle(client)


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


def test_a_saved_graph_is_mapped_only_where_it_is_the_same_file(client, tmp_path):
    KARATE.save(path := tmp_path / "graph.gmg")
    mapped = gm.read(path)
    assert gm_cluster._cheapest_form(data_of(mapped), client)[0] == path
    assert gm.match(mapped, "triangle").using(cluster=client).count() == 45
    gm.Graph.from_networkx(nx.complete_graph(5)).save(path)
    assert gm.match(mapped, "triangle").using(cluster=client).count() == 45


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


def test_a_timeout_stops_the_workers_and_leaves_no_folder(client, graph_file, tmp_path):
    endless = gm.match(graph_file, "9-cycle").using(cluster=client, algebra=False, timeout=1.5)
    with pytest.raises(gm.Timeout):
        endless.count()
    assert is_idle(client)
    with pytest.raises(gm.Timeout):
        endless.write(tmp_path / "out.parquet")
    assert is_idle(client)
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
    assert gm_cluster._check_address("inproc://127.0.0.1/1/1") is None


def test_the_timeout_covers_connecting():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*deaf.getsockname())
        with pytest.raises(gm.Timeout, match="cannot reach a Dask scheduler"):
            gm.match(KARATE, "triangle").using(cluster=address, timeout=2).count()
