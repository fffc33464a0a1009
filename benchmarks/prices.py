"""Fits the prices of gm/cost/prices.py to the times of real plans, and prints them.

It times the plans of seeded patterns on one thread: the chosen ones, alternatives at random, and
those without bit matrices. All formulas for one pattern must give the same count. Give it graphs
of different kinds: on one alone, the price of a row cannot be told from that of its elements.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

import gm
from benchmarks.harness.figures import exactly, show
from benchmarks.harness.plans import alternatives, confirm, run_formula, seeded_queries
from benchmarks.report.tables import markdown
from gm.cost.cardinality import GraphModel, model_of
from gm.cost.pricer import Pricer
from gm.cost.prices import PRICES, Prices
from gm.graph.graph import data_of
from gm.plan.plan import Formula, Plan
from gm.settings import Tier

Floats = NDArray[np.float64]

_MOST_TERMS = 4
_SHORTEST_SECONDS = 5e-4
"""A shorter run is mostly its start."""
_ROUNDS = 6
_STEP = 1e-4
_ANCHOR = 0.1
"""Doubling a price counts as this relative error in one plan, so one that hardly shows stays."""
_INTERPRETED = "interpreted_iteration"


class Sample(NamedTuple):
    price: Callable[[Prices], float]
    nanoseconds: float
    interpreted: bool = False
    query: int = 0


def price_of(plan: Plan, model: GraphModel, tier: Tier, prices: Prices) -> float:
    """With the plan's own decisions kept, whatever these prices would advise."""
    pricer = Pricer(plan.schedule, model, prices=prices)
    if tier == Tier.INTERPRETED:
        return pricer.with_lists(None) + pricer.dispatching()
    if plan.matrix:
        return pricer.with_bits(plan, plan.matrix) + pricer.building(plan.matrix)
    return pricer.with_lists(plan)


def measure(graph: gm.Graph, query: gm.Query, sampled: int, longest: float) -> Iterator[Sample]:
    model, query = model_of(data_of(graph)), query.using(threads=1)
    count, lists = query.count(), query.using(bitsets=False)

    def affordable(formula: Formula) -> bool:
        return formula.cost < longest * 1e9 and len(formula.terms) <= _MOST_TERMS

    others = [*filter(affordable, alternatives(query, _MOST_TERMS))]
    others = Random(0).sample(others, min(sampled, len(others)))
    runs = [(query, formula, Tier.OPTIMISED) for formula in (query.plan(), *others)]
    runs += [(lists, lists.plan(), tier) for tier in (Tier.OPTIMISED, Tier.INTERPRETED)]
    seen = set[tuple[Plan, Tier]]()
    for asked, formula, tier in runs:
        if not (ran := affordable(formula) and run_formula(asked, formula, 5 * longest, tier)):
            continue
        confirm(query, ran, count)
        for term, seconds in zip(formula.terms, ran.seconds, strict=True):
            # Under a hub whose matrix does not fit, the price is a mixture of two.
            matrix = term.plan.matrix
            mixed = matrix and Pricer(term.plan.schedule, model).unfit_share(matrix)
            if seconds > _SHORTEST_SECONDS and not mixed and (term.plan, tier) not in seen:
                seen.add((term.plan, tier))
                price = partial(price_of, term.plan, model, tier)
                yield Sample(price, 1e9 * seconds, tier == Tier.INTERPRETED)


def predicted(samples: Sequence[Sample], prices: Prices) -> Floats:
    """Each price over its time."""
    return np.array([sample.price(prices) / sample.nanoseconds for sample in samples])


def shares(samples: Sequence[Sample], prices: Prices, names: Sequence[str]) -> Floats:
    """For each sample and name, the part of `predicted` that is owed to that price."""
    base = predicted(samples, prices)
    raised = (prices._replace(**{name: getattr(prices, name) * (1 + _STEP)}) for name in names)
    return np.stack([(predicted(samples, each) - base) / _STEP for each in raised], axis=1)


