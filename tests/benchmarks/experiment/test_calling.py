"""Functions that are told their time, and generators."""

import time
from functools import partial
from pathlib import Path

import pytest

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import compare, read_experiment
from dfjsp.benchmarks.experiment import calling
from dfjsp.benchmarks.experiment.answers import Task, Timeline
from dfjsp.problem.formats.schedules.options import AS_WRITTEN
from support.clock import HOUR, HurryingClock

SHOP = data.load("figure3")
BEST = dfjsp.solve(SHOP, "delivery_time", threads=1).schedule
WORSE = dfjsp.check(SHOP, dfjsp.read_schedule("figure3-table2")).schedule


@pytest.fixture
def call(monkeypatch):
    """Calls a function here, with a limit of 10 on a clock that only `call.now` moves."""
    monkeypatch.setattr(calling, "perf_counter", lambda: run.now)
    monkeypatch.setattr(calling, "tell", lambda kind, step: run.sent.append(step.seconds))

    def run(function):
        run.now, run.sent = 0, []
        task = Task(dfjsp.Single("delivery_time"), 1, 10, ("makespan", "quality"))
        answer = calling.call(function, SHOP, task, AS_WRITTEN)
        if isinstance(answer.schedules, str):
            return answer.failure
        return [dfjsp.check(SHOP, each).objectives.delivery_time for each in answer.schedules]

    return run


def test_a_function_gets_only_what_it_names(call):
    got = []

    def asks(instance, goal, seed, front, *, time_limit=0):
        got.append((time_limit, front))

    call(asks)
    call(partial(asks, time_limit=3))
    call(lambda instance, goal, seed, front="mine", **others: got.append((others, front)))
    assert got == [(10, ("makespan", "quality")), (3, ("makespan", "quality")), ({}, "mine")]


def test_only_a_function_that_knows_its_time_may_hand_in_a_moment_late(call):
    def late(*arguments, **options):
        call.now = 10.1
        return BEST

    assert call(late) == "timeout"
    assert call(lambda instance, goal, seed, time_limit: late()) == [44]


def test_the_last_yield_within_the_limit_counts_as_it_was_when_yielded(call):
    def endless(instance, goal, seed):
        rows = list(BEST)
        for call.now in range(10**9):
            if call.now in (4, 11):
                rows[:] = WORSE if call.now == 4 else BEST
            yield rows if call.now % 2 else None

    assert call(endless) == [50]
    assert call.sent == [1, 5]


def test_a_generator_that_ends_lists_its_schedules_unless_it_knows_its_time(call):
    assert call(lambda instance, goal, seed: iter([BEST, WORSE])) == [44, 50]
    assert call(lambda instance, goal, seed, time_limit: iter([BEST, WORSE])) == [50]
    assert call(lambda instance, goal, seed: iter(BEST)) == [44]
    assert call(lambda instance, goal, seed: iter([BEST, "nonsense"])) == "unreadable"
    assert call(lambda instance, goal, seed: iter([])) == "unreadable"


def test_a_timeline_keeps_few_entries_and_always_the_last():
    timeline = Timeline()
    for seconds in (n / 1000 for n in range(60_001)):
        timeline.add(seconds, seconds)
    kept = list(timeline)
    assert len(kept) <= 230
    assert kept == sorted(kept)
    assert kept[-1] == 60


def test_a_generator_that_hangs_is_killed_and_keeps_its_last_yield(monkeypatch, is_gone):
    worse, best = WORSE, BEST

    def stuck(instance, goal, seed):
        import os

        yield worse
        time.sleep(0.05)
        yield best
        time.sleep(0.3)
        Path(f"{os.getpid()}.hangs").touch()
        time.sleep(1000)

    HurryingClock(monkeypatch.setattr, ["dfjsp.core.process"])
    options = {"goal": "delivery_time", "runs": 1, "run_limit": HOUR, "workers": 1, "out": "out"}
    [row] = compare(SHOP, stuck, **options).to_dict("records")
    assert (row["mean"], row["hits"], row["seconds"]) == (44, 1, HOUR)
    traces = read_experiment("out").traces
    assert traces[["value", "gap"]].to_numpy().tolist() == [[50, 6], [44, 0], [44, 0]]
    assert traces["seconds"].is_monotonic_increasing
    assert all(is_gone(file.stem) for file in Path().glob("*.hangs"))
