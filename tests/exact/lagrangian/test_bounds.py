"""Each part of the proof against brute force."""

import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st

from dfjsp.core.subproblem import NO_PLAN
from dfjsp.exact import lagrangian
from dfjsp.exact.lagrangian import context, grid, loads, tree
from dfjsp.exact.lagrangian.pricing import Pace
from dfjsp.heuristic.dispatch import dispatch
from dfjsp.problem.goals import Weighted
from support import brute_force, models, strategies

GOALS = st.just("delivery_time") | strategies.weighted_goals(makespan=False)
SEEDS = st.integers(0, 2**32 - 1)


def at_random_multipliers(instance, goal, seed):
    incumbent = models.incumbent_for(instance, goal)
    shared = context.Context(
        incumbent, dispatch(incumbent.subproblem.shop, incumbent.subproblem.costs), threads=1
    )
    random = np.random.default_rng(seed)
    size = len(shared.first_multipliers)
    multipliers = random.exponential(shared.grid.slot_quanta, size) * (random.random(size) < 0.6)
    return shared, np.minimum(multipliers, shared.grid.max_multiplier).astype(np.float32)


def value(shared, cost):
    return shared.incumbent.subproblem.costs.value(-(-cost // shared.grid.scale))


def assert_proven(incumbent, optimum):
    costs = incumbent.subproblem.costs
    assert incumbent.closed
    assert not incumbent.contradicted
    assert costs.value(incumbent.bound) <= optimum
    assert abs(costs.value(incumbent.cost) - optimum) <= costs.tolerance


@given(strategies.instances(), GOALS, SEEDS, st.sampled_from([0, 40]))
def test_any_multipliers_give_a_bound(instance, goal, seed, steps):
    shared, multipliers = at_random_multipliers(instance, goal, seed)
    routes = np.arange(len(shared.arrays.route_order))
    priced = shared.price(routes, multipliers, Pace(steps, 0.2, 0.02))
    assert value(shared, priced.bound) <= brute_force.optimum(instance, goal)


@given(strategies.instances(max_units=1, max_machines=3), GOALS, SEEDS)
def test_every_width_gives_a_bound_and_a_wide_one_the_optimum(instance, goal, seed):
    shared, multipliers = at_random_multipliers(instance, goal, seed)
    optimum = brute_force.optimum(instance, goal)
    load = loads.Load(shared, np.arange(len(instance.orders)))
    for width in (1, 3, 10_000):
        found = load._search(np.zeros(0, int), multipliers, context.UNBOUNDED, width)
        assert value(shared, found.bound) <= optimum
    assert found.bound == found.cost
    assert optimum - value(shared, found.cost) <= shared.incumbent.subproblem.costs.tolerance


DATED_GOALS = st.sampled_from(
    [
        *("weighted_delivery_time", "tardiness", "late_orders", "production_cost"),
        Weighted({"tardiness": 0.5, "late_orders": 3, "production_cost": 0.7, "pollution": 2}),
        Weighted({"tardiness": 2, "delivery_time": 0.3, "total_workload": 1}),
    ]
)


@settings(max_examples=settings().max_examples * 3)
@given(strategies.dated_instances(), DATED_GOALS, SEEDS, st.sampled_from([0, 40]), st.booleans())
def test_any_multipliers_bound_any_cost_that_never_falls(instance, goal, seed, steps, coarse):
    assume(brute_force.outcomes(instance))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grid, "_MAX_SLOTS", 1 if coarse else grid._MAX_SLOTS)
        shared, multipliers = at_random_multipliers(instance, goal, seed)
    routes = np.arange(len(shared.arrays.route_order))
    priced = shared.price(routes, multipliers, Pace(steps, 0.2, 0.02))
    assert value(shared, priced.bound) <= brute_force.optimum(instance, goal)


@settings(max_examples=settings().max_examples * 3)
@given(strategies.dated_instances(max_orders=4, max_units=1, max_operations=2), DATED_GOALS, SEEDS)
def test_a_wide_search_keeps_deadlines_and_counts_lateness(instance, goal, seed):
    shared, multipliers = at_random_multipliers(instance, goal, seed)
    load = loads.Load(shared, np.arange(len(instance.orders)))
    found = load._search(np.zeros(0, int), multipliers, context.UNBOUNDED, 10_000)
    if brute_force.outcomes(instance):
        assert found.bound == found.cost
        assert value(shared, found.cost) == brute_force.optimum(instance, goal)
    else:
        assert (found.bound, len(found.options)) == (context.UNBOUNDED, 0)


@settings(max_examples=settings().max_examples * 3)
@given(strategies.ruled_instances(), DATED_GOALS, SEEDS, st.sampled_from([1, 8, grid._MAX_SLOTS]))
def test_any_multipliers_bound_a_shop_with_setups_and_downtime(instance, goal, seed, slots):
    assume(brute_force.outcomes(instance))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grid, "_MAX_SLOTS", slots)
        shared, multipliers = at_random_multipliers(instance, goal, seed)
    routes = np.arange(len(shared.arrays.route_order))
    priced = shared.price(routes, multipliers, Pace(40, 0.2, 0.02))
    assert value(shared, priced.bound) <= brute_force.optimum(instance, goal)


