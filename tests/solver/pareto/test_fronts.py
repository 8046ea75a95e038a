"""Fronts equal the reference files and enumeration, by every mechanism."""

from math import inf
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from dfjsp import pareto
from dfjsp.core.budget import Budget
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.heuristic.dispatch import dispatch
from dfjsp.problem.errors import DfjspWarning
from dfjsp.problem.instance import Instance
from dfjsp.problem.objectives import ROUTE_OBJECTIVES
from dfjsp.problem.parts import Option, Order, Route, Unit
from dfjsp.solver.methods import Method, method_named
from dfjsp.solver.pareto import entry, labels, strategy
from dfjsp.solver.pareto.archive import Archive, Space
from dfjsp.solver.pareto.assignments import by_units
from dfjsp.solver.pareto.boxes import by_boxes
from dfjsp.solver.pareto.points import checked_points
from dfjsp.solver.pareto.strategy import by_weights
from support import cases, strategies
from support.methods import assert_is_front, enumerated

TIME_AND_COST = ("delivery_time", "production_cost")


def started(instance, names):
    space = Space(instance, names)
    return Archive(space, [dispatch(space.shop, costs) for costs in space.columns])


def solve(incumbent, seconds):
    method_named("auto").minimise(incumbent, Budget(inf))
    return False


def values(archive, names):
    points, complete = checked_points(archive, names, lambda: False)
    return {tuple(p.objectives[name] for name in names): p.proven for p in points}, complete


@pytest.mark.parametrize("name", cases.TABLE8 + cases.AWKWARD + cases.EXTREME)
def test_reference_fronts(name):
    instance = cases.load(name)
    for key, expected in cases.expected(name)["pareto"].items():
        assert_is_front(instance, pareto(instance, key.split(",")), expected)


@pytest.mark.parametrize("name", ["table8-02", "table8-04"])
def test_reference_fronts_by_the_plain_loop(name):
    instance = cases.load(name)
    for key, expected in cases.expected(name)["pareto"].items():
        assert_is_front(instance, pareto(instance, key.split(","), method="compact"), expected)


@settings(max_examples=settings().max_examples * 3)
@given(strategies.instances(max_units=3), strategies.objective_lists())
def test_any_objectives_equal_enumeration(instance, names):
    assert_is_front(instance, pareto(instance, names), enumerated(instance, names))


@given(strategies.instances(max_orders=4, max_operations=2), strategies.objective_lists())
def test_sequencing_unit_by_unit_equals_enumeration(instance, names):
    archive = started(instance, names)
    list(by_units(archive))
    assert values(archive, names) == (dict.fromkeys(enumerated(instance, names), True), True)


@given(
    strategies.instances(max_orders=4, max_units=3, max_operations=2),
    st.sets(st.sampled_from(ROUTE_OBJECTIVES), min_size=1),
)
def test_boxes_on_route_objectives_equal_enumeration(instance, limited):
    names = ("delivery_time", *sorted(limited))
    archive = started(instance, names)
    list(by_boxes(archive, solve))
    assert values(archive, names) == (dict.fromkeys(enumerated(instance, names), True), True)


@pytest.mark.parametrize("name", ["figure3", "table6-04"])
def test_boxes_and_sequencing_agree_beyond_enumeration(name):
    names = "delivery_time", "pollution", "quality"
    archive = started(cases.load(name), names)
    list(by_units(archive))
    assert_is_front(cases.load(name), pareto(cases.load(name), names), values(archive, names)[0])


@pytest.mark.parametrize("names", [TIME_AND_COST, ("quality", "production_cost", "pollution")])
def test_an_enumeration_that_outgrows_its_memory_hands_over_to_the_boxes(names, monkeypatch):
    monkeypatch.setattr(labels, "_MAX_CELLS", 1)
    monkeypatch.setattr(strategy, "by_boxes", Mock(wraps=by_boxes))
    instance = cases.load("table8-04")
    assert_is_front(instance, pareto(instance, names), enumerated(instance, names))
    assert strategy.by_boxes.called


