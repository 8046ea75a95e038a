"""The bound on the busiest machine's work, held to enumeration, and the search that meets it."""

from math import inf
from random import Random

import numpy as np
import pytest
from hypothesis import given, strategies as st

import dfjsp
from dfjsp import Instance, Option, Order, Route, Single, Unit, Weighted
from dfjsp.core.budget import Budget
from dfjsp.core.costs import make_costs
from dfjsp.core.shop import make_shop
from dfjsp.core.subproblem import Incumbent, Subproblem
from dfjsp.exact import cpsat
from dfjsp.milp import assignment
from dfjsp.milp.assignment.bound import weighted_bound
from support import brute_force, cases, strategies
from support.methods import assert_equals_enumeration

ALONE = Single("max_workload")
GOALS = st.sampled_from(
    [
        ALONE,
        Weighted({"max_workload": 3, "total_workload": 0.44}),
        Weighted({"max_workload": 1, "production_cost": 0.02, "quality": 1}),
        Weighted({"max_workload": 2, "latest_delivery": 1, "delivery_time": 0.3}),
    ]
)


def incumbent_for(instance, goal=ALONE):
    shop = make_shop(instance)
    return Incumbent(Subproblem(shop, make_costs(shop, goal.linear(instance))))


def shop_of(*operations):
    """Orders of one operation, each given by its times on the machines A, B and C."""
    routes = ([Route("U", [list(map(Option, "ABC", times))])] for times in operations)
    return Instance(
        "shop", [Unit("U", ["A", "B", "C"])], [Order(f"O{n}", r) for n, r in enumerate(routes)]
    )


@given(strategies.instances(max_machines=3, max_operations=2), GOALS)
def test_the_bound_never_exceeds_the_optimum(instance, goal):
    incumbent = incumbent_for(instance, goal)
    assignment.raise_bound(incumbent, Budget(inf))
    assert incumbent.subproblem.costs.value(incumbent.bound) <= brute_force.optimum(instance, goal)


@given(strategies.instances(max_machines=3, max_operations=2), GOALS, st.integers(0, 2**32))
def test_any_weights_give_a_bound(instance, goal, seed):
    shop, costs, _ = incumbent_for(instance, goal).subproblem
    weights = np.random.default_rng(seed).integers(1, 2**62, shop.arrays.first_machine[-1])
    bound = weighted_bound(shop.arrays, costs, np.ones(len(shop.options), bool), weights)
    assert costs.value(bound) <= brute_force.optimum(instance, goal)


@pytest.mark.parametrize(
    ("operations", "even_share", "optimum"),
    [
        ([(1, 3, 3)] * 10, 4, 6),
        # The LP gives 6 only by splitting the options of length 9 among two machines.
        ([(4, 9, 9)] * 3, 4, 9),
        ([(10**11 + 1, 3 * 10**11 + 3, 3 * 10**11 + 3)] * 10, 4 * 10**11 + 4, 6 * 10**11 + 6),
    ],
)
def test_slow_machines_and_long_options_raise_the_bound(operations, even_share, optimum):
    incumbent = incumbent_for(shop_of(*operations))
    value = incumbent.subproblem.costs.value
    assert value(incumbent.bound) == even_share
    assignment.raise_bound(incumbent, Budget(inf))
    assert value(incumbent.bound) == optimum


def test_without_time_the_bound_is_still_true():
    incumbent = incumbent_for(shop_of(*[(1, 3, 3), (2, 1, 5)] * 5))
    relaxation = assignment.raise_bound(incumbent, Budget(0))
    assignment.balance(incumbent, relaxation, Budget(inf), patience=100)
    assert not incumbent.contradicted and incumbent.bound <= incumbent.cost == 5


@pytest.mark.parametrize(("units", "reached"), [(1, 60), (3, 61)])
def test_balancing_comes_close_to_a_planted_even_load(units, reached):
    """Each machine's hidden share is 60, and no other option is faster."""
    random, machines = Random(units), ["A", "B", "C"]
    names, orders = [f"U{n}" for n in range(units)], []
    for home in names:
        cuts = [np.diff([0, *sorted(random.sample(range(1, 60), 7)), 60]) for _ in machines]
        for times in zip(*cuts, strict=True):

            def route(unit, home=home, times=times):
                def option(machine, own, time):
                    is_hidden = (unit, machine) == (home, own)
                    return Option(machine, int(time) + (not is_hidden) * random.randint(0, 1))

                pairs = zip(machines, times, strict=True)
                return Route(unit, [[option(m, *pair) for m in machines] for pair in pairs])

            orders.append(Order(f"O{len(orders)}", list(map(route, names))))
    incumbent = incumbent_for(Instance("planted", [Unit(n, machines) for n in names], orders))
    relaxation = assignment.raise_bound(incumbent, Budget(inf))
    assignment.balance(incumbent, relaxation, Budget(inf), patience=1)
    rounded = incumbent.cost
    assignment.balance(incumbent, relaxation, Budget(inf), patience=500)
    assert incumbent.bound == 60 <= incumbent.cost <= reached < rounded


@pytest.mark.parametrize("seed", range(12))
def test_auto_equals_enumeration_without_or_tools(seed, monkeypatch):
    monkeypatch.setattr(cpsat, "available", lambda: False)
    instance = strategies.random_instance(seed, max_orders=4, max_machines=3, max_operations=2)
    assert_equals_enumeration(instance, ALONE, "auto")


@cases.needs_public
@pytest.mark.parametrize(
    ("path", "bound"), [("open/behnke60.txt", 356), ("dfjsp/dhfjsp_li/20J3F.txt", 47)]
)
def test_the_bound_on_public_shops(path, bound):
    incumbent = incumbent_for(dfjsp.read(cases.PUBLIC / path))
    assignment.raise_bound(incumbent, Budget(inf))
    assert incumbent.bound == bound
