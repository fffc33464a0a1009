"""What gm knows of one format."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from gm.graph.data import GraphData
from gm.io.options import Options
from gm.io.source import Source

Reader = Callable[[Source, Options], GraphData]


class Format(NamedTuple):
    reader: str
    """Its module and function, imported only when a file needs them."""
    options: set[str]
    suffixes: tuple[str, ...] = ()
    start: str | None = None
    """How its files start, below any comments."""
    magic: bytes | None = None
    """How its bytes start."""

    def load(self) -> Reader:
        module, function = self.reader.rsplit(".", 1)
        reader: Reader = getattr(import_module(f"gm.io.{module}"), function)
        return reader


_TABLE = {"columns", "edge_label", "header", "delimiter", "comments", "text_ids"}
