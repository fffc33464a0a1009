"""What the driver is asked to count or to list."""

from typing import NamedTuple

from gm.plan.shape import Shape
from gm.scheduler.symmetry import symmetry_of


class Target(NamedTuple):
    shape: Shape
    mappings: bool = False
    """Every mapping is wanted, not one for each subgraph."""

    @property
    def divisor(self) -> int:
        """How many mappings make one match."""
        return 1 if self.mappings else symmetry_of(self.shape).order()
