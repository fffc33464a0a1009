"""Each change of tier, on a clock and a compiler that are scripted."""

from math import inf

import numpy as np
import pytest

import gm
from gm.backends.health import run_alone
from gm.backends.registry import backend_named
from gm.cost.cardinality import model_of
from gm.cost.thresholds import THRESHOLDS
from gm.driver import tiered_plan, tiers
from gm.frontend.query import question_of
from gm.graph.views import views_of
from gm.kernels.registry import kernel_set
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.bytecode import Ending
from gm.plan.layout import Job, Worker
from gm.runtime.graph_inputs import Inputs
from gm.runtime.interpretation import Slice
from gm.settings import Settings, Tier
from tests.using import complete

KERNELS, ROOTS = kernel_set(None), 100


def marking_if_told_to_hand_over():
    code = Builder("run", job=ir.WORDS, worker=ir.WORDS)
    job, worker = code.parameters
    code.increase(job, Job.INPUTS, worker[Worker.HANDOVER])
    return ir.Program((), (code.finish(),))


class Scripted:
    def __init__(self, at_hand=False):
        self._at_hand = at_hand

    def has_compiled(self, program, kernels):
        return self._at_hand

    def compile(self, program, kernels, quick):
        return lambda job, threads: None

    def optimise(self, program, kernels):
        return lambda job, threads: None


@pytest.fixture
def code_on(monkeypatch):
    monkeypatch.setattr(tiers.threads, "start", lambda work, name: work())
    program = marking_if_told_to_hand_over()
    return lambda backend, kind=tiers.Code: kind(program, backend, KERNELS, THRESHOLDS, inf)


def test_optimised_code_that_is_at_hand_runs_from_the_start(code_on):
    assert [code_on(Scripted(x)).tier for x in (True, False)] == [Tier.OPTIMISED, Tier.QUICK]


@pytest.mark.parametrize(
    ("seconds", "done", "tier"),
    [(100, 0.5, Tier.OPTIMISED), (100, 0.99999, Tier.QUICK), (1e-4, 1e-9, Tier.QUICK)],
    ids=["much is left", "little is left", "too soon to tell"],
)
def test_a_run_is_optimised_only_if_its_progress_says_that_this_pays(code_on, seconds, done, tier):
    code = code_on(Scripted())
    code.review(seconds, done, sharing=2)
    assert code.tier == tier


def test_code_that_has_run_once_is_not_optimised_for_a_second_run_that_may_never_come(code_on):
    code = code_on(Scripted())
    code.ran(100)
    assert code.tier == Tier.QUICK
    code.ran(0)
    assert code.tier == Tier.OPTIMISED


def test_the_interpreter_is_optimised_after_some_use(code_on):
    code, seen = code_on(Scripted(), tiers.InterpreterCode), []
    for _ in range(2):
        code.ran(0.6 * THRESHOLDS.quick_interpreter_seconds)
        code.refresh()
        seen.append(code.tier)
    assert seen == [Tier.QUICK, Tier.OPTIMISED]


def test_optimising_tells_the_quick_code_to_hand_over():
    backend, program = backend_named("llvm"), marking_if_told_to_hand_over()
    quick = backend.compile(program, KERNELS, True)
    assert run_alone(quick, [0]) == [0]
    backend.optimise(program, KERNELS)
    assert run_alone(quick, [0]) == [1]


def share_before(views, schedule, root):
    """The first root alone is next to nothing of the work."""
    return root / ROOTS if root > 1 else 1e-9


def tiered(pattern):
    query = gm.match(complete(ROOTS), pattern).using(algebra=False)
    model = model_of(question_of(query).data)
    return tiered_plan.TieredPlan(query.plan().terms[0].plan, model, Settings(), False, Scripted())


@pytest.fixture
def interpret(monkeypatch, code_on):
    """Each slice does so many roots, for a share of the allowance. Returns the roots done."""

    def run(plan, roots, share):
        each, clock = share * tiered("triangle")._allowance, []

        def one_slice(self, interpreter, abort, goal, root, pause):
            ending = Ending.PAUSED if root + roots < ROOTS else Ending.FINISHED
            clock.append(each)
            return Slice(ending, np.zeros((1, 1), np.uint64), root + roots, each / 1e9)

        monkeypatch.setattr(tiered_plan.Interpretation, "run", one_slice)
        monkeypatch.setattr(tiered_plan.time, "thread_time_ns", lambda: sum(clock))
        monkeypatch.setattr(tiered_plan, "share_before", share_before)
        data = question_of(gm.match(complete(ROOTS), "a")).data
        slices = plan.interpret(code_on(Scripted()), Inputs(views_of(data), KERNELS), 0, None)
        return max(root for _, root, _ in slices)

    return run


def test_the_interpreter_is_not_entered_for_hopeless_work_unless_a_limit_may_end_it():
    assert tiered("triangle").starts_interpreted(limited=False)
    assert not tiered("7-clique").starts_interpreted(limited=False)
    assert tiered("7-clique").starts_interpreted(limited=True)


@pytest.mark.parametrize(
    ("roots", "share", "done"),
    [(25, 0.2, ROOTS), (20, 0.4, 60), (1, 0.2, 1)],
    ids=["within its allowance", "once that is spent", "at once if the rest looks hopeless"],
)
def test_when_the_interpreter_is_left(interpret, roots, share, done):
    assert interpret(tiered("triangle"), roots, share) == done


def test_a_plan_that_is_interpreted_again_and_again_is_compiled_in_the_end(interpret):
    plan, again = tiered("triangle"), []
    for _ in range(2):
        assert interpret(plan, ROOTS, 0.9) == ROOTS
        again.append(plan.starts_interpreted(limited=True))
    assert again == [True, False]
