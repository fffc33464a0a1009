"""From whatever the user passes as a pattern to the shape that the engine matches."""

from functools import lru_cache

from gm.errors import PatternError
from gm.frontend.pattern import Pattern, pattern_of, spec_of
from gm.frontend.pattern.constraints import link_of
from gm.frontend.pattern.from_libraries import from_library
from gm.frontend.pattern.spec import Spec
from gm.graph.data import GraphData
from gm.graph.libraries import library_of
from gm.plan.shape import Domain, Shape, components, members


def as_pattern(source: object) -> Pattern:
    if isinstance(source, Pattern):
        return source
    if isinstance(source, str):
        return Pattern.parse(source)
    if library := library_of(source):
        return pattern_of(from_library(source, library, None, None))
    raise PatternError(
        f"cannot use type {type(source).__name__} as a pattern; pass a Pattern, its text, a name, "
        "an adjacency string or a NetworkX, igraph or rustworkx graph, or load a file with "
        "Pattern.read"
    )


def as_meant(pattern: Pattern, data: GraphData | None) -> Pattern:
    """The pattern without placeholders for labels that the graph, if there is one, lacks."""
    on_vertices = not (data and data.vertex_labels and data.vertex_labels.names)
    on_edges = not (data and data.edge_labels and data.edge_labels.names)
    spec = spec_of(pattern).without_placeholders(on_vertices=on_vertices, on_edges=on_edges)
    return pattern_of(spec)


def shape_of(pattern: Pattern, *, induced: bool, directed: bool) -> Shape:
    """The shape whose vertex i is `pattern.vertices[i]`, for a graph that is directed or not."""
    return _shape_of(spec_of(pattern), induced, directed)


@lru_cache(maxsize=1024)
def _shape_of(spec: Spec, induced: bool, directed: bool) -> Shape:
    if not spec.vertices:
        raise PatternError("the pattern is empty; give it a vertex or an edge, as in a-b")
    if not directed:
        _check_undirected(spec)
    shape = Shape.from_links(
        len(spec.vertices),
        {pair: link_of(said, induced=induced) for pair, said in spec.by_pair().items()},
        otherwise=link_of((), induced=induced),
        domains=[Domain(labels) for labels in spec.labels],
    )
    _check_connected(spec, shape)
    return shape


def _check_undirected(spec: Spec) -> None:
    for u, v, kind, _ in spec.constraints:
        if kind.directed:
            a, b = spec.vertices[u], spec.vertices[v]
            raise PatternError(
                f"the pattern has {a}{kind}{b} but the graph is undirected; read the graph "
                f"with directed=True (--directed), or write {a}{kind.removesuffix('>')}{b}"
            )


def _check_connected(spec: Spec, shape: Shape) -> None:
    parts = components(shape.joined, shape.everything)
    if len(parts) > 1:
        first, second = (", ".join(spec.vertices[v] for v in members(part)) for part in parts[:2])
        raise PatternError(
            f"the pattern is not connected: no edge or arc joins {{{first}}} to {{{second}}}; "
            "add one, or match the parts one by one"
        )
