"""The reference cases of files that other tools and people write, through the commands."""

import csv
import json

import pytest
from typer.testing import CliRunner

from support.cases import CASES
from support.commands import app


def rows(name, label):
    with (CASES / name).open(encoding="utf-8") as file:
        return [pytest.param(row, id=row[label]) for row in csv.DictReader(file)]


def run(*words):
    return CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)


@pytest.mark.parametrize("row", rows("files.expected.csv", "file"))
def test_an_instance_is_read_or_its_fault_is_told(row, monkeypatch):
    monkeypatch.chdir(CASES / "files")
    done = run("solve", row["file"], "--objective", row["objective"])
    said = done.stderr.replace(row["file"], "")
    if row["outcome"] == "told":
        assert row["expected"] in said
    else:
        result = json.loads(done.stdout)
        assert (result["status"], result["value"]) == ("optimal", int(row["expected"]))
        assert "Warning" not in said
        assert ("minutes" in said) == ("In minutes" in row["why"])


@pytest.mark.parametrize("row", rows("schedules.expected.csv", "command"))
def test_a_schedule_is_read_or_its_fault_is_told(row, monkeypatch):
    monkeypatch.chdir(CASES / "schedules")
    done = run(*row["command"].split())
    if row["outcome"] == "told":
        assert row["expected"] in done.stderr.replace(row["command"].split()[1], "")
    elif row["outcome"] == "value":
        result = json.loads(done.stdout)
        assert (result["status"], result["value"]) == ("optimal", int(row["expected"]))
    elif row["outcome"] == "front":
        front = json.loads(done.stdout)
        points = [[p["objectives"][n] for n in front["objectives"]] for p in front["points"]]
        assert (front["complete"], points) == (True, json.loads(row["expected"]))
    elif row["outcome"] == "front_share":
        [scores] = json.loads(done.stdout)["rows"]
        assert (scores["front_share"], scores["checked"]) == (float(row["expected"]), False)
    elif row["outcome"] == "makespan":
        assert done.exit_code == 0
        assert json.loads(done.stdout)["objectives"]["makespan"] == float(row["expected"])
    else:
        assert (done.exit_code, json.loads(done.stdout)["feasible"]) == (1, False)
