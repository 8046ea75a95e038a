"""What a user's function may do to the model, as `check` shows it, and what it may not."""

from itertools import product
from pathlib import Path
from random import Random
from textwrap import indent

import pyomo.environ as pyo
import pytest

import dfjsp
from dfjsp import DfjspWarning, InputError
from dfjsp.milp.extension.programme import _sharpened
from dfjsp.milp.extension.rows import OWN, Domain, Form, Row
from support import cases

FIGURE3, TABLE2 = cases.load("figure3"), "figure3-table2"
pytestmark = pytest.mark.filterwarnings("error::dfjsp.problem.errors.DfjspWarning")
PLAIN = dfjsp.check(FIGURE3, TABLE2)


@pytest.fixture
def rules(tmp_path, monkeypatch):
    """Write `rules.py`, in which the body begins on line 3."""
    monkeypatch.chdir(tmp_path)

    def write(body):
        Path("rules.py").write_text(
            f"from pyomo.environ import *\ndef f(m):\n{indent(body, '  ')}\n"
        )
        return "rules.py:f"

    return write


def violations(extend):
    return dfjsp.check(FIGURE3, TABLE2, extend=extend).violations


@pytest.mark.parametrize(
    ("name", "total"),
    [
        *(("eq1a_delivery_time", "delivery_time"), ("eq1b_transport_cost", "transport_cost")),
        *(("eq1c_production_cost", "production_cost"), ("eq1d_pollution", "pollution")),
        *((n, n) for n in ("makespan", "latest_delivery", "total_workload", "max_workload")),
    ],
)
def test_a_limit_on_a_total_is_held_to_the_checkers_total(rules, name, total):
    value = PLAIN.objectives[total]
    assert violations(rules(f"m.c = Constraint(expr=m.{name} <= {value})")) == ()
    [broken] = violations(rules(f"m.c = Constraint(expr=m.{name} <= {value - 0.5})"))
    assert broken.startswith("constraint c (rules.py, line 3) is broken by 0.5")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("m.c = Constraint(expr=m.T[1, 1] >= 90)", "c (rules.py, line 3) is broken by"),
        (
            "m.c = ConstraintList()\nm.c.add(m.T[1, 1] >= 0)\nm.c.add(m.Del[2] == 90)",
            "c[2] (rules.py, line 5)",
        ),
        (
            "m.b = Block()\nm.b.c = Constraint([7], rule=lambda b, i: (90, m.T[1, 1], 99))",
            "b.c[7] (rules.py, line 3)",
        ),
        ("m.T[1, 1].setlb(90)", "on T[1,1] is broken"),
        ("m.T[1, 1].fix(90)", "on T[1,1] is broken"),
        (
            "m.x = Var(); m.x.fix(90); m.c = Constraint(expr=m.T[1, 1] >= m.x)",
            "c (rules.py, line 3)",
        ),
        (
            "m.x = Var(bounds=(90, 99)); m.c = Constraint(expr=m.T[1, 1] >= m.x)",
            "c (rules.py, line 3) is broken for any value of x",
        ),
        (
            "m.Z = Var(domain=Integers); m.c = Constraint(expr=2 * m.Z == m.T[1, 1] + 0.5)",
            "for any value of Z",
        ),
    ],
)
def test_a_broken_constraint_is_named(rules, body, expected):
    [broken] = violations(rules(body))
    assert expected in broken


def test_constraints_that_no_values_satisfy_together_are_named(rules):
    body = "m.Open = Var([1, 2, 3], domain=Binary)\n"
    body += "m.needs = Constraint(m.routes, rule=lambda m, i, s: m.MU[i, s] <= m.Open[s])\n"
    [broken] = violations(rules(body + "m.few = Constraint(expr=sum(m.Open.values()) <= 1)"))
    assert broken.count("needs[") == 2
    assert broken.endswith("few (rules.py, line 5) cannot hold together for any value of Open")


