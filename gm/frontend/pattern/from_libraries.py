"""Patterns from the graphs of NetworkX, igraph and rustworkx."""

from collections import Counter
from typing import Any

from gm.errors import PatternError
from gm.frontend.pattern.constraints import Kind, Labels
from gm.frontend.pattern.spec import WORD, Spec, SpecBuilder, check_size, labels_from
from gm.graph.ids import is_missing
from gm.graph.labels import label_text
from gm.graph.libraries import (
    Attribute,
    Carried,
    Library,
    Parts,
    names_in_use,
    payload_advice,
    take_apart,
)
from gm.notes import note


def from_library(
    graph: object, library: Library, label: Attribute | None, edge_label: Attribute | None
) -> Spec:
    parts = take_apart(graph, library, PatternError)
    check_size(len(parts.ids))
    names = _names(parts.ids.tolist())
    kind = Kind.ARC if parts.directed else Kind.EDGE
    on_vertices = _labels(parts.on_vertices, label, "node", len(names))
    on_edges = _labels(parts.on_edges, edge_label, "edge", len(parts.ends))
    builder = SpecBuilder()
    for name, labels in zip(names, on_vertices, strict=True):
        builder.vertex(name, labels)
    for (u, v), labels in zip(parts.ends.tolist(), on_edges, strict=True):
        builder.relate(names[u], kind, names[v], labels)
    _note_unused(parts, label, edge_label)
    _note_parallel(parts, names, kind)
    return builder.spec()


def _names(nodes: list[Any]) -> list[str]:
    """The nodes' own text if it names them all apart, or else their positions."""
    names = [str(node) for node in nodes]
    if len(set(names)) < len(names) or not all(map(WORD.fullmatch, names)):
        return [f"v{i}" for i in range(len(nodes))]
    return names


def _labels(carried: Carried, attribute: Attribute | None, owner: str, n: int) -> list[Labels]:
    if attribute is None:
        return [()] * n
    if (values := carried.values(attribute)) is None:
        raise PatternError(
            f"no {owner} of the pattern has the attribute {attribute!r}; "
            f"name one of {sorted(map(str, carried.names()))}, or none{payload_advice(carried)}"
        )
    # In a graph a tuple is one label, so it must be one here too.
    return [labels_from(str(value) if isinstance(value, tuple) else value) for value in values]


def _note_unused(parts: Parts, label: Attribute | None, edge_label: Attribute | None) -> None:
    """Whoever names one attribute of the vertices, or of the edges, has chosen among them."""
    unused: dict[str, tuple[str, str]] = {}
    if label is None:
        names, payloads = names_in_use(parts.on_vertices), parts.on_vertices.unnamed()
        ids = [label_text(each) for each in parts.ids.tolist()]
        if parts.library == "igraph" and len(set(ids)) == len(ids):
            names = [name for name in names if name != "name"]
        if [label_text(payload) for payload in payloads] == ids:
            payloads = []  # they only repeat the indices
        unused |= _unused("vertex", "label", names, payloads)
    if edge_label is None:
        names, payloads = names_in_use(parts.on_edges), parts.on_edges.unnamed()
        unused |= _unused("edge", "edge_label", names, payloads)
    if unused:
        what = " and ".join(what for what, _ in unused.values())
        options = ", ".join(f"{option}={value}" for option, (_, value) in unused.items())
        method = f"from_{parts.library.lower()}"
        note(
            f"the pattern is matched without its {what}; to compare them, pass {options} to both "
            f"Pattern.{method} and Graph.{method}, or else remove them"
        )


def _unused(
    owner: str, option: str, names: list[Any], payloads: list[Any]
) -> dict[str, tuple[str, str]]:
    """For the option that would use it: what goes unused, and a value to give."""
    if names:
        listed = ", ".join(f"{name!r:.40}" for name in names)
        return {option: (f"{owner} attribute{'s' * (len(names) > 1)} {listed}", repr(names[0]))}
    if present := [payload for payload in payloads if not is_missing(payload)]:
        return {option: (f"{owner} payloads, such as {present[0]!r:.40}", "str")}
    return {}


def _note_parallel(parts: Parts, names: list[str], kind: Kind) -> None:
    pairs = Counter(tuple(row if parts.directed else sorted(row)) for row in parts.ends.tolist())
    if merged := [f"{names[u]}{kind}{names[v]}" for (u, v), n in pairs.items() if n > 1]:
        note(
            f"the pattern is a multigraph, and its parallel edges at {', '.join(merged)} are "
            "merged, so one edge of the graph matches them; keep one of each, and to ask for "
            "several, make their number an edge label in both pattern and graph"
        )
