"""Pattern files: gm's own text, the t/v/e query format and Peregrine's, told apart by content."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from os import PathLike
from pathlib import Path

from gm.errors import PatternError
from gm.frontend.pattern.constraints import Kind, Labels
from gm.frontend.pattern.spec import Spec, SpecBuilder, located
from gm.frontend.pattern.text_forms import from_text
from gm.frontend.pattern.text_parser import MAX_TEXT

_MAX_BYTES = 4 * MAX_TEXT

# None of these rows is sound in gm's own syntax.
_TVE_ROW = re.compile(r"[ve] \d.*")
_PEREGRINE_ROW = re.compile(r"\d+( -\d+)? \d+( .*)?")

_Rows = dict[str, list[str]]
"""The fields of each line that has any, by its place in the file."""


def read(path: str | PathLike[str]) -> Spec:
    if not isinstance(path, str | PathLike):
        raise PatternError(f"Pattern.read takes a path, not {path!r:.60}")
    with located(str(path)):
        text = _contents(Path(path))
        lines = enumerate(text.split("\n"), start=1)
        rows = {f"line {n}": row for n, line in lines if (row := line.partition("#")[0].split())}
        if not rows:
            raise PatternError("the file holds no pattern; write one in it, such as a-b-c-a")
        if any(_TVE_ROW.fullmatch(" ".join(row)) for row in rows.values()):
            return _from_tve(rows)
        if _PEREGRINE_ROW.fullmatch(" ".join(next(iter(rows.values())))) and not _is_matrix(rows):
            return _from_peregrine(rows)
        return from_text(text)


def _contents(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise PatternError(f"{error.strerror}; give the path of a pattern file") from None
    if len(data) > _MAX_BYTES:
        raise PatternError(
            f"a pattern file has at most {_MAX_BYTES:,} bytes; "
            "check that this is the pattern and not the graph"
        )
    try:
        text = data.decode("utf-16" if data[:2] in (BOM_UTF16_LE, BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise PatternError(f"byte {error.start + 1} is not text; save the file as UTF-8") from None
    return re.sub(r"\r\n?", "\n", text)


def _is_matrix(rows: _Rows) -> bool:
    return all(len(row) == len(rows) and set(row) <= {"0", "1"} for row in rows.values())


def _from_tve(rows: _Rows) -> Spec:
    builder = SpecBuilder(Spec(placeholders=True))
    first = next(iter(rows))
    for place, row in rows.items():
        with located(place):
            match row:
                case ["t", *_]:
                    # gSpan ends its files with "t # -1".
                    if place != first and (place != next(reversed(rows)) or len(row) > 1):
                        raise PatternError("a second graph starts here; keep one to a file")
                case ["v", vertex, *rest] if len(rest) <= 2:
                    builder.vertex(_name(vertex), tuple(rest[:1]))
                case ["e", u, v, *label] if len(label) <= 1:
                    builder.relate(_name(u), Kind.EDGE, _name(v), tuple(label))
                case _:
                    raise PatternError("expected 'v ID LABEL [DEGREE]' or 'e ID ID [LABEL]'")
    spec = builder.spec()
    with located(first):
        _check_header(rows[first], spec, edge_rows=sum(row[0] == "e" for row in rows.values()))
    return spec


def _check_header(row: list[str], spec: Spec, edge_rows: int) -> None:
    """A header that gives sizes shows whether the file was cut short."""
    match row:
        case ["t", first, second] if first.isdigit() and second.isdigit():
            vertices, edges = str(len(spec.vertices)), str(len(spec.constraints))
            sizes_fit = first == vertices and second in (edges, str(edge_rows))
            # Some tools write the graph's own number and then its vertices.
            if not sizes_fit and not (first in ("0", "1") and second == vertices):
                raise PatternError(
                    f"the header promises {first} vertices and {second} edges but the file has "
                    f"{vertices} and {edges}; mend the header, or copy the file again"
                )


def _from_peregrine(rows: _Rows) -> Spec:
    builder = SpecBuilder()
    for place, row in rows.items():
        with located(place):
            if not (2 <= len(row) <= 5 and all(re.fullmatch(r"-?\d+", field) for field in row)):
                raise PatternError(
                    "expected the numbers 'ID ID' or 'ID LABEL ID LABEL', "
                    "with one more to mark a non-edge"
                )
            u, u_label, v, v_label = row[:4] if len(row) >= 4 else (row[0], "-1", row[1], "-1")
            builder.vertex(_name(u), _peregrine_label(u_label))
            builder.vertex(_name(v), _peregrine_label(v_label))
            builder.relate(_name(u), Kind.NO_EDGE if len(row) % 2 else Kind.EDGE, _name(v))
    spec = builder.spec()
    joined = {v for c in spec.constraints if c.kind.joins for v in c.pair}
    for number, name in enumerate(spec.vertices):
        if number not in joined:
            raise PatternError(
                f"{name} has only non-edges, and gm has no anti-vertices; give it an edge or "
                "remove it (a third or fifth number on a line marks a non-edge)"
            )
    return spec


def _peregrine_label(field: str) -> Labels:
    return () if field == "-1" else (field,)


def _name(field: str) -> str:
    if not re.fullmatch(r"[0-9]{1,20}", field):
        raise PatternError(f"{field[:40]!r} is not a vertex id; number the vertices from 0 or 1")
    return f"v{int(field)}"