@pytest.mark.parametrize(
    "body",
    [
        "m.c = Constraint(expr=(0.1 + 0.2) * sum(m.MU[1, :]) <= 0.3)",
        "m.c = Constraint(expr=sum(m.MU.values()) / 3 == 5 / 3)",
        "m.c = Constraint(expr=m.T[1, 1] >= 90); m.c.deactivate()",
        "m.x = Var(); m.c = Constraint(expr=7 * m.x == m.Del[1] / 3)",
        "m.goal.expr -= 5",
    ],
)
def test_what_holds_is_no_violation(rules, body):
    assert violations(rules(body)) == ()


def test_an_added_cost_is_the_least_that_the_schedule_allows(rules):
    body = "m.over = Var(domain=NonNegativeReals)\n"
    body += "m.c = Constraint(expr=m.over >= m.eq1a_delivery_time - 47.5)\n"
    body += "m.eq1d_pollution += 2 * m.over + 1\nm.eq1e_quality.expr -= m.over"
    totals, plain = dfjsp.check(FIGURE3, TABLE2, extend=rules(body)).objectives, PLAIN.objectives
    assert (totals.pollution - plain.pollution, totals.quality - plain.quality) == (6, -2.5)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("x = 1\ny = x / 0", r"rules.py, line 4: ZeroDivisionError: division by zero\n  y = x / 0"),
        ("m.c = Constraint([9], rule=lambda m, s: m.MU[1, s] <= 0)", r"line 3: KeyError.*\(1, 9\)"),
        ("m.pollution", r"line 3: AttributeError: .* did you mean 'eq1d_pollution'"),
        ("m.tardiness", r"line 3: figure3: tardiness needs due dates"),
        ("raise SystemExit", r"line 3: SystemExit"),
        ("def broken(", r"rules.py, line 3: not valid Python"),
        (
            "m.c = Constraint(expr=m.MU[1, 1] * m.T[2, 1] <= 1)",
            r"line 3: constraint c: it is not linear, because of MU\[1,1\]\*T",
        ),
        ("m.c = Constraint(expr=abs(m.T[2, 1]) <= 1)", r"line 3: constraint c: it is not linear"),
        (
            "m.c = Constraint(expr=float('nan') * m.T[2, 1] <= 1)",
            r"line 3: constraint c: .*not finite",
        ),
        (
            "m.p = Param(mutable=True); m.c = Constraint(expr=m.T[2, 1] <= m.p)",
            r"line 3: constraint c: ",
        ),
        (
            "m.c = Constraint(expr=m.makespan >= 50)",
            r"line 3: constraint c: makespan can only be limited from above",
        ),
        (
            "m.c = Constraint(expr=m.goal.expr <= 50)",
            r"line 3: constraint c: it has the goal in it",
        ),
        (
            "o = ConcreteModel(); o.x = Var(); m.c = Constraint(expr=o.x <= 1)",
            r"not part of the model",
        ),
        ("m.o = Objective(expr=m.T[1, 1])", r"line 3: o is a Pyomo Objective"),
        ("m.s = SOSConstraint(var=m.MU, sos=1)", r"line 3: s is a Pyomo SOSConstraint"),
        ("m.T = Var()", r"line 3: the model has its own 'T'"),
        ("m.eq13_no_overlap.deactivate()", r"changed the model's own eq13"),
        ("m.T[1, 1].domain = Integers", r"changed the model's own T\[1,1\]"),
        ("m.eq1a_delivery_time.expr += 1", r"changed the model's own eq1a"),
        ("m.goal.sense = maximize", r"changed the model's own goal"),
        ("m.goal.expr = m.makespan", r"model.goal: it cannot be replaced or scaled"),
        ("m.goal.expr *= 2", r"model.goal: it cannot be replaced or scaled"),
        ("m.x = Var(); m.goal.expr += m.x", r"model.goal: what is added must be a cost"),
        ("m.eq1d_pollution.expr -= m.MU[1, 1]", r"eq1d_pollution: what is added must be a cost"),
        (
            "m.x = Var(domain=Binary, bounds=(0.2, 0.8)); m.goal.expr += m.x",
            r"line 3: x has no value",
        ),
        ("return m.T[1, 1] >= 3", r"rules.py:f: what it returns is not part of the model"),
        ("return m.clone()", r"what it returns is not part of the model"),
        ("return [m.T[1, 1] >= 3]", r"what it returns is not part of the model"),
        ("yield m.T[1, 1] >= 3", r"what it returns is not part of the model"),
        ("m.c = m.T[1, 1] >= 3", r"model.c is not part of the model"),
        ("m.c = {1: Constraint(expr=m.T[1, 1] >= 3)}", r"model.c is not part of the model"),
        ("m.goal.expr = m.goal + 5", r"model.goal: it has itself in it"),
        ("m.eq1d_pollution = m.eq1d_pollution + 5", r"eq1d_pollution: it has itself in it"),
        ("m.T[1, 1].setlb(float('nan'))", r"T\[1,1\].* non-finite"),
        ("m.eq1e_quality.expr -= 99", r"make the best quality negative"),
    ],
)
def test_a_mistake_is_refused_with_its_line(rules, body, expected, capfd):
    with pytest.raises(InputError, match=expected):
        dfjsp.solve(FIGURE3, extend=rules(body))
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("extend", "expected"),
    [
        ("rules.py", "as in rules.py:FUNCTION"),
        ("rules.py:ff", "the file has no function 'ff'; did you mean 'f'"),
        ("missing.py:f", "missing.py: "),
        (7, "extend must be a function or 'FILE.py:FUNCTION', not 7"),
    ],
)
def test_what_is_no_function_is_refused(rules, extend, expected):
    rules("pass")
    with pytest.raises(InputError, match=expected):
        violations(extend)


