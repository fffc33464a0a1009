"""Real graphs and their known counts are not part of the project; tests of them skip without."""

import csv
import os
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("GM_TEST_DATA") or Path(__file__).parents[2] / "shared")
needs_shared = pytest.mark.skipif(
    not all((SHARED / folder).is_dir() for folder in ("graphs", "expected")),
    reason="no graphs/ and expected/ in GM_TEST_DATA or ../shared",
)


def expected_rows(table):
    lines = (SHARED / "expected" / f"{table}.tsv").read_text().splitlines()
    return list(csv.DictReader(lines, delimiter="\t"))
