"""The three model-based methods by themselves: limits, symmetry, magnitudes, size."""

import os
from math import inf

import pyomo.environ as pyo
import pytest
from hypothesis import given, settings, strategies as st

import dfjsp
from dfjsp.benchmarks.generator import generate
from dfjsp.core.budget import Budget
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.exact import cpsat
from dfjsp.milp import scaling
from dfjsp.milp.optimise import prepare
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit
from support import brute_force, cases, strategies
from support.models import (
    compact,
    incumbent_for,
    one_shop,
    optimise,
    paper,
    presolved,
    proven_value,
)
from support.shops import copies, long_times

needs_cpsat = pytest.mark.skipif(not cpsat.available(), reason="needs the extra cpsat")
MILPS = [pytest.param(paper, id="paper"), pytest.param(compact, id="compact")]
every_method = pytest.mark.parametrize(
    "method", [*MILPS, pytest.param(cpsat, id="cpsat", marks=needs_cpsat)]
)
MINIMISED = ["delivery_time", "makespan", "production_cost", "pollution"]


@every_method
@settings(max_examples=20)
@given(instance=strategies.instances(), names=st.permutations(MINIMISED), data=st.data())
def test_two_limits_with_no_plan_to_start_from(method, instance, names, data):
    goal, *limited = names[:3]
    front = sorted(brute_force.front(instance, (goal, *limited)))
    caps = [data.draw(st.sampled_from(front))[n] for n in (1, 2)]
    within = [value for value, a, b in front if a <= caps[0] and b <= caps[1]]
    incumbent = incumbent_for(instance, goal, **dict(zip(limited, caps, strict=True)))
    value = proven_value(method, incumbent)
    assert value == min(within) if within else (incumbent.plan, incumbent.bound) == (None, NO_PLAN)


@every_method
def test_a_limit_that_only_waiting_breaks_is_proven_impossible(method):
    incumbent = incumbent_for(one_shop(*[[{"A": 2}, {"B": 3}]] * 3), "pollution", delivery_time=23)
    method.minimise(incumbent, Budget(inf))
    assert (incumbent.plan, incumbent.bound) == (None, NO_PLAN)


@every_method
def test_twins_keep_the_optimum(method):
    for instance in copies(2), copies(3, costs=(5, 1, 1)):
        for goal in "makespan", dfjsp.Weighted({"delivery_time": 1, "transport_cost": 2}):
            incumbent = incumbent_for(instance, goal)
            assert proven_value(method, incumbent) == brute_force.optimum(instance, goal)


@pytest.mark.parametrize("method", MILPS)
@pytest.mark.parametrize("name", ["copies", "zero-times", "routes-differ-by-unit", "release-times"])
def test_the_starting_plan_is_a_solution_of_the_model(method, name):
    incumbent = incumbent_for(copies(3) if name == "copies" else cases.load(name), "delivery_time")
    plan, domains = presolved(incumbent)
    grid = scaling.coarse_grid(incumbent.subproblem, domains)
    model, _, divisor = prepare(method.FORMULATION, incumbent.subproblem, plan, grid, Budget(inf))
    for variable in model.component_data_objects(pyo.Var):
        if variable.is_binary():
            variable.fix(variable.value or 0)
    assert optimise(model) * divisor == pytest.approx(incumbent.cost)


