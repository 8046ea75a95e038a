"""Check a certificate of dfjsp: `python verify.py INSTANCE.json CERTIFICATE`.

It needs only NumPy. All numbers are fractions, or 64-bit integers whose range is checked first.
The format and the reason for each rule are in docs/certificate-format.md.
"""

import gzip
import json
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, pairwise
from math import ceil, inf, nextafter
from types import SimpleNamespace as Record
from typing import Any

import numpy as np
from numpy.typing import NDArray

FORMAT, INSTANCE_FORMATS = "dfjsp-certificate/1", ("dfjsp-instance/1", "dfjsp-instance/2")
MOST_BYTES, MOST_BRACKETS = 250_000_000, 10_000_000
MOST_SLOTS, MOST_CELLS, MOST_WAITING, HUGE = 2**16, 2**25, 1000, 10**300
# All costs together, and all prices together, are at most `MOST`. No sum below exceeds
# 2 * `NO_WAY` + 2 * `MOST`, which is less than 2**63.
MOST, NO_WAY = 2**59, 2**61

ROUTE_SUMS = ("transport_cost", "pollution", "quality")
OPTION_SUMS = {"production_cost": "cost", "total_workload": "time"}
END_SUMS = ("delivery_time", "weighted_delivery_time", "tardiness", "late_orders")
PEAKS = ("makespan", "latest_delivery")
SENSE = dict.fromkeys((*ROUTE_SUMS, *OPTION_SUMS, *END_SUMS, *PEAKS), 1) | {"quality": -1}
GOALS: dict[str, Any] = {"single": {"objective": str}, "weighted": {"weights": dict}}
GOALS["index"] = {"weights": dict, "ideals": dict}

Text, Date, Rows = str | None, Fraction | None, list | None
Ints = NDArray[np.int64]
Factors = dict[str, Fraction]  # The sum of factor * objective is to be minimised.


