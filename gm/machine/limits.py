"""How many cores and how much memory this process may use, and what says so."""

import os
import re
import resource
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gm.machine import cgroups


class Limit(NamedTuple):
    amount: int
    cause: str | None = None
    """None where the whole machine may be used."""


def usable_cores() -> int:
    return core_limit().amount


def memory_bytes() -> int:
    return memory_limit().amount


def core_limit() -> Limit:
    limits = [Limit(_machine_cores())]
    if hasattr(os, "sched_getaffinity"):
        limits.append(Limit(len(os.sched_getaffinity(0)), "the CPU affinity"))
    return _tightest(*limits, *_cpu_quotas(), _slurm_cores())


def memory_limit() -> Limit:
    groups = (Limit(amount, str(file)) for amount, file in _group_memory())
    per_node, per_cpu = _slurm("SLURM_MEM_PER_NODE", 1 << 20), None
    if not per_node:
        per_cpu = _slurm("SLURM_MEM_PER_CPU", (_slurm_cores() or Limit(1)).amount << 20)
    return _tightest(Limit(_physical_bytes()), *groups, per_node, per_cpu)


def available_bytes() -> int:
    """The memory that a new array could take without the system swapping or killing."""
    room = [limit - cgroups.held_bytes(file.parent) for limit, file in _group_memory()]
    if found := re.search(r"MemAvailable: *(\d+)", cgroups.text_of(cgroups.PROC / "meminfo")):
        room.append(1024 * int(found[1]))
    mapped = resident = 0
    with suppress(ValueError):
        pages = cgroups.text_of(cgroups.PROC / "self/statm").split()[:2]
        mapped, resident = (int(count) * os.sysconf("SC_PAGE_SIZE") for count in pages)
    if (allowed := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        room.append(allowed - mapped)
    return max(min([memory_bytes() - resident, *room]), 0)


def _tightest(*limits: Limit | None) -> Limit:
    return min(filter(None, limits), key=lambda limit: limit.amount)


@cache
def _machine_cores() -> int:
    return os.cpu_count() or 1


def _physical_bytes() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


@cache
def _cpu_quotas() -> list[Limit]:
    return [Limit(cores, str(file)) for cores, file in cgroups.cpu_quotas()]


@cache
def _group_memory() -> list[tuple[int, Path]]:
    return [(limit, file) for limit, file in cgroups.memory_limits() if limit < _physical_bytes()]


def _slurm_cores() -> Limit | None:
    return _slurm("SLURM_CPUS_PER_TASK") or _slurm("SLURM_CPUS_ON_NODE")


def _slurm(variable: str, unit: int = 1) -> Limit | None:
    """Not every cluster enforces what it grants with control groups. Zero stands for no limit."""
    text = os.environ.get(variable, "")
    return Limit(int(text) * unit, variable) if text.isdecimal() and int(text) else None
