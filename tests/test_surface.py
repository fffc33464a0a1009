"""The public surface. It may grow, and then this file grows with it; nothing here may change."""

import dataclasses
import inspect
from pathlib import Path

import pytest

import gm
from gm.cli.parser import _parser
from gm.conformance import Suite
from gm.driver.options import OPTION_NAMES
from gm.frontend.query.comparison import Comparison
from gm.plan import ir, primitives
from gm.plan.layout import Job, Worker
from gm.runtime.stats import Scanned, Stats
from gm.trials.timing import KernelTime

RETURNED = Stats, Scanned, Comparison, KernelTime


def bare(function):
    signature = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(signature.replace(parameters=parameters, return_annotation=signature.empty))


def describe(name, thing):
    if inspect.ismodule(thing) and hasattr(thing, "__all__"):
        for member in thing.__all__:
            yield from describe(f"{name}.{member}", getattr(thing, member))
    elif inspect.isclass(thing) and thing.__module__.startswith("gm."):
        yield f"{name}({', '.join(b.__name__ for b in thing.__bases__ if b is not object)})"
        for member in [*getattr(thing, "__annotations__", ()), *vars(thing)]:
            if not member.startswith("_"):
                found = getattr(thing, member, None)
                yield f"{name}.{member}{bare(found) if inspect.isroutine(found) else ''}"
    else:
        yield name + (bare(thing) if inspect.isfunction(thing) else "")


def commands():
    (choices,) = (a.choices for a in _parser()._actions if isinstance(a.choices, dict))
    for name, parser in choices.items():
        flags = (
            flag for action in parser._actions for flag in action.option_strings or [action.metavar]
        )
        yield f"$ gm {name} {' '.join(flags)}"


def for_backends():
    """What a backend reads: the nodes of the IR, what they call, and three words of the job."""
    for name, node in vars(ir).items():
        if isinstance(node, type) and dataclasses.is_dataclass(node):
            yield f"gm.plan.ir.{name}: {' '.join(f.name for f in dataclasses.fields(node))}"
    for call in (*vars(primitives).values(), *gm.kernels.OPERATIONS.values()):
        if isinstance(call, ir.Signature):
            yield f"{call.kind} {call.name}({', '.join(name for name, _ in call.parameters)})"
    for word in (Job.WORKERS, Job.WORKER_WORDS, Worker.NANOSECONDS):
        yield f"gm.plan.layout.{type(word).__name__}.{word.name}"
    yield from (f"gm.conformance.Suite.{name}" for name in Suite.__annotations__)


def surface():
    lines = [
        *describe("gm", gm),
        *(line for kind in RETURNED for line in describe(kind.__name__, kind)),
    ]
    return [*dict.fromkeys(lines), f"using: {' '.join(OPTION_NAMES)}", *commands(), *for_backends()]


def test_the_surface_is_the_pinned_one():
    assert surface() == Path(__file__).with_name("surface.txt").read_text().splitlines()


@pytest.mark.parametrize(
    ("error", "also"),
    [
        (gm.GraphError, ValueError),
        (gm.PatternError, ValueError),
        (gm.Timeout, TimeoutError),
        (gm.BackendError, Exception),
    ],
)
def test_errors(error, also):
    assert issubclass(error, gm.Error)
    assert issubclass(error, also)
