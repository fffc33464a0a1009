"""What the user said about a file."""

import codecs
from collections.abc import Sequence
from dataclasses import fields

from gm.errors import GraphError
from gm.frozen import frozen
from gm.graph.columns import Column


@frozen
class ReadOptions:
    """The options of `gm.read` that the readers of single formats see."""

    directed: bool = False
    label: Column | None = None
    edge_label: Column | None = None
    columns: Sequence[Column] | None = None
    header: bool | None = None
    delimiter: str | None = None
    comments: str = "#%"
    encoding: str | None = None
    text_ids: bool = False

    def __post_init__(self) -> None:
        if self.columns is not None and (
            not isinstance(self.columns, tuple | list) or len(self.columns) != 2
        ):
            raise GraphError(f"columns must be a pair, source then target, not {self.columns!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise GraphError(f"header must be True, False or None, not {self.header!r}")
        if self.delimiter is not None and not (
            isinstance(self.delimiter, str)
            and len(self.delimiter) == 1
            and self.delimiter.isascii()
            and self.delimiter not in '"\r\n\0'
        ):
            raise GraphError(
                f"delimiter must be one character, such as ';', not {self.delimiter!r}"
            )
        if not isinstance(self.comments, str):
            raise GraphError(f"comments must be a string, such as '#%', not {self.comments!r}")
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, TypeError):
                raise GraphError(
                    f"unknown encoding {self.encoding!r}; give a name such as 'utf-8' or 'cp1252'"
                ) from None

    def given(self) -> list[str]:
        """The names of the options that differ from their defaults."""
        return [field.name for field in fields(self) if getattr(self, field.name) != field.default]
