"""A suite's figures as Markdown."""

from collections.abc import Iterable, Sequence
from typing import Any

from benchmarks.harness.figures import show
from benchmarks.harness.records import Results, Row
from benchmarks.harness.suite import Suite, Table


def markdown(headings: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["--:"] * (len(headings) - 1)]
    cells = ([cell.replace("|", r"\|") for cell in line] for line in [headings, rule, *lines])
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def suite_page(suite: Suite, results: Results) -> str:
    sound = [row for row in results.rows if not row.problem]
    notes = [f"- {row.case}: **not valid**: {row.problem}\n" for row in results.rows if row.problem]
    notes += [f"- {row.case}: {'; '.join(row.remarks)}.\n" for row in results.rows if row.remarks]
    if alone := [row.case for row in sound if row.answer is not None and not row.checked_by]:
        cases = "; ".join(dict.fromkeys(alone))
        notes.append(f"- No peer or known count confirms gm's answer for: {cases}.\n")
    return "\n".join(filter(None, [*(_table(t, sound) for t in suite.tables), "".join(notes)]))


def _table(table: Table, rows: Sequence[Row]) -> str:
    rows = [row for row in rows if not table.groups or row.group in table.groups]
    columns = [column for column in table.columns if any(map(column.read, rows))]
    lines = [[row.case, *(show(c.read(row), c.unit) for c in columns)] for row in rows]
    return markdown([table.corner, *(c.heading for c in columns)], lines) if columns else ""


def environment_page(environments: Sequence[dict[str, Any]]) -> str:
    """One paragraph for each machine and set of versions."""
    runs: dict[str, dict[str, None]] = {}
    for e in environments:
        versions = ", ".join(f"{name} {number}" for name, number in e["versions"].items())
        versions = ", ".join(filter(None, [versions, e["note"]]))
        text = (
            f"{e['cpu']} ({e['cores']} cores, {e['vectors']}, {e['memory_gb']} GB, {e['system']}), "
            f"with {e['threads']} threads. Versions: {versions}."
        )
        text += f" Generated inputs are scaled by {e['scale']:g}." * (e["scale"] != 1)
        runs.setdefault(text, {})[f"{e['date']} at commit {e['commit']}"] = None
    return "\n".join(f"Measured on {' and '.join(when)}: {text}\n" for text, when in runs.items())
