"""The cells of a text table, and their meaning as ids."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
"""An integer with one spelling, which is why 007 is a name."""
_FLOAT = re.compile(
    r"(-?(?:0|[1-9]\d{0,99}))(?:[.,](\d{1,99})(?:e(\d\d?))?|\.|(?=.*e))(?:e([-+]\d\d?))?",
    re.ASCII | re.IGNORECASE,
)
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}[.,]000")


class Cells(NamedTuple):
    """One column of one block: plain integers, or indices into the distinct words."""

    values: NDArray[Any]
    words: list[str] | None = None

    @classmethod
    def of(cls, fields: Sequence[str]) -> "Cells":
        seen: dict[str, int] = {}
        codes = [seen.setdefault(field, len(seen)) for field in fields]
        return cls(np.array(codes, np.int32), list(seen))

    def as_words(self) -> tuple[NDArray[Any], list[str]]:
        if self.words is not None:
            return self.values, self.words
        distinct, codes = np.unique(self.values, return_inverse=True)
        return codes, list(map(str, distinct.tolist()))


def whole_number(word: str) -> int | None:
    """The integer that a word spells, as 12, 12.0 or 1.2e+01, without going through a float."""
    if INTEGER.fullmatch(word):
        return int(word)
    if not (match := _FLOAT.fullmatch(word)):
        return None
    whole, fraction, unsigned, signed = match.groups("")
    digits, shift = int(whole + fraction), int(signed or unsigned or 0) - len(fraction)
    if shift >= 0:
        return int(digits * 10**shift)
    number, remainder = divmod(digits, 10**-shift)
    return None if remainder else int(number)


def doubt(word: str, number: int, beside_integers: bool) -> str | None:
    """Why a whole number written as a float may not be the id that was meant."""
    mantissa, _, exponent = word.lower().partition("e")
    rounded = sum(map(str.isdigit, mantissa)) < len(str(abs(number)))
    # Spreadsheets round from twelve digits on, and floats from 2 ** 53.
    if exponent and abs(number) >= (10**11 if rounded else 2**53):
        return "has probably lost digits; export the ids again as integers or as text"
    if beside_integers and _THOUSANDS.fullmatch(word):
        return f"may be {number} or {number * 1000}; write the ids as plain integers"
    return None
