"""Times kernels beside the built-in ones."""

import time
from collections.abc import Iterable
from numbers import Integral
from typing import NamedTuple

import numpy as np

from gm.backends.canary import not_run
from gm.backends.linking import linked
from gm.backends.protocol import Executable
from gm.backends.registry import backend_named, is_built_in
from gm.errors import BackendError, QueryError
from gm.kernels.operations import CATALOGUE
from gm.kernels.record import Family, Operation
from gm.kernels.registry import check_operation, kernel_set, operations_of, usable_kernel_sets
from gm.kernels.trial_cases import Case
from gm.notes import note
from gm.tables import aligned
from gm.trials.bench import calling
from gm.trials.case_table import CaseLayout, CaseTable
from gm.trials.check import isolates
from gm.trials.indexing import IndexedCases

_SECONDS_PER_SAMPLE, _SAMPLES = 0.003, 3
_MOST_SIZE = {"lists": 1 << 24, "bitsets": 1 << 13}


class KernelTime(NamedTuple):
    operation: str
    size: int
    skew: int
    nanoseconds: dict[str, float]
    """For one call, by the name of the kernel set."""


class KernelTimes(list[KernelTime]):
    """Shows as a table."""

    def __repr__(self) -> str:
        names = list(self[0].nanoseconds) if self else []
        cells = [["ns per call", "size", "skew", *names]]
        for operation, size, skew, nanoseconds in self:
            times = (f"{nanoseconds[name]:,.1f}" for name in names)
            cells.append([operation, f"{size:,}", f"{skew:,}", *times])
        return aligned(cells, "<" + ">" * (len(names) + 2))


def time_kernels(
    name: str,
    operation: str | None = None,
    *,
    sizes: Iterable[int] = (16, 256, 4096),
    skews: Iterable[int] = (1, 16, 256),
    backend: str | None = None,
) -> KernelTimes:
    """Time a set's own kernels, or one operation, beside each built-in set that this CPU can run.

    For lists, the first has `size // skew` members and the others `size`. A bitset has room for
    `size` members and holds `size // skew`. A built-in set does an added operation by its merges,
    one after another. Each row has `operation`, `size`, `skew` and `nanoseconds`, a mapping from
    the name of a set to the time of one call. A kernel that gives a wrong result gets a `Note`.
    """
    own = kernel_set(name)
    known = CATALOGUE | operations_of(own)
    if operation is not None:
        check_operation(operation, known)
    names = [operation] if operation else list(own.custom) or ["intersect"]
    kind = "bitsets" if any(known[each].family == Family.BITS for each in names) else "lists"
    sizes, skews = (
        _counts(*each, _MOST_SIZE[kind]) for each in [("sizes", sizes), ("skews", skews)]
    )
    if min(skews) > max(sizes):
        note("nothing was timed: each skew is above each size, so the first operand would be empty")
    sets = [
        own,
        *(each for each in map(kernel_set, usable_kernel_sets()) if not each.custom),
    ]
    usual = "cppyy_tbb" if own.cpp else "llvm"
    chosen = usual if backend in (None, "auto") else str(backend)
    compiler, times = backend_named(chosen), KernelTimes()
    if not is_built_in(chosen) and (problem := not_run(chosen, own)):
        raise BackendError(f"nothing was timed: {problem}")
    for timed in names:
        executables, wrong = {}, None
        for kernels in sets:
            program = calling(known[timed], timed in own.expressions and kernels is not own)
            executables[kernels.name] = compiler.compile(*linked(program, compiler, kernels), False)
        for size, skew in ((size, skew) for size in sizes for skew in skews if skew <= size):
            cases = _cases(known[timed], size, skew)
            indexed = IndexedCases(own, timed, cases)
            table = CaseTable(CaseLayout(known[timed], cases), indexed.arguments)
            fault = table.first_fault(executables[own.name], isolated=isolates(chosen, own))
            if fault and fault.fatal:
                raise BackendError(fault.worded(timed, own.name, chosen))
            wrong = wrong or fault
            nanoseconds = {key: _nanoseconds(table, each) for key, each in executables.items()}
            times.append(KernelTime(timed, size, skew, nanoseconds))
        if wrong:
            note(f"a wrong kernel was timed: {wrong.worded(timed, own.name, chosen)}")
    return times


def _counts(name: str, values: Iterable[int], most: int) -> list[int]:
    counts = list(values) if isinstance(values, Iterable) else []
    if not counts or not all(isinstance(n, Integral) and 1 <= n <= most for n in counts):
        raise QueryError(
            f"{name} must be whole numbers from 1 to {most}, in a list; not {values!r:.60}"
        )
    return [int(n) for n in counts]


def _cases(operation: Operation, size: int, skew: int) -> list[Case]:
    """Enough different cases that the CPU cannot learn their branches."""
    rng, weight = np.random.default_rng(0), 16 if operation.family == Family.BITS else 1
    count = min(max(2**17 // (size * weight), 2), 512)
    return [
        operation.cases.random(operation.signature, rng, size // skew, size, spread=4)
        for _ in range(count)
    ]


def _nanoseconds(table: CaseTable, executable: Executable) -> float:
    def seconds(rounds: int) -> float:
        start = time.perf_counter()
        table.run(executable, rounds)
        return time.perf_counter() - start

    rounds = 1
    while seconds(rounds) < _SECONDS_PER_SAMPLE:
        rounds *= 2
    return 1e9 * min(seconds(rounds) for _ in range(_SAMPLES)) / (rounds * len(table))
