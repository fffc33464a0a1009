"""The immutable, fluent Pattern."""

from collections.abc import Callable, Iterable
from itertools import combinations, pairwise
from os import PathLike
from typing import Any

from gm.errors import PatternError
from gm.frontend.pattern import encodings, from_libraries
from gm.frontend.pattern.constraints import Kind
from gm.frontend.pattern.spec import Spec, SpecBuilder, labels_from
from gm.frontend.pattern.text_forms import from_text, to_text

Name = str | int
Label = str | int | Iterable[str | int] | None


class Pattern:
    """A small graph to look for. It is immutable: each builder returns a new pattern.

    >>> Pattern().cycle("a", "b", "c").edge("a", "tail")
    Pattern.parse('a-b-c-a, a-tail')

    Vertices come into being when first mentioned. Two patterns are equal when they have the same
    vertices in the same order and say the same things about them.
    """

    __slots__ = ("_spec",)

    def __init__(self) -> None:
        self._spec = Spec()

    @property
    def vertices(self) -> tuple[str, ...]:
        """The names in order of first mention, which is the order of a result's columns."""
        return self._spec.vertices

    def vertex(self, name: Name, label: Label = None) -> "Pattern":
        """Add a vertex, or give it a label. A list or set of labels allows any of them."""
        builder = SpecBuilder(self._spec)
        builder.vertex(_name(name), labels_from(label))
        return pattern_of(builder.spec())

    def edge(self, a: Name, b: Name, label: Label = None) -> "Pattern":
        """Make a and b adjacent: in a directed graph, by an arc in at least one direction."""
        return self._with(Kind.EDGE, [(a, b)], label)

    def arc(self, a: Name, b: Name, label: Label = None) -> "Pattern":
        """Ask for an arc from a to b."""
        return self._with(Kind.ARC, [(a, b)], label)

    def no_edge(self, a: Name, b: Name) -> "Pattern":
        """Forbid a and b to be adjacent, in either direction."""
        return self._with(Kind.NO_EDGE, [(a, b)])

    def no_arc(self, a: Name, b: Name) -> "Pattern":
        """Forbid an arc from a to b."""
        return self._with(Kind.NO_ARC, [(a, b)])

    def path(self, *vertices: Name) -> "Pattern":
        """Join each vertex to the next."""
        return self._mentioning(vertices)._with(Kind.EDGE, pairwise(vertices))

    def cycle(self, *vertices: Name) -> "Pattern":
        """Join each vertex to the next, and the last to the first."""
        path = self.path(*vertices)
        if len(vertices) < 3:
            raise PatternError(
                f"a cycle takes at least 3 vertices, not {len(vertices)}; use edge() for two"
            )
        return path.edge(vertices[-1], vertices[0])

    def clique(self, *vertices: Name) -> "Pattern":
        """Join each vertex to all the others."""
        return self._mentioning(vertices)._with(Kind.EDGE, combinations(vertices, 2))

    def star(self, centre: Name, *leaves: Name) -> "Pattern":
        """Join the centre to each leaf."""
        return self.vertex(centre)._with(Kind.EDGE, ((centre, leaf) for leaf in leaves))

    @staticmethod
    def parse(text: str) -> "Pattern":
        """The pattern for a name, an adjacency string, or text such as ``a-b-c-a, a:red``."""
        return pattern_of(from_text(_text(text)))

    @staticmethod
    def read(path: str | PathLike[str]) -> "Pattern":
        """From a file of gm's text, a ``t/v/e`` query file, or a Peregrine pattern file.

        If 0 is the only label on the edges of a ``t/v/e`` query, or on its vertices, it asks for
        nothing in a graph that has no such labels.
        """
        from gm.frontend.pattern import files

        return pattern_of(files.read(path))

    @staticmethod
    def from_adjacency(matrix: str) -> "Pattern":
        """From a symmetric matrix flattened to a string such as ``"011101110"``."""
        return pattern_of(encodings.from_adjacency(_text(matrix)))

    @staticmethod
    def from_graph6(code: str | bytes) -> "Pattern":
        """From one graph in graph6, such as ``"Bw"``."""
        text = code.decode("latin-1") if isinstance(code, bytes) else _text(code)
        return pattern_of(encodings.from_graph6(text))

    @staticmethod
    def from_networkx(
        graph: Any, label: str | None = None, edge_label: str | None = None
    ) -> "Pattern":
        """From a NetworkX graph, with labels from the named attributes. A DiGraph gives arcs."""
        return pattern_of(from_libraries.from_library(graph, "NetworkX", label, edge_label))

    @staticmethod
    def from_igraph(
        graph: Any, label: str | None = None, edge_label: str | None = None
    ) -> "Pattern":
        """From an igraph graph, with labels from the named attributes. A directed one gives arcs.

        The vertices are named by the `name` attribute if there is one, otherwise by their indices.
        """
        return pattern_of(from_libraries.from_library(graph, "igraph", label, edge_label))

    @staticmethod
    def from_rustworkx(
        graph: Any,
        label: str | Callable[[Any], object] | None = None,
        edge_label: str | Callable[[Any], object] | None = None,
    ) -> "Pattern":
        """From a `PyGraph`, or a `PyDiGraph` for arcs. The vertices are named by their indices.

        `label` and `edge_label` name a key or a field of the payloads, or are functions of a
        payload, such as `str`.
        """
        return pattern_of(from_libraries.from_library(graph, "rustworkx", label, edge_label))

    def __eq__(self, other: object) -> bool:
        return self._spec == other._spec if isinstance(other, Pattern) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._spec)

    def __str__(self) -> str:
        return to_text(self._spec)

    def __repr__(self) -> str:
        return f"Pattern.parse({str(self)!r})" if self.vertices else "Pattern()"

    def _repr_svg_(self) -> str:
        from gm.frontend.pattern import drawing

        return drawing.to_svg(self._spec)

    def _mentioning(self, vertices: Iterable[Name]) -> "Pattern":
        builder = SpecBuilder(self._spec)
        for vertex in vertices:
            builder.vertex(_name(vertex))
        return pattern_of(builder.spec())

    def _with(
        self, kind: Kind, pairs: Iterable[tuple[Name, Name]], label: Label = None
    ) -> "Pattern":
        builder, labels = SpecBuilder(self._spec), labels_from(label)
        for a, b in pairs:
            builder.relate(_name(a), kind, _name(b), labels)
        return pattern_of(builder.spec())


def pattern_of(spec: Spec) -> Pattern:
    pattern = Pattern()
    pattern._spec = spec
    return pattern


def spec_of(pattern: Pattern) -> Spec:
    """The pattern's content, which is for gm's own modules and not for its users."""
    return pattern._spec


def _name(name: object) -> str:
    if isinstance(name, str) or hasattr(name, "__index__"):
        return str(name)
    raise PatternError(
        f"a vertex is named by a string or an integer, not {name!r}; pass each name on its own"
    )


def _text(text: object) -> str:
    if not isinstance(text, str):
        raise PatternError(f"expected a string, not {type(text).__name__}")
    return text
