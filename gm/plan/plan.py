"""A schedule with its auxiliary graphs, and the formula that combines such plans."""

from collections.abc import Iterable
from enum import Enum
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from gm.frozen import frozen
from gm.plan.expression import SetExpression
from gm.plan.schedule import Bounds, Schedule
from gm.plan.shape import Domain, Link, Shape


class Candidates(NamedTuple):
    domain: Domain
    least_degree: int


class Sink(Enum):
    """What a program does with the matches."""

    COUNT = "count"
    COUNT_UP_TO = "count until a goal is reached"
    PER_VERTEX = "count for each data vertex that the anchor matches, or without one the root"
    EMIT = "write each match into a batch"


@frozen
class PrunedLists:
    """The paper's auxiliary graph A_h(v_k, v_i), as sorted lists."""

    loop: int
    selecting: int
    filtering: int
    relation: Link
    lower: bool
    """Every reader is restricted to vertices below the row's own, so rows hold only those."""
    parent: int | None
    """The auxiliary graph whose rows this one prunes further."""
    serves: tuple[int, ...]
    """The prefix sets whose operations read it."""
    sizes: tuple[int, ...]
    scale: float
    """A row is expected to be read `scale` x the product of `sizes` / |selecting| times."""


@frozen
class BitMatrix:
    """Auxiliary graphs as rows of bits over the root's neighbours, the universe."""

    universe: Link
    bounds: Bounds
    shared: int | None
    """If all vertices inside start from one prefix set, that set is the universe."""
    inside: int
    """The mask of the vertices whose prefix sets are bitsets."""
    square: tuple[Link, ...]
    """The relations that need a row for each member of the universe."""
    rectangular: tuple[Link, ...]
    """The relations that need a row for each vertex two steps from the root."""
    outer_bounds: Bounds
    triangular: bool
    """Every use of a row is restricted to smaller vertices, so the other half stays empty."""
    fused: int
    """The mask of the loops that one kernel call counts together with their leaf."""
    narrow: int | None = None
    """The loop before which the matrix shrinks to the vertices that are still candidates."""
    retry: int | None = None
    """Under a root with no matrix, the prefix set over which that loop builds one of its own."""
    specialise: int | None = None
    """The loop that is compiled once for each narrow row width."""
    saving: float = 0.0
    """The nanoseconds that bits should save for each neighbour and iteration of the second loop."""


@frozen
class Probe:
    """A list that is marked before a loop, so that operations inside test vertices against it."""

    loop: int
    prefix: int | None
    """The marked prefix set; None marks the adjacency list of `vertex`."""
    vertex: int
    relation: Link
    serves: tuple[int, ...]


@frozen
class KernelCall:
    """A prefix set that a user's kernel computes, in place of the last steps of its lineage."""

    name: str
    expression: SetExpression
    result: int
    start: int
    """The prefix set that those steps start from."""
    operands: tuple[int, ...]
    """For each operand of the expression: `start`, or the prefix set whose step reads that row."""


@frozen
class Plan:
    """One program: a schedule, with every decision made that the lowering needs."""

    schedule: Schedule
    sink: Sink
    columns: tuple[int, ...]
    """For each vertex of the pattern as it was asked, its loop; -1 if a table counts it."""
    pruned: tuple[PrunedLists, ...] = ()
    matrix: BitMatrix | None = None
    probes: tuple[Probe, ...] = ()
    least_degrees: tuple[int, ...] = ()
    """For each vertex with a domain, the degree below which a data vertex is left out of it."""
    iterations: tuple[float, ...] = ()
    """The estimated number of iterations of each loop."""
    cost: float = 0.0
    """Estimated nanoseconds on one thread."""
    interpreted_cost: float = 0.0
    """The same in the interpreter, which has no auxiliary graphs."""
    kernel_calls: tuple[KernelCall, ...] = ()
    skipped: frozenset[int] = frozenset()
    """The prefix sets that those calls make needless."""
    table_plans: tuple["Plan", ...] = ()

    @property
    def credited(self) -> int | None:
        """The loop whose vertex says which total a match is added to, if there are several."""
        return self.schedule.shape.anchor or 0 if self.sink == Sink.PER_VERTEX else None

    def of_table(self, table: Schedule) -> "Plan":
        planned = (plan for plan in self.table_plans if plan.schedule == table)
        return next(planned, None) or Plan(table, Sink.COUNT, ())

    def sets_at(self, loop: int) -> list[int]:
        """The prefix sets that a loop computes."""
        return [index for index in self.schedule.sets_at(loop) if index not in self.skipped]

    def candidates(self, vertex: int) -> Candidates:
        degree = self.least_degrees[vertex] if self.least_degrees else 0
        return Candidates(self.schedule.shape.domains[vertex], degree)

    @cached_property
    def pruned_for(self) -> dict[int, int]:
        """For a prefix set, the auxiliary graph that its operation reads."""
        return {index: i for i, lists in enumerate(self.pruned) for index in lists.serves}

    @cached_property
    def call_for(self) -> dict[int, KernelCall]:
        return {call.result: call for call in self.kernel_calls}

    @cached_property
    def probe_for(self) -> dict[int, int]:
        return {index: i for i, probe in enumerate(self.probes) for index in probe.serves}


@frozen
class Term:
    coefficient: Fraction
    plan: Plan
    shape: Shape
    """The pattern that the plan was made for."""


@frozen
class Formula:
    """An answer as an exact linear combination of what programs count."""

    terms: tuple[Term, ...]
    methods: tuple[str, ...] = ()
    """The rewrites that led to the terms, in words."""

    @property
    def cost(self) -> float:
        return sum(term.plan.cost for term in self.terms)

    def goal_for(self, limit: int | None) -> int:
        """The total at which its loops have reached the limit, or 0 if they do not stop early."""
        term = self.terms[0]
        return ceil((limit or 1) / term.coefficient) if term.plan.sink == Sink.COUNT_UP_TO else 0


def plans_of(formulas: Iterable[Formula]) -> list[Plan]:
    """The plans in order of first use. Formulas that were planned together share them."""
    return list({id(term.plan): term.plan for f in formulas for term in f.terms}.values())
