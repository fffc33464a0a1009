import pytest

import gm
from gm.backends.cppyy_tbb import tbb
from tests.using import python


def test_signal_handlers_are_left_as_they_were():
    output = python("""
        import ctypes, os, signal, gm

        def handlers():
            found = {}
            for number in signal.Signals:
                state = (ctypes.c_size_t * 32)()
                ctypes.CDLL(None).sigaction(int(number), None, state)
                found[number] = state[0]
            return found

        signal.signal(signal.SIGUSR2, lambda *_: print("heard"))
        before = handlers()
        print(gm.match(gm.datasets.karate(), "triangle").using(backend="cppyy_tbb").count())
        print([number.name for number, handler in handlers().items() if handler != before[number]])
        signal.raise_signal(signal.SIGUSR2)
    """)
    assert output.splitlines() == ["45", "[]", "heard"]


def test_the_system_tbb_stands_in_for_the_wheels(tmp_path, monkeypatch):
    monkeypatch.setattr(tbb, "_in_wheel", lambda *_: None)
    monkeypatch.setattr(tbb, "_SYSTEM_HEADERS", [tmp_path])
    monkeypatch.setattr(tbb.ctypes.util, "find_library", lambda name: f"lib{name}.so.12")
    with pytest.raises(gm.BackendError, match="oneTBB was not found; install"):
        tbb.find_tbb()
    header = tmp_path / "oneapi/tbb/parallel_for.h"
    header.parent.mkdir(parents=True)
    header.touch()
    assert tbb.find_tbb() == (tmp_path, "libtbb.so.12")


def test_a_forked_child_runs_on_all_threads():
    output = python("""
        import os, warnings, gm
        from gm.conformance.forcing import LIFTED, forced

        warnings.simplefilter("ignore", DeprecationWarning)
        graph, nesting = gm.datasets.power_law(300, 3000), LIFTED._replace(starting_share=1e30)
        query = forced(gm.match(graph, "4-clique").using(threads=3), thresholds=nesting)
        expected = query.using(backend="llvm").count()

        def report():
            result = (fixed := query.using(backend="cppyy_tbb")).run()
            print(result.count == expected, "nested parallelism)" in fixed.explain(), end=" ")
            print(query.run().backend, flush=True)
            return result.stats.thread_seconds

        report()
        if os.fork() == 0:
            print(sum(seconds > 0 for seconds in report()), len(os.listdir("/proc/self/task")) >= 3)
        else:
            assert os.wait()[1] == 0
            report()
    """)
    parent = "True True cppyy_tbb"
    assert output.splitlines() == [parent, "True False llvm", "3 True", parent]
