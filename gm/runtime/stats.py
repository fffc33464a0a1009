"""What a run reports."""

from dataclasses import dataclass
from typing import NamedTuple


class Scanned(NamedTuple):
    """The elements handed to set operations, by where they lie, and the words of bitsets."""

    adjacency: int
    pruned: int
    prefix: int
    bit_words: int


@dataclass(frozen=True)
class Stats:
    aux_bytes: tuple[int, ...]
    """For each thread, the most memory that its auxiliary graphs held."""
    thread_seconds: tuple[float, ...]
    """For each thread, the time that it spent on tasks."""
    scanned: Scanned | None = None
    """Only with `profile=True`."""


def on_one_thread(seconds: float, threads: int) -> Stats:
    """Of the interpreter, which has no auxiliary graphs and leaves the other threads idle."""
    return Stats((0,) * threads, (seconds,) + (0.0,) * (threads - 1))


def side_by_side(threads: list[Stats]) -> Stats:
    """The statistics of threads that each ran on their own."""
    return Stats(
        tuple(size for thread in threads for size in thread.aux_bytes),
        tuple(seconds for thread in threads for seconds in thread.thread_seconds),
        _all_scanned(threads),
    )


def _all_scanned(runs: list[Stats]) -> Scanned | None:
    scans = [run.scanned for run in runs if run.scanned]
    return Scanned(*map(sum, zip(*scans, strict=True))) if scans else None


def combined(runs: list[Stats]) -> Stats:
    """The statistics of programs that ran one after another."""
    return Stats(
        tuple(map(max, zip(*(run.aux_bytes for run in runs), strict=True))),
        tuple(map(sum, zip(*(run.thread_seconds for run in runs), strict=True))),
        _all_scanned(runs),
    )
