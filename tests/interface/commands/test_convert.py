"""`dfjsp convert`."""

import json

import highspy
import pytest
from typer.testing import CliRunner

from dfjsp.problem.formats import read, read_schedule
from support import brute_force, cases
from support.commands import app


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(*arguments):
    return CliRunner().invoke(app, ["convert", *map(str, arguments)])


@pytest.mark.parametrize("name", ["look-alike-names", "idle-machine-and-unit", "decimal-costs"])
def test_a_chain_of_conversions_loses_nothing(name):
    for source, out in [(cases.path(name), "a.csv"), ("a.csv", "b.xlsx"), ("b.xlsx", "c.json")]:
        done = convert(source, out)
        assert (done.exit_code, done.stderr) == (0, "")
    assert read("c.json") == cases.load(name)


def test_fjsplib_under_any_name_warns():
    done = convert("table8-04", "a.txt", "--to", "fjsplib", "--json")
    assert json.loads(done.stdout)["out"] == "a.txt"
    assert "drops" in done.stderr
    assert convert("a.txt", "b.json", "--units", 3).exit_code == 0
    assert len(read("b.json").units) == 3


def test_a_code_page(tmp_path):
    source = tmp_path / "shop.csv"
    source.write_bytes("order;unit;operation;machine;time\nСтол;U;1;M;2".encode("cp1251"))  # noqa: RUF001
    assert convert(source, "a.json", "--encoding", "cp1251").exit_code == 0
    assert read("a.json").orders[0].name == "Стол"


def test_a_schedule():
    assert convert(cases.TABLE2_SCHEDULE, "a.xlsx", "--schedule").exit_code == 0
    assert read_schedule("a.xlsx") == read_schedule(cases.TABLE2_SCHEDULE)


@pytest.mark.parametrize(("method", "out"), [("paper", "a.lp"), ("compact", "a.mps")])
def test_a_model_file_has_the_instances_optimum(method, out):
    assert convert("table8-06", out, "--method", method, "--objective", "makespan").exit_code == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(out)
    highs.run()
    optimum = brute_force.optimum(cases.load("table8-06"), "makespan")
    assert highs.getObjectiveValue() == pytest.approx(float(optimum))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["gone.json", "a.csv"], "no such file"),
        (["figure3", "a.docx"], ".docx"),
        (["figure3", "a.csv", "--objective", "makespan"], "--objective applies only"),
        (["figure3", "a.lp", "--method", "cga"], "unknown formulation"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, arguments, words):
    done = convert(*arguments)
    assert done.exit_code == 2
    assert words in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["json", "csv", "xlsx"])
def test_a_shipped_set_goes_to_a_folder(tmp_path, format):
    done = convert("table8", "made/here", "--to", format, "--json")
    assert json.loads(done.stdout)["files"] == [f"made/here/{n}.{format}" for n in cases.TABLE8]
    assert [read(f"made/here/{n}.{format}") for n in cases.TABLE8] == [
        *map(cases.load, cases.TABLE8)
    ]


def test_a_file_named_like_a_set_is_that_file():
    assert convert("figure3", "table8", "--to", "json").exit_code == 0
    assert convert("table8", "a.csv").exit_code == 0
    assert read("a.csv") == cases.load("figure3")


def test_a_folder_goes_whole_and_a_bad_file_stops_no_other(tmp_path):
    (tmp_path / "in" / "more").mkdir(parents=True)
    shop = "2 2\n1 5 0 1\n0 3 1 9\n"
    (tmp_path / "in" / "bounds.csv").write_text("name,lower\na,1\n")
    (tmp_path / "in" / "README.md").write_text("Shops.")
    (tmp_path / "in" / "more" / "a.txt").write_text(shop)
    (tmp_path / "in" / "two.txt").write_text(f"instance x\n{shop}instance ../y\n{shop}")
    for _ in range(2):  # The second time, the results lie among the sources.
        done = convert("in", "in/out", "--to", "lp")
        assert done.exit_code == 2
        assert "bounds.csv" in done.stderr
        assert "README.md" in done.stderr
        made = sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.lp"))
        assert made == ["in/out/.._y.lp", "in/out/more/a.lp", "in/out/x.lp"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["in", "in"], "is one of the sources"),
        (["in", "out"], "would both become"),
        (["table8", "all.json"], "must be a folder"),
    ],
)
def test_a_set_replaces_nothing_of_its_own(tmp_path, arguments, words):
    assert convert("figure3", "in/").exit_code == 0
    assert convert("table8-01", "in/figure3.xlsx").exit_code == 0
    done = convert(*arguments)
    assert done.exit_code == 2
    assert words in done.stderr
    assert sorted(path.name for path in tmp_path.rglob("*")) == [
        "figure3.json",
        "figure3.xlsx",
        "in",
    ]


def test_a_schedule_in_another_layout_gets_names_and_times():
    shop, plan = (cases.CASES / "schedules" / name for name in ("job-shop.txt", "sequences.txt"))
    how = "--schedule", "--instance", shop, "--layout", "machine-sequences"
    assert convert(plan, "a.csv", *how).exit_code == 0
    assert max(step.end for step in read_schedule("a.csv")) == 29
