"""Each entry of the manual's gallery, against enumeration."""

import re
from itertools import count, product

import pytest
from msgspec.structs import replace

import dfjsp
from support import brute_force, strategies
from support.cases import ROOT
from support.constraints import Constrained, Wait

GALLERY = ROOT / "examples" / "rules.py"
GOAL = dfjsp.Weighted({"delivery_time": 1, "production_cost": 1})
# What an assignment, as one route for each order, must satisfy, and what it costs besides.
BY_ASSIGNMENT = {
    "emissions": lambda routes: (sum(route.pollution for route in routes) <= 14, 0),
    "apart": lambda routes: (routes[0].unit != routes[1].unit, 0),
    "together": lambda routes: (routes[0].unit == routes[1].unit, 0),
    "opening_cost": lambda routes: (True, 30 * len({route.unit for route in routes})),
}


def best_by_assignment(instance, judge):
    values = []
    for routes in product(*(order.routes for order in instance.orders)):
        is_allowed, cost = judge(routes)
        if is_allowed:
            orders = [replace(o, routes=[r]) for o, r in zip(instance.orders, routes, strict=True)]
            values.append(brute_force.optimum(replace(instance, orders=orders), GOAL) + cost)
    return min(values, default=None)


def shops():
    drawn = (strategies.random_instance(n, max_operations=2, decimals=False) for n in count())
    return (shop for shop in drawn if sum(len(order.routes) for order in shop.orders) == 6)


def solved(instance, name):
    result = dfjsp.solve(instance, GOAL, extend=f"{GALLERY}:{name}", time_limit=None)
    assert result.status == "optimal"
    return result.value


def test_the_manual_shows_every_function_as_it_is():
    manual = (ROOT / "docs" / "constraints.md").read_text(encoding="utf-8")
    shown = "\n\n".join(re.findall(r"^```py\n(.*?)^```", manual, re.MULTILINE | re.DOTALL))
    source = GALLERY.read_text(encoding="utf-8")
    assert shown == source[source.index("def ") :]
    assert set(re.findall(r"^def (\w+)", shown, re.M)) == {*BY_ASSIGNMENT, "capacity", "precedence"}


@pytest.mark.parametrize("name", BY_ASSIGNMENT)
def test_a_rule_on_assignments(name):
    """On the first random shop in which the rule changes the optimum."""
    for instance in shops():
        best = best_by_assignment(instance, BY_ASSIGNMENT[name])
        if best not in (None, brute_force.optimum(instance, GOAL)):
            break
    assert solved(instance, name) == best


def test_capacity():
    """Eight orders would all be made at the cheap unit."""
    units = [dfjsp.Unit(name, ["M"]) for name in ("cheap", "dear")]
    costs = zip(units, (0, 50), strict=True)
    routes = [dfjsp.Route(unit.name, [[dfjsp.Option("M", 1, cost)]]) for unit, cost in costs]
    instance = dfjsp.Instance("eight", units, [dfjsp.Order(f"O{i}", routes) for i in range(8)])
    assert solved(instance, "capacity") == sum(range(7)) + sum(range(3)) + 2 * 50


def test_precedence():
    instance = next(shops())
    rules = Constrained(instance, waits=[Wait(("T", (2, 1)), ("Del", 1), 0)])
    assert solved(instance, "precedence") == brute_force.optimum(rules, GOAL)
    assert brute_force.optimum(rules, GOAL) > brute_force.optimum(instance, GOAL)
