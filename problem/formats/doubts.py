"""What is allowed in an instance, but is often not what its author meant."""

import re
from collections.abc import Iterator
from operator import attrgetter

from ..due_dates import cannot_meet_its_deadline
from ..errors import listed, shown
from ..instance import Instance
from ..parts import Option
from ..rows import families_of, families_set_up

# Stand-ins for "cannot", such as 9999, are far above the real times.
_OUTLYING = 50
_TIME = attrgetter("time")
_A_DATE = re.compile(r"20\d\d(0[1-9]|1[0-2])[0-3]\d")
_WILDCARDS = ("*", "any", "all", "other", "others", "default")


def doubts(instance: Instance) -> Iterator[str]:
    """What may make an optimum answer another question than the one that was asked."""
    free = [
        (place, options) for place, options in _operations(instance) if not all(map(_TIME, options))
    ]
    if mixed := [each for each in free if any(option.time for option in each[1])]:
        place, options = mixed[0]
        machine = next(option.machine for option in options if not option.time)
        more = f" (and likewise in {len(mixed) - 1:,} more operations)" if len(mixed) > 1 else ""
        yield (
            f"{_named(place)}: machine {shown(machine)} has the time 0 beside real times on "
            f"others{more}, so it is the fastest. If 0 means that it cannot, leave the machine out"
        )
    elif free and len(free) == sum(1 for _ in _operations(instance)):
        yield "every time is 0"
    for field in ("release", "due", "deadline"):
        for order in (o for o in instance.orders if _A_DATE.fullmatch(str(getattr(o, field)))):
            value = getattr(order, field)
            yield f"order {shown(order.name)}: the {field} {value} is a time here, not a date"
            break
    starts = (stop.start for unit in instance.units for stop in unit.downtime)
    if date := next((start for start in starts if _A_DATE.fullmatch(str(start))), None):
        yield f"the start {date} of a downtime is a time here, not a date"
    yield from _unmatched_families(instance)
    if _is_flow_shop(instance):
        yield (
            "this is a flow shop, in which dfjsp lets orders overtake each other; published optima "
            "of the permutation flow shop may be higher, and do not apply"
        )


def oddities(instance: Instance) -> Iterator[str]:
    """What is harmless to a proof, but may be a slip."""
    routes = [route for order in instance.orders for route in order.routes]
    used = {(r.unit, o.machine) for r in routes for options in r.operations for o in options}
    if idle := [
        f"{shown(m)} of {shown(u.name)}"
        for u in instance.units
        for m in u.machines
        if (u.name, m) not in used
    ]:
        yield f"no operation can use the machine {listed(idle)}"
    if hopeless := [shown(o.name) for o in instance.orders if cannot_meet_its_deadline(o)]:
        yield f"even with every machine to itself, order {listed(hopeless)} would miss its deadline"
    times = sorted({o.time for _, options in _operations(instance) for o in options} - {0})
    if len(times) > 2 and times[-1] > _OUTLYING * times[-2]:
        yield (
            f"the longest time, {times[-1]}, is far above the next, {times[-2]}; "
            "if it means that a machine cannot, leave the machine out"
        )


def _unmatched_families(instance: Instance) -> Iterator[str]:
    """A plant's set-ups may well name more families than today's orders have, but not others."""
    if not (named := families_set_up(instance.units)):
        return
    had = families_of(instance.orders)
    unused, unnamed = sorted(named - had), sorted(had - named)
    reached = {setup.next for unit in instance.units for setup in unit.setups}
    if unused and unnamed:
        yield (
            f"set-ups name the family {listed(list(map(shown, unused)))}, which no operation has, "
            f"and none names {listed(list(map(shown, unnamed)))}; is one misspelt?"
        )
    elif odd := [shown(f) for f in unused if f not in reached or f.lower() in _WILDCARDS]:
        yield (
            f"no operation has the family {listed(odd)}, so its set-ups never apply. List each "
            "pair of families, and give no 'previous' for the set-up before the first operation"
        )


def _operations(instance: Instance) -> Iterator[tuple[tuple[str, str, int], tuple[Option, ...]]]:
    for order in instance.orders:
        for route in order.routes:
            for number, options in enumerate(route.operations, 1):
                yield (order.name, route.unit, number), options


def _named(place: tuple[str, str, int]) -> str:
    return f"order {shown(place[0])}, unit {shown(place[1])}, operation {place[2]}"


def _is_flow_shop(instance: Instance) -> bool:
    """With two machines, overtaking gains nothing."""
    paths: dict[str, list[str]] = {}
    for route in (route for order in instance.orders for route in order.routes):
        path = [option.machine for options in route.operations for option in options]
        if not 2 < len(set(path)) == len(route.operations) == len(path):
            return False
        if paths.setdefault(route.unit, path) != path:
            return False
    return len(instance.orders) > 1
