"""Times this checkout of gm beside another one, in turns, and checks that their counts agree.

Each turn is a new process with an empty cache. It answers another query on the graph, and then
gives the first whole call, later whole calls, and `run_seconds` of fully optimised code.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from benchmarks.harness.figures import geometric_mean, highest, show
from benchmarks.harness.inputs import PAPER, Ask, Source
from benchmarks.harness.isolated import ROOT, python
from benchmarks.harness.race import Timed, record
from benchmarks.harness.records import Row
from benchmarks.harness.suite import Column, figure, ratio
from benchmarks.harness.timing import in_live_process
from benchmarks.report.tables import markdown

_TIMES = {"first": "first call", "again": "called again", "run": "run"}
_COLUMNS = [
    column
    for kind, heading in _TIMES.items()
    for column in (
        Column(f"{heading}: other, s", figure(f"other {kind}")),
        Column("this, s", figure(f"this {kind}")),
        Column("this over other", ratio(f"this {kind}", f"other {kind}"), "x"),
    )
]


def measure(asks: Sequence[Ask], flags: argparse.Namespace, scratch: Path) -> list[Row]:
    checkouts = {"this": ROOT, "other": flags.other.absolute()}
    # Both get their bytecode, as after `pip install`, and neither is written to.
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}

    def turn(side: str, ask: Ask) -> dict[str, list[Timed]]:
        where = {"cache": Path(mkdtemp(dir=scratch)), "checkout": checkouts[side]}
        return in_live_process(
            ask, flags.threads, flags.limit, repeat=True, variables=bytecode, **where
        )

    for side, checkout in checkouts.items():
        python("-m", "compileall", "-q", checkout / "gm", variables=bytecode)
        turn(side, asks[0])
    rows = []
    for ask in asks:
        row, runs = Row("", ask.full_title), dict[str, list[Timed]]()
        for number in range(flags.rounds):
            for side in sorted(checkouts, reverse=number % 2 == 1):
                for kind, found in turn(side, ask).items():
                    runs.setdefault(f"{side} {kind}", []).extend(found)
        record(row, runs)
        answers = {run.answer for each in runs.values() for run in each} - {None}
        if len(answers) > 1:
            row.problem = f"the counts differ: {', '.join(sorted(map(str, answers)))}"
        print(*_cells(row), row.problem, sep="\t", file=sys.stderr, flush=True)
        rows.append(row)
    return rows


def _cells(row: Row) -> list[str]:
    return [row.case, *(show(column.read(row), column.unit) for column in _COLUMNS)]


def table(rows: Sequence[Row]) -> str:
    lines = [_cells(row) for row in rows]
    for title, combine in ("geometric mean", geometric_mean), ("worst", highest):
        ratios = ([*filter(None, map(c.read, rows))] if c.unit else [] for c in _COLUMNS)
        lines.append([title, *(show(combine(each), "x") if each else "" for each in ratios)])
    notes = [f"\n- {row.case}: **not valid**: {row.problem}" for row in rows if row.problem]
    return markdown(["count", *(column.heading for column in _COLUMNS)], lines) + "".join(notes)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.revisions", description=__doc__)
    add = parser.add_argument
    add("other", type=Path, help="the folder of the other checkout")
    add("graphs", type=Path, nargs="+", metavar="graph")
    add("--pattern", nargs="+", default=PAPER, help="(default: P1 to P8)")
    add("--rounds", type=int, default=2, help="turns of each checkout on each count (default: 2)")
    add("--threads", type=int, default=2, help="(default: 2)")
    add("--limit", type=float, default=60, metavar="SECONDS", help="cap on a count (default: 60)")
    flags = parser.parse_args(argv)
    for path in flags.other / "gm" / "__init__.py", *flags.graphs:
        if not path.exists():
            parser.error(f"there is no {path}")
    if min(flags.rounds, flags.threads, flags.limit) <= 0:
        parser.error("--rounds, --threads and --limit must be above 0")
    sources = [Source(path.name, str(path.absolute())) for path in flags.graphs]
    asks = [Ask(s, p, induced) for s in sources for induced in (True, False) for p in flags.pattern]
    with TemporaryDirectory(prefix="gm-revisions-") as scratch:
        try:
            rows = measure(asks, flags, Path(scratch))
        except ChildProcessError as error:
            parser.exit(1, f"{error}\n")
    print(table(rows))
    return 1 if any(row.problem for row in rows) else 0


if __name__ == "__main__":
    sys.exit(main())
