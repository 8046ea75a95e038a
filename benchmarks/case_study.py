"""A synthetic stand-in for the sofa maker of the paper's section 5.1, and a plan to compare with.

The paper gives the counts of orders and units and names the operations and the types of
furniture. Every number here is made up. Times are in hours.
"""

from collections.abc import Mapping
from itertools import permutations
from math import ceil, dist
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from ..core.shop import make_shop
from ..core.timing import Timeline
from ..problem.instance import Instance
from ..problem.numbers import Exact, exact, plain
from ..problem.parts import Downtime, Option, Order, Route, Setup, Unit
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

# For the variant with shifts. Time 0 is the first morning, and the longest operation fits a shift.
_SHIFT_HOURS, _NIGHTS = 12, 21
_COLOURS = ("white", "beige", "red", "black")  # From light to dark.
# The hours of a change to a darker colour, and to one that is one, two or three shades lighter.
_CHANGE_HOURS = {"painting": (1, 2, 3, 4), "upholstery": (1, 2, 2, 2)}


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


def sofa(*, seed: int = 0, shifts: bool = False) -> Instance:
    """19 orders of six types of furniture for three units. Seed 0 is the shipped `sofa`.

    With `shifts`, the same orders have colours, a change of colour takes a set-up, and all
    machines stop at night. Seed 0 is then the shipped `sofa-shifts`.
    """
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
    if shifts:
        orders = [replace(o, family=_COLOURS[int(random.random() * len(_COLOURS))]) for o in orders]
        units = tuple(map(_with_shifts, units))
    name = ("sofa-shifts-synthetic" if shifts else "sofa-synthetic") + (
        f"-seed{seed}" if seed else ""
    )
    return Instance(name=name, units=units, orders=tuple(orders))


def nearest_unit_plan(instance: Instance) -> Schedule:
    """A dispatching rule, as a planner might follow it by hand, for any instance.

    Orders are taken first come, first served. Each goes to the unit with the least transport
    time, and each operation joins the queue of the machine that would finish it first.
    """
    shop, steps = make_shop(instance), []
    a, times = shop.arrays, [exact(option.time) for option in shop.options]
    timeline: Timeline[Exact] = Timeline(shop.own_rules)
    for i, order in sorted(enumerate(instance.orders), key=lambda each: each[1].release):
        routes = range(a.first_route[i], a.first_route[i + 1])
        route = min(routes, key=lambda route: shop.routes[route].transport_time)
        ready = exact(order.release)
        for number, operation in enumerate(range(*a.first_operation[route : route + 2]), 1):
            options = range(*a.first_option[operation : operation + 2])
            starts = {o: timeline.start(o, times[o], ready) for o in options}
            end, start, machine, option = min(
                (start + times[o], start, shop.options[o].machine, o) for o, start in starts.items()
            )
            timeline.take(option, times[option], ready)
            unit, ready = shop.routes[route].unit, end
            steps.append(Step(order.name, number, unit, machine, plain(start), plain(end)))
    return Schedule(tuple(steps))


def _with_shifts(unit: Unit) -> Unit:
    setups = tuple(
        Setup(machine, previous, colour, hours[max(0, old - new)])
        for machine in unit.machines
        if (hours := _CHANGE_HOURS.get(machine.partition("-")[0]))
        for (old, previous), (new, colour) in permutations(enumerate(_COLOURS), 2)
    )
    nights = tuple(
        Downtime(machine, 24 * day + _SHIFT_HOURS, 24 * (day + 1))
        for machine in unit.machines
        for day in range(_NIGHTS)
    )
    return replace(unit, setups=setups, downtime=nights)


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
