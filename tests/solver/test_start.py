"""A solve that begins from a user's schedule."""

import numpy as np
import pytest
from hypothesis import assume, given, strategies as st

import dfjsp
from dfjsp.data import best_known
from support import brute_force, cases, strategies
from support.methods import equal


@pytest.mark.filterwarnings("ignore::dfjsp.DfjspWarning")
@given(
    strategies.ruled_instances(),
    strategies.goals(),
    st.sampled_from(["auto", "local-search", "ga-topkor", "cga"]),
    st.sampled_from([0, None]),
)
def test_the_result_is_never_worse_and_its_claims_hold(instance, goal, method, time_limit):
    assume(brute_force.outcomes(instance))
    evaluator = dfjsp.Evaluator(instance, "makespan")
    keys = np.random.default_rng(0).random((50, evaluator.size))
    start = dfjsp.check(instance, evaluator.schedule(keys[evaluator.values(keys).argmin()]))
    assume(start.feasible)
    options = {"method": method, "time_limit": time_limit, "threads": 1}
    result = dfjsp.solve(instance, goal, start=start.schedule, **options)
    assert dfjsp.check(instance, result.schedule).objectives == result.objectives
    if isinstance(goal, dfjsp.Lexicographic):
        first = dfjsp.Single(goal.objectives[0])
        sign = -1 if first.maximised else 1
        given = start.objectives[first.objective]
        loss = goal.allowed_loss(first.objective, given)
        assert sign * (result.stages[0].value - given) <= loss + 1e-9
        return
    scored = dfjsp.Index(goal.weights, result.ideals) if isinstance(goal, dfjsp.Index) else goal
    sign = -1 if goal.maximised else 1
    assert sign * result.value <= sign * scored.value(instance, start.objectives) + 1e-12
    if result.status == "optimal":
        assert result.value == equal(brute_force.optimum(instance, goal))


@pytest.mark.filterwarnings("ignore::dfjsp.DfjspWarning")
@pytest.mark.parametrize(("method", "time_limit"), [("auto", 0), ("ga-topkor", None)])
def test_a_good_start_survives_no_time_and_a_ga_that_ranks_it_lower(method, time_limit):
    instance, best = cases.load("table6-03"), best_known.load("table6-03")
    goal, options = dfjsp.Index(ideals=best.ideals), {"method": method, "time_limit": time_limit}
    assert dfjsp.solve(instance, goal, **options).value > best.index.value + 0.001
    result = dfjsp.solve(instance, goal, start=best.index.schedule, **options)
    assert result.value == pytest.approx(best.index.value)


def test_an_infeasible_start_is_refused_with_its_violations():
    rows = list(dfjsp.read_schedule(cases.TABLE2_SCHEDULE))[1:]
    with pytest.raises(dfjsp.InputError, match=r"(?s)start: .*infeasible.*not scheduled"):
        dfjsp.solve(cases.load("figure3"), start=rows)


def test_a_start_that_wins_a_stage_by_less_than_its_loss_does_not_win():
    route = dfjsp.Route("U", [[dfjsp.Option("M", 10, 500), dfjsp.Option("N", 11, 1)]])
    instance = dfjsp.Instance("x", [dfjsp.Unit("U", ["M", "N"])], [dfjsp.Order("A", [route])])
    goal = dfjsp.Lexicographic("makespan", "production_cost", loss={"makespan": 5})
    assert dfjsp.solve(instance, goal, method="cga", start=[("A", 1, "U", "M")]).value == 1
    assert dfjsp.explain(instance, [("A", 1, "U", "N")], goal).changes == ()
    [change] = dfjsp.explain(instance, [("A", 1, "U", "M")], goal).changes
    assert change.value == 1


def test_a_start_that_is_on_time_only_by_rounding_is_never_called_infeasible():
    now, route = 1_700_000_000_000, dfjsp.Route("U", [[dfjsp.Option("M", 1)]])
    orders = [dfjsp.Order(name, [route], release=now, deadline=now + 1.9) for name in "AB"]
    instance = dfjsp.Instance("x", [dfjsp.Unit("U", ["M"])], orders)
    rows = [("A", 1, "U", "M", now), ("B", 1, "U", "M", now + 0.9)]
    with pytest.raises(dfjsp.InputError, match="timed exactly"):
        dfjsp.solve(instance, "makespan", start=rows)
    with pytest.raises(dfjsp.InputError, match="timed exactly"):
        dfjsp.explain(instance, rows, "makespan")
