"""`dfjsp plot` and `dfjsp report`."""

import shlex
import shutil

import pytest
from PIL import Image
from typer.testing import CliRunner

import dfjsp
from support.commands import app


@pytest.fixture
def run(tmp_path, monkeypatch, shop, plan, result, ga_result, front, experiment_folder):
    monkeypatch.chdir(tmp_path)
    for name, thing in {"shop": shop, "result": result, "ga": ga_result, "front": front}.items():
        dfjsp.write(thing, f"{name}.json")
    dfjsp.write(plan, "plan.json")
    plan.to_frame().iloc[1:, :4].to_csv("plan.csv", index=False)
    (tmp_path / "cut.json").write_text((tmp_path / "result.json").read_text()[:99])
    (tmp_path / "new.json").write_text('{"format": "dfjsp-front/2"}')
    (tmp_path / "runs").symlink_to(experiment_folder)
    (tmp_path / "empty").mkdir()
    return lambda command: CliRunner().invoke(app, shlex.split(command))


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("result.json", "transport"),
        ("plan.json", "_007"),
        ("plan.csv --instance shop.json", "Infeasible: 1 violation"),
        ("figure3-table2 --instance figure3 --highlight O2", "MU3"),
        ("ga.json --optimum result.json", "optimum"),
        ("ga.json ga.json --optimum 40", "Generation"),
        ("front.json --point 2", "chosen"),
        ("front.json --objectives quality,makespan", "Makespan"),
        ("front.json --kind gantt --point 2", "transport"),
        ("runs", "Gap to the optimum (%)"),
        ("runs --absolute", "Gap to the optimum"),
    ],
)
def test_plot_draws_what_suits_the_source(run, tmp_path, arguments, text):
    outcome = run(f"plot {arguments} --out picture.svg")
    assert outcome.exit_code == 0, outcome.output
    assert f">{text}</text>" in (tmp_path / "picture.svg").read_text(encoding="utf-8")


def test_plot_takes_a_size(run):
    assert run("plot result.json --out a.png --width 4 --height 3 --dpi 50").exit_code == 0
    with Image.open("a.png") as image:
        assert image.size == (200, 150)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("plot result.json --out a.jpg", "must end in .png, .svg or .pdf"),
        ("plot result.json --out none/a.png", "the folder none does not exist"),
        ("plot missing.json --out a.png", "missing.json: no such file"),
        ("plot cut.json --out a.png", "cut off"),
        ("plot shop.json --out a.png", "not a result, a front or an experiment"),
        ("plot plan.csv --out a.png", "add --instance"),
        ("plot result.json --kind gant --out a.png", "did you mean 'gantt'"),
        ("plot result.json --kind gaps --out a.png", "gives gantt or convergence, not gaps"),
        ("plot result.json --kind convergence --out a.png", "has no generations"),
        ("plot result.json --objectives a,b --out a.png", "--objectives does not apply"),
        ("plot result.json front.json --out a.png", "must all be results"),
        ("plot front.json --point 99 --out a.png", "from 0 to"),
        ("plot result.json --width 0 --out a.png", "from 1 to 200"),
        ("plot result.json --dpi 100000 --out a.png", "million pixels"),
        ("report shop.json", "not a result, a front or an experiment"),
        ("report new.json", "'dfjsp-front/2' is newer"),
        ("report empty", "experiment.json"),
        ("report result.json --out result.json", "must end in .html"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(run, tmp_path, command, message):
    before = {file: file.stat().st_mtime_ns for file in tmp_path.iterdir()}
    outcome = run(command)
    assert outcome.exit_code == 2
    assert message in outcome.stderr
    assert {file: file.stat().st_mtime_ns for file in tmp_path.iterdir()} == before


def test_a_report_of_an_unfinished_experiment_says_so(experiment_folder, tmp_path):
    folder = shutil.copytree(experiment_folder, tmp_path / "stopped")
    (folder / "runs.jsonl").write_text("")
    assert "some runs are missing" in dfjsp.report(folder, tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "file", "kind"),
    [
        ("result.json", "result.html", "result"),
        ("front.json --out sent.html", "sent.html", "front"),
        ("runs", "runs/report.html", "experiment"),
    ],
)
def test_report_says_where_it_is(run, tmp_path, arguments, file, kind):
    assert run(f"report {arguments}").stderr == f"Wrote {file}\n"
    assert f"dfjsp {kind}</title>" in (tmp_path / file).read_text(encoding="utf-8")
