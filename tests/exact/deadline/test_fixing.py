"""Fixing and splitting against a list of all schedules, with every possible start time."""

from random import Random

import numpy as np
import pytest

from dfjsp import Downtime, Instance, Option, Order, Route, Setup, Unit
from dfjsp.core.shop import make_shop
from dfjsp.exact.deadline import fixing
from dfjsp.exact.deadline.branching import Splitter
from dfjsp.exact.deadline.nodes import Node, Pricer
from dfjsp.exact.deadline.starts import open_starts

SEEDS = range(30)


def tight_shop(seed):
    """Three orders in whole ticks. A third have set-ups, and a third have stops."""
    draw, machines = Random(seed), "AB"

    def unit(name):
        pairs = [(m, a, b) for m in machines for a in (None, "x", "y") for b in "xy"]
        setups = [Setup(*pair, draw.randint(1, 2)) for pair in pairs if seed % 3 == 1]
        stops = [Downtime(m, at := draw.randint(0, 5), at + 2) for m in machines if seed % 3 == 2]
        return Unit(name, list(machines), setups, stops)

    def operation():
        able = draw.sample(machines, draw.randint(1, 2))
        return [Option(m, draw.choice([0, 1, 1, 2, 2, 3, 4]), 0, draw.choice("xy")) for m in able]

    units = [unit(name) for name in "UV"[: draw.randint(1, 2)]]
    routes = [[Route(u.name, [operation(), operation()]) for u in units] for _ in range(3)]
    releases = 1, 0, draw.randint(0, 2)
    return Instance("tight", units, list(map(Order, "PQR", routes, releases)))


def schedules(instance, deadline):
    """Each as pairs of an option's number and its start."""
    numbers = iter(range(10**6))
    numbered = [
        [[[(next(numbers), r.unit, o) for o in op] for op in r.operations] for r in order.routes]
        for order in instance.orders
    ]
    units = {unit.name: unit for unit in instance.units}

    def fits(steps, unit, option, start):
        if not option.time:
            return True
        there = [(s, o) for _, u, o, s in steps if (u, o.machine) == (unit, option.machine)]
        busy = [(s, s + o.time) for s, o in there if o.time]
        busy += [(d.start, d.end) for d in units[unit].downtime if d.machine == option.machine]
        return all(end <= start or start + option.time <= begin for begin, end in busy)

    def is_set_up(steps):
        state = {}
        for _, unit, option, start in sorted((s for s in steps if s[2].time), key=lambda s: s[3]):
            free, last = state.get((unit, option.machine), (0, None))
            key = option.machine, last, option.family
            setups = (s.time for s in units[unit].setups if (s.machine, s.previous, s.next) == key)
            if start < free + sum(setups):
                return False
            state[unit, option.machine] = start + option.time, option.family
        return True

    def extend(steps, order, operations, ready):
        if operations:
            for number, unit, option in operations[0]:
                for start in range(ready, deadline - option.time + 1):
                    if fits(steps, unit, option, start):
                        more = [*steps, (number, unit, option, start)]
                        yield from extend(more, order, operations[1:], start + option.time)
        elif order < len(numbered):
            for route in numbered[order]:
                yield from extend(steps, order + 1, route, instance.orders[order].release)
        elif is_set_up(steps):
            yield [(number, start) for number, _, _, start in steps]

    return list(extend([], 0, [], 0))


@pytest.fixture(scope="module")
def tightest():
    """Each shop's arrays, least makespan, and all schedules that reach it."""
    found = []
    for instance in map(tight_shop, SEEDS):
        makespan, best = next((d, all_) for d in range(1, 99) if (all_ := schedules(instance, d)))
        found.append((make_shop(instance).arrays, makespan, np.array(best)))
    return found


def opened(arrays, deadline, ticks=1):
    return open_starts(arrays, np.full(len(arrays.route_unit), deadline), ticks)


def held(slots, starts, best):
    """For each schedule, whether all its starts are open."""
    options, slot = best[..., 0], best[..., 1] // slots.ticks
    is_open = starts.is_open.reshape(-1, slots.width)[options, slot] > 0
    return (is_open & (starts.first[options] <= slot) & (slot < starts.end[options])).all(axis=1)


def sketch(slots, starts):
    pricer = Pricer(slots, np.random.default_rng(0), np.zeros(1, np.int64))
    return pricer.sketched(Node(starts, np.zeros(slots.machines * slots.width, np.float32)))


def random_prices_lose_nothing(tightest, ticks=1):
    random = np.random.default_rng(0)
    for arrays, makespan, best in tightest:
        slots, starts = opened(arrays, makespan, ticks)
        in_time = np.tile(np.arange(slots.width) < slots.horizon, slots.machines)
        for scale in (1, 1, 1, 1, 1e12):
            prices = (scale * random.integers(0, 3, len(in_time)) * in_time).astype(np.float32)
            if not fixing.fix(slots, starts, prices) or not held(slots, starts, best).all():
                return False
    return True


@pytest.mark.parametrize("ticks", [1, 2, 3])
def test_no_prices_bar_a_start_of_a_schedule(tightest, ticks):
    assert random_prices_lose_nothing(tightest, ticks)


def test_a_rule_that_takes_one_off_the_slack_is_caught(tightest, monkeypatch):
    valid = fixing._fix

    def hasty(slots, starts, paid, total, *others):
        return valid(slots, starts, paid, total - 1, *others)

    monkeypatch.setattr(fixing, "_fix", hasty)
    assert not random_prices_lose_nothing(tightest)


def test_good_prices_bar_much_and_lose_nothing(tightest):
    before = after = 0
    for arrays, makespan, best in tightest:
        slots, starts = opened(arrays, makespan)
        before += int(starts.is_open.sum())
        assert held(slots, sketch(slots, starts).starts, best).all()
        after += int(starts.is_open.sum())
    assert after < 0.8 * before


def test_each_schedule_is_on_one_side_of_each_split(tightest):
    kinds = set()
    for arrays, makespan, best in tightest:
        slots, starts = opened(arrays, makespan)
        node = sketch(slots, starts)
        for split in Splitter(len(slots.operation_route)).splits(slots, node, 99):
            sides = [split.side(slots, node.starts, holds) for holds in (True, False)]
            assert (held(slots, sides[0], best) != held(slots, sides[1], best)).all()
            assert all(side.is_open.sum() < node.starts.is_open.sum() for side in sides)
            kinds.add(split.kind)
    assert len(kinds) == 3
