"""The formats, and telling them apart."""

import re

from gm.errors import GraphError
from gm.io.binary import formats as binary
from gm.io.markup import formats as markup
from gm.io.options import Options
from gm.io.source import Source
from gm.io.tables import formats as tables
from gm.io.tables.recognition import recognise
from gm.io.text import preview

FORMATS = tables.FORMATS | markup.FORMATS | binary.FORMATS


def detect_format(source: Source, options: Options) -> str:
    """By content where that is telling, otherwise by name."""
    for name, candidate in FORMATS.items():
        if candidate.magic and re.match(candidate.magic, source.head):
            return name
    text = preview(source, options.encoding)
    if re.match(r"\s*%+\s*MatrixMarket", text, re.IGNORECASE):
        return "mtx"
    text = re.sub(r"\A(\s*[#%].*)*+\s*", "", text)
    for name, candidate in FORMATS.items():
        if candidate.start and re.match(candidate.start, text):
            return name
    for name, candidate in FORMATS.items():
        if source.suffix in candidate.suffixes:
            return name
    if re.match(r"<(\?xml|!doctype|html)", text, re.IGNORECASE):
        raise GraphError(
            f"{source.name} starts with {text.splitlines()[0]!r:.40}, which is no format that gm "
            "reads; export the graph as an edge list or as GraphML"
        )
    return recognise(source, options)
