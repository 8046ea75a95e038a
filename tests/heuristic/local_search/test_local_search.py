from hypothesis import given, strategies as st

from dfjsp import check, solve
from dfjsp.core.plan import start_ticks, to_schedule, without_idle_time
from dfjsp.data import load
from dfjsp.heuristic.dispatch import dispatch
from dfjsp.heuristic.local_search import improve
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
