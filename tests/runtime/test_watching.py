"""Timeouts, Ctrl-C and progress."""

import os
import signal
import threading
import time

import pytest

import gm
from gm.frontend.query import tuned
from gm.runtime import watch
from tests.using import BACKENDS, all_stopped, complete, endless, query

KARATE = gm.datasets.karate()
TRIANGLES = query(KARATE, "triangle")
STARTS = pytest.mark.parametrize("interpreting", [True, False], ids=["default", "compiled"])


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_timeout_stops_the_work_inside_one_root(backend):
    with pytest.raises(gm.Timeout, match=r"0\.2 s") as raised:
        endless(backend=backend, timeout=0.2).where(a=0).count()
    assert isinstance(raised.value, TimeoutError)
    assert all_stopped()
    assert tuned(TRIANGLES.using(backend=backend), interpreting=False).count() == 45


@pytest.mark.parametrize("backend", BACKENDS)
def test_python_runs_beside_a_count_and_can_interrupt_it(backend):
    reports = []

    def interrupt_once_running(fraction):
        reports.append(fraction)
        if len(reports) % 40 == 3:  # Python drops one that lands in a collector's callback
            threading.Thread(target=os.kill, args=(os.getpid(), signal.SIGINT)).start()

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            endless(backend=backend, progress=interrupt_once_running).count()
    finally:
        signal.signal(signal.SIGINT, usual)
    assert all_stopped()


@STARTS
def test_the_consumer_does_not_use_up_the_timeout(monkeypatch, interpreting):
    slept, now = [], time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: now() + 100 * len(slept))
    slept.extend(tuned(TRIANGLES.using(timeout=50), interpreting=interpreting))
    assert len(slept) == 45


@pytest.mark.parametrize(
    "run",
    [
        gm.Query.count,
        gm.Query.first,
        gm.Query.to_numpy,
        lambda q: q.count_by("a"),
        lambda q: list(q.limit(0)),
        lambda q: list(q.limit(10)),
    ],
)
@STARTS
def test_progress_rises_to_one(run, interpreting):
    reports = []
    run(tuned(TRIANGLES.using(progress=reports.append), interpreting=interpreting))
    assert reports == sorted(reports)
    assert reports[0] >= 0
    assert reports[-1] == 1.0


def test_many_short_programs_report_progress():
    reports = []
    gm.motifs(gm.datasets.power_law(1000, 5000), 4, backend="llvm", progress=reports.append)
    assert reports == sorted(reports)
    assert len(set(reports)) > 3


@pytest.mark.parametrize("run", [gm.Query.count, list])
def test_a_progress_function_that_raises_stops_the_query(run):
    countdown = iter([3, 2, 1, 0])
    with pytest.raises(ZeroDivisionError):
        run(endless(progress=lambda _: 1 / next(countdown)))
    assert all_stopped()


def test_the_bar_goes_to_standard_error(capsys, monkeypatch):
    monkeypatch.setattr(watch, "_BAR_DELAY", 0)
    triangles = query(complete(100), "triangle")
    triangles.count()
    assert capsys.readouterr() == ("", "")
    triangles.using(progress=True).count()
    out, err = capsys.readouterr()
    assert out == ""
    assert "elapsed" in err
