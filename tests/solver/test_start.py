"""A solve that begins from a user's schedule."""

import numpy as np
import pytest
from hypothesis import assume, given, strategies as st

import dfjsp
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
        assert sign * result.stages[0].value <= sign * start.objectives[first.objective] + 1e-9
        return
    scored = dfjsp.Index(goal.weights, result.ideals) if isinstance(goal, dfjsp.Index) else goal
    sign = -1 if goal.maximised else 1
    assert sign * result.value <= sign * scored.value(instance, start.objectives) + 1e-12
    if result.status == "optimal":
        assert result.value == equal(brute_force.optimum(instance, goal))


@pytest.mark.filterwarnings("ignore::dfjsp.DfjspWarning")
@pytest.mark.parametrize(("method", "time_limit"), [("auto", 0), ("ga-topkor", None)])
def test_a_good_start_survives_no_time_and_a_ga_that_ranks_it_lower(method, time_limit):
    instance, best = cases.load("table6-03"), dfjsp.data.best_known.load("table6-03")
    goal, options = dfjsp.Index(ideals=best.ideals), {"method": method, "time_limit": time_limit}
    assert dfjsp.solve(instance, goal, **options).value > best.index.value + 0.001
    result = dfjsp.solve(instance, goal, start=best.index.schedule, **options)
    assert result.value == pytest.approx(best.index.value)


def test_an_infeasible_start_is_refused_with_its_violations():
    rows = list(dfjsp.read_schedule(cases.TABLE2_SCHEDULE))[1:]
    with pytest.raises(dfjsp.InputError, match=r"(?s)start: .*infeasible.*not scheduled"):
        dfjsp.solve(cases.load("figure3"), start=rows)
