"""The compromise among the points of a front."""

import pytest

import dfjsp
from dfjsp.heuristic import topkor
from dfjsp.problem.errors import InputError
from dfjsp.problem.goals import Index
from support import brute_force, cases

INSTANCE = cases.load("table8-04")


@pytest.fixture(scope="module")
def front():
    return dfjsp.pareto(INSTANCE)


@pytest.mark.parametrize("name", ["table8-06", "table8-10", "zero-ideal", "times-only"])
@pytest.mark.parametrize("weights", [None, {"delivery_time": 1, "production_cost": 3}])
def test_the_compromise_by_index_is_the_optimum_of_the_index(name, weights):
    instance, goal = cases.load(name), Index(weights)
    point = dfjsp.compromise(instance, dfjsp.pareto(instance), by="index", weights=weights)
    assert brute_force.value(instance, goal, point.objectives) == brute_force.optimum(
        instance, goal
    )


def test_the_compromise_by_topkor_has_the_highest_closeness(front):
    closeness = topkor(front.values(), [0.44, 0.27, 0.02, 0.09, 0.18], [False] * 4 + [True])
    assert dfjsp.compromise(INSTANCE, front) == front[closeness.argmax()]


@pytest.mark.parametrize("objective", brute_force.PAPER)
def test_topkor_with_one_weight_picks_that_objectives_ideal(front, objective):
    point = dfjsp.compromise(INSTANCE, front, weights={objective: 1})
    assert point.objectives[objective] == cases.expected("table8-04")["ideals"][objective]


def test_a_compromise_refuses_another_instances_front(front):
    with pytest.raises(InputError, match="'table8-04', not to 'table8-05'"):
        dfjsp.compromise(cases.load("table8-05"), front)
