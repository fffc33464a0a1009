"""A suite's file of JSON Lines: a header for each run, then a line for each case measured."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmarks.harness.figures import Figure, exactly, over

Key = tuple[str, str]
_FOLDERS = re.compile(r"(?<![\w.])/(?:[^\s/]+/)+")


@dataclass
class Row:
    """One case. Its figures come from one run, so ratios between them are fair."""

    group: str
    case: str
    figures: dict[str, Figure] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    """The backend or the peer's setting behind each figure."""
    answer: int | None = None
    checked_by: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    problem: str = ""
    """Why the row cannot be trusted. Its figures then meet no target."""

    def put(self, **values: float) -> None:
        self.figures |= {name: exactly(value) for name, value in values.items()}

    def check(self, answer: int, source: str, wanted: int | None) -> None:
        self.answer = answer
        if wanted == answer:
            self.checked_by += [source] * (source not in self.checked_by)
        elif wanted is not None:
            self.problem = f"gm gives {answer}, against {wanted} from {source}"


@dataclass(frozen=True)
class Results:
    planned: list[Key]
    rows: list[Row]
    """The latest measurement of each case that the latest run planned."""
    environments: list[dict[str, Any]]
    """Of the runs that those rows come from."""


def append_header(path: Path, environment: dict[str, Any], planned: list[Key]) -> None:
    _append(path, {"environment": environment, "planned": planned})


def append_row(path: Path, row: Row) -> None:
    figures = {k: f.low if f.is_exact else {"over": f.low} for k, f in row.figures.items()}
    # Error messages name folders, which mean nothing on another machine.
    remarks, problem = [_FOLDERS.sub("", r) for r in row.remarks], _FOLDERS.sub("", row.problem)
    _append(path, vars(row) | {"figures": figures, "remarks": remarks, "problem": problem})


def _append(path: Path, record: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        file.write(json.dumps(record) + "\n")


def read_results(path: Path) -> Results:
    header: dict[str, Any] = {"planned": []}
    latest: dict[Key, tuple[Row, dict[str, Any]]] = {}
    for record in map(json.loads, path.read_text().splitlines() if path.exists() else []):
        if "planned" in record:
            header = record
            continue
        figures = {
            name: over(value["over"]) if isinstance(value, dict) else exactly(value)
            for name, value in record["figures"].items()
        }
        row = Row(**record | {"figures": figures})
        latest[row.group, row.case] = row, header["environment"]
    planned = [(group, case) for group, case in header["planned"]]
    kept = [latest[key] for key in planned if key in latest]
    environments = {id(environment): environment for _, environment in kept}
    return Results(planned, [row for row, _ in kept], list(environments.values()))
