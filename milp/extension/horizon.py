"""How long a user's constraints can make an order wait. docs/constraints.md has the arguments."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import inf
from typing import NamedTuple

from ...core.shop import Shop
from ...problem.due_dates import last_on_time, least_work
from ...problem.instance import Instance
from ...problem.numbers import Exact, common_divisor, exact
from ...problem.objectives import OBJECTIVES
from .rows import MOMENTS, Constraints, Key, Row, domain_of, kinds, most


class _Push(NamedTuple):
    """A row that can hold operations back: it says `later` >= `earlier` + `lag`, or less.

    Attributes:
        is_plain: Whether it compares two times, or has no `earlier` one.
    """

    row: Row
    later: list[Key]
    earlier: list[Key]
    lag: Exact | float
    is_plain: bool


def _pushes(constraints: Constraints) -> Iterator[_Push]:
    for row in constraints.rows:
        moments = {key: c for key, c in row.terms.items() if key[0] in MOMENTS}
        if later := [key for key, c in moments.items() if c < 0]:
            earlier = [key for key, c in moments.items() if c > 0]
            rest = {key: c for key, c in row.terms.items() if key not in moments}
            lag = (most(rest, constraints.variables) - row.cap) / min(
                Fraction(-moments[key]) for key in later
            )
            is_difference = len(moments) == 2 and not sum(moments.values())
            yield _Push(row, later, earlier, lag, is_difference or not earlier)


def _needs_more_than_sequences(constraints: Constraints) -> bool:
    return bool(kinds([*constraints.rows, *constraints.costs.values()]) & {"TM", "After"})


def can_delay(constraints: Constraints) -> bool:
    """Whether a schedule can break them by starting an operation too soon."""
    return _needs_more_than_sequences(constraints) or any(_pushes(constraints))


def sufficient(shop: Shop, constraints: Constraints) -> Exact | None:
    """A time by which some schedule ends that is no worse than any given one, if one is known."""
    pushes = list(_pushes(constraints))
    is_open = any(not push.is_plain or push.lag == inf for push in pushes)
    return None if is_open or _needs_more_than_sequences(constraints) else likely(shop, constraints)


def likely(shop: Shop, constraints: Constraints) -> Exact:
    """The same, going only by those rows that allow the argument."""
    transport = max(exact(route.transport_time) for route in shop.routes)
    release: Exact = 0
    lags: dict[Key, Exact] = {}
    for _, later, earlier, lag, _ in (pushes := list(_pushes(constraints))):
        if isinstance(lag, float):
            continue
        if earlier:
            lag += transport * any(key[0] != "T" for key in earlier)
            lags[later[0]] = max(lags.get(later[0], 0), lag)
        else:
            release = max(release, lag)
    work = shop.own_horizon + sum(lags.values())
    for start, end in sorted(shop.rule_book.stops) if pushes else ():
        if exact(start) < release + work:
            release = max(release, exact(end))
    return release + work


def time_step(shop: Shop, constraints: Constraints) -> Exact | None:
    """Beside the instance's own times, what the waits of a best schedule are multiples of."""
    if _needs_more_than_sequences(constraints):
        return None
    numbers: list[Exact] = []
    for row, later, earlier, _, is_plain in _pushes(constraints):
        rest = [key for key in row.terms if key not in (*later, *earlier)]
        is_whole = all(domain_of(key, constraints.variables).integer for key in rest)
        if not (is_plain and is_whole and len(later) == 1):
            return None
        scale = Fraction(row.terms[later[0]])
        numbers += [number / scale for number in (row.cap, *map(row.terms.__getitem__, rest))]
        if any(key[0] != "T" for key in earlier):
            numbers += [exact(route.transport_time) for route in shop.routes]
            numbers += [exact(order.due or 0) for order in shop.instance.orders]
    return common_divisor(numbers)


def latest_ends(instance: Instance, caps: Iterable[tuple[str, Exact]]) -> list[Exact | float]:
    """When each order ends at the latest, given its deadline and caps on objectives."""
    ends: list[Exact | float] = [
        inf if order.deadline is None else last_on_time(order.deadline) for order in instance.orders
    ]
    for name, cap in caps:
        for i, end in _within(instance, name, cap).items():
            ends[i] = min(ends[i], end)
    return ends


def _within(instance: Instance, objective: str, cap: Exact) -> Mapping[int, Exact]:
    terms, orders = OBJECTIVES[objective], instance.orders
    if terms.ends not in ("sum", "max", "tardy"):
        return {}
    leads = [min(terms.route(o, r) for r in o.routes) if terms.route else 0 for o in orders]
    weights = {i: Fraction(w) for i, order in enumerate(orders) if (w := terms.weight(order))}
    if terms.ends == "max":
        return {i: cap - lead for i, lead in enumerate(leads)}
    if terms.ends == "tardy":
        return {
            i: last_on_time(orders[i].due or 0) + cap / w - leads[i] for i, w in weights.items()
        }
    soonest = [exact(order.release) + min(map(least_work, order.routes)) for order in orders]
    spare = cap - sum(w * (soonest[i] + leads[i]) for i, w in weights.items())
    return {i: soonest[i] + spare / w for i, w in weights.items()}
