"""Fast parsers for regular blocks. Each declines, with None, whatever it might read otherwise
than `Dialect.rows` does."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from gm.io.tables.cells import Cells
from gm.io.tables.dialect import ALIGNED, BLANKS, Dialect, trim

ARROW_FROM = 1 << 22  # below this many bytes, importing pyarrow costs more than it saves
_ATTRIBUTES = re.compile(rb" \{(?:'.*)?\}$", re.MULTILINE)  # as NetworkX writes them


def parse(
    text: bytes, dialect: Dialect, widths: range, wanted: Sequence[int]
) -> list[Cells] | None:
    """The wanted columns of a block in which every line is a row, and all are equally wide."""
    if dialect.delimiter == ALIGNED or _has_comments(text, dialect):
        return None
    if dialect.delimiter != BLANKS:
        padded = dialect.delimiter.encode() + b" "
        if padded in text[:100] and b'"' not in text:
            text = text.replace(padded, padded[:1])
        return _parse(text, dialect.delimiter, widths, wanted, quotes=True)
    if b"{" in text:
        text = _ATTRIBUTES.sub(b"", text)
    if b'"' in text or b"#" in text or b"{" in text:
        return None
    if b"\t" in text:
        text = text.translate(bytes.maketrans(b"\t", b" "))
    if cells := _parse(text, " ", widths, wanted, quotes=False):
        return cells
    squeezed = _squeezed(text)
    return None if squeezed == text else _parse(squeezed, " ", widths, wanted, quotes=False)


def _has_comments(text: bytes, dialect: Dialect) -> bool:
    marks = [mark for mark in dialect.comments if mark.encode() in text]
    return any(re.search(rf"\n\s*{re.escape(mark)}", "\n" + text.decode()) for mark in marks)


def _squeezed(text: bytes) -> bytes:
    while b"  " in text:
        text = text.replace(b"  ", b" ")
    return text.replace(b" \n", b"\n").replace(b"\n ", b"\n").lstrip(b" ")


def _parse(
    text: bytes, delimiter: str, widths: range, wanted: Sequence[int], quotes: bool
) -> list[Cells] | None:
    width = text.count(delimiter.encode(), 0, text.find(b"\n")) + 1
    present = [column for column in wanted if column < width]
    if width not in widths or not present or present != list(wanted[: len(present)]):
        return None
    if len(text) < ARROW_FROM:
        cells = _with_numpy(text, delimiter, width, present)
    elif b'"' in text and not _quotes_are_plain(text, delimiter):
        return None
    else:
        cells = _with_arrow(text, delimiter, width, present, quotes)
    if cells is None:
        return None
    return cells + [
        Cells(np.zeros(len(cells[0].values), np.int8), [""]) for _ in wanted[len(cells) :]
    ]


def _with_numpy(
    text: bytes, delimiter: str, width: int, wanted: Sequence[int]
) -> list[Cells] | None:
    if width > 100:  # the pattern below would take long to compile
        return None
    gap = re.escape(delimiter)
    integer, other = "(?:0|[1-9][0-9]{0,17}+)", rf'[^{gap}"\n]++'
    row = gap.join(integer if column in wanted else other for column in range(width))
    if not re.fullmatch(rf"(?:{row}\n)*+".encode(), text):
        return None
    lines = text.decode()[:-1].split("\n")
    numbers = np.loadtxt(lines, np.int64, None, delimiter, usecols=wanted, ndmin=2)
    return [Cells(column) for column in numbers.T]


def _quotes_are_plain(text: bytes, delimiter: str) -> bool:
    """Whether each pair of quotes encloses a whole field, on one line."""
    codes = np.frombuffer(text, np.uint8)
    quotes = np.flatnonzero(codes == ord('"'))
    if len(quotes) % 2:
        return False
    outside = np.concatenate([codes[quotes[::2] - 1], codes[quotes[1::2] + 1]])
    quotes_before_line_ends = np.searchsorted(quotes, np.flatnonzero(codes == ord("\n")))
    return bool(
        np.isin(outside, [ord(delimiter), ord("\n")]).all()
        and not (quotes_before_line_ends % 2).any()
    )


def _with_arrow(
    text: bytes, delimiter: str, width: int, wanted: Sequence[int], quotes: bool
) -> list[Cells] | None:
    import pyarrow as pa
    from pyarrow import csv

    names = [str(column) for column in range(width)]
    # Between blanks, an empty field anywhere means that the columns have shifted.
    read = sorted({names[column] for column in wanted}) if quotes else names
    try:
        table = csv.read_csv(
            pa.py_buffer(text),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(read, pa.string()),
                include_columns=read,
                check_utf8=False,
                null_values=[] if quotes else [""],
                strings_can_be_null=True,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if any(column.null_count for column in table.columns):
        return None
    return [_cells(table[names[column]].combine_chunks()) for column in wanted]


def _cells(strings: Any) -> Cells:
    import pyarrow as pa

    _, offsets, characters = strings.buffers()
    starts = np.frombuffer(offsets, np.int32, len(strings) + 1)
    codes, lengths = np.frombuffer(characters, np.uint8, starts[-1]), np.diff(starts)
    if (
        0 < lengths.min() <= lengths.max() <= 19
        and ord("0") <= codes.min() <= codes.max() <= ord("9")
        and not ((codes.take(starts[:-1]) == ord("0")) & (lengths > 1)).any()
    ):
        numbers = np.from_dlpack(strings.cast(pa.uint64()))
        if (largest := numbers.max()) < 2**63:
            return Cells(numbers.astype(np.int32 if largest < 2**31 else np.int64))
    encoded = strings.dictionary_encode()
    words = [trim(word) for word in encoded.dictionary.to_pylist()]
    return Cells(np.from_dlpack(encoded.indices).copy(), words)
