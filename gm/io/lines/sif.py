"""Cytoscape's simple interaction format: a source, a relation, and any number of targets."""

import re
from itertools import chain, dropwhile, islice

from gm.errors import GraphError
from gm.graph.build import build
from gm.graph.column_names import is_attribute, named_ends, named_pairs
from gm.graph.data import GraphData
from gm.io.declared import edge_label_wanted
from gm.io.lines.named_lists import NamedLists, numbered_lines
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.dialect import NUMBER, Dialect, trim
from gm.io.tables.opening import Opening
from gm.io.text import Text

RELATION_NAMES = ("relation", "interaction", "type", "1")
_CUSTOMARY = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}
_FIRST_LINES = 1000


def _fields(line: str, has_tabs: bool) -> list[str]:
    """In a file with tabs, spaces belong to the names."""
    if '"' not in line:
        fields = line.split("\t") if has_tabs else line.split()
    elif has_tabs:
        fields = [re.sub(r'^"(.*)"$', r"\1", field.strip()) for field in line.split("\t")]
    else:
        fields = Dialect().split(line)
    return [*filter(None, map(trim, fields))]


def _is_title(line: str) -> bool:
    """One cell, as a spreadsheet pads it. It would pass for a lone vertex."""
    return line.endswith("\t\t") and "\t" not in line.strip()


def is_sif(opening: Opening) -> bool:
    """Whether the second fields are a few words that name no vertex. Triples are a table's."""
    lines = [line.strip() for line in dropwhile(_is_title, opening.data[:_FIRST_LINES])]
    has_tabs = any("\t" in line for line in lines)
    rows = [row for line in lines if (row := _fields(line, has_tabs))]
    full = [row for row in rows if len(row) > 2]
    if not full or 10 * sum(len(row) == 2 for row in rows) > len(rows) + 2 * (
        opening.suffix == ".sif"
    ) * len(full):
        return False
    top = full[0]
    if named_ends(top) or (named_pairs(top) and re.search("type|inter|rel", top[1], re.IGNORECASE)):
        return False  # a header
    relations = {row[1] for row in full}
    sources, targets = {row[0] for row in rows}, {name for row in full for name in row[2:]}
    if not relations.isdisjoint(sources) and 2 * len(relations & (sources | targets)) > len(
        relations
    ):
        return False
    is_numbered = all(map(NUMBER.fullmatch, sources))
    last = [row[-1] for row in full]
    if not is_numbered and 2 * sum(bool(NUMBER.fullmatch(word)) for word in last) > len(last):
        return False  # weights
    if is_numbered and not all(word.isdigit() for word in last):
        return False
    if opening.suffix == ".sif":
        return not is_numbered or not all(map(NUMBER.fullmatch, relations)) or len(relations) <= 2
    if any(map(NUMBER.fullmatch, relations)) or any(map(is_attribute, top)):
        return False
    if relations <= _CUSTOMARY:
        return True
    if not has_tabs and any(re.search("[,;|{]", line) for line in lines[:20]):
        return False
    widths = set(map(len, rows))
    further = [name for row in full for name in row[3:]]
    known = sources | {row[2] for row in full}
    is_joined = not sources.isdisjoint(targets) and relations.isdisjoint(known)
    are_known = 3 * sum(name in known for name in further) >= len(further)
    are_many = len(widths) > 1 and 10 * len(set(further)) > 9 * len(further) > 90
    is_sparing = len(relations) < len(full) or 1 in widths
    is_table = len(widths) == 1 and (is_numbered or widths == {3})
    return not is_table and is_joined and (are_known or are_many) and is_sparing


def read_sif(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Text(source, options.encoding, long_lines=True)
    asked = None if options.edge_label is None else str(options.edge_label)
    labelled = edge_label_wanted(asked, RELATION_NAMES, text.name)
    lines = numbered_lines(text, options.comments)
    first = list(islice(lines, 20))
    has_tabs = any("\t" in line for _, line in first) or b"\t" in re.sub(
        rb"(?m)^[#%].*|\t+\r?$", b"", source.head.replace(b"\0", b"")
    )
    lists, relations = NamedLists(text.name), set(_CUSTOMARY)
    for number, line in chain(first, lines):
        fields = _fields(line, has_tabs)
        if len(fields) == 2:
            raise GraphError(
                f"{text.place(number)}: {line!r:.60} has a relation but no target; complete the "
                "line, or leave only its first name"
            )
        if len(fields) == 1 and not relations.isdisjoint(line.split()[1:-1]):
            raise GraphError(
                f"{text.place(number)}: {line!r:.60} is divided by spaces, and other lines by "
                "tabs; use tabs throughout"
            )
        if fields:
            relation = fields.pop(1) if len(fields) > 1 else ""
            if len(relations) < _FIRST_LINES:
                relations.add(relation)
            lists.add(number, fields, relation if labelled else None)
    return build(lists.edges(text_ids=options.text_ids), directed=options.directed)
