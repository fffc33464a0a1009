"""The switches and thresholds that the passes read."""

from dataclasses import dataclass
from typing import Literal

Policy = Literal["online", "eager", "none"]


@dataclass(frozen=True)
class Settings:
    """The first five are users' options. The rest are gm's own, and switch single mechanisms."""

    aux: Policy = "online"
    reuse: bool = True
    nested: bool = True
    bitsets: bool = True
    algebra: bool = True

    searching: bool = True
    """Whether to look further than the greedy order."""
    restricting: bool = True
    probes: bool = True
    narrowing: bool = True
    specialising: bool = True
    fusing: bool = True
    triangular: bool = True
    sifting: bool = True
    """Whether vector merges with short lists take the place of tables."""
    tables: bool = True
    converting: bool = True
    deferring: bool = True
    filtering: bool = True
    prefetching: bool = True
    retrying: Literal["never", "under hubs", "always"] = "under hubs"
    """When smaller bit matrices are built deeper in, in place of the root's."""
    walking: bool | None = None
    """Whether a chain is run as data, not compiled; None goes by the estimated work."""
    recovering: bool = True
    """Whether a count that overruns a small estimate starts again, fully optimised."""
    patterns: int = 1
    """How many are counted together. They share tables, and each gets less planning."""
    forced: bool = False
    """Use every mechanism that applies, however small the graph and whatever it costs."""
    fork_threshold: int | None = None
    """The turns from which a loop runs in parallel; None derives it from the estimated work."""

    @property
    def table_share(self) -> float:
        """The part of the cost of filling a table that one plan is charged."""
        return max(0.2, 1 / self.patterns)
