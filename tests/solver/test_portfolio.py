"""The portfolio for the makespan and the latest delivery, whole and member by member."""

from random import Random
from time import sleep

import numpy as np
import pytest
from hypothesis import given, strategies as st
from msgspec.structs import replace

import dfjsp
from dfjsp import Instance, Option, Order, Route, Unit
from dfjsp.core.presolve import Windows
from dfjsp.core.turns import take_turns
from dfjsp.exact.deadline import Prover
from dfjsp.solver import portfolio
from dfjsp.solver.portfolio.deciding import by_cpsat, by_sequencing
from support import brute_force, models, shops, strategies
from support.methods import equal, needs_cpsat

GOALS = st.sampled_from(["makespan", "latest_delivery"])


@pytest.mark.parametrize("decide", [pytest.param(by_cpsat, marks=needs_cpsat), by_sequencing])
@given(strategies.ruled_instances(), GOALS)
def test_the_optimum_is_the_least_target_that_has_a_plan(decide, instance, goal):
    if not (outcomes := brute_force.outcomes(instance, (goal,))):
        return
    incumbent = models.incumbent_for(instance, goal)
    shop, costs, _ = incumbent.subproblem
    least = costs.cost_at_most(min(each[goal] for each in outcomes))
    prover, random = Prover(incumbent), np.random.default_rng(0)
    found = decide(incumbent, least, prover.windows(least, random), models.budget())
    assert costs.of(shop, found.plan) == least
    if windows := prover.windows(least - 1, random):
        refuted = decide(incumbent, least - 1, windows, models.budget())
        assert (refuted.closed, refuted.plan) == (True, None)


@needs_cpsat
@given(strategies.ruled_instances(), GOALS, st.integers(0, 40))
def test_a_target_above_the_optimum_gives_cpsat_the_proof_too(instance, goal, excess):
    if not (outcomes := brute_force.outcomes(instance, (goal,))):
        return
    incumbent = models.incumbent_for(instance, goal)
    least = incumbent.subproblem.costs.cost_at_most(min(each[goal] for each in outcomes))
    windows = Prover(incumbent).windows(least + excess, np.random.default_rng(0))
    by_cpsat(incumbent, least + excess, windows, models.budget())
    assert incumbent.bound == least


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize("method", ["auto", "lagrangian"])
@pytest.mark.parametrize("seed", range(3))
def test_long_times_are_proven_too(seed, method, threads):
    instance = shops.long_dated(seed, 10**6)
    result = dfjsp.solve(
        instance, "latest_delivery", method=method, time_limit=None, threads=threads
    )
    optimum = brute_force.optimum(instance, dfjsp.Single("latest_delivery"))
    assert (result.status, result.value) == ("optimal", equal(optimum))


def crowded(orders):
    """Each order takes 3 on either of two machines, and then 2 on a third or a fourth."""
    return models.one_shop(*[[{"A": 3, "B": 3}, {"C": 2, "D": 2}]] * orders)


@pytest.mark.parametrize("has_cpsat", [pytest.param(True, marks=needs_cpsat), False])
def test_auto_sees_the_tail_that_follows_a_bottleneck(has_cpsat, monkeypatch):
    monkeypatch.setattr("dfjsp.exact.cpsat.available", lambda: has_cpsat)
    result = dfjsp.solve(crowded(30), "makespan", time_limit=None)
    assert (result.status, result.value, result.method) == ("optimal", 15 * 3 + 2, "portfolio")


@pytest.mark.parametrize(("deadline", "has_plan"), [(16, False), (17, True)])
def test_prices_decide_a_common_deadline(deadline, has_plan):
    instance = crowded(10)
    dated = replace(instance, orders=[replace(o, deadline=deadline) for o in instance.orders])
    incumbent = models.incumbent_for(dated, "pollution")
    portfolio.refute(incumbent, models.budget(threads=2))
    assert (incumbent.closed, incumbent.plan is not None) == (True, has_plan)


class Counting:
    share, next_turn = 1.0, 0.0

    def __init__(self, gains):
        self.gains, self.turns, self.is_over = gains, 0, False

    @property
    def may_prove(self):
        return self.gains and self.turns < 60

    def take_turn(self, random):
        self.turns += 1
        sleep(0.002)
        return self.gains

    def watch(self, is_over):
        self.is_over |= is_over


def test_time_goes_to_the_member_that_gains(monkeypatch):
    gaining, stalled = members = Counting(True), Counting(False)
    monkeypatch.setattr("dfjsp.core.turns.monotonic", lambda: gaining.turns + stalled.turns)
    take_turns(members, models.incumbent_for(crowded(4), "makespan"), models.budget())
    assert 0 < 4 * stalled.turns < gaining.turns
    assert gaining.is_over and stalled.is_over


@needs_cpsat
def test_a_route_may_be_ruled_out_at_one_twin_only():
    times = {"P": 3, "Q": 3, "R": 4}
    orders = [Order(o, [Route(u, [[Option("A", t)]]) for u in "UV"]) for o, t in times.items()]
    twins = Instance("twins", [Unit(unit, ["A"]) for unit in "UV"], orders)
    incumbent, latest = models.incumbent_for(twins, "makespan"), np.array([-1, 2, 2, 2, 1, 1])
    found = by_cpsat(incumbent, 5, Windows(np.zeros_like(latest), latest), models.budget())
    assert (found.closed, found.plan) == (True, None)


@needs_cpsat
@pytest.mark.filterwarnings("ignore:the times span more than")
@pytest.mark.parametrize("seed", range(2))
def test_auto_ends_by_itself_on_times_that_cpsat_must_round(seed):
    draw = Random(seed)
    orders = [[{m: draw.randint(10**9, 10**10)} for m in draw.sample("ABC", 3)] for _ in range(4)]
    instance = models.one_shop(*orders)
    result = dfjsp.solve(instance, "makespan", time_limit=None)
    optimum = brute_force.optimum(instance, dfjsp.Single("makespan"))
    assert (1 - 1e-7) * optimum <= result.bound <= optimum <= result.value


@needs_cpsat
def test_cpsat_closes_a_sum_that_the_tree_does_not(monkeypatch):
    monkeypatch.setattr("dfjsp.exact.lagrangian.tree.Tree.step", lambda tree, random: False)
    result = dfjsp.solve(dfjsp.data.load("table6-01"), "delivery_time", time_limit=None)
    assert (result.status, result.value, result.method) == ("optimal", 416, "portfolio")


@needs_cpsat
def test_a_sum_is_not_proven_once_cpsat_has_contradicted_itself(monkeypatch):
    def boastful(incumbent, budget):
        incumbent.raise_bound(incumbent.cost + 1)

    monkeypatch.setattr("dfjsp.exact.lagrangian.tree.Tree.step", lambda tree, random: False)
    monkeypatch.setattr("dfjsp.exact.cpsat.propagate", boastful)
    with pytest.warns(dfjsp.DfjspWarning, match="beats"):
        result = dfjsp.solve(dfjsp.data.load("table6-01"), "delivery_time", time_limit=None)
    assert result.status == "feasible"
