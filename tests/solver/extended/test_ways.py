"""Which way a user's constraints take, and what none of the ways may cut off."""

from contextlib import nullcontext
from random import Random

import pyomo.environ as pyo
import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import DfjspWarning, Downtime, InputError
from dfjsp.solver import extended_ways
from support import cases
from support.cases import ROOT
from support.models import one_shop, optimise
from support.shops import copies

pytestmark = pytest.mark.filterwarnings("error::dfjsp.problem.errors.DfjspWarning")
GALLERY = ROOT / "examples" / "rules.py"
EXACT = {"threads": 1, "time_limit": None}
TWO = one_shop([{"A": 2}], [{"A": 3}])


def rows(*makers):
    def rules(model):
        model.rules = pyo.ConstraintList()
        for make in makers:
            model.rules.add(make(model))

    return rules


def solve(instance, goal, *makers, **options):
    return dfjsp.solve(instance, goal, extend=rows(*makers), **(EXACT | options))


@pytest.mark.parametrize("name", ["table6-06", "table6-18"])
def test_twenty_orders_with_a_capacity_are_proven_by_the_lagrangian_method(name):
    instance = cases.load(name)
    result = dfjsp.solve(instance, "delivery_time", extend=f"{GALLERY}:capacity", time_limit=None)
    units = [delivery.unit for delivery in result.deliveries]
    assert (result.status, result.extended.way) == ("optimal", "limits")
    assert result.method in ("lagrangian", "portfolio")
    assert max(map(units.count, units)) == 6


def test_the_answer_without_them_is_taken_if_it_satisfies_them():
    instance = cases.load("table6-05")
    result = solve(instance, "delivery_time", lambda m: m.T[1, 1] + m.T[2, 1] <= 10**5)
    assert (result.status, result.extended.way) == ("optimal", "relaxation")
    assert result.value == dfjsp.solve(instance, "delivery_time", **EXACT).value


def test_a_cost_for_each_factory_is_proven_case_by_case_on_ten_orders():
    instance = cases.load("table6-05")

    def rules(model):
        model.Open = pyo.Var([1, 2, 3, 4], domain=pyo.Binary)
        model.open = pyo.Constraint(model.routes, rule=lambda m, i, s: m.MU[i, s] <= m.Open[s])
        model.goal.expr += 1000 * sum(model.Open.values())

    def alone(unit):
        orders = [
            replace(o, routes=[r for r in o.routes if r.unit == unit]) for o in instance.orders
        ]
        return replace(instance, orders=orders)

    result = dfjsp.solve(instance, "delivery_time", extend=rules, **EXACT)
    assert (result.status, result.extended.way, result.extended.added) == ("optimal", "cases", 1000)
    assert sorted(result.extended.variables.values()) == [0, 0, 0, 1]
    assert result.value == result.objectives.delivery_time + 1000
    least = dfjsp.solve(alone(result.deliveries[0].unit), "delivery_time", **EXACT).value
    assert result.objectives.delivery_time == least


@pytest.mark.parametrize("method", ["auto", "paper", "compact", "cpsat", "lagrangian"])
def test_identical_units_are_told_apart(method):
    result = solve(copies(3), "delivery_time", lambda m: m.MU[1, 3] == 1, method=method)
    assert (result.status, result.value, result.deliveries[0].unit) == ("optimal", 26, "U2")


def test_an_option_that_presolve_would_drop_is_kept():
    instance = one_shop([{"A": 1, "B": 500}], [{"A": 1}])
    result = solve(instance, "makespan", lambda m: m.Y[1, 1, 1, 1] == 0)
    assert (result.status, result.value) == ("optimal", 500)


