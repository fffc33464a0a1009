"""What the tests of the passes share."""

from functools import cache

import gm
from gm.cost.cardinality import model_of
from gm.driver.planning.formulas import FormulaPlanner
from gm.frontend.query import question_of
from gm.frontend.query.resolve import as_pattern, shape_of
from gm.graph.graph import data_of
from gm.plan.plan import Sink
from gm.settings import Settings


@cache
def social_graph():
    return gm.datasets.power_law(2000, 20000, closure=0.5, seed=1)


@cache
def skewed_graph():
    return gm.datasets.power_law(20000, 100000, exponent=2.1)


def model():
    return model_of(data_of(social_graph()))


def shape(pattern, induced=False):
    return shape_of(as_pattern(pattern), induced=induced, directed=False)


def chain_plan(pattern, induced=False, sink=Sink.COUNT, **settings):
    solver = FormulaPlanner(sink, model(), Settings(**settings))
    return solver.enumerated(shape(pattern, induced)).plan


def value_of(query, formula):
    """Runs a formula that the planner may never have chosen."""
    question = question_of(query)
    return question.driver().evaluate([formula])[0]
