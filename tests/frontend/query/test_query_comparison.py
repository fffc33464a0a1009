import ctypes
import warnings
from math import comb

import pytest

import gm
from gm.backends import registry
from gm.kernels.registry import kernel_set
from gm.plan.layout import Job, Worker
from gm.plan.traversal import called_by
from tests.examples import defined_in
from tests.using import complete, endless, star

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


class Recording:
    """It keeps what it is asked to compile."""

    nests, takes_any_kernel = False, True

    def __init__(self):
        self.asked = []

    def source(self, program, kernels):
        return ""

    def compile(self, program, kernels, quick):
        self.asked.append((program, kernels.name, quick))
        return registry.backend_named("llvm").compile(program, kernels, quick)


@pytest.fixture
def recording():
    gm.backends.register("recording", Recording)
    return registry.backend_named("recording")


@pytest.fixture
def _mine():
    merge = defined_in("kernels/llvm_kernel.py")["intersect_count"]
    gm.kernels.register("mine", intersect_count=merge)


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


def test_the_code_that_is_timed_is_optimised_and_says_so(recording):
    comparison = gm.compare(TRIANGLES, variants=PLAIN)
    assert [result.tier for result in comparison.values()] == ["optimised"] * 3
    assert {quick for _, _, quick in recording.asked} == {False}
    assert all("optimised" in line for line in repr(comparison).splitlines()[1:])


def test_variants_by_name_beside_ones_own():
    comparison = gm.compare(TRIANGLES, backends="llvm", variants=["no-algebra", PLAIN])
    assert list(comparison) == [("llvm", "no algebra"), ("llvm", "plain")]


@pytest.mark.usefixtures("_mine")
def test_a_kernel_set_runs_beside_the_same_program_on_built_in_kernels(recording):
    cliques, best = gm.match(complete(120), "4-clique"), kernel_set(None).name
    with warnings.catch_warnings(action="error"):
        comparison = gm.compare(cliques, backends="recording", kernels="mine")
    assert [variant for _, variant in comparison] == ["default", "mine", "like mine"]
    # Each row starts its backend first, and canaries are compiled too.
    default, mine, like = [each for each in recording.asked if "canaries" not in each[1]][1::2]
    assert (default[1], mine[1], like[1]) == (best, "mine", best)
    assert called_by(mine[0]) == called_by(like[0]) != called_by(default[0])
    _, *rows, bits, probes = repr(comparison).splitlines()
    assert [row.endswith("bit matrices, probes") for row in rows] == [False, True, True]
    assert bits == "mine turns off bit matrices, because they would run in place of intersect_count"
    assert probes.startswith("mine turns off probes")


@pytest.mark.usefixtures("_mine")
def test_each_variant_runs_with_each_kernel_set():
    table = gm.compare(TRIANGLES, backends="llvm", variants=PLAIN, kernels=["mine", "scalar"])
    names = ["plain", "plain, mine", "plain, like mine", "plain, scalar"]
    assert [variant for _, variant in table] == names


@pytest.mark.usefixtures("_mine")
def test_the_kernels_of_the_query_add_no_row():
    table = gm.compare(TRIANGLES.using(kernels="mine"), backends="llvm", variants="default")
    assert table.to_pandas()[["variant", "kernels", "off"]].to_numpy().tolist() == [
        ["default", "mine", "bit matrices, probes"]
    ]


@pytest.mark.parametrize("leaves", [6, 9])
def test_a_data_frame_has_exact_counts_beside_failures(leaves):
    gm.backends.register("broken", lambda: 1 / 0)
    query = gm.match(star(2001), ", ".join(f"hub-v{leaf}" for leaf in range(leaves)))
    frame = gm.compare(query, backends=["broken", "llvm"], variants="default").to_pandas()
    assert " ".join(frame) == (
        "backend variant count plan_seconds compile_seconds run_seconds tier kernels off error"
    )
    assert frame["backend"].tolist() == ["broken", "llvm"]
    assert frame["count"].isna().tolist() == frame["error"].notna().tolist() == [True, False]
    assert int(frame["count"][1]) == comb(2001, leaves) > 2**53
    assert "cannot be loaded" in frame["error"][0]


@pytest.mark.parametrize(
    "arguments",
    [
        {"backends": []},
        {"backends": ["gpu"]},
        {"variants": ["Bass"]},
        {"variants": [3]},
        {"variants": ["Base", {"Base": {}}]},
        {"backends": 3},
        {"kernels": ["mine"]},
        {"kernels": [None]},
        {"variants": {"x": {"y": 1}}},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(gm.QueryError):
        gm.compare(TRIANGLES, **arguments)
