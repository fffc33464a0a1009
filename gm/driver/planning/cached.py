"""Planning, as a pure function of the question, the survey of the graph and the settings."""

from collections.abc import Callable, Iterable

from gm.cost.cardinality import model_for
from gm.counting.identities import Identities
from gm.driver.cache.digests import digest
from gm.driver.cache.memo import Entry, Memo
from gm.driver.target import Target
from gm.graph.data import GraphData
from gm.plan.plan import Formula, Plan, Sink, plans_of
from gm.settings import Settings

_FORMULAS = Memo("formulas", most_in_memory=1024)
# Fewer are derived sooner than they are written and read.
_FEWEST_STORED_TERMS = 16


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

    def planned(identities: Identities | None = None) -> tuple[Formula, ...]:
        from gm.driver.planning.formulas import FormulaPlanner

        wanted = [(target.shape, target.divisor) for target in targets]
        return tuple(FormulaPlanner(sink, model, settings, check, identities).formulas(wanted))

    def with_digests() -> tuple[tuple[Formula, ...], tuple[str, ...]]:
        entry = Entry("identities", targets)
        formulas = planned(identities := Identities(entry.read() or ()))
        if identities.new_terms >= _FEWEST_STORED_TERMS:
            entry.write(identities.known)
        return formulas, tuple(map(digest, _distinct_plans(formulas)))

    # Pins are vertices of one graph, and the next query has others.
    if any(shape.pinned for shape in shapes) or not settings.caching:
        return planned()
    key = targets, sink, settings, model.survey.key(shapes)
    formulas, digests = _FORMULAS.get(key, with_digests)
    for plan, known in zip(_distinct_plans(formulas), digests, strict=True):
        digest(plan, known)
    return formulas


def _distinct_plans(formulas: Iterable[Formula]) -> Iterable[Plan]:
    return dict.fromkeys(plans_of(formulas))
