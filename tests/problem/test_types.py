"""Instances and schedules built in Python are validated and immutable."""

import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from dfjsp.problem.errors import InputError
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit
from dfjsp.problem.schedule import Schedule, Step

UNIT = Unit("U", ["M"])
ROUTE = Route("U", [[Option("M", 1)]])
ORDER = Order("A", [ROUTE])


def with_routes(*routes, **more):
    return Instance("shop", [UNIT], [Order("A", routes, **more)])


def with_options(*options):
    return with_routes(Route("U", [options]))


def test_an_instance_does_not_change_with_the_lists_it_was_made_from():
    options, machines = [Option("M", 1)], ["M"]
    instance = Instance("shop", [Unit("U", machines)], [Order("A", [Route("U", [options])])])
    options.clear()
    machines.clear()
    assert len({instance, with_routes(ROUTE), pickle.loads(pickle.dumps(instance))}) == 1
    with pytest.raises(AttributeError):
        instance.orders[0].routes[0].operations[0][0].time = 2


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        (np.int32(3), 3),
        (np.float64(2.5), 2.5),
        (np.float32(0.1), 0.1),
        (3.0, 3),
        (-0.0, 0),
        (Decimal("0.3"), 0.3),
        (Fraction(1, 4), 0.25),
    ],
)
def test_numbers_become_built_in(given, kept):
    order = with_routes(Route("U", [[Option("M", given)]], quality=given), release=given).orders[0]
    start = Step("A", 1, "U", "M", given).start
    for value in (
        order.release,
        order.routes[0].quality,
        order.routes[0].operations[0][0].time,
        start,
    ):
        assert repr(value) == repr(kept)


def test_numpy_text_becomes_built_in():
    unit = Unit(np.str_("U"), np.array(["M1", "M2"]))
    assert {type(name) for name in (unit.name, *unit.machines)} == {str}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: with_options(Option("M", -1)), "'A', unit 'U', operation 1, machine 'M': time"),
        (lambda: with_options(Option("M", True)), "time must be a number, not True"),
        (lambda: with_options(Option("M", "1")), "time must be a number, not '1'"),
        (lambda: with_options(Option("M", 1, np.nan)), "cost must be a finite"),
        (lambda: with_options(Option("M", 10**14 + 1)), "too large"),
        (lambda: with_options(Option("M", 10**5000)), "too large"),
        (lambda: with_options(Option("M", 1e-300)), "too small"),
        (lambda: with_options(Option(["M"], 1)), "machine must be text"),
        (lambda: with_options(("M", 1)), "must hold Option objects"),
        (lambda: with_routes(Route("V", ROUTE.operations)), "'A': unknown unit 'V'"),
        (lambda: with_routes(ROUTE, ROUTE), "'A': has more than one route at unit 'U'"),
        (lambda: with_routes(ROUTE, release=-1), "'A': release must not be negative"),
        (lambda: with_routes(Route("U", ROUTE.operations, pollution=None)), "pollution must be"),
        (lambda: Instance("shop", [UNIT], []), "no orders"),
        (lambda: Instance("shop", [UNIT, UNIT], [ORDER]), "unit 'U' is listed twice"),
        (lambda: Instance("shop", [Unit("U", ["M", "M"])], [ORDER]), "'M' is listed twice"),
        (lambda: Instance("shop", [UNIT], [Order(7, [ROUTE])]), "order number 1 must be text"),
        (lambda: Instance("\ud800", [UNIT], [ORDER]), "not Unicode"),
        (lambda: Instance("x" * 10_001, [UNIT], [ORDER]), "longer than the limit"),
        (lambda: Unit("U", "M1"), "must be a list"),
        (lambda: Unit("U", {"M1", "M2"}), "not a set"),
        (lambda: Step("A", 1.5, "U", "M"), "operation must be a whole number"),
        (lambda: Step("A", 1, "U", 3), "machine must be text"),
        (lambda: Step("A", 1, "U", "M", float("nan")), "'A' operation 1: start must be a finite"),
        (lambda: Schedule([("A", 1, "U", "M")]), "must hold Step objects"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_faults_come_together_but_not_without_end():
    with pytest.raises(InputError, match=r"(?s)2 faults.*time.*cost"):
        with_options(Option("M", -1, -1))
    with pytest.raises(InputError, match="many faults") as error:
        with_routes(Route("U", [[Option("M", -1)]] * 1000))
    assert len(str(error.value).splitlines()) == 21


def test_the_formats_import_no_heavy_library():
    code = "import sys, dfjsp.problem.formats; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "numpy", "openpyxl", "numba", "pyomo", "matplotlib"} & set(loaded)
