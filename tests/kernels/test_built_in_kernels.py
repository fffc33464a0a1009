import numpy as np
import pytest

import gm
from gm.kernels import OPERATIONS, reference
from gm.kernels.operations import CATALOGUE
from gm.kernels.trial_cases import LAST_VERTEX
from tests.using import python

SETS = [name for name in gm.kernels.names() if name in ("avx512", "avx2", "portable", "scalar")]


@pytest.mark.parametrize("backend", ["llvm", "cppyy_tbb"])
@pytest.mark.parametrize("name", SETS)
def test_every_kernel_agrees_with_the_reference(name, backend):
    assert gm.check_kernels(name, backend=backend)[backend] > 20_000


@pytest.mark.skipif("avx512" not in SETS, reason="the CPU lacks AVX-512")
def test_avx512_without_vp2intersect():
    script = """
import gm
from gm.backends.cppyy_tbb.cling import Cling
from gm.backends.llvm import compiler
from gm.kernels.registry import kernel_set
from gm.trials.check import _check

host = compiler.host()
features = host.features.replace("+avx512vp2intersect", "-avx512vp2intersect")
compiler.host = lambda: host._replace(features=features)
Cling().define("#define GM_WITHOUT_VP2INTERSECT")
from gm.backends.llvm.kernels import kernels_text

print("vp2intersect" in kernels_text("avx512", ["intersect"]))
for backend in ("llvm", "cppyy_tbb"):
    for operation in ("intersect", "intersect_count", "subtract", "subtract_count"):
        print(_check(backend, kernel_set("avx512"), operation) > 0)
"""
    assert python(script).split() == ["False"] + ["True"] * 8


@pytest.mark.skipif("avx2" not in SETS, reason="the CPU lacks AVX2")
def test_avx2_compiled_for_a_cpu_without_avx512_or_a_fast_pext():
    script = """
import gm
from gm.backends.llvm import compiler

host = compiler.host()
compiler.host = lambda: host._replace(cpu="znver2", features="-sse4a")
print(*gm.check_kernels("avx2", backend="llvm"))
"""
    assert python(script).split() == ["llvm"]


def cases_to_check(name):
    return CATALOGUE[name].cases.to_check(CATALOGUE[name].signature)


def test_the_cases_reach_the_edges():
    lists = list(cases_to_check("intersect"))
    lengths = {(case["na"], case["nb"]) for case in lists}
    assert {(a, b) for a in range(34) for b in range(34)} | {(1, 5000), (5000, 1)} <= lengths
    assert any(LAST_VERTEX in case["a"] and LAST_VERTEX in case["b"] for case in lists)
    bitsets = list(cases_to_check("bits_and"))
    assert {case["words"] for case in bitsets} >= {1, 2, 4, 8, 16, 24}
    assert any(case.get("out") is case["a"] for case in bitsets)


def test_the_reference_on_small_examples():
    def vertices(*members):
        return np.array(members, np.uint32)

    def words(*members):
        return np.array(members, np.uint64)

    a, b, marks = vertices(1, 2, 4), vertices(2, 3, 4), np.array([1, 1, 0, 0, 1], np.uint8)
    x, y, rows = words(0b0111), words(0b1101), words([0b0000], [0b0001], [0b0011])
    examples = {
        "intersect": ((a, b), [2, 4]),
        "intersect_count": ((a, b), 2),
        "subtract": ((a, b), [1]),
        "subtract_count": ((a, b), 1),
        "rank": ((a, 4), 2),
        "keep_marked": ((a, marks, 1), [1, 4]),
        "count_marked": ((a, marks, 0), 1),
        "bits_and": ((x, y), [0b0101]),
        "bits_and_not": ((x, y), [0b0010]),
        "bits_or": ((x, y), [0b1111]),
        "bits_below": ((y, 3), [0b0101]),
        "bits_from": ((y, 2), [0b1100]),
        "bits_drop": ((y, 2), [0b1001]),
        "bits_count": ((y,), 3),
        "bits_list": ((words(0b101, 1),), [0, 2, 64]),
        "bits_pairs": ((x, y, rows), 2),
        "bits_pairs_listed": ((a, vertices(0, 2, 2, 0, 1), x, rows), 5),
        "bits_place": ((2, a, vertices(0, 65, 0, 0, 2)), [0b10, 1]),
        "bits_mirror": ((rows, 3), [[0b110], [0b101], [0b011]]),
        "bits_narrow": ((1, vertices(2, 1), rows, words(0b110)), [[0b01], [0b00]]),
    }
    assert examples.keys() == OPERATIONS.keys()
    for name, (arguments, expected) in examples.items():
        assert np.array_equal(getattr(reference, name)(*arguments), expected), name
