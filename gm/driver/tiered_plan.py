"""One plan on one graph, with what has been made of it so far. It lasts from call to call."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.backends.protocol import Backend
from gm.cost.cardinality import GraphModel
from gm.cost.prices import PRICES
from gm.driver.cache.lowered import Lowering, lowering_of
from gm.driver.tiers import Code, quick_compile_price, steps_in
from gm.kernels.registry import KernelSet
from gm.lowering.encoder import encode
from gm.lowering.interface import Interface
from gm.lowering.program import limbs_of
from gm.plan.bytecode import Bytecode, Ending
from gm.plan.ir import Program
from gm.plan.plan import Plan
from gm.runtime.graph_inputs import Inputs
from gm.runtime.interpretation import Interpretation
from gm.runtime.tasks import share_before
from gm.settings import Settings, Tier


class TieredPlan:
    def __init__(
        self, plan: Plan, model: GraphModel, settings: Settings, profile: bool, backend: Backend
    ) -> None:
        self._plan, self._model, self._settings, self._profile = plan, model, settings, profile
        self._backend = backend
        self._lowering: Lowering | None = None
        self._code: Code | None = None
        self._lock = threading.RLock()
        self._lost = 0.0
        """The nanoseconds that the interpreter has lost to compiled code so far."""

    @cached_property
    def bytecode(self) -> Bytecode:
        """Without a product, a slice is too short for a total to pass one word."""
        plan = self._plan
        limbs = limbs_of(plan, self._model.statistics) if plan.schedule.multiplies else 1
        return encode([plan], limbs)

    @property
    def program(self) -> Program:
        return self._lowered().program

    @property
    def interface(self) -> Interface:
        return self._lowered().interface.on_graph(self._model.statistics, self._settings.thresholds)

    def _lowered(self) -> Lowering:
        with self._lock:
            self._lowering = self._lowering or lowering_of(
                self._plan, self._model.statistics, self._settings, self._profile, self._backend
            )
            return self._lowering

    @property
    def _is_stored(self) -> bool:
        """Whether an earlier process has left code that is worth loading."""
        return self._plan.interpreted_cost > PRICES.stored_program and self._lowered().was_stored

    @property
    def _allowance(self) -> float:
        """The nanoseconds that the interpreter may still lose."""
        price = PRICES.stored_program if self._is_stored else quick_compile_price(self._plan)
        return self._settings.thresholds.interpreting_share * price - self._lost

    def compiled(self, kernels: KernelSet) -> Code:
        with self._lock:
            if self._code is None:
                settings, program = self._settings, self.program
                tier = None if settings.tier == Tier.INTERPRETED else settings.tier
                self._code = Code(
                    program, self._backend, kernels, settings.thresholds, self._plan.cost, tier
                )
            return self._code

    def starts_interpreted(self, limited: bool) -> bool:
        """Unless the estimate rules it out by a wide margin. Under a limit, none can."""
        settings = self._settings
        if settings.tier or not settings.interpreting:
            return settings.tier == Tier.INTERPRETED
        margin = 1 if self._is_stored else settings.thresholds.hopeless_interpreting
        hopeless = self._plan.interpreted_cost > margin * self._allowance
        return self._code is None and self._allowance > 0 and (limited or not hopeless)

    def interpret(
        self, interpreter: Code, inputs: Inputs, goal: int, written: NDArray[np.int64] | None
    ) -> Iterator[tuple[NDArray[Any], int, float]]:
        """Slices of roots, until all are done or compiling promises to be faster.

        Each has its totals or its rows, the first root that is left, and its seconds. A root that
        outlasts the allowance is left for compiled code to do again, with the rest of its slice.
        """
        views, thresholds = inputs.views, self._settings.thresholds
        allowed = inf if self._settings.tier else self._allowance
        pause = 1 + steps_in(thresholds.slice_share * quick_compile_price(self._plan))
        abort = steps_in(allowed * thresholds.longest_slice)
        interpretation = Interpretation(self.bytecode, inputs, written=written)
        root, spent, projected = 0, 0.0, 0.0
        while spent <= allowed:
            began = time.thread_time_ns()  # a busy machine would slow the compiler just as much
            ran = interpretation.run(interpreter.executable, abort, goal, root, pause)
            interpreter.ran(ran.seconds)
            projected = spent = spent + time.thread_time_ns() - began
            if ran.ending == Ending.ABORTED:
                break
            if ran.ending != Ending.PAUSED:
                self._lost += max(spent - PRICES.compiled_run, 0)
                yield ran.output, views.data.csr.num_vertices, ran.seconds
                return
            yield ran.output, (root := ran.root), ran.seconds
            if goal:  # how soon it is reached has little to do with the roots that are left
                goal -= int(ran.output[0, 0]) if written is None else len(ran.output)
                continue
            # The first roots are hubs, and often mislead, so the estimate keeps half a say.
            extrapolated = spent / share_before(views, self._plan.schedule, root)
            projected = sqrt(extrapolated * max(self._plan.interpreted_cost, spent))
            if projected - spent > thresholds.hopeless_interpreting * allowed:
                break
        self._reconsider(projected)

    def _reconsider(self, measured: float) -> None:
        """A plan that was expected to be tiny got no auxiliary graphs. Now it gets them all."""
        plan, thresholds = self._plan, self._settings.thresholds
        refuted = measured > thresholds.refuting_factor * plan.interpreted_cost
        if not (refuted and plan.cost < thresholds.quick_below and self._settings.recovering):
            return
        from gm.auxplan.annotate import annotate

        generous = thresholds._replace(
            negligible_iterations=0,
            worth_probes=0,
            worth_specialising=0,
            matrix_gain=-inf,
            matrix_bias=1e30,
        )
        with self._lock:
            if self._code is None:
                self._settings, self._lowering = replace(self._settings, thresholds=generous), None
                full = annotate(plan.schedule, plan.sink, plan.columns, self._model, self._settings)
                # No measured time enters the plan, or no later process would find its code.
                self._plan = replace(full, cost=max(full.cost, thresholds.quick_below))
