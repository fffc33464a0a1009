"""A backend that was written for the first release keeps working. Never add to its lists."""

from dataclasses import fields, is_dataclass
from functools import cache

import networkx as nx
import pytest

import gm
from gm.backends.llvm.backend import LlvmBackend
from gm.frontend.query import tuned
from gm.plan import ir

NODES = {
    "Program": "routines functions",
    "Function": "signature body",
    "Signature": "name parameters returns kind pure",
    "Type": "kind bits pointer",
    "Const": "type value",
    "Var": "type name",
    "Binary": "type op left right",
    "Load": "type array index",
    "Cast": "type value",
    "Select": "type condition then otherwise",
    "Call": "type callee arguments",
    "Let": "var value",
    "Array": "var length",
    "Assign": "var value",
    "Store": "array index value",
    "Do": "call",
    "If": "condition body otherwise",
    "For": "var begin end body",
    "While": "condition body",
    "Jump": "to",
    "Return": "value",
    "Fork": "body job worker captured begin end worthwhile",
}
OPERATORS = {"+", "-", "*", "/", "&", "|", "<<", ">>", "<", "<=", "==", "!="}
# A letter for the type of each parameter, and then one for the result.
LETTERS = {
    ("int", 64, False): "n",
    ("int", 8, True): "B",
    ("int", 32, True): "V",
    ("int", 64, True): "W",
    ("bool", 1, False): "?",
    ("void", 0, False): "-",
}
PRIMITIVES = {
    "trailing_zeros": "n n",
    "clear_words": "Wn -",
    "prefetch": "V -",
    "load_acquire": "W n",
    "store_release": "Wn -",
    "fetch_add": "Wn n",
    "compare_exchange": "Wnn ?",
    "call_back": "nW -",
}
KERNELS = {
    "intersect": "VnVnV n",
    "intersect_count": "VnVn n",
    "subtract": "VnVnV n",
    "subtract_count": "VnVn n",
    "rank": "Vnn n",
    "keep_marked": "VnBnV n",
    "count_marked": "VnBn n",
    "bits_and": "WWWn -",
    "bits_and_not": "WWWn -",
    "bits_or": "WWWn -",
    "bits_below": "WWnn -",
    "bits_from": "WWnn -",
    "bits_drop": "WWnn -",
    "bits_count": "Wn n",
    "bits_list": "WnV n",
    "bits_pairs": "WWWnn n",
    "bits_pairs_listed": "VnVWWn n",
    "bits_place": "WnVnV -",
    "bits_mirror": "Wnn -",
    "bits_narrow": "WnVnWWn -",
}


def letters(signature):
    types = [*(type_ for _, type_ in signature.parameters), signature.returns]
    *takes, gives = (LETTERS.get((t.kind, t.bits, t.pointer), "x") for t in types)
    return f"{''.join(takes)} {gives}"


def is_known(node):
    """Of one node, without its parts."""
    if NODES.get(type(node).__name__) != " ".join(field.name for field in fields(node)):
        return False
    match node:
        case ir.Type(kind):
            return kind in ("int", "real", "bool", "void")
        case ir.Binary(_, op):
            return op in OPERATORS
        case ir.Jump(to):
            return to in ("break", "continue")
        case ir.Signature(name, _, _, kind) if kind != "function":
            return {"kernel": KERNELS, "primitive": PRIMITIVES}[kind].get(name) == letters(node)
    return True


machine = cache(LlvmBackend)


