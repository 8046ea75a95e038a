"""Every method on due dates, deadlines, weights and all twelve objectives."""

import warnings

import pytest
from hypothesis import assume, given, settings, strategies as st
from msgspec.structs import replace

import dfjsp
from dfjsp import Index, InputError, Instance, Option, Order, Route, Unit, Weighted
from support import brute_force, cases, models, strategies
from support.brute_force import TWELVE
from support.methods import (
    METHODS,
    assert_equals_enumeration,
    assert_equals_reference,
    assert_is_clash,
    assert_is_front,
    enumerated,
    equal,
    every_method,
    solved,
    taken_alone_by,
    taken_by,
)

FEASIBLE = [name for name, expected in cases.DUE.items() if "optima" in expected]


@every_method
@pytest.mark.parametrize("name", FEASIBLE)
def test_reference_optima_and_fronts(name, method):
    assert_equals_reference(cases.load(name), cases.DUE[name], method)


@every_method
def test_the_reference_clash(method):
    instance = cases.load("deadlines-clash")
    result = solved(instance, "index", method)
    front = dfjsp.pareto(instance, ["tardiness", "pollution"], method=method)
    for answer in (result, front):
        assert answer.status == "infeasible"
        assert all(repr(name) in answer.message for name in answer.clashing)
        assert_is_clash(instance, answer.clashing)