@settings(max_examples=settings().max_examples // 2)
@given(strategies.instances(max_operations=2), strategies.objective_lists(max_size=4))
def test_after_any_step_proven_points_are_on_the_front(instance, names):
    archive, true_front = started(instance, names), enumerated(instance, names)
    samples = by_weights(archive, solve, inf)
    for step, _ in enumerate(by_boxes(archive, solve)):
        if step < 4:
            next(samples)
        found, complete = values(archive, names)
        assert {point for point, proven in found.items() if proven} <= set(true_front)
        assert not complete
    assert values(archive, names) == (dict.fromkeys(true_front, True), True)


def test_weighted_sums_prove_both_ends_of_the_front_first():
    instance = cases.load("release-times")
    archive, true_front = started(instance, TIME_AND_COST), enumerated(instance, TIME_AND_COST)
    samples = by_weights(archive, solve, inf)
    for _ in range(3):
        next(samples)
    found, _ = values(archive, TIME_AND_COST)
    proven = [point for point in found if found[point]]
    assert (len(proven), proven[0], proven[-1]) == (3, true_front[0], true_front[-1])


def test_a_box_that_times_out_gets_more_time_later():
    instance, offered = cases.load("table8-04"), []

    def slow(incumbent, seconds):
        offered.append(seconds)
        return seconds < 10 or solve(incumbent, seconds)

    archive = started(instance, TIME_AND_COST)
    list(by_boxes(archive, slow, seconds=1))
    assert sorted(set(offered)) == [1, 4, 16]
    expected = dict.fromkeys(enumerated(instance, TIME_AND_COST), True)
    assert values(archive, TIME_AND_COST) == (expected, True)


def test_a_method_that_gives_up_leaves_the_front_incomplete():
    archive = started(cases.load("release-times"), TIME_AND_COST)
    list(by_boxes(archive, lambda incumbent, seconds: False, seconds=1))
    assert not values(archive, TIME_AND_COST)[1]


def test_a_plan_inside_a_box_claimed_empty_voids_every_proof():
    archive = started(cases.load("table8-04"), TIME_AND_COST)
    list(by_units(archive))
    archive.rule_out(archive.labels.costs[:1])
    found, complete = values(archive, TIME_AND_COST)
    assert not complete
    assert not any(found.values())


def test_a_solver_that_undercuts_its_own_bound_voids_every_proof(monkeypatch):
    lied = []

    def wrong_once(incumbent, budget):
        if incumbent.plan is not None and not lied:
            incumbent.raise_bound(NO_PLAN)
            lied.append(incumbent.contradicted)
        solve(incumbent, inf)

    monkeypatch.setattr(entry, "method_named", lambda name: Method(name, wrong_once))
    with pytest.warns(DfjspWarning, match="beats a solver's bound"):
        front = pareto(cases.load("release-times"), TIME_AND_COST, method="compact")
    assert lied == [True]
    assert not front.complete
    assert not any(point.proven for point in front)


def test_a_bound_is_held_against_the_plan_without_its_idle_time():
    def order(name, release):
        return Order(name, (Route("U", ((Option("A", 2, cost=1), Option("B", 2)),)),), release)

    orders = order("early", 0), order("late", 5)
    archive = started(Instance("gap", (Unit("U", ("A", "B")),), orders), TIME_AND_COST)
    late_first = np.array([3, 1])
    archive.labels = archive.space.label(late_first)

    def calls_it_optimal(incumbent, seconds):
        incumbent.raise_bound(incumbent.cost)
        return False

    list(by_boxes(archive, calls_it_optimal))
    assert archive.is_refuted()


def test_totals_that_no_float_holds_leave_the_front_incomplete_with_a_warning():
    operation = Option("A", 1 / 3), Option("B", 1 / 3, cost=1)
    orders = tuple(Order(str(n), (Route("U", (operation,)),)) for n in range(5))
    instance = Instance("thirds", (Unit("U", ("A", "B")),), orders)
    with pytest.warns(DfjspWarning, match="ended before its time limit"):
        front = pareto(instance, TIME_AND_COST)
    assert not front.complete
    assert front.values() == [pytest.approx(p) for p in enumerated(instance, TIME_AND_COST)]


def test_numbers_that_fit_no_grid_prove_nothing():
    def order(name, *times):
        options = Option("A", times[0], cost=1), Option("B", times[1], cost=2)
        return Order(name, (Route("U", (options,)),))

    orders = order("1", np.pi, 1 / 3), order("2", np.e, 2**0.5)
    instance = Instance("thirds", (Unit("U", ("A", "B")),), orders)
    with pytest.warns(DfjspWarning, match="too many digits"):
        front = pareto(instance, TIME_AND_COST)
    assert not front.complete
    assert not any(point.proven for point in front)
    assert front.values() == [pytest.approx(p) for p in enumerated(instance, TIME_AND_COST)]
