"""The short path for small work: no statistics, no search, no threads and no compiling.

The interpreter tries a greedy order that was made without looking at the graph. It gives up after
about the time that planning in full would take, which bounds what a wrong guess costs.
"""

import time
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gm.backends.registry import backend_named
from gm.counting.evaluate import evaluate
from gm.driver.backend_choice import select_backend
from gm.driver.cache.memo import Entry
from gm.driver.options import Options
from gm.driver.target import Target
from gm.driver.tiers import interpreter_on, steps_in
from gm.graph.data import GraphData
from gm.graph.views import Views
from gm.kernels.registry import kernel_set
from gm.lowering.encoder import encode
from gm.plan.bytecode import Bytecode, Ending
from gm.plan.plan import Formula, Plan, Sink, Term
from gm.plan.shape import Shape, members
from gm.runtime.graph_inputs import Inputs
from gm.runtime.interpretation import Interpretation, Pins
from gm.runtime.stats import Stats, on_one_thread
from gm.scheduler.outline import Outline
from gm.scheduler.tree import chain
from gm.settings import Tier

# The bytecode of fewer targets is made again sooner than it is read from disk.
_FEWEST_STORED = 12


class _Prepared(NamedTuple):
    bytecode: Bytecode
    formulas: tuple[Formula, ...]
    direct: bool
    """Each plan's total is its target's value."""


class ShortPath:
    @staticmethod
    def may_serve(
        data: GraphData, targets: tuple[Target, ...], limit: int | None, options: Options
    ) -> bool:
        """For a small graph, a few matches, or a few pins."""
        settings, thresholds = options.settings, options.settings.thresholds
        in_pieces = options.checkpoint is not None or options.cluster is not None
        if in_pieces or not settings.short_path or settings.order or settings.tier:
            return False
        csr = data.csr
        return settings.interpreting and (
            len(csr.neighbours) + csr.num_vertices < thresholds.small_graph
            or (limit is not None and limit < thresholds.few_matches)
            or all(_fewest_pins(target.shape)[0] < thresholds.few_pins for target in targets)
        )

    def __init__(
        self,
        views: Views,
        targets: tuple[Target, ...],
        sink: Sink,
        limit: int | None,
        options: Options,
    ) -> None:
        self._views, self._options, self._limit = views, options, limit
        self._pins: Pins = {}
        roots: tuple[int, ...] | None = None
        if len(targets) == 1 and (root := _fewest_pins(targets[0].shape)[1]) is not None:
            shape, self._pins = _with_pins_named(targets[0].shape)
            targets, roots = (targets[0]._replace(shape=shape),), (root,)
        settings = options.settings
        self._prepared = _prepared(targets, sink, roots, settings.restricting, settings.caching)
        self._kernels = kernel_set(options.kernels)
        selection = select_backend(options.backend, self._kernels, options.settings.thresholds)
        self.selection = selection._replace(tiers=(Tier.INTERPRETED,))
        self.compile_seconds = self._run_seconds = 0.0

    @property
    def stats(self) -> Stats:
        return on_one_thread(self._run_seconds, self._options.thread_count)

    def values(self) -> list[NDArray[Any]] | NDArray[Any] | None:
        """For each target, or None if the work was not small."""
        _, formulas, direct = self._prepared
        if (totals := self._run(formulas[0].goal_for(self._limit), None)) is None:
            return None
        if direct:
            return totals.view(np.int64)
        return [evaluate(formula, [own]) for formula, own in zip(formulas, totals, strict=True)]

    def matches(self, written: NDArray[np.int64]) -> NDArray[np.int64] | None:
        return self._run(self._limit or 0, written)

    def _run(self, goal: int, written: NDArray[np.int64] | None) -> NDArray[Any] | None:
        bytecode, thresholds = self._prepared.bytecode, self._options.settings.thresholds
        start, backend = time.perf_counter(), backend_named(self.selection.backend)
        interpreter = interpreter_on(backend, self._kernels, bytecode.limbs, thresholds)
        self.compile_seconds = time.perf_counter() - start
        vertices = self._views.data.csr.num_vertices
        allowed = (
            thresholds.short_work * bytecode.plans + thresholds.short_work_per_vertex * vertices
        )
        interpretation = Interpretation(
            bytecode, Inputs(self._views, self._kernels), self._pins, written
        )
        ran = interpretation.run(interpreter.executable, abort_after=steps_in(allowed), goal=goal)
        interpreter.ran(ran.seconds)
        self._run_seconds = ran.seconds
        return None if ran.ending == Ending.ABORTED else ran.output


def _fewest_pins(shape: Shape) -> tuple[float, int | None]:
    """How many they are, and the vertex that has them."""
    pinned = [(len(domain.pins), v) for v, domain in enumerate(shape.domains) if domain.pins]
    return min(pinned, default=(float("inf"), None))


def _with_pins_named(shape: Shape) -> tuple[Shape, Pins]:
    """A shape that is the same for any pins that overlap alike, and what its pins stand for.

    A data vertex is named by the mask of the pattern vertices that it is a pin of.
    """
    names: dict[int, int] = {}
    for v, domain in enumerate(shape.domains):
        for pin in domain.pins:
            names[pin] = names.get(pin, 0) | 1 << v
    named = tuple(d._replace(pins=tuple(sorted({names[p] for p in d.pins}))) for d in shape.domains)
    meant = {new.pins: old.pins for new, old in zip(named, shape.domains, strict=True)}
    return Shape(shape.links, named, shape.anchor), meant


@lru_cache(maxsize=1024)
def _prepared(
    targets: tuple[Target, ...],
    sink: Sink,
    roots: tuple[int, ...] | None,
    restricting: bool,
    caching: bool,
) -> _Prepared:
    given = targets, sink, roots, restricting
    if not caching or len(targets) < _FEWEST_STORED:
        return _prepare(*given)
    bytecode, formulas, direct = Entry("short path", given).get(lambda: (*_prepare(*given),))
    return _Prepared(bytecode, formulas, direct)


def _prepare(
    targets: tuple[Target, ...], sink: Sink, roots: tuple[int, ...] | None, restricting: bool
) -> _Prepared:
    formulas = []
    for index, target in enumerate(targets):
        shape, lists = target.shape, sink == Sink.EMIT
        outline = Outline(
            shape,
            chain(_greedy_order(shape, roots[index] if roots else None)),
            leaves=not lists,
            restricting=restricting and not (lists and target.mappings),
        )
        plan = Plan(outline.schedule(), sink, outline.columns)
        term = Term(Fraction(plan.schedule.symmetry, target.divisor), plan, shape)
        formulas.append(Formula((term,)))
    # A chain adds under 2^32 in a step, and it is stopped long before 2^31 steps.
    bytecode = encode([formula.terms[0].plan for formula in formulas], limbs=1)
    direct = all(f.terms[0].coefficient == 1 for f in formulas)
    return _Prepared(bytecode, tuple(formulas), direct)


def _greedy_order(shape: Shape, root: int | None) -> list[int]:
    """Next is the vertex with the most matched neighbours, and then the most constrained."""

    def rank(v: int, matched: int) -> tuple[int, bool, int, bool, int]:
        joined, domain = shape.joined[v], shape.domains[v]
        known = (joined & matched).bit_count()
        return known, bool(domain.pins), joined.bit_count(), bool(domain.labels), -v

    order = [max(range(len(shape)), key=lambda v: rank(v, 0)) if root is None else root]
    matched = 1 << order[0]
    while matched != shape.everything:
        order.append(max(members(shape.everything & ~matched), key=lambda v: rank(v, matched)))
        matched |= 1 << order[-1]
    return order
