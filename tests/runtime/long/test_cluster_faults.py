"""Workers, clients and schedulers that die, freeze, come late or differ."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from signal import SIGCONT, SIGSTOP

import pytest
from pyarrow import parquet

import gm
from gm.driver.identity import identity
from gm.driver.long import chunks, dispatch, pieces, roster

KARATE = gm.datasets.karate()
HOUSES, COUNT = gm.match(KARATE, "house").using(backend="llvm"), 781
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture
def freeze(monkeypatch):
    """Stops a process until the test ends, so that whatever waited for it would never return."""
    monkeypatch.setattr(roster, "SILENT_SECONDS", 0.5)
    frozen = []

    def stop(process):
        frozen.append(process)
        process.send_signal(SIGSTOP)

    yield stop
    for process in frozen:
        process.send_signal(SIGCONT)


def once(action, when=lambda *_: True):
    """A function that acts the first time that its arguments suit, and lists those in `acted`."""

    def call(*arguments):
        if not call.acted and when(*arguments):
            call.acted.append(arguments)
            action()

    call.acted = []
    return call


def before(monkeypatch, owner, name, call):
    method = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a: call(*a) or method(*a))
    return call


def in_mid_delivery(monkeypatch, action):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 100)
    return before(monkeypatch, chunks.Chunks, "at", once(action, lambda _, start: start == 500))


def test_a_worker_frozen_beforehand_is_passed_over(processes, client, freeze, tmp_path):
    freeze(frozen := processes.workers[0])
    assert HOUSES.using(cluster=client).count() == COUNT
    assert HOUSES.using(cluster=processes.address).write(tmp_path / "out") == COUNT
    frozen.send_signal(SIGCONT)
    assert processes.are_idle()
    assert parquet.read_table(tmp_path / "out").shape == (COUNT, 5)
    assert list(tmp_path.iterdir()) == [tmp_path / "out"]


def test_a_worker_freezes_while_the_graph_is_handed_out(processes, client, freeze, monkeypatch):
    fault = in_mid_delivery(monkeypatch, lambda: freeze(processes.workers[0]))
    assert HOUSES.using(cluster=client).count() == COUNT
    assert fault.acted
    processes.workers[0].send_signal(SIGCONT)
    assert processes.are_idle()


def before_a_fetch(processes, monkeypatch, harm):
    """Harms a worker between the end of its piece and the fetching of the result."""
    pids = processes.client.run(os.getpid)
    workers = {a: next(w for w in processes.workers if w.pid == pid) for a, pid in pids.items()}
    fetch, harmed = dispatch.Dispatcher._fetch, []

    async def harm_first(self, keys):
        if not harmed:
            holder = (await processes.client.scheduler.who_has(keys=keys))[keys[0]][0]
            harmed.append(harm(workers[holder]))
        return await fetch(self, keys)

    monkeypatch.setattr(dispatch.Dispatcher, "_fetch", harm_first)
    return harmed


def test_a_worker_freezes_with_a_result(processes, client, freeze, monkeypatch):
    harmed = before_a_fetch(processes, monkeypatch, freeze)
    assert HOUSES.using(cluster=client).count() == COUNT
    assert harmed


def press_ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.parametrize("frozen", ["one worker", "all workers", "the scheduler"])
def test_ctrl_c_and_the_timeout_wait_for_nothing_frozen(
    processes, client, freeze, endless_query, monkeypatch, frozen
):
    victims = {"one worker": processes.workers[:1], "all workers": processes.workers}.get(
        frozen, [processes.scheduler]
    )
    fault = in_mid_delivery(monkeypatch, lambda: [freeze(victim) for victim in victims])
    ctrl_c = once(press_ctrl_c, lambda _: fault.acted)
    with pytest.raises(KeyboardInterrupt):
        HOUSES.using(cluster=processes.address, progress=ctrl_c).count()
    for cluster in client, processes.address:
        with pytest.raises(gm.Timeout):
            endless_query.using(cluster=cluster, timeout=0.5).count()
    for victim in victims:
        victim.send_signal(SIGCONT)
    assert processes.are_idle()


def test_a_killed_client_leaves_nothing_on_the_workers(processes, client, graph_file):
    def is_at_work(dask_worker):
        queries = getattr(dask_worker, "gm_queries", {}).values()
        return bool(dask_worker.active_threads) and any(query.ready for query in queries)

    code = f"""if True:
        import gm, {pieces.__name__} as pieces
        pieces.THRESHOLDS = pieces.THRESHOLDS._replace(most_pieces=8)
        query = gm.match({str(graph_file)!r}, "7-path").induced().using(backend="llvm", aux="none")
        query.using(algebra=False, bitsets=False, cluster={processes.address!r}).count()"""
    with subprocess.Popen([sys.executable, "-c", code]) as process:
        try:
            assert processes.soon(lambda: all(client.run(is_at_work).values()))
        finally:
            process.kill()
    assert processes.are_idle()


def test_a_worker_killed_in_mid_query_loses_and_doubles_nothing(
    processes, client, slow_query, slow_count
):
    def replace_one():
        processes.kill(processes.workers[0])
        processes.add_worker()

    fault = once(replace_one, lambda fraction: fraction > 0.1)
    assert slow_query.using(cluster=client, progress=fault).count() == slow_count
    assert fault.acted[0][0] < 0.9
    processes.settle()
    assert processes.are_idle()


def test_a_worker_dies_while_the_graph_is_handed_out(processes, client, monkeypatch):
    fault = in_mid_delivery(monkeypatch, lambda: processes.kill(processes.workers[0]))
    assert HOUSES.using(cluster=client).count() == COUNT
    assert fault.acted


def test_a_worker_dies_with_a_result(processes, client, monkeypatch):
    harmed = before_a_fetch(processes, monkeypatch, processes.kill)
    assert HOUSES.using(cluster=client).count() == COUNT
    assert harmed


@pytest.mark.parametrize("there", ["nothing", "another graph"])
def test_a_late_worker_that_lacks_the_file_is_sent_the_graph(
    processes, client, tmp_path, chunks_sent, monkeypatch, there
):
    def change_the_file_and_the_workers():
        assert chunks_sent == []
        path.unlink()
        if there == "another graph":
            gm.datasets.power_law(34, 78).save(path)
        for worker in list(processes.workers):
            processes.kill(worker)
        processes.add_worker()

    KARATE.save(path := tmp_path / "graph.gmg")
    before(monkeypatch, dispatch.Dispatcher, "_fetch", once(change_the_file_and_the_workers))
    assert gm.match(path, "house").using(cluster=client).count() == COUNT
    assert chunks_sent == [0]


def copy_of_gm(folder):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(gm.__file__).parent, folder / "gm", ignore=ignored)


def refusal(theirs):
    return rf"the worker tcp://127.0.0.1:\d+ has {theirs}, but this is {re.escape(identity())}"


def test_a_late_worker_with_other_code_of_the_same_version(
    processes, client, tmp_path, endless_query
):
    with (copy_of_gm(tmp_path) / "backends/cppyy_tbb/include/gm/base.hpp").open("a") as file:
        file.write("\n")
    join = once(lambda: processes.add_worker(cwd=tmp_path))
    try:
        with pytest.raises(gm.BackendError, match=refusal(rf"gm {gm.__version__} \(code \w+\)")):
            endless_query.using(cluster=client, progress=join).count()
    finally:
        processes.kill(processes.workers[-1])


@pytest.mark.parametrize(
    ("has_gm", "theirs"), [(False, r"no gm \(.*\)"), (True, r"gm 0\.0\.1 \(other code: .*\)")]
)
def test_a_worker_with_no_gm_or_an_old_one(
    processes, client, tmp_path, endless_query, has_gm, theirs
):
    (tmp_path / "gm.py").write_text("__version__ = '0.0.1'")
    stranger = processes.add_worker(has_gm, cwd=tmp_path)
    try:
        processes.settle()
        with pytest.raises(gm.BackendError, match=refusal(theirs)):
            endless_query.using(cluster=client).count()
        assert processes.are_idle()
        assert stranger.poll() is None
    finally:
        processes.kill(stranger)


def test_the_same_code_elsewhere_is_the_same_gm(tmp_path):
    (copy_of_gm(tmp_path) / ".#version.py").symlink_to("nowhere")
    code = f"from {identity.__module__} import *; print(gm.__file__, identity())"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed == f"{tmp_path / 'gm' / '__init__.py'} {identity()}\n"
