import pytest

import gm

PLUGIN = """
from gm.backends.llvm.backend import LlvmBackend

class Outside(LlvmBackend):
    def source(self, program, kernels):
        return "; outside\\n" + super().source(program, kernels)
"""


pytestmark = pytest.mark.usefixtures("own_backends")


@pytest.fixture
def triangles():
    return gm.match(gm.datasets.karate(), "triangle")


def test_a_package_adds_backends_by_entry_point(tmp_path, monkeypatch, triangles):
    (tmp_path / "gm_outside.py").write_text(PLUGIN)
    info = tmp_path / "gm_outside-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: gm-outside\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[gm.backends]\noutside = gm_outside:Outside\nabsent = gm_absent:Backend\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert {"cppyy_tbb", "llvm", "outside", "absent"} <= set(gm.backends.names())
    query = triangles.using(backend="outside")
    assert (query.run().backend, query.count()) == ("outside", 45)
    assert query.source().startswith("; outside")
    assert gm.backends.problem("outside") is None
    assert "No module named 'gm_absent'" in gm.backends.problem("absent")


def test_a_registered_backend_runs_and_can_be_replaced(triangles):
    class Idle:
        nests = False

        def source(self, program, kernels):
            return ""

        def compile(self, program, kernels, quick):
            return lambda job, threads: None

    gm.backends.register("mine", object)
    with pytest.raises(gm.BackendError, match="lacks nests, source, compile"):
        triangles.using(backend="mine").count()
    gm.backends.register("mine", Idle)
    assert triangles.using(backend="mine").count() == 0
    assert "41 + 1 as 41" in gm.backends.problem("mine")


@pytest.mark.parametrize("name", ["llvm", "cppyy_tbb"])
def test_the_built_in_backends_work(name):
    assert gm.backends.problem(name) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gm.backends.register("llvm", object), "none of auto"),
        (lambda: gm.backends.register("auto", object), "none of auto"),
        (lambda: gm.backends.register(3, object), "is text"),
        (lambda: gm.backends.register("mine", 3), "by its class"),
        (lambda: gm.backends.problem("lvm"), "unknown backend 'lvm'; choose from auto"),
        (lambda: gm.backends.problem("auto"), "is not one"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(gm.QueryError, match=message):
        call()
