"""`solve` with a certificate, against enumeration and against the other methods.

`CERTIFICATE_CHECKS=1000` draws more shops.
"""

import gzip
import json
import os
from fractions import Fraction

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import Instance, Option, Order, Route, Setup, Unit
from dfjsp.data import best_known
from dfjsp.exact.certificate import prover, scribe
from dfjsp.problem.goals import as_goal
from support import brute_force, congested
from support.cases import ROOT
from support.certificates import case, certified, is_true, report

CHECKS = int(os.environ.get("CERTIFICATE_CHECKS", 48))


@pytest.fixture
def file(tmp_path):
    return tmp_path / "proof.json"


def queue(times, **rules):
    orders = [Order(f"O{n}", [Route("U", [[Option("M", time)]])]) for n, time in enumerate(times)]
    return Instance("queue", [Unit("U", ["M"], **rules)], orders)


@pytest.mark.parametrize("part", range(4))
def test_a_certificate_proves_what_enumeration_finds(part, file):
    for instance, goal in filter(None, map(case, range(part, CHECKS, 4))):
        result, document = certified(instance, goal, file)
        found = report(instance, document)
        assert is_true(found, instance, goal), instance.name
        assert float(found["value"]) == pytest.approx(result.value, abs=1e-9), instance.name
        assert result.certified.bound == pytest.approx(found["bound"], rel=1e-15), instance.name
        # Only set-ups escape the grid at this size.
        assert found["optimal"] or any(unit.setups for unit in instance.units), instance.name


@pytest.mark.parametrize("seed", range(CHECKS // 12))
def test_a_tree_proves_the_optimum_of_a_congested_shop(seed, file):
    instance, goal = congested.dated_case(seed)
    instance = replace(instance, orders=[replace(o, deadline=None) for o in instance.orders[:5]])
    goal = "makespan" if isinstance(goal, dfjsp.Lexicographic) else goal
    result, document = certified(instance, goal, file)
    found = report(instance, document)
    assert (result.status, found["optimal"]) == ("optimal", True)
    assert float(found["bound"]) == pytest.approx(result.value, abs=1e-12)


def test_a_peak_of_little_weight_needs_no_tree_for_each_of_its_values(file):
    instance, goal = case(508)
    assert goal.weights == {"latest_delivery": 0.02, "total_workload": 1, "tardiness": 1}
    document = certified(instance, goal, file)[1]
    assert report(instance, document)["bound"] == brute_force.optimum(instance, goal)
    assert sum(step[0] == "peak" for step in document["proof"]["steps"]) < 50


def test_the_bound_for_a_heuristics_schedule_is_the_optimum(file):
    instance = dfjsp.read("table8-07")
    result, document = certified(instance, "index", file, method="ga-topkor")
    assert (result.status, result.bound, result.certified.optimal) == ("feasible", None, False)
    assert report(instance, document)["bound"] == brute_force.optimum(instance, as_goal("index"))


def test_setups_leave_a_weaker_bound_and_both_are_shown(file):
    setups = [Setup("M", a, b, 5) for a, b in [("O0", "O1"), ("O1", "O0")]]
    result, _ = certified(queue([2, 3], setups=setups), "delivery_time", file)
    assert (result.status, result.bound, result.certified.bound) == ("optimal", 12, 7)
    assert "bound 7, gap 41.7%" in result._repr_html_()


@pytest.mark.filterwarnings("ignore:the numbers behind")
def test_long_times_get_longer_slots_and_a_close_bound(file):
    instance = queue([10**9 + 1, 2 * 10**9, 1 / 3])
    found = report(instance, certified(instance, "delivery_time", file)[1])
    optimum = brute_force.optimum(instance, "delivery_time")
    assert optimum * Fraction(99, 100) < found["bound"] <= optimum == found["value"]


def test_slots_get_finer_if_long_ones_are_in_the_way(file):
    instance = queue([3, 4, 5])
    late = [replace(order, release=9001) for order in instance.orders]
    result, document = certified(replace(instance, orders=late), "makespan", file)
    assert (result.certified.optimal, result.certified.bound) == (True, 9013)
    assert document["proof"]["slot"] == 1


def test_a_grid_that_is_too_short_grows(file, monkeypatch):
    monkeypatch.setattr(prover, "_SPARE_TIME", 0.1)
    result, _ = certified(queue([3, 4, 5, 6]), "delivery_time", file)
    assert (result.certified.optimal, result.certified.bound) == (True, 3 + 7 + 12 + 18)


def test_a_proof_that_runs_late_settles_for_less_and_stays_valid(file, monkeypatch):
    monkeypatch.setattr(prover, "_FIRST_TRY_SECONDS", 0)
    monkeypatch.setattr(prover.Targets, "within_reach", lambda self, lower, seconds: lower + 2)
    instance = dfjsp.read("table6-05")
    assert report(instance, certified(instance, "delivery_time", file)[1])["bound"] == 851


def test_with_no_time_the_certificate_is_weak_but_valid(file):
    instance = dfjsp.read("table6-03")
    result, document = certified(instance, "index", file, time_limit=0)
    found = report(instance, document)
    assert (found["optimal"], found["ideals_proven"]) == (False, False)
    assert found["bound"] <= best_known.load("table6-03").index.value
    assert float(found["value"]) == pytest.approx(result.value)


def test_a_false_proof_is_not_written_and_costs_no_result(file, monkeypatch):
    slack_at = scribe.slack_at
    monkeypatch.setattr(scribe, "slack_at", lambda *given, **how: (-1, slack_at(*given, **how)[1]))
    with pytest.warns(dfjsp.DfjspWarning, match="no certificate was written: step 2"):
        result = dfjsp.solve(queue([2, 3]), "delivery_time", certificate=file)
    assert (result.value, result.certified, file.exists()) == (7, None, False)


def test_the_result_keeps_what_was_certified(tmp_path):
    file = tmp_path / "proof.json.gz"
    result = dfjsp.solve(queue([2, 3]), "makespan", certificate=file)
    assert json.loads(gzip.decompress(file.read_bytes()))["format"] == "dfjsp-certificate/1"
    dfjsp.write(result, tmp_path / "result.json")
    assert dfjsp.read_result(tmp_path / "result.json").certified == result.certified
    assert (result.certified.file, result.certified.bound) == (str(file), 5)


def test_no_schedule_gives_no_file(file):
    instance = queue([2, 3])
    instance = replace(instance, orders=[replace(order, deadline=4) for order in instance.orders])
    result = dfjsp.solve(instance, "makespan", certificate=file)
    assert (result.status, result.certified, file.exists()) == ("infeasible", None, False)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"goal": dfjsp.Lexicographic("pollution", "makespan")}, "lexicographic"),
        ({"goal": dfjsp.Weighted({"max_workload": 1, "makespan": 1})}, "no rule for max_workload"),
        ({"extend": f"{ROOT}/examples/rules.py:capacity"}, "extend"),
        ({"certificate": "no/such/folder/proof.json"}, "does not exist"),
    ],
)
def test_what_no_certificate_can_hold_is_refused_before_the_solve(
    options, reason, file, monkeypatch
):
    monkeypatch.setattr("dfjsp.solver.entry.by_search", None)
    with pytest.raises(dfjsp.InputError, match=reason):
        dfjsp.solve(queue([2, 3]), **{"certificate": file} | options)
