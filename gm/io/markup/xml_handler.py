"""What the readers of XML formats share."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from gm.errors import GraphError
from gm.io.markup.attributed import AttributedGraph


class XmlHandler(ABC):
    """Hears of each element below the root, and fills a graph."""

    title: str

    def __init__(self, graph: AttributedGraph, place: Callable[[], str]) -> None:
        self.graph, self.place = graph, place
        self.graphs = 0
        self.on_text: Callable[[str], None] | None = None
        """If `start` sets this, it gets the element's text."""

    @abstractmethod
    def start(self, tag: str, parent: str, xml: dict[str, str]) -> bool:
        """Take in an element and its XML attributes. False skips all that it holds."""

    @abstractmethod
    def end(self, tag: str) -> None:
        """The end of an element that was not skipped."""

    @abstractmethod
    def finish(self) -> None:
        """The end of the file."""

    def vertex(self, tag: str, xml: dict[str, str], attribute: str) -> int:
        """The row of the vertex that an XML attribute names."""
        try:
            return self.graph.vertex(xml[attribute])
        except KeyError:
            raise self.invalid(f"<{tag}> has no {attribute}") from None

    def invalid(self, why: str) -> GraphError:
        return GraphError(
            f"{self.place()} is not valid {self.title} ({why}); correct it, or export it again"
        )
