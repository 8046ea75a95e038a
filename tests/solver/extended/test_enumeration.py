"""Random constraints on `MU`, `Y`, `T` and own variables, against enumeration or a plain solve."""

import os
from random import Random
from unittest.mock import patch

import pyomo.environ as pyo
import pytest
from hypothesis import given, settings, strategies as st

import dfjsp
from dfjsp.milp.extension import horizon
from dfjsp.solver import extended_ways
from support import brute_force, strategies
from support.constraints import KINDS, Constrained, Sum, Wait, constrained
from support.models import one_shop, optimise

pytestmark = pytest.mark.filterwarnings("error::dfjsp.problem.errors.DfjspWarning")
EXACT = {"threads": 1, "time_limit": None}
MIXES = [("MU",), ("MU", "Y"), ("T",), ("own", "Y"), KINDS]
MAKERS = [strategies.random_instance, strategies.dated_instance, strategies.ruled_instance]
every_mix = pytest.mark.parametrize("kinds", MIXES, ids="+".join)
seeds = st.integers(0, 2**32)
# A fifth of the profile's examples for each mix of constraints.
few = settings(max_examples=settings.default.max_examples // 5)


def problem(seed, kinds, max_orders=3):
    """A constrained instance, and two or three objectives that it has."""
    random = Random(f"{kinds} {seed}")
    instance = random.choice(MAKERS)(
        random.getrandbits(32), max_orders=max_orders, max_operations=2
    )
    is_dated = any(order.due is not None for order in instance.orders)
    names = [n for n in brute_force.TWELVE if is_dated or n not in ("tardiness", "late_orders")]
    return constrained(instance, seed, kinds), random.sample(names, random.randint(2, 3))


def assert_solved(rules, goal, **options):
    result = dfjsp.solve(rules.instance, goal, extend=rules, **EXACT, **options)
    if not rules.outcomes:
        assert result.status == "infeasible"
        return result
    assert result.status == "optimal"
    assert result.value == pytest.approx(float(brute_force.optimum(rules, goal)), abs=1e-9)
    assert dfjsp.check(rules.instance, result, extend=rules).violations == ()
    return result


@every_mix
@few
@given(seed=seeds)
def test_the_index_and_its_ideals(kinds, seed):
    rules, names = problem(seed, kinds)
    goal = dfjsp.Index(dict(zip(names, (0.44, 1, 3), strict=False)) if seed % 2 else None)
    result = assert_solved(rules, goal)
    if rules.outcomes:
        ideals = brute_force.ideals(rules, tuple(goal.weights))
        assert result.ideals == pytest.approx({name: float(x) for name, x in ideals.items()})


@every_mix
@few
@given(seed=seeds)
def test_a_lexicographic_goal(kinds, seed):
    rules, names = problem(seed, kinds)
    goal = dfjsp.Lexicographic(*names, loss={names[0]: seed % 2 * 2})
    result = assert_solved(rules, goal)
    if rules.outcomes:
        optima = list(map(float, brute_force.stages(rules, goal)))
        assert [stage.value for stage in result.stages] == pytest.approx(optima)


@every_mix
@few
@given(seed=seeds)
def test_a_front(kinds, seed):
    rules, names = problem(seed, kinds)
    front = dfjsp.pareto(rules.instance, names, extend=rules, **EXACT)
    assert front.complete
    assert sorted(front.values()) == [tuple(map(float, p)) for p in brute_force.front(rules, names)]
    assert all(dfjsp.check(rules.instance, p.schedule, extend=rules).feasible for p in front)


@pytest.mark.parametrize("method", ["paper", "compact", "cpsat"])
@few
@given(seed=seeds)
def test_a_named_method(method, seed):
    rules, names = problem(seed, KINDS, max_orders=2 if method == "paper" else 3)
    assert_solved(rules, dfjsp.Weighted(dict.fromkeys(names, 1)), method=method)


@settings(max_examples=settings.default.max_examples // 2)
@given(seed=seeds)
def test_case_by_case(seed):
    rules, names = problem(seed, ("own", "own", "Y"))
    goal = dfjsp.Lexicographic(*dict.fromkeys([names[0], "production_cost", "delivery_time"]))
    with (
        patch.object(extended_ways, "_SMALL_MODEL", 0),
        patch.object(extended_ways, "_in_the_model", side_effect=AssertionError),
    ):
        assert_solved(rules, goal)


@few
@given(seed=seeds)
def test_the_exported_model(seed):
    rules, names = problem(seed, KINDS)
    rules.big_m, goal = None, dfjsp.Weighted(dict.fromkeys(names, 1))
    rules.waits = [wait._replace(lag=min(wait.lag, 200)) for wait in rules.waits]
    found = optimise(dfjsp.build_model(rules.instance, goal, formulation="compact", extend=rules))
    expected = float(brute_force.optimum(rules, goal)) if rules.outcomes else None
    assert found == pytest.approx(expected, abs=1e-3)


@settings(max_examples=settings.default.max_examples // 2)
@given(seed=seeds)
def test_any_linear_rows_on_starts_equal_a_plain_solve_with_a_long_horizon(seed):
    instance, random = strategies.random_instance(seed, max_operations=2), Random(seed)
    orders = range(1, len(instance.orders) + 1)
    rows = [
        ([random.choice([-3, -1, -1, 0, 1, 2]) for _ in orders], random.choice([-40, -7, 0, 5]))
        for _ in range(2)
    ]

    def rules(model):
        model.spare = pyo.Var(bounds=(0, 2.5))
        model.rows = pyo.ConstraintList()
        for factors, cap in rows:
            starts = sum(c * model.T[i, 1] for i, c in zip(orders, factors, strict=True))
            model.rows.add(starts - model.spare <= cap)
        model.goal.expr += 0.5 * model.spare

    plain = dfjsp.build_model(instance, "delivery_time", formulation="compact", horizon=900)
    rules(plain)
    result = dfjsp.solve(instance, "delivery_time", extend=rules, **EXACT)
    assert result.status in ("optimal", "infeasible")
    assert result.value == pytest.approx(optimise(plain), abs=1e-3)


@pytest.mark.parametrize("seed", range(int(os.environ.get("CROSS_CHECKS", 3))))
def test_prices_and_cpsat_agree_under_limits_on_congested_shops(seed):
    sizes = {"orders": 7, "units": 3, "machines": (1, 2), "operations": (1, 3), "time": (1, 9)}
    instance, random = dfjsp.generate(seed=seed, **sizes), Random(seed)
    routes = [("MU", (i, s)) for i in range(1, 8) for s in (1, 2, 3)]
    sums = [Sum({key: 1 for key in routes if key[1][1] == s}, 3) for s in (1, 2, 3)]
    sums.append(Sum({key: random.choice([-2, 1, 3]) for key in random.sample(routes, 6)}, 1))
    prices, cpsat = (
        dfjsp.solve(instance, "index", extend=Constrained(instance, sums), method=name, **EXACT)
        for name in ("lagrangian", "cpsat")
    )
    assert (prices.status, prices.ideals) == (cpsat.status, cpsat.ideals)
    assert prices.status != "feasible"
    assert prices.value == pytest.approx(cpsat.value, abs=1e-8)


def test_the_comparison_catches_a_horizon_that_ignores_waits(monkeypatch):
    waits = [Wait(("T", (i, 1)), None, 50) for i in (1, 2)]
    rules = Constrained(one_shop([{"A": 2}], [{"A": 3}]), waits=waits)
    assert_solved(rules, "delivery_time", method="compact")
    monkeypatch.setattr(horizon, "likely", lambda shop, constraints: shop.own_horizon)
    with pytest.raises((AssertionError, dfjsp.DfjspWarning)):
        assert_solved(rules, "delivery_time", method="compact")
