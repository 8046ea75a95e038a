"""`explain` against enumeration."""

import json

import numpy as np
import pytest
from hypothesis import assume, given
from msgspec.structs import replace
from typer.testing import CliRunner

import dfjsp
from support import brute_force, cases, strategies
from support.brute_force import TWELVE
from support.commands import app
from support.methods import equal


def restricted(instance, schedule, machines):
    steps = {(step.order, step.operation): step for step in schedule}

    def kept(order):
        [route] = [r for r in order.routes if r.unit == steps[order.name, 1].unit]
        operations = [
            [o for o in options if not machines or o.machine == steps[order.name, n].machine]
            for n, options in enumerate(route.operations, 1)
        ]
        return replace(order, routes=[replace(route, operations=operations)])

    return replace(instance, orders=list(map(kept, instance.orders)))


@given(
    strategies.ruled_instances(),
    strategies.single_goals() | strategies.weighted_goals() | strategies.index_goals(),
)
def test_each_level_equals_enumeration_and_each_change_gains_what_it_says(instance, goal):
    evaluator = dfjsp.Evaluator(instance, "makespan")
    keys = np.random.default_rng(1).random((20, evaluator.size))
    given = dfjsp.check(instance, evaluator.schedule(keys[evaluator.overruns(keys).argmin()]))
    assume(given.feasible)
    why = dfjsp.explain(instance, given.schedule, goal, threads=1, time_limit=None)

    best = max if goal.maximised else min
    shops = [restricted(instance, given.schedule, machines) for machines in (True, False)]
    optima = [
        best(brute_force.value(instance, goal, t) for t in brute_force.outcomes(shop, TWELVE))
        for shop in (*shops, instance)
    ]
    assert why.proven
    assert [why.resequenced, why.machines_rechosen, why.optimum] == list(map(equal, optima))
    assert sum(why.gains.values()) == pytest.approx(abs(why.value - why.optimum))
    value = brute_force.value(instance, goal, given.objectives)
    assert why.value == equal(value)
    for change in why.changes:
        verdict = dfjsp.check(instance, change.schedule)
        before, value = value, brute_force.value(instance, goal, verdict.objectives)
        assert verdict.feasible
        assert best(before, value) == value != before
        assert change.gain == pytest.approx(float(abs(before - value)))


def test_without_time_nothing_is_called_proven():
    instance = cases.load("table6-09")
    plan = dfjsp.solve(instance, "delivery_time", time_limit=0).schedule
    why = dfjsp.explain(instance, plan, "delivery_time", time_limit=0)
    assert not why.proven
    assert why.value >= why.resequenced >= why.machines_rechosen >= why.optimum


def test_the_command_prints_the_split_and_the_changes():
    words = ["explain", "figure3", "figure3-table2", "--objective", "delivery_time"]
    document = json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)
    assert [document[name] for name in ("value", "optimum", "proven")] == [50, 44, True]
    text = CliRunner().invoke(app, words).stdout
    assert all(cause in text for cause in ("sequencing", "machine choice", "unit choice"))
    assert document["changes"][0]["text"] in text
