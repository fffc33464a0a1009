"""Which format a text is in, when nothing in it says so."""

from gm.io.options import Options
from gm.io.source import Source


def recognise(source: Source, options: Options) -> str:
    return "edgelist"
