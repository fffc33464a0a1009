"""The collection as users see it."""

import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Self, SupportsIndex, overload

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph.data import GraphData
from gm.graph.data_frames import is_frame
from gm.graph.graph import Graph, data_of
from gm.graph.libraries import library_of
from gm.graph.union import Union
from gm.io.coerce import as_graph
from gm.io.read_options import ReadOptions


class Collection(Sequence[Graph]):
    """An immutable sequence of graphs, all directed or all undirected, that are queried at once.

    Args:
        graphs: An iterable of anything that `gm.match` takes as a graph.
        label: For graphs of NetworkX, igraph and rustworkx, the attribute of the vertex labels.
            A `Graph` brings its own.
        edge_label: The same for the edge labels.
    """

    __slots__ = ("_union",)

    def __init__(
        self,
        graphs: Iterable[object] = (),
        *,
        label: str | Callable[[Any], object] | None = None,
        edge_label: str | Callable[[Any], object] | None = None,
    ) -> None:
        from gm.io.collections.assembly import assemble

        _check_graphs(graphs)
        self._union: Union = (
            graphs._union if isinstance(graphs, Collection) else assemble(graphs, label, edge_label)
        )

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        directed: bool = False,
        encoding: str | None = None,
    ) -> Self:
        """Read graph6, sparse6 or digraph6 lines, a `t/v/e` file, or a TUDataset folder or zip.

        The arguments are those of `gm.read`. A file of any other format gives one graph.
        """
        from gm.io.collections.collection_files import read_union

        return cls._of(read_union(path, format, ReadOptions(directed=directed, encoding=encoding)))

    @classmethod
    def _of(cls, union: Union) -> Self:
        collection = cls.__new__(cls)
        collection._union = union
        return collection

    @property
    def offsets(self) -> NDArray[np.int64]:
        """In a per-vertex result, graph i has the rows from `offsets[i]` to `offsets[i + 1]`."""
        return _read_only(self._union.layout.offsets)

    @property
    def ids(self) -> NDArray[Any]:
        """The ids of each graph in turn: one for each row of a per-vertex result."""
        return _read_only(self._union.layout.ids)

    @property
    def directed(self) -> bool:
        """Whether edges have a direction."""
        return self._union.data.directed

    def __len__(self) -> int:
        return len(self._union)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Graph: ...

    @overload
    def __getitem__(self, index: slice) -> Self: ...

    def __getitem__(self, index: SupportsIndex | slice) -> Graph | Self:
        if isinstance(index, slice):
            return self._of(self._union.take(np.arange(len(self))[index]))
        if isinstance(index, list | tuple) or getattr(index, "ndim", 0) > 0:
            raise TypeError(
                "a collection takes one number or a slice; "
                "to choose graphs, use gm.Collection(graphs[i] for i in numbers)"
            )
        if not -len(self) <= (number := operator.index(index)) < len(self):
            raise IndexError(f"there is no graph {number} in a collection of {len(self):,}")
        return Graph(self._union.member(number % len(self)))

    def __iter__(self) -> Iterator[Graph]:
        return map(Graph, map(self._union.member, range(len(self))))

    def __repr__(self) -> str:
        graphs = f"{len(self):,} graph{'s' * (len(self) != 1)}"
        return f"<Collection: {graphs} with {repr(Graph(self._union.data)).partition(' ')[2]}"


def collection_of(union: Union) -> Collection:
    return Collection._of(union)


def union_of(collection: Collection) -> Union:
    return collection._union


def as_data(source: object) -> tuple[GraphData, Union | None]:
    """What the engine runs on: a graph, or a collection as one graph."""
    if isinstance(source, Collection):
        return source._union.data, source._union
    first = source[0] if isinstance(source, list | tuple) and source else None
    if first is not None and (isinstance(first, Graph) or library_of(first)):
        raise GraphError("this is a list of graphs; gm.Collection(graphs) queries them all at once")
    return data_of(as_graph(source)), None


def _check_graphs(graphs: object) -> None:
    if isinstance(graphs, str | bytes | os.PathLike):
        raise GraphError("Collection takes a list of graphs; Collection.read reads a file of them")
    if isinstance(graphs, Graph) or library_of(graphs) or is_frame(graphs):
        raise GraphError("Collection takes a list of graphs, not one graph; put it in a list")
    if isinstance(graphs, Mapping):
        raise GraphError("Collection takes a list of graphs, not a mapping; give its values()")
    if not isinstance(graphs, Iterable):
        raise GraphError(f"Collection takes a list of graphs, not {graphs!r:.60}")


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view
