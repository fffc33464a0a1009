"""What a program asks of the runtime. The lowering never sees a graph, so it serves any."""

from enum import Enum, auto
from typing import NamedTuple, cast

from gm.cost.pricer import row_cost
from gm.cost.statistics import Statistics
from gm.cost.thresholds import Thresholds
from gm.plan.layout import Input, Scratch, Source


class Statistic(Enum):
    VERTICES = auto()
    ROW_COST = auto()
    HIGH_DEGREE = auto()
    """A longer list is pruned when it is first read."""


class Interface(NamedTuple):
    inputs: tuple[Input, ...]
    scratch: tuple[Scratch, ...]
    limbs: int
    """The 64-bit words in each total."""
    scaled: tuple[tuple[int, Statistic], ...] = ()
    """The places of the numbers that are still to be multiplied by a statistic."""

    def on_graph(self, statistics: Statistics, thresholds: Thresholds) -> "Interface":
        values = {
            Statistic.VERTICES: statistics.vertices,
            Statistic.ROW_COST: row_cost(statistics),
            Statistic.HIGH_DEGREE: int(thresholds.deferred_degree * statistics.mean_degree),
        }
        inputs = list(self.inputs)
        for place, statistic in self.scaled:
            inputs[place] = Input(Source.NUMBER, cast(float, inputs[place].key) * values[statistic])
        return Interface(tuple(inputs), self.scratch, self.limbs)
