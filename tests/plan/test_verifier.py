"""Each rule is broken once. The nodes are made directly, since the builder checks some of them."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

import gm
from gm.plan import builder, ir
from gm.plan.ir import BOOL, BYTES, INT, REAL, VERTICES, VOID, WORDS, Const, Signature, Type, Var
from gm.plan.primitives import clear_words, fetch_add, trailing_zeros
from gm.plan.verifier import InvalidProgram, verify
from tests.using import python

WIDE = Type("int", 128)
JOB, WORKER, X = Var(WORDS, "job"), Var(WORDS, "worker"), Var(INT, "x")
ONE, HALF, TRUE, BIG = Const(INT, 1), Const(REAL, 0.5), Const(BOOL, 1), Const(WIDE, 1)
LET_X, BREAK, EFFECT = ir.Let(X, ONE), ir.Jump("break"), fetch_add(JOB, 1)
RUN = Signature("run", (("job", WORDS), ("worker", WORDS)), VOID, "function")
VALUED = Signature("valued", (), INT, "function")
PART = Signature(
    "part", (*RUN.parameters, ("captured", WORDS), ("begin", INT), ("end", INT)), VOID, "function"
)
FORK = ir.Fork(PART, JOB, WORKER, JOB, ONE, ONE, TRUE)
KERNEL = Signature("size", (("a", WORDS),), INT, "kernel", pure=True)


def function(signature, *body):
    return ir.Function(signature, body)


def fault(*functions, routines=()):
    """A real `Program` would be verified as it is made."""
    with pytest.raises(InvalidProgram) as raised:
        verify(SimpleNamespace(routines=routines, functions=functions))
    return str(raised.value)


def let(value, name="y"):
    return ir.Let(Var(value.type, name), value)


def loop(*body, end=ONE):
    return ir.For(Var(INT, "i"), ONE, end, body)


EXPRESSIONS = [
    (X, "x is not declared here"),
    (Var(INT, "job"), "job is u64, not u64*"),
    (ir.Expr(INT), "Expr is no expression"),
    (Const(INT, -1), "-1 is out of range"),
    (Const(INT, 2**64), "out of range"),
    (Const(INT, 1.5), "1.5 is out of range"),
    (Const(WIDE, 2**64), "out of range for a constant of u128"),
    (Const(BOOL, 2), "2 is out of range"),
    (Const(REAL, float("inf")), "must be finite"),
    (Const(WORDS, 0), "a constant pointer"),
    (Const(Type("int", 32), 1), "no value has the type u32"),
    (Const(Type("int", 96), 1), "no value has the type u96"),
    (Const(Type("real", 32), 1), "no value has the type real"),
    (ONE.to(BOOL.array), "no value has the type bool*"),
    (ir.Binary(INT, "+", ONE, HALF), "0.5 is real, not u64"),
    (ir.Binary(INT, "<", ONE, ONE), "1 < 1 is u64, not bool"),
    (ir.Binary(REAL, "+", ONE, ONE), "1 + 1 is real, not u64"),
    (ir.Binary(WORDS, "+", JOB, JOB), "job is u64*, not u64"),
    (ir.Binary(INT, "%", ONE, ONE), "u64 has no operator %"),
    (JOB - JOB, "u64* has no operator -"),
    (HALF & HALF, "real has no operator &"),
    (TRUE + TRUE, "bool has no operator +"),
    *(
        (BIG.binary(op, BIG), f"u128 has no operator {op}")
        for op in ("-", "/", "&", ">>", "<", "==")
    ),
    (ONE >> 64, "a shift must be below 64"),
    (ONE.binary("/", 0), "a divisor must not be zero"),
    (ir.Load(INT, ONE, ONE), "1 is no pointer"),
    (ir.Load(INT, JOB, HALF), "0.5 is real, not u64"),
    (ir.Load(REAL, JOB, ONE), "job[1] is real, not u64"),
    (ir.Cast(INT, HALF), "real has no cast to u64"),
    (ir.Cast(BOOL, ONE), "u64 has no cast to bool"),
    (ir.Cast(INT, ONE), "u64 has no cast to u64"),
    (ir.Cast(REAL, BIG), "u128 has no cast to real"),
    (ir.Cast(Type("int", 192), BIG), "u128 has no cast to u192"),
    (ir.Cast(WIDE, JOB), "u64* has no cast to u128"),
    (ir.Cast(REAL, X), "x is not declared"),
    (ir.Select(INT, ONE, ONE, ONE), "1 is u64, not bool"),
    (ir.Select(INT, TRUE, HALF, ONE), "0.5 is real, not u64"),
    (ir.Select(INT, TRUE, ONE, HALF), "0.5 is real, not u64"),
    (ir.select(TRUE, ONE, trailing_zeros(EFFECT)), "both choices may be evaluated"),
    (EFFECT + EFFECT, "only one may have an effect"),
    ((JOB + EFFECT)[EFFECT], "only one may have an effect"),
    (fetch_add(JOB + EFFECT, EFFECT), "only one may have an effect"),
    (ir.Call(INT, trailing_zeros, ()), "trailing_zeros takes 1 arguments"),
    (ir.Call(INT, trailing_zeros, (JOB,)), "job is u64*, not u64"),
    (ir.Call(REAL, trailing_zeros, (ONE,)), "trailing_zeros(1) is real, not u64"),
    (clear_words(JOB, 1), "no value has the type void"),
    (replace(trailing_zeros, name="popcount")(1), "popcount is neither a primitive nor defined"),
    (replace(fetch_add, pure=True)(JOB, 1), "is the primitive fetch_add(word: u64*, value)"),
    (KERNEL(JOB) + replace(KERNEL, parameters=())(), "is the kernel size(a: u64*) -> u64"),
    (replace(KERNEL, name="a.b")(JOB), "'a.b' is reserved, or no plain identifier"),
]

STATEMENTS = [
    ([ONE], "no statement of the IR"),
    ([ir.Let(X, HALF)], "0.5 is real, not u64"),
    ([ir.Let(X, X)], "x is not declared"),
    ([LET_X, LET_X], "x is declared already"),
    ([LET_X, ir.If(TRUE, (LET_X,))], "x is declared already"),
    ([let(ONE, "job")], "job is declared already"),
    ([loop(loop())], "i is declared already"),
    ([ir.If(TRUE, (LET_X,)), let(X)], "x is not declared"),
    ([ir.If(TRUE, (LET_X,), (let(X),))], "x is not declared"),
    ([loop(), let(Var(INT, "i"))], "i is not declared"),
    ([loop(end=Var(INT, "i"))], "i is not declared"),
    *(([let(ONE, name)], "no plain identifier") for name in ("", "a b", "1a", "é", "_a", "a\n")),
    *(([let(ONE, name)], "is reserved") for name in ("new", "u64")),
    ([let(ONE, "fetch_add"), ir.Do(EFFECT)], "a variable hides the primitive fetch_add"),
    ([ir.Array(X, 1)], "x is no pointer"),
    ([ir.Array(Var(WORDS, "a"), 0)], "the length must be positive"),
    ([ir.Array(Var(WIDE.array, "a"), 1)], "no wide array"),
    ([ir.Assign(X, ONE)], "x is not declared"),
    ([LET_X, ir.Assign(X, HALF)], "0.5 is real, not u64"),
    ([ir.Array(Var(WORDS, "a"), 1), ir.Assign(Var(WORDS, "a"), JOB)], "a is an array"),
    ([loop(ir.Assign(Var(INT, "i"), ONE))], "i is a loop's variable"),
    ([LET_X, loop(ir.If(TRUE, (ir.Assign(X, ONE),)), end=X + 1)], "x is read by a loop's end"),
    ([ir.Store(ONE, ONE, ONE)], "1 is no pointer"),
    ([ir.Store(JOB, HALF, ONE)], "0.5 is real, not u64"),
    ([ir.Store(JOB.to(WIDE.array), ONE, ONE)], "1 is u64, not u128"),
    ([ir.Store(JOB, EFFECT, EFFECT)], "only one may have an effect"),
    ([ir.Do(ONE)], "only a call"),
    ([ir.If(ONE, ())], "1 is u64, not bool"),
    ([ir.If(TRUE, [LET_X])], "a block must be a tuple"),
    ([ir.While(ONE, ())], "1 is u64, not bool"),
    ([ir.For(Var(REAL, "i"), ONE, ONE, ())], "a loop's variable must be a u64"),
    ([ir.For(X, HALF, ONE, ())], "0.5 is real, not u64"),
    ([loop(end=HALF)], "0.5 is real, not u64"),
    ([loop(end=EFFECT)], "the end of a loop must have no effect"),
    ([BREAK], "inside a loop"),
    ([loop(), ir.If(TRUE, (ir.Jump("continue"),))], "inside a loop"),
    ([loop(ir.Jump("goto"))], "a break or a continue"),
    ([loop(BREAK, LET_X)], "no path reaches"),
    ([ir.Return(), LET_X], "no path reaches"),
    ([loop(ir.If(TRUE, (BREAK,), (ir.Return(),)), LET_X)], "no path reaches"),
    ([ir.Return(ONE)], "1 is u64, not void"),
    ([replace(FORK, body=RUN)], "a fork's body"),
    ([replace(FORK, body=replace(PART, returns=INT))], "a fork's body"),
    ([replace(FORK, body=replace(PART, name="other", kind="kernel"))], "a fork's body"),
    ([replace(FORK, body=replace(PART, name="other"))], "other is neither a primitive nor defined"),
    ([replace(FORK, captured=ONE)], "1 is u64, not u64*"),
    ([replace(FORK, worthwhile=ONE)], "1 is u64, not bool"),
    ([replace(FORK, worthwhile=EFFECT < 1)], "a fork's condition"),
]

ENTRY, RETURN_ONE = function(RUN), ir.Return(ONE)
DEFINED, CALLER = function(VALUED, RETURN_ONE), function(RUN, ir.Do(VALUED()))
PROGRAMS = [
    ([], "the last function is missing"),
    ([ENTRY, DEFINED], "the last function is valued() -> u64, not the entry run("),
    ([function(replace(RUN, name="main"))], "not the entry"),
    ([function(replace(RUN, parameters=RUN.parameters[:1]))], "not the entry"),
    ([function(VALUED), ENTRY], "in valued: a path ends without a return"),
    ([function(VALUED, ir.If(TRUE, (RETURN_ONE,))), ENTRY], "a path ends without a return"),
    ([function(VALUED, loop(RETURN_ONE)), ENTRY], "a path ends without a return"),
    ([function(VALUED, ir.Return()), ENTRY], "must return a value"),
    ([function(VALUED, ir.Return(HALF)), ENTRY], "0.5 is real, not u64"),
    ([CALLER, DEFINED], "valued is neither a primitive nor defined before"),
    ([function(VALUED, ir.Return(VALUED())), ENTRY], "nor defined before"),
    ([function(replace(VALUED, returns=VOID)), CALLER], "is the function valued() elsewhere"),
    ([DEFINED, DEFINED, ENTRY], "in valued: its name is taken"),
    ([function(replace(RUN, name="prefetch")), ENTRY], "its name is taken"),
    ([function(replace(RUN, name="size"), ir.Do(KERNEL(JOB))), ENTRY], "its name is taken"),
    ([function(replace(RUN, name="a-b")), ENTRY], "no plain identifier"),
    ([function(replace(PART, kind="kernel")), ENTRY], "a kernel has no body"),
    ([function(replace(PART, parameters=(("a", INT),) * 2)), ENTRY], "a is declared already"),
    ([function(replace(PART, parameters=(("a", VOID),))), ENTRY], "no value has the type void"),
]


@pytest.mark.parametrize(("value", "message"), EXPRESSIONS)
def test_a_faulty_expression(value, message):
    assert message in fault(function(RUN, let(value)))


@pytest.mark.parametrize(("body", "message"), STATEMENTS)
def test_a_faulty_statement(body, message):
    assert message in fault(function(PART), function(RUN, *body))


@pytest.mark.parametrize(("functions", "message"), PROGRAMS)
def test_a_faulty_function(functions, message):
    assert message in fault(*functions)


def test_routines_are_verified_and_cannot_call_the_programs_functions():
    routine = function(PART, ir.Do(VALUED()))
    for _ in range(2):  # a failure is not remembered as a success
        assert fault(DEFINED, ENTRY, routines=(routine,)).startswith("in part, at `valued()`")


def test_one_programs_functions_are_unknown_to_the_next():
    routines = (function(PART),)
    verify(ir.Program(routines, (DEFINED, CALLER)))
    assert "nor defined before" in fault(CALLER, routines=routines)


def test_an_error_names_the_function_and_the_innermost_statement():
    body = loop(ir.If(TRUE, (let(ONE), ir.Store(JOB, ONE, X + 2))))
    assert fault(function(RUN, body)) == "in run, at `job[1] = x + 2`: x is not declared here"


def test_what_comes_close_to_a_fault_is_valid():
    array = Var(VERTICES, "a")
    either = function(VALUED, ir.If(TRUE, (RETURN_ONE,), (ir.Return(ONE >> 63),)))
    run = function(
        RUN,
        ir.If(TRUE, (ir.Array(array, 1),), (ir.Let(array, JOB.to(VERTICES)),)),
        ir.Let(array, JOB.to(VERTICES)),
        ir.Assign(array, array + 1),
        ir.Assign(JOB, WORKER),
        LET_X,
        loop(ir.If(TRUE, (BREAK,)), ir.Store(JOB.to(BYTES), X, EFFECT), end=X),
        loop(ir.Assign(X, Const(INT, 2**64 - 1))),
        let(KERNEL(JOB) + KERNEL(WORKER) + VALUED(), "size"),
        let((BIG + X.to(WIDE) * (KERNEL(JOB) > X).to(WIDE)).to(INT)),
        FORK,
    )
    verify(ir.Program((either,), (function(PART), run)))


def test_the_tests_verify_what_a_query_lowers(monkeypatch):
    def finish(code):
        return ir.Function(code.signature, (BREAK,))

    query = gm.match(gm.Graph.from_edges([(0, 1), (1, 2), (2, 0)]), "triangle").using(profile=True)
    assert query.count() == 1  # so that the shared routines are made before the damage
    monkeypatch.setattr(builder.Builder, "finish", finish)
    with pytest.raises(InvalidProgram, match="at `break`: a jump must be inside a loop"):
        query.using(aux="none").count()


def test_a_query_does_not_load_the_verifier():
    script = """
        import sys, gm
        print(gm.match(gm.datasets.karate(), "triangle").count(), "gm.plan.verifier" in sys.modules)
    """
    assert python(script) == "45 False"
