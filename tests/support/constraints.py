"""Random constraints on `MU`, `Y` and `T`, both as a user's function and for enumeration.

Each rule is written once, on things that are Pyomo's variables or a schedule's numbers. The
enumeration lists every choice and sequence, and calls no code of the product.
"""

from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations, product
from random import Random
from typing import NamedTuple

import pyomo.environ as pyo

from support.brute_force import fraction

KINDS = ("MU", "Y", "T", "own")


class Sum(NamedTuple):
    """A sum of `MU`, `Y` and the user's binaries `B`, which must be at most `cap`."""

    terms: dict
    cap: object


class Wait(NamedTuple):
    """`later` >= `earlier` + `lag`, unless the binary `unless` is 1. None stands for time 0."""

    later: tuple | None
    earlier: tuple | None
    lag: object
    unless: tuple | None = None


class Constrained:
    """An instance with rules. `support.brute_force` takes it in place of an instance."""

    def __init__(self, instance, sums=(), waits=(), costs=None, big_m=None):
        self.instance, self.orders, self.units = instance, instance.orders, instance.units
        self.sums, self.waits, self.costs, self.big_m = sums, waits, costs or {}, big_m

    def __repr__(self):
        return f"Constrained({self.instance.name}, {self.sums}, {self.waits}, {self.costs})"

    def __call__(self, model):
        model.B = pyo.Var([1, 2], domain=pyo.Binary)
        model.rules = pyo.ConstraintList()
        big_m = self.big_m or 2 * model.makespan.ub + 5000

        def part(key):
            return 0 if key is None else getattr(model, key[0])[key[1]]

        for terms, cap in self.sums:
            model.rules.add(sum(c * part(key) for key, c in terms.items()) <= cap)
        for later, earlier, lag, unless in self.waits:
            model.rules.add(part(later) >= part(earlier) + lag - big_m * part(unless))
        model.eq1c_production_cost.expr += sum(c * part(key) for key, c in self.costs.items())

    @cached_property
    def outcomes(self):
        found = {}
        for chosen in product(*(self._ways(i) for i in range(1, len(self.orders) + 1))):
            steps = {key[:2]: (key, option) for _, way in chosen for key, option in way}
            values = {("Y", key): 1 for key, _ in steps.values()}
            values |= {("MU", (key[0], key[2])): 1 for key, _ in steps.values()}
            for own in self._own_values():
                given = values | own
                if all(_sum(terms, given) <= fraction(cap) for terms, cap in self.sums):
                    for totals in self._timed([route for route, _ in chosen], steps, given):
                        found[tuple(totals.values())] = totals
        return list(found.values())

    def _own_values(self):
        keys = [
            *self.costs,
            *(k for s in self.sums for k in s.terms),
            *(w.unless for w in self.waits),
        ]
        keys = list({key for key in keys if key and key[0] == "B"})
        return [dict(zip(keys, bits, strict=True)) for bits in product((0, 1), repeat=len(keys))]

    def _ways(self, i):
        names = [unit.name for unit in self.units]
        for route in self.orders[i - 1].routes:
            s = names.index(route.unit) + 1
            machines = self.units[s - 1].machines
            for options in product(*route.operations):
                keys = [(i, j, s, machines.index(o.machine) + 1) for j, o in enumerate(options, 1)]
                yield route, list(zip(keys, options, strict=True))

    def _timed(self, routes, steps, given):
        queues = {}
        for operation, (key, option) in steps.items():
            if option.time:
                queues.setdefault(key[2:], []).append(operation)
        waits = [wait for wait in self.waits if not given.get(wait.unless)]
        for sequences in product(*map(_sequences, queues.values())):
            starts = self._least_starts(routes, steps, sequences, waits)
            if starts and (totals := self._totals(routes, steps, starts)):
                totals["production_cost"] += _sum(self.costs, given)
                yield totals

    def _least_starts(self, routes, steps, sequences, waits):
        """Raise starts until all rules hold. If that does not end, they wait for each other."""

        def moment(key):
            """The operation that a variable moves with, and how long after its start it lies."""
            if key is None:
                return None, 0
            i, j = key[1] if key[0] == "T" else (key[1], 99)
            if (i, j) in steps:
                return (i, j), 0
            last = i, len(routes[i - 1].operations)
            transport = fraction(routes[i - 1].transport_time) * (key[0] == "Del")
            return last, time[last] + transport

        time = {operation: fraction(option.time) for operation, (_, option) in steps.items()}
        arcs = [((i, 1), None, fraction(order.release)) for i, order in enumerate(self.orders, 1)]
        arcs += [((i, j), (i, j - 1), time[i, j - 1]) for i, j in steps if j > 1]
        for sequence in sequences:
            for previous, operation in zip((None, *sequence), sequence, strict=False):
                gap = time.get(previous, 0) + self._setup(steps, previous, operation)
                arcs.append((operation, previous, gap))
        for later, earlier, lag, _ in waits:
            (a, after_a), (b, after_b) = moment(later), moment(earlier)
            arcs.append((a, b, fraction(lag) + after_b - after_a))
        stops = [
            (operation, fraction(stop.start), fraction(stop.end))
            for operation, (key, option) in steps.items()
            for stop in self.units[key[2] - 1].downtime
            if stop.machine == option.machine and option.time and stop.start < stop.end
        ]
        starts = dict.fromkeys([None, *steps], 0)
        rounds = 0
        while (rounds := rounds + 1) <= len(starts) + 1:
            before = dict(starts)
            for a, b, gap in arcs:
                starts[a] = max(starts[a], starts[b] + gap)
            for operation, begin, end in stops:
                if begin < starts[operation] + time[operation] and starts[operation] < end:
                    starts[operation], rounds = end, 0
            if starts[None] or starts == before:
                return None if starts[None] else starts
        return None

    def _setup(self, steps, previous, operation):
        def family(of):
            order, option = self.orders[of[0] - 1], steps[of][1]
            return next(name for name in (option.family, order.family, order.name) if name)

        (_, _, s, _), option = steps[operation]
        wanted = option.machine, previous and family(previous), family(operation)
        setups = self.units[s - 1].setups
        return sum(fraction(x.time) for x in setups if (x.machine, x.previous, x.next) == wanted)

    def _totals(self, routes, steps, starts):
        ends, arrivals, delays, loads = [], [], [], {}
        for i, (order, route) in enumerate(zip(self.orders, routes, strict=True), 1):
            last = i, len(route.operations)
            ends.append(starts[last] + fraction(steps[last][1].time))
            arrivals.append(ends[-1] + fraction(route.transport_time))
            delays.append(0 if order.due is None else max(0, arrivals[-1] - fraction(order.due)))
            if order.deadline is not None and arrivals[-1] > fraction(order.deadline):
                return None
        for key, option in steps.values():
            loads[key[2:]] = loads.get(key[2:], 0) + fraction(option.time)

        def weighted(numbers):
            return sum(fraction(o.weight) * n for o, n in zip(self.orders, numbers, strict=True))

        by_route = ("transport_cost", "pollution", "quality")
        return {name: sum(fraction(getattr(r, name)) for r in routes) for name in by_route} | {
            "delivery_time": sum(arrivals),
            "production_cost": sum(fraction(option.cost) for _, option in steps.values()),
            "makespan": max(ends),
            "weighted_delivery_time": weighted(arrivals),
            "tardiness": weighted(delays),
            "late_orders": weighted([delay > 0 for delay in delays]),
            "latest_delivery": max(arrivals),
            "total_workload": sum(loads.values()),
            "max_workload": max(loads.values()),
        }