@pytest.mark.parametrize("wait", [50, 10**4, 10**6, 10**9, 10**12])
def test_a_long_wait_gives_the_optimum_or_a_word_about_the_horizon(wait):
    """Both wait, and then one waits for the machine, which no model without a horizon sees."""
    makers = lambda m: m.T[1, 1] >= wait, lambda m: m.T[2, 1] >= wait
    with pytest.warns(DfjspWarning, match="the horizon of") if wait > 10**6 else nullcontext():
        result = solve(TWO, "delivery_time", *makers)
    optimum = 2 * wait + 7
    assert result.bound <= optimum <= result.value
    if wait <= 10**6:
        assert (result.status, result.value) == ("optimal", optimum)
    else:
        assert result.status == "feasible"
        assert "horizon" in result.extended.note


def test_a_big_m_from_the_model_grows_with_the_horizon():
    def rules(model):
        model.first = pyo.Var(domain=pyo.Binary)
        model.late = pyo.Constraint(expr=model.T[1, 1] >= 900)
        model.either = pyo.Constraint(expr=model.T[1, 1] <= model.makespan.ub * (1 - model.first))

    result = dfjsp.solve(TWO, "delivery_time", extend=rules, **EXACT)
    assert (result.status, result.value) == ("optimal", 905)


def test_rows_that_only_a_longer_horizon_has_are_kept():
    def rules(model):
        """No start in a weekend, which begins at hour 120 of 168."""
        weeks = range(model.makespan.ub // 168 + 1)
        model.past, model.rules = pyo.Var(weeks, domain=pyo.Binary), pyo.ConstraintList()
        model.rules.add(model.T[1, 1] >= 970)
        for week, past in model.past.items():
            model.rules.add(model.T[1, 1] <= 168 * week + 120 + 10**4 * past)
            model.rules.add(model.T[1, 1] >= 168 * (week + 1) * past)

    result = dfjsp.solve(TWO, "makespan", extend=rules, **EXACT)
    assert (result.status, result.value) == ("optimal", 6 * 168 + 2)
    weekend = [("O2", 1, "U", "A", 0), ("O1", 1, "U", "A", 970)]
    assert not dfjsp.check(TWO, weekend, extend=rules).feasible


@pytest.mark.parametrize("bound", ["ub", "upper"])
def test_choices_that_only_a_longer_horizon_has_are_found(bound):
    def rules(model):
        mondays = range(0, pyo.value(getattr(model.Del[2], bound)) + 1, 168)
        model.on = pyo.Var(mondays, domain=pyo.Binary)
        model.one = pyo.Constraint(expr=sum(model.on.values()) == 1)
        model.start = pyo.Constraint(expr=model.T[1, 1] == sum(d * model.on[d] for d in mondays))
        model.late = pyo.Constraint(expr=model.T[1, 1] >= 970)

    result = dfjsp.solve(TWO, "makespan", extend=rules, **EXACT)
    assert (result.status, result.value) == ("optimal", 6 * 168 + 2)


@pytest.mark.parametrize(("big_m", "cap"), [(1e12, 0.1), (1e9, 0.1999)])
def test_a_big_m_hides_no_small_term(big_m, cap):
    instance = one_shop([{"A": 1, "B": 5}], [{"C": 1, "D": 7}], [{"E": 1, "F": 9}])
    fast = [(i, 1, 1, 2 * i - 1) for i in (1, 2, 3)]

    def make(m):
        return 0.1 * m.Y[fast[0]] + 0.1 * m.Y[fast[1]] <= cap + big_m * m.Y[3, 1, 1, 6]

    assert solve(instance, "makespan", make).value == 5


@pytest.mark.parametrize("big_m", [1e6, 1e9])
def test_a_fixed_charge_is_paid_however_large_its_big_m(big_m):
    def rules(model):
        model.over, model.pays = pyo.Var(bounds=(0, 1e30)), pyo.Var(domain=pyo.Binary)
        model.excess = pyo.Constraint(expr=model.over >= model.eq1a_delivery_time - 6.95)
        model.charge = pyo.Constraint(expr=model.over <= big_m * model.pays)
        model.eq1c_production_cost.expr += 10 * model.pays

    result = dfjsp.solve(TWO, "production_cost", extend=rules, **EXACT)
    assert (result.status, result.value) == ("optimal", 10)
    assert dfjsp.check(TWO, result, extend=rules).objectives.production_cost == 10


@pytest.mark.parametrize("method", ["auto", "compact"])
@pytest.mark.parametrize("field", ["time", "cost"])
def test_a_number_with_rounding_noise_rules_no_option_out(method, field):
    noisy = replace(dfjsp.Option("A", 3, 3), **{field: 0.1 + 0.2})
    options = [noisy, dfjsp.Option("B", 1, 1), dfjsp.Option("C", 9, 9)]
    order = dfjsp.Order("O", [dfjsp.Route("U", [options])])
    instance = dfjsp.Instance("noisy", [dfjsp.Unit("U", [*"ABC"])], [order])
    goal = {"time": "total_workload", "cost": "production_cost"}[field]

    def rules(model):
        model.extra = pyo.Var(bounds=(0, 5))
        model.least = pyo.Constraint(expr=model.extra >= 2 + model.Y[1, 1, 1, 3] - model.T[1, 1])
        model.noise = pyo.Constraint(expr=(0.1 + 0.2 - 0.3) * model.Y[1, 1, 1, 1] <= 0)
        model.goal.expr += model.extra + 2 * model.T[1, 1]

    result = dfjsp.solve(instance, goal, extend=rules, method=method, **EXACT)
    assert (result.value, result.bound) == pytest.approx((2.3, 2.3))


@pytest.mark.parametrize("bounds", [(0, 1), (1, 1)])
def test_rounding_is_forgiven_whichever_variables_are_filled_in(bounds, monkeypatch):
    a, b = 11.343642441124013, 18.47433736937233
    monkeypatch.setattr(extended_ways, "_SMALL_MODEL", 0)

    def rules(model):
        model.Open = pyo.Var([1, 2], domain=pyo.Binary, bounds=bounds)
        model.open = pyo.Constraint(model.routes, rule=lambda m, i, s: m.MU[i, s] <= m.Open[s])
        model.budget = pyo.Constraint(expr=a * model.Open[1] + b * model.Open[2] <= a + b)
        model.goal.expr += model.Open[1] + model.Open[2]

    result, plain = (dfjsp.solve(copies(2), "delivery_time", extend=f) for f in (rules, None))
    assert (result.status, result.value) == ("optimal", plain.value + 2)


def test_an_upper_bound_counts_even_if_it_is_the_default_horizon():
    def rules(model):
        model.makespan.setub(5)
        model.T[1, 1].setlb(20)

    assert dfjsp.build_model(TWO, "makespan").makespan.ub == 5
    assert dfjsp.solve(TWO, "makespan", extend=rules, **EXACT).status == "infeasible"


def test_a_rule_for_each_stop_covers_those_beyond_the_default_horizon():
    stops = [Downtime("A", 1, 2), Downtime("A", 100, 110)]
    instance = replace(TWO, units=[replace(TWO.units[0], downtime=stops)])

    def rules(model):
        model.T[1, 1].setlb(99)
        for key in model.meetings:
            if key[4] == 2:
                model.After[key].fix(0)

    late = [("O2", 1, "U", "A", 2), ("O1", 1, "U", "A", 110)]
    assert not dfjsp.check(instance, late, extend=rules).feasible
    assert dfjsp.solve(instance, "makespan", extend=rules, **EXACT).schedule is None


def test_positions_are_found_for_times_with_all_digits():
    for seed in range(12):
        times = [Random(f"{seed} {n}").uniform(1, 4000) for n in range(4)]
        instance = one_shop([{"A": times[0]}, {"A": times[1]}], [{"A": times[2]}, {"A": times[3]}])
        plan = dfjsp.solve(instance, "pollution")
        assert dfjsp.check(instance, plan, extend=rows(lambda m: sum(m.X.values()) <= 9)).feasible


def test_a_wait_below_a_solvers_tolerance_is_kept():
    result = solve(TWO, "pollution", lambda m: m.T[1, 1] >= 1e-7, lambda m: m.T[2, 1] >= 1e-7)
    assert min(step.start for step in result.schedule) == 1e-7


def test_a_wait_that_no_solver_can_hold_is_not_called_infeasible():
    result = solve(TWO, "makespan", lambda m: m.T[1, 1] >= 1e21)
    assert (result.status, "horizon" in result.message) == ("unknown", True)


def test_a_bound_and_a_fixed_value_both_count():
    def rules(model):
        model.T[1, 1].setlb(3)
        model.T[1, 1].fix(1)

    assert dfjsp.solve(TWO, "makespan", extend=rules, **EXACT).status == "infeasible"


def test_an_exported_delivery_is_no_later_than_it_is():
    instance, rules = one_shop([{"A": 2, "B": 5}]), rows(lambda m: m.Del[1] >= m.T[1, 1] + 5)
    assert optimise(dfjsp.build_model(instance, "makespan", extend=rules)) == pytest.approx(5)


def test_a_function_that_adds_nothing_is_warned_of():
    with pytest.warns(DfjspWarning, match="adds no constraint and no cost"):
        assert solve(TWO, "makespan").value == 5


def test_waits_that_no_argument_bounds_are_never_called_infeasible():
    """The machine keeps the starts 2 apart, and the rows turn that into a wait of 2 * 10**8."""
    makers = [
        lambda m: m.T[2, 1] >= m.T[1, 1],
        lambda m: m.T[1, 1] >= 10**4 * m.T[3, 1],
        lambda m: m.T[3, 1] >= 10**4 * (m.T[2, 1] - m.T[1, 1]),
    ]
    result = solve(one_shop([{"A": 2}], [{"A": 3}], [{"B": 1}]), "pollution", *makers)
    assert result.status == "feasible" or (
        result.status == "unknown" and "horizon" in result.message
    )


def test_far_downtime_and_far_deadlines_count_once_an_order_waits():
    units = [replace(TWO.units[0], downtime=[Downtime("A", 500, 700)])]
    stopped = replace(TWO, units=units)
    assert solve(stopped, "makespan", lambda m: m.T[1, 1] >= 499).value == 702
    dated = replace(stopped, orders=[replace(order, deadline=701) for order in TWO.orders])
    assert solve(dated, "makespan", lambda m: m.T[1, 1] >= 499).status == "infeasible"


def test_a_lower_limit_on_a_delivery_makes_the_order_wait():
    result = solve(TWO, "pollution", lambda m: m.Del[1] >= 100)
    assert [delivery.delivered for delivery in result.deliveries] == [100, 3]


def test_a_start_that_is_no_decimal():
    result = solve(TWO, "makespan", lambda m: 3 * m.T[1, 1] >= 10)
    assert (result.status, result.value) == ("optimal", pytest.approx(16 / 3, abs=1e-12))


@pytest.mark.parametrize(
    ("make", "method"),
    [(lambda m: m.X[2, 1, 1, 1, 1] == 1, "paper"), (lambda m: m.Z[1, 1, 2, 1] == 0, "compact")],
)
def test_the_variables_of_a_formulation(make, method):
    result = solve(TWO, "delivery_time", make)
    assert (result.status, result.value, result.method) == ("optimal", 8, method)
    assert not dfjsp.check(TWO, dfjsp.solve(TWO, "delivery_time"), extend=rows(make)).feasible
    with pytest.raises(InputError, match=f"has variables of {method}"):
        solve(TWO, "delivery_time", make, method="compact" if method == "paper" else "paper")


def test_another_solver_takes_integer_variables():
    pytest.importorskip("pyscipopt")

    def rules(model):
        model.day = pyo.Var([1, 2], domain=pyo.NonNegativeIntegers)
        model.dawn = pyo.Constraint([1, 2], rule=lambda m, i: m.T[i, 1] == 24 * m.day[i])
        model.later = pyo.Constraint(expr=model.day[1] + model.day[2] >= 6)

    result = dfjsp.solve(TWO, "makespan", extend=rules, method="compact", solver="scip", **EXACT)
    assert (result.status, result.value) == ("optimal", 4 * 24 + 2)


@pytest.mark.parametrize("kind", ["MU", "T"])
def test_an_infeasible_model_names_the_constraints_that_clash(kind):
    def rules(model):
        variable = model.MU[1, 1] if kind == "MU" else model.T[1, 1]
        model.harmless = pyo.Constraint(expr=model.MU[2, 1] + model.MU[3, 1] <= 1)
        model.low = pyo.Constraint(expr=variable <= 0)
        model.high = pyo.Constraint(expr=variable >= 1)

    line = rules.__code__.co_firstlineno
    low, high = (f"(test_ways.py, line {line + n})" for n in (3, 4))
    message = f"No schedule satisfies constraints low {low} and high {high} together."
    result = dfjsp.solve(copies(2), extend=rules)
    front = dfjsp.pareto(copies(2), ["makespan", "quality"], extend=rules)
    assert (result.status, result.message, result.schedule) == ("infeasible", message, None)
    assert (front.status, front.message) == ("infeasible", message)


def test_a_start_and_a_baseline_must_satisfy_them_and_the_start_is_kept():
    def waiting(start):
        return [("O2", 1, "U", "A", 0), ("O1", 1, "U", "A", start)]

    for role in "start", "baseline":
        with pytest.raises(InputError, match=rf"(?s){role}: .*constraint rules\[1\].* by 1"):
            solve(TWO, "makespan", lambda m: m.T[1, 1] >= 9, **{role: waiting(8)})
    best = solve(TWO, "makespan", lambda m: m.T[1, 1] >= 9, start=waiting(20))
    hurried = solve(TWO, "makespan", lambda m: m.T[1, 1] >= 9, start=waiting(20), time_limit=0)
    assert (best.value, hurried.value, hurried.method) == (11, 22, "start")


def test_the_local_search_keeps_them_and_a_genetic_algorithm_refuses():
    makers = lambda m: m.MU[1, 2] == 1, lambda m: m.T[1, 1] >= 7
    result = solve(copies(2), "index", *makers, method="local-search")
    assert (result.status, result.bound) == ("feasible", None)
    assert (result.schedule.steps[0].unit, result.schedule.steps[0].start) == ("U1", 7)
    with pytest.raises(InputError, match="cga cannot keep the constraints of extend"):
        solve(copies(2), "index", *makers, method="cga")


def test_a_front_that_is_a_curve_is_not_called_complete():
    instance = one_shop([{"A": 2}], [{"B": 2}])
    instance = replace(instance, orders=[replace(instance.orders[0], weight=3), instance.orders[1]])
    rules, names = (
        rows(lambda m: m.T[1, 1] + m.T[2, 1] >= 10),
        ["makespan", "weighted_delivery_time"],
    )
    with pytest.warns(DfjspWarning, match="may be a curve"):
        front = dfjsp.pareto(instance, names, extend=rules, **EXACT)
    assert not (front.complete or any(point.proven for point in front))
    assert {(7, 28), (12, 18)} < set(front.values())
    assert all(2 * makespan + total == pytest.approx(42) for makespan, total in front.values())


def test_a_compromise_measures_against_the_ideals_that_the_constraints_allow():
    instance, names = cases.load("figure3"), ["delivery_time", "pollution"]
    rules = rows(lambda m: m.eq1d_pollution >= 15)
    weights = {"delivery_time": 0.62, "pollution": 1}
    point = dfjsp.compromise(
        instance, dfjsp.pareto(instance, names, extend=rules), by="index", weights=weights
    )
    best = dfjsp.solve(instance, dfjsp.Index(weights), extend=rules).objectives
    assert [point.objectives[name] for name in names] == [best[name] for name in names]
