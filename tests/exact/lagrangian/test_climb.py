"""Sweeps, the tree on ends and the pooled bound, against enumeration."""

import random
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, strategies as st

from dfjsp import Instance, Option, Order, Route, Unit
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.exact import lagrangian
from dfjsp.exact.lagrangian import end_tree, grid
from dfjsp.exact.lagrangian.context import Context
from dfjsp.exact.lagrangian.end_table import fix, make_table
from dfjsp.exact.lagrangian.pooled import pooled_bound
from dfjsp.exact.lagrangian.targets import Targets
from dfjsp.heuristic.dispatch import dispatch
from dfjsp.problem.goals import Weighted
from support import brute_force, models, strategies
from support.methods import without_beams

GOALS = st.sampled_from(
    [
        *("weighted_delivery_time", "tardiness", "late_orders"),
        Weighted({"tardiness": 0.5, "late_orders": 3, "production_cost": 0.7, "pollution": 2}),
        Weighted({"tardiness": 2, "delivery_time": 0.3, "total_workload": 1}),
    ]
)
SHOPS = strategies.dated_instances(max_orders=4, max_operations=2) | strategies.ruled_instances()


def solved(instance, goal, *settings):
    incumbent = models.incumbent_for(instance, goal)
    with pytest.MonkeyPatch.context() as patch:
        without_beams(patch)
        for setting in settings:
            patch.setattr(*setting)
        lagrangian.minimise(incumbent, models.budget(threads=2))
    assert not incumbent.contradicted
    return incumbent


def value(incumbent, cost):
    return incumbent.subproblem.costs.value(cost)


@pytest.mark.parametrize("slots", [4, grid._MAX_SLOTS])
@given(instance=SHOPS, goal=GOALS)
def test_targets_reach_the_enumerated_optimum(slots, instance, goal):
    incumbent = solved(instance, goal, (grid, "_MAX_SLOTS", slots))
    if brute_force.outcomes(instance):
        assert incumbent.closed
        assert value(incumbent, incumbent.cost) == brute_force.optimum(instance, goal)
    else:
        assert (incumbent.plan, incumbent.bound) == (None, NO_PLAN)


def parallel_shop(seed, machines, orders=7, weight=lambda draw: draw.randint(1, 9)):
    """Identical machines and due dates that clash."""
    draw, names = random.Random(seed), [f"M{k}" for k in range(machines)]

    def order(name):
        time = draw.randint(1, 30)
        route = Route("U", [[Option(machine, time) for machine in names]])
        return Order(name, [route], due=draw.randint(0, 80 // machines), weight=weight(draw))

    return Instance("parallel", [Unit("U", names)], [order(f"O{i}") for i in range(orders)])


def list_schedules(instance):
    """Each sequence's weighted tardiness and ends, with each order on the first free machine."""
    for sequence in permutations(enumerate(instance.orders)):
        free, ends, cost = [0] * len(instance.units[0].machines), [0] * len(sequence), 0
        for number, order in sequence:
            ends[number] = min(free) + order.routes[0].operations[0][0].time
            free[free.index(min(free))] = ends[number]
            cost += order.weight * max(0, ends[number] - order.due)
        yield cost, ends


@pytest.mark.parametrize("memory", [0, end_tree._OPEN_BYTES], ids=["sweeps take over", "tree"])
@pytest.mark.parametrize("seed", range(9))
def test_parallel_machines_reach_the_best_of_all_sequences(seed, memory):
    instance = parallel_shop(seed, machines=1 + seed % 3)
    incumbent = solved(instance, "tardiness", (end_tree, "_OPEN_BYTES", memory))
    assert incumbent.closed
    assert value(incumbent, incumbent.cost) == min(list_schedules(instance))[0]


@pytest.mark.parametrize(
    "weight",
    [lambda draw: draw.uniform(1, 10), lambda draw: draw.choice([1, 10**9 + 7, 3 * 10**9])],
    ids=["many digits", "far apart"],
)
@pytest.mark.parametrize("seed", range(4))
def test_the_tree_on_ends_takes_any_weights(seed, weight):
    instance = parallel_shop(seed, machines=1 + seed % 2, orders=6, weight=weight)
    incumbent = solved(instance, "tardiness")
    assert incumbent.closed
    best = min(list_schedules(instance))[0]
    assert float(value(incumbent, incumbent.cost)) == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_fixing_at_any_prices_keeps_every_schedule_below_the_cutoff(seed):
    instance = parallel_shop(seed, machines=1 + seed % 3, orders=5)
    incumbent = models.incumbent_for(instance, "tardiness")
    shop, costs, _ = incumbent.subproblem
    assert (shop.tick, costs.unit, costs.offset) == (1, 1, 0)
    context = Context(incumbent, dispatch(shop, costs), threads=1)
    table, scale = make_table(context, np.arange(5)), context.grid.scale
    schedules = sorted(list_schedules(instance))
    cutoff, width = schedules[20][0] + 1, table.cost.shape[1]
    prices = np.random.default_rng(seed).exponential(scale, (1, width)) * np.linspace(2, 0, width)
    bound, (first, stop) = fix(table, table.whole, prices.astype(np.float32), cutoff * scale)
    assert bound <= schedules[0][0] * scale
    assert (stop - first).sum() < 5 * width
    for cost, ends in schedules:
        assert cost >= cutoff or ((first <= ends) & (ends < stop)).all()


@given(SHOPS, GOALS)
def test_the_pooled_bound_is_a_bound(instance, goal):
    incumbent = models.incumbent_for(instance, goal)
    if brute_force.outcomes(instance):
        bound = value(incumbent, pooled_bound(incumbent.subproblem))
        assert bound <= brute_force.optimum(instance, goal)


def test_the_pooled_bound_is_exact_on_one_machine():
    instance = parallel_shop(0, machines=1, orders=4)
    incumbent = models.incumbent_for(instance, "weighted_delivery_time")
    optimum = brute_force.optimum(instance, "weighted_delivery_time")
    assert value(incumbent, pooled_bound(incumbent.subproblem)) == optimum


def test_targets_settle_where_the_work_grows_fourfold():
    targets, lower, rises = Targets(1, 1, float("inf")), 0, []
    for _ in range(8):
        target = targets.next(lower, 10**6)
        targets.note(int(1000 * 2 ** (target / 10)))
        lower, rises = target, [*rises, target - lower]
    assert rises[-1] == pytest.approx(20, abs=1)


@pytest.mark.parametrize("gap", [101, 150, 171, 10_000])
def test_targets_that_are_given_up_fall_to_the_least_and_then_end(gap):
    targets, tried = Targets(gap, 100, float("inf")), []
    for _ in range(8):
        tried.append(targets.next(0, gap))
        if not targets.retreat():
            break
    assert tried == sorted(set(tried), reverse=True)
    assert tried[-1] == 100