def finds_the_planted_schedule(seed):
    shared, multipliers = at_random_multipliers(strategies.planted_instance(seed), "tardiness", 0)
    load = loads.Load(shared, np.arange(len(shared.arrays.release)))
    return load._search(np.zeros(0, int), multipliers * (seed % 3 == 0), 1, 10_000).cost == 0


def test_no_rule_for_setups_cuts_off_a_schedule_without_slack():
    assert all(map(finds_the_planted_schedule, range(200)))


@pytest.mark.parametrize(("field", "error"), [("quickest", 1), ("longest_setup", -29)])
def test_planted_schedules_catch_an_invalid_rule(monkeypatch, field, error):
    valid = grid.make_slot_rules

    def invalid(*arguments):
        rules = valid(*arguments)
        return rules._replace(**{field: getattr(rules, field) + error})

    monkeypatch.setattr(grid, "make_slot_rules", invalid)
    assert not all(map(finds_the_planted_schedule, range(200)))


@pytest.mark.parametrize(
    ("module", "name", "setting"),
    [(grid, "_MAX_SLOTS", 1), (tree, "_OPEN_BYTES", 0), (context, "_MULTIPLIER_BYTES", 0)],
    ids=["coarse slots", "depth first", "no remembered multipliers"],
)
@given(instance=strategies.instances(max_units=3), goal=GOALS)
def test_the_optimum_is_proven_when_room_is_short(module, name, setting, instance, goal):
    incumbent = models.incumbent_for(instance, goal)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, name, setting)
        lagrangian.minimise(incumbent, models.budget(threads=2))
    assert_proven(incumbent, brute_force.optimum(instance, goal))


@given(
    strategies.instances(max_units=3),
    st.sampled_from(["delivery_time", "production_cost", "transport_cost"]),
    st.sampled_from(["pollution", "quality"]),
    st.integers(0, 12),
)
def test_limits_are_kept_or_proven_impossible(instance, objective, limited, cap):
    incumbent = models.incumbent_for(instance, objective, **{limited: cap})
    lagrangian.minimise(incumbent, models.budget())
    front = brute_force.front(instance, (objective, limited))
    kept = [v for v, used in front if (used >= cap if limited == "quality" else used <= cap)]
    if kept:
        assert_proven(incumbent, min(kept))
    else:
        assert (incumbent.plan, incumbent.bound) == (None, NO_PLAN)


def test_what_the_method_cannot_bound_is_refused():
    instance = strategies.random_instance(1, max_orders=4, max_machines=3)
    assert "makespan" in lagrangian.refusal(
        models.incumbent_for(instance, Weighted({"makespan": 1})).subproblem
    )
    limited = models.incumbent_for(instance, "pollution", delivery_time=99)
    assert "compact" in lagrangian.refusal(limited.subproblem)