@pytest.mark.parametrize("method", MILPS)
@pytest.mark.filterwarnings("ignore:the times span")
@pytest.mark.parametrize("long", [10**5, 10**7, 10**12])
def test_no_bound_exceeds_the_optimum_at_any_magnitude(method, long):
    """DFJSP_TRIALS and DFJSP_SOLVER widen this to the check that docs/solvers.md reports."""
    for seed in range(int(os.environ.get("DFJSP_TRIALS", "9"))):
        instance = long_times(seed, long)
        index = dfjsp.Index(ideals={"delivery_time": 3 * long + 77})
        goal = ["delivery_time", "makespan", index][seed // 3 % 3]
        incumbent = incumbent_for(instance, goal)
        method.minimise(incumbent, Budget(inf), os.environ.get("DFJSP_SOLVER", "highs"))
        optimum, bound = (
            brute_force.optimum(instance, goal),
            incumbent.subproblem.costs.value(incumbent.bound),
        )
        assert not incumbent.contradicted, seed
        assert optimum - (abs(optimum) + 1) * 1e-4 <= bound <= optimum, seed


def test_a_shop_that_misleads_the_presolve_of_highs():
    def order(name, *by_unit):
        def route(unit, transport, *operations):
            return Route(
                unit, [[Option(*each) for each in op.items()] for op in operations], transport
            )

        return Order(name, [route(unit, *each) for unit, each in zip("UV", by_unit, strict=True)])

    orders = [
        order("A", (0, {"M1": 200004}), (0, {"M1": 200003})),
        order("B", (0, {"M1": 500003}), (2, {"M1": 500002})),
        order("C", *[(100003, {"M0": 1, "M1": 200002})] * 2),
        order(
            "D",
            (2, {"M1": 100002, "M0": 200005}, {"M0": 300004}),
            (0, {"M1": 100004, "M0": 200003}, {"M0": 300002}),
        ),
    ]
    instance = Instance("long", [Unit(name, ["M0", "M1"]) for name in "UV"], orders)
    result = dfjsp.solve(instance, "delivery_time", method="paper", threads=1)
    assert (result.status, result.value) == (
        "optimal",
        brute_force.optimum(instance, "delivery_time"),
    )


def priced_shop(*orders):
    """One unit. An order is its release, then (time, cost) on A and on B for each operation."""

    def order(i, release, *operations):
        options = [[Option("A", *a), Option("B", *b)] for a, b in operations]
        return Order(f"O{i}", [Route("U", options)], release)

    return Instance("priced", [Unit("U", ["A", "B"])], [order(i, *o) for i, o in enumerate(orders)])


def test_rounding_in_long_times_does_not_lift_a_bound_by_a_tick():
    instance = priced_shop(
        (5, [(8, 0), (100009, 0)]),
        (0, [(100009, 0), (100004, 0)], [(100007, 0), (8, 0)]),
        (4, [(100001, 0), (100003, 0)]),
        (2, [(100009, 0), (100009, 0)]),
    )
    optimum = brute_force.optimum(instance, "makespan")
    assert proven_value(compact, incumbent_for(instance, "makespan")) == optimum == 200015


@pytest.mark.parametrize(
    "orders",
    [
        [
            (2, [(200001, 1), (200009, 2)]),
            (9, [(200005, 2), (200002, 2)], [(200002, 2), (200004, 2)]),
            (1, [(200002, 8), (200002, 1)]),
            (1, [(200002, 1), (200001, 2)]),
        ],
        [
            (2, [(100001, 7), (100002, 6)]),
            (2, [(100009, 8), (100002, 2)], [(2, 6), (100001, 2)]),
            (1, [(100008, 1), (2, 6)]),
            (1, [(100002, 1), (100001, 4)]),
        ],
    ],
)
def test_rounding_in_long_dear_times_does_not_hide_a_small_cost(orders):
    instance, goal = priced_shop(*orders), dfjsp.Weighted({"makespan": 10**6, "production_cost": 1})
    incumbent, optimum = incumbent_for(instance, goal), brute_force.optimum(instance, goal)
    with pytest.warns(dfjsp.DfjspWarning, match="could hide"):
        compact.minimise(incumbent, Budget(inf))
    assert not incumbent.contradicted
    assert optimum - 10**4 < incumbent.subproblem.costs.value(incumbent.bound) < optimum


@pytest.mark.parametrize("method", ["paper", "compact"])
@pytest.mark.parametrize("time", ["makespan", "delivery_time"])
def test_a_tick_dearer_than_a_solver_can_hold(method, time):
    goal = dfjsp.Weighted({time: 1e15, "production_cost": 1})
    result = dfjsp.solve(priced_shop((0, [(0, 1), (1, 0)])), goal, method=method)
    assert (result.status, result.value) == ("optimal", 1)


def test_times_beyond_the_range_get_a_weaker_bound_and_the_reason():
    instance = one_shop([{"A": 10**9 + 1}], [{"A": 10**9 + 2}])
    with pytest.warns(dfjsp.DfjspWarning, match="use method cpsat"):
        result = dfjsp.solve(instance, "delivery_time", method="compact")
    assert (result.status, result.value) == ("feasible", 3 * 10**9 + 4)
    assert 2.9999e9 < result.bound < result.value


@pytest.mark.parametrize("method", MILPS)
def test_the_solver_gives_its_word_on_a_closed_incumbent(method, monkeypatch):
    incumbent = incumbent_for(cases.load("table8-01"), "delivery_time")
    presolved(incumbent)
    assert incumbent.closed
    claims = []
    monkeypatch.setattr(incumbent, "raise_bound", claims.append)
    method.minimise(incumbent, Budget(inf))
    assert max(claims) == incumbent.cost


@every_method
def test_a_budget_that_ends_during_the_build_leaves_the_plan_and_says_nothing(method, capfd):
    budget = Budget(inf)
    incumbent = incumbent_for(cases.load("table6-05"), "delivery_time")
    offer = incumbent.offer
    incumbent.offer = lambda plan: budget.interrupt.set() or offer(plan)
    plain_bound = incumbent.bound
    method.minimise(incumbent, budget)
    assert incumbent.plan is not None
    assert incumbent.bound == plain_bound
    assert capfd.readouterr() == ("", "")


@every_method
def test_a_subproblem_too_large_is_refused_with_a_method_that_can(method):
    large = generate("table6-24", seed=1, orders=200, units=8)
    assert "auto" in method.refusal(incumbent_for(large, "delivery_time").subproblem)
    assert (
        method.refusal(incumbent_for(cases.load("table6-01"), "delivery_time").subproblem) is None
    )
