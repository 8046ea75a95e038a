"""Scores against the exact front."""

import json
from pathlib import Path

import pandas as pd
import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import ContradictionError, compare, read_experiment, significance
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
    assert len(merged.points) == 2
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


def test_the_verdict_follows_the_hypervolume_where_the_index_disagrees(command):
    """One heuristic gives the optimum of the index alone, and the other the rest of the front."""
    names = ["table8-04", "table8-06", "table8-10"]
    for name in names:
        instance = data.load(name)
        optimum = dfjsp.solve(instance)
        goal = dfjsp.Index(ideals=optimum.ideals)
        front = dfjsp.pareto(instance, OBJECTIVES)
        rest = [p for p in front if goal.value(instance, p.objectives) > optimum.value + 1e-9]
        for run in ("1", "2"):
            for folder, answers in (("narrow", [optimum]), ("broad", rest)):
                Path(folder, name, run).mkdir(parents=True)
                for number, answer in enumerate(answers):
                    dfjsp.write(answer.schedule, Path(folder, name, run, f"{number}.csv"))
    words = ["compare", *names, "--heuristic", "narrow", "--heuristic", "broad"]
    words += ["--front", ",".join(OBJECTIVES)]
    document = json.loads(command(*words, "--json").stdout)
    table = pd.DataFrame(document["rows"])
    narrow, broad = (table[table["heuristic"] == h].reset_index() for h in ("narrow", "broad"))
    assert (narrow["gap"] < broad["gap"]).all()
    assert (narrow["hypervolume_ratio"] < broad["hypervolume_ratio"]).all()
    assert {test["better"] for test in document["tests"]} == {"broad", ""}
    assert [row["heuristic"] for row in document["ranks"]] == ["broad", "narrow"]
    assert set(significance(table, "gap")["better"]) == {"narrow", ""}
    assert "narrow is better than broad on 3 of 3" in command(*words, "--indicator", "gap").stdout


@pytest.mark.parametrize(
    ("rows", "tolerance", "status", "share"),
    [
        ("Quality,Delivery time\n1,10\n2,25\n", 0, "ok", 1 / 3),
        ("point;delivery_time;quality\na;20;3\nb;30,0;5\n", 0, "ok", 2 / 3),
        ("delivery_time,quality\n19.96,3\n", 0.05, "ok", 1 / 3),
        ("delivery_time,quality\n19.96,3\n", 0, "impossible", None),
        ("delivery_time,quality\n10,1\n20,4\n", 0, "impossible", None),
        ("delivery_time,quality\n10,-1\n", 0, "unreadable", None),
        ("delivery_time,quality\n10,\n", 0, "unreadable", None),
        ("delivery_time,pollution\n10,1\n", 0, "unreadable", None),
        ("point,delivery_time,quality\na,10,1\nb,30,5\nTotal,40,6\n", 0, "unreadable", None),
        ("run,delivery_time,quality\n1,10,1\n2,20,3\n", 0, "unreadable", None),
    ],
)
def test_bare_points_are_scored_as_unchecked_or_refused(
    monkeypatch, rows, tolerance, status, share
):
    front = FrontReference(proven=True, time_limit=1, threads=1, points=((10, 1), (20, 3), (30, 5)))
    monkeypatch.setattr("dfjsp.benchmarks.experiment.reference.Oracle.front", lambda *_: front)
    Path("printed").mkdir()
    Path("printed/table8-04.csv").write_text(rows)
    options = {"front": ["delivery_time", "quality"], "tolerance": tolerance, "out": "out"}
    [row] = compare("table8-04", "printed", **options).to_dict("records")
    assert read_experiment("out").runs["status"].tolist() == [status]
    assert pd.isna(row["mean"])
    if share:
        assert (row["front_share"], row["checked"], row["failures"]) == (pytest.approx(share), 0, 0)


def test_bare_points_never_join_an_incomplete_front_and_cannot_beat_a_proven_point(monkeypatch):
    points = ((10, 1), (30, 5))
    front = FrontReference(
        proven=False, time_limit=1, threads=1, points=points, undominated=points[:1]
    )
    monkeypatch.setattr("dfjsp.benchmarks.experiment.reference.Oracle.front", lambda *_: front)
    Path("printed").mkdir()
    for run, point in enumerate(("25,5", "10,2")):
        Path(f"printed/table8-04-{run}.csv").write_text(f"delivery_time,quality\n{point}\n")
    compare("table8-04", "printed", front=["delivery_time", "quality"], out="out")
    experiment = read_experiment("out")
    assert experiment.runs["status"].tolist() == ["ok", "impossible"]
    assert experiment.front("table8-04").to_numpy().tolist() == [[10, 1], [30, 5]]
    assert "without schedules are unchecked" in dfjsp.report(experiment, "a.html").read_text()
