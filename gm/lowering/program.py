"""A whole program: the task loop, the root loop, and a function for each table."""

from math import ceil, log2
from typing import TYPE_CHECKING, NamedTuple

from gm.cost.statistics import Statistics
from gm.kernels import operations as kernels
from gm.lowering.context import JOB, WORKER, Context
from gm.lowering.entry import root_loop
from gm.lowering.interface import Interface
from gm.lowering.routines import all_routines
from gm.plan import ir
from gm.plan.ir import INT, Expr, Program, Type, minimum, select
from gm.plan.plan import Plan, Sink
from gm.plan.primitives import load_acquire, store_release
from gm.plan.schedule import Lookup, Schedule
from gm.plan.shape import ANYWHERE, EDGE
from gm.settings import Settings

if TYPE_CHECKING:
    from gm.lowering.scope import Scope


class Extents(NamedTuple):
    """All that the code of a program depends on in the graph."""

    limbs: int
    large_graph: bool
    """A table with a number for each vertex overflows a core's cache."""


def extents_of(plan: Plan, statistics: Statistics, settings: Settings) -> Extents:
    large = statistics.vertices > settings.thresholds.cached_vertices
    return Extents(limbs_of(plan, statistics), large)


def lower(
    plan: Plan, extents: Extents, settings: Settings, profile: bool = False
) -> tuple[Program, Interface]:
    from gm.lowering.nest import NEXT, Nest  # a process that finds its code cached needs none

    context = Context(settings, profile, extents.large_graph)
    tables = _Tables(context)
    for table in plan.schedule.tables():
        tables.define(plan.of_table(table))
    nest = Nest(context, plan, Type("int", 64 * extents.limbs).element, tables.look_up)
    with root_loop(context) as (root, part):
        if plan.schedule.shape.domains[0] != ANYWHERE:
            context.code.leave_if(context.domain(plan.candidates(0))[root].equals(0), NEXT)
        nest.root(root, part)
    inputs, scratch = tuple(context.inputs), tuple(context.scratch.values())
    interface = Interface(inputs, scratch, extents.limbs, tuple(context.scaled.items()))
    return Program(all_routines(), tuple(context.functions)), interface


def limbs_of(plan: Plan, statistics: Statistics) -> int:
    """The words that hold any total.

    No connected pattern on k vertices has more mappings than the star, the sum of degree^(k-1).
    """
    if plan.sink in (Sink.EMIT, Sink.COUNT_UP_TO):
        return 1
    power = len(plan.columns) - 1
    top = max(statistics.max_degree, 2)
    bits = 1 + log2(max(2 * statistics.edges, statistics.vertices, 2)) + (power - 1) * log2(top)
    limbs = max(1, ceil(bits / 64))
    # Without a product, each step adds at most 2^64, and no run lasts 2^64 steps.
    return limbs if plan.schedule.multiplies else min(limbs, 2)


class _Tables:
    """An entry holds its value plus one, or zero until it is first needed.

    Two threads may compute the same entry at once; they then store the same word.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._functions: dict[Schedule, ir.Signature] = {}

    def define(self, plan: Plan) -> None:
        from gm.lowering.nest import Nest

        table, name = plan.schedule, f"table{len(self._functions)}"
        keys = {f"key{i}": INT for i in range(table.given)}
        nest = Nest(self._context, plan, INT, self.look_up, name)
        with self._context.function(name, INT, **keys) as code:
            code.returns(nest.table_entry(code.parameters[2:]))
        self._functions[table] = code.signature

    def look_up(self, scope: "Scope", lookup: Lookup) -> Expr:
        context, keys = self._context, [scope.vertices[key] for key in lookup.keys]
        code, slot = context.code, keys[0]
        if len(keys) == 2:
            offsets, neighbours, lower_degrees = context.adjacency(EDGE)
            row, other = keys
            size = offsets[row + 1] - offsets[row]
            if lookup.table.reversible:
                row = code.let("row", select(keys[0] < keys[1], keys[1], keys[0]))
                other, size = minimum(*keys), lower_degrees[row]
            slot = offsets[row] + kernels.rank(neighbours + offsets[row], size, other)
        entry = code.let("entry", context.table(lookup.table) + slot)
        value = code.variable("value", load_acquire(entry))
        with code.when(value.equals(0)):
            code.assign(value, self._functions[lookup.table](JOB, WORKER, *keys) + 1)
            code.do(store_release(entry, value))
        return value - 1
