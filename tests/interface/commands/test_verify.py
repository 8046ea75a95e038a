"""`dfjsp solve --certificate`, `dfjsp verify` and `dfjsp evidence`."""

import json

import pytest
from typer.testing import CliRunner

import dfjsp
from dfjsp.benchmarks import evidence
from dfjsp.data import best_known
from dfjsp.data.best_known.records import content_digest
from support.commands import app


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_what_solve_certifies_is_verified_for_that_instance_only(tmp_path):
    solved = run("solve", "figure3", "--objective", "delivery_time", "--certificate", "p.json.gz")
    assert "Certified optimal in p.json.gz." in solved.stdout
    outcome = run("verify", "figure3", "p.json.gz", "--json")
    assert outcome.exit_code == 0
    assert [*json.loads(outcome.stdout).items()][:4] == [
        *{"valid": True, "value": 44, "bound": 44, "optimal": True}.items()
    ]
    other = run("verify", "table8-01", "p.json.gz")
    assert (other.exit_code, "not valid: the schedule is for other" in other.stdout) == (1, True)

    (tmp_path / "cut.json.gz").write_bytes((tmp_path / "p.json.gz").read_bytes()[:-20])
    cut = run("verify", "figure3", "cut.json.gz", "--json")
    found = json.loads(cut.stdout)
    assert (cut.exit_code, found["valid"], found["bound"]) == (1, False, None)
    assert "cut off" in found["reason"]


def test_verify_shows_the_weights_and_ideals_that_its_numbers_are_about():
    lines = run("verify", "table8-03").stdout.splitlines()
    assert lines[0] == "The certificate is valid: its schedule is optimal."
    assert lines[5].split()[:2] == ["delivery_time", "0.44"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("verify figure3 nothing.json", "nothing.json: no such file"),
        ("verify shop.json", "no certificate ships for shop"),
        ("solve shop.json --certificate shop.json", "holds the instance itself"),
        ("solve shop.json --certificate a.json --out ./a.json", "a file of its own"),
        ("evidence proofs --sets table7", "no set is named 'table7'"),
        ("evidence proofs --sets makespan", "--shops"),
        ("evidence proofs --sets makespan --shops .", "no file named abz7_rdata"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    figure = dfjsp.read("figure3")
    dfjsp.write(dfjsp.Instance("shop", figure.units, figure.orders), "shop.json")
    outcome = run(*arguments.split())
    assert (outcome.exit_code, message in outcome.stderr) == (2, True)


def test_evidence_makes_a_passed_bound_once_and_fails_a_false_claim(tmp_path, monkeypatch):
    dfjsp.write(shop := dfjsp.read("table6-01"), "mine.json")
    optimum = best_known.load("table6-01").makespan.value
    monkeypatch.setattr(evidence, "_PASSED", tmp_path / "passed.csv")

    def settled(bound):
        row = f"mine,{content_digest(shop)[:12]},makespan,,{optimum - 9},{bound}"
        evidence._PASSED.write_text(f"instance,digest,objective,due_factor,published,bound\n{row}")
        outcome = run("evidence", "proofs", "--sets", "makespan", "--shops", ".", "--json")
        [row] = json.loads(outcome.stdout)["rows"]
        return outcome.exit_code, row["bound"], row["seconds_to_make"] is not None

    assert settled(optimum - 2) == (0, optimum - 2, True)
    assert settled(optimum - 3) == (0, optimum - 2, False)
    assert settled(optimum + 1) == (1, optimum, True)


def test_evidence_for_a_problem_with_no_known_optimum_takes_the_best_known_schedule(tmp_path):
    claims = {claim.name: claim for claim in evidence.claims(["table6"], None)}
    assert claims["table6-01"].best is None
    row = evidence.settle(claims["table6-09"], tmp_path, 0, 1)
    assert (row.value, row.holds) == (best_known.load("table6-09").delivery_time.value, False)
