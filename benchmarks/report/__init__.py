"""Turns the measurements into Markdown tables and a chart."""

from collections.abc import Iterable
from pathlib import Path

from benchmarks.harness.records import read_results
from benchmarks.harness.suite import Suite
from benchmarks.report.chart import write_chart
from benchmarks.report.headline import headline_page
from benchmarks.report.tables import environment_page, suite_page
from benchmarks.report.targets import summary_page


def write_report(suites: Iterable[Suite], measured: Path, folder: Path) -> list[Path]:
    """Writes a page for each suite that has results, the pages that sum them up, and the chart."""
    results = [(suite, read_results(measured / f"{suite.name}.jsonl")) for suite in suites]
    pages = {suite.name: suite_page(suite, found) for suite, found in results if found.rows}
    if not pages:
        return []
    pages["headline"] = headline_page(results)
    pages["targets"] = summary_page(results)
    pages["machine"] = environment_page([e for _, found in results for e in found.environments])
    folder.mkdir(parents=True, exist_ok=True)
    written = [folder / f"{name}.md" for name in pages]
    for path, text in zip(written, pages.values(), strict=True):
        path.write_text(text)
    rows = {suite.name: found.rows for suite, found in results}
    chart = folder / "speed-up.svg"
    drawn = write_chart(chart, rows.get("induced", []), rows.get("edge-induced", []))
    return written + [chart] * drawn
