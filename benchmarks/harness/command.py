"""Times the `gm` command as a whole process."""

from collections.abc import Callable
from compileall import compile_dir
from functools import cache, partial
from pathlib import Path

import gm
from benchmarks.harness.bench import Bench
from benchmarks.harness.inputs import Ask
from benchmarks.harness.isolated import python
from benchmarks.harness.race import Contender, Timed
from benchmarks.harness.timing import clocked

COLD, WARM = "cold", "warm"


def cold_and_warm(bench: Bench, *words: str, answer: Callable[[str], int]) -> dict[str, Contender]:
    """`answer` is given what the command prints, once the clock has stopped.

    The first cold run fills the cache of the warm ones.
    """
    _write_bytecode()
    filled = bench.fresh_folder()
    options = f"--threads={bench.threads}", f"--timeout={bench.limit}"

    def run(folder: Path) -> Timed:
        seconds, printed = clocked(partial(python, "-m", "gm", *words, *options, cache=folder))
        return Timed(seconds, answer(printed))

    empty = [filled]
    return {
        COLD: lambda: run(empty.pop() if empty else bench.fresh_folder()),
        WARM: partial(run, filled),
    }


def counting(bench: Bench, ask: Ask, *flags: str) -> dict[str, Contender]:
    words = "count", bench.located(ask.source).file, ask.pattern, *["--induced"] * ask.induced
    return cold_and_warm(bench, *words, *flags, answer=int)


def importing_numpy() -> Timed:
    """The least that any program in Python that returns an array takes."""
    return Timed(clocked(partial(python, "-c", "import numpy"))[0], 0)


@cache
def _write_bytecode() -> None:
    """As `pip install` does, also where Python is told to write none."""
    compile_dir(gm.__path__[0], quiet=2)
