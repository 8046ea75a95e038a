from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, strategies as st
from msgspec.structs import replace

import dfjsp
from dfjsp.core.plan import is_plan, route_ends, start_ticks, to_schedule
from dfjsp.core.subproblem import Incumbent, feasibility
from dfjsp.data import load
from dfjsp.heuristic import tabu
from dfjsp.heuristic.dispatch import ensure_plan
from dfjsp.heuristic.local_search import improve
from dfjsp.heuristic.tabu.orders import Orders
from dfjsp.heuristic.tabu.population import whole_plan
from dfjsp.heuristic.tabu.walk import Style
from dfjsp.heuristic.tabu.walker import Walker
from support import brute_force, models, shops, strategies

PEAKS = st.sampled_from(["makespan", "latest_delivery"])
LARGER = {"max_orders": 12, "max_units": 3, "max_machines": 4, "max_operations": 5}


def any_instances(**sizes):
    kinds = strategies.instances, strategies.dated_instances, strategies.ruled_instances
    return st.one_of(kind(**sizes) for kind in kinds)


def searched(incumbent, effort, seed=0):
    search = tabu.Search(incumbent, seed)
    search.run(models.budget(), effort)
    return search


def checked(incumbent):
    shop = incumbent.subproblem.shop
    verdict = dfjsp.check(shop.instance, to_schedule(shop, incumbent.plan))
    assert verdict.feasible
    return verdict.objectives


def job_shop(seed=0):
    """Ten orders on six machines, of which each operation can take two."""
    random = np.random.default_rng(seed)

    def operation():
        return {f"M{k}": int(random.integers(1, 99)) for k in random.permutation(6)[:2]}

    return models.one_shop(*([operation() for _ in range(6)] for _ in range(10)))


def test_it_takes_one_maximum_over_orders_and_nothing_else():
    def takes(goal, **limits):
        return tabu.applies(models.incumbent_for(load("figure3"), goal, **limits).subproblem)

    assert takes("makespan")
    assert takes("latest_delivery")
    assert not any(map(takes, ["delivery_time", "max_workload", "production_cost"]))
    assert not takes(dfjsp.Weighted({"makespan": 1, "pollution": 1}))
    assert not takes("makespan", pollution=20)


@given(any_instances() | st.builds(shops.long_times, st.integers(0, 99), st.just(2**43)), PEAKS)
def test_tiny_instances_reach_the_enumerated_optimum(instance, goal):
    incumbent = models.incumbent_for(instance, goal)
    searched(incumbent, effort=30)
    if brute_force.outcomes(instance):
        value = brute_force.value(instance, goal, checked(incumbent))
        assert value == brute_force.optimum(instance, goal)
    else:
        assert incumbent.plan is None


@pytest.mark.parametrize("seed", range(30))
def test_every_walk_gives_a_plan_with_its_true_times_and_cost(seed):
    kinds = strategies.random_instance, strategies.dated_instance, strategies.ruled_instance
    instance = kinds[min(seed % 4, 2)](seed, **LARGER)
    subproblem = models.incumbent_for(instance, "latest_delivery").subproblem
    (shop, costs, _), walker = subproblem, Walker(subproblem, seed)
    orders = Orders(shop.arrays, walker.network, np.random.default_rng(seed))
    for patience in range(0, 200, 25):
        start, style = orders.greedy() if patience % 2 else orders.at_random(), (5.0, 5.0, 1.0)
        walks = (list(walker.walk(own, Style(patience, *style))) for own in orders.by_unit(start))
        solution = [slices[-1][1] for slices in walks]
        plan, rate = whole_plan(solution), costs.peak_rate
        assert is_plan(shop, plan)
        ends = rate * (start_ticks(shop, plan) + shop.arrays.option_time[plan])
        assert np.concatenate([part.ends for part in solution]).tolist() == ends.tolist()
        routes, ends = route_ends(shop, plan)
        overrun = int((ends - shop.arrays.route_deadline[routes]).max())
        true = walker.network.ceiling + rate * overrun if overrun > 0 else costs.of(shop, plan)
        assert max(part.value for part in solution) == true


