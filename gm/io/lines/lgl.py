"""Large Graph Layout: `# vertex`, then a line for each neighbour, which may have a weight."""

import re

from gm.errors import GraphError
from gm.graph.build import build
from gm.graph.data import GraphData
from gm.io.declared import edge_label_wanted
from gm.io.lines.named_lists import NamedLists, numbered_lines
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource
from gm.io.tables.cells import whole_number
from gm.io.tables.dialect import NUMBER
from gm.io.tables.opening import Opening
from gm.io.text import Text

_HEAD = re.compile(r"#\s*(\S+)")


def is_lgl(opening: Opening) -> bool:
    """To an edge list, the same lines are comments above names and weights."""
    lines = [line.strip() for line in opening.lines[:5000] if line.strip()]
    while len(lines) > 1 and lines[0][0] in "#%" and not _HEAD.fullmatch(lines[0]):
        del lines[0]
    heads = [_HEAD.fullmatch(line) for line in lines if line[0] == "#"]
    if not heads or not all(heads) or lines[0][0] != "#":
        return False
    rows = [line.split() for line in lines if line[0] not in "#%"]
    weights = [row[1] for row in rows if len(row) == 2]
    if any(len(row) > 2 for row in rows) or not all(map(NUMBER.fullmatch, weights)):
        return False
    if opening.suffix == ".lgl":
        return True
    names, neighbours = {head[1] for head in heads if head}, {row[0] for row in rows}
    are_pairs = 2 * sum(bool(re.search("[,;|:]", row[0])) for row in rows) > len(rows)
    if not rows or (are_pairs and names.isdisjoint(neighbours)):
        return False
    if not weights:
        return True
    if all(map(str.isdigit, neighbours)) and not all(map(str.isdigit, names)):
        return False  # titles of sections
    if any(whole_number(weight) is None for weight in weights):
        return len(heads) > 1 or all(not NUMBER.fullmatch(n) or n.isdigit() for n in neighbours)
    if len(heads) < 2 or names.isdisjoint(neighbours):
        return False
    if len(weights) < len(rows) or len(set(weights)) == 1 or not all(map(str.isdigit, neighbours)):
        return True
    sections = "\n".join(lines).split("#")[1:]
    firsts = [[line.split()[0] for line in part.strip().split("\n")] for part in sections]
    if all(len(set(section)) == len(section) for section in firsts):
        raise GraphError(
            f"{opening.name} may be LGL, with a weight after each neighbour, or an edge list with "
            "comments; pass format='lgl' or format='edgelist'"
        )
    return False


def read_lgl(source: ByteSource, options: ReadOptions) -> GraphData:
    text = Text(source, options.encoding)
    labelled = edge_label_wanted(options.edge_label, ("weight",), text.name)
    lists, vertex = NamedLists(text.name), None
    for number, line in numbered_lines(text, "%"):
        if line[0] == "#":
            if head := _HEAD.fullmatch(line):
                if head[1] != vertex:
                    lists.add(number, [vertex := head[1]], "" if labelled else None)
            elif vertex:
                raise GraphError(
                    f"{text.place(number)}: {line!r:.60} must name one vertex, without spaces"
                )
            continue
        neighbour, *rest = line.split()
        if vertex is None or len(rest) > 1 or not all(map(NUMBER.fullmatch, rest)):
            raise GraphError(
                f"{text.place(number)}: {line!r:.60} is not one neighbour, with a weight or "
                "without, below a line '# vertex'; correct it"
            )
        lists.add(number, [vertex, neighbour], "".join(rest) if labelled else None)
    return build(lists.edges(text_ids=options.text_ids), directed=options.directed)
