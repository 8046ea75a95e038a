"""`Evaluator` against the checker and against enumeration."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

import dfjsp
from dfjsp import Evaluator, InputError
from support import brute_force, cases, strategies
from support.brute_force import TWELVE


def keys_for(evaluator, rows, seed=0):
    return np.random.default_rng(seed).random((rows, evaluator.size))


@given(strategies.ruled_instances() | strategies.dated_instances(), st.data())
def test_every_objective_and_rule_agrees_with_the_checker(instance, data):
    has_dues = any(order.due is not None for order in instance.orders)
    names = [name for name in TWELVE if has_dues or name not in ("tardiness", "late_orders")]
    goal = dfjsp.Single(data.draw(st.sampled_from(names)))
    evaluator = Evaluator(instance, goal)
    keys = np.vstack([keys_for(evaluator, 4), np.full((2, evaluator.size), [[0], [1]])])
    figures = evaluator.values(keys), evaluator.overruns(keys), evaluator.objectives(keys).values
    for row, value, overrun, totals in zip(keys, *figures, strict=True):
        verdict = dfjsp.check(instance, evaluator.schedule(row))
        assert totals == pytest.approx([verdict.objectives[name] for name in TWELVE], rel=1e-12)
        missed = [d.delivered - d.deadline for d in verdict.deliveries if d.misses_deadline]
        assert (len(verdict.violations), overrun) == (len(missed), pytest.approx(sum(missed)))
        worst = -np.inf if goal.maximised else np.inf
        assert value == pytest.approx(worst if missed else verdict.objectives[goal.objective])
        assert evaluator.values(row) == value


@pytest.mark.parametrize("name", cases.TABLE8)
def test_sampling_reaches_the_least_index_of_each_tiny_case(name):
    evaluator = Evaluator(cases.load(name))
    values = evaluator.values(keys_for(evaluator, 30_000))
    assert values.min() == pytest.approx(cases.expected(name)["index"])


@given(strategies.ruled_instances(max_operations=2), st.sampled_from(["delivery_time", "makespan"]))
def test_sampling_reaches_the_optimum_under_shop_rules(instance, goal):
    evaluator = Evaluator(instance, goal)
    least = brute_force.optimum(instance, goal) if brute_force.outcomes(instance) else np.inf
    assert evaluator.values(keys_for(evaluator, 40_000)).min() == pytest.approx(float(least))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda keys: keys[:, 1:], "rows of"),
        (lambda keys: keys[None], "rows of"),
        (lambda keys: keys + 1, "from 0 to 1"),
        (lambda keys: keys * np.nan, "key 0 of row 0 is nan"),
        (lambda keys: "keys", "array of numbers"),
    ],
)
def test_bad_keys_are_refused(change, message):
    evaluator = Evaluator(cases.load("figure3"), "makespan")
    with pytest.raises(InputError, match=message):
        evaluator.values(change(keys_for(evaluator, 2)))
