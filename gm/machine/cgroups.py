"""The limits of Linux's control groups, in both versions. Those of a group's ancestors bind it."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

PROC = Path("/proc")


def cpu_quotas() -> Iterator[tuple[int, Path]]:
    """Each quota in cores, rounded up so that all of it can be used, and the file that sets it."""
    for group in _groups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(ValueError):  # absent, or "max"
                quota, period = map(int, " ".join(text_of(group / n) for n in names).split())
                if quota > 0 and period > 0:
                    yield -(-quota // period), group / names[0]


def memory_limits() -> Iterator[tuple[int, Path]]:
    """Each limit in bytes, and the file that sets it."""
    for group in _groups("memory"):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            if (text := text_of(group / name).strip()).isdecimal():
                yield int(text), group / name
        # Version 1 also tells of the ancestors that a container cannot see.
        if inherited := _statistics(group).get("hierarchical_memory_limit"):
            yield inherited, group / "memory.stat"


def held_bytes(group: Path) -> int:
    """What the group's processes hold, without the cached files that the kernel would drop."""
    counts = _statistics(group)
    names = ("total_rss", "total_shmem") if "total_rss" in counts else ("anon", "shmem")
    return sum(counts.get(name, 0) for name in names)


def text_of(file: Path) -> str:
    """Empty where it cannot be read."""
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""


def _statistics(group: Path) -> dict[str, int]:
    pairs = re.findall(r"^(\w+) (\d+)$", text_of(group / "memory.stat"), re.MULTILINE)
    return {name: int(count) for name, count in pairs}


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group, and of its ancestors as far up as they are mounted."""
    memberships = re.findall(r"^\d+:([^:\n]*):(.*)$", text_of(PROC / "self/cgroup"), re.MULTILINE)
    paths = {name: PurePosixPath(path) for names, path in memberships for name in names.split(",")}
    for root, mount, kind, options in _mounts():
        if kind == "cgroup" and controller not in options:
            continue
        path = paths.get(controller if kind == "cgroup" else "")
        if path and path.is_relative_to(root) and ".." not in (own := path.relative_to(root)).parts:
            yield from (Path(mount, group) for group in (own, *own.parents))


def _mounts() -> Iterator[tuple[str, str, str, list[str]]]:
    """For each mount of control groups: the group at its top, its folder, type and options."""
    line = r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$"
    found = re.findall(line, text_of(PROC / "self/mountinfo"), re.MULTILINE)
    for root, mount, kind, options in found:
        yield _unescaped(root), _unescaped(mount), kind, options.split(",")


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)
