"""How hard to compile: the one place that decides it.

Adaptive execution (Kohn, Leis and Neumann, ICDE 2018). A plan starts on the best code that is at
hand, and moves up a tier when its measured progress says that compiling will pay.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast
from weakref import WeakKeyDictionary

from gm import threads
from gm.backends.linking import linked
from gm.backends.protocol import Backend, Executable, Optimising
from gm.cost.prices import PRICES
from gm.cost.thresholds import Thresholds
from gm.driver.cache.memo import Entry
from gm.errors import BackendError
from gm.kernels.registry import KernelSet
from gm.lowering.plan_interpreter import interpreter
from gm.plan.deferred import DeferredProgram
from gm.plan.ir import Program
from gm.plan.plan import Plan
from gm.plan.traversal import size_of
from gm.settings import Tier


def steps_in(nanoseconds: float) -> int:
    """Of the interpreter."""
    return int(min(nanoseconds / PRICES.interpreter_step, 1 << 31))


def quick_compile_price(plan: Plan) -> float:
    """Nanoseconds to lower a plan and to compile it without optimisation."""
    sets = sum(len(schedule.sets) for schedule in (plan.schedule, *plan.schedule.tables()))
    return PRICES.quick_program + sets * PRICES.quick_set * (1 + 2 * bool(plan.matrix))


@dataclass
class _Usage:
    """Of quick code, on all graphs."""

    seconds: float = 0.0
    runs: int = 0
    requested: bool = False
    optimised: Executable | None = None


_usages: WeakKeyDictionary[Executable, _Usage] = WeakKeyDictionary()
os.register_at_fork(after_in_child=_usages.clear)  # the threads that were optimising are gone


class Code:
    """A compiled program. If it is quick, it may be optimised while it runs."""

    def __init__(
        self,
        program: Program,
        backend: Backend,
        kernels: KernelSet,
        thresholds: Thresholds,
        work: float,
        tier: Tier | None = None,
    ) -> None:
        """`work` is estimated nanoseconds. It decides for a backend that cannot change tier."""
        self._backend, self._thresholds = backend, thresholds
        self._program = linked(program, backend, kernels)
        adaptive = (
            tier is None and hasattr(backend, "optimise") and hasattr(backend, "has_compiled")
        )
        if adaptive:
            quick = not cast(Optimising, backend).has_compiled(*self._program)
        else:
            quick = tier == Tier.QUICK if tier else work < thresholds.quick_below
        self._first = backend.compile(*self._program, quick)
        self._quick = quick and not getattr(backend, "always_optimises", False)
        self._adapts = adaptive and quick
        self._usage = _usages.setdefault(self._first, _Usage()) if self._adapts else _Usage()

    @property
    def executable(self) -> Executable:
        return self._usage.optimised or self._first

    @property
    def tier(self) -> Tier:
        return Tier.QUICK if self._quick and not self._usage.optimised else Tier.OPTIMISED

    def review(self, seconds: float, done: float, sharing: int) -> None:
        """A run on so many threads has done a share of its tasks in so long."""
        if not self._adapts or self._usage.requested:
            return
        thresholds = self._thresholds

        def pays(cost: float) -> bool:
            # Quick code goes on while it is optimised, so only what is left after that gains.
            left = sharing * (seconds * (1 - done) / done - cost)
            return (
                seconds >= thresholds.evidence * cost and thresholds.optimising_gain * left > cost
            )

        self._request_if(pays)

    def ran(self, seconds: float) -> None:
        """Code that has been used again is expected to be used for as long once more."""
        usage = self._usage
        usage.seconds, usage.runs = usage.seconds + seconds, usage.runs + 1
        if self._adapts and not usage.requested and usage.runs > 1:
            self._request_if(lambda cost: usage.seconds > self._thresholds.reuse_share * cost)

    @cached_property
    def _optimising_seconds(self) -> float:
        statements = size_of(self._program.program)
        return (PRICES.optimised_program + statements * PRICES.optimised_statement) / 1e9

    def _request_if(self, pays: Callable[[float], bool]) -> None:
        """The least cost is tried first, as a stored program must be lowered to learn its size."""
        if not (pays(PRICES.optimised_program / 1e9) and pays(self._optimising_seconds)):
            return

        def optimise() -> None:
            with suppress(BackendError, OSError):  # the quick code is right, only slower
                self._usage.optimised = cast(Optimising, self._backend).optimise(*self._program)

        self._usage.requested = True
        with suppress(RuntimeError):
            threads.start(optimise, name="gm (optimising)")


class InterpreterCode(Code):
    """It serves every plan of every later process, so it is optimised early and in the open."""

    def ran(self, seconds: float) -> None:
        self._usage.seconds += seconds

    def refresh(self) -> None:
        usage = self._usage
        due = usage.seconds > self._thresholds.quick_interpreter_seconds
        if self._adapts and due and not usage.optimised:
            usage.optimised = self._backend.compile(*self._program, False)


_interpreters: dict[tuple[int, KernelSet, int], InterpreterCode] = {}


def _interpreter_for(backend: Backend, limbs: int) -> Program:
    if hasattr(backend, "keeps_translations") and (key := Entry("interpreter", limbs).key):
        return DeferredProgram(key, (), partial(interpreter, limbs))
    return interpreter(limbs)


def interpreter_on(
    backend: Backend, kernels: KernelSet, limbs: int, thresholds: Thresholds
) -> InterpreterCode:
    key = id(backend), kernels, limbs
    if key not in _interpreters:
        program = _interpreter_for(backend, limbs)
        _interpreters[key] = InterpreterCode(program, backend, kernels, thresholds, float("inf"))
    _interpreters[key].refresh()
    return _interpreters[key]
