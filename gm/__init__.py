"""Find and count small patterns in large graphs."""

from importlib import import_module
from typing import TYPE_CHECKING

from gm.errors import BackendError, Error, GraphError, Note, PatternError, QueryError, Timeout
from gm.version import VERSION

if TYPE_CHECKING:
    from gm import backends, datasets, kernels, patterns
    from gm.driver.result import Result
    from gm.frontend.pattern import Pattern
    from gm.frontend.query import Query, match
    from gm.frontend.query.comparison import compare
    from gm.graph.graph import Graph
    from gm.io import read
    from gm.io.collections.collection import Collection
    from gm.mining.census import Census
    from gm.mining.motifs import motifs
    from gm.mining.orbits import orbits
    from gm.trials.check import check_kernels
    from gm.trials.timing import time_kernels

__version__ = VERSION

__all__ = [
    "BackendError",
    "Census",
    "Collection",
    "Error",
    "Graph",
    "GraphError",
    "Note",
    "Pattern",
    "PatternError",
    "Query",
    "QueryError",
    "Result",
    "Timeout",
    "backends",
    "check_kernels",
    "compare",
    "datasets",
    "kernels",
    "match",
    "motifs",
    "orbits",
    "patterns",
    "read",
    "time_kernels",
]

# Each name is imported on first use, so that a command loads only what it runs.
_HOMES = {
    "Census": "mining.census",
    "Collection": "io.collections.collection",
    "Graph": "graph.graph",
    "Pattern": "frontend.pattern",
    "Query": "frontend.query",
    "Result": "driver.result",
    "check_kernels": "trials.check",
    "compare": "frontend.query.comparison",
    "match": "frontend.query",
    "motifs": "mining.motifs",
    "orbits": "mining.orbits",
    "read": "io",
    "time_kernels": "trials.timing",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'gm' has no attribute {name!r}")
        module = import_module(f"gm.{_HOMES.get(name, name)}")
        return globals().setdefault(name, getattr(module, name) if name in _HOMES else module)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