class Refusal(Exception):
    """Why the certificate proves nothing."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Refusal(otherwise)


def load(path: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), f"{path} has an object with the same field twice")
        return dict(pairs)

    try:
        with open(path, "rb") as file:
            is_gzipped = file.peek(2).startswith(b"\x1f\x8b")
            data = (gzip.GzipFile(fileobj=file) if is_gzipped else file).read(MOST_BYTES + 1)
        require(len(data) <= MOST_BYTES, f"{path} is too large: the limit is {MOST_BYTES:,} bytes")
        brackets = data.count(b"[") + data.count(b"{")
        require(brackets <= MOST_BRACKETS, f"{path} has more than {MOST_BRACKETS:,} brackets")
        return json.loads(data, object_pairs_hook=without_repeats)
    except RecursionError:
        raise Refusal(f"{path} is nested too deeply") from None
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise Refusal(f"{path} is cut off, damaged or unreadable: {error}") from None


def number(value: Any, what: str, signed: bool = False) -> Fraction:
    """A decimal means what it says, to the digits of a float. A text is a fraction, as "1/3"."""
    is_text = type(value) is str and re.fullmatch(r"-?[0-9]{1,400}(/[1-9][0-9]{0,399})?", value)
    require(is_text or (type(value) in (int, float) and abs(value) < HUGE), f"{what} is no number")
    found = Fraction(repr(value) if type(value) is float else value)
    require(signed or found >= 0, f"{what} must not be negative")
    return found


def whole(value: Any, what: str, least: int, most: int) -> int:
    require(type(value) is int and least <= value <= most, f"{what} must be {least} to {most}")
    return int(value)


def record(value: Any, what: str, **kinds: Any) -> Record:
    """An object with only these fields. Each has a type, or is a number with this default."""
    require(isinstance(value, dict), f"{what} must be an object")
    for name in value:
        require(name in kinds, f"{what} has the unknown field {name[:40]!r}")
    fields = {name: kind if type(kind) is int else None for name, kind in kinds.items()} | value
    for name, kind in kinds.items():
        if type(kind) is int or (kind in (Fraction, Date) and fields[name] is not None):
            fields[name] = number(fields[name], f"{name!r} in {what}", signed=name == "bound")
        else:
            is_proper = isinstance(fields[name], kind) and type(fields[name]) is not bool
            require(is_proper, f"{what} needs a proper {name!r}")
    return Record(**fields)


class Shop:
    """An instance. Its machines are numbered through all units."""

    def __init__(self, document: Any) -> None:
        texts = dict.fromkeys(("$schema", "format", "name"), Text)
        top = record(document, "the instance", units=list, orders=list, **texts)
        require(top.format in (None, *INSTANCE_FORMATS), "the instance has an unknown format")
        self.machines: dict[tuple[str, str], int] = {}
        self.setups: dict[tuple[int, str], dict[str | None, Fraction]] = defaultdict(dict)
        self.stops: dict[int, list[Record]] = defaultdict(list)
        for each in top.units:
            unit = record(each, "a unit", name=str, machines=list, setups=Rows, downtime=Rows)
            for name in unit.machines:
                is_new = isinstance(name, str) and (unit.name, name) not in self.machines
                require(is_new, f"each machine of unit {unit.name!r} needs a name of its own")
                self.machines[unit.name, name] = len(self.machines)
            for row in unit.setups or ():
                setup = record(row, "a set-up", machine=str, previous=Text, next=str, time=Fraction)
                times = self.setups[self.machine(unit.name, setup.machine), setup.next]
                require(setup.previous not in times, "a set-up is listed twice")
                times[setup.previous] = setup.time
            for row in unit.downtime or ():
                stop = record(row, "a downtime", machine=str, start=Fraction, end=Fraction)
                self.stops[self.machine(unit.name, stop.machine)] += [stop] * (
                    stop.start < stop.end
                )
        kinds = {"release": 0, "weight": 1, "due": Date, "deadline": Date, "family": Text}
        self.orders = [record(o, "an order", name=str, routes=list, **kinds) for o in top.orders]
        require(0 < len({o.name for o in self.orders}) == len(top.orders), "orders need own names")
        for order in self.orders:
            require(order.routes, f"order {order.name!r} has no route")
            order.routes = [self.route(route, order) for route in order.routes]
        self.routes = [route for order in self.orders for route in order.routes]

    def machine(self, unit: str, name: str) -> int:
        require((unit, name) in self.machines, f"unit {unit!r} has no machine {name!r}")
        return self.machines[unit, name]

    def route(self, value: Any, order: Record) -> Record:
        what, zeros = f"a route of {order.name!r}", dict.fromkeys(ROUTE_SUMS, 0)
        route = record(value, what, unit=str, operations=list, transport_time=0, **zeros)
        lists = (route.operations, *route.operations)
        require(all(isinstance(x, list) and x for x in lists), f"{what} has an empty operation")
        kinds = {"machine": str, "time": Fraction, "cost": 0, "family": Text}
        route.operations = [[record(o, what, **kinds) for o in each] for each in route.operations]
        for option in chain(*route.operations):
            option.number = self.machine(route.unit, option.machine)
            families = (option.family, order.family, order.name)
            option.family = next(family for family in families if family is not None)
        route.order, route.after = order, {"makespan": 0, "latest_delivery": route.transport_time}
        return route


def last_on_time(date: Fraction) -> Fraction:
    """A date is met within the rounding of floats, as everywhere in dfjsp."""
    return date + min(date / 10**13, Fraction(1, 10**4))


def weighted(factors: Factors, totals: dict[str, Any]) -> Fraction:
    return sum((f * totals[name] for name, f in factors.items() if name in totals), Fraction(0))


def route_cost(factors: Factors, route: Record) -> Fraction:
    return weighted(factors, {name: getattr(route, name) for name in ROUTE_SUMS})


def option_cost(factors: Factors, option: Record) -> Fraction:
    return weighted(factors, {name: getattr(option, key) for name, key in OPTION_SUMS.items()})


def end_cost(factors: Factors, route: Record, end: Fraction, is_late: bool) -> Fraction:
    order, arrival = route.order, end + route.transport_time
    totals = {"delivery_time": arrival, "weighted_delivery_time": order.weight * arrival}
    if is_late:
        totals |= {"tardiness": order.weight * (arrival - order.due), "late_orders": order.weight}
    return weighted(factors, totals)


def schedule_value(shop: Shop, factors: Factors, rows: list[Any]) -> Fraction:
    """Refuse a schedule that breaks any rule."""
    kinds = {"order": str, "operation": int, "unit": str, "machine": str, "start": Fraction}
    steps, queues = defaultdict(list), defaultdict(list)
    for step in (record(row, "a row of the schedule", **kinds) for row in rows):
        steps[step.order].append(step)
    require(set(steps) == {o.name for o in shop.orders}, "the schedule is for other orders")
    value, peaks = Fraction(0), dict.fromkeys(PEAKS, Fraction(0))
    for order in shop.orders:
        own, what = steps[order.name], f"in the schedule, order {order.name!r}"
        routes = [r for r in order.routes if all(step.unit == r.unit for step in own)]
        require(len(routes) == 1, f"{what} is not on one of its routes")
        route, end = routes[0], order.release
        in_turn = [step.operation for step in own] == list(range(1, len(route.operations) + 1))
        require(in_turn, f"{what} does not have each of its operations in turn")
        for step, options in zip(own, route.operations, strict=True):
            chosen = [option for option in options if option.machine == step.machine]
            require(len(chosen) == 1, f"{what} is on a machine that is not eligible")
            require(step.start >= end, f"{what} starts operation {step.operation} too early")
            option, end = chosen[0], step.start + chosen[0].time
            value += option_cost(factors, option)
            if option.time:
                queues[option.number].append((step.start, end, option.family, what))
        arrival = end + route.transport_time
        in_time = order.deadline is None or arrival <= last_on_time(order.deadline)
        require(in_time, f"{what} misses its deadline")
        is_late = order.due is not None and arrival > last_on_time(order.due)
        value += route_cost(factors, route) + end_cost(factors, route, end, is_late)
        peaks = {peak: max(peaks[peak], end + route.after[peak]) for peak in PEAKS}
    for machine, queue in queues.items():
        free, previous = Fraction(0), None
        for start, end, family, what in sorted(queue):
            free += shop.setups[machine, family].get(previous, 0)
            require(start >= free, f"{what} starts before its machine is free and set up")
            for stop in shop.stops[machine]:
                require(start >= stop.end or end <= last_on_time(stop.start), f"{what} hits a stop")
            free, previous = end, family
    return value + weighted(factors, peaks)


class Grid:
    """The shop with times rounded down to slots, and costs to units. That makes nothing dearer.

    Each operation gets a last option, its overflow, which stands for ending after the horizon.
    A schedule's value is at least `base`, plus its peaks, plus `unit` times its cost here / `fine`.
    """

    def __init__(self, shop: Shop, factors: Factors, proof: Record) -> None:
        self.shop, self.factors, self.slot, self.unit = shop, factors, proof.slot, proof.unit
        require(self.slot and self.unit, "the slot and the unit must be above 0")
        self.horizon = whole(proof.horizon, "the horizon", 1, MOST_SLOTS)
        self.fine, self.width = whole(proof.fine, "fine", 1, MOST), self.horizon + 1
        operations = [options for route in shop.routes for options in route.operations]
        rows = sum(map(len, operations)) + len(operations) + len(shop.machines)
        require(rows * self.width <= MOST_CELLS, f"the grid has more than {MOST_CELLS:,} cells")
        self.first_route = np.cumsum([0, *(len(order.routes) for order in shop.orders)])
        self.first_operation = np.cumsum([0, *(len(route.operations) for route in shop.routes)])
        self.first_option = np.cumsum([0, *(len(options) + 1 for options in operations)])
        self.route_order, self.operation_route, self.option_operation = (
            np.repeat(np.arange(len(first) - 1), np.diff(first))
            for first in (self.first_route, self.first_operation, self.first_option)
        )
        self.add_costs()
        self.add_starts()

    def add_costs(self) -> None:
        factors, slots = self.factors, np.arange(self.width).astype(object)
        self.base, self.ceiling, options, ends = Fraction(0), 0, [], []
        for order in self.shop.orders:
            least, dearest = min(route_cost(factors, route) for route in order.routes), 0
            for route in order.routes:
                lines, fixed = [], route_cost(factors, route) - least
                for is_late in (False, order.due is not None):
                    at_0, at_1 = (end_cost(factors, route, t * self.slot, is_late) for t in (0, 1))
                    a, b = (fixed + at_0) / self.unit, (at_1 - at_0) / self.unit
                    line = a.numerator * b.denominator + b.numerator * a.denominator * slots
                    lines.append(line // (a.denominator * b.denominator))
                last = (last_on_time(order.due or Fraction(0)) - route.transport_time) // self.slot
                ends.append(np.where(slots <= last, *lines) * self.fine)
                most = ends[-1][-1]
                for operation in route.operations:
                    costs = [option_cost(factors, o) // self.unit * self.fine for o in operation]
                    options += [*costs, min(costs)]
                    most += max(costs)
                dearest = max(dearest, most)
                require(self.ceiling + dearest <= MOST, "the costs are too large for 64 bits")
            self.base, self.ceiling = self.base + least, self.ceiling + dearest
        self.option_cost, self.end_cost = np.array(options, np.int64), np.array(ends, np.int64)

    def add_starts(self) -> None:
        shop, horizon, t = self.shop, self.horizon, np.arange(self.width)
        families: dict[int, Counter[str]] = defaultdict(Counter)
        for option in (o for route in shop.routes for o in chain(*route.operations)):
            families[option.number][option.family] += bool(option.time)

        def slots(time: Fraction) -> int:
            return int(max(-1, min(time // self.slot, horizon + 1)))

        def shortest_setup(option: Record) -> Fraction:
            times, own = shop.setups[option.number, option.family], families[option.number]
            others = [f for f, n in own.items() if n > (f == option.family)] if times else []
            return min(times.get(previous, Fraction(0)) for previous in (None, *others))

        stops = {
            k: {(slots(last_on_time(stop.start)), slots(stop.end)) for stop in shop.stops[k]}
            for k in shop.machines.values()
        }
        shapes, is_open = [], []
        for route in shop.routes:
            order, last = route.order, horizon
            if order.deadline is not None:
                last = min(last, slots(last_on_time(order.deadline) - route.transport_time))
            for operation in route.operations:
                for option in operation:
                    time = slots(option.time)
                    lead = slots(shortest_setup(option)) if time else 0
                    fits = (t >= max(lead, slots(order.release))) & (t + time <= last)
                    for begin, end in stops[option.number] if time else ():
                        fits[max(0, begin - time + 1) : end] = False
                    shapes.append((option.number, time, lead))
                    is_open.append(fits)
                shapes.append((0, 0, 0))
                is_open.append((t == horizon) & (t <= last))
        self.machine, self.time, self.lead = np.array(shapes, np.int64).T
        self.is_open = np.array(is_open)

    def most(self, bound: Fraction, peaks: dict[str, Fraction]) -> int:
        """The largest cost of a schedule below the bound, if its peaks are at least these."""
        units = ceil((bound - self.base - weighted(self.factors, peaks)) / self.unit) - 1
        return int(max(-1, min(units * self.fine, self.ceiling)))

    def last_ends(self, peak: str, below: Fraction) -> Ints:
        """By route, the last slot at which it can end if the peak is below this value."""
        ends = (ceil((below - r.after[peak]) / self.slot) - 1 for r in self.shop.routes)
        return np.array([max(-1, min(end, self.horizon)) for end in ends])


class Starts:
    """All starts of a grid, numbered by their operation's position in its route."""

    def __init__(self, grid: Grid) -> None:
        self.grid, width = grid, grid.width
        position = np.arange(len(grid.operation_route)) - grid.first_operation[grid.operation_route]
        by_position = np.argsort(position[grid.option_operation], kind="stable")
        option, self.slot = np.nonzero(grid.is_open[by_position])
        self.option = option = by_position[option]
        self.operation = grid.option_operation[option]
        self.cuts = np.searchsorted(position[self.operation], np.arange(position.max() + 2))
        # A table has a row for each operation of a route, and then one for the route's end.
        self.position, self.row = position, np.arange(len(position)) + grid.operation_route
        self.first_row = grid.first_operation + np.arange(len(grid.first_operation))
        self.here = self.row[self.operation] * width + self.slot
        self.then = self.here + width + grid.time[option]
        self.begin = grid.machine[option] * width + self.slot - grid.lead[option]
        self.end = self.begin + grid.lead[option] + grid.time[option]

    def affordable(self, left: Ints, prices: Ints, most: int, costs: bool = True) -> Ints:
        """Those of the starts `left` that a schedule can take if it costs at most so much."""
        if most < 0 or not len(left):
            return left[:0]
        grid, paid = self.grid, np.append(0, prices.cumsum())
        price = paid[self.end[left]] - paid[self.begin[left]]
        price += (costs * grid.option_cost)[self.option[left]]
        here, then, operation = self.here[left], self.then[left], self.operation[left]
        has_start = np.zeros(len(self.row), bool)
        has_start[operation] = True
        cuts = enumerate(pairwise(np.searchsorted(left, self.cuts)))
        parts = [(slice(*cut), self.row[has_start & (self.position == p)]) for p, cut in cuts]
        # The least cost of an operation and all after it, if it may start from a slot on.
        rest = np.full((self.first_row[-1], grid.width), NO_WAY, np.int64)
        rest[self.first_row[1:] - 1] = costs * grid.end_cost
        for part, rows in reversed(parts):
            np.minimum.at(rest.ravel(), here[part], price[part] + rest.take(then[part]))
            rest[rows, ::-1] = np.minimum.accumulate(rest[rows, ::-1], axis=1)
        cheapest = np.minimum.reduceat(rest[self.first_row[:-1], 0], grid.first_route[:-1])
        if (slack := most + int(paid[-1]) - sum(cheapest.tolist())) < 0:
            return left[:0]
        # The least cost of all before an operation, if that must be over by a slot.
        before = np.full_like(rest, NO_WAY)
        before[self.first_row[:-1]] = 0
        for part, rows in parts:
            price[part] += before.take(here[part])
            np.minimum.at(before.ravel(), then[part], price[part])
            before[rows + 1] = np.minimum.accumulate(before[rows + 1], axis=1)
        allowed = cheapest[grid.route_order[grid.operation_route]] + slack
        return left[np.flatnonzero(price + rest.take(then) <= allowed[operation])]

    def sure_slots(self, left: Ints) -> Ints:
        """1 for each slot that an operation on its order's one route takes at all its starts."""
        grid, begin, end = self.grid, 0 * self.row, np.full_like(self.row, NO_WAY)
        np.maximum.at(begin, self.operation[left], self.begin[left])
        np.minimum.at(end, self.operation[left], self.end[left])
        routes = np.add.reduceat((end < NO_WAY)[grid.first_operation[:-1]], grid.first_route[:-1])
        is_sure = (routes == 1)[grid.route_order[grid.operation_route]] & (end < NO_WAY)
        prices = np.zeros(len(grid.shop.machines) * grid.width, np.int64)
        for sure in np.flatnonzero(is_sure & (begin < end)):
            prices[begin[sure] : end[sure]] = 1
        return prices