def test_a_cost_in_the_goal_needs_one_goal(rules):
    extend, names = rules("m.goal.expr += m.MU[1, 1]"), ("pollution", "quality")
    with pytest.raises(InputError, match="a lexicographic goal has no single goal"):
        dfjsp.solve(FIGURE3, dfjsp.Lexicographic(*names[::-1]), extend=extend)
    with pytest.raises(InputError, match="a front has no single goal"):
        dfjsp.pareto(FIGURE3, names, extend=extend)


def test_a_constraint_that_replaces_another_is_warned_of(rules):
    with pytest.warns(DfjspWarning, match="Implicitly replacing the Component attribute c"):
        violations(rules("for i in 1, 2: m.c = Constraint(expr=m.T[i, 1] >= 0)"))


def test_a_file_imports_what_lies_beside_it(tmp_path):
    (tmp_path / "limits_of_mine.py").write_text("LEAST = 90")
    (tmp_path / "a b.py").write_text(
        "def f(m):\n  from limits_of_mine import LEAST\n  m.T[1, 1].setlb(LEAST)"
    )
    assert len(violations(f"{tmp_path}/a b.py:f")) == 1


def test_the_exported_model_is_a_plain_one_with_the_users_names(rules):
    extend = rules("m.c = ConstraintList(); m.c.add(m.T[1, 1] >= 500)")
    model = dfjsp.build_model(FIGURE3, "makespan", extend=extend).clone()
    assert type(model) is pyo.ConcreteModel
    assert (len(model.c), model.makespan.ub > 500) == (1, True)


def test_sharpening_a_row_keeps_just_its_solutions():
    random, keys = Random(0), [(OWN, (name,)) for name in "abcd"]
    domains = dict.fromkeys(keys, Domain(0, 1, True))
    for _ in range(300):
        domains[keys[0]] = Domain(-1, 2, random.random() < 0.5)
        terms = {key: random.choice([-1000, -6, -2, 2, 4, 1000]) for key in keys}
        row = Row(terms, random.choice([-999, -3, 0, 3, 997]))
        sharp = _sharpened(row, domains)
        for values in product(range(-1, 3), *[(0, 1)] * 3):
            at = dict(zip(keys, values, strict=True))
            assert (Form(terms).at(at) <= row.cap) == (Form(sharp.terms).at(at) <= sharp.cap)
