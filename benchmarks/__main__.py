"""Time gm beside its peers and check the counts; then `report` makes tables and a chart."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness.bench import Bench
from benchmarks.harness.records import read_results
from benchmarks.harness.runner import run_suite
from benchmarks.peers import (
    Adapter,
    GraphMini,
    GraphSet,
    IGraph,
    IGraphCensus,
    NetworkX,
    Orca,
    Rustworkx,
    Scope,
)
from benchmarks.report import write_report
from benchmarks.report.tables import suite_page
from benchmarks.report.targets import summary_page
from benchmarks.suites import SETS, SUITES

_RESULTS = Path(__file__).parent / "results"
_PLACES = {
    "graphs": ("FOLDER", "holds wiki-vote.txt etc."),
    "expected": ("FOLDER", "holds .tsv tables of known counts"),
    "graphmini": ("FOLDER", "holds pygraphmini, unless Python finds it"),
    "graphset": ("PATH", "GraphSet's pm_test program"),
    "orca": ("PATH", "ORCA's program"),
    "scope": ("PATH", "SCOPE's 5voc.out, with preprocess.out beside it"),
}


def _positive(text: str) -> float:
    if not float(text) > 0:
        raise argparse.ArgumentTypeError("must be above 0")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    about = {name: suite.about for name, suite in SUITES.items()}
    about |= {
        "clock": f"the suites from {SETS['clock'][0].name} to {SETS['clock'][-1].name}",
        "rest": "the other suites but custom",
        "all": "clock and rest",
        "report": "write the tables and the chart",
    }
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="suites:\n"
        + "".join(f"  {name:14}{text}\n" for name, text in about.items())
        + "\nEach option from --graphs to --scope has a variable, such as GM_BENCH_GRAPHS.\n"
        "Measuring needs Linux.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="+", choices=about, metavar="SUITE")
    for name, (metavar, text) in _PLACES.items():
        default = os.environ.get(f"GM_BENCH_{name.upper()}") or None
        add(f"--{name}", type=Path, default=default, metavar=metavar, help=text)
    add("--alone", action="store_true", help="start no peer, and keep nothing without --out")
    add("--search", action="store_true", help="try the peers' settings anew, and keep the best")
    add("--graph", type=Path, nargs="+", default=[], metavar="FILE", help="for custom")
    add("--pattern", nargs="+", default=[], help="for custom (default: P1 to P8)")
    add("--threads", type=int, default=2, help="for gm and the peers (default: 2)")
    add("--limit", type=_positive, default=300, metavar="SECONDS", help="cap on a count (300)")
    add("--only", default="", metavar="TEXT", help="only the cases whose name holds this")
    add("--scale", type=_positive, default=1, help="shrinks generated inputs, for a trial")
    add("--note", default="", metavar="TEXT", help="to record, such as the peers' commits")
    add(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="measurements are added here; a case's latest counts (default: benchmarks/results)",
    )
    add("--tables", type=Path, metavar="FOLDER", help="where report writes (default: as --out)")
    return parser


def _adapters(parser: argparse.ArgumentParser, args: argparse.Namespace) -> list[Adapter]:
    if args.alone:
        return []
    adapters: list[Adapter] = [IGraph(), IGraphCensus(), Rustworkx(), NetworkX()]
    for kind, path in (
        (GraphMini, args.graphmini),
        (GraphSet, args.graphset),
        (Orca, args.orca),
        (Scope, args.scope),
    ):
        adapter = kind(path) if path or kind is GraphMini else None
        if adapter and adapter.available():
            adapters.append(adapter)
        elif path:
            parser.error(f"{kind.name} is not at {path}")
        elif args.suites != ["report"]:
            print(f"{kind.name} is left out: no option says where it is", file=sys.stderr)
    return adapters


def _check(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    """Finds a slip now, not ten minutes into the run."""
    if args.expected and not any(args.expected.glob("*.tsv")):
        parser.error(f"{args.expected} holds no .tsv table")
    if ("custom" in args.suites) != bool(args.graph) or (args.pattern and not args.graph):
        parser.error("the suite custom needs --graph, and only it takes --graph and --pattern")
    if args.threads < 1:
        parser.error("--threads must be at least 1")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    _check(parser, args)
    asked = [name for name in args.suites if name != "report"]
    suites = {s.name: s for name in asked for s in SETS.get(name) or [SUITES[name]]}.values()
    with TemporaryDirectory(prefix="gm-benchmarks-") as scratch:
        out = args.out or (Path(scratch) if args.alone else _RESULTS)
        bench = Bench(
            Path(scratch),
            graphs=args.graphs or Path(),
            tables=args.expected,
            adapters=_adapters(parser, args),
            settings_file=_RESULTS / "settings.json",
            search=args.search,
            threads=args.threads,
            limit=args.limit,
            scale=args.scale,
            own_graphs=args.graph,
            own_patterns=args.pattern,
        )
        sound = [run_suite(suite, bench, out, args.only, args.note) for suite in suites]
        if results := [(suite, read_results(out / f"{suite.name}.jsonl")) for suite in suites]:
            print(*(suite_page(*pair) for pair in results), summary_page(results), sep="\n")
        if "report" in args.suites:
            written = write_report(SUITES.values(), out, args.tables or out)
            print("\n".join(map(str, written)) or f"{out} holds no measurements")
            sound.append(bool(written))
    return 0 if all(sound) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
