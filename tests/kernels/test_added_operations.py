"""Operations and indexes from outside gm, in queries."""

import ctypes
import re
import runpy
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from llvmlite import ir

import gm
from gm.backends.llvm.kernels.control import loop
from gm.backends.llvm.kernels.values import Value, Variable
from gm.conformance import cases
from gm.conformance.forcing import forced
from gm.conformance.sample_kernels import copied_rows, sample_kernel
from gm.kernels.registry import adopt, kernel_set

pytestmark = pytest.mark.filterwarnings("ignore::gm.Note")

EXAMPLES = Path(__file__).parents[2] / "examples/kernels"
KARATE = gm.datasets.karate()
EXPRESSIONS = {
    "fused": [
        "|a & b & c|",
        "a & b & c",
        "|a - b & c|",
        "a & b - c",
        "a - b - c",
        "|a & b - c - d|",
    ],
    "indexed": [
        "|row(a) & row(b)|",
        "row(a) & row(b)",
        "row(b) & a",
        "row(a) - row(b)",
        "|a - row(b)|",
        "|a & b - row(c)|",
    ],
}
CALLS = {text: ctypes.c_uint64() for texts in EXPRESSIONS.values() for text in texts}


def added(*texts):
    return {
        f"k{i}": (text, sample_kernel(f"k{i}", text, "LLVM IR", CALLS[text]))
        for i, text in enumerate(texts)
    }


@cache
def compiled_once(name):
    index = copied_rows if name == "indexed" else None
    gm.kernels.register(name, index=index, **added(*EXPRESSIONS[name]))
    return kernel_set(name)


def using(query, name, **options):
    adopt(compiled_once(name))
    return query.using(kernels=name, backend="llvm", **options)


def check(case, name, position):
    query = forced(using(case.query, name, algebra=False, threads=3))
    assert query.count() == case.count
    if position % 3 == 0:
        assert query.using(aux="eager", profile=True).count() == case.count
    case.check_listing(query)
    case.check_count_by(query, position % len(case.pattern.vertices))
    if len(case.pattern.vertices) < 6:
        assert forced(using(case.query, name), converting=False).count() == case.count


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_plain_patterns_agree_with_the_oracle(name):
    before = {text: CALLS[text].value for text in EXPRESSIONS[name]}
    for index in (3, 4, 6, 8, 9, 12, 17, 21, 26, 29, 30):
        check(cases.atlas_case(index, induced=index % 3 != 2), name, index)
    assert [text for text, calls in before.items() if CALLS[text].value == calls] == []


@pytest.mark.parametrize("name", EXPRESSIONS)
@pytest.mark.parametrize("seed", range(8))
def test_labels_arcs_and_non_edges_agree_with_the_oracle(name, seed):
    check(cases.mixed_case(seed), name, seed)


@pytest.mark.parametrize("name", EXPRESSIONS)
@pytest.mark.parametrize("seed", range(3))
def test_larger_patterns_agree_with_the_oracle(name, seed):
    check(cases.large_case(seed, induced=seed % 2 == 0), name, seed)


def test_explain_shows_the_kernel_and_not_the_sets_that_it_makes_needless():
    text = using(gm.match(KARATE, "4-clique"), "fused", aux="none").explain()
    assert re.search(r"C3 = C1 & N\(b\) & N\(c\) .*by the kernel k0", text)
    assert "C2 = C1 & N(b)" in text  # a loop goes over it
    star = gm.match(KARATE, "a-b, a-c, a-d, b-c").induced()
    plain, fused = (q.using(algebra=False, aux="none") for q in (star, using(star, "fused")))
    sets = [len(re.findall(r"C\d+ = ", query.explain())) for query in (plain, fused)]
    assert sets[1] < sets[0]
    assert fused.count() == plain.count()


def test_a_table_uses_the_kernel():
    query = forced(using(gm.match(KARATE, "a-b-c-a, a-d-e-a"), "indexed"))
    assert "by the kernel" in query.explain().partition("computed once for each key")[2]
    assert query.count() == gm.match(KARATE, "a-b-c-a, a-d-e-a").count()


def test_added_operations_beside_probes_and_bit_matrices():
    def count_marked(builder, a, na, marks, mark):
        found = Variable(0)
        with loop(Value(na)) as i:
            found += Value(marks)[Value(a)[i]].equals(Value(mark))
        return found.raw

    never = lambda *_: None  # noqa: E731 - it keeps the bit matrices on
    gm.kernels.register("mixed", count_marked=count_marked, bits_or=never, **added("a & b - c"))
    texts = []
    for case in (cases.atlas_case(index, True) for index in (6, 8, 21)):
        query = forced(case.query.using(kernels="mixed", backend="llvm", algebra=False))
        assert "bit matrix over" in query.explain()
        assert query.using(bitsets=False).count() == case.count
        texts.append(query.using(bitsets=False).explain())
    assert any("to probe it" in text and "by the kernel" in text for text in texts)


