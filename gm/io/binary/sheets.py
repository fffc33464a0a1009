"""The sheets of an Excel workbook, as rows of text."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from itertools import islice
from pathlib import Path
from typing import Any

from gm.errors import GraphError
from gm.extras import require
from gm.io import unpacking
from gm.io.archives import open_member, open_zip
from gm.io.source import ByteSource, reporting

UNCALCULATED = "#VALUE!"
"""Stands for a formula whose result was never saved."""
_MAX_ROWS = 1 << 20
_FORMULA = re.compile(rb"<(\w+:)?f[\s>/]")

Rows = list[list[str]]


class Workbook:
    def __init__(self, source: ByteSource) -> None:
        self.name = source.name
        self._openpyxl = require("openpyxl", f"reading {source.name} as a workbook", "xlsx")
        whole, self._size = source.seekable()
        with reporting(self.name):
            self._content = whole.read_bytes() if isinstance(whole, Path) else whole.getvalue()
        self._has_formulas = self._survey()
        self.dates: set[str] = set()
        """The text of the cells that held dates."""
        with self._reporting():
            self._book = self._load(results=True)
            sheets = self._book.worksheets
            shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
            self.titles: list[str] = [sheet.title for sheet in shown or sheets]

    def rows(self, title: str, count: int | None = None) -> Rows:
        """A row for each of the sheet's, less the empty cells at its end and any left margin."""
        with self._reporting():
            rows = list(islice(self._rows(self._book, title), count))
            if self._has_formulas and count is None:
                self._mark_uncalculated(rows, title)
        margin = min(
            (next(i for i, cell in enumerate(row) if cell) for row in rows if row), default=0
        )
        return [row[margin:] for row in rows]

    def _survey(self) -> bool:
        """Holds the archive to the limit. Returns whether any sheet has a formula."""
        found = False
        with open_zip(io.BytesIO(self._content), self.name) as archive, reporting(self.name):
            unpacked = sum(entry.file_size for entry in archive.infolist())
            unpacking.WORKBOOK.check(unpacked, self._size, self.name)
            for member in archive.namelist():
                # Read in pieces, a member cannot unpack to more than it declares.
                with open_member(archive, member, self.name) as stream:
                    end = b""
                    while chunk := stream.read(1 << 20):
                        found |= "sheet" in member and bool(_FORMULA.search(end + chunk))
                        end = chunk[-20:]
        return found

    def _load(self, results: bool) -> Any:
        return self._openpyxl.load_workbook(
            io.BytesIO(self._content), read_only=True, data_only=results, keep_links=False
        )

    def _rows(self, book: Any, title: str) -> Iterator[list[str]]:
        sheet, width, characters = book[title], 0, 0
        sheet.reset_dimensions()  # what a sheet declares is often too small, or everything
        for number, values in enumerate(sheet.iter_rows(values_only=True)):
            if number == _MAX_ROWS:
                raise GraphError(f"{self.name} is damaged: it has more rows than a sheet can")
            cells = {at: self._text(value) for at, value in enumerate(values) if value is not None}
            end = max((at + 1 for at, cell in cells.items() if cell), default=0)
            width = max(width, end)  # every row will be filled up to it
            characters += len(values) - end + sum(map(len, cells.values()))
            unpacking.WORKBOOK.check(characters + width * (number + 1), self._size, self.name)
            row = [""] * end
            for at in filter(cells.get, cells):
                row[at] = cells[at]
            yield row

    def _text(self, value: object) -> str:
        if isinstance(value, bool):
            return str(int(value))
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        if isinstance(value, float) and abs(value) >= 1e15:
            return f"{value:.14E}"  # Excel keeps 15 digits, and a rounded id is refused
        if isinstance(value, date | time):
            is_day = isinstance(value, datetime) and value.time() == time()
            self.dates.add(text := value.isoformat()[: 10 if is_day else None])
            return text
        # Each row stays on one line, so that a message's line is the sheet's row.
        return re.sub(r"[\r\n\0]+", " ", value).strip() if isinstance(value, str) else str(value)

    def _mark_uncalculated(self, rows: Rows, title: str) -> None:
        """Libraries save a formula with no result, or with 0, until a spreadsheet opens it."""
        places = [
            (row, column)
            for row, written in zip(
                rows, self._rows(self._load(results=False), title), strict=False
            )
            for column, cell in enumerate(written)
            if cell and [cell] != row[column : column + 1]
        ]
        if all(row[column : column + 1] in ([], [""], ["0"]) for row, column in places):
            for row, column in places:
                row += [""] * (column + 1 - len(row))
                row[column] = UNCALCULATED

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of styles and extensions, which do not matter
                yield
        except (GraphError, MemoryError):
            raise
        except Exception as error:  # openpyxl has no class of its own for a damaged file
            raise GraphError(
                f"cannot read {self.name} as an Excel workbook ({error!s:.200}); save it again, "
                "or save its sheet as CSV"
            ) from None
