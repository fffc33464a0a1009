"""What a file may ask of the machine."""

from gm import machine
from gm.errors import GraphError

MAX_DEPTH = 256
"""Levels of nesting."""
MAX_TOKEN = 1 << 25
"""The length of one tag, string or stretch of comments, which a parser holds whole."""
_SMALL = 1 << 20


def check_depth(depth: int, place: str) -> None:
    if depth > MAX_DEPTH:
        raise GraphError(
            f"{place} is nested deeper than the limit of {MAX_DEPTH} levels; export a flat graph"
        )


def check_token(length: int, place: str) -> None:
    if length > MAX_TOKEN:
        raise GraphError(
            f"{place} starts a tag, a string or comments longer than the limit of "
            f"{MAX_TOKEN >> 20} MiB; close it, or shorten it"
        )


def check_memory(needed: int, name: str) -> None:
    """Refuse a step before the system has to."""
    if needed > _SMALL and needed > (free := machine.available_bytes()):
        raise GraphError(
            f"{name} is too large for the memory limit: reading on takes {needed >> 20:,} MiB, "
            f"and {free >> 20:,} are free; export it as an edge list, or use a larger machine"
        )
