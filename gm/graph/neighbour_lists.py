"""The graph of a dict from each vertex to its neighbours."""

from collections.abc import Collection, Mapping
from typing import Any

from gm.errors import GraphError
from gm.graph.build import Edges
from gm.graph.columns import named_ends
from gm.graph.containers import from_rows
from gm.graph.data import GraphData
from gm.graph.ids import id_array, index_ids

_ADVICE = "give each vertex a list of its neighbours, or give the edges as an iterable of pairs"


def from_neighbour_lists(lists: Mapping[Any, Any]) -> GraphData:
    """An undirected graph, each of whose edges is listed at one of its ends or at both."""
    ids, (ends, _) = index_ids(id_array(_ends(lists)), id_array(list(lists)))
    return from_rows(Edges(ids, ends[::2], ends[1::2]), directed=False)


def _ends(lists: Mapping[Any, Any]) -> list[object]:
    """The source and then the target of each edge."""
    ends: list[object] = []
    for vertex, neighbours in lists.items():
        if isinstance(neighbours, str | bytes) or not isinstance(neighbours, Collection):
            raise GraphError(f"the dict maps {vertex!r:.60} to {neighbours!r:.60}; {_ADVICE}")
        for neighbour in neighbours:
            # A tuple that is no key is an edge, or a neighbour with its weight.
            if not _is_key(neighbour, lists) and isinstance(neighbour, tuple | list | dict):
                raise GraphError(
                    f"the dict lists {neighbour!r:.60} under {vertex!r:.60}, but has no such "
                    f"vertex; {_ADVICE}"
                )
            ends += vertex, neighbour
    if ends and len(lists) > 1 and not any(_is_key(end, lists) for end in ends[1::2]):
        _check_one_sided(lists)
    return ends


def _is_key(value: object, lists: Mapping[Any, Any]) -> bool:
    try:
        return value in lists
    except TypeError:  # unhashable
        return False


def _check_one_sided(lists: Mapping[Any, Any]) -> None:
    """No neighbour is a key: this is one side of a bipartite graph, or a table, or a slip."""
    keys = list(lists)
    if isinstance(keys[0], tuple):
        raise GraphError(f"the dict's keys, such as {keys[0]!r:.60}, look like edges; {_ADVICE}")
    if len(set(map(len, lists.values()))) == 1 or named_ends(keys):
        raise GraphError(
            f"the dict's keys, such as {keys[0]!r:.60} and {keys[1]!r:.60}, may name columns or "
            "vertices; for columns give zip(sources, targets), and for vertices "
            "[(u, v) for u in lists for v in lists[u]]"
        )
    texts = set(map(str, keys))
    if alike := [v for neighbours in lists.values() for v in neighbours if str(v) in texts]:
        raise GraphError(
            f"the dict has the neighbour {alike[0]!r:.60} and a key of another type that reads "
            "the same, as after a trip through JSON; give keys and neighbours one type"
        )
