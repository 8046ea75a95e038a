"""A synthetic stand-in for the sofa maker of the paper's section 5.1, and a plan to compare with.

The paper gives the counts of orders and units and names the operations and the types of
furniture. Every number here is made up. Times are in hours.
"""

from collections import defaultdict
from collections.abc import Mapping
from math import ceil, dist
from random import Random
from typing import NamedTuple

from ..core.timing import earliest_start
from ..problem.instance import Instance
from ..problem.numbers import Exact, exact, plain
from ..problem.parts import Option, Order, Route, Unit
from ..problem.schedule import Schedule, Step

_ORDERS = 19
_REGION_KM = 400
_LORRY_KM_PER_HOUR = 50
_LORRY_COST_PER_KM = 1.5

# The hours that each type of furniture usually takes, operation by operation.
_OPERATIONS = (
    "cutting", "forming", "skeleton", "polishing", "painting", "upholstery", "mattress", "packaging"
)  # fmt: skip
_HOURS = {
    "wooden": (3, 5, 4, 4, 5, 2, 0, 1),
    "modern": (2, 0, 3, 0, 0, 5, 3, 1),
    "corner": (4, 3, 5, 0, 0, 7, 4, 2),
    "chair": (1, 2, 2, 2, 2, 2, 0, 1),
    "L-shape": (4, 0, 6, 0, 0, 8, 5, 2),
    "three-seater": (3, 2, 4, 2, 3, 5, 3, 2),
}


class _Factory(NamedTuple):
    name: str
    place: tuple[int, int]
    machines: Mapping[str, int]
    slowness: float
    hourly_cost: int
    pollution: int
    quality: int


def _counts(*counts: int) -> dict[str, int]:
    return dict(zip(_OPERATIONS, counts, strict=True))


# A large new plant, an old one in the middle, and a cheap workshop that cannot polish or paint.
_FACTORIES = (
    _Factory("North", (150, 340), _counts(2, 1, 2, 1, 1, 3, 1, 1), 0.85, 60, 1, 4),
    _Factory("Central", (220, 200), _counts(1, 1, 2, 1, 1, 2, 1, 1), 1.1, 50, 3, 3),
    _Factory("South", (260, 60), _counts(1, 1, 1, 0, 0, 2, 1, 1), 1.0, 40, 2, 2),
)


def sofa(*, seed: int = 0) -> Instance:
    """19 orders of six types of furniture for three units. Seed 0 is the shipped `sofa`."""
    random = Random(f"sofa/{seed}")
    kinds = list(_HOURS)
    kinds += [kinds[int(random.random() * len(_HOURS))] for _ in range(_ORDERS - len(_HOURS))]
    orders = []
    for number, kind in enumerate(kinds, 1):
        customer = (random.random() * _REGION_KM, random.random() * _REGION_KM)
        work = {name: hours for name, hours in zip(_OPERATIONS, _HOURS[kind], strict=True) if hours}
        able = [f for f in _FACTORIES if all(f.machines[name] for name in work)]
        routes = tuple(_route(factory, work, customer, random) for factory in able)
        orders.append(Order(name=f"{number:02}-{kind}", routes=routes))
    units = tuple(
        Unit(f.name, tuple(m for name in _OPERATIONS for m in _machines(f, name)))
        for f in _FACTORIES
    )
    name = "sofa-synthetic" + (f"-seed{seed}" if seed else "")
    return Instance(name=name, units=units, orders=tuple(orders))


def nearest_unit_plan(instance: Instance) -> Schedule:
    """A dispatching rule, as a planner might follow it by hand, for any instance.

    Orders are taken first come, first served. Each goes to the unit with the least transport
    time, and each operation joins the queue of the machine that would finish it first.
    """
    free: dict[tuple[str, str], Exact] = defaultdict(int)
    steps = []
    for order in sorted(instance.orders, key=lambda order: order.release):
        route = min(order.routes, key=lambda route: route.transport_time)
        ready = exact(order.release)
        for number, options in enumerate(route.operations, 1):
            starts = [
                earliest_start(ready, free[route.unit, o.machine], exact(o.time)) for o in options
            ]
            ready, start, machine = min(
                (start + exact(o.time), start, o.machine)
                for start, o in zip(starts, options, strict=True)
            )
            if ready > start:
                free[route.unit, machine] = ready
            steps.append(Step(order.name, number, route.unit, machine, plain(start), plain(ready)))
    return Schedule(tuple(steps))


def _machines(factory: _Factory, operation: str) -> list[str]:
    return [f"{operation}-{number + 1}" for number in range(factory.machines[operation])]


def _route(
    factory: _Factory, work: Mapping[str, int], customer: tuple[float, float], random: Random
) -> Route:
    def option(machine: str, hours: int) -> Option:
        time = max(1, round(hours * factory.slowness * (0.75 + random.random() / 2)))
        return Option(
            machine, time, round(time * factory.hourly_cost * (0.9 + random.random() / 5))
        )

    km = dist(factory.place, customer)
    return Route(
        unit=factory.name,
        operations=tuple(
            tuple(option(machine, hours) for machine in _machines(factory, name))
            for name, hours in work.items()
        ),
        transport_time=ceil(km / _LORRY_KM_PER_HOUR),
        transport_cost=round(km * _LORRY_COST_PER_KM),
        pollution=factory.pollution + ("painting" in work),
        quality=factory.quality + int(random.random() * 2),
    )
