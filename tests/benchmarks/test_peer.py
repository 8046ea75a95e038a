"""PyJobShop as a method of the benchmark, against the reference optima and enumeration."""

import json

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp.benchmarks import benchmark, peer
from dfjsp.problem.errors import InputError
from dfjsp.problem.goals import Single
from dfjsp.problem.parts import Downtime, Option, Order, Route, Setup, Unit
from support import brute_force, cases, strategies

pytest.importorskip("pyjobshop")
from dfjsp.benchmarks.peer import model


def solve(instance, objective, time_limit=60):
    return peer.solve_by_peer(instance, Single(objective), time_limit=time_limit, threads=1, seed=0)


def assert_proves(result, optimum):
    if optimum is None:
        assert (result.status, result.schedule) == ("infeasible", None)
    else:
        assert result.status == "optimal"
        assert result.value == result.bound == pytest.approx(float(optimum))


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("make", [strategies.dated_instance, strategies.ruled_instance])
def test_it_agrees_with_enumeration(make, seed):
    instance = make(seed)
    outcomes = brute_force.outcomes(instance, brute_force.MORE)
    for name in model.CRITERIA:
        assert_proves(solve(instance, name), min((o[name] for o in outcomes), default=None))


@pytest.mark.parametrize("name", cases.RULES)
@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_it_proves_the_optima_with_set_ups_and_downtime(name, objective):
    optima = cases.RULES[name].get("optima", {})
    assert_proves(solve(cases.load(name), objective), optima.get(objective))


@pytest.mark.parametrize(
    ("first", "stop", "release", "end"),
    [
        (5, (0, 3), 0, 6),
        (2, (0, 3), 0, 4),
        (5, (1, 4), 0, 6),
        (5, (0, 3), 7, 8),
        (2, (2.5, 4), 0, 5),
    ],
)
def test_a_first_set_up_runs_before_the_release_and_during_downtime(first, stop, release, end):
    unit = Unit("U", ["M"], [Setup("M", None, "A", first)], [Downtime("M", *stop)])
    order = Order("A", [Route("U", [[Option("M", 0)], [Option("M", 1)]])], release)
    assert_proves(solve(dfjsp.Instance("one", [unit], [order]), "makespan"), end)


def test_the_model_has_only_the_tasks_that_it_needs():
    def sizes(objective, **options):
        instance = dfjsp.generate(orders=4, operations=3, machines=2, **options)
        built = model.PeerModel(instance, objective).model
        return len(built.tasks), len(built.constraints.mode_dependencies)

    assert sizes("makespan", units=1, deadline=900) == sizes("delivery_time", units=1) == (12, 0)
    assert sizes("makespan")[0] == sizes("delivery_time", transport_time=9)[0] == 12
    assert sizes("makespan", setup=5, release=5, stops=1)[0] == 12
    assert sizes("delivery_time", transport_time=(1, 999)) == (16, 24)


def test_without_time_there_is_no_schedule():
    result = solve(cases.load("table6-09"), "makespan", time_limit=1e-6)
    assert (result.status, result.value, result.bound) == ("unknown", None, None)


def test_what_it_cannot_express_is_refused():
    instance = cases.load("table8-04")
    with pytest.raises(InputError, match="cannot take the goal pollution"):
        solve(instance, "pollution")
    first, second = instance.orders
    with pytest.raises(InputError, match="round the times"):
        solve(replace(instance, orders=[replace(first, release=1e-9), second]), "makespan")
    with pytest.raises(InputError, match="weights"):
        uneven = replace(instance, orders=[replace(first, weight=1 / 3), second])
        solve(uneven, "weighted_delivery_time")


def test_it_is_a_method_of_the_benchmark_alone(command):
    words = "benchmark table8-04 --objective delivery_time --method pyjobshop --threads 1 --json"
    document = json.loads(command(*words.split()).stdout)
    (row,), optimum = document["rows"], cases.expected("table8-04")["ideals"]["delivery_time"]
    assert (row["status"], row["value"], row["bound"]) == ("optimal", optimum, optimum)
    assert document["methods"][0]["mean_gap"] == 0
    with pytest.raises(InputError, match="unknown method"):
        dfjsp.solve(cases.load("table8-04"), method="pyjobshop")


def test_a_missing_package_is_named_before_any_solve(monkeypatch):
    monkeypatch.setattr(peer, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"\.\[peers\]"):
        benchmark("table8-04", ["auto", "pyjobshop"], goal="makespan")
