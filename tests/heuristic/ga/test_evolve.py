"""Whole runs: selection, stopping, goals and seeds."""

import random
import subprocess
import sys
from functools import partial
from itertools import count
from threading import Event

import numpy as np
import pytest
from hypothesis import given, strategies as st

from dfjsp import data
from dfjsp.benchmarks.generator import generate
from dfjsp.core.budget import Budget
from dfjsp.heuristic import GASettings, evolve, topkor
from dfjsp.heuristic.ga import ALGORITHMS
from dfjsp.problem.checker import check
from dfjsp.problem.errors import InputError
from dfjsp.problem.goals import Index, Lexicographic, Weighted
from dfjsp.problem.instance import Instance
from dfjsp.problem.objectives import OBJECTIVES
from dfjsp.problem.parts import Option, Order, Route, Unit
from support import brute_force, cases, strategies

SMALL = GASettings(population=10, patience=3, max_generations=40)
# The ideal only scales the index; any positive one serves where no optimum is compared.
INDEX = Index(ideals={"delivery_time": 40})


def totals_of(instance, schedule):
    verdict = check(instance, schedule)
    assert verdict.violations == ()
    return verdict.objectives


def one_order(*routes):
    """An order with a unit of its own for each (time, transport cost, pollution)."""
    units = tuple(Unit(f"U{number}", ("M",)) for number in range(len(routes)))
    made = tuple(
        Route(unit.name, ((Option("M", time),),), transport_cost=cost, pollution=pollution)
        for unit, (time, cost, pollution) in zip(units, routes, strict=True)
    )
    return Instance("one-order", units, (Order("O", made),))


def with_time_ideals(instance, goal):
    if not isinstance(goal, Index):
        return goal
    ideals = brute_force.ideals(instance)
    times = {name: float(ideals[name]) for name in ("delivery_time", "makespan")}
    return Index(goal.weights, times | dict(goal.ideals))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(instance=strategies.instances(), goal=strategies.goals(), seed=st.integers(0, 2**64))
def test_every_schedule_is_feasible_and_never_better_than_the_optimum(
    algorithm, instance, goal, seed
):
    goal = with_time_ideals(instance, goal)
    run = evolve(instance, goal, selector=ALGORITHMS[algorithm], settings=SMALL, seed=seed)
    totals = [totals_of(instance, schedule) for schedule in run.population]
    values = [brute_force.value(instance, goal, each) for each in totals]
    sign = -1 if goal.maximised else 1

    if isinstance(goal, Lexicographic):  # A later stage can beat its optimum at an earlier's cost.
        stages = list(zip(goal.objectives, brute_force.stages(instance, goal), strict=True))
        for each in totals:
            assert_no_stage_beats_its_optimum(goal, stages, each)
    else:
        assert min(sign * value for value in values) >= sign * brute_force.optimum(instance, goal)
    assert run.schedule == run.population[0]
    last = run.history[-1]
    expected = values[0], sign * min(sign * value for value in values), sum(values) / len(values)
    assert (last.top, last.best, last.mean) == pytest.approx(tuple(map(float, expected)))


def assert_no_stage_beats_its_optimum(goal, stages, totals):
    for name, optimum in stages:
        shortfall = brute_force.SIGN[name] * (brute_force.fraction(totals[name]) - optimum)
        assert shortfall >= 0
        if shortfall > goal.allowed_loss(name, float(optimum)):
            return