def _sequences(queue):
    """Those in which each order's own operations stay in turn."""
    return [
        sequence
        for sequence in permutations(queue)
        if all(a[0] != b[0] or a < b for a, b in combinations(sequence, 2))
    ]


def _sum(terms, values):
    return sum(Fraction(fraction(c)) * values.get(key, 0) for key, c in terms.items())


def constrained(instance, seed, kinds=KINDS):
    """One to three rules of these kinds. Waits may be far longer than the default horizon."""
    random, keys = Random(f"constraints {seed}"), Constrained(instance)
    orders = range(1, len(instance.orders) + 1)
    options = sorted({key for i in orders for _, way in keys._ways(i) for key, _ in way})
    routes = [("MU", key) for key in sorted({(i, s) for i, _, s, _ in options})]
    moments = [("T", key) for key in sorted({key[:2] for key in options})]
    moments += [("Del", i) for i in orders]
    own, options = [("B", 1), ("B", 2)], [("Y", key) for key in options]
    sums, waits, costs = [], [], {}

    def a_sum(pool):
        chosen = random.sample(pool, min(len(pool), random.randint(1, 4)))
        terms = {key: random.choice([1, 1, 1, 2, -1, 0.1, 0.2, 3.5]) for key in chosen}
        least = sum(c for c in terms.values() if c < 0)
        cap = random.choice([0, 1, 1, 0.3, 2, 3.5]) + (least if random.random() < 0.3 else 0)
        return Sum(terms, round(cap, 1))

    def a_wait(binaries):
        lag = random.choice([0, 0, 1, 4, 2.5, 12, -3, 40, 2000])
        unless = random.choice(binaries) if random.random() < 0.4 else None
        shape, (a, b) = random.random(), random.sample(moments, 2)
        if shape < 0.15:
            return Wait(None, b, -random.choice([6, 15, 25.5]), unless)
        return Wait(a, None if shape < 0.45 else b, lag, unless)

    for kind in random.choices(kinds, k=random.randint(1, 3)):
        if kind == "T":
            waits.append(a_wait(routes + options))
        elif kind == "own":
            binary = random.choice(own)
            costs[binary] = random.choice([0, 1, 6, 2.5])
            if "T" in kinds and random.random() < 0.4:
                waits.append(a_wait([binary])._replace(unless=binary))
            else:
                sums.append(Sum({**a_sum(routes + options).terms, binary: -9}, 0))
        else:
            sums.append(a_sum(routes if kind == "MU" else routes + options))
    return Constrained(instance, sums, waits, costs, random.choice([None, 100_000]))