# The starts that a node's schedules may take, its prices, and the least values of its peaks.
Node = tuple[Ints, Ints, dict[str, Fraction]]


def changed(prices: Ints, scale: Any, gaps: Any, changes: Any) -> Ints:
    for each in (gaps, changes):
        require(isinstance(each, list) and {*map(type, each)} <= {int}, "expected whole numbers")
    require(len(gaps) == len(changes), "each change of a price needs its gap")
    require(min(gaps, default=0) >= 0 and sum(gaps) + len(gaps) <= len(prices), "no such slot")
    largest = whole(scale, "the scale", 1, MOST) * max(map(abs, changes), default=0)
    require(largest <= MOST, "a change of a price is too large for 64 bits")
    prices = prices.copy()
    prices[np.cumsum(np.array(gaps, np.int64) + 1) - 1] += scale * np.array(changes, np.int64)
    prices = np.maximum(prices, 0)
    require(not gaps or sum(prices.tolist()) <= MOST, "the prices are too large for 64 bits")
    return prices


def after(step: Any, node: Node, starts: Starts, bound: Fraction) -> list[Node]:
    """Nodes that hold all schedules of this one that are below the bound."""
    grid, (left, prices, peaks) = starts.grid, node
    match step:
        case ["prices", scale, gaps, changes]:
            prices = changed(prices, scale, gaps, changes)
            return [(starts.affordable(left, prices, grid.most(bound, peaks)), prices, peaks)]
        case ["alone"]:
            return [(starts.affordable(left, 0 * prices, grid.most(bound, peaks)), prices, peaks)]
        case ["sure"]:
            return [(starts.affordable(left, starts.sure_slots(left), 0, False), prices, peaks)]
        case ["split", operation, option, before]:
            operation = whole(operation, "the operation", 0, len(starts.row) - 1)
            own, route = starts.operation[left] == operation, grid.operation_route[operation]
            chosen = own & (starts.slot[left] < whole(before, "the slot", 0, grid.width))
            if option is not None:
                option = grid.first_option[operation] + whole(option, "the option", 0, MOST_CELLS)
                chosen &= starts.option[left] == option
            routes = grid.operation_route[starts.operation[left]]
            rivals = (grid.route_order[routes] == grid.route_order[route]) & (routes != route)
            return [(left[side], prices, peaks) for side in (chosen | ~(own | rivals), ~chosen)]
        case ["peak", "makespan" | "latest_delivery" as peak, value]:
            value = number(value, "the peak")
            last = grid.last_ends(peak, value)[grid.operation_route[starts.operation[left]]]
            below = left[starts.slot[left] + grid.time[starts.option[left]] <= last]
            return [(below, prices, peaks), (left, prices, peaks | {peak: value})]
        case ["close"]:
            require(not len(left), "it closes a node that still has open starts")
            return []
    raise Refusal("it is no step of this format")


