"""Kernels and routines are compiled when a program first calls them, and only once."""

import re

import numpy as np
import pytest

from gm.backends.health import run_alone
from gm.backends.llvm import compiler
from gm.backends.llvm.backend import LlvmBackend
from gm.backends.llvm.unrolling import UNROLLED
from gm.kernels import operations as kernels
from gm.kernels.arrays import FIXED_WIDTHS
from gm.kernels.registry import kernel_set
from gm.lowering.routines import all_routines, marking
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.layout import Job


@pytest.fixture
def built(tmp_path, monkeypatch):
    """The names of the functions that have been compiled, from an empty cache."""

    def lean_code(text, *options):
        names.extend(re.findall(r'^define \w+ @"?(\w+)', text, re.MULTILINE))
        return real(text, *options)

    names, real = [], compiler.lean_code
    monkeypatch.setenv("GM_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiler, "lean_code", lean_code)
    return names


def run(backend, write, inputs, quick=True):
    code = Builder("run", job=ir.WORDS, worker=ir.WORDS)
    write(code, code.parameters[0] + Job.INPUTS)
    program = ir.Program(all_routines(), (code.finish(),))
    return run_alone(backend.compile(program, kernel_set(None), quick), inputs)


def ranking(code, inputs):
    code.store(inputs, 0, kernels.rank(inputs.to(ir.VERTICES), 2, 7))


def numbering(code, inputs):
    code.do(marking.number_entries().signature(inputs.to(ir.VERTICES), inputs.to(ir.VERTICES), 1))
    ranking(code, inputs)


def test_only_what_is_called_is_compiled_and_later_processes_add_to_it(built):
    assert run(LlvmBackend(), ranking, [9 << 32 | 3]) == [1]
    assert built == ["rank"]
    for _ in range(2):
        assert run(LlvmBackend(), numbering, [9 << 32 | 1]) == [2]
        assert built == ["rank", "number_entries"]


def test_two_backends_add_to_one_cache_in_turn(built):
    def counting(code, inputs):
        code.store(inputs, 0, kernels.bits_count(inputs, inputs[1]))

    first, second = LlvmBackend(), LlvmBackend()
    run(first, ranking, [0])
    assert run(second, counting, [7, 1]) == run(first, counting, [7, 1]) == [3, 1]
    assert built == ["rank", "bits_count"]


@pytest.mark.parametrize("quick", [True, False])
@pytest.mark.parametrize("words", FIXED_WIDTHS)
def test_kernels_of_constant_width_are_written_in_line(built, words, quick):
    def write(code, inputs):
        for place, name in enumerate(names, 3):
            kernel, out = getattr(kernels, name), inputs + place * words
            if name == "bits_count":
                code.store(out, 0, kernel(inputs, words))
            else:
                takes_bits = "b" in dict(kernel.signature.parameters)
                code.do(
                    kernel(out, inputs, inputs + words if takes_bits else inputs[2 * words], words)
                )

    names, backend = sorted(UNROLLED), LlvmBackend()
    a, b = np.random.default_rng(words).integers(2**64, size=(2, words), dtype=np.uint64)
    for bit in 0, 1, 63, 64, 65, 127, 128, 200, 255, 256, 2**40:
        inputs = [*a.tolist(), *b.tolist(), *[bit] * words, *[0] * words * len(names)]
        results = np.array(run(backend, write, inputs, quick), np.uint64).reshape(-1, words)
        for name, result in zip(names, results[3:], strict=True):
            expected = getattr(kernels, name).expected({"a": a, "b": b, "bound": bit, "bit": bit})
            assert np.array_equal(result[0] if name == "bits_count" else result, expected), name
    assert built == []
