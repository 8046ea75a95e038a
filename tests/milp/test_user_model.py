"""`build_model`, `read_schedule` and the exported files, as users meet them."""

import io
import subprocess
import sys
from contextlib import nullcontext

import highspy
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings, strategies as st

import dfjsp
from dfjsp.benchmarks.generator import generate
from dfjsp.milp import read_schedule
from dfjsp.milp.paper import OBJECTIVE_COMPONENTS
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit
from dfjsp.solver.user_model import build_model, write_model
from support import brute_force, cases, strategies
from support.models import one_shop, optimise

either_formulation = pytest.mark.parametrize("formulation", ["paper", "compact"])
pytestmark = pytest.mark.filterwarnings("error::dfjsp.problem.errors.DfjspWarning")


def totals(model):
    verdict = dfjsp.check(model.instance, read_schedule(model))
    assert verdict.violations == ()
    return verdict.objectives


def test_the_default_is_the_papers_model_of_the_index():
    model, expected = build_model(cases.load("table8-04")), cases.expected("table8-04")
    assert type(model) is pyo.ConcreteModel
    assert model.ideals == {"delivery_time": expected["ideals"]["delivery_time"]}
    assert optimise(model) == pytest.approx(expected["index"], abs=1e-6)
    for name, component in OBJECTIVE_COMPONENTS.items():
        assert pyo.value(model.component(component)) == pytest.approx(totals(model)[name])


def test_every_equation_is_printed_under_its_number():
    text = io.StringIO()
    build_model(cases.load("table8-04"), "weighted").pprint(text)
    for number in ["1a", "1b", "1c", "1d", "1e", *range(2, 14), "14a", "14b", 15, 16]:
        assert f"eq{number}_" in text.getvalue()
        assert f"({number})" in text.getvalue()


@either_formulation
@settings(max_examples=15)
@given(
    instance=strategies.instances(max_operations=2),
    goal=st.one_of(strategies.single_goals(), strategies.weighted_goals()),
)
def test_the_model_equals_enumeration(formulation, instance, goal):
    model = build_model(instance, goal, formulation=formulation)
    optimum = float(brute_force.optimum(instance, goal))
    assert optimise(model) == pytest.approx(optimum, abs=1e-4)
    assert goal.value(instance, totals(model)) == pytest.approx(optimum, abs=1e-9)


@either_formulation
def test_a_constraint_can_force_a_slow_machine_or_the_second_of_two_equal_units(formulation):
    operations = [[Option("Fast", 1), Option("Slow", 50, 99)]]
    units = [Unit(name, ["Fast", "Slow"]) for name in "UV"]
    instance = Instance("twins", units, [Order("O", [Route(u.name, operations) for u in units])])
    model = build_model(instance, "delivery_time", formulation=formulation)
    model.mine = pyo.Constraint(expr=model.Y[1, 1, 2, 2] == 1)
    assert optimise(model) == pytest.approx(50)
    assert [(step.unit, step.machine) for step in read_schedule(model)] == [("V", "Slow")]


@either_formulation
def test_waiting_that_a_constraint_asks_for_is_kept_and_may_need_a_longer_horizon(formulation):
    def waiting(horizon):
        instance = one_shop([{"A": 10}], [{"A": 20}])
        model = build_model(instance, "delivery_time", formulation=formulation, horizon=horizon)
        model.mine = pyo.Constraint(expr=model.T[1, 1] >= 102.5)
        return model

    assert optimise(waiting(None)) is None
    model = waiting(200)
    assert optimise(model) == pytest.approx(132.5)
    assert [step.start for step in read_schedule(model.clone())] == [102.5, 0]


@either_formulation
def test_a_short_horizon_limits_the_makespan_and_tames_a_slow_machine(formulation):
    instance = cases.load("one-useless-slow-machine")
    with pytest.warns(dfjsp.DfjspWarning, match="shorter horizon"):
        build_model(instance, "delivery_time", formulation=formulation)
    horizon = cases.expected("one-useless-slow-machine")["ideals"]["makespan"]
    model = build_model(instance, "production_cost", formulation=formulation, horizon=horizon)
    best = brute_force.optimum(instance, dfjsp.Lexicographic("makespan", "production_cost"))
    assert optimise(model) == pytest.approx(best)
    assert totals(model).makespan == horizon