def test_an_index_is_built_once_for_each_graph_and_relation():
    built = []

    def index(offsets, neighbours):
        assert not offsets.flags.writeable
        assert not neighbours.flags.writeable
        built.append(len(neighbours))
        return copied_rows(offsets, neighbours)

    gm.kernels.register("mine", index=index, **added("row(a) & row(b)"))
    case = cases.mixed_case(1)
    graph, other = (cases._graph_of(case.data) for _ in range(2))

    def indexes_for(graph, pattern):
        before, query = len(built), gm.match(graph, pattern).using(backend="llvm")
        assert query.using(kernels="mine").count() == query.count() > 0
        return len(built) - before

    assert [indexes_for(graph, text) for text in ("triangle", "triangle", "4-clique")] == [1, 0, 0]
    assert [indexes_for(graph, "a->b->c->a") for _ in range(2)] == [2, 0]
    assert [indexes_for(graph, "a-[p]-b-[p]-c-[p]-a") for _ in range(2)] == [1, 0]
    assert built[0] > built[1] > 0
    assert indexes_for(other, "triangle") == 1


@pytest.mark.parametrize(
    ("index", "message"),
    [
        (lambda offsets, neighbours: 1 / 0, "raised ZeroDivisionError"),
        (lambda offsets, neighbours: None, "must return a NumPy array"),
        (lambda offsets, neighbours: (), "must return a NumPy array"),
        (lambda offsets, neighbours: (offsets, np.array([{}])), "must return a NumPy array"),
    ],
)
def test_a_faulty_index_function_is_named(index, message):
    gm.kernels.register("mine", index=index, k=("|a & row(b)|", lambda *_: ir.IntType(64)(0)))
    with pytest.raises(gm.BackendError, match=f"index function of the kernels 'mine' {message}"):
        gm.match(KARATE, "triangle").using(kernels="mine").count()


def test_a_query_without_the_expression_says_so():
    with pytest.warns(gm.Note, match="never calls k0"):
        assert using(gm.match(KARATE, "triangle"), "fused").count() == 45


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_a_checkpoint_resumes_with_the_kernels(name, tmp_path):
    path = tmp_path / "count.checkpoint"
    query = using(gm.match(KARATE, "4-clique"), name, checkpoint=path)
    assert query.count() == 11
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:2]))
    before = sum(calls.value for calls in CALLS.values())
    assert query.count() == 11
    assert sum(calls.value for calls in CALLS.values()) > before


def test_added_operations_and_their_index_travel_to_the_workers():
    from distributed import Client, LocalCluster

    def first_entry(builder, a, na, b, nb, vertex, index, low, high):
        return builder.load(builder.inttoptr(builder.load(index), index.type))

    def index(offsets, neighbours):
        return np.array([len(neighbours)], np.uint64)

    gm.kernels.register("mine", index=index, constant=("|a & row(b)|", first_entry))
    private = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=1, dashboard_address=None, **private) as cluster,
        Client(cluster) as client,
    ):
        query = gm.match(KARATE, "triangle").using(kernels="mine", cluster=client)
        assert query.count() == query.using(cluster=None).count() > 45


def test_the_example_of_a_fused_operation(capsys):
    runpy.run_path(EXAMPLES / "fused_operation.py", run_name="__main__")
    printed = capsys.readouterr().out
    assert re.search(r"cases passed: \{'llvm': \d+, 'cppyy_tbb': \d+\}", printed)
    assert re.search("three-way .* portable +scalar\ncommon_to_three", printed)
    assert "by the kernel common_to_three" in printed
    wrong = re.findall(r": 11 cliques, and (\d+) with", printed)
    assert [int(count) > 11 for count in wrong] == [True, True]


def test_the_example_of_an_index(capsys):
    runpy.run_path(EXAMPLES / "row_index.py", run_name="__main__")
    printed = capsys.readouterr().out
    assert re.search(r"cases passed: \{'cppyy_tbb': \d+\}", printed)
    assert re.search("blocks .* portable +scalar\ncommon_bits", printed)
    assert "by the kernel common_bits" in printed
    assert printed.endswith("45 triangles, and 0 with the spoilt index\n")
