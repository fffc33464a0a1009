"""A sample of the counts that other systems found on real graphs."""

from functools import cache

import pytest

import gm
from tests.shared import SHARED, expected_rows, needs_shared

SAMPLES = {
    "paper": lambda row: row["graph"] == "wiki-vote.txt" and row["pattern"] in ("P1", "P3", "P6"),
    "seven-vertex": lambda row: True,
    "small-patterns": lambda row: int(row["count"]) % 29 == 0,
    "directed": lambda row: int(row["count"]) % 11 == 0,
    "labelled": lambda row: int(row["count"]) % 5 == 0,
    "large-labelled": lambda row: int(row["count"]) % 7 == 0,
}


@cache
def graph(name, labels, directed):
    labels = SHARED / "graphs" / labels if labels else None
    return gm.read(SHARED / "graphs" / name, labels=labels, directed=directed == "1")


@needs_shared
@pytest.mark.parametrize("table", SAMPLES)
def test_expected_counts(table):
    rows = list(filter(SAMPLES[table], expected_rows(table)))
    assert rows
    for row in rows:
        query = gm.match(graph(row["graph"], row["labels"], row["directed"]), row["pattern"])
        query = query.induced() if row["induced"] == "1" else query
        query = query.mappings() if row["mappings"] == "1" else query
        assert query.count() == int(row["count"]), row
