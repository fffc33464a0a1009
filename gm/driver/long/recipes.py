"""Formulas as JSON. A checkpoint keeps the loops that it began with, whatever is planned later.

Only what decides a piece's total is kept. Prefix sets and auxiliary graphs are worked out again.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gm.auxplan.annotate import annotate
from gm.cost.cardinality import GraphModel
from gm.plan.plan import Formula, Plan, Sink, Term, plans_of
from gm.plan.schedule import Bounds, Lookup, Loop, Schedule
from gm.plan.shape import Domain, Link, Shape
from gm.scheduler.prefix import with_prefix_sets
from gm.settings import Settings


def recipe_of(formulas: Sequence[Formula]) -> dict[str, Any]:
    plans = plans_of(formulas)
    number = {id(plan): index for index, plan in enumerate(plans)}
    return {
        "formulas": [[(str(t.coefficient), number[id(t.plan)]) for t in f.terms] for f in formulas],
        "plans": [
            _from_schedule(plan.schedule) | {"columns": plan.columns, "degrees": plan.least_degrees}
            for plan in plans
        ],
    }


def formulas_from(recipe: Any, sink: Sink, model: GraphModel, settings: Settings) -> list[Formula]:
    def plan_from(given: Any) -> Plan:
        plan = annotate(_schedule(given), sink, tuple(given["columns"]), model, settings)
        return replace(plan, least_degrees=tuple(given["degrees"]))

    plans = [plan_from(given) for given in recipe["plans"]]
    return [
        Formula(
            tuple(Term(Fraction(times), plans[i], plans[i].schedule.shape) for times, i in terms)
        )
        for terms in recipe["formulas"]
    ]


def from_shape(shape: Shape) -> dict[str, Any]:
    links = [
        (u, v, *shape.links[u][v])
        for v in range(len(shape))
        for u in range(v)
        if shape.linked[u] >> v & 1
    ]
    return {"links": links, "domains": shape.domains, "anchor": shape.anchor}


def _shape(given: Any) -> Shape:
    links = {(u, v): Link(states, *map(tuple, labels)) for u, v, states, *labels in given["links"]}
    domains = [Domain(tuple(labels), tuple(pins)) for labels, pins in given["domains"]]
    return replace(Shape.from_links(len(domains), links, domains=domains), anchor=given["anchor"])


def _from_schedule(schedule: Schedule) -> dict[str, Any]:
    loops = [
        {
            "parent": loop.parent,
            "bounds": loop.bounds,
            "avoids": loop.avoids,
            "leaf": loop.leaf,
            "known": loop.known,
            "discount": loop.discount,
            "lookups": [(_from_schedule(x.table), x.keys, x.discount) for x in loop.lookups],
        }
        for loop in schedule.loops
    ]
    return from_shape(schedule.shape) | {
        "loops": loops,
        "symmetry": schedule.symmetry,
        "given": schedule.given,
        "wedges": schedule.wedges is not None,
        "reversible": schedule.reversible,
    }


def _schedule(given: Any) -> Schedule:
    loops = tuple(
        Loop(
            loop["parent"],
            candidates=None,
            bounds=Bounds(*loop["bounds"]),
            avoids=loop["avoids"],
            leaf=loop["leaf"],
            known=loop["known"],
            discount=loop["discount"],
            lookups=tuple(
                Lookup(_schedule(table), tuple(keys), n) for table, keys, n in loop["lookups"]
            ),
        )
        for loop in given["loops"]
    )
    bare = Schedule(
        _shape(given),
        loops,
        (),
        given["symmetry"],
        injective=False,
        given=given["given"],
        reversible=given["reversible"],
    )
    return with_prefix_sets(bare, given["wedges"])
