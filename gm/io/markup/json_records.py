"""The parts of one JSON record: an edge's ends, a vertex's id, and their attributes."""

from collections.abc import Hashable, Sequence
from typing import Any

from gm.graph.column_names import named_pairs
from gm.graph.columns import Column, named_ends

_NESTS = ("data", "attributes", "metadata", "properties", "value")
_SHORT_ENDS = [("s", "t"), ("u", "v"), ("v", "w"), ("_from", "_to")]


def is_scalar(value: object) -> bool:
    return type(value) in (str, int, float)


def as_key(value: object) -> Hashable:
    """A value as a vertex's id, or None if it cannot be one."""
    if type(value) is str or type(value) is int:
        return value
    if type(value) is float and abs(value) < 2**53:
        return int(value) if value.is_integer() else value
    if type(value) is list:  # a tuple, to NetworkX
        parts = tuple(map(as_key, value))
        return None if None in parts else parts
    return None


def field_of(record: dict[str, Any], name: str) -> Any:
    """A record's own value, or the one that Cytoscape keeps under "data"."""
    if name in record:
        return record[name]
    inner = record.get("data")
    return inner.get(name) if isinstance(inner, dict) else None


def attributes_of(record: Any) -> dict[str, Any]:
    """A record's values, with those that its dialect nests one level down."""
    if isinstance(record, list):
        last = record[-1] if record else None
        values = {str(column): value for column, value in enumerate(record)}
        if isinstance(last, dict):
            return last
        return values | {"weight": last} if len(record) == 3 else values
    if not isinstance(record, dict):
        return {}
    for nest in _NESTS:
        if isinstance(inner := record.get(nest), dict):
            record = {key: value for key, value in record.items() if key != nest} | inner
    return dict(record)


class EndFinder:
    """Finds the ends of records by the names of their keys, unless the user gave those."""

    def __init__(self, columns: Sequence[Column] | None) -> None:
        self.columns = columns
        self._known: dict[tuple[str, ...], tuple[str, str] | None] = {}
        self._used: set[str] = set()

    def find(self, record: dict[str, Any]) -> tuple[Any, Any] | None:
        keys = tuple(record)
        if keys not in self._known:
            self._known[keys] = self._names(keys)
        if names := self._known[keys]:
            self._used.update(names)
            return record[names[0]], record[names[1]]
        inner = record.get("data")
        return self.find(inner) if isinstance(inner, dict) else None

    def has_one_end(self, record: dict[str, Any]) -> bool:
        """Whether a record has a key that is an end in others, as a damaged edge would."""
        return not self._used.isdisjoint(attributes_of(record))

    def _names(self, keys: tuple[str, ...]) -> tuple[str, str] | None:
        if self.columns:
            source, target = map(str, self.columns)
            return (source, target) if source in keys and target in keys else None
        if "source" in keys and "target" in keys:
            return "source", "target"
        if ends := named_ends([key[:100] for key in keys[:100]]):
            return keys[ends[0]], keys[ends[1]]
        if short := next((pair for pair in _SHORT_ENDS if set(pair) <= set(keys)), None):
            return short
        pairs = named_pairs(keys[:100])
        roles = [p.ends for p in pairs if p.has_roles and (p.names_ids or not p.shared)]
        is_edge = len(roles) == 1 and "id" not in keys  # which a vertex would have
        return (keys[roles[0][0]], keys[roles[0][1]]) if is_edge else None
