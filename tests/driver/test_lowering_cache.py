from types import SimpleNamespace

import networkx as nx
import pytest

import gm
from gm.cost.cardinality import model_of
from gm.driver import short_path
from gm.driver.cache import lowered
from gm.driver.cache.lowered import lowering_of
from gm.graph.graph import data_of
from gm.plan.layout import Source
from gm.plan.printing import program_text
from gm.recent import Recent
from gm.settings import Settings
from tests.planning import chain_plan, model, skewed_graph

KEEPING = SimpleNamespace(keeps_translations=True)


@pytest.fixture
def lowerings(monkeypatch, tmp_path):
    """Has an item for each plan that was lowered. `forget` stands for a new process."""

    class Lowerings(list):
        def forget(self):
            monkeypatch.setattr(lowered, "_LOWERINGS", Recent(8))

    runs, lower = Lowerings(), lowered.lower
    monkeypatch.setattr(lowered, "lower", lambda *given: runs.append(1) or lower(*given))
    monkeypatch.setenv("GM_CACHE_DIR", str(tmp_path))
    runs.forget()
    return runs


def lowering(pattern="P3", backend=KEEPING, profile=False, **settings):
    plan = chain_plan(pattern, induced=True)
    return lowering_of(plan, model().statistics, Settings(**settings), profile, backend)


def test_a_later_process_lowers_only_if_the_program_is_read(lowerings):
    first = lowering()
    interface, text = first.interface, program_text(first.program)
    lowerings.forget()
    later = lowering()
    assert (first.was_stored, later.was_stored) == (False, True)
    assert (later.interface, later.program.fingerprint) == (interface, first.program.fingerprint)
    assert len(lowerings) == 1
    assert program_text(later.program) == text


def test_all_that_shapes_a_program_is_in_its_fingerprint(lowerings):
    kinds = [lowering(), lowering("P4"), lowering(profile=True), lowering(prefetching=False)]
    assert len({kind.program.fingerprint for kind in kinds}) == 4


@pytest.mark.parametrize("given", [{"backend": object()}, {"caching": False}])
def test_otherwise_a_backend_gets_a_plain_program(lowerings, tmp_path, given):
    plain = lowering(**given)
    assert plain.interface.inputs
    assert type(plain.program) is gm.plan.ir.Program
    assert not (tmp_path / "plans").exists()


def test_one_program_serves_two_graphs_with_the_numbers_of_each(lowerings):
    plan, settings = chain_plan("house", induced=True), Settings()
    for statistics in (model().statistics, model_of(data_of(skewed_graph())).statistics):
        interface = lowering_of(plan, statistics, settings, False, object()).interface
        inputs = interface.on_graph(statistics, settings.thresholds).inputs
        assert (Source.NUMBER, statistics.vertices) in inputs
    assert len(lowerings) == 1


def test_the_bytecode_of_a_census_is_read_from_disk(lowerings, monkeypatch):
    network = nx.gnm_random_graph(12, 25, seed=1)
    short_path._prepared.cache_clear()
    first = gm.orbits(network, 4)
    short_path._prepared.cache_clear()
    monkeypatch.setattr(short_path, "encode", lambda *_, **__: pytest.fail("it was made again"))
    assert (gm.orbits(network, 4) == first).all()
    assert first[:, 0].tolist() == [degree for _, degree in network.degree]
