"""Settles whether a string is an adjacency matrix, a name or the text syntax, both ways."""

import re
from functools import lru_cache

from gm.frontend.pattern import encodings, names, text_parser, text_printer
from gm.frontend.pattern.spec import Spec


@lru_cache(maxsize=256)
def from_text(text: str) -> Spec:
    text_parser.check_length(text)
    bare = re.sub(r"#.*", "", text).strip()
    if encodings.is_meant_as_adjacency(bare):
        return encodings.from_adjacency(bare)
    if names.is_meant_as_name(bare):
        return names.lookup(bare)
    return text_parser.parse(text)


def to_text(spec: Spec) -> str:
    """Text that reads back as the same spec: a last comma keeps it from passing for a name."""
    text = text_printer.to_syntax(spec)
    mistakable = encodings.is_meant_as_adjacency(text) or names.is_meant_as_name(text)
    return text + "," if mistakable else text
