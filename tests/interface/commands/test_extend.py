"""`--extend` on each command, and the files that it leaves."""

import json
import shutil
from pathlib import Path

import highspy
import pytest
from typer.testing import CliRunner

import dfjsp
from support.cases import ROOT
from support.commands import app

CHATTY = """
def chatty(model):
    print("hello")
    opening_cost(model)
    precedence(model)

def impossible(model):
    model.none = pyo.Constraint(expr=model.eq1d_pollution <= 1)
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples" / "rules.py", ".")
    with Path("rules.py").open("a") as file:
        file.write(CHATTY)
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


def test_a_result_is_saved_checked_and_exported_with_the_same_value(run):
    options = "--extend rules.py:chatty"
    done = run(f"solve table8-04 {options} --json --out best.json")
    document, result = json.loads(done.stdout), dfjsp.read_result("best.json")
    assert "hello" in done.stderr
    assert (document["extended"]["function"], document["extended"]["way"]) == (
        "rules.py:chatty",
        "model",
    )
    assert result.extended.variables == document["extended"]["variables"] != {}
    assert str(result.extended) in result._repr_html_()

    checked = json.loads(run(f"check table8-04 best.json {options} --json").stdout)
    assert checked == {"feasible": True, "violations": [], "objectives": document["objectives"]}

    for file in "model.lp", "model.mps":
        assert run(f"convert table8-04 {file} {options}").exit_code == 0
        assert "precedence" in Path(file).read_text()
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(file)
        highs.setOptionValue("mip_rel_gap", 0)
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(result.value, abs=1e-6)


def test_a_front_keeps_each_points_variables(run):
    line = "pareto table8-04 --objectives production_cost,quality --extend rules.py:chatty"
    assert "constraints from rules.py:chatty" in run(f"{line} --out front.json").stdout
    front = dfjsp.read_front("front.json")
    assert (front.complete, front.extended.function) == (True, "rules.py:chatty")
    for point in set(front):
        assert sum(point.variables.values()) == len({each.unit for each in point.deliveries})


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("check figure3 figure3-table2 --extend rules.py:precedence", 1, "constraint precedence"),
        ("solve figure3 --extend rules.py:impossible", 1, "No schedule satisfies constraint none"),
        ("pareto figure3 --extend rules.py:impossible", 1, "No schedule satisfies constraint none"),
        ("convert figure3 a.lp --extend rules.py:impossible", 2, "No schedule satisfies"),
        ("convert figure3 a.json --extend rules.py:apart", 2, "--extend applies only to"),
        ("compare table8-04 --heuristic cga --extend rules.py:aprt", 2, "did you mean 'apart'"),
    ],
)
def test_the_exit_status(run, line, status, said):
    done = run(line)
    assert (done.exit_code, said in done.output) == (status, True)