class Released:
    """Refuses all that the release did not have. LLVM stands in for its code generator."""

    nests = False

    def __init__(self):
        self.met, self._read = set(), {}

    def source(self, program, kernels, /):
        if kernels.base not in ("avx512", "avx2", "portable", "scalar"):
            raise gm.BackendError(f"unknown base {kernels.base}")
        if unknown := kernels.custom.keys() - KERNELS:
            raise gm.BackendError(f"unknown kernels {unknown}")
        self._check(program)
        return machine().source(program, kernels)

    def compile(self, program, kernels, quick, /):
        self.source(program, kernels)
        executable = machine().compile(program, kernels, True)
        return lambda job, threads, /: executable(job, threads)

    def _check(self, node):
        if isinstance(node, tuple):
            for part in node:
                self._check(part)
        elif not isinstance(node, str | int | float | None) and id(node) not in self._read:
            if not (is_dataclass(node) and is_known(node)):
                raise gm.BackendError(f"unknown to this backend: {node!r:.200}")
            self.met.add(type(node).__name__)
            if isinstance(node, ir.Signature):
                self.met.add(node.name)
            self._check(tuple(getattr(node, field.name) for field in fields(node)))
            self._read[id(node)] = node


@pytest.fixture
def backend(own_backends):
    made = Released()
    gm.backends.register("released", lambda: made)
    return made


@cache
def network():
    return nx.powerlaw_cluster_graph(24, 4, 0.6, seed=1)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("pattern", [nx.complete_graph(4), nx.cycle_graph(4)])
def test_it_counts_and_lists(backend, pattern, induced):
    matcher = nx.isomorphism.GraphMatcher(network(), pattern)
    found = matcher.subgraph_isomorphisms_iter if induced else matcher.subgraph_monomorphisms_iter
    expected = sum(1 for _ in found())
    query = gm.match(network(), gm.Pattern.from_networkx(pattern)).using(backend="released")
    query = query.induced().mappings() if induced else query.mappings()
    assert query.count() == query.using(profile=True, threads=2).count() == expected > 0
    for each in (query, tuned(query, interpreting=False)):
        assert len(each.to_numpy()) == each.count_by("0").sum() == expected


def test_the_plans_for_a_larger_graph_hold_nothing_new(backend):
    graph = gm.datasets.power_law(5000, 100_000, exponent=2.1, closure=0.5)
    for pattern in ("square", "house", "5-clique", "9-star"):
        query = gm.match(graph, pattern).using(backend="released", threads=2)
        for options in ({}, {"algebra": False}, {"algebra": False, "bitsets": False}):
            assert query.using(**options).source()
        assert query.induced().limit(5).source()
    triangles = gm.match(graph, "triangle").using(backend="released")
    assert triangles.first()
    assert triangles.using(profile=True).first()  # a profile needs compiled code
    assert backend.met >= {*NODES, *PRIMITIVES}


def test_every_operation_of_today_runs_on_its_twenty_kernels(backend):
    assert gm.backends.problem("released") is None
    assert gm.check_kernels("portable", backend="released")["released"] > 0
    assert backend.met >= KERNELS.keys()


@pytest.mark.parametrize(
    ("pattern", "added"),
    [
        ("4-clique", {"common": ("|a & b & c|", print)}),
        ("triangle", {"common": ("|a & row(b)|", print), "index": lambda *graph: graph}),
    ],
)
def test_a_users_new_operation_never_reaches_it(backend, pattern, added):
    gm.kernels.register("added", **added)
    query = gm.match(network(), pattern).using(backend="released")
    with pytest.warns(gm.Note, match="does not run common"):
        assert query.using(kernels="added").count() == query.count() > 0


def test_backends_that_go_through_the_public_operations_find_no_new_one():
    assert {name: letters(kernel) for name, kernel in gm.kernels.OPERATIONS.items()} == KERNELS


@pytest.mark.parametrize(
    ("known", "name"), [(KERNELS, "intersect"), (PRIMITIVES, "fetch_add"), (NODES, "While")]
)
def test_the_backend_notices_what_it_does_not_know(backend, monkeypatch, known, name):
    monkeypatch.delitem(known, name)
    with pytest.raises(gm.BackendError, match=f"unknown to this backend.*{name}"):
        gm.match(network(), "triangle").using(backend="released", profile=True).to_numpy()
