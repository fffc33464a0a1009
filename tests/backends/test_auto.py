import pytest

import gm
from gm.backends import auto, registry
from gm.kernels.registry import KernelSet, kernel_set
from gm.plan import ir
from tests.using import python

KERNELS = kernel_set(None)
PROGRAM = ir.Program(
    (), (ir.Function(ir.Signature("run", (), ir.VOID, "function"), (ir.Return(),) * 300),)
)


class Stand:
    """Stands in for a backend in a given state."""

    nests = True

    def __init__(self, loaded=True, compiled=False):
        self.loaded, self.compiled = loaded, compiled

    def has_compiled(self, program, kernels):
        return self.compiled


@pytest.fixture
def made(monkeypatch):
    monkeypatch.setattr(registry, "_made", {"llvm": Stand()})
    monkeypatch.setattr(auto, "_cppyy_works", lambda: True)
    return registry._made


def select(seconds, threads=2, requested="auto", kernels=KERNELS):
    selection = auto.select_backend(requested, [PROGRAM], kernels, seconds, threads)
    return selection.backend, selection.quick


def test_the_choice_follows_the_work(made):
    assert select(1e-5) == ("llvm", True)
    assert select(0.05) == select(10) == ("llvm", False)
    assert select(1000) == ("cppyy_tbb", False)
    assert select(1000, threads=1) == select(1000, threads=256) == ("llvm", False)


def test_a_fixed_backend_is_quick_only_for_short_work(made):
    assert select(1e-5, requested="llvm") == ("llvm", True)
    assert select(0.05, requested="llvm") == select(1000, requested="llvm") == ("llvm", False)


def test_what_is_loaded_and_compiled_counts(made):
    made["cppyy_tbb"] = Stand(loaded=False)
    assert select(1)[0] == "llvm"
    made["cppyy_tbb"].loaded = True
    assert select(1)[0] == "cppyy_tbb"
    made["llvm"].compiled = True
    assert select(1)[0] == "llvm"
    assert select(30)[0] == "cppyy_tbb"
    made["cppyy_tbb"].compiled = True
    assert select(1)[0] == "cppyy_tbb"
    assert select(1e-5)[0] == "llvm"


def test_kernels_in_cpp_need_cppyy(made):
    with pytest.warns(gm.Note, match="never calls rank"):
        assert select(1e-5, kernels=KernelSet("k", "portable", {"rank": ""}))[0] == "cppyy_tbb"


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
        from gm.backends import auto
        from gm.backends.cppyy_tbb import tbb
        {breaking}
        if {left == "llvm"}:
            auto.QUICK_SECONDS = auto._CPPYY_LOAD_SECONDS = 0
        query = gm.match(gm.datasets.karate(), "triangle").using(threads=2)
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
