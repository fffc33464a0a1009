"""Known counts, from tables of tab-separated values.

The columns are graph and labels (file names), directed, pattern, induced, mappings and count.
Rows without a count, or with a filter, are passed over.
"""

import csv
from functools import cache
from pathlib import Path

from benchmarks.harness.inputs import Ask, Source
from gm.frontend.query.resolve import as_pattern, shape_of
from gm.plan.shape import Shape
from gm.scheduler.symmetry import canonical


def read_table(path: Path) -> list[tuple[Ask, int]]:
    table = []
    for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t"):
        if not row.get("count") or row.get("filter"):
            continue
        source = Source(row["graph"], row["graph"], row["labels"], row["directed"] == "1")
        ask = Ask(source, row["pattern"], row["induced"] == "1", row["mappings"] == "1")
        table.append((ask, int(row["count"])))
    return table


class Expected:
    def __init__(self, folder: Path | None) -> None:
        tables = sorted(folder.glob("*.tsv")) if folder else []
        self._known = [entry for table in tables for entry in read_table(table)]

    def count(self, ask: Ask) -> int | None:
        """The count of any isomorphic pattern on a graph file of the same name."""
        alike = (entry for entry in self._known if _kind(entry[0]) == _kind(ask))
        return next((count for known, count in alike if _shape(known) == _shape(ask)), None)


def _kind(ask: Ask) -> tuple[object, ...]:
    source = ask.source
    return Path(source.file).name, source.labels, source.directed, ask.induced, ask.mappings


@cache
def _shape(ask: Ask) -> Shape:
    pattern = as_pattern(ask.pattern)
    return canonical(shape_of(pattern, induced=ask.induced, directed=ask.source.directed))
