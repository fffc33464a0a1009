"""The backend in examples/, which writes no kernel."""

import ast
import runpy
from pathlib import Path

import pytest

import gm
from gm.conformance import Suite
from gm.frontend.query import tuned
from tests.examples import defined_in

EXAMPLE = Path(__file__).parents[2] / "examples/backends/plain_cpp.py"
PlainCppBackend = defined_in(EXAMPLE)["PlainCppBackend"]


@pytest.fixture(autouse=True)
def _registered(own_backends):
    gm.backends.register("plain_cpp", PlainCppBackend)


def triangles(**options):
    return gm.match(gm.datasets.karate(), "triangle").using(backend="plain_cpp", **options)


class TestPlainCpp(Suite):
    options = {"backend": "plain_cpp"}  # noqa: RUF012


def test_it_runs_as_a_script(capsys):
    runpy.run_path(EXAMPLE, run_name="__main__")
    assert capsys.readouterr().out == "45\n"


def test_it_imports_only_what_is_public():
    nodes = list(ast.walk(ast.parse(EXAMPLE.read_text())))
    names = [a.name for n in nodes if isinstance(n, ast.Import) for a in n.names]
    names += [
        f"{n.module}.{a.name}" for n in nodes if isinstance(n, ast.ImportFrom) for a in n.names
    ]
    ours = {name for name in names if name.partition(".")[0] == "gm"}
    assert ours == {"gm", "gm.plan.ir", "gm.plan.layout.Job", "gm.plan.layout.Worker"}


def test_it_reports_the_time_of_each_thread():
    seconds = tuned(triangles(threads=3), interpreting=False).run().stats.thread_seconds
    assert len(seconds) == 3
    assert min(seconds) > 0


@pytest.mark.filterwarnings("ignore::gm.Note")
@pytest.mark.parametrize(
    "kernels",
    [{"intersect_count": "C++ source"}, {"intersect_count": print}, {"both": ("|a & b|", print)}],
    ids=["C++", "LLVM IR", "added"],
)
def test_it_refuses_a_users_kernels(kernels):
    gm.kernels.register("mine", **kernels)
    with pytest.raises(gm.BackendError, match="plain_cpp backend cannot run the kernels 'mine'"):
        triangles(kernels="mine").count()
    with pytest.raises(gm.BackendError, match=r"plain_cpp backend.* run.*'mine'"):
        gm.check_kernels("mine", backend="plain_cpp")


def test_it_says_when_there_is_no_compiler(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    runpy.run_path(EXAMPLE)  # anew, with nothing compiled
    assert "cannot start g++" in gm.backends.problem("plain_cpp")
