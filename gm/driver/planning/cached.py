"""Planning, as a pure function of the question, the survey of the graph and the settings."""

from collections.abc import Callable

from gm.cost.cardinality import model_for
from gm.driver.cache.memo import Memo
from gm.driver.target import Target
from gm.graph.data import GraphData
from gm.plan.plan import Formula, Sink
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
    pinned = any(domain.pins for shape in shapes for domain in shape.domains)
    if pinned or not settings.caching:
        return planned()
    return _FORMULAS.get((targets, sink, settings, model.survey.key(shapes)), planned)
