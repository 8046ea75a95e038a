from math import inf
from threading import Event, Thread

import pytest

from dfjsp.core.budget import Budget
from dfjsp.core.crew import on_all_threads


def test_a_thread_that_cannot_start_is_an_error_and_stops_the_others(monkeypatch):
    start, over, stopped = Thread.start, Event(), []

    def start_only_one(thread):
        if thread.name.endswith("_1"):
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(Thread, "start", start_only_one)
    with pytest.raises(RuntimeError, match="can't start"):
        on_all_threads(
            lambda _: stopped.append(over.wait(5)), Budget(inf, 2), lambda: True, over.set
        )
    assert set(stopped) == {True}


def test_work_that_misses_the_first_stop_gets_another():
    stops, over, stopped = [], Event(), []

    def stop():
        stops.append(None)
        if len(stops) > 1:
            over.set()

    on_all_threads(lambda _: stopped.append(over.wait(5)), Budget(inf, 2), lambda: False, stop)
    assert stopped == [True, True]
