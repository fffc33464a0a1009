"""The switches that the passes read."""

from enum import StrEnum
from typing import Literal

from gm.cost.thresholds import THRESHOLDS, Thresholds
from gm.frozen import frozen
from gm.plan.expression import SetExpression

Policy = Literal["online", "eager", "none"]


class Tier(StrEnum):
    INTERPRETED = "interpreted"
    QUICK = "quick"
    """Compiled without optimisation, around kernels that were optimised once."""
    OPTIMISED = "optimised"


@frozen
class Settings:
    """The first six are users' options. The rest are gm's own, and switch single mechanisms."""

    aux: Policy = "online"
    reuse: bool = True
    nested: bool = True
    bitsets: bool = True
    algebra: bool = True
    order: tuple[int, ...] | None = None

    searching: bool = True
    """Whether to look further than the greedy order."""
    restricting: bool = True
    probes: bool = True
    narrowing: bool = True
    specialising: bool = True
    fusing: bool = True
    triangular: bool = True
    short_merges: bool = True
    """Whether vector merges with short lists take the place of tables."""
    tables: bool = True
    converting: bool = True
    deferring: bool = True
    filtering: bool = True
    prefetching: bool = True
    retrying: Literal["never", "under hubs", "always"] = "under hubs"
    """When smaller bit matrices are built deeper in, in place of the root's."""
    caching: bool = True
    """Whether plans and lowered programs are kept for other graphs and for later processes."""
    short_path: bool = True
    """Whether small work is tried without planning."""
    interpreting: bool = True
    """Whether a plan may start in the interpreter."""
    recovering: bool = True
    """Whether a plan that overruns a tiny estimate gets the auxiliary graphs that it was denied."""
    tier: Tier | None = None
    """The code to run throughout; None lets the measured progress decide."""
    patterns: int = 1
    """How many are counted together. They share tables."""
    expressions: tuple[tuple[str, SetExpression], ...] = ()
    """The operations that the user's kernels add, each with its name."""
    thresholds: Thresholds = THRESHOLDS

    @property
    def table_share(self) -> float:
        """The part of the cost of filling a table that one plan is charged."""
        return max(self.thresholds.least_table_share, 1 / self.patterns)
