from hypothesis import given, strategies as st

from dfjsp import check, solve
from dfjsp.benchmarks.generator import generate
from dfjsp.core.plan import is_plan, to_schedule
from dfjsp.exact.lagrangian.pooled import pooled_bound
from dfjsp.heuristic.local_search import improve
from dfjsp.heuristic.queues import dispatch_from_queues
from dfjsp.problem.goals import Weighted
from support import models, strategies

GOALS = st.sampled_from(
    ["delivery_time", "tardiness", Weighted({"late_orders": 9, "production_cost": 1})]
)


@given(strategies.dated_instances() | strategies.ruled_instances(), GOALS)
def test_every_operation_is_dispatched_in_sequence(instance, goal):
    shop, costs, _ = models.incumbent_for(instance, goal).subproblem
    assert is_plan(shop, dispatch_from_queues(shop, costs))


def test_one_machine_gets_the_optimum():
    instance = generate(seed=2, orders=6, units=1, operations=(1, 3), machines=(1, 1))
    shop, costs, _ = models.incumbent_for(instance, "delivery_time").subproblem
    verdict = check(instance, to_schedule(shop, dispatch_from_queues(shop, costs)))
    assert verdict.objectives.delivery_time == solve(instance, "delivery_time").bound


def test_a_crowded_shop_starts_near_its_bound():
    instance = generate(seed=1, orders=300, units=2, operations=(4, 6), machines=(3, 4))
    incumbent = models.incumbent_for(instance, "delivery_time")
    improve(incumbent, models.budget(), effort=0)
    assert incumbent.cost < 1.1 * pooled_bound(incumbent.subproblem)
