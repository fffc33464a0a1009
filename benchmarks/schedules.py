"""How far the planner's choice is from the best of its alternatives.

For each pattern, times the chosen formula and others that the planner could have taken: those that
it thinks best, and a seeded sample of the rest. All must give the same count.
"""

import argparse
import json
import statistics
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

import gm
from gm.cost.cardinality import model_of
from gm.driver.pipeline import Driver
from gm.driver.planning.formulas import FormulaPlanner
from gm.frontend.query import question_of
from gm.plan.plan import Formula, Sink

# An alternative is stopped once it is this many times slower than the choice.
_HOPELESS = 2.0
_REPEAT_BELOW = 0.03


def timed(
    query: gm.Query, formula: Formula, limit: float | None = None
) -> tuple[int, float] | None:
    """The count and the best run time, or None if the limit passes first."""
    question, times = question_of(query), []
    engine = Driver(question.data, question.options)
    programs = engine.programs([term.plan for term in formula.terms])
    for index in range(len(formula.terms)):
        programs.compile(index)
    while not times or (len(times) < 3 and times[0] < _REPEAT_BELOW):
        engine = Driver(question.data, question.options.updated({"timeout": limit}))
        try:
            count = int(engine.evaluate([formula])[0][0])
        except gm.Timeout:
            return None
        times.append(engine.result(count).run_seconds)
    return count, min(times)


def alternatives(query: gm.Query, best: int, sampled: int) -> list[Formula]:
    question = question_of(query)
    solver = FormulaPlanner(Sink.COUNT, model_of(question.data), question.options.settings)
    divisor, chosen = question.target.divisor, query.plan()
    formulas = [way.formula(divisor) for way in solver.alternatives(question.shape)]
    # A sum of many programs is turned down for its compile time, which these times leave out.
    most = len(chosen.terms) + 2
    others = sorted(
        (f for f in formulas if f != chosen and len(f.terms) <= most), key=lambda f: f.cost
    )
    rest = others[best:]
    return others[:best] + Random(0).sample(rest, min(sampled, len(rest)))


def check(query: gm.Query, best: int, sampled: int) -> dict[str, Any]:
    outcome = timed(query, query.plan())
    assert outcome is not None
    count, seconds = outcome
    others = [
        timed(query, f, _HOPELESS * seconds + 0.05) for f in alternatives(query, best, sampled)
    ]
    if wrong := [other for other in others if other and other[0] != count]:
        raise SystemExit(f"{query!r}: the choice counts {count}, an alternative {wrong[0][0]}")
    fastest = min([seconds, *(other[1] for other in others if other)])
    return {"seconds": seconds, "fastest": fastest, "alternatives": len(others)}


def cases(graph: gm.Graph, per_size: int, longest: float) -> Iterator[tuple[str, bool, gm.Query]]:
    """A seeded sample of the patterns of each size whose estimated time is affordable."""
    for size in (4, 5, 6):
        wanted = [
            (pattern, induced)
            for pattern in gm.patterns.connected(size)
            for induced in (False, True)
        ]
        Random(size).shuffle(wanted)
        taken = 0
        for pattern, induced in wanted:
            query = gm.match(graph, pattern)
            query = query.induced() if induced else query
            if taken < per_size and query.plan().cost < longest * 1e9:
                taken += 1
                yield str(pattern), induced, query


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
    parser.add_argument("--patterns", type=int, default=6, help="of each size from 4 to 6")
    parser.add_argument("--best", type=int, default=5, help="alternatives by estimated cost")
    parser.add_argument("--sampled", type=int, default=3, help="alternatives at random")
    parser.add_argument("--longest", type=float, default=0.5, help="estimated seconds of a case")
    flags, rows = parser.parse_args(), []
    for path in flags.graphs:
        for text, induced, query in cases(gm.read(path), flags.patterns, flags.longest):
            row = check(query.using(backend="llvm"), flags.best, flags.sampled)
            rows.append({"graph": path.name, "pattern": text, "induced": induced, **row})
            print(json.dumps(rows[-1]), flush=True)
    print(summary(rows))


if __name__ == "__main__":
    main()
