"""A backend meets only the kernels that it supplies."""

import ctypes
import pickle
import warnings

import numpy as np
import pytest
from llvmlite.ir import IntType

import gm
from gm.backends.canary import not_run
from gm.backends.cppyy_tbb.backend import CppyyBackend
from gm.backends.linking import linked
from gm.backends.llvm.backend import LlvmBackend
from gm.conformance.kernel_sets import KernelSetTests
from gm.frontend.query import tuned
from gm.kernels import operations, record
from gm.kernels.operations import CATALOGUE
from gm.kernels.registry import kernel_set
from gm.plan import ir, primitives
from gm.plan.builder import Builder
from gm.plan.traversal import called_by
from gm.plan.verifier import verify
from gm.trials.check import _check

pytestmark = pytest.mark.usefixtures("own_backends")
PRIMITIVES = {x.name for x in vars(primitives).values() if isinstance(x, ir.Signature)}


def foreign_calls(program):
    """What the program and its routines call, and do not define."""
    everything = program.routines + program.functions
    return called_by(ir.Program((), everything)) - {each.signature.name for each in everything}


class Released:
    """It has no `supplies`."""

    nests = False
    has = frozenset(gm.kernels.OPERATIONS)

    def __init__(self):
        self._inner = self.inner()

    inner = LlvmBackend

    def source(self, program, kernels):
        assert foreign_calls(program) <= self.has | PRIMITIVES
        return self._inner.source(program, kernels)

    def compile(self, program, kernels, quick):
        self.source(program, kernels)
        return self._inner.compile(program, kernels, quick)


class Thin(Released):
    supplies = ()
    has = frozenset()


def test_every_default_body_agrees_with_the_reference():
    gm.backends.register("thin", Thin)
    assert gm.check_kernels("portable", backend="thin")["thin"] > 20_000


@pytest.mark.parametrize("inner", [LlvmBackend, CppyyBackend])
def test_a_backend_with_no_kernels_counts(inner):
    gm.backends.register("thin", type("Thin", (Thin,), {"inner": inner}))
    query = tuned(gm.match(gm.datasets.power_law(300, 9000), "5-clique"), interpreting=False)
    assert "default_bits_" in query.using(backend="thin").source()
    assert query.using(backend="thin").count() == query.using(backend="llvm").count()


def test_a_default_body_is_as_pure_as_its_kernel():
    assert all(each.default.signature.pure == each.signature.pure for each in CATALOGUE.values())
    code = Builder("run", job=ir.WORDS, worker=ir.WORDS)
    job, worker = code.parameters
    # Only pure calls may be operands side by side.
    code.store(job, 0, operations.bits_count(job, 1) + operations.bits_count(worker, 1))
    program, _ = linked(ir.Program((), (code.finish(),)), Thin(), kernel_set(None))
    assert "default_bits_count" in called_by(program)
    verify(program)


@pytest.fixture
def later_operation(monkeypatch):
    """An operation that a later version adds, and that lowering calls in place of an older one."""
    older = CATALOGUE["intersect_count"]

    @record.operation(
        ir.INT,
        dict(older.signature.parameters),
        family=older.family,
        cases=older.cases,
        price=older.price,
        body=lambda code, a, na, b, nb: na - operations.subtract_count(a, na, b, nb),
    )
    def count_common(a, b):
        return len(np.intersect1d(a, b))

    monkeypatch.setattr(operations, "intersect_count", count_common, raising=False)
    yield count_common
    del CATALOGUE["count_common"]


@pytest.mark.parametrize("inner", [LlvmBackend, CppyyBackend])
@pytest.mark.parametrize("built_in", [True, False])
def test_an_operation_added_later_breaks_no_backend(later_operation, inner, built_in):
    released = type("Older", (Released,), {"inner": inner})
    gm.backends.register("tried", inner if built_in else released)
    graph = gm.Graph.from_edges([(u, v) for u in range(9) for v in range(u)])
    query = tuned(gm.match(graph, "triangle").using(backend="tried"), interpreting=False)
    assert "default_count_common(" in query.source()
    assert query.count() == 84
    assert _check("tried", kernel_set(None), "count_common") > 1000
    assert "count_common" not in gm.kernels.OPERATIONS


def test_each_record_is_whole():
    assert all(each.meaning.endswith(".") for each in CATALOGUE.values())
    assert pickle.loads(pickle.dumps(gm.kernels.reference.rank)) is CATALOGUE["rank"].reference


class Deaf(Released):
    """It takes no notice of a user's kernels."""

    def compile(self, program, kernels, quick):
        return super().compile(program, kernel_set(kernels.base), quick)


@pytest.mark.parametrize("backend", [Deaf, Thin])
@pytest.mark.parametrize("operation", ["intersect_count", "bits_or"])
def test_a_backend_that_ignores_a_kernel_is_found_out(backend, operation):
    gm.backends.register("deaf", backend)
    wrong = {"intersect_count": lambda *_: IntType(64)(0), "bits_or": lambda *_: None}
    gm.kernels.register("wrong", **{operation: wrong[operation]})
    said = f"the deaf backend does not run {operation} of the kernels 'wrong'"
    for trial in (gm.check_kernels, gm.time_kernels):
        with pytest.raises(gm.BackendError, match=said):
            trial("wrong", backend="deaf")
    query = gm.match(gm.datasets.karate(), "triangle").using(backend="deaf", kernels="wrong")
    with pytest.warns(gm.Note) as notes:
        assert query.count() == 45
    assert any(said in str(note.message) for note in notes)


def test_a_canary_is_compiled_once_for_kernels_of_one_form():
    canaries = []

    class Watched(Released):
        def compile(self, program, kernels, quick):
            canaries.extend(kernels.custom)
            return super().compile(program, kernels, quick)

    gm.backends.register("watched", Watched)
    for name in ("intersect_count", "intersect_count", "bits_or"):
        gm.kernels.register("mine", **{name: lambda *_: None})
        assert not_run("watched", kernel_set("mine")) is None
    assert canaries == ["intersect_count"] * 2 + ["bits_or"] * 2  # quick and optimised


class WithReleasedKernels(Released):
    def source(self, program, kernels):
        assert kernels.custom.keys() <= self.has
        return super().source(program, kernels)


@pytest.mark.parametrize(
    ("backend", "runs"),
    [(WithReleasedKernels, ["test_a_replaced_kernel"]), (Deaf, []), (Thin, [])],
)
def test_the_suite_passes_or_skips_with_a_reason(backend, runs):
    gm.backends.register("other", backend)
    suite, passed = KernelSetTests(), []
    suite.options = {"backend": "other"}
    for name in (name for name in vars(KernelSetTests) if name.startswith("test_")):
        try:
            with warnings.catch_warnings(action="error", category=gm.Note):
                getattr(suite, name)("LLVM IR", ctypes.c_uint64())
            passed.append(name)
        except pytest.skip.Exception as skipped:
            assert "the other backend does not run" in skipped.msg  # noqa: PT017
    assert passed == runs
