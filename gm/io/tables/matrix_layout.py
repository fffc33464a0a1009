"""Working out an adjacency matrix from its first lines: its delimiter, any title, and its names."""

from collections.abc import Iterator
from dataclasses import replace

from gm.io.read_options import ReadOptions
from gm.io.tables.dialect import BLANKS, Dialect, Row, trim
from gm.io.tables.matrix_cells import MAX_COLUMNS, cell_value
from gm.io.tables.matrix_shape import MatrixShape
from gm.io.tables.sample import Lines

SHAPE_ROWS = 400
_MAX_TITLES = 10


def split_row(line: str, dialect: Dialect) -> list[str]:
    if '"' in line:
        row = next(dialect.rows([(0, line)], ""), None)
        return row.fields if row else [""] * (line.count(dialect.delimiter) + 1)
    return [trim(field) for field in dialect.split(line)]


def find_shape(lines: Lines, is_whole: bool, options: ReadOptions) -> MatrixShape | None:
    """The best way to take some lines for a matrix, however little they look like one."""
    shapes = []
    for delimiter in [options.delimiter] if options.delimiter else ["\t", ";", ",", "|", BLANKS]:
        dialect = Dialect(delimiter, options.comments)
        data = [(number, line) for number, line in lines if not dialect.is_comment(line)]
        if delimiter != BLANKS and 2 * sum(delimiter in line for _, line in data) < len(data):
            continue
        if any('"' in line and dialect.ends_in_quotes(line) for _, line in data):
            continue
        rows = [Row(number, split_row(line, dialect)) for number, line in data]
        for shape in _arrangements(dialect, rows, is_whole):
            if options.header in (None, shape.header is not None) and shape.is_possible:
                shapes.append(_with_commented_header(shape, lines))
    return max(shapes, key=lambda shape: shape.merit, default=None)


def _arrangements(dialect: Dialect, rows: list[Row], is_whole: bool) -> Iterator[MatrixShape]:
    filled = [row for row in rows if any(row.fields)]
    wordy = [place for place, row in enumerate(filled[:_MAX_TITLES]) if _is_wordy(row)]
    first = wordy[-1] + 1 if wordy else 0
    if first == len(filled) or first == _MAX_TITLES:
        return
    starts = [cell_value(row.fields[0]) is None for row in filled[first:]]
    has_words = 2 * sum(starts) > len(starts)
    # Where blanks stand for zeros, a row of them is a vertex.
    if not has_words and any("" in row.fields[:-1] for row in filled[first + 1 :] or filled):
        top = filled[first - 1].line if first else 0
        filled = filled[:first] + [row for row in rows if row.line > top and len(row.fields) > 1]
    for start in range(first, min(first + 3, len(filled))):
        above, body = filled[:start], filled[start:]
        for named in (True,) if has_words else (False, True):
            if above:
                yield MatrixShape(dialect, above[:-1], above[-1], named, body, is_whole)
            yield MatrixShape(dialect, above, None, named, body, is_whole)


def _is_wordy(row: Row) -> bool:
    cells = [field for field in row.fields[1:MAX_COLUMNS] if field]
    return 3 * sum(cell_value(cell) is None for cell in cells) > len(cells)


def _with_commented_header(shape: MatrixShape, lines: Lines) -> MatrixShape:
    """NumPy puts a # before the header, and some people put one in the corner."""
    dialect = shape.dialect
    above = [(number, line) for number, line in lines if number < shape.rows[0].line]
    if shape.header or not above or not dialect.is_comment(above[-1][1]):
        return shape
    number, line = above[-1]
    line = line.lstrip().lstrip(dialect.comments + " ")
    if dialect.ends_in_quotes(line):
        return shape
    named = replace(shape, header=Row(number, split_row(line, dialect) or [""]))
    is_header = named.names_agree if shape.has_row_names else dialect.keeps_empty_fields
    return named if is_header and named.is_possible else shape