def follow(steps: Iterable[Any], starts: Starts, bound: Fraction) -> None:
    """Refuse the steps unless they show that no schedule is below the bound."""
    prices = np.zeros(len(starts.grid.shop.machines) * starts.grid.width, np.int64)
    waiting: list[Node] = [(np.arange(len(starts.slot)), prices, {})]
    for count, step in enumerate(steps, 1):
        try:
            require(waiting, "it comes after the last node is closed")
            waiting += after(step, waiting.pop(), starts, bound)[::-1]
            size = sum(left.nbytes + prices.nbytes for left, _, _ in waiting)
            require(len(waiting) <= MOST_WAITING and size <= 2**32, "the tree is too deep")
        except Refusal as refusal:
            raise Refusal(f"step {count} of the proof fails: {refusal}") from None
    require(not waiting, "the proof ends before every node is closed")


def proven_bound(shop: Shop, factors: Factors, document: Any) -> Fraction:
    kinds = {"slot": Fraction, "horizon": int, "unit": Fraction, "fine": int}
    proof = record(document, "a proof", bound=Fraction, steps=list, **kinds)
    follow(proof.steps, Starts(Grid(shop, factors, proof)), proof.bound)
    return Fraction(proof.bound)


def extreme(shop: Shop, objective: str, best: bool) -> Fraction:
    """The best or worst total if each order picks for itself. It is 0 for one that counts ends."""
    one, pick = {objective: Fraction(1)}, min if best == (SENSE[objective] > 0) else max

    def total(route: Record) -> Fraction:
        options = (pick(option_cost(one, o) for o in each) for each in route.operations)
        return sum(options, route_cost(one, route))

    return sum((pick(map(total, order.routes)) for order in shop.orders), Fraction(0))


