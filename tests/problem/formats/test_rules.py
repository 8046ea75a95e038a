"""Families, set-ups and downtime in JSON and in the formats of the literature."""

import json

import jsonschema
import pytest

from dfjsp.problem import limits
from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import read, write
from dfjsp.problem.formats.schema import instance_schema
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Downtime, Option, Order, Route, Setup, Unit

TEXT = """{"format": "dfjsp-instance/2", "name": "demo",
 "units": [{"name": "MU1", "machines": ["M1"],
            "setups": [{"machine": "M1", "previous": null, "next": "red", "time": 2},
                       {"machine": "M1", "previous": "red", "next": "white", "time": 9}],
            "downtime": [{"machine": "M1", "start": 40, "end": 48}]}],
 "orders": [{"name": "O1", "family": "red", "routes": [{"unit": "MU1", "operations":
   [[{"machine": "M1", "time": 5}], [{"machine": "M1", "time": 1, "family": "white"}]]}]}]}"""
SETUPS = [Setup("M1", None, "red", 2), Setup("M1", "red", "white", 9)]
ROUTE = Route("MU1", [[Option("M1", 5)], [Option("M1", 1, family="white")]])
DEMO = Instance(
    "demo",
    [Unit("MU1", ["M1"], SETUPS, [Downtime("M1", 40, 48)])],
    [Order("O1", [ROUTE], family="red")],
)
# Operation 1.1 runs on M1, 1.2 on M2, and 2.1 on either.
FJSPLIB = "2 2\n2 1 1 5 1 2 6\n1 2 1 7 2 8\n"
MATRICES = "\n11 12 13\n14 15 16\n17 18 19\n21 22 23\n24 25 26\n27 28 29\n"
JOB_SHOP_LIB = {"duration_matrix": [[1, 2]], "machines_matrix": [[0, 1]]}
RECORD = {"job": 0, "operation": 0, "machine": 0, "duration": 3}


def test_json(saved, tmp_path):
    assert read(saved(TEXT, "demo.json")) == DEMO
    write(DEMO, tmp_path / "out.json")
    document = json.loads((tmp_path / "out.json").read_text())
    assert document["format"] == "dfjsp-instance/2"
    assert document["units"] == json.loads(TEXT)["units"]
    jsonschema.Draft202012Validator(instance_schema()).validate(document)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"M1", "previous": null', '"M2", "previous": null', "set-up number 1: unknown machine"),
        ('"previous": null, ', "", "setups number 1: the field 'previous' is missing"),
        ('"previous": null', '"previous": 3', "set-up number 1: previous must be text"),
        ('"next": "red"', '"next": null', "set-up number 1: next must be text"),
        ('"next": "red"', '"next": ["red"]', "set-up number 1: next must be text"),
        ('"red", "next": "white"', 'null, "next": "red"', "same machine and families as set-up"),
        ('"time": 9', '"time": -9', "set-up number 2: time must not be negative"),
        ('"time": 9', '"tme": 9', "did you mean 'time'"),
        ('"setups"', '"setup"', "did you mean 'setups'"),
        ('"end": 48', '"end": 30', "downtime number 1: ends at 30, before it starts at 40"),
        ('"start": 40', '"start": "40"', "downtime number 1: start must be a number"),
        ('"M1", "start"', '"M3", "start"', "downtime number 1: unknown machine"),
        ('[{"machine": "M1", "start": 40, "end": 48}]', "[[40, 48]]", "expected an object"),
        ('[{"machine": "M1", "start": 40, "end": 48}]', "{}", "downtime must be a list"),
        ('"family": "red"', '"family": 7', "order 'O1': family must be text"),
        ('"family": "white"', '"family": true', "operation 2, machine 'M1': family must be text"),
    ],
)
def test_faults_in_json(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read(saved(TEXT.replace(old, new), "demo.json"))


@pytest.mark.parametrize("limit", ["MAX_RULES", "MAX_SETUP_CELLS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="too many: the limit is 2"):
        read(json.loads(TEXT))


def test_copies_of_a_unit_have_its_rules():
    copies = read(json.loads(TEXT), units=2).units
    assert [(u.setups, u.downtime) for u in copies] == [(tuple(SETUPS), DEMO.units[0].downtime)] * 2


def test_fjsplib_with_set_ups(saved):
    instance = read(saved(FJSPLIB + MATRICES, "shop.fjs"))
    assert instance.units[0].setups == (
        Setup("M1", "O1.1", "O2.1", 13),
        Setup("M1", "O2.1", "O1.1", 17),
        Setup("M2", "O1.2", "O2.1", 26),
        Setup("M2", "O2.1", "O1.2", 28),
    )
    assert instance.orders[1].routes[0].operations == (
        (Option("M1", 7, family="O2.1"), Option("M2", 8, family="O2.1")),
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("27 28 29\n", "", "5 lines of set-up times, but 2 machines and 3 operations need 6"),
        ("29\n", "29\n1 2 3\n", "7 lines of set-up times"),
        (" 29", "", "line 10.*ends before a time"),
        ("16", "16 1", "line 6.*should end after the set-up times"),
        ("16", "-1", "line 6.*negative"),
    ],
)
def test_matrices_of_another_size_are_refused(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read(saved(FJSPLIB + MATRICES.replace(old, new), "shop.fjs"))


def test_fjsplib_is_not_written_without_them(tmp_path):
    with pytest.raises(InputError, match="cannot hold the instance's family, setups and downtime"):
        write(DEMO, tmp_path / "demo.fjs")


@pytest.mark.parametrize(
    "document",
    [
        JOB_SHOP_LIB | {"setup_times": [[0, 1], [1, 0]]},
        JOB_SHOP_LIB | {"metadata": {"sdst": [[0, 1], [1, 0]]}},
        {"instance": JOB_SHOP_LIB, "maintenance": [[1, 2]]},
        {"data": [RECORD], "setups": [{"from": 0, "to": 1, "time": 2}]},
        {"data": [RECORD | {"setup": 2}]},
        {"rows": [RECORD], "changeover": {"0": {"1": 2}}},
        [RECORD | {"setup_times": {"0": 2}}],
    ],
)
def test_other_tools_set_ups_are_never_dropped(saved, document):
    with pytest.raises(InputError, match=r"seems to hold set-up"):
        read(saved(json.dumps(document), "shop.json"))


def test_the_summary_counts_them():
    counts = "families 2, setups 2, downtime 1"
    assert repr(DEMO) == f"<Instance 'demo': orders 1, units 1, machines 1, {counts}>"
