"""Lowering, as a pure function of the plan, two facts about the graph, and the settings."""

from gm.cost.statistics import Statistics
from gm.driver.cache.digests import digest
from gm.driver.cache.memo import Entry
from gm.lowering.interface import Interface
from gm.lowering.program import Extents, extents_of, lower
from gm.lowering.routines import all_routines
from gm.plan.deferred import DeferredProgram
from gm.plan.ir import Program
from gm.plan.plan import Plan
from gm.recent import Recent
from gm.settings import Settings

_LOWERINGS = Recent(256)


class Lowering:
    """For a backend that keeps its translations, a later process need not lower the plan again."""

    def __init__(
        self, plan: Plan, extents: Extents, settings: Settings, profile: bool, on_disk: bool
    ) -> None:
        self._given = plan, extents, settings, profile
        self._entry = None
        if on_disk:
            self._entry = Entry("interface", (digest(plan), extents, digest(settings), profile))
        self._interface: Interface | None = self._entry.read() if self._entry else None
        self._program: Program | None = None
        self._lowered: tuple[Program, Interface] | None = None
        self.was_stored = self._interface is not None
        """An earlier process has probably left compiled code too."""

    @property
    def program(self) -> Program:
        if self._program is None:
            if self._entry and (key := self._entry.key):
                self._program = DeferredProgram(key, all_routines(), lambda: self._lower()[0])
            else:
                self._program = self._lower()[0]
        return self._program

    @property
    def interface(self) -> Interface:
        if self._interface is None:
            self._interface = self._lower()[1]
            if self._entry:
                self._entry.write(self._interface)
        return self._interface

    def _lower(self) -> tuple[Program, Interface]:
        self._lowered = self._lowered or lower(*self._given)
        return self._lowered


def lowering_of(
    plan: Plan, statistics: Statistics, settings: Settings, profile: bool, backend: object
) -> Lowering:
    schedules = plan.schedule, *plan.schedule.tables()
    lasting = settings.caching and not any(schedule.shape.pinned for schedule in schedules)
    on_disk = lasting and hasattr(backend, "keeps_translations")
    key = plan, extents_of(plan, statistics, settings), settings, profile, on_disk
    return _LOWERINGS.get(key, lambda: Lowering(*key)) if lasting else Lowering(*key)
