"""One suite for every exact method, through `dfjsp.solve`."""

import warnings
from unittest.mock import patch

import pytest
from hypothesis import given, settings, strategies as st

import dfjsp
from dfjsp.problem.errors import InputError
from dfjsp.problem.goals import Index, Lexicographic, Single, Weighted
from dfjsp.problem.objectives import ROUTE_OBJECTIVES
from support import brute_force, cases, strategies
from support.methods import equal, every_method


def reference_goals(name):
    """Each goal of a case's reference file, with its optimum."""
    expected = cases.expected(name)
    yield Index(), expected["index"]
    yield Weighted(), expected["weighted"]
    for objective, ideal in expected["ideals"].items():
        yield Single(objective), ideal
    for key, values in expected["lexicographic"].items():
        yield Lexicographic(*key.split(",")), values[-1]


def solved(instance, goal, method):
    """A result whose numbers are its schedule's own."""
    result = dfjsp.solve(instance, goal, method=method, threads=1, time_limit=None)
    verdict = dfjsp.check(instance, result.schedule)
    assert verdict.violations == ()
    assert verdict.objectives == result.objectives
    return result


def assert_proven(result, optimum):
    assert (result.status, result.value) == ("optimal", equal(optimum)), result.goal
    assert result.bound == pytest.approx(float(optimum), rel=1e-7, abs=1e-7), result.goal


def with_losses_on_routes_only(goal):
    def on_routes(losses):
        return {name: loss for name, loss in losses.items() if name in ROUTE_OBJECTIVES}

    losses = {"loss": on_routes(goal.loss), "relative_loss": on_routes(goal.relative_loss)}
    return Lexicographic(*goal.objectives, **losses)


@pytest.mark.parametrize(
    "goal",
    [
        Lexicographic("makespan", "delivery_time"),
        Weighted({"makespan": 1, "delivery_time": 1}),
        Lexicographic("delivery_time", "quality", loss={"delivery_time": 5}),
    ],
)
def test_the_goals_that_lagrangian_is_spared_here_are_refused_by_it(goal):
    with pytest.raises(InputError, match="use auto"):
        dfjsp.solve(cases.load("table8-04"), goal, method="lagrangian")


@every_method
@pytest.mark.parametrize("name", cases.TABLE8 + cases.AWKWARD)
def test_reference_optima(name, method):
    instance, expected = cases.load(name), cases.expected(name)
    for goal, optimum in reference_goals(name):
        result = solved(instance, goal, method)
        assert_proven(result, optimum)
        if isinstance(goal, Index):
            assert result.ideals_proven
            assert result.ideals == {n: equal(expected["ideals"][n]) for n in result.ideals}
        if isinstance(goal, Lexicographic):
            values = expected["lexicographic"][",".join(goal.objectives)]
            assert [result.objectives[n] for n in goal.objectives] == list(map(equal, values))


def assert_encloses(value, bound, optimum, maximised):
    low, high = (value, bound) if maximised else (bound, value)
    assert low <= optimum or low == equal(optimum)
    assert optimum <= high or high == equal(optimum)


@every_method
@pytest.mark.parametrize("name", cases.EXTREME)
def test_extreme_magnitudes_are_never_wrongly_optimal(name, method):
    instance = cases.load(name)
    too_wide = name == "extreme-mixed-times" and method in ("paper", "compact")
    for goal, optimum in reference_goals(name):
        with warnings.catch_warnings(record=True, action="always") as said:
            result = solved(instance, goal, method)
        assert result.status == "optimal" or too_wide, goal
        if result.status == "optimal":
            assert_proven(result, optimum)
        else:
            assert any("the times span more than" in str(each.message) for each in said), goal
        if isinstance(goal, Index):  # An ideal that is not proven has its bound in its place.
            ideals = cases.expected(name)["ideals"]
            assert result.ideals["delivery_time"] <= ideals["delivery_time"]
            assert result.ideals_proven == (result.ideals.items() <= ideals.items())
            goal = Index(ideals=result.ideals)
            optimum = float(brute_force.optimum(instance, goal))
        assert result.value == equal(brute_force.value(instance, goal, result.objectives)), goal
        if isinstance(goal, Lexicographic):
            assert_stages_are_true(result, map(float, brute_force.stages(instance, goal)))
        else:
            assert_encloses(result.value, result.bound, optimum, goal.maximised)


def assert_stages_are_true(result, optima):
    """Once a stage has missed its optimum, a later one may beat its own. No bound may."""
    missed = False
    for stage, optimum in zip(result.stages, optima, strict=True):
        value = optimum if missed else stage.value
        assert_encloses(value, stage.bound, optimum, stage.objective == "quality")
        missed = missed or stage.value != equal(optimum)
        assert not (missed and stage.status == "optimal"), stage
    assert (result.status, result.bound) == (result.stages[-1].status, result.stages[-1].bound)


@every_method
def test_the_papers_example(method):
    expected = cases.expected("figure3")
    result = solved(cases.load("figure3"), Index(), method)
    assert_proven(result, expected["index"])
    assert {name: result.ideals[name] for name in expected["ideals"]} == expected["ideals"]


@every_method
@pytest.mark.filterwarnings("ignore:.*ideal:dfjsp.problem.errors.DfjspWarning")
@pytest.mark.parametrize("kind", ["single", "weighted", "index", "lexicographic"])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data(), instance=strategies.instances())
def test_random_instances_equal_enumeration(method, kind, data, instance):
    goal = data.draw(getattr(strategies, f"{kind}_goals")(makespan=method != "lagrangian"))
    if method == "lagrangian" and kind == "lexicographic":
        goal = with_losses_on_routes_only(goal)
    # The local search would find these optima first, and hide a method that cuts them off.
    with patch("dfjsp.solver.auto.improve"):
        result = solved(instance, goal, method)
    assert_proven(result, brute_force.optimum(instance, goal))
    assert result.value == equal(brute_force.value(instance, goal, result.objectives))
    if kind == "lexicographic":
        optima = brute_force.stages(instance, goal)
        assert [stage.value for stage in result.stages] == list(map(equal, optima))
        for name, optimum in zip(goal.objectives, optima, strict=True):
            given_up = brute_force.SIGN[name] * (
                brute_force.fraction(result.objectives[name]) - optimum
            )
            assert given_up <= goal.allowed_loss(name, float(optimum))