def fit(samples: Sequence[Sample], start: Prices, names: Sequence[str]) -> Prices:
    """A plan's price is piecewise linear, so each round solves on the pieces of the last one."""
    if not samples:
        return start
    tried, first = [start], np.array([getattr(start, name) for name in names])
    now = first
    for _ in range(_ROUNDS):
        owed = shares(samples, tried[-1], names)
        rest = predicted(samples, tried[-1]) - owed.sum(axis=1)
        rows = np.vstack([owed * first / now, _ANCHOR * np.eye(len(names))])
        factors, _ = nnls(rows, np.concatenate([1 - rest, np.full(len(names), _ANCHOR)]))
        # A price of exactly 0 would have no share to measure in the next round.
        now = first * np.maximum(factors, _STEP)
        tried.append(start._replace(**dict(zip(names, now.tolist(), strict=True))))
    return min(tried, key=lambda prices: float(((predicted(samples, prices) - 1) ** 2).sum()))


def fit_all(samples: Sequence[Sample]) -> Prices:
    """The interpreter's surcharge comes last, so that it cannot bend the other prices."""
    compiled = [sample for sample in samples if not sample.interpreted]
    prices = fit(compiled, PRICES, [name for name in _used(compiled) if name != _INTERPRETED])
    return fit([sample for sample in samples if sample.interpreted], prices, [_INTERPRETED])


def _used(samples: Sequence[Sample]) -> dict[str, int]:
    """For each price that shows, the number of samples with over a twentieth of theirs from it."""
    owed = shares(samples, PRICES, Prices._fields) / predicted(samples, PRICES)[:, None]
    columns = zip(Prices._fields, owed.T, strict=True)
    return {name: int((column > 0.05).sum()) for name, column in columns if column.any()}


def report(samples: Sequence[Sample]) -> str:
    fitted, used = fit_all(samples), _used(samples)
    lines = [
        [name, *(show(exactly(getattr(p, name))) for p in (PRICES, fitted)), str(plans)]
        for name, plans in used.items()
    ]
    halves = [[sample for sample in samples if sample.query % 2 == half] for half in (0, 1)]
    ratios = {"present": predicted(samples, PRICES), "fitted": predicted(samples, fitted)}
    if all(any(not sample.interpreted for sample in half) for half in halves):
        crossed = [predicted(halves[half], fit_all(halves[1 - half])) for half in (0, 1)]
        ratios["fitted to the other half of the patterns"] = np.concatenate(crossed)
    headings = f"{len(samples)} plans", "relative error, RMS", "median price over time"
    return "\n".join(
        [
            markdown(["price", "present, ns", "fitted, ns", "plans in which it matters"], lines),
            markdown([*headings, "median miss", "worst miss"], map(_errors, ratios.items())),
            f"In no plan: {', '.join(name for name in Prices._fields if name not in used)}.",
        ]
    )


def _errors(named: tuple[str, Floats]) -> list[str]:
    name, ratios = named
    misses = np.maximum(ratios, 1 / ratios)
    factors = np.median(ratios), np.median(misses), misses.max()
    return [name, f"{np.sqrt(np.mean((ratios - 1) ** 2)):.0%}", *(f"{x:.2f}x" for x in factors)]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.prices", description=__doc__)
    add = parser.add_argument
    add("graphs", nargs="+", type=Path, metavar="graph")
    add("--patterns", type=int, default=3, help="of each size from 4 to 6 (default: 3)")
    add("--sampled", type=int, default=2, help="alternatives of each (default: 2)")
    add("--longest", type=float, default=0.2, help="estimated seconds of a formula (default: 0.2)")
    flags, samples = parser.parse_args(argv), list[Sample]()
    try:
        graphs = [gm.read(path) for path in flags.graphs]
    except (gm.Error, OSError) as error:
        parser.error(str(error))
    for graph in graphs:
        for number, query in enumerate(seeded_queries(graph, flags.patterns, flags.longest)):
            found = measure(graph, query, max(flags.sampled, 0), flags.longest)
            samples += [sample._replace(query=number) for sample in found]
            print(f"{len(samples)} plans after {query!r}", file=sys.stderr, flush=True)
    if all(sample.interpreted for sample in samples):
        parser.error("no plan ran long enough to be timed; give a larger graph or more patterns")
    print(report(samples))
    return 0


if __name__ == "__main__":
    sys.exit(main())
