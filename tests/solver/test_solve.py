"""`dfjsp.solve` as users call it. test_methods.py holds each method to the known optima."""

import threading

import pytest

import dfjsp
from dfjsp import GASettings, Index, Lexicographic
from dfjsp.benchmarks.generator import generate
from support import cases

FIGURE3 = cases.load("figure3")
EXPECTED = cases.expected("figure3")


@pytest.fixture
def no_search(monkeypatch):
    def fail(*_, **__):
        raise AssertionError("a method was run")

    for name in ("auto.minimise", "methods.improve", "methods._started"):
        monkeypatch.setattr(f"dfjsp.solver.{name}", fail)


def test_the_default_is_the_proven_index():
    result = dfjsp.solve(FIGURE3)
    assert (result.status, result.ideals, result.gap) == ("optimal", EXPECTED["ideals"], 0)
    assert result.bound == result.value == pytest.approx(EXPECTED["index"], abs=1e-12)
    assert result.method != "auto"


def test_a_result_survives_its_file(tmp_path):
    goal = Lexicographic("pollution", "delivery_time", loss={"pollution": 2})
    result = dfjsp.solve(FIGURE3, goal, time_limit=None, baseline=cases.TABLE2_SCHEDULE, seed=7)
    dfjsp.write(result, tmp_path / "result.json")
    assert dfjsp.read_result(tmp_path / "result.json") == result
    assert (result.seed, result.versions["dfjsp"]) == (7, dfjsp.__version__)


@pytest.mark.usefixtures("no_search")
def test_objectives_without_sequencing_need_no_method():
    instance = generate("table6-24", seed=1, orders=60)
    result = dfjsp.solve(instance, Lexicographic("quality", "pollution", "production_cost"))
    assert (result.status, result.method) == ("optimal", "dispatch")
    best = [max((r.quality, -r.pollution) for r in order.routes) for order in instance.orders]
    assert result.objectives.quality == sum(quality for quality, _ in best)
    assert result.objectives.pollution == -sum(pollution for _, pollution in best)


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize(
    ("instance", "goal", "method"),
    [
        (generate("table6-24", seed=1, orders=60), Index(), "paper"),
        (FIGURE3, Lexicographic("delivery_time", "makespan"), "lagrangian"),
        (
            FIGURE3,
            Lexicographic("delivery_time", "quality", loss={"delivery_time": 1}),
            "lagrangian",
        ),
    ],
)
def test_a_method_refuses_before_any_stage_is_solved_and_names_another(instance, goal, method):
    with pytest.raises(dfjsp.InputError, match=r"auto|cpsat|compact"):
        dfjsp.solve(instance, goal, method=method)


def test_a_beaten_ideal_gives_a_negative_term_and_a_warning():
    with pytest.warns(dfjsp.DfjspWarning, match="pollution, 12, beats the given ideal of 24"):
        result = dfjsp.solve(FIGURE3, Index({"pollution": 1}, {"pollution": 24}))
    assert (result.status, result.value, result.ideals["pollution"]) == ("optimal", -0.5, 24)


@pytest.mark.parametrize("method", ["local-search", "ga-topkor", "cga"])
def test_a_heuristic_claims_nothing_and_repeats_itself(method):
    first, second = (dfjsp.solve(FIGURE3, method=method, seed=3, time_limit=None) for _ in "12")
    assert (first.method, first.status, first.bound, first.gap) == (method, "feasible", None, None)
    assert (first.ideals, first.ideals_proven) == (EXPECTED["ideals"], True)
    assert first.value >= EXPECTED["index"] - 1e-12
    assert first.schedule == second.schedule


def test_the_ga_takes_and_records_its_parameters():
    ga = GASettings(population=10, max_generations=2)
    result = dfjsp.solve(FIGURE3, "weighted", method="cga", ga=ga, time_limit=None)
    assert [generation.generation for generation in result.history] == [0, 1, 2]
    assert result.settings["ga"]["population"] == 10


def test_progress_comes_on_the_caller_s_thread_and_ends_at_the_result():
    seen = []
    result = dfjsp.solve(FIGURE3, progress=lambda p: seen.append((p, threading.current_thread())))
    assert {thread for _, thread in seen} == {threading.current_thread()}
    assert list(dict.fromkeys(p.phase for p, _ in seen)) == ["delivery_time ideal", "index"]
    assert all(p.bound <= p.value for p, _ in seen)
    assert seen[-1][0].value == pytest.approx(result.value)


def test_changes_from_a_baseline_are_signed_and_relative_to_it():
    result = dfjsp.solve(FIGURE3, "pollution", baseline=cases.TABLE2_SCHEDULE)
    rows = {row.objective: row for row in result.baseline}
    assert [row.baseline for row in result.baseline[:5]] == [50, 26, 80, 17, 22]
    assert (rows["pollution"].change, rows["pollution"].relative_change) == (-5, -5 / 17)


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"instance": "figure3"}, "dfjsp.read"),
        ({"goal": "polution"}, "did you mean 'pollution'"),
        ({"method": "lagrange"}, "did you mean 'lagrangian'"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"time_limit": "60"}, "time limit"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"seed": 0.5}, "seed"),
        ({"solver": "cbc"}, "paper and compact"),
        ({"solver": "no-such-solver", "method": "compact"}, "no-such-solver"),
        ({"ga": GASettings()}, "genetic algorithm"),
        ({"ga": {"population": 5}, "method": "cga"}, "GASettings"),
        ({"progress": True}, "progress"),
        ({"baseline": [("O1", 1, "MU1", "M2")]}, "order 'O2' is not scheduled"),
    ],
)
def test_bad_options_are_refused_before_any_work(options, message):
    with pytest.raises(dfjsp.InputError, match=message):
        dfjsp.solve(**{"instance": FIGURE3, **options})
