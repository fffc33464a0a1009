from types import SimpleNamespace

import pytest

import gm
from gm.backends import registry
from gm.cost.thresholds import THRESHOLDS
from gm.driver import backend_choice
from gm.kernels.registry import KernelSet, kernel_set
from tests.using import python

KERNELS = kernel_set(None)


@pytest.fixture
def made(monkeypatch):
    monkeypatch.setattr(registry, "_made", {"llvm": object()})
    monkeypatch.setattr(backend_choice, "_cppyy_works", lambda: True)
    return registry._made


def select(seconds, threads=2, requested="auto", kernels=KERNELS, nested=True):
    work = seconds * 1e9
    return backend_choice.select_backend(requested, kernels, THRESHOLDS, work, threads, nested)[0]


def test_the_choice_follows_the_work(made):
    assert select(1e-5) == select(10) == "llvm"
    assert select(1000) == "cppyy_tbb"
    assert select(1000, threads=1) == select(1000, threads=256) == "llvm"
    assert select(1000, nested=False) == select(1000, requested="llvm") == "llvm"


def test_what_is_loaded_counts(made):
    made["cppyy_tbb"] = SimpleNamespace(loaded=False, nests=True)
    assert select(40) == "llvm"
    made["cppyy_tbb"].loaded = True
    assert (select(40), select(1)) == ("cppyy_tbb", "llvm")


def test_a_short_timeout_is_not_spent_on_starting_cppyy():
    script = """
import gm, networkx as nx, sys
query = gm.match(nx.gnp_random_graph(150, 0.4, seed=1), nx.cycle_graph(14)).induced()
try:
    query.using(threads=2, timeout=0.5).count()
except gm.Timeout:
    print("cppyy" in sys.modules)
"""
    assert python(script) == "False"


def test_kernels_in_cpp_need_cppyy(made):
    assert select(1e-5, kernels=KernelSet("k", "portable", {"rank": ""})) == "cppyy_tbb"


def test_the_result_says_which_and_why():
    query = gm.match(gm.datasets.karate(), "triangle")
    result = query.run()
    assert (result.count, result.backend) == (45, "llvm")
    assert "compiling would dominate" in result.backend_reason
    assert result.backend_reason in query.explain()


@pytest.mark.parametrize(
    ("breaking", "cause", "left"),
    [
        ("sys.modules['cppyy'] = None", "cppyy is not installed", "llvm"),
        ("tbb._in_wheel = lambda *_: None; tbb._SYSTEM_HEADERS = ()", "oneTBB was not", "llvm"),
        ("sys.modules['llvmlite'] = None", "llvm backend cannot be loaded", "cppyy_tbb"),
    ],
)
def test_a_backend_that_cannot_load_gives_way_with_one_note(breaking, cause, left):
    broken = "llvm" if left == "cppyy_tbb" else "cppyy_tbb"
    lines = python(f"""
        import sys, warnings, gm
        from gm.cost.thresholds import THRESHOLDS
        from gm.frontend.query import tuned
        from gm.backends.cppyy_tbb import tbb
        {breaking}
        query = gm.match(gm.datasets.karate(), "triangle").using(threads=2)
        if {left == "llvm"}:
            nesting = THRESHOLDS._replace(starting_share=1e30)
            query = tuned(query, short_path=False, thresholds=nesting)
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", gm.Note)
            print({{(result.count, result.backend) for result in (query.run(), query.run())}})
        print(*(note.message for note in notes), sep="\\n")
        print(gm.backends.problem({broken!r}))
        try:
            query.using(backend={broken!r}).count()
        except gm.BackendError as error:
            print(error)
    """).splitlines()
    results, note, problem, error = lines
    assert results == repr({(45, left)})
    assert note.startswith(f"using the {left} backend")
    assert all(cause in text for text in (note, problem, error))
