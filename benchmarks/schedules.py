"""How far the planner's choice is from the best of its alternatives.

For each pattern, times the chosen formula and others that the planner could have taken: those that
it thinks best, and a seeded sample of the rest. All must give the same count.
"""

import argparse
import json
import statistics
import sys
from pathlib import Path
from random import Random
from typing import Any

import gm
from benchmarks.harness.plans import alternatives, confirm, run_formula, seeded_queries

# An alternative is stopped once it is this many times slower than the choice.
_HOPELESS = 2.0
_MORE_TERMS = 4


def check(query: gm.Query, best: int, sampled: int) -> dict[str, Any]:
    formula = query.plan()
    chosen = run_formula(query, formula)
    assert chosen is not None
    ranked = alternatives(query, len(formula.terms) + _MORE_TERMS)
    others = ranked[:best] + Random(0).sample(ranked[best:], min(sampled, len(ranked[best:])))
    times = [sum(chosen.seconds)]
    for other in others:
        if ran := run_formula(query, other, _HOPELESS * times[0] + 0.05):
            confirm(query, ran, chosen.answer)
            times.append(sum(ran.seconds))
    return {"seconds": times[0], "fastest": min(times), "alternatives": len(others)}


def summary(rows: list[dict[str, Any]]) -> str:
    lines = [
        "| graph | patterns | alternatives | median | geometric mean | worst |",
        "|" + " --- |" * 6,
    ]
    for graph in dict.fromkeys(row["graph"] for row in rows):
        own = [row for row in rows if row["graph"] == graph]
        ratios = [row["seconds"] / row["fastest"] for row in own]
        figures = statistics.median(ratios), statistics.geometric_mean(ratios), max(ratios)
        cells = [
            graph,
            len(own),
            sum(row["alternatives"] for row in own),
            *(f"{x:.2f}x" for x in figures),
        ]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--patterns", type=int, default=3, help="of each size from 4 to 6")
    parser.add_argument("--best", type=int, default=2, help="alternatives by estimated cost")
    parser.add_argument("--sampled", type=int, default=1, help="alternatives at random")
    parser.add_argument("--longest", type=float, default=0.15, help="estimated seconds of a case")
    flags, rows = parser.parse_args(), []
    for path in flags.graphs:
        for query in seeded_queries(gm.read(path), flags.patterns, flags.longest):
            row = check(query, flags.best, flags.sampled)
            rows.append({"graph": path.name, "query": repr(query), **row})
            print(json.dumps(rows[-1]), file=sys.stderr, flush=True)
    print(summary(rows))


if __name__ == "__main__":
    main()