@every_method
@pytest.mark.parametrize("objective", TWELVE)
@settings(max_examples=settings().max_examples // 4)
@given(instance=strategies.dated_instances())
def test_each_objective_equals_enumeration_or_is_refused_by_name(method, objective, instance):
    if objective in taken_alone_by(method):
        assert_equals_enumeration(instance, objective, method)
    else:
        with pytest.raises(InputError, match=objective):
            solved(instance, objective, method)


@every_method
@given(data=st.data(), instance=strategies.dated_instances())
def test_mixed_goals_equal_enumeration(method, data, instance):
    assert_equals_enumeration(instance, data.draw(strategies.goals_on(taken_by(method))), method)


@pytest.mark.parametrize("method", ["auto", "compact"])
@given(
    instance=strategies.dated_instances(max_operations=2),
    names=st.lists(st.sampled_from(TWELVE), min_size=2, max_size=3, unique=True),
)
def test_fronts_equal_enumeration(method, instance, names):
    front = dfjsp.pareto(instance, names, method=method, time_limit=None)
    assert_is_front(instance, front, enumerated(instance, names))


@given(strategies.dated_instances(), st.sampled_from(TWELVE))
def test_the_local_search_reaches_the_optimum_of_a_tiny_instance(instance, objective):
    assume(brute_force.outcomes(instance))
    result = solved(instance, objective, "local-search")
    assert result.status == "feasible"
    assert result.value == equal(brute_force.optimum(instance, objective))


@pytest.mark.parametrize("formulation", ["paper", "compact"])
@settings(max_examples=settings().max_examples // 2)
@given(strategies.dated_instances(), st.lists(st.sampled_from(TWELVE), min_size=1, max_size=4))
def test_a_users_model_has_the_enumerated_optimum(formulation, instance, names):
    goal = Weighted(dict.fromkeys(names, 1))
    found = models.optimise(dfjsp.build_model(instance, goal, formulation=formulation))
    if brute_force.outcomes(instance):
        assert found == pytest.approx(float(brute_force.optimum(instance, goal)), abs=1e-4)
    else:
        assert found is None


@pytest.mark.parametrize("method", ["ga-topkor", "cga", "local-search"])
def test_a_heuristic_keeps_deadlines_or_says_that_it_does_not_know(method):
    found = solved(cases.load("deadlines-bind"), "production_cost", method)
    assert found.value >= cases.DUE["deadlines-bind"]["optima"]["production_cost"]
    crowded = on_one_machine(*(Order(name, route(2), deadline=5) for name in "ABC"))
    lost = solved(crowded, "makespan", method)
    assert (lost.status, lost.schedule, lost.clashing) == ("unknown", None, ())


def route(time, transport=0, unit="U"):
    return [Route(unit, [[Option("M", time)]], transport)]


def on_one_machine(*orders):
    units = dict.fromkeys(each.unit for order in orders for each in order.routes)
    return Instance("one-machine", [Unit(name, ["M"]) for name in units], orders)


def test_no_time_is_no_proof_of_a_clash():
    crowded = on_one_machine(*(Order(name, route(2), deadline=5) for name in "ABC"))
    assert dfjsp.solve(crowded, "makespan", time_limit=0).status == "unknown"
    assert dfjsp.pareto(crowded, ["makespan", "quality"], time_limit=0).status == "unknown"
    assert dfjsp.solve(crowded, "makespan").clashing == ("A", "B", "C")


def test_a_clash_among_many_orders_is_narrowed_down():
    easy = [Order(f"O{n}", route(1), release=20 + n, deadline=30 + n) for n in range(60)]
    tight = [Order(name, route(4), deadline=11) for name in "ABC"]
    result = dfjsp.solve(on_one_machine(*easy[:30], *tight, *easy[30:]), time_limit=None)
    assert result.clashing == ("A", "B", "C")


def test_an_ideal_is_the_optimum_under_the_deadlines():
    instance = cases.load("deadlines-bind")
    result = dfjsp.solve(instance)
    assert result.ideals == brute_force.ideals(instance, brute_force.PAPER)
    free = replace(instance, orders=[replace(order, deadline=None) for order in instance.orders])
    assert result.ideals["production_cost"] > dfjsp.solve(free).ideals["production_cost"]
    with pytest.raises(InputError, match="ideal of production_cost, which takes a solve"):
        Index({"production_cost": 1}).value(instance, result.objectives)


@every_method
@pytest.mark.parametrize("objective", ["tardiness", "late_orders", "production_cost"])
def test_units_that_differ_only_in_transport_are_no_twins(method, objective):
    far_or_near = [*route(4, 9, "far"), *route(4, 1, "near")]
    dates = {"deadline": 13} if objective == "production_cost" else {"due": 9}
    orders = [Order(name, far_or_near, **dates) for name in "ABCD"]
    assert_equals_enumeration(on_one_machine(*orders), objective, method)


@every_method
@pytest.mark.parametrize(("spare", "fits"), [(0, True), (-1, False)])
def test_rounded_times_give_no_schedule_that_is_late_and_no_false_clash(method, spare, fits):
    long = 10**13
    orders = [
        Order(n, route(t), deadline=2 * long + 3 + spare)
        for n, t in (("A", long + 1), ("B", long + 2))
    ]
    instance = on_one_machine(*orders, Order("C", route(0.001), deadline=10 * long))
    with warnings.catch_warnings(action="ignore"):
        result = solved(instance, "makespan" if method != "lagrangian" else "delivery_time", method)
    assert result.status in (
        ("optimal", "feasible", "unknown") if fits else ("infeasible", "unknown")
    )


@pytest.mark.parametrize("method", [*METHODS, "local-search", "cga"])
@pytest.mark.parametrize("times", [[5 / 3] * 3, [5 / 3, 5 / 3, 5 / 6, 5 / 6], [0.1 + 0.2, 4.7]])
def test_what_only_rounding_puts_after_a_date_is_on_time(method, times):
    assert sum(map(brute_force.fraction, times)) > 5
    spoiler = Order("late anyway", route(times[0]), due=0, weight=0)

    def dated(**dates):
        return on_one_machine(
            spoiler, *(Order(f"O{n}", route(t), **dates) for n, t in enumerate(times))
        )

    for objective in ("tardiness", "late_orders"):
        assert solved(dated(due=5), objective, method).value == 0
    assert solved(dated(deadline=5), "pollution", method).schedule


@every_method
def test_transport_that_only_rounding_puts_after_a_date_is_on_time(method):
    order = Order("A", route(0, transport=0.1 + 0.2), due=0.3, deadline=0.3)
    result = solved(on_one_machine(order), "tardiness", method)
    assert (result.status, result.value) == ("optimal", 0)


def test_a_front_on_rounded_times_has_no_point_that_misses_a_deadline():
    slow_or_dear = [Option("M", 0.6666666667, 0), Option("N", 1 / 3, 5)]
    order = Order("A", [Route("U", [slow_or_dear] * 3)], deadline=2)
    instance = Instance("near", [Unit("U", ["M", "N"])], [order])
    with warnings.catch_warnings(action="ignore"):
        front = dfjsp.pareto(instance, ["production_cost", "pollution"], time_limit=2)
    costs = [cost for cost, _ in front.values()]
    assert costs == [5] or (not front.complete and min(costs) > 5)


def test_a_deadline_that_floats_cannot_decide_gives_no_late_schedule():
    order = Order("A", [Route("U", [[Option("M", 5e12 / 3)]] * 3)], deadline=5e12)
    assert solved(on_one_machine(order), "makespan", "auto").status == "unknown"


def test_a_deadline_that_rounded_times_cannot_decide_ends_the_search():
    orders = [Order(n, route(t), deadline=1.333333333333) for n, t in (("A", 1 / 3), ("B", 1))]
    assert solved(on_one_machine(*orders), "makespan", "auto").status == "unknown"


@pytest.mark.parametrize(
    "call",
    [
        lambda instance: dfjsp.solve(instance, Weighted({"late_orders": 1, "pollution": 1})),
        lambda instance: dfjsp.solve(instance, "tardiness", method="cga"),
        lambda instance: dfjsp.pareto(instance, ["tardiness", "pollution"]),
        lambda instance: dfjsp.build_model(instance, "tardiness"),
        lambda instance: dfjsp.heuristic.evolve(instance, "tardiness"),
        lambda instance: dfjsp.benchmarks.compare(instance, "cga", goal="tardiness"),
    ],
)
def test_a_goal_on_due_dates_needs_some(call):
    with pytest.raises(InputError, match="--due-factor"):
        call(cases.load("figure3"))
