"""Every method under set-ups and downtime, against reference values and enumeration."""

import os
import warnings

import pytest
from hypothesis import assume, given, settings, strategies as st
from msgspec.structs import replace

import dfjsp
from dfjsp import Downtime, Instance, Option, Order, Route, Setup, Unit, Weighted
from dfjsp.milp import read_schedule
from dfjsp.problem.objectives import TIME_OBJECTIVES
from support import brute_force, cases, models, strategies
from support.brute_force import TWELVE
from support.methods import (
    METHODS,
    assert_equals_enumeration,
    assert_equals_reference,
    assert_is_front,
    enumerated,
    equal,
    every_method,
    solved,
    taken_alone_by,
    taken_by,
)


@every_method
@pytest.mark.parametrize("name", cases.RULES)
def test_reference_optima_and_fronts(name, method):
    assert_equals_reference(cases.load(name), cases.RULES[name], method)


@every_method
@pytest.mark.parametrize("seed", range(int(os.environ.get("RULE_CHECKS", "24"))))
def test_each_objective_equals_enumeration(method, seed):
    """RULE_CHECKS=1000 makes the long run."""
    names = [name for name in taken_alone_by(method) if name in TIME_OBJECTIVES]
    sizes = {"max_orders": 4, "max_operations": 2} if seed % 2 else {}
    instance = strategies.ruled_instance(seed, **sizes)
    assert_equals_enumeration(instance, names[seed // 2 % len(names)], method)


@every_method
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data(), instance=strategies.ruled_instances())
def test_mixed_goals_equal_enumeration(method, data, instance):
    assert_equals_enumeration(instance, data.draw(strategies.goals_on(taken_by(method))), method)


@given(
    instance=strategies.ruled_instances(max_operations=2),
    names=st.lists(st.sampled_from(TWELVE), min_size=2, max_size=3, unique=True),
)
def test_fronts_equal_enumeration(instance, names):
    front = dfjsp.pareto(instance, names, time_limit=None)
    assert_is_front(instance, front, enumerated(instance, names))


@given(strategies.ruled_instances(), st.sampled_from(TWELVE))
def test_the_local_search_reaches_the_optimum_of_a_tiny_instance(instance, objective):
    assume(brute_force.outcomes(instance))
    result = solved(instance, objective, "local-search")
    assert result.value == equal(brute_force.optimum(instance, objective))


@pytest.mark.parametrize("name", cases.RULES)
def test_a_genetic_algorithm_scores_its_plans_as_the_checker_does(name):
    result = solved(cases.load(name), "delivery_time", "cga")
    assert result.history[-1].top == result.value >= cases.RULES[name]["optima"]["delivery_time"]


@pytest.mark.parametrize("formulation", ["paper", "compact"])
@settings(max_examples=settings().max_examples // 2)
@given(strategies.ruled_instances(), st.lists(st.sampled_from(TWELVE), min_size=1, max_size=4))
def test_a_users_model_has_the_enumerated_optimum(formulation, instance, names):
    assume(brute_force.outcomes(instance))
    goal = Weighted(dict.fromkeys(names, 1))
    model = dfjsp.build_model(instance, goal, formulation=formulation)
    optimum = pytest.approx(float(brute_force.optimum(instance, goal)), abs=1e-4)
    assert models.optimise(model) == optimum
    verdict = dfjsp.check(instance, read_schedule(model))
    assert (verdict.violations, goal.value(instance, verdict.objectives)) == ((), optimum)


@pytest.mark.parametrize("rule", ["downtime", "deadline", "due"])
def test_rounding_a_models_wait_pushes_nothing_past_a_stop_or_a_date(rule):
    route = Route("U", [[Option("M", 1 / 3)], [Option("M", 1)]])
    stops, dates = ([Downtime("M", 2, 100)], {}) if rule == "downtime" else ([], {rule: 2})
    instance = Instance("waits", [Unit("U", ["M"], (), stops)], [Order("A", [route], **dates)])
    model = dfjsp.build_model(instance, "makespan", horizon=200)
    model.T[1, 1].setlb(2 / 3)
    models.optimise(model)
    verdict = dfjsp.check(instance, read_schedule(model))
    assert (verdict.violations, verdict.deliveries[0].late_by) == ((), 0)
    assert verdict.objectives.makespan == pytest.approx(2, abs=2e-5)


def one_machine(times, setups=(), downtime=(), units="U"):
    """Each order is one operation, and a family of its own."""
    rules = [Setup("M", *each) for each in setups], [Downtime("M", *each) for each in downtime]
    orders = [Order(n, [Route(u, [[Option("M", t)]]) for u in units]) for n, t in times.items()]
    return Instance("one-machine", [Unit(name, ["M"], *rules) for name in units], orders)


@every_method
@pytest.mark.parametrize("rule", ["setups", "downtime"])
def test_units_that_differ_only_in_their_rules_are_no_twins(method, rule):
    instance = one_machine({"A": 2, "B": 3}, [(None, "A", 9), (None, "B", 9)], [(0, 9)], "UV")
    first, second = (replace(unit, **{rule: ()}) for unit in instance.units)
    units = first, replace(second, setups=(), downtime=())
    assert_equals_enumeration(replace(instance, units=units), "delivery_time", method)


@every_method
def test_an_operation_too_short_for_a_coarse_grid_still_parts_its_neighbours(method):
    long = 10**11
    slow = [(a, b, 5 * long) for a, b in ("AC", "CA")]
    instance = one_machine({"A": long, "B": 1, "C": long + 1}, slow)
    with warnings.catch_warnings(action="ignore"):
        result = dfjsp.solve(instance, "delivery_time", method=method, time_limit=None)
    assert result.bound <= brute_force.optimum(instance, "delivery_time") <= result.value


@every_method
@pytest.mark.parametrize("deadlines", [{"A": 5}, {"A": 5, "C": 9}, {"A": 2}, {"A": 4, "C": 4}])
def test_an_order_without_a_deadline_may_help_another_to_meet_its_own(method, deadlines):
    instance = one_machine({"A": 2, "B": 1, "C": 2}, [(None, "A", 20), (None, "C", 20)])
    orders = [replace(order, deadline=deadlines.get(order.name)) for order in instance.orders]
    assert_equals_enumeration(replace(instance, orders=orders), "delivery_time", method)


@every_method
def test_a_forbidden_change_and_a_machine_that_is_down_for_good(method):
    instance = one_machine({"A": 2, "B": 3, "C": 4}, [("A", "B", 10**9)], [(5, 6), (40, 10**12)])
    assert_equals_enumeration(instance, "delivery_time", method)


@pytest.mark.parametrize("method", [*METHODS, "local-search", "cga"])
def test_what_only_rounding_puts_into_a_stop_ends_before_it(method):
    instance = one_machine(dict.fromkeys("ABC", 5 / 3), downtime=[(5, 50)])
    with warnings.catch_warnings(action="ignore"):
        assert solved(instance, "delivery_time", method).value == pytest.approx(10)
