"""Paper-sized problems against the optima that an independent implementation found."""

from unittest.mock import Mock

import pytest
from msgspec import structs

from dfjsp import Instance, solve
from dfjsp.data import load


@pytest.mark.parametrize(
    ("name", "delivery_time", "index"),
    [
        ("table6-02", 1042, 0.0787422),
        ("table6-07", 1155, 0.0589616),
        ("table6-18", 1839, 0.1153328),
        ("table6-20", 2205, 0.0407698),
        ("table6-23", 1991, 0.1232971),
    ],
)
def test_the_ideal_and_the_index_are_proven(name, delivery_time, index):
    result = solve(load(name), time_limit=None)
    assert (result.method, result.status) == ("lagrangian", "optimal")
    assert result.ideals["delivery_time"] == delivery_time
    assert result.value == pytest.approx(index, abs=5e-8)


def test_identical_units_give_the_same_optimum_with_and_without_symmetry_breaking(monkeypatch):
    shop = load("table6-05")
    units = [structs.replace(shop.units[0], name=name) for name in "ABC"]
    orders = [
        structs.replace(o, routes=[structs.replace(o.routes[0], unit=u.name) for u in units])
        for o in shop.orders[:8]
    ]
    instance = Instance("triplets", units, orders)
    broken = solve(instance, "delivery_time", time_limit=None)
    no_twins = Mock(side_effect=lambda *given: [given[-1]])
    monkeypatch.setattr("dfjsp.exact.lagrangian.tree.with_twins", no_twins)
    plain = solve(instance, "delivery_time", time_limit=None)
    assert no_twins.called
    assert (broken.status, broken.value) == (plain.status, plain.value) == ("optimal", plain.bound)
