import gc
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

import gm
from gm.frontend.query import tuned
from gm.runtime import stream
from tests.using import BACKENDS, all_stopped, complete, endless, python, query

KARATE = gm.datasets.karate()


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_waiting_consumer_holds_up_the_search_under_one_root(backend, monkeypatch):
    made, new_batch = [], stream.Stream._new_batch
    monkeypatch.setattr(stream.Stream, "_new_batch", lambda *a: made.append(1) or new_batch(*a))
    batches = endless(backend=backend, threads=2).where(a=0).batches()
    assert all((batch[:, 0] == 0).all() for batch in islice(batches, 20))
    time.sleep(0.2)
    assert len(made) <= 20 + 2 + stream._WAITING_BATCHES
    batches.close()
    assert all_stopped()


@pytest.mark.parametrize("backend", BACKENDS)
def test_leaving_the_loop_stops_the_work(backend):
    for _ in endless(backend=backend):
        break
    assert all_stopped()


def test_a_stream_may_be_collected_on_its_own_thread(monkeypatch):
    garbage = [endless(threads=1).batches()]
    new_batch = stream.Stream._new_batch

    def collecting(*arguments):
        if len(garbage) == 2:
            garbage.clear()
            gc.collect()
        return new_batch(*arguments)

    monkeypatch.setattr(stream.Stream, "_new_batch", collecting)
    monkeypatch.setattr(stream, "_WAITING_BATCHES", 10**6)
    monkeypatch.setattr(stream, "_BATCH_BYTES", 64)
    monkeypatch.setattr(stream, "_spare", [])
    monkeypatch.setattr("gm.runtime.running._LONGEST_WAIT", 0.05)
    next(garbage[0])
    garbage.append("now")
    assert all_stopped()


def test_running_out_of_memory_is_an_exception(monkeypatch):
    new_batch = stream.Stream._new_batch

    def scarce(self, rows):
        if rows > 100:
            raise MemoryError
        return new_batch(self, rows)

    monkeypatch.setattr(stream.Stream, "_new_batch", scarce)
    with pytest.raises(MemoryError):
        list(endless())


@pytest.mark.parametrize("backend", BACKENDS)
def test_queries_inside_a_loop_over_another(backend):
    triangles = tuned(query(complete(12), "triangle", backend=backend), interpreting=False)
    outer = islice(endless(backend=backend).where(a=range(12)), 5)
    assert [triangles.where(a=match.a).count() for match in outer] == [55] * 5


@pytest.mark.parametrize("interpreting", [True, False])
@pytest.mark.parametrize("backend", BACKENDS)
def test_queries_from_several_threads(backend, interpreting):
    graph = gm.datasets.karate()

    def answer(pattern):
        each = tuned(query(graph, pattern, backend=backend), interpreting=interpreting)
        return each.count(), len(list(each))

    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(answer, ["triangle", "4-clique", "wedge"] * 4))
    assert answers == [(45, 45), (11, 11), (528, 528)] * 4


@pytest.mark.parametrize("backend", BACKENDS)
def test_forking_and_exiting_with_work_under_way(backend):
    script = f"""
        import itertools, multiprocessing, os, sys, threading, warnings
        import gm
        from gm.frontend.query import tuned

        warnings.simplefilter("ignore", DeprecationWarning)
        dense = gm.Graph.from_edges(list(itertools.combinations(range(200), 2)))
        endless = gm.match(dense, "8-path").using(backend="{backend}", algebra=False, threads=2)
        triangles = gm.match(gm.datasets.karate(), "triangle").using(backend="{backend}", threads=2)
        triangles = tuned(triangles, interpreting=False)
        triangles.count()
        abandoned = endless.batches()
        next(abandoned)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.map(gm.Query.count, [triangles, triangles.where(a=0)]), flush=True)
        if os.fork() == 0:
            try:
                for batch in abandoned:
                    pass
            except gm.QueryError:
                print(triangles.count())
            sys.exit()
        print(os.wait()[1])
        reports = threading.Semaphore(0)
        counting = endless.using(progress=lambda _: reports.release())
        threading.Thread(target=lambda: print(counting.count()), daemon=True).start()
        reports.acquire(), reports.acquire()  # the first comes before compiling
    """
    assert python(script).splitlines() == ["[45, 18]", "45", "0"]
