import ctypes
import re
import runpy
from pathlib import Path

import pytest
from llvmlite import ir

import gm
from gm.plan.layout import SLACK
from tests.examples import defined_in

ROOT = Path(__file__).parents[2]
CPP = defined_in("kernels/cpp_kernel.py")["SOURCE"]
merge = defined_in("kernels/llvm_kernel.py")["intersect_count"]
I32, I64 = ir.IntType(32), ir.IntType(64)
HEADING = "u64 intersect_count(const u32* a, u64 na, const u32* b, u64 nb)"


@pytest.fixture(scope="module")
def cliques():
    """On a graph so dense that the built-in kernels would use probes and bit matrices."""
    query = gm.match(gm.datasets.power_law(300, 9000), "4-clique")
    assert "bits_" in query.source()
    return query


@pytest.mark.parametrize("backend", ["llvm", "cppyy_tbb"])
def test_the_llvm_example_is_what_runs(cliques, backend):
    calls = ctypes.c_uint64()

    def counting(builder, *arguments):
        counter = builder.inttoptr(I64(ctypes.addressof(calls)), I64.as_pointer())
        builder.atomic_rmw("add", counter, I64(1), "monotonic")
        return merge(builder, *arguments)

    gm.kernels.register("my own!", intersect_count=counting)
    query = cliques.using(kernels="my own!", backend=backend)
    assert query.count() == cliques.count()
    assert calls.value > 9000
    assert not re.search("bits_|_marked|my own", query.source())


def test_cpp_that_does_not_compile_can_be_corrected_and_is_then_what_runs(cliques):
    calls = ctypes.c_uint64()
    source = f"""#include <vector>
        namespace example {{ {CPP} }}
        {HEADING} {{
          fetch_add((u64*){ctypes.addressof(calls)}ull, 1);
          std::vector<u32> copy(a, a + na);
          return example::intersect_count(copy.data(), copy.size(), b, nb);
        }}"""
    for faulty, message in [
        (source.replace("size()", "sise()"), r"intersect_count:\d+:\d+: error: no member .*sise"),
        (HEADING + ";", "does not link"),
    ]:
        gm.kernels.register("mine", intersect_count=faulty)
        with pytest.raises(gm.BackendError, match=message):
            cliques.using(kernels="mine").count()
    gm.kernels.register("mine", intersect_count=source)
    result = cliques.using(kernels="mine").run()
    assert (result.count, result.backend) == (cliques.count(), "cppyy_tbb")
    assert calls.value > 9000
    with pytest.raises(gm.BackendError, match=r'written in C\+\+; use backend="cppyy_tbb"'):
        cliques.using(kernels="mine", backend="llvm").count()


def test_a_bitset_kernel_is_what_runs(cliques):
    gm.kernels.register("mine", bits_pairs=lambda builder, *arguments: I64(0))
    assert cliques.using(kernels="mine").count() < cliques.count()


def test_a_query_that_calls_no_custom_kernel_says_so():
    gm.kernels.register("mine", subtract_count=merge)
    with pytest.warns(gm.Note, match="never calls subtract_count"):
        assert gm.match(gm.datasets.karate(), "triangle").using(kernels="mine").count() == 45


@pytest.mark.parametrize("name", ["cpp_kernel.py", "llvm_kernel.py"])
def test_the_examples_run(name, capsys):
    runpy.run_path(ROOT / "examples/kernels" / name, run_name="__main__")
    checked, heading, *rows, count = capsys.readouterr().out.splitlines()
    assert "cppyy_tbb" in checked
    assert heading.split()[-2:] == ["portable", "scalar"]
    assert (len(rows), count) == (4, "45")


def calling(name):
    def build(builder, *arguments):
        return builder.call(ir.Function(builder.module, ir.FunctionType(I64, []), name), [])

    return build


@pytest.mark.parametrize(
    ("kernel", "message"),
    [
        (lambda builder, *arguments: I32(0), "doesn't match function result type"),
        (lambda builder, *arguments: 0, "must return an llvmlite value"),
        (lambda builder: None, "raised TypeError"),
        (calling("defined_nowhere"), "defined_nowhere"),
        (calling("llvm.amdgcn.s.getpc"), "Cannot select"),
    ],
)
def test_llvm_that_does_not_compile_can_be_corrected(kernel, message):
    gm.kernels.register("mine", intersect_count=kernel)
    query = gm.match(gm.datasets.karate(), "triangle").using(kernels="mine")
    with pytest.raises(gm.BackendError, match=f"(?s)intersect_count of .*'mine'.*{message}"):
        query.count()
    gm.kernels.register("mine", intersect_count=merge)
    assert query.count() == 45


