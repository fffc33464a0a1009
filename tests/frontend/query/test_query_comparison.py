import ctypes

import pytest

import gm
from gm.backends import registry
from gm.plan.layout import Job, Worker
from tests.using import endless

TRIANGLES = gm.match(gm.datasets.karate(), "triangle")
PLAIN = {"plain": {"aux": "none"}}


class OneTooMany:
    nests = False

    def source(self, program, kernels):
        return ""

    def compile(self, program, kernels, quick):
        right = registry.backend_named("llvm").compile(program, kernels, quick)

        def word(array, index):
            return ctypes.c_uint64.from_address(array + 8 * index)

        def wrong(job, threads):
            right(job, threads)
            word(word(word(job, Job.WORKERS).value, Worker.TOTALS).value, 0).value += 1

        return wrong


pytestmark = pytest.mark.usefixtures("own_backends")


def test_each_backend_and_variant_has_a_row():
    comparison = gm.compare(TRIANGLES, variants=PLAIN)
    assert {key: (r.backend, r.count) for key, r in comparison.items()} == {
        ("cppyy_tbb", "plain"): ("cppyy_tbb", 45),
        ("llvm", "plain"): ("llvm", 45),
    }
    assert repr(comparison).splitlines()[2].split()[:3] == ["llvm", "plain", "45"]


def test_counts_that_differ_are_an_error():
    gm.backends.register("wrong", OneTooMany)
    with pytest.raises(gm.BackendError, match=r"(?s)counts differ.*45.*46"):
        gm.compare(TRIANGLES, backends=["llvm", "wrong"], variants=PLAIN)


def test_a_backend_that_fails_is_reported_beside_the_rest():
    gm.backends.register("broken", lambda: 1 / 0)
    comparison = gm.compare(TRIANGLES, backends=["llvm", "broken"], variants=PLAIN)
    assert list(comparison) == [("llvm", "plain")]
    assert "cannot be loaded" in comparison.failures["broken", "plain"]


def test_with_no_result_the_failure_is_raised():
    with pytest.raises(gm.Timeout):
        gm.compare(endless(timeout=0.05), backends="llvm", variants=PLAIN)


@pytest.mark.parametrize(
    "arguments",
    [
        {"backends": []},
        {"backends": ["gpu"]},
        {"variants": ["Base"]},
        {"variants": {"x": {"y": 1}}},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(gm.QueryError):
        gm.compare(TRIANGLES, **arguments)
