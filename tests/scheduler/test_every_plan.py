"""Every plan on the planner's list, in the interpreter, which has nothing to compile.

The graphs are sparse, so that sets and degrees are often just large enough for a match.
"""

from functools import cache
from random import Random

import pytest

import gm
from gm.conformance import cases, oracle
from gm.conformance.forcing import forced
from gm.cost.cardinality import model_of
from gm.driver.planning.formulas import FormulaPlanner
from gm.frontend.query import question_of
from gm.plan.plan import Sink
from gm.settings import Tier
from tests.planning import value_of


@cache
def sparse(directed):
    """Small parts with few edges, each labelled in several ways."""
    random, edges, labels = Random(5), set(), {}
    for part, pattern in enumerate(cases.atlas()[2:] + cases.atlas()[2:20]):
        number = {name: 10 * part + i for i, name in enumerate(pattern.vertices)}
        labels |= {v: random.choice("xxxy") for v in number.values()}
        for u, v in ((number[a], number[b]) for a, b in pattern.edges):
            edges |= random.choice([{(u, v)}, {(v, u)}, {(u, v), (v, u)}]) if directed else {(u, v)}
    return oracle.Graph(sorted(labels), edges, directed, labels)


def pattern_of(edges="", arcs="", **labels):
    edges, arcs = ([tuple(pair) for pair in text.split()] for text in (edges, arcs))
    names = sorted({name for pair in edges + arcs for name in pair})
    return oracle.Pattern(names, edges, arcs, labels=labels)


PATTERNS = {
    "path": pattern_of("ab bc cd de"),
    "star": pattern_of("ab ac ad"),
    "fork": pattern_of("ab ac ad de"),
    "square with a tail": pattern_of("ab bc cd da ae"),
    "house": pattern_of("ab bc cd da ce de"),
    "book": pattern_of("ab ac bc ad bd ae be"),
    "two and three": pattern_of("ac ad ae bc bd be"),
    "one label on all degrees": pattern_of("ab bc ca ad", a="x", b="x", c="x", d="x"),
    "labelled hub": pattern_of("ab ac ad", a="x"),
    "labelled path": pattern_of("ab bc cd de", b="x", c="y"),
    "labelled corner": pattern_of("ab bc cd da", b="x"),
    "labelled corners": pattern_of("ab bc cd da", a="y", b="x", d="x"),
    "arcs beside edges": pattern_of("ac cd", "ab"),
    "arcs that meet": pattern_of("", "ab ca ad"),
}


@pytest.mark.parametrize("pattern", PATTERNS.values(), ids=PATTERNS)
def test_every_plan_gives_the_oracles_count(pattern):
    case = cases.Case(sparse(bool(pattern.arcs)), pattern, induced=False)
    query = forced(case.query.using(backend="llvm"), tier=Tier.INTERPRETED)
    question = question_of(query)
    planner = FormulaPlanner(Sink.COUNT, model_of(question.data), question.options.settings)
    counts = {
        int(value_of(query, way.formula(1))[0]) for way in planner.alternatives(question.shape)
    }
    assert counts == {len(case.mappings)} != {0}


def test_a_count_of_mappings_is_found_from_one_for_each_subgraph():
    cliques = gm.match(gm.datasets.karate(), "4-clique").mappings()
    (term,) = cliques.plan().terms
    assert term.plan.schedule.symmetry == term.coefficient == 24
