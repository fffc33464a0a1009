import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from distributed import Client

import gm
from gm.driver.long import pieces
from gm.driver.long.chunks import Chunks

WITHOUT_GM = "--preload=import sys; sys.modules['gm'] = None"


@pytest.fixture(scope="session")
def graph_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("graphs") / "social.gmg"
    gm.datasets.power_law(3000, 45000, closure=0.5, seed=4).save(path)
    return path


@pytest.fixture(scope="session")
def slow_query(graph_file):
    """A count of a few seconds, in many pieces."""
    return gm.match(graph_file, "P5").induced().using(algebra=False, bitsets=False, backend="llvm")


@pytest.fixture(scope="session")
def slow_count(slow_query):
    return slow_query.using(bitsets=True).count()


@pytest.fixture
def endless_query(graph_file, monkeypatch):
    """A few pieces of many minutes each, which compile quickly."""
    few = pieces.THRESHOLDS._replace(most_pieces=8, most_pieces_with_arrays=8)
    monkeypatch.setattr(pieces, "THRESHOLDS", few)
    query = gm.match(graph_file, "7-path").induced()
    return query.using(algebra=False, bitsets=False, aux="none", backend="llvm")


class Processes:
    """A scheduler that has no gm, and its workers, on loopback."""

    def __init__(self, stack, folder):
        self._stack, self._folder, self.workers = stack, folder, []
        file = folder / "scheduler.json"
        flags = ["--port=0", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"]
        self.scheduler = self._start("dask_scheduler", WITHOUT_GM, *flags)
        assert self.soon(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def add_worker(self, has_gm=True, cwd=None):
        flags = ["--nthreads=1", "--no-nanny", "--dashboard-address=127.0.0.1:0"]
        flags += [f"--local-directory={self._folder}", *[WITHOUT_GM] * (not has_gm)]
        self.workers.append(self._start("dask_worker", self.address, *flags, cwd=cwd))
        return self.workers[-1]

    def kill(self, worker):
        self.workers.remove(worker)
        worker.kill()

    def settle(self):
        """Waits until the scheduler knows of just the workers that were started and not killed."""
        assert self.soon(lambda: len(self.client.nthreads()) == len(self.workers))

    def are_idle(self):
        """Whether no query has left anything behind, once the workers have had time to notice."""

        def holds_something(dask_worker):
            return bool(dask_worker.active_threads or getattr(dask_worker, "gm_queries", None))

        def tasks(dask_scheduler):
            return len(dask_scheduler.tasks)

        return self.soon(
            lambda: (
                not any(self.client.run(holds_something).values())
                and not self.client.run_on_scheduler(tasks)
            )
        )

    @staticmethod
    def soon(holds):
        return any(holds() or time.sleep(0.05) for _ in range(1200))

    def _start(self, program, *flags, cwd=None):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *flags]
        command += ["--host=127.0.0.1", "--no-dashboard"]
        # Whatever waits for a dead worker then fails its test, and is not merely slow.
        patient = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1h"}
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=cwd, env=patient)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process


@pytest.fixture(scope="package")
def processes(tmp_path_factory):
    with ExitStack() as stack:
        yield Processes(stack, tmp_path_factory.mktemp("cluster"))


@pytest.fixture
def client(processes):
    """Of a cluster with two workers, whatever earlier tests did to theirs."""
    while len(processes.workers) < 2:
        processes.add_worker()
    processes.settle()
    return processes.client


@pytest.fixture
def chunks_sent(monkeypatch):
    sent, at = [], Chunks.at
    monkeypatch.setattr(Chunks, "at", lambda self, start: sent.append(start) or at(self, start))
    return sent
