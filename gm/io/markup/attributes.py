"""The attributes of a file's vertices or edges, and their values."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from gm.errors import GraphError
from gm.graph.data import Labels
from gm.graph.labels import encode_labels
from gm.io.tables.cells import whole_number

_MAX_NAMES = 100  # that a message lists
_DIGITS = re.compile(r"[-+]?[0-9]{1,4000}")  # Python converts at most 4,300
BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_NUMERIC = {"byte", "short", "int", "integer", "long", "biginteger"}
_NUMERIC |= {"float", "double", "bigdecimal"}


class Attributes:
    """A column for each wanted attribute. Of the others, only the names are kept."""

    def __init__(self, wanted: Iterable[str | None]) -> None:
        self.wanted = {name for name in wanted if name is not None}
        self.defaults: dict[str, object] = {}
        self.columns: dict[str, list[object]] = {}
        self._others: set[str] = set()

    def declare(self, name: str) -> bool:
        """Record that the file has an attribute, and tell whether it is wanted."""
        if name in self.wanted:
            self.columns.setdefault(name, [])
            return True
        if len(self._others) < _MAX_NAMES:
            self._others.add(name[:60])
        return False

    def put(self, row: int, name: str, value: object) -> None:
        if self.declare(name):
            column = self.columns[name]
            column += [None] * (row + 1 - len(column))
            column[row] = value

    def update(self, row: int, values: Mapping[str, object]) -> None:
        for name, value in values.items():
            self.put(row, name, value)

    def get(self, row: int, name: str) -> object:
        column = self.columns.get(name, ())
        return column[row] if row < len(column) else None

    def column(self, name: str, length: int) -> list[object]:
        """A value for each row: its own, the default, or None."""
        default, own = self.defaults.get(name), self.columns[name]
        return [default if v is None else v for v in own] + [default] * (length - len(own))

    def labels(self, name: str | None, length: int, owner: str, file: str) -> Labels | None:
        if name is None or not length:
            return None
        if name not in self.columns:
            known = sorted({*self.columns, *self._others})
            raise GraphError(f"{file}: no {owner} has the attribute {name!r}; there are {known}")
        return encode_labels(self.column(name, length))


def number(text: str) -> int | float:
    """The value of a numeral, exact if it is whole. Anything else is a ValueError."""
    if _DIGITS.fullmatch(text):
        return int(text)
    if "_" in text or not text.isascii():
        raise ValueError(text)
    if "e" not in text.lower() and (exact := whole_number(text)) is not None:
        return exact
    try:
        return float.fromhex(text) if "0x" in text else float(text)  # graph-tool writes hex
    except OverflowError:
        raise ValueError(text) from None


def number_or_text(text: str) -> int | float | str:
    with suppress(ValueError):
        return number(text)
    return text


def typed(text: str, kind: str, place: Callable[[], str]) -> object:
    """The value of some text, by a type that GraphML or GEXF declares."""
    if kind != "boolean" and kind not in _NUMERIC:
        return text
    if not (text := text.strip()):
        return None
    try:
        return BOOLEANS[text.lower()] if kind == "boolean" else number(text)
    except (KeyError, ValueError):
        raise GraphError(
            f"{place()}: {text!r:.60} is not of the declared type {kind}; correct one of the two"
        ) from None
