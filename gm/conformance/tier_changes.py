"""Every tier, and every change of tier, gives the oracle's answer."""

import time
from math import inf, perm
from typing import Any, ClassVar

import networkx as nx
import pytest

import gm
from gm.backends import registry
from gm.conformance import cases
from gm.conformance.forcing import LIFTED, forced
from gm.cost.thresholds import THRESHOLDS
from gm.frontend.query import question_of, tuned
from gm.graph.views import views_of
from gm.settings import Tier

# The interpreter's allowance is over after one slice, which has one root.
_ONE_SLICE = LIFTED._replace(
    interpreting_share=1e-9, slice_share=0, longest_slice=1e30, hopeless_interpreting=1e30
)
_AT_ONCE = THRESHOLDS._replace(evidence=0, optimising_gain=1e30, reuse_share=inf)
_CASES = pytest.mark.parametrize(
    "case",
    [(cases.atlas_case, 7, False), (cases.atlas_case, 20, True), (cases.mixed_case, 3)],
    ids=["edge", "vertex", "mixed"],
)


class _Forgetful:
    """A backend that always starts on quick code."""

    def __init__(self, backend: Any) -> None:
        self._backend = backend

    def __getattr__(self, name: str) -> Any:
        return getattr(self._backend, name)

    def has_compiled(self, *_: object) -> bool:
        return False


class TierTests:
    options: ClassVar[dict[str, Any]]

    def _check_all_sinks(self, case: cases.Case, query: gm.Query) -> None:
        assert query.count() == case.count
        assert query.limit(case.count - 1).count() == case.count - 1
        case.check_listing(query)
        case.check_count_by(query, len(case.pattern.vertices) - 1)

    def _needs_the_interpreter(self) -> None:
        options = question_of(gm.match([], "a").using(**self.options)).options
        if not options.in_effect().settings.interpreting:
            pytest.skip("these options never interpret")

    @_CASES
    @pytest.mark.parametrize("tier", Tier)
    def test_each_tier(self, tier: Tier, case: Any) -> None:
        case = case[0](*case[1:])
        query = forced(case.query.using(**self.options), converting=False, tier=tier)
        ran = query.run().tier
        assert ran == tier or (tier, ran) == (Tier.QUICK, Tier.OPTIMISED)
        self._check_all_sinks(case, query)

    @_CASES
    def test_the_short_path(self, case: Any) -> None:
        self._needs_the_interpreter()
        case = case[0](*case[1:])
        self._check_all_sinks(case, case.query.using(**self.options))
        hurried = THRESHOLDS._replace(short_work=20, short_work_per_vertex=0)
        self._check_all_sinks(case, tuned(case.query.using(**self.options), thresholds=hurried))

    @pytest.mark.parametrize("algebra", [False, True])
    @_CASES
    def test_compiled_code_takes_over_from_the_interpreter(self, case: Any, algebra: bool) -> None:
        self._needs_the_interpreter()
        case = case[0](*case[1:])
        query = case.query.using(**self.options, algebra=algebra, threads=3)
        query = forced(query, False, thresholds=_ONE_SLICE, interpreting=True, short_path=False)
        assert query.run().tier.startswith("interpreted, ")
        self._check_all_sinks(case, tuned(query, recovering=False))

    @_CASES
    def test_a_root_that_outlasts_the_interpreter_is_counted_once(self, case: Any) -> None:
        self._needs_the_interpreter()
        case = case[0](*case[1:])
        thresholds = _ONE_SLICE._replace(longest_slice=2e4)
        query = case.query.using(**self.options)
        query = forced(query, False, thresholds=thresholds, interpreting=True, short_path=False)
        self._check_all_sinks(case, query)

    def _changing_tier(self, graph: Any, pattern: str) -> gm.Query:
        """It starts on quick code, and optimised code is at hand as soon as it is asked for."""
        plain = {"algebra": False, "bitsets": False, "threads": 2}
        query = gm.match(graph, pattern).using(**self.options | plain)
        backend = registry.backend_named(query.limit(0).run().backend)
        if not hasattr(backend, "optimise"):
            pytest.skip("this backend does not change tier as it runs")
        gm.backends.register("forgetful", lambda: _Forgetful(backend))
        return tuned(query.using(backend="forgetful"), interpreting=False, thresholds=_AT_ONCE)

    @pytest.fixture
    def _own_backends(self, monkeypatch: pytest.MonkeyPatch) -> None:
        monkeypatch.setattr(registry, "_registered", dict(registry._registered))

    @pytest.mark.usefixtures("_own_backends")
    def test_optimised_code_takes_over_a_count(self) -> None:
        for size in range(24, 64, 4):  # until a run is long enough
            query = self._changing_tier(nx.complete_graph(size), "7-path")
            result = query.run()
            assert result.count == perm(size, 7) // 2
            if result.tier == "quick, optimised":
                return
        pytest.fail("no run changed tier")

    @pytest.mark.usefixtures("_own_backends")
    def test_optimised_code_takes_over_a_listing(self) -> None:
        question = question_of(self._changing_tier(nx.complete_graph(30), "4-path"))
        driver, rows = question.driver(), []
        programs = driver.programs([driver.listing_plan(question.target)])
        deadline = time.monotonic() + 60
        for batch in programs.batches(views_of(question.data).written, None, driver.watch):
            rows += [min(tuple(row), tuple(row[::-1])) for row in batch.tolist()]
            # The threads wait with their next batches, and so have tasks left.
            while programs.compile(0).tier == Tier.QUICK:
                assert time.monotonic() < deadline
                programs.compile(0).review(seconds=60, done=0.5, sharing=2)
                time.sleep(0.01)
        assert programs.selection.tiers == (Tier.QUICK, Tier.OPTIMISED)
        assert len(rows) == len(set(rows)) == perm(30, 4) // 2
