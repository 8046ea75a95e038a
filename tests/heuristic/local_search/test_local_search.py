from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, strategies as st

from dfjsp import check, solve
from dfjsp.benchmarks.generator import generate
from dfjsp.core.plan import is_plan, start_ticks, to_schedule, without_idle_time
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.data import load
from dfjsp.heuristic.dispatch import dispatch, ensure_plan
from dfjsp.heuristic.local_search import improve, rounds
from dfjsp.heuristic.local_search.annealer import Annealer
from dfjsp.heuristic.local_search.annealing import Heat
from dfjsp.heuristic.local_search.breeding import breed
from dfjsp.problem.due_dates import with_due_dates
from support import brute_force, models, strategies

GOALS = st.sampled_from(["delivery_time", "makespan"]) | strategies.weighted_goals()


@given(strategies.instances(), GOALS)
def test_tiny_instances_reach_the_enumerated_optimum(instance, goal):
    incumbent = models.incumbent_for(instance, goal)
    improve(incumbent, models.budget(), effort=10)
    verdict = check(instance, to_schedule(incumbent.subproblem.shop, incumbent.plan))
    assert verdict.feasible
    assert brute_force.value(instance, goal, verdict.objectives) == brute_force.optimum(
        instance, goal
    )


@given(strategies.ruled_instances(), st.sampled_from(["delivery_time", "tardiness"]))
def test_a_population_holds_plans_at_their_true_costs(instance, goal):
    incumbent = models.incumbent_for(instance, goal)
    ensure_plan(incumbent)
    assume(incumbent.plan is not None)
    shop, costs, _ = incumbent.subproblem
    annealer, populations = Annealer(incumbent.subproblem, seed=0), []
    inner_breed = annealer.breed
    annealer.breed = lambda people, *rest: (populations.append(people), inner_breed(people, *rest))
    assert all(breed(incumbent, annealer, Heat(5.0, 1.0, 1.0, 0.0, 0.1, 0.6), 1, inf))
    people = populations[-1]
    for member in np.flatnonzero(people.cost <= costs.ceiling):
        taken = np.flatnonzero(people.option[member] >= 0)
        plan = people.option[member, taken[np.argsort(people.middle[member, taken], kind="stable")]]
        assert is_plan(shop, plan)
        assert costs.of(shop, plan) == people.cost[member]


@pytest.mark.parametrize("goal", ["delivery_time", "tardiness", "late_orders"])
def test_justification_never_costs_and_often_gains(goal):
    gains = []
    for seed in range(10):
        shop = generate(seed=seed, orders=9, units=1, operations=(4, 4), machines=(4, 4))
        subproblem = models.incumbent_for(with_due_dates(shop, 3), goal).subproblem
        shop, costs, _ = subproblem
        annealer, plan = Annealer(subproblem, seed=0), np.sort(dispatch(shop, costs))
        annealer.start(plan)
        # So hot that the one step is taken, whatever it costs.
        justified = annealer.anneal(Heat(1e30, 1.0, 0.0, 0.0, 0.0, 0.0, period=1), 1, NO_PLAN)
        assert is_plan(shop, justified)
        gains.append(costs.of(shop, plan) - costs.of(shop, justified))
    assert min(gains) >= 0
    assert np.count_nonzero(gains) >= 5


def test_a_job_shop_reaches_the_proven_tardiness():
    shop = generate(seed=1, orders=8, units=1, operations=(5, 5), machines=(5, 5), eligibility=0.01)
    instance = with_due_dates(shop, 1.3)
    incumbent = models.incumbent_for(instance, "tardiness")
    assert rounds.breeds(incumbent.subproblem)
    improve(incumbent, models.budget(), effort=10)
    proven = solve(instance, "tardiness", method="lagrangian", time_limit=None)
    assert incumbent.subproblem.costs.value(incumbent.cost) == proven.bound > 0


def test_one_seed_gives_one_schedule_and_no_claim():
    first, again = (
        solve(load("table6-02"), "delivery_time", method="local-search", seed=3, time_limit=None)
        for _ in "12"
    )
    assert first.schedule == again.schedule
    assert (first.status, first.bound, first.gap) == ("feasible", None, None)
    assert 1042 <= first.value <= 1042 * 1.01


def test_a_limit_is_kept_while_the_plan_improves():
    instance = load("table6-05")
    cleanest = models.incumbent_for(instance, "pollution")
    start = dispatch(cleanest.subproblem.shop, cleanest.subproblem.costs)
    cap = check(instance, to_schedule(cleanest.subproblem.shop, start)).objectives.pollution + 2
    incumbent = models.incumbent_for(instance, "delivery_time", pollution=cap)
    assert incumbent.offer(start)
    before = incumbent.cost
    improve(incumbent, models.budget())
    assert incumbent.cost < before
    assert (
        check(instance, to_schedule(incumbent.subproblem.shop, incumbent.plan)).objectives.pollution
        <= cap
    )


@given(strategies.instances(max_orders=5), st.sampled_from(["production_cost", "quality"]))
def test_closing_gaps_delays_no_operation(instance, objective):
    shop, costs, _ = models.incumbent_for(instance, objective).subproblem
    order_by_order = dispatch(shop, costs)
    order_by_order.sort()
    closed = without_idle_time(shop, order_by_order)
    before = dict(zip(order_by_order, start_ticks(shop, order_by_order), strict=True))
    assert all(
        start <= before[o] for o, start in zip(closed, start_ticks(shop, closed), strict=True)
    )
    assert check(instance, to_schedule(shop, closed)).feasible
