"""Shipped instances and schedules, and the synthetic case study."""

import pytest
from hypothesis import given

from dfjsp import data
from dfjsp.benchmarks.case_study import nearest_unit_plan, sofa
from dfjsp.problem.checker import check
from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import write
from dfjsp.problem.schedule import Schedule, Step
from support import cases, strategies


def test_every_shipped_instance_loads_under_its_own_name():
    assert data.names() == ("figure3", "sofa-synthetic", *cases.TABLE6, *cases.TABLE8)
    assert data.names("table8") == tuple(cases.TABLE8)
    assert tuple(data.resolve(name).name for name in data.names()) == data.names()


def test_a_file_wins_over_a_shipped_name_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(data.load("table8-01"), "figure3")
    (tmp_path / "table8-02").mkdir()
    assert data.resolve("figure3").name == "table8-01"
    assert data.resolve("table8-02").name == "table8-02"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("table6-7", "did you mean 'table6-07'"),
        ("Figure3", "did you mean 'figure3'"),
        ("table8", "a set, so choose one of table8-01 to table8-10"),
        ("xyz", "figure3, sofa-synthetic, table6-01 to table6-24"),
        ("missing.json", "missing.json"),
        ("../instances/figure3", "figure3"),
    ],
)
def test_a_wrong_name_gets_a_hint(name, message):
    for find in (data.resolve, data.load):
        with pytest.raises(InputError, match=message):
            find(name)


def test_a_wrong_set_or_schedule_gets_a_hint():
    with pytest.raises(InputError, match="did you mean 'table8'"):
        data.names("tabel8")
    with pytest.raises(InputError, match="did you mean 'sofa-baseline'"):
        data.resolve_schedule("sofa_baseline")


def test_the_shipped_case_study_is_what_the_code_makes():
    assert data.load("sofa") == sofa()
    assert data.resolve_schedule("sofa-baseline") == nearest_unit_plan(sofa())
    assert check(sofa(), data.resolve_schedule("sofa-baseline")).feasible


def test_the_case_study_has_the_shape_of_section_5_1():
    instance = sofa(seed=1)
    assert "synthetic" in instance.name and instance.orders != sofa().orders
    assert (len(instance.orders), len(instance.units)) == (19, 3)
    assert len({order.name[3:] for order in instance.orders}) == 6
    assert len({machine.split("-")[0] for unit in instance.units for machine in unit.machines}) == 8


@given(strategies.instances(max_orders=5, max_units=3, max_machines=3))
def test_the_baseline_takes_the_nearest_unit_and_the_machine_that_finishes_first(instance):
    plan = nearest_unit_plan(instance)
    assert check(instance, plan).feasible
    orders = {order.name: order for order in instance.orders}
    releases = [orders[step.order].release for step in plan]
    assert releases == sorted(releases)

    done = []
    for step in plan:
        routes = {route.unit: route for route in orders[step.order].routes}
        assert routes[step.unit].transport_time == min(r.transport_time for r in routes.values())
        choices = {
            option.machine: Step(step.order, step.operation, step.unit, option.machine)
            for option in routes[step.unit].operations[step.operation - 1]
        }
        timed = [check(instance, Schedule((*done, s))).schedule.steps[-1] for s in choices.values()]
        assert step in timed and step.end == min(choice.end for choice in timed)
        done.append(choices[step.machine])