def test_a_solvers_noise_is_taken_out_and_a_real_overlap_is_mended_with_a_warning():
    model = build_model(one_shop([{"A": 0.1}], [{"A": 3.6}]), "delivery_time")
    model.Y[:, :, :, :].value = 1
    model.T[2, 1].value, model.T[1, 1].value = 1e-9, 3.5999999
    assert [(step.start, step.end) for step in read_schedule(model)] == [(3.6, 3.7), (0, 3.6)]
    model.T[1, 1].value = 3
    with pytest.warns(dfjsp.DfjspWarning, match="delayed by up to 0.6"):
        assert totals(model).makespan == 3.7


def test_times_below_a_solvers_tolerance_get_a_warning():
    with pytest.warns(dfjsp.DfjspWarning, match="smaller unit"):
        build_model(cases.load("extreme-tiny-times"), "makespan")


def test_a_coefficient_that_solvers_take_for_zero_gets_a_warning_and_a_remedy():
    goal = dfjsp.Index({"delivery_time": 0.001}, {"delivery_time": 30004})
    with pytest.warns(dfjsp.DfjspWarning, match="delivery_time has a coefficient of 3.3e-08"):
        model = build_model(one_shop([{"A": 30000}], [{"A": 1}]), goal)
    model.goal.expr *= 1e6
    optimise(model)
    assert totals(model).delivery_time == 30002


def test_an_unproven_ideal_is_replaced_by_its_bound_with_a_warning(monkeypatch):
    monkeypatch.setattr("dfjsp.solver.user_model._SECONDS_FOR_AN_IDEAL", 0)
    with pytest.warns(dfjsp.DfjspWarning, match="lower bound"):
        model = build_model(cases.load("figure3"))
    assert 0 < model.ideals["delivery_time"] < cases.expected("figure3")["ideals"]["delivery_time"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"instance": "figure3"}, "must be an Instance"),
        ({"goal": "polution"}, "did you mean 'pollution'"),
        ({"goal": dfjsp.Lexicographic("quality", "pollution")}, "series of models"),
        ({"formulation": "compakt"}, "did you mean 'compact'"),
        ({"horizon": -1}, "horizon must be finite"),
        ({"horizon": 1e15}, "more than a solver can hold"),
        ({"horizon": 2}, "no schedule ends by 2"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(dfjsp.InputError, match=cause):
        build_model(**{"instance": cases.load("figure3"), "goal": "weighted", **arguments})


def test_a_model_too_large_for_memory_is_refused():
    with pytest.raises(dfjsp.InputError, match="method auto"):
        build_model(generate("table6-24", seed=1, orders=60))


def test_only_a_solved_model_of_ours_can_be_read():
    with pytest.raises(dfjsp.InputError, match="solve it first"):
        read_schedule(build_model(cases.load("figure3"), "weighted"))
    with pytest.raises(dfjsp.InputError, match="from build_model"):
        read_schedule("plan.csv")


@either_formulation
@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize(
    ("name", "goal"), [("table8-04", "index"), ("look-alike-names", "quality")]
)
def test_an_exported_file_has_the_goals_optimum(formulation, ending, name, goal, tmp_path, caplog):
    path = tmp_path / f"model.{ending}"
    negated = (ending, goal) == ("mps", "quality")  # An MPS file always minimises.
    with pytest.warns(dfjsp.DfjspWarning, match="negate") if negated else nullcontext():
        write_model(cases.load(name), path, goal, formulation)
    assert caplog.text == ""
    assert "eq16_delivery" in path.read_text()
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    expected = cases.expected(name)
    optimum = expected.get(goal) or expected["ideals"][goal]
    assert highs.getObjectiveValue() == pytest.approx(-optimum if negated else optimum, abs=1e-6)


def test_a_failed_export_leaves_the_old_file(tmp_path):
    path = tmp_path / "model.lp"
    path.write_text("old")
    with pytest.raises(dfjsp.InputError, match="formulation"):
        write_model(cases.load("figure3"), path, "weighted", "positional")
    with pytest.raises(dfjsp.InputError, match=r"\.lp or \.mps"):
        write_model(cases.load("figure3"), tmp_path / "model.nl")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("model.lp", "old")]


def test_methods_without_pyomo_do_not_import_it():
    code = "import sys, dfjsp.solver.entry; sys.exit(bool({'pyomo', 'ortools'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
