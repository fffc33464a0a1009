"""A constant is as wide as its type, whatever a backend's language makes of small numbers."""

import pytest

from gm.backends.health import run_alone
from gm.backends.linking import linked
from gm.backends.registry import backend_named
from gm.kernels.registry import kernel_set
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.layout import Job
from tests.using import BACKENDS


def number(value):
    return ir.Const(ir.INT, value)


CASES = [
    (lambda x: number(1000) >> x, 0),
    (lambda x: number(3).binary("<<", x), 3 << 33),
    (lambda x: ir.select(x < 40, number(2**20), 0) * 2**20, 2**40),
    (lambda x: ir.select(x < 40, number(1), 0).binary("<<", x), 2**33),
    (lambda x: number(2**20) * 2**20, 2**40),
    (lambda x: (number(1) - 2) >> 1, 2**63 - 1),
    (lambda x: (number(1) - 2 < 5).to(ir.INT), 0),
    (lambda x: (x < 40).to(ir.INT).binary("<<", x), 2**33),
]


@pytest.mark.parametrize("name", BACKENDS)
def test_arithmetic_on_small_constants_has_64_bits(name):
    code = Builder("run", job=ir.WORDS, worker=ir.WORDS)
    inputs = code.parameters[0] + Job.INPUTS
    for place, (expression, _) in enumerate(CASES):
        code.store(inputs, place, expression(inputs[place]))
    backend, program = backend_named(name), ir.Program((), (code.finish(),))
    executable = backend.compile(*linked(program, backend, kernel_set(None)), True)
    assert run_alone(executable, [33] * len(CASES)) == [expected for _, expected in CASES]
