"""A backend that counts the calls that a program makes as it runs.

An optimisation that stops happening changes no answer, but it does change these counts.
"""

import ctypes
from collections import Counter
from dataclasses import replace

import gm
from gm.backends.registry import backend_named
from gm.plan import ir
from gm.plan.primitives import fetch_add
from gm.plan.traversal import called_by

_COUNTERS = (ctypes.c_uint64 * 4096)()
_slots = {}


class Counting:
    nests, takes_any_kernel = False, True

    def source(self, program, kernels):
        return ""

    def compile(self, program, kernels, quick):
        called = called_by(program)
        routines = [each for each in program.routines if each.signature.name in called]
        functions = tuple(
            replace(each, body=_counted(each.body, each.signature.name))
            for each in (*routines, *program.functions)
        )
        return backend_named("llvm").compile(ir.Program((), functions), kernels, True)


def calls_of(query, run=gm.Query.count):
    """By `callee`, by `caller.callee`, and for a constant row width by `callee/words`.

    It needs the fixture `own_backends`.
    """
    if "counting" not in gm.backends.names():
        gm.backends.register("counting", Counting)
    ctypes.memset(_COUNTERS, 0, ctypes.sizeof(_COUNTERS))
    run(query.using(backend="counting"))
    calls = Counter()
    for (caller, callee, words), slot in _slots.items():
        for name in (callee, f"{caller}.{callee}", f"{callee}/{words}"):
            calls[name] += _COUNTERS[slot]
    return +calls


def _counted(block, caller):
    statements = []
    for statement in block:
        for call in _calls_in(statement):
            words = dict(zip(dict(call.callee.parameters), call.arguments, strict=True)).get(
                "words"
            )
            key = caller, call.callee.name, words.value if isinstance(words, ir.Const) else None
            counter = ctypes.addressof(_COUNTERS) + 8 * _slots.setdefault(key, len(_slots))
            statements.append(ir.Do(fetch_add(ir.Const(ir.INT, counter).to(ir.WORDS), 1)))
        if isinstance(statement, ir.If):
            statement = replace(statement, otherwise=_counted(statement.otherwise, caller))
        if isinstance(statement, ir.If | ir.For | ir.While):
            statement = replace(statement, body=_counted(statement.body, caller))
        statements.append(statement)
    return tuple(statements)


def _calls_in(node):
    """Those of a statement itself, and not of the blocks in it."""
    if isinstance(node, ir.Call):
        yield node
    for part in node.arguments if isinstance(node, ir.Call) else vars(node).values():
        if isinstance(part, ir.Expr):
            yield from _calls_in(part)
