"""What the tests of the passes share."""

from functools import cache

import gm
from gm.cost.cardinality import model_of
from gm.frontend.query import question_of
from gm.frontend.query.resolve import as_pattern, shape_of
from gm.graph.graph import data_of
from gm.plan.plan import Sink
from gm.planner.solver import Solver
from gm.runtime.engine import Engine
from gm.scheduler.tree import LoopTree
from gm.settings import Settings


def chain(order):
    return LoopTree(order[0], (chain(order[1:]),) if order[1:] else ())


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
    solver = Solver(sink, model(), Settings(interpreting=False, **settings))
    return solver.enumerated(shape(pattern, induced)).plan


def value_of(query, formula):
    """Runs a formula that the planner may never have chosen."""
    question = question_of(query)
    return Engine(question.data, question.options).evaluate([formula])[0]
