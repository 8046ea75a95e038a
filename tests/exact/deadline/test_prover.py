"""Prices alone, with no tabu search to hide a wrong bound. CROSS_CHECKS=700 makes the long run."""

import csv
import os

import numpy as np
import pytest
from hypothesis import given, strategies as st

import dfjsp
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.exact.deadline import Prover, can_close, fixing, starts
from dfjsp.heuristic.dispatch import ensure_plan
from support import brute_force, cases, models, shops, strategies
from support.congested import case, dated_case, ruled_case
from support.methods import equal, needs_cpsat

COUNT = int(os.environ.get("CROSS_CHECKS", "6"))
PEER_SECONDS = 10 if "CROSS_CHECKS" in os.environ else None
GOALS = "makespan", "latest_delivery"
# Prices alone are slow to tell twin units and machines apart, so a shop gets only so many nodes.
STEPS = 300


def priced(instance, goal, steps=STEPS):
    incumbent = models.incumbent_for(instance, goal)
    ensure_plan(incumbent)
    prover, random = Prover(incumbent), np.random.default_rng(0)
    for _ in range(steps):
        if prover.step(random) is None:
            break
    return incumbent


def bound_of(incumbent):
    assert not incumbent.contradicted
    costs = incumbent.subproblem.costs
    return np.inf if incumbent.bound == NO_PLAN else float(costs.value(incumbent.bound))


def optimum_of(instance, goal):
    found = brute_force.outcomes(instance, (goal,))
    return float(min(each[goal] for each in found)) if found else np.inf


@given(strategies.dated_instances(decimals=False), st.sampled_from(GOALS))
def test_prices_find_and_prove_the_enumerated_optimum(instance, goal):
    incumbent = priced(instance, goal)
    assert incumbent.closed
    assert bound_of(incumbent) == equal(optimum_of(instance, goal))


@given(strategies.ruled_instances(), st.sampled_from(GOALS), st.sampled_from([16, 4096]))
def test_the_bound_holds_with_setups_stops_and_long_slots(instance, goal, slots):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(starts, "_MOST_SLOTS", slots)
        assert bound_of(priced(instance, goal, 20)) <= optimum_of(instance, goal) + 1e-9


@pytest.mark.parametrize("long", [10**4, 10**9, 10**13])
@pytest.mark.parametrize("seed", range(3))
def test_long_times_lose_only_their_rounding(seed, long):
    instance = shops.long_times(seed, long)
    optimum = optimum_of(instance, "makespan")
    assert 0.99 * optimum <= bound_of(priced(instance, "makespan")) <= optimum


def agrees(instance, goal):
    """The bound is no higher than CP-SAT's optimum, and meets it if prices claim to be done."""
    theirs = dfjsp.solve(instance, goal, method="cpsat", time_limit=PEER_SECONDS)
    if PEER_SECONDS and theirs.status in ("feasible", "unknown"):
        pytest.skip("CP-SAT found no proof to compare with")
    optimum = {"optimal": theirs.value, "infeasible": np.inf}[theirs.status]
    incumbent = priced(instance, goal, 40)
    if incumbent.contradicted:
        return False
    return bound_of(incumbent) == optimum if incumbent.closed else bound_of(incumbent) <= optimum


@needs_cpsat
@pytest.mark.parametrize("make", [case, dated_case, ruled_case])
@pytest.mark.parametrize("seed", range(COUNT))
def test_the_bound_agrees_with_cpsat_on_congested_shops(make, seed):
    assert agrees(make(seed)[0], GOALS[seed // 2 % 2])


@needs_cpsat
def test_the_cross_check_catches_a_rule_that_forgets_the_slack(monkeypatch):
    valid = fixing._fix

    def hasty(slots, open_starts, paid, total, cheapest, *scratch):
        valid(slots, open_starts.copy(), paid, total, cheapest, *scratch)
        return valid(slots, open_starts, paid, min(total, int(cheapest.sum())), cheapest, *scratch)

    monkeypatch.setattr(fixing, "_fix", hasty)
    assert not all(agrees(case(seed)[0], "makespan") for seed in range(20))


def test_prices_know_when_they_cannot_see_everything():
    def sees(instance):
        return can_close(models.incumbent_for(instance, "makespan").subproblem, NO_PLAN)

    assert sees(cases.load("figure3"))
    assert not sees(shops.long_times(0, 10**6))
    assert not sees(strategies.planted_instance(0))


@cases.needs_public
@pytest.mark.parametrize("name", ["behnke7", "abz7_rdata", "abz8_rdata"])
def test_the_root_passes_a_published_bound_and_no_published_schedule(name):
    with (cases.PUBLIC / "open" / "bounds.csv").open(encoding="utf-8") as file:
        [row] = (row for row in csv.DictReader(file) if row["instance"] == name)
    incumbent = priced(dfjsp.read(cases.PUBLIC / "open" / f"{name}.txt"), "makespan", 25)
    assert int(row["lower"]) < bound_of(incumbent) <= int(row["upper"])
