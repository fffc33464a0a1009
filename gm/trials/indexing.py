"""Gives the rows of a kernel's cases a graph, and the graph its index."""

from collections.abc import Sequence

import numpy as np

from gm.kernels.arrays import Vertices
from gm.kernels.index import RowIndex
from gm.kernels.registry import KernelSet, expressions_of
from gm.kernels.trial_cases import Case


class IndexedCases:
    """Each operand has its own graph, as in a query whose operands are of different relations."""

    def __init__(self, kernels: KernelSet, operation: str, cases: Sequence[Case]) -> None:
        expression = dict(expressions_of(kernels)).get(operation)
        operands = expression.operands if expression and expression.indexed else ()
        self.arguments: dict[str, list[int]] = {}
        """For each case. They point into the indexes, so this object must outlive their use."""
        self._indexes: list[RowIndex] = []
        highest = max((int(c[x.name].max(initial=0)) for c in cases for x in operands), default=0)
        rng = np.random.default_rng(0)
        for name in (operand.name for operand in operands if operand.row):
            rows = _placed([case[name] for case in cases], highest + 1 + len(cases), rng)
            degrees = np.zeros(highest + 2 + len(cases), np.int64)
            degrees[[vertex + 1 for vertex in rows]] = [len(row) for row in rows.values()]
            neighbours = np.concatenate([rows[vertex] for vertex in sorted(rows)])
            self._indexes.append(index := RowIndex(kernels, degrees.cumsum(), neighbours))
            self.arguments[f"{name}_vertex"] = list(rows)
            self.arguments[f"{name}_index"] = [index.addresses.ctypes.data] * len(cases)


def _placed(rows: list[Vertices], vertices: int, rng: "np.random.Generator") -> dict[int, Vertices]:
    """A vertex for each row, in their order. No row holds its own vertex."""
    placed: dict[int, Vertices] = {}
    for row in rows:
        while (vertex := int(rng.integers(vertices))) in placed or vertex in row:
            pass
        placed[vertex] = row
    return placed
