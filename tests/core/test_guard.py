"""The time limit and Ctrl-C hold even when a method does not look at its budget."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import dfjsp
from dfjsp.solver import entry, genetic
from dfjsp.solver.methods import Method
from support import cases
from support.clock import HOUR, Clock

FIGURE3 = cases.load("figure3")


@pytest.fixture
def release():
    event = threading.Event()
    yield event
    event.set()


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch.setattr)


@pytest.fixture
def use(monkeypatch):
    def use(minimise):
        monkeypatch.setattr(entry, "method_named", lambda *_: Method("stand-in", minimise))

    return use


def test_a_stuck_method_is_left_behind_and_what_it_found_is_kept(use, release, clock):
    def stuck(incumbent, budget):
        incumbent.raise_bound(incumbent.bound + 1)
        clock.pass_the_limit()
        release.wait()

    unsearched = dfjsp.solve(FIGURE3, "delivery_time", time_limit=0)
    use(stuck)
    result = dfjsp.solve(FIGURE3, "delivery_time", time_limit=HOUR)
    assert (result.status, result.interrupted) == ("feasible", False)
    assert result.bound == unsearched.bound + 1
    assert dfjsp.check(FIGURE3, result).feasible


def test_ctrl_c_gives_the_best_so_far_and_is_handed_back(use, release):
    calls = []

    def stuck(incumbent, budget):
        calls.append(budget)
        signal.raise_signal(signal.SIGINT)
        release.wait()

    use(stuck)
    result = dfjsp.solve(FIGURE3, time_limit=None)
    assert (result.status, result.interrupted, result.ideals_proven) == ("feasible", True, False)
    assert [budget.expired for budget in calls] == [True]
    assert result.bound < result.value
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_method_s_error_reaches_the_caller(use):
    use(lambda incumbent, budget: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        dfjsp.solve(FIGURE3)


def test_an_error_in_the_progress_function_stops_the_method(use):
    stopped = threading.Event()

    def until_stopped(incumbent, budget):
        incumbent.raise_bound(incumbent.bound + 1)
        budget.interrupt.wait()
        stopped.set()

    seen = []

    def progress(state):
        if seen:
            raise LookupError
        seen.append(state)

    use(until_stopped)
    with pytest.raises(LookupError):
        dfjsp.solve(FIGURE3, "delivery_time", progress=progress)
    assert stopped.wait(30)


def test_a_genetic_algorithm_without_a_generation_does_not_lend_its_name(
    monkeypatch, release, clock
):
    def stuck(*_, **__):
        clock.pass_the_limit()
        release.wait()

    monkeypatch.setattr(genetic, "evolve", stuck)
    with pytest.warns(dfjsp.DfjspWarning, match="dispatching rule"):
        result = dfjsp.solve(FIGURE3, "weighted", method="cga", time_limit=HOUR)
    assert (result.method, result.status, result.bound) == ("dispatch", "feasible", None)


def test_solves_run_side_by_side_on_other_threads():
    instance = cases.load("table8-10")
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda _: dfjsp.solve(instance, method="paper"), range(2))
    optimum = pytest.approx(cases.expected("table8-10")["index"], abs=1e-12)
    assert [(r.status, r.value) for r in results] == [("optimal", optimum)] * 2
