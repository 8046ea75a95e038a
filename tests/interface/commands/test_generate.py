"""`dfjsp generate`."""

import json

import openpyxl
import pytest
from typer.testing import CliRunner

from dfjsp.benchmarks.generator import generate, generate_set
from dfjsp.problem.formats import read
from support.commands import app


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(line):
    return CliRunner().invoke(app, ["generate", *line.split()])


def test_without_a_file_it_prints_the_instance(folder):
    result = run(
        "--seed 3 --orders 4 --units 3 --operations 2 --machines 2-3 --eligibility 0.6 --time 1-9 "
        "--cost 2..5 --transport-time 3,4 --transport-cost 7 --pollution 0 --quality 9 "
        "--release 0-5 --name mine"
    )
    (folder / "printed.json").write_text(result.stdout)
    sizes = {"orders": 4, "units": 3, "operations": 2, "machines": (2, 3), "eligibility": 0.6}
    values = {"time": (1, 9), "cost": (2, 5), "transport_time": (3, 4), "transport_cost": 7}
    assert read("printed.json") == generate(
        seed=3, **sizes, **values, pollution=0, quality=9, release=(0, 5), name="mine"
    )


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv", "xlsx"])
def test_it_writes_each_format(suffix):
    result = run(f"table6-01 --seed 2 --out made.{suffix} --json")
    assert json.loads(result.stdout) == {"files": [f"made.{suffix}"]}
    assert read(f"made.{suffix}").orders == generate("table6-01", seed=2).orders


def test_a_set_fills_a_folder_and_may_be_made_again(folder):
    for _ in range(2):
        assert run("table8 --seed 1 --eligibility 0.6 --out new/set").exit_code == 0
    made = tuple(map(read, sorted((folder / "new/set").iterdir())))
    assert made == generate_set("table8", seed=1, eligibility=0.6)


def test_a_file_with_other_rules_is_not_taken_for_the_same():
    line = "table8-04 --families 2 --setup 5-25 --stop-time 3 --out made.json --stops"
    assert [run(f"{line} {stops}").exit_code for stops in (2, 2, 1)] == [0, 0, 2]
    rules = {"families": 2, "setup": (5, 25), "stops": 2, "stop_time": 3}
    assert read("made.json") == generate("table8-04", **rules)


def test_the_template_can_be_filled_in_and_is_then_not_overwritten():
    assert run("--template --out orders.xlsx").exit_code == 0
    book = openpyxl.load_workbook("orders.xlsx")
    sheet = book.worksheets[0]
    row = {"order": "sofa", "unit": "Leeds", "operation": 1, "machine": "saw", "time": 2.5}
    sheet.delete_rows(2, sheet.max_row)
    sheet.append([row.get(cell.value) for cell in sheet[1]])
    book.save("orders.xlsx")

    again = run("--template --out orders.xlsx")
    assert again.exit_code == 2 and "--force" in again.stderr
    (order,) = read("orders.xlsx").orders
    assert (order.name, order.routes[0].operations[0][0].time) == ("sofa", 2.5)

    assert run("--template --out orders.xlsx --force").exit_code == 0
    assert len(read("orders.xlsx").orders) == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--transport-time 1.5-3", "--transport-time: expected a whole number"),
        ("--time 9-1", "above the high end"),
        ("--orders 0 --out x.json", "orders must be a whole number from 1"),
        ("table9", "no design is named"),
        ("table6", "name a folder"),
        ("table6 --out x.json", "name a folder"),
        ("table8 --name mine --out set", "named after their designs"),
        ("--template", "--out orders.xlsx"),
        ("--out x.pdf", ".pdf"),
        ("--out missing/x.json", "missing"),
    ],
)
def test_bad_usage_exits_2_and_writes_nothing(line, message, folder):
    result = run(line)
    assert result.exit_code == 2 and message in result.stderr
    assert not list(folder.iterdir())
