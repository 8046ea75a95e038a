"""No command writes over the file that it reads."""

import pytest
from typer.testing import CliRunner

import dfjsp
from support.commands import app


@pytest.mark.parametrize(
    "command",
    [
        "solve orders.xlsx#1 --out orders.xlsx",
        "convert orders.xlsx#1 orders.xlsx",
        "pareto orders.csv --out orders.csv",
        "pareto orders.csv --pick index --out-schedule orders.csv",
        "table8 orders.csv --out orders.csv",
    ],
)
def test_an_instance_is_not_replaced(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("orders.xlsx", "orders.csv"):
        dfjsp.write(dfjsp.read("table8-01"), name)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    run = CliRunner().invoke(app, command.split())
    assert (run.exit_code, "holds the instance itself" in run.stderr) == (2, True)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
