"""The enumeration that other tests trust equals the reference values, which were made apart."""

import pytest

from dfjsp.problem.goals import Index, Lexicographic, Weighted
from support import brute_force, cases


def floats(numbers):
    return pytest.approx([float(number) for number in numbers], rel=1e-14, abs=0)


@pytest.mark.parametrize("name", cases.TABLE8 + cases.AWKWARD + cases.EXTREME)
def test_enumeration_gives_the_reference_values(name):
    instance, expected = cases.load(name), cases.expected(name)
    ideals = brute_force.ideals(instance)
    assert [expected["ideals"][objective] for objective in ideals] == floats(ideals.values())
    optima = brute_force.optimum(instance, Index()), brute_force.optimum(instance, Weighted())
    assert [expected["index"], expected["weighted"]] == floats(optima)
    for key, values in expected["lexicographic"].items():
        assert values == floats(brute_force.stages(instance, Lexicographic(*key.split(","))))
    for key, points in expected["pareto"].items():
        assert sorted(points) == [floats(p) for p in brute_force.front(instance, key.split(","))]


@pytest.mark.parametrize("name", cases.DUE)
def test_enumeration_gives_the_reference_values_with_due_dates(name):
    instance, expected = cases.load(name), cases.DUE[name]
    if "status" in expected:
        assert brute_force.outcomes(instance) == []
        return
    assert brute_force.ideals(instance, tuple(expected["optima"])) == expected["optima"]
    for key, values in expected["lexicographic"].items():
        assert values == floats(brute_force.stages(instance, Lexicographic(*key.split(","))))
    for key, points in expected["pareto"].items():
        assert points == [floats(p) for p in brute_force.front(instance, key.split(","))]


def test_an_allowed_loss_opens_the_next_point_of_the_front():
    instance = cases.load("zero-times")  # Its front is (123, 212), (127, 205), (144, 203).

    def cost(**losses):
        goal = Lexicographic("delivery_time", "production_cost", **losses)
        return brute_force.optimum(instance, goal)

    assert cost(loss={"delivery_time": 3.9}) == 212
    assert cost(loss={"delivery_time": 4}) == 205
    assert cost(loss={"delivery_time": 9}, relative_loss={"delivery_time": 0.1}) == 203
