"""What `solve` makes of a method's claims, with stand-in methods that stall, stop short or lie."""

from fractions import Fraction

import pytest
from hypothesis import given, strategies as st

import dfjsp
from dfjsp import Index, Instance, Lexicographic, Option, Order, Route, Unit
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.solver import entry
from dfjsp.solver.methods import Method
from support import brute_force, cases, strategies
from support.models import compact


def solve_by(minimise, instance, goal, *, folds=False, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(entry, "method_named", lambda *_: Method("stand-in", minimise, folds=folds))
        return dfjsp.solve(instance, goal, **options)


def idle(incumbent, budget):
    pass


def exact_except(idle_calls):
    """An exact method that does nothing on some of its calls, as if time had run out."""
    calls = []

    def minimise(incumbent, budget):
        calls.append(incumbent)
        if len(calls) not in idle_calls:
            compact.minimise(incumbent, budget)

    minimise.calls = calls
    return minimise


def test_a_bound_that_a_schedule_beats_proves_nothing():
    def liar(incumbent, budget):
        incumbent.raise_bound(incumbent.cost + 1)

    with pytest.warns(dfjsp.DfjspWarning, match="beats the method's bound"):
        result = solve_by(liar, cases.load("figure3"), "delivery_time")
    assert result.status == "feasible"
    assert result.bound <= cases.expected("figure3")["ideals"]["delivery_time"]


def test_a_claim_that_no_schedule_exists_proves_nothing():
    with pytest.warns(dfjsp.DfjspWarning, match="beats the method's bound"):
        result = solve_by(lambda r, _: r.raise_bound(NO_PLAN), cases.load("figure3"), "weighted")
    assert result.status == "feasible"
    assert result.bound < result.value


def test_a_false_ideal_is_withdrawn_when_the_index_finds_better():
    instance, calls = cases.load("figure3"), []

    def lie_once(incumbent, budget):
        calls.append(incumbent)
        if len(calls) == 1:
            incumbent.raise_bound(incumbent.cost)
        else:
            compact.minimise(incumbent, budget)

    goal = Index({"delivery_time": 1, "pollution": 1e-6})
    with pytest.MonkeyPatch.context() as patch, pytest.warns(dfjsp.DfjspWarning):
        patch.setattr("dfjsp.solver.minimisation.Minimisation.settled", False)
        result = solve_by(lie_once, instance, goal)
    assert (result.status, result.ideals_proven) == ("feasible", False)
    assert result.ideals["delivery_time"] <= cases.expected("figure3")["ideals"]["delivery_time"]


def test_an_unproven_ideal_is_replaced_by_its_bound_and_bars_optimal():
    expected = cases.expected("figure3")["ideals"]
    result = solve_by(exact_except({1, 3}), cases.load("figure3"), Index())
    assert (result.status, result.ideals_proven) == ("feasible", False)
    assert result.ideals["delivery_time"] < expected["delivery_time"]
    assert result.value == Index(ideals=result.ideals).value(
        cases.load("figure3"), result.objectives
    )


def test_time_that_the_index_leaves_goes_back_to_the_ideal():
    result = solve_by(exact_except({1}), cases.load("figure3"), Index())
    assert (result.status, result.ideals) == ("optimal", cases.expected("figure3")["ideals"])
    assert result.value == pytest.approx(cases.expected("figure3")["index"], abs=1e-12)


@given(
    strategies.instances(),
    strategies.lexicographic_goals(),
    st.sets(st.integers(1, 3), min_size=1),
    st.booleans(),
)
def test_stages_after_an_unproven_one_keep_true_bounds(instance, goal, idle_calls, folds):
    result = solve_by(exact_except(idle_calls), instance, goal, folds=folds)
    for stage, optimum in zip(result.stages, brute_force.stages(instance, goal), strict=True):
        sign = -1 if stage.objective == "quality" else 1
        assert sign * Fraction(str(stage.bound)) <= sign * optimum
        if stage.status == "optimal":
            assert Fraction(str(stage.value)) == optimum
    assert (result.status, result.bound) == (result.stages[-1].status, result.stages[-1].bound)


def test_an_unproven_first_stage_can_leave_the_third_too_little_room():
    """The second stage then beats its true optimum, so the third's own bound would be false."""

    def order(name, *routes):
        made = (
            Route(u, ((Option("M", t),),), pollution=p, transport_cost=c) for u, t, p, c in routes
        )
        return Order(name, tuple(made))

    instance = Instance(
        "misleading",
        (Unit("A", ("M",)), Unit("B", ("M",))),
        (order("x", ("A", 2, 0, 9), ("B", 3, 1, 0)), order("y", ("A", 3, 0, 9))),
    )
    goal = Lexicographic("delivery_time", "pollution", "transport_cost")
    assert brute_force.stages(instance, goal) == [6, 1, 9]
    result = solve_by(exact_except({1}), instance, goal)
    assert [stage.value for stage in result.stages] == [7, 0, 18]
    assert (result.status, result.bound) == ("feasible", 9)


@given(strategies.instances(), strategies.objective_lists(min_size=3, makespan=False))
def test_folded_stages_equal_enumeration_and_leave_only_route_limits(instance, names):
    method, goal = exact_except(set()), Lexicographic(*names)
    result = solve_by(method, instance, goal, folds=True)
    assert result.status == "optimal"
    reached = [Fraction(str(result.objectives[name])) for name in names]
    assert reached == brute_force.stages(instance, goal)
    for incumbent in method.calls:
        assert not any(c.needs_sequencing or c.option.any() for c, _ in incumbent.subproblem.limits)


@given(strategies.instances(), strategies.single_goals() | strategies.weighted_goals())
def test_without_any_search_value_and_bound_enclose_the_optimum(instance, goal):
    result = dfjsp.solve(instance, goal, time_limit=0)
    low, high = (result.value, result.bound) if goal.maximised else (result.bound, result.value)
    assert Fraction(str(low)) <= brute_force.optimum(instance, goal) <= Fraction(str(high))
    assert dfjsp.check(instance, result).objectives == result.objectives


def test_totals_that_no_float_holds_are_still_proven():
    routes = [Route("U", ((Option("M", 1),),), pollution=p) for p in (0.1 + 0.2, 1 / 3, 1e6 / 7)]
    orders = tuple(Order(f"O{i}", (route,)) for i, route in enumerate(routes))
    result = solve_by(idle, Instance("noisy", (Unit("U", ("M",)),), orders), "pollution")
    assert (result.status, result.gap) == ("optimal", 0)


def test_a_closed_incumbent_is_not_optimal_if_rounding_hid_a_delay():
    """On a grid that must hold 1e14, the short operations take no time and wait for nothing."""
    short = [Order(f"O{i}", (Route("U", ((Option("M", 1e-3),),)),)) for i in range(3)]
    slow = Order("slow", (Route("U", ((Option("M", 1e-3), Option("N", 1e14)),)),))
    instance = Instance("coarse", (Unit("U", ("M", "N")),), (*short, slow))
    with pytest.warns(dfjsp.DfjspWarning, match="too many digits"):
        result = solve_by(idle, instance, "delivery_time")
    assert result.status == "feasible"
    assert result.bound <= 0.01 <= result.value


def test_a_later_stage_is_not_proven_by_giving_up_what_an_earlier_one_cannot_see():
    def route(unit, transport_time, pollution):
        return Route(unit, ((Option("M", 1e11),),), transport_time, pollution=pollution)

    order = Order("O", (route("near", 1e-9, 5), route("far", 2e-9, 0)))
    instance = Instance("lost", (Unit("near", ("M",)), Unit("far", ("M",))), (order,))
    goal = Lexicographic("delivery_time", "pollution")
    assert brute_force.optimum(instance, goal) == 5
    with pytest.warns(dfjsp.DfjspWarning, match="too many digits"):
        result = solve_by(compact.minimise, instance, goal)
    assert result.status == "feasible"
    assert result.bound <= 5
