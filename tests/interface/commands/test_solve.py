"""`dfjsp solve`, in this process."""

import json

import pytest
from typer.testing import CliRunner

import dfjsp
from support import cases
from support.commands import app

EXPECTED = cases.expected("figure3")


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def solved(*arguments):
    outcome = run("solve", *arguments, "--json")
    assert outcome.exit_code == 0, outcome.stderr
    return json.loads(outcome.stdout)


def test_json_is_the_result_file_and_check_takes_it(tmp_path):
    printed = solved("figure3", "--out", tmp_path / "result.json")
    assert printed == json.loads((tmp_path / "result.json").read_text())
    assert (printed["format"], printed["status"]) == ("dfjsp-result/1", "optimal")
    assert printed["value"] == pytest.approx(EXPECTED["index"], abs=1e-12)
    checked = json.loads(run("check", "figure3", tmp_path / "result.json", "--json").stdout)
    assert checked == {"feasible": True, "violations": [], "objectives": printed["objectives"]}


@pytest.mark.parametrize(
    ("options", "goal"),
    [
        ("--objective quality", dfjsp.Single("quality")),
        ("--objective weighted --weights quality=2", dfjsp.Weighted({"quality": 2})),
        (
            "--weights delivery_time=0.7,quality=0.3 --ideals delivery_time=40",
            dfjsp.Index({"delivery_time": 0.7, "quality": 0.3}, {"delivery_time": 40}),
        ),
        (
            "--lexicographic pollution,quality,makespan --loss pollution=2,quality=7%",
            dfjsp.Lexicographic(
                "pollution",
                "quality",
                "makespan",
                loss={"pollution": 2},
                relative_loss={"quality": 0.07},
            ),
        ),
    ],
)
def test_options_make_the_goal(tmp_path, options, goal):
    solved("figure3", *options.split(), "--time-limit", 0, "--out", tmp_path / "result.json")
    assert dfjsp.read_result(tmp_path / "result.json").goal == goal


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--objective polution", "did you mean 'pollution'"),
        ("--weights quality=-1", "quality must be finite and not negative"),
        ("--weights quality=0", "all are 0"),
        ("--weights quality", "not NAME=NUMBER"),
        ("--weights quality=0,5", "not NAME=NUMBER"),
        ("--weights quality=high", "must be a number"),
        ("--weights quality=1,quality=2", "given twice"),
        ("--weights speed=1", "unknown objective 'speed'"),
        ("--objective pollution --weights quality=1", "--weights has no meaning"),
        ("--objective weighted --ideals quality=1", "--ideals has no meaning"),
        ("--objective index --lexicographic quality", "--objective has no meaning"),
        ("--lexicographic quality,quality", "listed twice"),
        ("--loss quality=1", "needs --lexicographic"),
        ("--time-limit -1", "time limit"),
        ("--time-limit soon", "--time-limit"),
        ("--method gurobi", "unknown method"),
        ("--method cga --ga populaton=5", "did you mean 'population'"),
        ("--baseline missing.csv", "missing.csv"),
    ],
)
def test_bad_options_get_exit_2_and_their_cause(options, cause):
    outcome = run("solve", "figure3", *options.split(), "--json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert cause in outcome.stderr


@pytest.mark.parametrize("path", cases.REFUSED, ids=lambda path: path.stem)
def test_refused_instances_get_exit_2(path):
    outcome = run("solve", path)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert outcome.stderr.startswith(f"Error: {path}")


@pytest.mark.parametrize("length", [None, 0, 200], ids=["missing", "empty", "cut off"])
def test_a_broken_file_is_named_and_the_old_output_kept(tmp_path, length):
    source, out = tmp_path / "orders.json", tmp_path / "result.json"
    out.write_text("yesterday's")
    if length is not None:
        source.write_text(cases.path("figure3").read_text()[:length])
    outcome = run("solve", source, "--out", out)
    assert (outcome.exit_code, out.read_text()) == (2, "yesterday's")
    assert "orders.json" in outcome.stderr


@pytest.mark.parametrize("out", ["orders.json/result.json", "result.pdf", "orders.json"])
def test_an_impossible_output_is_reported_before_solving(tmp_path, monkeypatch, out):
    monkeypatch.setattr("dfjsp.solver.entry.solve_with", None)
    (tmp_path / "orders.json").write_text(cases.path("figure3").read_text())
    outcome = run("solve", tmp_path / "orders.json", "--out", tmp_path / out)
    assert outcome.exit_code == 2
    assert out in outcome.stderr


def test_a_warning_is_one_line_on_standard_error():
    outcome = run("solve", "figure3", "--weights", "pollution=1", "--ideals", "pollution=24")
    assert outcome.stderr.startswith("Warning: ") and outcome.stderr.count("\n") == 1
    assert "index: -0.5" in outcome.stdout


def test_a_benchmark_file_gets_makespan_and_says_so(tmp_path):
    (tmp_path / "tiny.fjs").write_text("2 2 1\n2 1 1 3 1 2 2\n1 1 2 4\n")
    outcome = run("solve", tmp_path / "tiny.fjs", "--json")
    assert json.loads(outcome.stdout)["value"] == 6
    assert "the goal is makespan" in outcome.stderr


def test_our_own_format_keeps_the_index_with_times_only_and_says_so():
    outcome = run("solve", cases.path("times-only"), "--json")
    assert json.loads(outcome.stdout)["value"] == cases.expected("times-only")["index"]
    assert "measures delivery_time alone" in outcome.stderr


def test_a_fall_in_quality_from_the_baseline_is_called_worse():
    outcome = run("solve", "figure3", "--objective", "pollution", "--baseline", "figure3-table2")
    rows = [line.split() for line in outcome.stdout.splitlines()]
    assert ["pollution", "17", "12", "-5", "-29.4%", "better"] in rows
    quality = next(row for row in rows if row[:2] == ["quality", "22"])
    assert (int(quality[3]), quality[5]) == (int(quality[2]) - 22, "worse")


def test_names_are_neither_markup_nor_terminal_codes(tmp_path):
    text = cases.path("figure3").read_text().replace('"O1"', r'"[/b]:x:\u001b[2J"')
    (tmp_path / "odd.json").write_text(text)
    outcome = run("solve", tmp_path / "odd.json", "--objective", "quality")
    assert r"[/b]:x:\x1b[2J" in outcome.stdout
