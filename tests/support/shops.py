"""Small shops that are built to test symmetry and magnitudes."""

from random import Random

from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit


def copies(units, costs=(0, 0, 0)):
    """Three orders of two operations, each the same at every unit but for its transport cost."""
    shops = [Unit(f"U{u}", ["A", "B"]) for u in range(units)]

    def order(i, first, second):
        operations = [[Option("A", first), Option("B", first + 2)], [Option("B", second)]]
        routes = [Route(u.name, operations, 0, c) for u, c in zip(shops, costs, strict=False)]
        return Order(f"O{i}", routes)

    return Instance("copies", shops, [order(1, 1, 2), order(2, 7, 3), order(3, 4, 9)])


def long_times(seed, long):
    """Three orders whose times are all nearly `long`, or half of them, or anything up to it."""
    random = Random(seed)
    time = [
        lambda: long + random.randint(0, 20),
        lambda: random.choice([0, long]) + random.randint(1, 20),
        lambda: random.randint(1, long),
    ][seed % 3]
    units = [Unit(f"U{u}", ["A", "B"][: random.randint(1, 2)]) for u in range(random.randint(1, 2))]

    def route(unit):
        operations = [
            [Option(machine, time(), random.randint(20, 40)) for machine in unit.machines]
            for _ in range(random.randint(1, 2))
        ]
        return Route(unit.name, operations, *(random.randint(1, 40) for _ in range(4)))

    return Instance("long", units, [Order(f"O{i}", list(map(route, units))) for i in range(3)])


def long_dated(seed, long):
    """Three or four orders with due dates, and with long releases and transport."""
    random = Random(seed)
    time = [
        lambda: random.randint(1, long),
        lambda: random.randint(1, 9) * (long // 10) + random.randint(0, 3),
        lambda: random.choice([0, long]) + random.randint(1, 20),
        lambda: random.randint(long // 2, long),
    ][seed % 4]
    units = [Unit(f"U{u}", [*"ABC"][: random.randint(1, 3)]) for u in range(random.randint(1, 2))]

    def operation(machines):
        able = random.sample(machines, random.randint(1, min(2, len(machines))))
        return [Option(machine, time(), random.randint(1, 9)) for machine in able]

    def route(unit):
        operations = [operation(unit.machines) for _ in range(random.randint(1, 2))]
        return Route(unit.name, operations, time() if random.random() < 0.5 else 0)

    def order(i):
        routes, release = list(map(route, units)), time() if random.random() < 0.3 else 0
        return Order(f"O{i}", routes, release, due=time() + time(), weight=random.randint(1, 4))

    return Instance("long-dated", units, list(map(order, range(random.randint(3, 4)))))
