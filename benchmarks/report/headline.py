"""The README's table."""

from collections.abc import Iterable, Sequence

from benchmarks.harness.figures import geometric_mean, show
from benchmarks.harness.records import Results, Row
from benchmarks.harness.suite import Reading, Suite
from benchmarks.report.tables import markdown


def headline_page(results: Iterable[tuple[Suite, Results]]) -> str:
    lines = []
    for suite, found in results:
        for line in suite.headlines:
            planned = sum(not line.groups or group in line.groups for group, _ in found.planned)
            rows = [row for row in found.rows if not line.groups or row.group in line.groups]
            means = [_mean(read, rows, planned) if read else "-" for read in (line.clock, line.run)]
            lines.append([line.what, line.peer, *means])
    return markdown(["work", "against", "speed-up by the clock", "by `run_seconds`"], lines)


def _mean(read: Reading, rows: Sequence[Row], planned: int) -> str:
    """Of all the cases or of none, so that a failure cannot improve it."""
    figures = [figure for row in rows if not row.problem and (figure := read(row))]
    return show(geometric_mean(figures), "x") if len(figures) == planned > 0 else "not measured"
