"""Shipped instances and schedules, and the synthetic case study."""

import pytest
from hypothesis import given
from msgspec.structs import replace

from dfjsp import data
from dfjsp.benchmarks.case_study import nearest_unit_plan, sofa
from dfjsp.problem.checker import check
from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import write
from dfjsp.problem.parts import options_of
from dfjsp.problem.schedule import Schedule, Step
from support import cases, strategies


def test_every_shipped_instance_loads_under_its_own_name():
    sofas = "sofa-shifts-synthetic", "sofa-synthetic"
    assert data.names() == ("figure3", *sofas, *cases.TABLE6, *cases.TABLE8)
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
        ("xyz", "figure3, sofa-shifts-synthetic, sofa-synthetic, table6-01 to table6-24"),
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


@pytest.mark.parametrize(("name", "shifts"), [("sofa", False), ("sofa-shifts", True)])
def test_the_shipped_case_study_is_what_the_code_makes(name, shifts):
    instance, baseline = sofa(shifts=shifts), data.resolve_schedule(f"{name}-baseline")
    assert data.load(name) == instance
    assert baseline == nearest_unit_plan(instance)
    assert check(instance, baseline).feasible


@pytest.mark.parametrize("seed", range(5))
def test_with_shifts_the_same_orders_are_made_by_day(seed):
    instance = sofa(seed=seed, shifts=True)
    assert tuple(replace(o, family=None) for o in instance.orders) == sofa(seed=seed).orders
    assert max(option.time for order in instance.orders for option in options_of(order)) <= 12
    assert all(
        step.start % 24 + step.end - step.start <= 12 for step in nearest_unit_plan(instance)
    )
    hours = {(s.machine, s.previous, s.next): s.time for s in instance.units[0].setups}
    assert {machine.split("-")[0] for machine, _, _ in hours} == {"painting", "upholstery"}
    assert all(hours[m, "black", "white"] > hours[m, "white", "black"] for m, _, _ in hours)


def test_the_case_study_has_the_shape_of_section_5_1():
    instance = sofa(seed=1)
    assert "synthetic" in instance.name and instance.orders != sofa().orders
    assert (len(instance.orders), len(instance.units)) == (19, 3)
    assert len({order.name[3:] for order in instance.orders}) == 6
    assert len({machine.split("-")[0] for unit in instance.units for machine in unit.machines}) == 8


SIZES = {"max_orders": 5, "max_units": 3, "max_machines": 3}


@given(strategies.instances(**SIZES) | strategies.ruled_instances(**SIZES))
def test_the_baseline_takes_the_nearest_unit_and_the_machine_that_finishes_first(instance):
    instance = replace(instance, orders=[replace(o, deadline=None) for o in instance.orders])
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
