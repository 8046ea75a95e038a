"""What is CP-SAT's alone. tests/milp/test_optimise.py has what it shares with the MILPs."""

import sys
from math import inf

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import Instance, Option, Order, Route, Unit, Weighted
from dfjsp.core.budget import Budget
from dfjsp.exact import cpsat
from support import brute_force, cases
from support.models import incumbent_for, presolved, proven_value
from support.shops import copies, long_dated, long_times

needs_cpsat = pytest.mark.skipif(not cpsat.available(), reason="needs the extra cpsat")


@needs_cpsat
@pytest.mark.parametrize("goal", ["delivery_time", "makespan"])
@pytest.mark.parametrize("name", ["copies", "zero-times", "routes-differ-by-unit", "release-times"])
def test_the_hint_is_a_whole_solution(name, goal):
    from ortools.sat.python import cp_model

    from dfjsp.exact.cpsat.model import IntervalModel

    incumbent = incumbent_for(copies(3) if name == "copies" else cases.load(name), goal)
    model = IntervalModel(incumbent.subproblem, *presolved(incumbent), Budget(inf)).model
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.objective_value == incumbent.cost


@needs_cpsat
@pytest.mark.parametrize("long", [10**5, 10**8])
def test_cpsat_proves_long_times(long):
    for seed in range(18):
        instance, goal = long_times(seed, long), ["delivery_time", "makespan"][seed % 2]
        assert proven_value(cpsat, incumbent_for(instance, goal)) == brute_force.optimum(
            instance, goal
        )


# Given these times unrounded, OR-Tools 9.15 proves a false optimum or raises an IndexError.
MISLEADING = [
    *((seed, "late_orders") for seed in (276, 584, 668, 885, 1109)),
    *((seed, "max_workload") for seed in (775, 789, 957, 2707)),
]


@needs_cpsat
@pytest.mark.filterwarnings("ignore:the times span more than")
@pytest.mark.parametrize(("seed", "goal"), [*MISLEADING, *enumerate(brute_force.TWELVE)])
def test_beyond_its_range_cpsat_gives_a_close_and_true_bound(seed, goal):
    instance = long_dated(seed, 10**10)
    incumbent, optimum = incumbent_for(instance, goal), brute_force.optimum(instance, goal)
    cpsat.minimise(incumbent, Budget(inf))
    assert not incumbent.contradicted
    assert optimum * (1 - 1e-6) <= incumbent.subproblem.costs.value(incumbent.bound) <= optimum


@needs_cpsat
def test_a_gap_that_rounding_leaves_is_explained():
    instance = long_dated(0, 10**12)
    with pytest.warns(dfjsp.DfjspWarning, match="CP-SAT's proof cannot be trusted"):
        result = dfjsp.solve(instance, "delivery_time", method="cpsat", time_limit=None)
    assert result.status == "feasible"
    assert result.bound < brute_force.optimum(instance, "delivery_time") <= result.value


@needs_cpsat
def test_times_in_thirds_are_proven_within_the_tolerance():
    def in_thirds(route):
        operations = [[replace(o, time=o.time / 3) for o in each] for each in route.operations]
        return replace(route, operations=operations)

    whole = long_dated(0, 30)
    orders = [replace(order, routes=list(map(in_thirds, order.routes))) for order in whole.orders]
    instance = replace(whole, orders=orders)
    result = dfjsp.solve(instance, "delivery_time", method="cpsat")
    assert result.status == "optimal"
    assert result.value == pytest.approx(brute_force.optimum(instance, "delivery_time"), rel=1e-12)


@needs_cpsat
def test_a_shop_that_misleads_the_default_settings():
    def order(name, times, transport, *dates):
        return Order(name, [Route("U", [[Option("M", t)] for t in times], transport)], *dates)

    orders = [
        order("A", [27, 40, 22], 26, 0, 98.5),
        order("B", [23, 28, 28, 26], 33, 0, 199, None, 4),
        order("C", [31], 39, 17, 75.5, None, 0.5),
        order("D", [39], 23),
        order("E", [28], 34, 6, 57, None, 0),
    ]
    instance, goal = Instance("one", [Unit("U", ["M"])], orders), Weighted({"tardiness": 0.5})
    assert proven_value(cpsat, incumbent_for(instance, goal)) == brute_force.optimum(instance, goal)


@needs_cpsat
def test_units_that_differ_by_less_than_a_step_are_no_twins():
    def order(name, deadline, *by_unit):
        routes = [
            Route(u, [[Option(*each) for each in op]]) for u, op in zip("UV", by_unit, strict=True)
        ]
        return Order(name, routes, deadline=deadline)

    s, units = 10**10, [Unit(name, ["M", "N"]) for name in "UV"]
    orders = [
        order("A", 2 * s, [("M", 2 * s, 3), ("N", s, 0)], [("M", 2 * s, 3), ("N", s + 1, 0)]),
        order(
            "B", 3 * s, [("N", 3 * s, 0), ("M", 3 * s, 3)], [("N", 3 * s + 1), ("M", 3 * s + 1, 3)]
        ),
    ]
    result = dfjsp.solve(Instance("alike", units, orders), "production_cost", method="cpsat")
    assert (result.status, result.value) == ("optimal", 0)


def test_without_the_extra_cpsat_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert "pip install" in cpsat.refusal(
        incumbent_for(cases.load("figure3"), "makespan").subproblem
    )
