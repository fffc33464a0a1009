"""Set expressions, and the records that are derived from them."""

import ctypes

import numpy as np
import pytest
from llvmlite import ir

import gm
from gm.backends.linking import linked
from gm.backends.registry import backend_named
from gm.conformance.sample_kernels import copied_rows, sample_kernel
from gm.cost.prices import PRICES
from gm.frontend.query import tuned
from gm.kernels import operations
from gm.kernels.derived import operation_for
from gm.kernels.registry import kernel_set
from gm.kernels.syntax import parse_expression
from gm.kernels.techniques import counterpart, turned_off
from gm.trials.bench import calling
from gm.trials.case_table import CaseTable
from gm.trials.check import _layout_of

CALLS = ctypes.c_uint64()


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("a&b&c", "a & b & c"),
        (" | a - b & c | ", "|a - b & c|"),
        ("(a - b) - c", "a - b - c"),
        ("|x & (y - (row ( z )))|", "|x & y - row(z)|"),
    ],
)
def test_spellings(text, plain):
    assert str(parse_expression(text)) == plain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected an operand.*found the end"),
        ("a", "at least two operands"),
        ("a & a", "a appears twice"),
        ("a | b", "no plan holds a union"),
        ("|a | b|", "no plan holds a union"),
        ("|a & b| - c", "nothing follows them"),
        ("a - (b | c)", "as a - b - c"),
        ("a - (b & c)", "subtracts only single operands"),
        ("|a & b", r"closing \|"),
        ("a & b|", r"found '\|'"),
        ("a + b", r"found '\+'"),
        ("left & right", "one letter.*found 'left'"),
        ("(a & b", r"expected &, - or \)"),
        ("a & row b", r"\( after row"),
        ("__import__('os').getpid()", "one letter"),
        ("(" * 5000, "longer than 200"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_expression_is_explained(text, message):
    with pytest.raises(gm.QueryError, match=f"cannot read the set expression .*{message}"):
        gm.kernels.register("mine", mine=(text, ""))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"common": ""}, r'or add it as common=\("a & b & c", kernel\)'),
        ({"intersect": ("a & b & c", "")}, "intersect is built in"),
        ({"x(); //": ("a & b & c", "")}, "named as a function is"),
        ({"x": ("a & b & c",)}, "a set expression and a kernel"),
        ({"x": (print, "a & b & c")}, "a set expression and a kernel"),
        ({"x": ["a & b & c"]}, "a set expression and a kernel"),
        ({"x": ("a & b & c", 3)}, "x must be C"),
        ({"x": ("a & b - c", ""), "y": ("b - a & c", "")}, "x and y compute the same"),
        ({"x": ("a & row(b)", "")}, "give index="),
        ({"x": ("a & row(b)", ""), "index": "text"}, "index must be a function"),
        ({"intersect": "", "index": copied_rows}, "no kernel would receive the index"),
    ],
)
def test_a_bad_registration_is_explained(arguments, message):
    with pytest.raises(gm.QueryError, match=message):
        gm.kernels.register("mine", **arguments)
    assert "mine" not in gm.kernels.names()


def test_what_is_derived():
    derived = operation_for(parse_expression("row(a) - b & c"))
    names = "a na a_vertex a_index b nb c nc low high out"
    assert list(dict(derived.signature.parameters)) == names.split()
    a, b, c = np.arange(9), np.array([3, 4]), np.array([0, 2, 3, 5, 6, 8])
    assert derived.reference(a=a, b=b, c=c, low=2, high=8).tolist() == [2, 5, 6]
    assert derived.price(PRICES, 9, 50, 50) == 2 * operations.intersect.price(PRICES, 9, 50)


@pytest.mark.parametrize("text", ["|a & b - c|", "a - b & c - d", "row(a) & row(b)", "row(a) & b"])
def test_the_default_body_agrees_with_the_reference(text):
    derived, backend = operation_for(parse_expression(text)), backend_named("llvm")
    table = CaseTable(_layout_of(derived), {})  # it reads no index
    program = linked(calling(derived, default=True), backend, kernel_set(None))
    assert table.first_fault(backend.compile(*program, False)) is None


def altered(text, change):
    """A right kernel, called with other arguments."""
    right = sample_kernel("mine", text, "LLVM IR", CALLS)
    return text, lambda builder, *arguments: right(builder, *change(list(arguments)))


@pytest.mark.parametrize(
    "kernel",
    [
        altered("|a & b - c|", lambda x: x[:2] + x[4:] + x[2:4]),
        altered("|row(a) & row(b)|", lambda x: [*x[:7], x[3], *x[8:]]),
        altered("|row(a) & row(b)|", lambda x: [*x[:8], ir.IntType(64)(0), x[9]]),
        altered("|row(a) & row(b)|", lambda x: [*x[:9], ir.IntType(64)(2**32 - 1)]),
    ],
    ids=["operands swapped", "one index for both", "low ignored", "high ignored"],
)
def test_the_check_finds_faults(kernel):
    gm.kernels.register("mine", index=copied_rows if "row" in kernel[0] else None, mine=kernel)
    with pytest.raises(gm.BackendError, match="mine of the kernels 'mine' returned"):
        gm.check_kernels("mine", backend="llvm")


@pytest.mark.parametrize(
    ("arguments", "off"),
    [
        ({"rank": ""}, []),
        ({"rank": "", "base": "scalar"}, ["probes"]),
        ({"intersect": ""}, ["bit matrices", "probes"]),
        ({"keep_marked": ""}, ["bit matrices"]),
        ({"intersect": "", "bits_and": ""}, ["probes"]),
        ({"x": ("a & b & c", "")}, ["bit matrices", "probes"]),
        ({"x": ("a & row(b)", ""), "index": print}, ["bit matrices", "probes", "pruned lists"]),
    ],
)
def test_what_is_turned_off_is_said_and_matched(arguments, off):
    gm.kernels.register("mine", **arguments)
    kernels = kernel_set("mine")
    assert [each.technique for each in turned_off(kernels)] == off
    named = next(iter(arguments)) if "base" not in arguments else "scalar"
    assert all(named in each.reason for each in turned_off(kernels))
    query = gm.match(gm.datasets.power_law(300, 9000), "4-clique").using(backend="llvm")
    base, switches = counterpart(kernels)
    plans = [
        each.plan().terms[0].plan
        for each in (query.using(kernels="mine"), tuned(query.using(kernels=base), **switches))
    ]
    own, alike = ((plan.schedule, plan.matrix, plan.pruned) for plan in plans)
    assert own == alike
    assert (plans[0].matrix is None) == ("bit matrices" in off)