def index_term(shop: Shop, objective: str, ideal: Fraction, may_be_0: bool = False) -> Fraction:
    """The factor of Eq. 27 for a weight of 1. An ideal of 0 yields to the worst total, or to 1."""
    if may_be_0 or not ideal:
        ideal = max(ideal, extreme(shop, objective, best=False) or Fraction(1))
    return SENSE[objective] / ideal


def verify(shop: Shop, certificate: Any, proven_bound: Any = proven_bound) -> dict[str, Any]:
    """What a certificate proves about the shop, in fractions."""
    is_ours = isinstance(certificate, dict) and certificate.get("format") == FORMAT
    require(is_ours, f"the file is not of the format {FORMAT}")
    kinds = {"format": str, "instance": Text, "goal": dict, "ideals": dict | None}
    top = record(certificate, "the certificate", schedule=list, proof=dict, **kinds)
    require(str(top.goal.get("kind")) in GOALS, "the goal is of an unknown kind")
    goal = record(top.goal, "the goal", kind=str, **GOALS[top.goal["kind"]])
    stated = {goal.objective: 1} if goal.kind == "single" else goal.weights
    weights = {name: w for name, each in stated.items() if (w := number(each, "a weight"))}
    require(weights and set(weights) <= set(SENSE), "the goal has an unknown objective")
    factors = {name: SENSE[name] * weight for name, weight in weights.items()}
    safe, ideals, given, safe_ideals, proven = dict(factors), {}, {}, {}, True
    for name, weight in weights.items() if goal.kind == "index" else ():
        if name in goal.ideals:
            used = best = least = given[name] = number(goal.ideals[name], "an ideal")
        elif name in (*ROUTE_SUMS, *OPTION_SUMS) and all(o.deadline is None for o in shop.orders):
            used = best = least = extreme(shop, name, best=True)
        else:
            what, sign = f"the ideal of {name}", Fraction(SENSE[name])
            part = record(
                (top.ideals or {}).get(name), what, used=Fraction, schedule=list, proof=dict
            )
            used, best = part.used, sign * schedule_value(shop, {name: sign}, part.schedule)
            least = sign * proven_bound(shop, {name: sign}, part.proof)
            require(sign * used <= sign * best, f"a schedule beats {what}")
        # The true ideal lies between the two, and the index is least with the schedule's.
        safe[name] = weight * index_term(shop, name, best, least <= 0)
        factors[name] = weight * index_term(shop, name, used)
        ideals[name], safe_ideals[name], proven = used, best, proven and used == best == least
    value = schedule_value(shop, factors, top.schedule) - weighted(factors, ideals)
    bound = proven_bound(shop, safe, top.proof) - weighted(safe, safe_ideals)
    require(max(map(abs, (value, bound, *weights.values(), *ideals.values()))) < HUGE, "too large")
    sign = Fraction(-1 if vars(goal).get("objective") == "quality" else 1)
    read = {k: {"weights": weights, "ideals": given}.get(k, v) for k, v in vars(goal).items()}
    found = {"value": sign * value, "bound": sign * bound, "optimal": proven and bound >= value}
    return {"valid": True, **found, "goal": read, "ideals": ideals, "ideals_proven": proven}


def as_json(report: dict[str, Any]) -> str:
    """Fractions become the nearest floats, but the bound is rounded away from the value."""
    if report["valid"] and (bound := report["bound"]).denominator > 1 and bound != report["value"]:
        near, away = float(bound), 1 if report["goal"].get("objective") == "quality" else -1
        is_safe = away * (Fraction(repr(near)) - bound) >= 0
        report = report | {"bound": near if is_safe else nextafter(near, away * inf)}
    return json.dumps(report, default=lambda x: int(x) if x.denominator == 1 else float(x))


if __name__ == "__main__":
    try:
        require(len(sys.argv) == 3, "usage: python verify.py INSTANCE.json CERTIFICATE")
        result = verify(Shop(load(sys.argv[1])), load(sys.argv[2]))
    except Refusal as why:
        result = dict.fromkeys(("valid", "optimal"), False) | {"value": None, "bound": None}
        result["reason"] = str(why)
    print(as_json(result))
    sys.exit(not result["valid"])
