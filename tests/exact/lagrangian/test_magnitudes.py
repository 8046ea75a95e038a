"""Small shops whose numbers are far apart."""

from math import inf

import pytest

from dfjsp import Instance, Lexicographic, Option, Order, Route, Unit, Weighted, solve
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.data import load
from dfjsp.exact import lagrangian
from dfjsp.exact.lagrangian import loads, sweep
from support import brute_force, models


def route(unit, *operations, **values):
    return Route(unit, [[Option(*option)] for option in operations], **values)


def shop(*orders, release=0):
    units = [Unit(name, ["a", "b"]) for name in "AB"]
    return Instance("x", units, [Order(f"O{i}", o, release) for i, o in enumerate(orders)])


def two_orders(scale, release):
    first = route("A", ("a", 2 * scale), ("a", 6 * scale))
    return shop([first], [route("A", ("a", 5 * scale), ("b", 4 * scale))], release=release)


def near_or_far(times, near=None, **far):
    return shop(*([route("A", ("a", t), **near or {}), route("B", ("a", t), **far)] for t in times))


CASES = {
    "a late release": (two_orders(1, 10**13), "delivery_time"),
    "thirds beside a dear route": (near_or_far([1, 1 / 3], transport_cost=1000), Weighted()),
    "a limit that is dear to keep": (
        near_or_far([1, 2], {"pollution": 1}, transport_time=10**6),
        Lexicographic("pollution", "delivery_time", loss={"pollution": 1}),
    ),
    "no time at all": (
        near_or_far([0], transport_cost=1 / 3),
        Weighted({"delivery_time": 1, "transport_cost": 1e-9}),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_enumerated_optimum_is_proven(name):
    instance, goal = CASES[name]
    result = solve(instance, goal, method="lagrangian", time_limit=None)
    assert result.status == "optimal"
    assert result.value == pytest.approx(
        float(brute_force.optimum(instance, goal)), abs=1e-9, rel=0
    )


def test_a_late_release_does_not_widen_the_tolerance_for_unrounded_times():
    instance = two_orders(1 / 3, 1_800_000_000)
    result = solve(instance, "delivery_time", method="lagrangian", time_limit=None)
    assert result.bound <= brute_force.optimum(instance, "delivery_time") + 1e-6


def test_limits_that_exclude_each_other_are_proven_impossible():
    instance = near_or_far([1, 2, 3], {"pollution": 1}, transport_cost=1)
    incumbent = models.incumbent_for(instance, "delivery_time", pollution=1, transport_cost=1)
    lagrangian.minimise(incumbent, models.budget())
    assert (incumbent.plan, incumbent.bound) == (None, NO_PLAN)


def test_a_search_without_a_deadline_ends_when_memory_allows_no_proof(monkeypatch):
    monkeypatch.setattr(loads, "_SEARCH_BYTES", 1)
    monkeypatch.setattr(sweep, "_WAITING_BYTES", 0)
    incumbent = models.incumbent_for(load("table6-07"), "delivery_time")
    lagrangian.minimise(incumbent, models.budget(seconds=inf))
    assert not incumbent.closed
    assert (
        incumbent.subproblem.costs.value(incumbent.bound)
        < 1155
        <= incumbent.subproblem.costs.value(incumbent.cost)
    )
