"""Goals give the values that their formulas do, and refuse what makes no sense."""

import pickle

import pytest

from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import goal_from_dict, goal_to_dict
from dfjsp.problem.goals import Index, Lexicographic, Single, Weighted, as_goal
from dfjsp.problem.instance import Instance
from dfjsp.problem.objectives import Objectives
from dfjsp.problem.parts import Option, Order, Route, Unit

# Ideals: transport cost 4, production cost 10, pollution 0 (at worst 8), quality 5.
SHOP = Instance(
    "shop",
    [Unit("U", ["M"]), Unit("V", ["M"])],
    [
        Order(
            "A",
            [
                Route("U", [[Option("M", 2, 10)]], 0, 5, 0, 5),
                Route("V", [[Option("M", 3, 15)]], 0, 4, 8, 4),
            ],
        )
    ],
)
AT_V = Objectives(3, 4, 15, 8, 4, 3)
GOALS = [
    Index(),
    Index({"quality": 0.3}, {"quality": 7}),
    Weighted({"makespan": 2}),
    Single("pollution"),
    Lexicographic("quality", "makespan", loss={"quality": 1}, relative_loss={"quality": 0.1}),
]


@pytest.mark.parametrize(
    ("goal", "value"),
    [
        (Index(ideals={"delivery_time": 2}), 0.44 / 2 + 0.02 / 2 + 0.09 + 0.18 / 5),
        (Index({"production_cost": 3}), 1.5),
        (Index({"quality": 1}), 0.2),
        (Index({"production_cost": 1}, {"production_cost": 20}), -0.25),
        (Index({"pollution": 1}), 1),
        (Index({"delivery_time": 1}, {"delivery_time": 0}), 3),
        (Weighted(), 0.44 * 3 + 0.27 * 4 + 0.02 * 15 + 0.09 * 8 - 0.18 * 4),
        (Weighted({"makespan": 2, "quality": 10}), -34),
        (Single("quality"), 4),
        (Single("production_cost"), 15),
        (Lexicographic("quality", "pollution"), 8),
        (Lexicographic("pollution", "quality"), 4),
    ],
)
def test_value(goal, value):
    assert goal.value(SHOP, AT_V) == pytest.approx(value, rel=1e-12)


def test_an_objective_that_is_always_0_adds_nothing_to_the_index():
    bare = Instance("bare", SHOP.units, [Order("A", [Route("U", [[Option("M", 2)]])])])
    assert Index(ideals={"delivery_time": 2}).value(bare, Objectives(2, 0, 0, 0, 0, 2)) == 0


def test_the_index_asks_for_the_ideal_that_takes_a_solve():
    with pytest.raises(InputError, match="ideal of delivery_time"):
        Index().value(SHOP, AT_V)


def test_only_quality_as_the_last_objective_is_maximised():
    assert Single("quality").maximised and Lexicographic("pollution", "quality").maximised
    assert not any(goal.maximised for goal in GOALS)


def test_absolute_and_relative_loss_add_up():
    assert GOALS[-1].allowed_loss("quality", 30) == 4


def test_names_stand_for_goals():
    names = ["index", "weighted", "makespan"]
    assert list(map(as_goal, names)) == [Index(), Weighted(), Single("makespan")]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: as_goal("polution"), "did you mean 'pollution'"),
        (lambda: as_goal(None), "unknown objective None"),
        (lambda: Single("speed"), "unknown objective 'speed'"),
        (lambda: Index({"qualty": 1}), "weights.*did you mean 'quality'"),
        (lambda: Index({"quality": -1}), "weights: quality.*not negative"),
        (lambda: Index({"quality": 0}), "all are 0"),
        (lambda: Index(ideals={"quality": float("inf")}), "ideals: quality.*finite"),
        (lambda: Weighted({}), "all are 0"),
        (lambda: Weighted({"quality": float("nan")}), "finite"),
        (lambda: Weighted({"quality": "1"}), "must be a number"),
        (lambda: Weighted([0.5, 0.5]), "must map objective names"),
        (lambda: Lexicographic(), "at least one"),
        (lambda: Lexicographic("quality", "quality"), "listed twice"),
        (lambda: Lexicographic("quality", "makespan", loss={"makespan": 1}), "not a stage"),
        (lambda: goal_from_dict({"kind": "indx"}), "did you mean 'index'"),
        (lambda: goal_from_dict({"kind": "index", "weight": {}}), "did you mean 'weights'"),
        (lambda: goal_from_dict({"kind": "lexicographic", "objectives": 3}), "must be a list"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize("goal", GOALS)
def test_a_goal_survives_pickle_and_json(goal):
    assert len({goal, pickle.loads(pickle.dumps(goal)), goal_from_dict(goal_to_dict(goal))}) == 1


def test_a_goal_cannot_be_changed():
    weights = {"quality": 1}
    goal = Weighted(weights)
    weights["quality"] = 2
    assert goal.weights == {"quality": 1}
    with pytest.raises(TypeError):
        goal.weights["quality"] = 3
    with pytest.raises(AttributeError):
        goal.weights = {}