@pytest.mark.parametrize("name", cases.AWKWARD + cases.EXTREME)
def test_awkward_instances_get_a_feasible_schedule_of_the_value_reported(name):
    instance = cases.load(name)
    run = evolve(instance, "weighted", settings=SMALL)
    value = Weighted().value(instance, totals_of(instance, run.schedule))
    assert run.history[-1].top == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("algorithm", ["ga-topkor", "cga"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_one_objective_is_pursued_to_its_optimum_on_a_small_instance(algorithm, objective):
    instance = data.resolve("table8-08", due_factor=1)
    runs = [evolve(instance, objective, selector=ALGORITHMS[algorithm], seed=s) for s in range(3)]
    found = {totals_of(instance, run.schedule)[objective] for run in runs}
    assert brute_force.optimum(instance, objective) in found


def test_evolution_beats_as_many_random_chromosomes():
    instance = data.load("table6-05")
    run = evolve(instance, "delivery_time")
    as_many = GASettings(population=100 * len(run.history), max_generations=0)
    assert run.history[-1].top < evolve(instance, "delivery_time", settings=as_many).history[0].best


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_weighted_sum_keeps_the_sizes_of_its_objectives(algorithm):
    # Relative to its size pollution differs more, but the sum is 1003 against 1101.
    instance = one_order((1000, 0, 3), (1100, 0, 1))
    goal = Weighted({"delivery_time": 1, "pollution": 1})
    assert evolve(instance, goal, selector=ALGORITHMS[algorithm]).history[-1].top == 1003


@pytest.mark.parametrize(
    ("losses", "time"),
    [
        ({}, 8),
        ({"loss": {"pollution": 0.1}}, 7),
        ({"relative_loss": {"pollution": 0.3}}, 6),
        ({"loss": {"pollution": 9}}, 5),
    ],
)
def test_lexicographic_stages_give_up_no_more_than_allowed(losses, time):
    instance = one_order((9, 0, 0.7), (8, 0, 0.7), (7, 0, 0.8), (6, 0, 0.9), (5, 0, 1.0))
    run = evolve(instance, Lexicographic("pollution", "delivery_time", **losses))
    assert totals_of(instance, run.schedule).delivery_time == time


def test_the_chromosome_from_which_a_loss_counts_survives():
    # Were the slow, clean route to die out, a pollution of 3 would come within the loss.
    instance = one_order((9, 0, 1), (7, 0, 2), (5, 0, 3))
    goal = Lexicographic("pollution", "delivery_time", loss={"pollution": 1})
    run = evolve(instance, goal)
    assert [totals_of(instance, schedule).pollution for schedule in run.population[:3]] == [2, 1, 2]


def test_the_matrix_has_a_row_for_each_survivor_and_child_and_a_column_for_each_objective():
    calls = []

    def spy(matrix, weights, benefit):
        calls.append((matrix.shape, weights.tolist(), benefit.tolist()))
        return topkor(matrix, weights, benefit)

    instance = data.load("figure3")
    run = evolve(instance, INDEX, selector=spy)
    criteria = [0.44, 0.27, 0.02, 0.09, 0.18], [False, False, False, False, True]
    assert calls == [((100, 5), *criteria)] + [((200, 5), *criteria)] * (len(run.history) - 1)
    assert run.history == evolve(instance, INDEX).history


def test_rates_are_rounded_down_as_written():
    settings = GASettings(population=100, crossover_rate=0.29, mutation_rate=0.575)
    assert (settings.crossovers, settings.mutations) == (29, 57)


@pytest.mark.parametrize("patience", [1, 4, 10])
def test_a_run_ends_once_the_top_index_has_stood_for_ter_num_generations(patience):
    run = evolve(data.load("table6-01"), INDEX, settings=GASettings(patience=patience))
    tops = [generation.top for generation in run.history]
    stood = [g for g in range(patience, len(tops)) if len(set(tops[g - patience : g + 1])) == 1]
    assert stood == [len(tops) - 1]
    assert [generation.generation for generation in run.history] == list(range(len(tops)))


def cycling():
    """A selector whose favourite changes every generation."""
    calls = count()
    return lambda matrix, weights, benefit: matrix[:, 0] * (-1) ** next(calls)


def test_ranks_that_cycle_stop_at_the_generation_cap():
    settings = GASettings(max_generations=60)
    run = evolve(data.load("table6-01"), INDEX, selector=cycling(), settings=settings)
    assert len(run.history) == 61


def test_ranks_that_cycle_stop_when_the_budget_ends():
    instance, budget = data.load("table6-01"), Budget(float("inf"), interrupt=Event())

    def interrupt(generation):
        if generation.generation == 25:
            budget.interrupt.set()

    run = evolve(
        instance, INDEX, selector=cycling(), stop=lambda: budget.expired, progress=interrupt
    )
    assert len(run.history) == 26
    assert check(instance, run.schedule).feasible


def test_no_time_at_all_still_gives_a_schedule():
    instance = data.load("figure3")
    run = evolve(instance, INDEX, stop=lambda: True)
    assert len(run.history) == 1 and check(instance, run.schedule).feasible


def test_the_top_ranked_chromosome_is_returned_though_a_better_index_was_seen():
    # The routes' indices are 0.5, 0.6 and 0.55.
    instance = one_order((10, 20, 0), (16, 16, 0), (21, 10, 0))
    goal = Index({"delivery_time": 0.5, "transport_cost": 0.5}, {"delivery_time": 10})
    run = evolve(instance, goal)
    assert run.history[0].best == pytest.approx(0.5)
    assert goal.value(instance, totals_of(instance, run.schedule)) in (0.55, 0.6)
    by_index = evolve(instance, goal, selector=ALGORITHMS["ga-index"])
    assert goal.value(instance, totals_of(instance, by_index.schedule)) == 0.5


def test_one_seed_gives_one_result_whatever_the_global_random_state():
    def run(seed, noise):
        random.seed(noise)
        np.random.seed(noise)
        evolution = evolve(data.load("table6-02"), INDEX, settings=SMALL, seed=seed)
        assert np.random.random() == np.random.RandomState(noise).random()
        return evolution.history, list(evolution.population)

    assert run(7, noise=1) == run(7, noise=2) != run(8, noise=1)


def test_v_reaches_the_selector_unless_it_is_set_already():
    def history(selector, v):
        settings = GASettings(v=v, max_generations=5)
        return evolve(data.load("table6-02"), INDEX, selector=selector, settings=settings).history

    assert history(topkor, 0) == history(partial(topkor, v=0), 1) != history(topkor, 1)


def test_a_selector_may_return_a_list_and_spoil_its_arguments():
    def rough(matrix, weights, benefit):
        scores = topkor(matrix, weights, benefit).tolist()
        matrix[:], weights[:], benefit[:] = 0, 0, True
        return scores

    run = partial(evolve, data.load("figure3"), INDEX, settings=SMALL)
    assert run(selector=rough).history == run().history


def test_no_gap_is_left_that_an_operation_could_fill_when_time_is_no_part_of_the_goal():
    instance = generate(orders=8, units=1, machines=3, operations=4)
    steps = list(evolve(instance, "production_cost", settings=SMALL).schedule)
    tried = 0
    for before, step in zip([None, *steps], steps, strict=False):
        ready = before.end if step.operation > 1 else 0
        others = [s for s in steps if s.machine == step.machine and s is not step]
        for start in (t for t in [ready, *(s.end for s in others)] if ready <= t < step.start):
            assert any(s.start < start + step.end - step.start and start < s.end for s in others)
            tried += 1
    assert tried > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"selector": "topkor"}, "selector must be a function"),
        ({"selector": lambda matrix: 0}, r"must take \(matrix, weights, benefit\)"),
        ({"selector": lambda m, w, b: None}, "each of the 100 rows, not None"),
        ({"selector": lambda m, w, b: m}, "each of the 100 rows"),
        ({"selector": lambda m, w, b: ["good"] * len(m)}, "must return numbers"),
        ({"selector": lambda m, w, b: m[:, 0] * np.nan}, "NaN"),
        ({"goal": "index"}, "ideal of delivery_time"),
        ({"goal": "speed"}, "unknown objective"),
        ({"instance": "figure3"}, "instance must be of type Instance"),
        ({"settings": {"population": 5}}, "settings must be of type GASettings"),
        ({"settings": GASettings(population=10**9)}, "too large for this instance"),
        ({"seed": -1}, "seed"),
        ({"seed": 1.5}, "seed must be a whole number"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        evolve(**{"instance": data.load("figure3"), "goal": INDEX, **arguments})


@pytest.mark.parametrize(
    "wrong",
    [
        {"population": 1},
        {"population": 10.5},
        {"patience": 0},
        {"max_generations": -1},
        {"crossover_rate": 70},
        {"mutation_rate": "0.3"},
        {"v": float("nan")},
        {"crossover_rate": 0, "mutation_rate": 0.001},
    ],
)
def test_bad_settings_are_named(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        GASettings(**wrong)


def test_topkor_alone_does_not_load_the_compiler():
    code = (
        "import sys; from dfjsp.heuristic import topkor; topkor([[1], [2]], [1]);"
        "sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
