"""Planning, as a pure function of the question, the survey of the graph and the settings."""

from collections.abc import Callable, Iterable

from gm.cost.cardinality import model_for
from gm.driver.cache.digests import digest
from gm.driver.cache.memo import Memo
from gm.driver.target import Target
from gm.graph.data import GraphData
from gm.plan.plan import Formula, Plan, Sink, plans_of
from gm.settings import Settings

_FORMULAS = Memo("formulas", most_in_memory=1024)


def formulas_for(
    data: GraphData,
    targets: tuple[Target, ...],
    sink: Sink,
    settings: Settings,
    check: Callable[[], None],
) -> tuple[Formula, ...]:
    """One for each target. `check` is called now and then, and may raise."""
    shapes = [target.shape for target in targets]
    model = model_for(data, shapes, settings.thresholds.coarse_below)

    def planned() -> tuple[Formula, ...]:
        from gm.driver.planning.formulas import FormulaPlanner

        wanted = [(target.shape, target.divisor) for target in targets]
        return tuple(FormulaPlanner(sink, model, settings, check).formulas(wanted))

    # Pins are vertices of one graph, and the next query has others.
    if any(shape.pinned for shape in shapes) or not settings.caching:
        return planned()

    def with_digests() -> tuple[tuple[Formula, ...], tuple[str, ...]]:
        return (formulas := planned()), tuple(map(digest, _distinct_plans(formulas)))

    key = targets, sink, settings, model.survey.key(shapes)
    formulas, digests = _FORMULAS.get(key, with_digests)
    for plan, known in zip(_distinct_plans(formulas), digests, strict=True):
        digest(plan, known)
    return formulas


def _distinct_plans(formulas: Iterable[Formula]) -> Iterable[Plan]:
    return dict.fromkeys(plans_of(formulas))
