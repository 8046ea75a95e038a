"""What we write comes back unchanged, harms no spreadsheet, and is whole or absent."""

import csv
import os
import stat
import threading

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import read, read_schedule, write
from dfjsp.problem.formats.files import atomic_path, atomic_write, ensure_writable
from dfjsp.problem.formats.tables.escaping import original_text, safe_text, typed_text
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Downtime, Option, Order, Route, Setup, Unit
from dfjsp.problem.schedule import Schedule, Step
from support import cases

pytestmark = pytest.mark.filterwarnings("ignore:.*(are taken for two different|the family)")

LOSSLESS = ["json", "csv", "tsv", "xlsx"]
FORMULAS = ["=SUM(A1)", "+1", "-1", "@x", "\t=1", "\r=1", " =1"]
ODD = [
    *FORMULAS,
    *["", " ", " a", "a ", "a", "007", "7", "1e3", "NA", "nan", "None", "TRUE", "#N/A", "# x"],
    *["'", "''", "'=1", "'a", "' a", '"', '"a" ,b', "a,b;c|d", "a\nb", "a\r\nb", "\0", "\x1a"],
    *["\\", "\\u0020", "'\\u0020", "_x000D_", "_x005F_", "\ufeffa", "\uffff", "a\xa0", "订单"],
    *["order", "name=x&unit=y/z", "%41", "[setups]", "ditto", "1:30", "5 min"],
]
names = st.sampled_from(ODD) | st.text(max_size=5)
numbers = st.just(0) | st.integers(0, 10**14) | st.floats(1e-14, 1e14) | st.just(1.234)


def some(items, least=1):
    return st.lists(items, min_size=least, max_size=3, unique=True)


@st.composite
def instances(draw):
    def route(unit):
        operations = draw(st.lists(some(st.sampled_from(unit.machines)), min_size=1, max_size=2))
        options = [
            [Option(m, draw(numbers), draw(numbers), draw(own)) for m in op] for op in operations
        ]
        return Route(unit.name, options, *(draw(numbers) for _ in range(4)))

    def unit(name, machines):
        if not (machines and has_rules):
            return Unit(name, machines)
        machine = st.sampled_from(machines)
        keys = draw(some(st.tuples(machine, st.none() | names, names), 0))
        spans = draw(some(st.tuples(machine, numbers, numbers), 0))
        setups = [Setup(*key, draw(numbers)) for key in keys]
        return Unit(name, machines, setups, [Downtime(m, *sorted(ends)) for m, *ends in spans])

    has_rules = draw(st.booleans())
    own, shared = (draw(st.sampled_from([st.none(), st.none() | names])) for _ in range(2))
    units = [unit(name, draw(some(names, n == 0))) for n, name in enumerate(draw(some(names)))]
    able = st.sampled_from([unit for unit in units if unit.machines])
    orders = [
        Order(n, [*map(route, draw(some(able)))], draw(numbers), family=draw(shared))
        for n in draw(some(names))
    ]
    return Instance(draw(names), units, orders)


def with_families(odd):
    """Each text as an order's family, an option's, and on both sides of a set-up."""
    pairs = list(zip(odd, [*odd[1:], None], strict=True))
    orders = [
        Order(f"O{n}", [Route("U", [[Option("M", 1, 0, own)]])], family=family)
        for n, (family, own) in enumerate(pairs)
    ]
    return Instance("odd", [Unit("U", ["M"], [Setup("M", b, a, 1) for a, b in pairs])], orders)


def named(odd):
    orders = [Order(name, [Route(name, [[Option(name, 1)]])]) for name in odd]
    return Instance(odd[0], [Unit(name, [name]) for name in odd], orders)


@pytest.mark.parametrize("suffix", LOSSLESS)
@given(instance=instances())
def test_any_instance_comes_back(tmp_path_factory, suffix, instance):
    path = tmp_path_factory.getbasetemp() / f"any.{suffix}"
    write(instance, path)
    assert read(path) == instance


@given(instances())
def test_any_instance_comes_back_from_a_dataframe(instance):
    assert read(instance.to_frame()) == instance


@pytest.mark.parametrize("suffix", LOSSLESS)
def test_every_odd_family_comes_back(tmp_path, suffix):
    instance = with_families(ODD)
    write(instance, tmp_path / f"odd.{suffix}")
    assert read(tmp_path / f"odd.{suffix}") == read(instance.to_frame()) == instance


@given(st.text("'\\=- \nu02a_x"))
def test_any_name_comes_back_from_its_cell(name):
    assert original_text(safe_text(name).strip()) == original_text(typed_text(name).strip()) == name


@pytest.mark.parametrize("suffix", LOSSLESS)
def test_every_odd_name_comes_back(tmp_path, suffix):
    path = tmp_path / f"odd.{suffix}"
    write(named(ODD), path)
    assert read(path) == named(ODD)
    for times in [(), (0.1 + 0.2,), (-1, 10**17 + 1)]:
        schedule = Schedule([Step(name, 1, name, name, *times) for name in ODD])
        write(schedule, path)
        assert read_schedule(path) == schedule


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_more_idle_machines_than_a_cell_holds(tmp_path, suffix):
    unit = Unit("U", [f"Spare {number}" for number in range(12_000)])
    instance = Instance("idle", [unit], [Order("A", [Route("U", [[Option("Spare 7", 1)]])])])
    write(instance, tmp_path / f"idle.{suffix}")
    assert read(tmp_path / f"idle.{suffix}") == instance


@pytest.mark.parametrize(("suffix", "reader"), [("csv", pd.read_csv), ("xlsx", pd.read_excel)])
def test_our_table_is_a_plain_one_for_pandas(tmp_path, suffix, reader):
    instance = cases.load("idle-machine-and-unit")
    write(instance, tmp_path / f"ours.{suffix}")
    frame = reader(tmp_path / f"ours.{suffix}")
    pd.testing.assert_frame_equal(frame.drop(columns="dfjsp-instance/1"), instance.to_frame())
    frame.sample(frac=1, random_state=0).to_csv(tmp_path / "again.csv", sep=";", decimal=",")
    assert read(tmp_path / "again.csv") == instance


def test_no_cell_is_a_formula(tmp_path):
    write(named(FORMULAS), tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=SUM(A1)" in cells
    assert not any(cell.startswith(tuple("=+-@\t\r ")) for cell in cells)
    write(named(FORMULAS), tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert sheet["A2"].value == "=SUM(A1)"
    assert {cell.data_type for row in sheet.iter_rows() for cell in row} == {"s", "n"}


def test_a_failed_write_leaves_the_old_file_and_no_draft(saved):
    path = saved("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert ensure_writable(path).read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and named pipes")
def test_links_modes_and_pipes_survive(saved, tmp_path):
    target, link, pipe = saved("old"), tmp_path / "link.csv", tmp_path / "pipe"
    target.chmod(0o640)
    link.symlink_to(target)
    atomic_write(link, "new")
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)
    assert link.is_symlink()
    os.mkfifo(pipe)
    threading.Thread(target=atomic_write, args=(pipe, "through"), daemon=True).start()
    assert pipe.read_text() == "through"
    assert pipe.is_fifo()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("gone/a.json", "does not exist"),
        ("", "it is a folder"),
        ("a.xls", r"cannot write the instance as \.xls; choose from \.json"),
    ],
)
def test_refusals(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        write(named(["a"]), tmp_path / name, format=None if name else "json")
    assert not list(tmp_path.iterdir())
