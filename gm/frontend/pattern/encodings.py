"""Patterns packed into one string: a flattened adjacency matrix, or graph6."""

import re
from itertools import combinations
from math import isqrt

from gm.errors import PatternError
from gm.frontend.pattern.spec import Spec, check_size, plain_spec

_GRAPH6_ZERO = ord("?")


def is_meant_as_adjacency(text: str) -> bool:
    return re.fullmatch(r"[01][01\s]*", text.strip()) is not None


def from_adjacency(text: str) -> Spec:
    if stray := re.search(r"[^01\s]", text):
        raise PatternError(
            f"column {stray.start() + 1} of the adjacency string holds {stray[0]!r}; "
            "write only 0 and 1, as in 011101110"
        )
    bits = "".join(text.split())
    size = isqrt(len(bits))
    if not bits or size * size != len(bits):
        raise PatternError(
            f"an adjacency string of {len(bits)} digits is not a square matrix; "
            "write all its rows one after another, as in 011101110"
        )
    check_size(size)
    ones = [divmod(at, size) for at, bit in enumerate(bits) if bit == "1"]
    for u, v in ones:
        entry = f"row {u + 1}, column {v + 1} of the adjacency matrix is 1"
        if u == v:
            raise PatternError(f"{entry}, which is a self-loop; make the diagonal 0")
        if bits[v * size + u] == "0":
            raise PatternError(
                f"{entry} but row {v + 1}, column {u + 1} is 0; "
                "make the matrix symmetric, or write arcs as text, as in a->b"
            )
    return plain_spec(size, ones)


def from_graph6(text: str) -> Spec:
    code = text.strip().removeprefix(">>graph6<<")
    if not code:
        raise PatternError("the graph6 string is empty; a triangle, for one, is Bw")
    if stray := re.search(r"[^?-~]", code):
        raise PatternError(
            f"column {stray.start() + 1} of the graph6 string holds {stray[0]!r}; "
            "give one graph in plain graph6, not sparse6 or digraph6"
        )
    size, *sextets = (ord(character) - _GRAPH6_ZERO for character in code)
    check_size(size)
    pairs = sorted(combinations(range(size), 2), key=lambda pair: pair[::-1])
    needed = (len(pairs) + 5) // 6
    if len(sextets) != needed:
        raise PatternError(
            f"graph6 for {size} vertices has {needed + 1} characters, not {len(code)}; "
            "check that the string was copied whole"
        )
    bits = "".join(f"{sextet:06b}" for sextet in sextets)
    return plain_spec(size, (pair for pair, bit in zip(pairs, bits, strict=False) if bit == "1"))
