"""What gm knows of one format."""

import re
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
    """Those that it takes besides `directed`, `encoding` and `labels`."""
    suffixes: tuple[str, ...] = ()
    start: str | None = None
    """How its files start, below any comments."""
    magic: bytes | None = None
    """How its bytes start."""
    member: str | None = None
    """The name of a file in it, if it is a zip archive."""
    in_folder: str | None = None
    """The name of a file in it, if it may be a folder."""
    files: str = ""
    """This and the next two are its cells in the manual's table."""
    labels: str = ""
    notes: str = ""

    def claims(self, source: Source) -> bool:
        """Whether its magic bytes, or the names of the files inside, leave no doubt."""
        if source.members:
            member = self.in_folder if source.is_folder else self.member
            return any(member and re.fullmatch(member, name) for name in source.members)
        return bool(self.magic and re.match(self.magic, source.head))

    def load(self) -> Reader:
        module, function = self.reader.rsplit(".", 1)
        reader: Reader = getattr(import_module(f"gm.io.{module}"), function)
        return reader
