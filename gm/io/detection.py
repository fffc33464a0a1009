"""Tells the formats apart."""

import re

from gm.errors import GraphError
from gm.io.formats import FORMATS
from gm.io.read_options import ReadOptions
from gm.io.signatures import refuse_binary, refuse_text, refuse_unknown
from gm.io.source import ByteSource
from gm.io.tables.recognition import recognise
from gm.io.text import preview


def detect_format(source: ByteSource, options: ReadOptions) -> str:
    """By content where that is telling, otherwise by name."""
    for name, candidate in FORMATS.items():
        if candidate.claims(source):
            return name
    if source.is_folder:
        raise _other_folder(source)
    refuse_binary(source)
    text = preview(source, options.encoding)
    if re.match(r"\s*%+\s*MatrixMarket", text, re.IGNORECASE):
        return "mtx"
    body = re.sub(r"\A(\s*+[#%].*)*+\s*", "", text)
    if not _is_rows(body):
        for name, candidate in FORMATS.items():
            if candidate.start and re.match(candidate.start, body):
                return name
        if options.columns is None:  # whoever names columns has looked at the rows
            refuse_text(source, text, body)
    # People and numpy.savetxt write rows of text under any name.
    is_text = "\n" in body and b"\0" not in source.head
    for name, candidate in FORMATS.items():
        misnamed = is_text if candidate.is_binary else candidate.start and _is_rows(body, 1)
        if source.suffix in candidate.suffixes and not misnamed:
            return name
    refuse_unknown(source, text)
    return recognise(source, options)


def _is_rows(body: str, least: int = 3) -> bool:
    """Whether it is bare fields, with no markup or tag. Trying every pattern on such a file
    would take longer than reading a small one."""
    return (
        body.count("\n") >= least
        and not any(mark in body for mark in (*"<>()[]{}=:*@#", "\np ", "\np\t", "\nimport "))
        and bool(re.match(r'(?![a-z][ \t]|import |from .* import )[\w."-]*[ \t,;]+\S', body))
    )


def check_format(format: str, source: ByteSource, options: ReadOptions) -> None:
    """Whether the source and the options that were given suit the format."""
    known = FORMATS[format]
    if source.is_folder and not known.in_folder:
        raise GraphError(f"{source.name} is a folder, and format={format!r} needs a file")
    for option in options.given():
        if option not in known.options | {"directed", "encoding"}:
            way_out = (
                "give labels= a table of id and label" if option == "label" else "leave it out"
            )
            raise GraphError(
                f"{option}= does not apply to {source.name}, whose format is {format}; {way_out}"
            )


def _other_folder(source: ByteSource) -> GraphError:
    names = [name for name in source.members if not name.startswith((".", "_"))]
    if not names:
        return GraphError(f"{source.name} is a folder with no graph in it; check the path")
    in_parts = len(names) > 1 and all("part" in name for name in names)
    return GraphError(
        f"{source.name} is a folder of other things {names[:5]}: it has no Parquet parts, and no "
        "meta.txt as GraphMini's has; give the path of the graph's own file"
        + (", or join the parts with cat if they are text" if in_parts else "")
    )
