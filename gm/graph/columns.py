"""Which columns of a table hold an edge's ends, going by their names."""

import re
from collections.abc import Sequence

from gm.errors import GraphError
from gm.notes import note

Column = str | int

_ENDS = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("src", "target"),
    ("from", "to"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("pre", "post"),
    ("parent", "child"),
    ("subject", "object"),
    ("head", "tail"),
    ("start", "end"),
]
_NOUNS = "node|vertex|id|user|name|gene|protein"
_NUMBERED = re.compile(f"((?:{_NOUNS})+)([12ab])")
_INDEX = re.compile(r"|#|unnamed0|index|idx|id|no|nr|row|rowid|key|edge|edgeid|eid|indexlevel0")
_ATTRIBUTE = re.compile(r"weight|w|value|count|score|time|timestamp|ts|date|year|type|label")


def plain(name: object) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The source and target columns, if their names say so."""
    stems = [re.sub(f"^(?:{_NOUNS})+|(?:{_NOUNS})+$", "", plain(name)) for name in names]
    for source, target in _ENDS:
        if source in stems and target in stems:
            return _best(names, stems, source), _best(names, stems, target)
    numbered = [_NUMBERED.fullmatch(plain(name)) for name in names]
    keys = [match.groups() if match else ("", "") for match in numbered]
    for column, (noun, number) in enumerate(keys):
        if number in ("1", "a") and (second := (noun, "2" if number == "1" else "b")) in keys:
            return column, keys.index(second)
    return None


def _best(names: Sequence[object], stems: list[str], stem: str) -> int:
    """Of `source_name`, `source_id` and `source`, the shortest."""
    columns = [column for column, other in enumerate(stems) if other == stem]
    return min(columns, key=lambda column: len(plain(names[column])))


def choose_ends(
    names: Sequence[object],
    where: str,
    option: str,
    sample: Sequence[Sequence[object]] | None = None,
) -> tuple[int, int]:
    """The source and target columns: by name, or the first two that are no index or weight.

    `sample` holds the first values of each column; a few thousand are plenty.
    """
    if len(names) < 2:
        raise GraphError(f"{where} needs a source and a target column, but has only {list(names)}")
    if ends := named_ends(names):
        return ends
    columns = [i for i, name in enumerate(names) if not _ATTRIBUTE.fullmatch(plain(name))]
    while len(columns) > 2 and _INDEX.fullmatch(plain(names[columns[0]])):
        del columns[0]
    source, target = columns[:2] if len(columns) >= 2 else (0, 1)
    if len(names) > 2 and len(columns) != 2:
        note(
            f"{where}: took the columns {names[source]!r} and {names[target]!r} for source and "
            f"target; {option} chooses others"
        )
    return source, target


def find_column(column: Column, names: Sequence[object], where: str) -> int:
    """The place of a column given by its name, or by its number from 0."""
    if column in names:
        return names.index(column)
    alike = [i for i, name in enumerate(names) if name and plain(name) == plain(column)]
    if isinstance(column, str) and len(alike) == 1:
        return alike[0]
    if str(column).isdecimal() and int(column) < len(names):
        return int(column)
    known = f"its columns are {list(names)}, or " if any(names) else "its columns are "
    raise GraphError(f"{where} has no column {column!r}; {known}0 to {len(names) - 1} by number")
