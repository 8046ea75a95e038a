"""Each test puts one equation back as the paper prints it, and shows what goes wrong."""

# ruff: noqa: E741  (l is the paper's index for a position)

import pyomo.environ as pyo
import pytest

import dfjsp
from dfjsp.milp import read_schedule
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit
from dfjsp.solver.user_model import build_model
from support import brute_force, cases
from support.models import one_shop, optimise

# The second unit does the order in one operation, and sooner.
SHORTER_ROUTE = Instance(
    "shorter-route",
    [Unit("Two", ["M"]), Unit("One", ["M"])],
    [Order("O", [Route("Two", [[Option("M", 3)]] * 2), Route("One", [[Option("M", 4)]])])],
)


def replace(family, relations):
    family.deactivate()
    family.model().as_printed = pyo.ConstraintList(rule=list(relations))


def test_9_as_printed_makes_all_of_table_8_infeasible():
    for name in cases.TABLE8:
        model = build_model(cases.load(name), "delivery_time")
        assert optimise(model) == pytest.approx(cases.expected(name)["ideals"]["delivery_time"])
        full = (sum(model.X[:, :, s, k, l]) == 1 for s, k, l in model.positions)
        replace(model.eq9_one_operation, full)
        assert optimise(model) is None


def optimum_with_printed_11(name):
    model = build_model(cases.load(name), "delivery_time")
    pairs = ((key, (*key[:4], key[4] + 1)) for key in model.placements)
    replace(model.eq11_no_gaps, (model.X[a] <= model.X[b] for a, b in pairs if b in model.X))
    return optimise(model), model


def test_11_as_printed_gives_a_machine_one_operation_and_so_wrong_optima():
    wrong = {}
    for name in cases.TABLE8:
        value, model = optimum_with_printed_11(name)
        machines = [(step.unit, step.machine) for step in read_schedule(model)]
        assert len(machines) == len(set(machines))
        if round(value) != (optimum := cases.expected(name)["ideals"]["delivery_time"]):
            wrong[name] = round(value), optimum
    assert len(wrong) == 7
    assert wrong["table8-02"] == (130, 124)


def test_without_11_a_gap_in_the_positions_is_allowed():
    model = build_model(one_shop([{"A": 2, "B": 2}], [{"A": 2, "B": 2}]), "delivery_time")
    model.X[1, 1, 1, 1, 2].fix(1)
    model.Y[2, 1, 1, 1].fix(0)
    assert optimise(model) is None
    model.eq11_no_gaps.deactivate()
    assert optimise(model) == pytest.approx(4)


def test_5_as_printed_rules_out_a_shorter_route():
    model = build_model(SHORTER_ROUTE, "delivery_time")
    assert optimise(model) == pytest.approx(4)
    replace(model.eq5_one_machine, (sum(model.Y[i, j, :, :]) == 1 for i, j in model.operations))
    assert optimise(model) == pytest.approx(6)


def test_10_as_printed_rules_out_a_shorter_route():
    model = build_model(SHORTER_ROUTE, "delivery_time")
    placed = (sum(model.X[i, j, :, :, :]) == 1 for i, j in model.operations)
    replace(model.eq10_one_position, placed)
    assert optimise(model) == pytest.approx(6)


def test_15_and_16_hold_because_a_missing_operation_takes_no_time():
    model = build_model(SHORTER_ROUTE, "delivery_time")
    assert optimise(model) == pytest.approx(4)
    assert (model.RP[1, 2].value, len(read_schedule(model))) == (pytest.approx(0), 1)
    # With one count per order, the second operation is there at either unit.
    replace(model.eq8_operation_time[1, 2], [model.RP[1, 2] == 3])
    assert optimise(model) == pytest.approx(6)


def test_a_machine_needs_a_position_for_every_eligible_operation():
    instance = one_shop([{"A": 1, "B": 9}, {"A": 1, "B": 9}], [{"A": 1, "B": 9}])
    model = build_model(instance, "delivery_time")
    assert optimise(model) == pytest.approx(brute_force.optimum(instance, "delivery_time")) == 4
    model.X[:, :, 1, 1, 3].fix(0)
    assert optimise(model) > 4.5


def test_too_small_an_m_cuts_off_the_optimum():
    instance = one_shop([{"A": 5}], [{"A": 5}], [{"A": 5}])
    model = build_model(instance, "delivery_time")
    assert optimise(model) == pytest.approx(5 + 10 + 15)
    m, longest_operation = model, 5
    replace(
        m.eq14a_not_before_position,
        (m.TM[x[2:]] <= m.T[x[:2]] + longest_operation * (1 - m.X[x]) for x in m.placements),
    )
    assert optimise(model) is None


def test_too_large_an_m_lets_operations_overlap_within_a_solvers_tolerance():
    def worst_violation(model):
        """Both orders start at 0, in positions 1 and 2, with X only 1e-6 from whole."""
        for key in model.placements:
            model.X[key].set_value(1 - 1e-6 if key[0] == key[4] else 1e-6, skip_validation=True)
        model.T[:, :].value, model.TM[1, 1, 1].value, model.TM[1, 1, 2].value = 0, 0, 5
        return -min(row.slack() for row in model.eq14a_not_before_position.values())

    instance = one_shop([{"A": 5}], [{"A": 5}])
    assert worst_violation(build_model(instance, "delivery_time")) > 4.99
    with pytest.warns(dfjsp.DfjspWarning, match="wrong optimum"):
        assert worst_violation(build_model(instance, "delivery_time", horizon=10**7)) <= 0


@pytest.mark.parametrize("name", ["table8-04", "zero-ideal"])
def test_the_linear_index_is_eq_27_with_its_absolute_values(name):
    instance, ideals = cases.load(name), cases.expected(name)["ideals"]
    weights = {n: w for n, w in dfjsp.Index().weights.items() if ideals[n]}
    model = build_model(instance, dfjsp.Index(weights, ideals), formulation="compact")
    value = optimise(model)
    totals = dfjsp.check(instance, read_schedule(model)).objectives
    printed = sum(w * abs(totals[n] - ideals[n]) / ideals[n] for n, w in weights.items())
    assert value == pytest.approx(printed, abs=1e-6)
