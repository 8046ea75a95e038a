"""Hold each exact method to enumeration or to reference values."""

import os
from importlib.util import find_spec
from unittest.mock import patch

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import Lexicographic, Weighted
from support import brute_force
from support.brute_force import PEAKS, TWELVE

needs_cpsat = pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra cpsat")
METHODS = ["auto", "paper", "compact", "lagrangian", pytest.param("cpsat", marks=needs_cpsat)]
every_method = pytest.mark.parametrize("method", METHODS)
# Together these reference cases take the paper's model over a minute.
_SLOW_FOR_PAPER = {
    *("tight", "one-unit", "everything", "down-from-start", "short-windows", "first-setup"),
    "families",
}


def equal(number):
    return pytest.approx(float(number), rel=1e-12, abs=1e-12)


def taken_by(method):
    """The objectives that the method takes, in any goal."""
    return [name for name in TWELVE if method != "lagrangian" or name not in PEAKS]


def taken_alone_by(method):
    return [name for name in TWELVE if method != "lagrangian" or name != "max_workload"]


def solved(instance, goal, method):
    result = dfjsp.solve(instance, goal, method=method, threads=1, time_limit=None)
    if result.schedule is not None:
        verdict = dfjsp.check(instance, result.schedule)
        assert (verdict.violations, verdict.objectives) == ((), result.objectives)
    return result


def assert_is_clash(instance, names):
    """No schedule meets the deadlines of these orders, and one would without any of them."""

    def can_meet(kept):
        orders = [o if o.name in kept else replace(o, deadline=None) for o in instance.orders]
        return bool(brute_force.outcomes(replace(instance, orders=orders)))

    assert not can_meet(names)
    assert all(can_meet(set(names) - {spared}) for spared in names)


def assert_equals_enumeration(instance, goal, method):
    # The local search would find these optima first, and hide a method that cuts them off.
    with patch("dfjsp.solver.auto.improve"):
        result = solved(instance, goal, method)
    if brute_force.outcomes(instance):
        optimum = brute_force.optimum(instance, goal)
        assert (result.status, result.value) == ("optimal", equal(optimum))
        assert result.value == equal(brute_force.value(instance, goal, result.objectives))
    else:
        assert (result.status, result.schedule, result.value) == ("infeasible", None, None)
        assert_is_clash(instance, result.clashing)


def enumerated(instance, names):
    return [tuple(map(float, point)) for point in brute_force.front(instance, names)]


def assert_is_front(instance, front, expected):
    assert front.complete
    assert sorted(front.values()) == sorted(map(tuple, expected))
    for point in front:
        verdict = dfjsp.check(instance, point.schedule)
        assert (point.proven, verdict.violations, verdict.objectives) == (
            True,
            (),
            point.objectives,
        )


def assert_equals_reference(instance, expected, method):
    if method == "paper" and instance.name in _SLOW_FOR_PAPER and "RULE_CHECKS" not in os.environ:
        pytest.skip("set RULE_CHECKS for the paper's model on this case")
    for objective in expected["optima"].keys() & taken_alone_by(method):
        result = solved(instance, objective, method)
        assert (result.status, result.value) == ("optimal", expected["optima"][objective])
    for key, optimum in expected["weighted"].items():
        weights = {n: float(w) for n, w in (pair.split("=") for pair in key.split(","))}
        result = solved(instance, Weighted(weights), method)
        assert (result.status, result.value) == ("optimal", optimum)
    for key, optima in expected["lexicographic"].items():
        result = solved(instance, Lexicographic(*key.split(",")), method)
        assert (result.status, [stage.value for stage in result.stages]) == ("optimal", optima)
    for key, points in expected["pareto"].items():
        front = dfjsp.pareto(instance, key.split(","), method=method, time_limit=None)
        assert (front.complete, front.values()) == (True, list(map(tuple, points)))


def without_beams(patch, width=3):
    """Make small units take the way of hard ones: targets, narrow bundles, and panels at once."""
    patch.setattr("dfjsp.exact.lagrangian.loads._WIDEST_BEAM", 0)
    patch.setattr("dfjsp.exact.lagrangian.workers._HEAD_START", float("inf"))
    patch.setattr("dfjsp.exact.lagrangian.climb._BEFORE_FIRST_TRY", 2_000_000)
    patch.setattr("dfjsp.exact.lagrangian.rough._TYPICAL_SLOTS", 2)
    patch.setattr("dfjsp.exact.lagrangian.lanes._MOST_LANES", 4)
    for name, value in ("WIDTH", width), ("HEAD_START", 0), ("MOVES_PER_LANE", 10 * width):
        patch.setattr(f"dfjsp.exact.lagrangian.sweep._{name}", value)
    patch.setattr("dfjsp.exact.lagrangian.sweep._FIRST_LANES", 2)
    patch.setattr("dfjsp.exact.lagrangian.sweep._MOVES_PER_STEP", 15 * width)
