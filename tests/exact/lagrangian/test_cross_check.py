"""`lagrangian` against CP-SAT on congested shops. CROSS_CHECKS=1000 makes the long run."""

import os
import random

import pytest
from msgspec import structs

from dfjsp import Downtime, Index, Instance, Lexicographic, Setup, Weighted, solve
from dfjsp.benchmarks.generator import generate
from dfjsp.exact.lagrangian import sequencing, tree
from dfjsp.problem.due_dates import least_lead_time
from dfjsp.problem.objectives import PAPER_OBJECTIVES

pytest.importorskip("ortools")

COUNT = int(os.environ.get("CROSS_CHECKS", "12"))
PEER_SECONDS = 10 if "CROSS_CHECKS" in os.environ else None
PROVEN = ("optimal", "infeasible")


def case(seed):
    draw = random.Random(seed)
    orders = draw.randint(4, 7)
    instance = generate(
        seed=seed,
        orders=orders,
        units=draw.randint(1 + (orders > 5), 3),
        operations=(1, 4 if orders < 6 else 3),
        machines=(1, 3),
        eligibility=draw.choice([1, 0.6]),
        time=draw.choice([(20, 40), (1, 30), (0, 6)]),
    )
    if seed % 3 == 0:
        late = [structs.replace(order, release=draw.randint(0, 25)) for order in instance.orders]
        instance = Instance(instance.name, instance.units, late)
    weights = {name: draw.choice([0, 0.05, 0.3, 1]) for name in PAPER_OBJECTIVES}
    weights["delivery_time"] = draw.choice([0.1, 0.44, 1])
    stages = draw.sample(PAPER_OBJECTIVES[1:], 2)
    stages.insert(draw.randint(0, 2), "delivery_time")
    goals = ["delivery_time", Index(weights), Weighted(weights), Lexicographic(*stages)]
    return instance, goals[seed % len(goals)]


def dated_case(seed):
    """With due dates, deadlines that may clash, weights that may be 0, and releases."""
    draw, instance = random.Random(f"dates {seed}"), case(seed)[0]
    crowding = len(instance.orders) / sum(len(unit.machines) for unit in instance.units)

    def dated(order):
        release, lead = draw.choice([0, draw.randint(0, 25)]), least_lead_time(order)
        due = release + int(lead * draw.uniform(0.6, 1.6)) + draw.choice([0, 0, 0.5])
        deadline = release + int(lead * draw.uniform(1, 1.3 + crowding / 2))
        return structs.replace(
            order,
            release=release,
            due=due if order is instance.orders[0] or draw.random() < 0.9 else None,
            deadline=deadline if draw.random() < 0.35 else None,
            weight=draw.choice([0, 1, 1, 2, 4, 7, 0.5]),
        )

    mixed = {"tardiness": 0.5, "late_orders": draw.choice([0, 9]), "production_cost": 0.3}
    goals = [
        *("tardiness", "tardiness", "late_orders", "weighted_delivery_time"),
        Weighted(mixed | {"pollution": 2}),
        Index({"tardiness": 0.3, "delivery_time": 0.5, "quality": 0.2}),
        Lexicographic("late_orders", "tardiness", "delivery_time"),
        draw.choice(["production_cost", "total_workload", Lexicographic("pollution", "tardiness")]),
    ]
    return structs.replace(instance, orders=[*map(dated, instance.orders)]), goals[
        seed % len(goals)
    ]


def ruled_case(seed):
    """With set-ups that may break the triangle inequality, and stops that may leave no room."""
    draw, (instance, goal) = random.Random(f"rules {seed}"), (case, dated_case)[seed % 2](seed // 2)
    has_setups, has_stops = draw.choice([(1, 0), (1, 1), (1, 1), (0, 1)])
    times = draw.choice([range(5, 26), [0, 0, 1, 3, 60], range(4)])

    def ruled(unit):
        pairs = [(m, a, b) for m in unit.machines for a in (None, *"abc") for b in "abc"]
        stops = [
            (m, draw.randint(0, 120)) for m in unit.machines for _ in range(draw.randint(0, 3))
        ]
        return structs.replace(
            unit,
            setups=[Setup(*pair, draw.choice(times)) for pair in pairs * has_setups],
            downtime=[Downtime(m, at, at + draw.randint(1, 25)) for m, at in stops * has_stops],
        )

    def relaxed(order):
        deadline = order.deadline and order.deadline + draw.choice([20, 60, 120])
        return structs.replace(order, family=draw.choice("abc"), deadline=deadline)

    units, orders = map(ruled, instance.units), map(relaxed, instance.orders)
    return Instance(instance.name, list(units), list(orders)), goal


SMALL = [seed for seed in range(200) if len(case(seed)[0].orders) == 4]


def values(result):
    return [] if result.value is None else [result.value, *(stage.value for stage in result.stages)]


def agree(seed, make=case):
    instance, goal = make(seed)
    ours = solve(instance, goal, method="lagrangian", time_limit=None)
    theirs = solve(instance, goal, method="cpsat", time_limit=PEER_SECONDS)
    if PEER_SECONDS and theirs.status not in PROVEN:
        pytest.skip("CP-SAT found no proof to compare with")
    assert theirs.status in PROVEN
    same_values = values(ours) == pytest.approx(values(theirs), rel=0, abs=1e-7)
    return ours.status == theirs.status and same_values


@pytest.fixture(autouse=True)
def _no_head_start(monkeypatch):
    """Started from the optimum, a method that prunes wrongly would still look right."""
    monkeypatch.setattr("dfjsp.solver.auto.head_start", lambda incumbent, budget: None)


@pytest.mark.parametrize("seed", range(COUNT))
def test_both_methods_prove_the_same_optimum(seed):
    assert agree(seed)


@pytest.mark.parametrize("seed", range(COUNT))
def test_both_methods_agree_on_due_dates_and_deadlines(seed):
    assert agree(seed, dated_case)


@pytest.mark.parametrize("seed", range(COUNT))
def test_both_methods_agree_on_setups_and_downtime(seed):
    assert agree(seed, ruled_case)


@pytest.mark.filterwarnings("ignore:a checked schedule beats")
def test_the_cross_check_catches_an_invalid_rule_for_routes(monkeypatch):
    valid = tree.route_bounds

    def exaggerated(context, routes, priced):
        return priced.bound + 1000 * (valid(context, routes, priced) - priced.bound)

    monkeypatch.setattr(tree, "route_bounds", exaggerated)
    assert not all(map(agree, SMALL))


def test_the_cross_check_catches_a_beam_taken_for_a_proof(monkeypatch):
    def forgetful(grid, to_go, root, cutoff, width, stop):
        found = sequencing.search(grid, to_go, root, cutoff, 1, stop)
        return found._replace(bound=min(found.cost, cutoff))

    monkeypatch.setattr("dfjsp.exact.lagrangian.loads.search", forgetful)
    assert not all(map(agree, SMALL))
