"""The fields of a Pajek line, and the attributes that they give."""

import re

from gm.io.markup.attributes import number_or_text

# NetworkX leaves quotes within a name as they are.
_FIELD = re.compile(r'"(.*?)(?:"(?!\S)|"(?=[^"]*+$)|$)|(\S+)')
# The drawing parameters, by the names that igraph gives them.
_SHARED = {"lc": "labelcolor", "la": "labeldegree", "fos": "fontsize"}
_VERTEX = _SHARED | {
    "ic": "color",
    "bc": "framecolor",
    "bw": "framewidth",
    "x_fact": "xfact",
    "y_fact": "yfact",
    "lr": "labeldist",
    "lphi": "labeldegree2",
    "phi": "rotation",
    "r": "radius",
    "q": "diamondratio",
}
_EDGE = _SHARED | {
    "l": "label",
    "c": "color",
    "w": "edgewidth",
    "p": "linepattern",
    "a": "arrowtype",
    "s": "arrowsize",
    "ap": "arrowpos",
    "lp": "labelpos",
    "lr": "labelangle",
    "lphi": "labelangle2",
    "h1": "hook1",
    "h2": "hook2",
    "a1": "angle1",
    "a2": "angle2",
    "k1": "velocity1",
    "k2": "velocity2",
}
_TEXTUAL = {"l", "c", "p", "a", "ic", "bc", "lc"}


def split_fields(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace("&#34;", '"') for quoted, bare in _FIELD.findall(line)]


def vertex_values(fields: list[str]) -> dict[str, object]:
    """From what follows a vertex's number: a name, coordinates, a shape and parameters."""
    values: dict[str, object] = {"name": fields[0]} if fields else {}
    rest = _after_numbers(fields[1:], ("x", "y", "z"), values)
    if len(rest) % 2:
        values["shape"], *rest = rest
    return _parameters(rest, _VERTEX) | values


def edge_values(fields: list[str]) -> dict[str, object]:
    """From what follows an edge's ends: a weight and parameters."""
    values: dict[str, object] = {}
    return _parameters(_after_numbers(fields, ("weight",), values), _EDGE) | values


def _after_numbers(fields: list[str], names: tuple[str, ...], into: dict[str, object]) -> list[str]:
    """Name the numbers that some fields start with, and give the rest, less any times."""
    taken = 0
    for name, value in zip(names, map(number_or_text, fields), strict=False):
        if isinstance(value, str):
            break
        into[name] = value
        taken += 1
    return [field for field in fields[taken:] if not re.fullmatch(r"\[[\d,*-]*\]", field)]


def _parameters(fields: list[str], names: dict[str, str]) -> dict[str, object]:
    values: dict[str, object] = {}
    for key, text in zip(fields[::2], fields[1::2], strict=False):
        is_numeric = key.lower() in names and key.lower() not in _TEXTUAL
        values[names.get(key.lower(), key)] = number_or_text(text) if is_numeric else text
    return values