@pytest.mark.parametrize("seed", range(6))
def test_with_no_cost_it_meets_deadlines_that_leave_no_time_to_spare(seed):
    instance = strategies.planted_instance(seed)
    orders = [dfjsp.Order(o.name, o.routes, o.release, deadline=o.due) for o in instance.orders]
    instance = dfjsp.Instance(instance.name, instance.units, orders)
    shop = models.incumbent_for(instance, "makespan").subproblem.shop
    incumbent = Incumbent(feasibility(shop))
    assert tabu.applies(incumbent.subproblem)
    searched(incumbent, effort=300)
    assert incumbent.closed
    checked(incumbent)


def test_it_finds_the_published_optimum_of_a_job_shop():
    """Fisher and Thompson's six orders on six machines."""
    machines = ["201354", "124503", "235014", "102345", "214503", "135042"]
    times = [[1, 3, 6, 7, 3, 6], [8, 5, 10, 10, 10, 4], [5, 4, 8, 9, 1, 7]]
    times += [[5, 5, 5, 3, 8, 9], [9, 3, 5, 4, 3, 1], [3, 3, 9, 10, 4, 1]]
    rows = (zip(*each, strict=True) for each in zip(machines, times, strict=True))
    shop = models.one_shop(*([{f"M{k}": t} for k, t in row] for row in rows))
    incumbent = models.incumbent_for(shop, "makespan")
    searched(incumbent, effort=3)
    assert checked(incumbent).makespan == 55


def test_it_uses_the_windows_between_stops_as_well_as_annealing():
    instance, random = job_shop(), np.random.default_rng(0)
    [unit] = instance.units
    starts = [(m, int(start)) for m in unit.machines for start in random.integers(0, 600, 5)]
    unit = replace(unit, downtime=[dfjsp.Downtime(m, start, start + 20) for m, start in starts])
    ours, annealed = (
        models.incumbent_for(replace(instance, units=[unit]), "makespan") for _ in "12"
    )
    improve(ours, models.budget(), effort=10)
    with patch.object(tabu, "applies", return_value=False):
        improve(annealed, models.budget(), effort=10)
    assert checked(ours).makespan <= checked(annealed).makespan


def test_a_large_shop_of_several_units_comes_close_to_its_plain_bound():
    random, machines = np.random.default_rng(0), ["A", "B", "C"]
    units = [dfjsp.Unit(name, machines) for name in "UVWX"]

    def route(unit):
        times = random.integers(5, 20, (4, len(machines))).tolist()
        return dfjsp.Route(unit.name, [list(map(dfjsp.Option, machines, row)) for row in times])

    orders = [dfjsp.Order(f"O{i}", list(map(route, units))) for i in range(80)]
    incumbent = models.incumbent_for(dfjsp.Instance("large", units, orders), "makespan")
    searched(incumbent, effort=4)
    assert incumbent.cost <= 1.04 * incumbent.bound
    checked(incumbent)


def test_turns_and_slices_change_nothing():
    whole, in_turns = (models.incumbent_for(job_shop(), "makespan") for _ in "12")
    searched(whole, effort=6, seed=3)
    search = tabu.Search(in_turns, 3)
    for _ in range(1000):
        if in_turns.cost > whole.cost:
            search.run(models.budget(), effort=0.01)
    assert in_turns.plan.tolist() == whole.plan.tolist()


def test_it_goes_on_from_a_better_plan_in_the_incumbent_or_from_an_adopted_one():
    good, shared, other = (models.incumbent_for(job_shop(), "makespan") for _ in "123")
    searched(good, effort=30)
    with patch.object(Walker, "walk", autospec=True, side_effect=Walker.walk) as walk:
        search = searched(shared, effort=0.01)
        assert shared.offer(good.plan)
        search.run(models.budget(), effort=0.01)
        assert walk.call_args.args[1].tolist() == good.plan.tolist()
    search = tabu.Search(other, 1)
    search.adopt(good.plan)
    search.run(models.budget(), effort=2)
    assert other.cost <= good.cost


def test_no_walk_moves_to_a_barred_option():
    incumbent = models.incumbent_for(job_shop(), "makespan")
    ensure_plan(incumbent)
    first, search = incumbent.plan, tabu.Search(incumbent, 0)
    search.keep(np.isin(np.arange(len(incumbent.subproblem.shop.options)), first))
    search.run(models.budget(), effort=0.01)
    assert incumbent.plan is not first
    assert sorted(incumbent.plan) == sorted(first)
    search.keep(np.zeros(len(incumbent.subproblem.shop.options), bool))
    search.run(models.budget(), effort=3)
    checked(incumbent)