def spoiling(index):
    def build(builder, a, na, b, nb):
        builder.store(I32(7), builder.gep(a, [index(na)]))
        return merge(builder, a, I64(0), b, nb)

    return build


def signed(builder, *arguments):
    builder.icmp_unsigned = builder.icmp_signed
    return merge(builder, *arguments)


def overrunning(builder, a, na, b, nb, out):
    builder.store(I32(0), builder.gep(out, [I64(SLACK)]))
    return I64(0)


@pytest.mark.parametrize(
    ("kernels", "message"),
    [
        (
            {"intersect_count": signed},
            r"returned \d+ in place of \d+ on the llvm backend, given a=",
        ),
        ({"intersect_count": spoiling(lambda na: na)}, "wrote outside the room of a"),
        ({"intersect": overrunning}, "wrote outside the room of out"),
        ({"bits_or": lambda builder, out, a, b, words: None}, r"wrote \[\d+\] in place of \[0\]"),
        ({"bits_count": lambda b, a, words: (b.store(I64(1), a), I64(0))[1]}, "changed its input"),
    ],
)
def test_the_check_finds_faults(kernels, message):
    gm.kernels.register("mine", **kernels)
    with pytest.raises(gm.BackendError, match=message):
        gm.check_kernels("mine", backend="llvm")


def crashing(builder, a, na, b, nb):
    with builder.if_then(builder.icmp_unsigned("==", nb, I64(16))):
        builder.store_atomic(I64(0), I64(8).inttoptr(I64.as_pointer()), "seq_cst", 8)
    return merge(builder, a, na, b, nb)


@pytest.mark.parametrize("backend", ["llvm", "cppyy_tbb"])
@pytest.mark.parametrize("trial", [gm.check_kernels, gm.time_kernels])
def test_a_kernel_that_crashes_is_named_with_its_case(trial, backend):
    gm.kernels.register("mine", intersect_count=crashing)
    said = rf"intersect_count .* crashed \(Segmentation fault\) on the {backend} .* nb=16$"
    with pytest.raises(gm.BackendError, match=said) as caught:
        trial("mine", backend=backend)
    assert "  " not in str(caught.value)


def test_the_check_says_how_a_kernel_is_called():
    gm.kernels.register("mine", intersect_count=lambda builder, a, b: None)
    with pytest.raises(gm.BackendError, match=re.escape(f"gm calls {HEADING}")):
        gm.check_kernels("mine", backend="llvm")


def test_timing_a_wrong_kernel_says_so():
    gm.kernels.register("mine", intersect_count=spoiling(lambda na: na))
    with pytest.warns(gm.Note, match="a wrong kernel was timed: .* outside the room of a"):
        assert len(gm.time_kernels("mine", sizes=[64], skews=[1])) == 1


def test_timing_nothing_says_so():
    with pytest.warns(gm.Note, match="each skew is above each size"):
        assert gm.time_kernels("portable", sizes=[4], skews=[64]) == []


def test_timing_covers_the_sizes_and_skews():
    times = gm.time_kernels("portable", "bits_pairs", sizes=[8, 200], skews=[1, 16])
    assert [(row.size, row.skew) for row in times] == [(8, 1), (200, 1), (200, 16)]
    assert all(row.nanoseconds.keys() == set(gm.kernels.names()) for row in times)
    assert len(str(times).splitlines()) == 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gm.kernels.register("scalar", rank=""), "none of avx512"),
        (lambda: gm.kernels.register(None, rank=""), "is text"),
        (lambda: gm.kernels.register("mine"), "no kernel was given"),
        (lambda: gm.kernels.register("mine", intersekt=""), "did you mean intersect"),
        (lambda: gm.kernels.register("mine", rank=3), "rank must be C"),
        (lambda: gm.kernels.register("mine", base="neon", rank=""), "base must be one of"),
        (lambda: gm.check_kernels("nothing"), "unknown kernels 'nothing'"),
        (lambda: gm.check_kernels("scalar", backend="gpu"), "unknown backend 'gpu'"),
        (lambda: gm.time_kernels("scalar", "sort"), "unknown operation 'sort'"),
        (lambda: gm.time_kernels("scalar", sizes=[0]), "sizes must be whole numbers"),
        (lambda: gm.time_kernels("scalar", skews=4), "skews must be whole .* in a list"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(gm.QueryError, match=message):
        call()
