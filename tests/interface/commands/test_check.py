"""`dfjsp check`."""

import json

from typer.testing import CliRunner

from support import cases
from support.commands import app


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_check_gives_table_2():
    outcome = run("check", "figure3", cases.TABLE2_SCHEDULE, "--json")
    assert outcome.exit_code == 0
    assert list(json.loads(outcome.stdout)["objectives"].values())[:5] == [50, 26, 80, 17, 22]


def test_check_exits_with_1_and_names_the_violation(tmp_path):
    lines = cases.TABLE2_SCHEDULE.read_text().splitlines()
    (tmp_path / "short.csv").write_text("\n".join(line for line in lines if "O4" not in line))
    outcome = run("check", "figure3", tmp_path / "short.csv")
    assert outcome.exit_code == 1
    assert "order 'O4' is not scheduled" in outcome.stdout
