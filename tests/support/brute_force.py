"""The answers for tiny instances, by enumeration in exact fractions.

It reads the attributes of instances and goals and calls no code of the product.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import lcm
from operator import mul

import numpy as np

PAPER = ("delivery_time", "transport_cost", "production_cost", "pollution", "quality")
NAMES = (*PAPER, "makespan")
# These need due dates or weights to differ from the others, or a machine's load.
MORE = ("weighted_delivery_time", "tardiness", "late_orders", "latest_delivery")
LOADS = ("total_workload", "max_workload")
TWELVE = (*NAMES, *MORE, *LOADS)
PEAKS = ("makespan", "latest_delivery", "max_workload")
_OF_ROUTES = ("transport_cost", "pollution", "quality")
SIGN = {name: -1 if name == "quality" else 1 for name in TWELVE}


def fraction(number):
    """The decimal as written; whole numbers stay ints, which are much faster."""
    return number if isinstance(number, int) else Fraction(str(number))


def outcomes(instance, names=()):
    """Totals by name, of enough feasible schedules to match or beat any other in these."""
    if hasattr(instance, "outcomes"):  # It has constraints, and has listed them itself.
        return instance.outcomes
    return _outcomes(instance, tuple(n for n in TWELVE if n in NAMES or n in names))


@lru_cache(maxsize=64)
def _outcomes(instance, names):
    found = []
    for routes in product(*(order.routes for order in instance.orders)):
        jobs = {}
        for order, route in zip(instance.orders, routes, strict=True):
            jobs.setdefault(route.unit, []).append((order, route))
        used = [(unit, tuple(jobs[unit.name])) for unit in instance.units if unit.name in jobs]
        for units in product(*(_unit_totals(*each, names) for each in used)):
            columns = zip(names, zip(*units, strict=True), strict=True)
            found.append({n: max(c) if n in PEAKS else SIGN[n] * sum(c) for n, c in columns})
    return found


@lru_cache(maxsize=1024)
def _unit_totals(unit, jobs, names):
    """The least totals, quality negated, of (order, route) pairs that share one unit."""
    orders, routes = zip(*jobs, strict=True)
    weights = [fraction(order.weight) for order in orders]
    fixed = {n: SIGN[n] * sum(fraction(getattr(r, n)) for r in routes) for n in _OF_ROUTES}
    families = [o.name if o.family is None else o.family for o in orders]
    work = tuple((o.release, r.operations, f) for (o, r), f in zip(jobs, families, strict=True))
    rows = []
    for cost, ends, loads in _unit_outcomes(unit, work, not set(LOADS).isdisjoint(names)):
        arrivals = [end + fraction(r.transport_time) for end, r in zip(ends, routes, strict=True)]
        if any(_after(orders, arrivals, "deadline")):
            continue
        delays = _after(orders, arrivals, "due")
        totals = fixed | {
            "delivery_time": sum(arrivals),
            "production_cost": cost,
            "makespan": max(ends),
            "weighted_delivery_time": sum(map(mul, weights, arrivals)),
            "tardiness": sum(map(mul, weights, delays)),
            "late_orders": sum(w for w, delay in zip(weights, delays, strict=True) if delay),
            "latest_delivery": max(arrivals),
            "total_workload": sum(loads),
            "max_workload": max(loads),
        }
        rows.append(tuple(totals[name] for name in names))
    return _minimal(rows)


def _after(orders, arrivals, field):
    dates = [getattr(order, field) for order in orders]
    pairs = zip(arrivals, dates, strict=True)
    return [0 if date is None else max(0, arrival - fraction(date)) for arrival, date in pairs]


def front(instance, names):
    """The non-dominated value tuples of these objectives, sorted."""
    minimal = _minimal(
        tuple(SIGN[n] * outcome[n] for n in names) for outcome in outcomes(instance, names)
    )
    return sorted(tuple(SIGN[n] * v for n, v in zip(names, row, strict=True)) for row in minimal)


def ideals(instance, names=NAMES):
    """The best value of each objective alone."""
    return {name: _best(outcomes(instance, names), name) for name in names}


def stages(instance, goal):
    """The optimum of each stage of a lexicographic goal."""
    allowed, optima = outcomes(instance, goal.objectives), []
    for name in goal.objectives:
        best = _best(allowed, name)
        loss = fraction(goal.loss.get(name, 0)) + fraction(goal.relative_loss.get(name, 0)) * best
        allowed = [outcome for outcome in allowed if SIGN[name] * (outcome[name] - best) <= loss]
        optima.append(best)
    return optima


def optimum(instance, goal):
    """The best value of a goal, or of an objective given by name."""
    if hasattr(goal, "objectives"):
        return stages(instance, goal)[-1]
    if hasattr(goal, "weights"):
        return min(map(_scorer(instance, goal), outcomes(instance, goal.weights)))
    name = getattr(goal, "objective", goal)
    return _best(outcomes(instance, [name]), name)


def value(instance, goal, totals):
    """A goal's value for totals by name, such as a result's `objectives`."""
    totals = {name: fraction(totals[name]) for name in TWELVE}
    if hasattr(goal, "objectives"):
        return totals[goal.objectives[-1]]
    if hasattr(goal, "weights"):
        return _scorer(instance, goal)(totals)
    return totals[getattr(goal, "objective", goal)]


def _scorer(instance, goal):
    weights = {name: SIGN[name] * Fraction(fraction(w)) for name, w in goal.weights.items()}
    if not hasattr(goal, "ideals"):
        return lambda totals: sum(weight * totals[name] for name, weight in weights.items())
    ideal = ideals(instance, tuple(weights)) | {n: fraction(x) for n, x in goal.ideals.items()}
    scale = {name: ideal[name] or _worst(instance, name) or 1 for name in weights}
    return lambda totals: sum(w * (totals[n] - ideal[n]) / scale[n] for n, w in weights.items())


def _best(candidates, name):
    return SIGN[name] * min(SIGN[name] * outcome[name] for outcome in candidates)


def _worst(instance, name):
    """What the index divides by in place of an ideal of 0."""

    def on(route):
        if field := {"production_cost": "cost", "total_workload": "time"}.get(name):
            return sum(max(fraction(getattr(o, field)) for o in each) for each in route.operations)
        return fraction(getattr(route, name))

    if name in ("delivery_time", *MORE, *PEAKS):
        return 1
    worst = min if name == "quality" else max
    return sum(worst(map(on, order.routes)) for order in instance.orders)


@lru_cache(maxsize=1024)
def _unit_outcomes(unit, jobs, with_loads):
    """(cost, ends, loads) of (release, operations, family) that share one unit.

    Every job's next operation is appended on every machine. Of two partial schedules with the same
    operations done and the same last families, one that is nowhere later, busier or dearer makes
    the other needless.
    """
    count = len(jobs)
    machines = sorted({o.machine for _, route, _ in jobs for options in route for o in options})
    # A state is (cost, when each job is ready, when each machine is free, each machine's load).
    idle = [0] * (2 * len(machines))
    setups = {(s.machine, s.previous, s.next): fraction(s.time) for s in unit.setups}
    begun = (0,) * count, (None,) * len(machines)
    layer = {begun: [(0, *(fraction(release) for release, _, _ in jobs), *idle)]}
    for _ in range(sum(len(route) for _, route, _ in jobs)):
        following = {}
        for ((done, last), states), job in product(layer.items(), range(count)):
            for option in jobs[job][1][done[job]] if done[job] < len(jobs[job][1]) else ():
                k = machines.index(option.machine)
                machine, family = (
                    1 + count + k,
                    jobs[job][2] if option.family is None else option.family,
                )
                step = 1 + job, machine, machine + len(machines) if with_loads else None
                time, cost = fraction(option.time), fraction(option.cost)
                more = tuple(n + (j == job) for j, n in enumerate(done))
                setup = setups.get((option.machine, last[k], family), 0)
                stops = [stop for stop in unit.downtime if stop.machine == option.machine]
                after = (*last[:k], family, *last[k + 1 :]) if time and setups else last
                longer = (_append(state, *step, time, cost, setup, stops) for state in states)
                following.setdefault((more, after), []).extend(longer)
        layer = {done: _minimal(states) for done, states in following.items()}
    states = _minimal(state for states in layer.values() for state in states)
    return [(s[0], s[1 : 1 + count], s[-len(machines) :]) for s in states]


def _append(state, job, machine, load, time, cost, setup, stops):
    new = [state[0] + cost, *state[1:]]
    if time:  # An operation of time 0 neither occupies nor waits for its machine.
        start = max(state[job], state[machine] + setup)
        spans = [(fraction(s.start), fraction(s.end)) for s in stops if s.start < s.end]
        while met := [end for begin, end in spans if begin < start + time and start < end]:
            start = max(met)
        new[job] = new[machine] = start + time
    if load:
        new[load] += time
    return tuple(new)


def _minimal(rows):
    rows = list(rows)
    if len(rows) < 2:
        return rows
    # Ranks compare as the fractions do, and far faster.
    ranks = np.array([_ranks(column) for column in zip(*rows, strict=True)]).T
    kept, left = [], np.lexsort(ranks.T[::-1])
    while len(left):
        kept.append(rows[left[0]])
        left = left[(ranks[left] < ranks[left[0]]).any(axis=1)]
    return kept


def _ranks(values):
    common = lcm(*{value.denominator for value in values})
    values = [value.numerator * (common // value.denominator) for value in values]
    rank = {value: n for n, value in enumerate(sorted(set(values)))}
    return [rank[value] for value in values]
