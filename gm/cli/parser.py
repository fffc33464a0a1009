"""The commands and their flags."""

import re
import shlex
from argparse import (
    SUPPRESS,
    ArgumentError,
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Callable, Sequence

from gm.version import VERSION

Add = Callable[..., object]

_EXAMPLES = """examples:
  gm count graph.txt triangle
  gm count graph.csv 'a-b-c-d-a, a-e-b' 5-clique --induced
  gm find graph.txt 'a->b->c, a->c' --directed --limit 10
  gm motifs graph.txt -k 4 --plot motifs.svg
  gm explain graph.txt house
  gm compare graph.txt 4-clique --load my_kernels.py --kernels mine"""

_PATTERNS = """patterns (quote them: > and ! mean something to the shell):
  triangle, square, diamond, house, 5-clique, 6-cycle, 4-path, 4-star, P1 to P8
  'a-b-c-a, c-d'     chains of edges
  'a->b, b<->c'      arcs, with --directed
  'a-b-c, a!-c'      a and c are not adjacent
  'a:red-[pays]-b'   a vertex label and an edge label
  011101110          an adjacency matrix, row by row
  @FILE              a pattern in a file"""

_STATUS = "exit status: 0, 2 for bad input or usage, 1 for other failures, 130 on Ctrl-C"
_PATTERN = "a name such as 4-clique, or text such as 'a-b-c-a'; see below"
_GRAPH = "a file of one graph or of several, or - for standard input"
_INDUCED = "allow no extra edge among the matched vertices"
_EACH = "print a row for each graph in the file, in place of the totals"
_PROFILE = "count the elements scanned, for gm count and gm compare --json"
_SWITCHES = {
    "reuse": "build auxiliary graphs from other auxiliary graphs",
    "nested": "run inner loops in parallel",
    "bitsets": "keep auxiliary graphs as bit matrices",
    "algebra": "count without enumerating where that is cheaper",
}


def parse(arguments: Sequence[str]) -> Namespace:
    parser = _parser(arguments)
    if not arguments:
        parser.exit(2, parser.format_help())
    flags, rest = parser.parse_known_args(arguments)
    if "patterns" in flags and not any(word.startswith("-") for word in rest):
        flags.patterns += rest  # they may stand on both sides of a flag
    elif rest:
        flags.parser.error(f"unrecognized arguments: {' '.join(rest)}; see --help")
    return flags


def _parser(arguments: Sequence[str] | None = None) -> ArgumentParser:
    """A command that is not among the arguments is spared the shared flags, to save time."""
    parser = ArgumentParser(
        prog="gm",
        description="Find and count small patterns in large graphs.",
        epilog=f"{_EXAMPLES}\n\n{_PATTERNS}\n\n{_STATUS}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gm {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(usage: str, module: str, summary: str, runs: bool = True) -> ArgumentParser:
        name = usage.split()[0]
        sub = commands.add_parser(
            name,
            help=summary,
            usage=f"gm {usage} [options]",
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=_PATTERNS if "PATTERN" in usage else None,
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        sub.set_defaults(run=f"{module}:{name}", parser=sub)
        sub.add_argument("--json", action="store_true", help="print JSON")
        if arguments is not None and name not in arguments:
            return sub
        _reading_flags(_group(sub, "reading (what is not given is detected)", "GRAPH" in usage))
        running = _group(sub, "running (never changes the answer)", runs)
        _running_flags(running, several=name == "compare")
        (sub.add_argument if name == "doctor" else running)(
            "--load",
            action="append",
            metavar="FILE",
            help="run a Python file that registers kernel sets or backends; may be repeated",
        )
        if "GRAPH" in usage:
            sub.add_argument("graph", metavar="GRAPH", help=_GRAPH)
        return sub

    count = command("count GRAPH PATTERN...", "matching", "count the matches of each pattern")
    count.add_argument("patterns", metavar="PATTERN", nargs="+", help=_PATTERN)
    _query_flags(count)
    count.add_argument("--each", action="store_true", help=_EACH)

    find = command("find GRAPH PATTERN", "matching", "list the matches of a pattern")
    _query_flags(find, pattern=True)
    _output_flags(find)

    add = command("motifs GRAPH", "mining", "count all connected patterns of a size").add_argument
    add("-k", type=int, default=4, help="vertices: 3 to 6; 3 or 4 if directed (default: 4)")
    add("--induced", action=BooleanOptionalAction, default=True, help=f"{_INDUCED} (default: on)")
    add("--plot", metavar="FILE", help="draw a bar chart: .svg, .png or .pdf")
    add("--each", action="store_true", help=_EACH)

    orbits = command("orbits GRAPH", "mining", "count each vertex's orbits, in ORCA's order")
    orbits.add_argument("-k", type=int, default=4, help="4 for 15 orbits (default), 5 for 73")
    _output_flags(orbits)

    explain = command("explain GRAPH PATTERN", "matching", "show the loops that a count would run")
    _query_flags(explain, pattern=True)
    add = explain.add_mutually_exclusive_group().add_argument
    add("--source", action="store_true", help="show the generated code instead")
    add("--ir", action="store_true", help="show the loop IR instead")

    compare = command("compare GRAPH PATTERN", "comparing", "time each backend and each variant")
    _query_flags(compare, pattern=True)
    compare.add_argument(
        "--variant",
        action="extend",
        type=_variants,
        metavar="NAME[=FLAGS]",
        help="default, no-algebra, no-bitsets, Online+N, Base, or your own, such as "
        "'plain=--aux none --no-nested'; may be repeated",
    )

    info = command("info GRAPH", "graphs", "describe a graph", runs=False)
    info.add_argument("--each", action="store_true", help=_EACH)
    convert = command("convert GRAPH OUT.gmg", "graphs", "save a graph to open fast", runs=False)
    convert.add_argument("output", metavar="OUT.gmg", help="the file to write")
    command("doctor", "checks", "show versions, CPU features and which backends work", runs=False)
    return parser


def _group(parser: ArgumentParser, title: str, shown: bool) -> Add:
    """Every command takes the shared flags, but its help leaves out those that it ignores."""
    if shown:
        return parser.add_argument_group(title).add_argument
    add: Add = parser.add_argument
    return lambda *names, **details: add(*names, **details | {"help": SUPPRESS})


def _query_flags(parser: ArgumentParser, pattern: bool = False) -> None:
    add = parser.add_argument
    if pattern:
        add("pattern", metavar="PATTERN", help=_PATTERN)
    add("--induced", action="store_true", help=_INDUCED)
    add("--mappings", action="store_true", help="every mapping, not one for each subgraph")
    add("--limit", type=int, metavar="N", help="stop after N matches")
    add(
        "--where",
        action="append",
        default=[],
        metavar="NAME=ID",
        help="pin a pattern vertex to a data vertex; repeat a name to allow several",
    )
    _order_flag(add)


def _order_flag(add: Add) -> None:
    add("--order", type=_names, metavar="C,A,B", help="match in this order, by plain loops")


def _output_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="a .csv, .tsv, .jsonl or .parquet file to write")
    add(
        "--raw",
        action="store_true",
        help="in CSV, no apostrophe before ids that look like formulas",
    )


class _FormatNames:
    """Looked up only when help is shown, since the readers import NumPy."""

    def __str__(self) -> str:
        from gm.io.formats import format_names

        return format_names()


def _reading_flags(add: Add) -> None:
    add("--directed", action="store_true", help="read each edge as an arc")
    add("--labels", metavar="FILE", help="a table of vertex and label")
    add("--label", metavar="COLUMN", type=_column, help="the column or attribute of vertex labels")
    add(
        "--edge-label",
        metavar="COLUMN",
        type=_column,
        help="the column or attribute of edge labels",
    )
    vars(add("--format", help="%(formats)s"))["formats"] = _FormatNames()
    add("--columns", metavar="SOURCE,TARGET", type=_columns, help="by name, or by number from 0")
    add("--header", action=BooleanOptionalAction, help="whether the first row is a header")
    add("--delimiter", metavar="CHAR", type=_delimiter, help="the character between fields, or tab")
    add("--comments", metavar="CHARS", help="the characters that start a comment (default: #%%)")
    add("--encoding", help="the text's encoding, such as cp1252")
    add("--text-ids", action="store_true", default=None, help="keep ids exactly as written")


def _running_flags(add: Add, several: bool = False) -> None:
    def choice(flag: str, among: str, default: str, if_several: str) -> None:
        if several:
            text = f"{among}; may be repeated ({if_several})"
            add(flag, action="extend", type=_names, metavar="NAME", help=text)
        else:
            add(flag, metavar="NAME", help=f"{among} (default: {default})")

    choice("--backend", "auto, cppyy_tbb, llvm or your own", "auto", "default: all")
    add("--threads", type=int, metavar="N", help="default: the cores that this process may use")
    add("--aux", choices=["online", "eager", "none"], help="when to build auxiliary graphs")
    for name, meaning in _SWITCHES.items():
        add(f"--{name}", action=BooleanOptionalAction, help=f"{meaning} (default: on)")
    sets = "avx512, avx2, portable, scalar or your own"
    choice("--kernels", sets, "the best", "yours run beside gm's, like against like")
    add("--memory-limit", type=_size, metavar="BYTES", help="for auxiliary graphs, such as 512M")
    add("--timeout", type=float, metavar="SECONDS", help="give up after this long")
    add("--progress", action=BooleanOptionalAction, help="show a bar (default: on a terminal)")
    add("--cluster", metavar="ADDRESS", help="run on the Dask scheduler at this address")
    add("--checkpoint", metavar="FILE", help="record finished work there, and resume from it")
    add("--profile", action="store_true", default=None, help=_PROFILE)


def _variants(text: str) -> list[str] | list[tuple[str, Namespace]]:
    """Names of built-in variants, or one name with its own flags."""
    name, equals, flags = text.partition("=")
    if not equals:
        return _names(text)
    parser = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    _running_flags(parser.add_argument)
    _order_flag(parser.add_argument)
    try:
        own, rest = parser.parse_known_args(shlex.split(flags))
    except (ArgumentError, ValueError) as error:
        raise ArgumentTypeError(f"in {text!r}: {error}") from None
    if rest or own.backend or own.checkpoint or not name.strip():
        raise ArgumentTypeError(
            f"{text!r} is no variant; write a name and flags for running, other than --backend "
            "and --checkpoint, such as 'plain=--aux none --no-nested'"
        )
    return [(name.strip(), own)]


def _names(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _column(text: str) -> str | int:
    return int(text) if text.isascii() and text.isdigit() else text


def _columns(text: str) -> list[str | int]:
    return [_column(part) for part in _names(text)]


def _delimiter(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text


def _size(text: str) -> int:
    found = re.fullmatch(r"(\d{1,20}(?:\.\d+)?) ?([KMGT]?)(?:I?B)?", text.upper())
    if not found:
        raise ArgumentTypeError(f"{text!r} is no size; write bytes, or the like of 512M or 2G")
    return int(float(found[1]) * 1024 ** " KMGT".index(found[2] or " "))
