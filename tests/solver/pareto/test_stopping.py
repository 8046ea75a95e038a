"""A search that is cut short returns checked points, spread along the front, and says so."""

import signal
from itertools import count

import dfjsp
from dfjsp import pareto
from dfjsp.heuristic.dispatch import dispatch
from dfjsp.problem.objectives import best_total
from dfjsp.solver.pareto import labels
from dfjsp.solver.pareto.archive import Archive, Space
from dfjsp.solver.pareto.assignments import by_orders
from dfjsp.solver.pareto.points import checked_points
from support import cases


def assert_partial(instance, front):
    assert not front.complete
    for point in front:
        verdict = dfjsp.check(instance, point.schedule)
        assert (verdict.violations, verdict.objectives) == ((), point.objectives)
    assert min(p.objectives.pollution for p in front) == best_total(instance, "pollution")
    assert max(p.objectives.quality for p in front) == best_total(instance, "quality")


def test_no_time_at_all_still_gives_each_objective_a_point():
    instance = cases.load("table6-12")
    front = pareto(instance, time_limit=0)
    assert_partial(instance, front)
    assert len(front) >= 5
    assert not front.interrupted


def test_ctrl_c_returns_the_points_so_far():
    instance = cases.load("table6-12")
    front = pareto(instance, time_limit=None, progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert_partial(instance, front)
    assert front.interrupted
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_checking_the_first_points_waits_for_no_compiler(monkeypatch):
    names = "pollution", "quality"
    space = Space(cases.load("table6-06"), names)
    archive = Archive(space, [dispatch(space.shop, costs) for costs in space.columns])
    monkeypatch.delattr(labels, "_covered")
    points, complete = checked_points(archive, names, lambda: True)
    assert (len(points), complete) == (2, False)


def test_points_that_there_is_no_time_to_check_are_dropped_evenly():
    names = "production_cost", "transport_cost"
    space = Space(cases.load("table6-06"), names)
    archive = Archive(space, [dispatch(space.shop, space.columns[0])])
    list(by_orders(archive))
    every, complete = checked_points(archive, names, lambda: False)
    asked = count()
    some, still_complete = checked_points(archive, names, lambda: next(asked) >= 6)
    assert (complete, still_complete) == (True, False)
    assert len(some) == 9 < len(every) / 3
    assert (some[0], some[-1]) == (every[0], every[-1])

    def distance(first, second):
        """As a share of the way from end to end."""
        ends = every[0].objectives, every[-1].objectives
        steps = (first.objectives[name] - second.objectives[name] for name in names)
        return (
            sum(abs(s / (ends[0][n] - ends[1][n])) for s, n in zip(steps, names, strict=True)) / 2
        )

    assert max(min(distance(point, kept) for kept in some) for point in every) < 1 / 8
