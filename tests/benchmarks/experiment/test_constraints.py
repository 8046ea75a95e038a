"""`compare` under a user's constraints."""

import pickle
from pathlib import Path

import pyomo.environ as pyo
import pytest

import dfjsp
from dfjsp.benchmarks import compare, read_experiment
from dfjsp.milp.extension.checking import assess
from dfjsp.milp.extension.extension import Extension
from dfjsp.milp.extension.source import load
from support import cases
from support.clock import HOUR
from support.models import one_shop

INSTANCE = cases.load("table8-04")
OPTIONS = {"goal": "delivery_time", "runs": 1, "run_limit": HOUR, "workers": 1}
RULES = """
import pyomo.environ as pyo
def late(model):
    model.material = pyo.Constraint(expr=model.T[2, 1] >= {})
    model.goal.expr += 7
"""


def late(start):
    Path("rules.py").write_text(RULES.format(start))
    return "rules.py:late"


def test_a_run_that_breaks_them_fails_and_no_plain_optimum_is_reused():
    plain = dfjsp.solve(INSTANCE, "delivery_time")
    Path("plain").mkdir()
    dfjsp.write(plain.schedule, "plain/table8-04.csv")
    compare("table8-04", "plain", **OPTIONS)

    compare("table8-04", ["plain", "auto"], extend=late(500), out="runs", **OPTIONS)
    experiment = read_experiment("runs")
    broken, kept = experiment.runs.to_dict("records")
    assert broken["status"] == "infeasible"
    assert broken["reason"].startswith("constraint material (rules.py, line 4) is broken by 500")
    assert (kept["status"], kept["gap"], kept["value"]) == ("ok", 0, kept["delivery_time"] + 7)
    assert kept["delivery_time"] > plain.value + 400
    assert experiment.settings["extend"] == "rules.py:late"

    again = compare("table8-04", "plain", extend=late(600), **OPTIONS)
    assert again["optimum"].tolist() == [kept["value"] + 100]
    for extend in late(600), None:
        with pytest.raises(dfjsp.InputError, match="constraints of extend have changed for table8"):
            compare("table8-04", ["plain", "auto"], extend=extend, out="runs", **OPTIONS)
    assert (
        len(compare("table8-04", ["plain", "auto"], extend=late(500), out="runs", **OPTIONS)) == 2
    )


def test_functions_that_differ_only_beyond_the_horizon_share_no_reference():
    def calendar(opens):
        def rules(model):
            model.T[1, 1].setlb(50)
            if model.makespan.ub > 40:
                model.closed = pyo.Constraint(expr=model.T[1, 1] >= opens)

        return rules

    shop, options = one_shop([{"A": 2}]), OPTIONS | {"goal": "makespan"}
    Path("late").mkdir()
    dfjsp.write(dfjsp.Schedule([dfjsp.Step("O1", 1, "U", "A", 80)]), "late/one-shop.csv")
    optima = [compare(shop, "late", extend=calendar(n), **options)["optimum"][0] for n in (72, 60)]
    assert optima == [74, 62]


def test_a_variable_that_trades_two_objectives_gets_the_values_that_suit_a_schedule():
    def rules(model):
        model.filter = pyo.Var(domain=pyo.Binary)
        model.eq1c_production_cost.expr += 3 * model.filter
        model.eq1d_pollution.expr += 10 * (1 - model.filter)

    shop, names = one_shop([{"A": 2}]), ["production_cost", "pollution"]
    Path("only").mkdir()
    dfjsp.write(dfjsp.solve(shop).schedule, "only/one-shop.csv")
    options = OPTIONS | {"goal": dfjsp.Lexicographic(*names, loss={"production_cost": 3})}
    assert compare(shop, "only", extend=rules, **options)["hits"].tolist() == [1]
    table = compare(shop, "only", extend=rules, front=names, **OPTIONS)
    assert table["front_share"].tolist() == [1]


def test_the_constraints_travel_to_a_worker_even_if_they_follow_the_horizon():
    def rules(model):
        model.free = pyo.Var(domain=pyo.Binary)
        model.either = pyo.Constraint(expr=model.T[2, 1] <= model.makespan.ub * model.free)

    extension = pickle.loads(pickle.dumps(Extension(load(rules), INSTANCE, None)))
    far = dfjsp.solve(INSTANCE, "makespan", extend=lambda model: model.T[2, 1].setlb(10**5))
    assert assess(extension, dfjsp.check(INSTANCE, far)).variables == {"free": 1}
