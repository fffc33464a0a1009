"""The interpreter gives every plan the totals that the oracle does, not only the chosen plans."""

from dataclasses import replace
from math import comb
from random import Random

import pytest

import gm
from gm.conformance import cases
from gm.conformance.forcing import LIFTED, forced
from gm.cost.cardinality import model_of
from gm.driver.planning.formulas import FormulaPlanner
from gm.frontend.query import question_of, tuned
from gm.graph.views import views_of
from gm.lowering.encoder import encode
from gm.plan.bytecode import Op
from gm.plan.plan import Sink
from gm.settings import Settings, Tier
from tests.planning import value_of
from tests.using import star

TRIED = 8


def operations_checked(case, seed, anchor):
    query = forced(case.query.using(backend="llvm"), tier=Tier.INTERPRETED)
    question = question_of(query)
    shape, sink, expected = question.shape, Sink.COUNT, [len(case.mappings)]
    if anchor is not None:
        shape, sink = replace(shape, anchor=anchor), Sink.PER_VERTEX
        ids = question.data.ids[views_of(question.data).positions].tolist()
        expected = [sum(row[anchor] == vertex for row in case.mappings) for vertex in ids]
    settings = Settings(thresholds=LIFTED._replace(table_margin=1e30), converting=False)
    every = list(FormulaPlanner(sink, model_of(question.data), settings).alternatives(shape))
    used = set()
    for derivation in Random(seed).sample(every, min(TRIED, len(every))):
        formula = derivation.formula(1)
        assert value_of(query, formula).tolist() == expected, derivation.plan
        used.update(*(encode([term.plan], 1).code[:, 0].tolist() for term in formula.terms))
    return used


@pytest.mark.parametrize("anchor", [None, 1])
def test_alternatives(anchor):
    plain = [cases.atlas_case(index, False) for index in range(4, 31, 2)]
    mixed = [cases.mixed_case(seed) for seed in range(200, 212)]
    used = set()
    for seed, case in enumerate(plain + mixed):
        used |= operations_checked(case, seed, anchor)
    assert set(Op) - used == {Op.EMIT}


def test_products_past_64_bits():
    query = tuned(gm.match(star(3000), gm.patterns.star(20)), tier=Tier.INTERPRETED)
    assert (query.run().tier, query.count()) == ("interpreted", comb(3000, 19))
    assert query.count_by("a")[:2].tolist() == [comb(3000, 19), 0]
