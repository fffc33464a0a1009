"""Patterns that have names, and the rule that tells a misspelt name from the text syntax."""

import re
from collections.abc import Callable, Iterable
from itertools import combinations, pairwise
from operator import index

from gm.errors import PatternError
from gm.frontend.pattern.spec import Spec, plain_spec
from gm.frontend.pattern.text_parser import parse
from gm.plan.shape import MAX_VERTICES

_TEXTS = {
    "triangle": "a-b-c-a",
    "wedge": "a-b-c",
    "square": "a-b-c-d-a",
    "diamond": "a-b-c-a, a-d-b",
    "tailed-triangle": "a-b-c-a, a-d",
    "house": "a-b-c-d-a, a-e-b",
    "bowtie": "a-b-c-a, a-d-e-a",
    # The benchmark patterns of GraphMini (Liu, Polisetty, Guan and Serafini, PACT 2023).
    "P1": "a-b-c-a, a-d, b-d, c-d",
    "P2": "a-b, a-c-b, a-d-b, a-e-b",
    "P3": "a-b-c-a, a-d, b-d, c-d, a-e-b",
    "P4": "a-b-c-d-e-a, a-c-e-b-d-a",
    "P5": "a-b-c-a, a-d, b-d, c-d, a-e, b-e, c-e, a-f, b-f",
    "P6": "a-b-c-a, a-d-b, a-e-c, b-f-c",
    "P7": "a-b-c-a, a-d, b-d, c-d, a-e-f-b",
    "P8": "a-b-c-d-e-a, a-c-e-b-d-a, a-f-b, c-f-d, e-f, a-g-b, c-g-d, e-g",
}
_SPELLINGS = {name.lower(): name for name in _TEXTS}
_FAMILIES: dict[str, Callable[[int], Iterable[tuple[int, int]]]] = {
    "clique": lambda k: combinations(range(k), 2),
    "cycle": lambda k: pairwise([*range(k), 0]),
    "path": lambda k: pairwise(range(k)),
    "star": lambda k: ((0, leaf) for leaf in range(1, k)),
}
_MEMBER = re.compile(rf"([0-9]{{1,20}})-({'|'.join(_FAMILIES)})")
_SIZE_WORDS = ("k", "n", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_LONE_VERTEX = re.compile(r"[^\W\d]|[nuvx][0-9]+")
_ALL_NAMES = (
    "the names are triangle, wedge, square, diamond, tailed-triangle, house, bowtie, P1 to P8, "
    "and 4-clique, 4-cycle, 4-path and 4-star in any size"
)


def names_for(size: int) -> list[str]:
    """The descriptive names that a pattern of this size may have, the commonest first."""
    return [*(name for name in _TEXTS if name.islower()), *(f"{size}-{kind}" for kind in _FAMILIES)]


def checked_size(k: int, subject: str, least: int = 1, most: int = MAX_VERTICES) -> int:
    if not (hasattr(k, "__index__") and least <= k <= most):
        raise PatternError(f"{subject} takes {least} to {most} vertices, not {k!r}")
    return index(k)


def family_member(family: str, k: int) -> Spec:
    k = checked_size(k, f"a {family}", least=3 if family == "cycle" else 1)
    return plain_spec(k, _FAMILIES[family](k))


def lookup(name: str) -> Spec:
    """The pattern of that name, in upper or lower case."""
    key = name.strip().lower()
    if key in _SPELLINGS:
        return parse(_TEXTS[_SPELLINGS[key]])
    if member := _MEMBER.fullmatch(key):
        return family_member(member[2], int(member[1]))
    near = _nearest(key, cutoff=0.6)
    advice = f"did you mean {near}?" if near else _ALL_NAMES
    if is_meant_as_name(name) and re.fullmatch(r"\w+(-\w+)*", key):
        advice += f"\nIf you mean vertices, end the text with a comma: {name.strip()},"
    raise PatternError(f"no pattern is named {name[:60]!r}; {advice}")


def is_meant_as_name(text: str) -> bool:
    """Whether the text is a name or an attempt at one.

    `trinagle` and `5-cliqe` are sound syntax for a vertex and an edge, and counting those
    instead would be a wrong answer given in silence.
    """
    key = text.strip().lower()
    if not re.fullmatch(r"\w[\w -]{0,59}", key):
        return False
    match re.split(r" *- *", key):
        case [word] if " " not in word:
            return not _LONE_VERTEX.fullmatch(word)
        case [size, word] if size.isdigit() and re.fullmatch(r"[a-z]{3,}", word):
            return True
        case [first, second] if (second in _FAMILIES and first in _SIZE_WORDS) or first == "tailed":
            return True
        case [family, size] if family in _FAMILIES and size.isdigit():
            return True
    return _nearest(key, cutoff=0.85) is not None


def _nearest(key: str, cutoff: float) -> str | None:
    digits = re.search(r"[0-9]+", key)
    size = digits[0] if digits else "4"
    spellings = dict(_SPELLINGS)
    for family in _FAMILIES:
        spellings[f"{size}-{family}"] = spellings[f"{family}-{size}"] = f"{size}-{family}"
    spellings |= {f"k{size}": f"{size}-clique", f"c{size}": f"{size}-cycle"}
    from difflib import get_close_matches

    close = get_close_matches(key[:60], spellings, n=1, cutoff=cutoff)
    return spellings[close[0]] if close else None
