"""What an adapter provides, and what it is asked."""

import os
import subprocess
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter
from typing import Any, ClassVar

from benchmarks.peers.inputs import Network


@dataclass(frozen=True)
class Job:
    pattern: str = ""
    """A flattened adjacency matrix."""
    induced: bool = False
    threads: int = 1
    setting: str = ""
    labels: tuple[int, ...] | None = None
    """A label for each vertex of the pattern."""
    mappings: bool = False
    size: int = 0
    """In place of a pattern, for the peers that count all patterns on so many vertices."""


@dataclass(frozen=True)
class Prepared:
    """A job that is ready; `run` returns what it found and its seconds of matching."""

    run: Callable[[], tuple[Any, float]]
    compile_seconds: float | None = None
    """Of planning, compiling or preprocessing."""
    answer: Callable[[Any], int] = int
    """Makes one number of what was found, outside the time limit."""


class Adapter(ABC):
    """Drives one peer. `load` and `prepare` run in the child, and only they import the peer."""

    name: ClassVar[str]
    module: ClassVar[str]
    attributes: ClassVar[bool] = False
    """Whether it takes direction and labels, and can report mappings."""

    def available(self) -> bool:
        return find_spec(self.module) is not None

    def settings(self, pattern: str, induced: bool) -> tuple[str, ...]:
        """The settings worth timing, likeliest first; none if the peer cannot do this count."""
        return ("default",)

    @abstractmethod
    def load(self, graph: Network, scratch: Path) -> None:
        """Keep the graph for later jobs. `scratch` is a directory that lasts as long."""

    @abstractmethod
    def prepare(self, job: Job) -> Prepared:
        """Do the work that is not matching."""


class ProgramAdapter(Adapter):
    """A peer that is a program at a path, not a module."""

    def __init__(self, program: str | os.PathLike[str]) -> None:
        self._program = Path(program).absolute()

    def available(self) -> bool:
        return self._program.is_file() and os.access(self._program, os.X_OK)


def process_seconds(*command: str | Path) -> float:
    start = perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return perf_counter() - start


def from_mappings(count_mappings: Callable[[], int], automorphisms: int) -> Prepared:
    """Time a peer that reports every mapping, and so each subgraph once per automorphism."""

    def run() -> tuple[int, float]:
        start = perf_counter()
        mappings = count_mappings()
        seconds = perf_counter() - start
        if mappings % automorphisms:
            raise ArithmeticError(f"{mappings} mappings for {automorphisms} automorphisms")
        return mappings // automorphisms, seconds

    return Prepared(run)
