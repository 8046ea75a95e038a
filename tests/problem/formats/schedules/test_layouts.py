"""Random schedules, written in every layout and numbering, give back their own objectives."""

import json
from itertools import product
from random import Random

import numpy as np
import pytest

import dfjsp
from dfjsp import InputError
from support.brute_force import fraction
from support.strategies import random_instance

pytestmark = pytest.mark.filterwarnings("error::dfjsp.DfjspWarning")

SEEDS = range(60)


def job_shop(instance):
    """The instance with one route for each order, and one machine for each operation."""

    def first(route):
        return dfjsp.Route(
            route.unit, [options[:1] for options in route.operations], route.transport_time
        )

    orders = [dfjsp.Order(o.name, [first(o.routes[0])], o.release) for o in instance.orders]
    return dfjsp.Instance(instance.name, instance.units, orders)


def random_plan(instance, random):
    """Rows (order, operation, unit, machine, start, end) by position, and two objectives."""
    routes = [random.choice(order.routes) for order in instance.orders]
    turns = [n for n, route in enumerate(routes) for _ in route.operations]
    random.shuffle(turns)
    ready, free, rows = [fraction(order.release) for order in instance.orders], {}, []
    for place, n in enumerate(turns):
        number = turns[:place].count(n)
        option = random.choice(routes[n].operations[number])
        u = [unit.name for unit in instance.units].index(routes[n].unit)
        m = instance.units[u].machines.index(option.machine)
        start = max(ready[n], free.get((u, m), 0) if option.time else 0)
        ready[n] = start + fraction(option.time)
        free |= {(u, m): ready[n]} if option.time else {}
        rows.append((n, number, u, m, float(start), float(ready[n])))
    deliveries = sum(ready) + sum(fraction(route.transport_time) for route in routes)
    return rows, (float(max(ready)), float(deliveries))


def table(rows, base, headings):
    cells = [[*(n + base for n in row[:4]), *row[4:]] for row in rows]
    lines = [
        [h for h in headings if h],
        *([c for c, h in zip(r, headings, strict=False) if h] for r in cells),
    ]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def by_machine(rows):
    return sorted(rows, key=lambda row: row[2:4])


def written(instance, rows, base, random):
    """The text and the options of each layout that can hold the plan."""
    names = ["Job", "op_id", "factory", "Machine"]
    shuffled = random.sample(rows, len(rows))
    yield table(rows, base, names), {}
    yield table(shuffled, base, [*names, "begin", "finish"]), {}
    yield table(shuffled, base, [*names, "", "completion time"]), {}
    yield table(by_machine(rows), base, names), {"layout": "machine-order"}
    rounded = [(*row[:4], float(np.float32(row[4]))) for row in shuffled]
    yield table(rounded, base, [*names, "ST"]), {"tolerance": 1e-3}
    in_turn = sorted(rows)
    vectors = {
        "os": [row[0] + base for row in rows],
        "ms": [row[3] + base for row in in_turn],
        "fa": [row[2] + base for row in in_turn if row[1] == 0],
    }
    yield json.dumps(vectors), {"layout": "vectors"}
    if instance == job_shop(instance):
        yield table(shuffled, base, ["job", "task", "", "", "start"]), {}
        machines = [
            (u, m) for u, unit in enumerate(instance.units) for m in range(len(unit.machines))
        ]
        queues = [[row[0] + base for row in rows if row[2:4] == machine] for machine in machines]
        starts = [[row[4] for row in in_turn if row[0] == n] for n in range(len(instance.orders))]
        for layout, matrix in ("machine-sequences", queues), ("start-matrix", starts):
            yield json.dumps(matrix), {"layout": layout}
            yield "".join(" ".join(map(str, line)) + "\n" for line in matrix), {"layout": layout}


@pytest.mark.parametrize(("base", "flexible"), list(product((0, 1), (True, False))))
def test_every_layout_gives_the_plans_objectives(saved, base, flexible):
    layouts, unaided, asked = set(), 0, 0
    for seed in SEEDS:
        instance = random_instance(seed, max_orders=5, max_machines=4, max_operations=4)
        instance, random = instance if flexible else job_shop(instance), Random(seed)
        rows, expected = random_plan(instance, random)
        for text, options in written(instance, rows, base, random):
            path = saved(text, "plan.txt")
            verdicts = [dfjsp.check(instance, path, count_from=base, **options)]
            verdicts.append(
                dfjsp.check(
                    instance,
                    dfjsp.read_schedule(path, instance=instance, count_from=base, **options),
                )
            )
            try:
                verdicts.append(dfjsp.check(instance, path, **options))
                unaided += 1
            except InputError as error:
                assert "--count-from" in str(error), (seed, text)
                asked += 1
            for verdict in verdicts:
                assert verdict.violations == (), (seed, text)
                totals = verdict.objectives
                assert (totals.makespan, totals.delivery_time) == pytest.approx(
                    expected, abs=1e-9
                ), (seed, text)
                assert totals == verdicts[0].objectives
            layouts.add(options.get("layout", "priority"))
    assert len(layouts) == 5 or flexible
    assert unaided > 5 * asked
