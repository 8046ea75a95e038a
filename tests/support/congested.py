"""Congested shops of four to seven orders, each with a goal: too large to enumerate."""

import random

from msgspec import structs

from dfjsp import Downtime, Index, Instance, Lexicographic, Setup, Weighted
from dfjsp.benchmarks.generator import generate
from dfjsp.problem.due_dates import least_lead_time
from dfjsp.problem.objectives import PAPER_OBJECTIVES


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


def parallel_case(seed):
    """Orders of one operation, on machines that are often alike, some with downtime."""
    draw, (instance, goal) = random.Random(f"parallel {seed}"), dated_case(seed)
    is_alike, has_stops = draw.random() < 0.6, draw.random() < 0.3

    def short(route):
        options = route.operations[0]
        alike = [structs.replace(options[0], machine=option.machine) for option in options]
        return structs.replace(route, operations=[alike if is_alike else options])

    def sooner(order):
        due = None if order.due is None else order.release + (order.due - order.release) // 2
        return structs.replace(order, routes=[*map(short, order.routes)], due=due)

    def stopped(unit):
        times = [draw.choice([15, draw.randint(0, 60)]) for _ in unit.machines]
        stops = [Downtime(m, at, at + 9) for m, at in zip(unit.machines, times, strict=True)]
        return structs.replace(unit, downtime=stops * has_stops)

    units, orders = map(stopped, instance.units), map(sooner, instance.orders)
    return Instance(instance.name, list(units), list(orders)), goal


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
