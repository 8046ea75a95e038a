"""Scores against the exact front."""

from pathlib import Path

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import ContradictionError, compare
from dfjsp.benchmarks.experiment.fronts import FrontScorer
from dfjsp.benchmarks.experiment.reference import FrontReference
from dfjsp.heuristic.ga import evolve
from support import brute_force

OBJECTIVES = ("delivery_time", "production_cost", "quality")


def scorer(points, proven=True, found=()):
    front = FrontReference(proven=proven, time_limit=1, threads=1, points=points)
    return FrontScorer(("delivery_time", "quality"), front, found)


def test_scores_equal_those_worked_out_on_paper():
    # Scaled, the front is (0, 1), (0.5, 0.5), (1, 0); up to (1.1, 1.1) it covers 0.46.
    three = scorer(((10, 1), (20, 3), (30, 5)))
    assert three.scores([(20, 3), (40, 1)]) == pytest.approx(
        {"hypervolume_ratio": 0.36 / 0.46, "igd_plus": 1 / 3, "front_share": 1 / 3}
    )
    assert list(three.scores([(30, 5), (10, 1), (20, 3)]).values()) == pytest.approx([1, 0, 1])
    assert list(scorer(((10, 0),)).scores([(11, 0)]).values()) == pytest.approx([1 / 1.1, 0.1, 0])


def test_an_incomplete_front_takes_in_what_the_heuristics_found():
    merged = scorer(((10, 1), (30, 3)), proven=False, found=[[(20, 3)], [(25, 2)]])
    assert merged.size == 2
    assert merged.scores([(20, 3)])["front_share"] == 0.5


def test_several_schedules_and_a_last_population_are_scored():
    instance = data.load("table8-04")
    front, size = dfjsp.pareto(instance, OBJECTIVES), len(brute_force.front(instance, OBJECTIVES))
    Path("two/table8-04/run1").mkdir(parents=True)
    for number in (0, 1):
        dfjsp.write(front[number].schedule, f"two/table8-04/run1/{number}.csv")
    heuristics = {"all": lambda *_: front, "two": "two", "ga": "ga-topkor"}
    ga = dfjsp.GASettings(population=400, max_generations=0)
    table = compare(instance, heuristics, front=OBJECTIVES, runs=2, workers=1, ga=ga, out="out")
    everything, two, population = table.to_dict("records")

    assert size > 2
    assert (everything["front_points"], everything["front_complete"]) == (size, True)
    scores = ["hypervolume_ratio", "igd_plus", "front_share"]
    assert [everything[name] for name in scores] == pytest.approx([1, 0, 1])
    assert (two["runs"], two["front_share"]) == (1, pytest.approx(2 / size))
    assert 0 < two["hypervolume_ratio"] < 1
    # The value stays that of the GA's own answer.
    seeds = dfjsp.benchmarks.read_experiment("out").runs["seed"].tolist()[-2:]
    alone = [dfjsp.solve(instance, method="ga-topkor", ga=ga, seed=seed).value for seed in seeds]
    assert population["mean"] == pytest.approx(sum(alone) / 2)
    # The share is that of its whole population.
    found = []
    for seed in seeds:
        last = evolve(instance, "weighted", settings=ga, seed=seed).population
        totals = [dfjsp.check(instance, schedule).objectives for schedule in last]
        found += {tuple(each[name] for name in OBJECTIVES) for each in totals} & {*front.values()}
    assert len(found) > len(seeds)
    assert population["front_share"] == pytest.approx(len(found) / len(seeds) / size)


def test_a_point_beyond_a_complete_front_is_a_loud_error(monkeypatch):
    front = dfjsp.pareto(data.load("table8-04"), OBJECTIVES)
    short = replace(front, points=front.points[1:])
    monkeypatch.setattr("dfjsp.solver.pareto.entry.pareto", lambda *arguments, **options: short)
    Path("theirs").mkdir()
    dfjsp.write(front[0].schedule, "theirs/table8-04.csv")
    with pytest.raises(ContradictionError, match="complete front"):
        compare("table8-04", "theirs", front=OBJECTIVES)
