"""The verifier alone, on a certificate that is small enough to check on paper."""

import ast
import copy
import gzip
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dfjsp.verifier import verify

SOURCE = Path(verify.__file__)


def order(name, **fields):
    route = {"unit": "U", "operations": [[{"machine": "M", "time": 2}]]}
    return {"name": name, "routes": [route], **fields}


def row(name, start):
    return {"order": name, "operation": 1, "unit": "U", "machine": "M", "start": start}


# A ends at 2 and B at 4. With slots 0 and 1 priced at 1, no order gets away for less than 4.
INSTANCE = {"units": [{"name": "U", "machines": ["M"]}], "orders": [order("A"), order("B")]}
PROOF = {"bound": 6, "slot": 1, "horizon": 5, "unit": 1, "fine": 1}
CERTIFICATE = {
    "format": "dfjsp-certificate/1",
    "goal": {"kind": "single", "objective": "delivery_time"},
    "schedule": [row("A", 0), row("B", 2)],
    "proof": PROOF | {"steps": [["prices", 1, [0, 0], [1, 1]], ["close"]]},
}


def check(instance=INSTANCE, proof=None, **fields):
    certificate = CERTIFICATE | {"proof": CERTIFICATE["proof"] | (proof or {})} | fields
    return verify.verify(verify.Shop(instance), certificate)


def with_unit(**rules):
    return INSTANCE | {"units": [INSTANCE["units"][0] | rules]}


def test_it_is_short_and_imports_only_numpy():
    text = SOURCE.read_text()
    imports = [n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Import | ast.ImportFrom)]
    assert not any(getattr(node, "level", 0) for node in imports)
    names = {getattr(node, "module", node.names[0].name).partition(".")[0] for node in imports}
    assert names - sys.stdlib_module_names == {"numpy"}
    assert len(text.splitlines()) <= 530


def test_a_copy_runs_by_itself(tmp_path):
    shutil.copy(SOURCE, tmp_path)
    (tmp_path / "shop.json").write_text(json.dumps(INSTANCE))
    (tmp_path / "proof.gz").write_bytes(gzip.compress(json.dumps(CERTIFICATE).encode()))
    for name, status in ("proof.gz", 0), ("shop.json", 1):
        command = [sys.executable, "verify.py", "shop.json", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        found = json.loads(done.stdout)
        assert (done.returncode, found["valid"], found["optimal"]) == (status, *[not status] * 2)
        assert found["value"] == found["bound"] == (None if status else 6)


def test_a_tree_without_prices_proves_the_same():
    first_or_not = [["split", 0, None, 2], ["sure"], ["alone"], ["close"], ["alone"], ["close"]]
    assert check(proof={"steps": first_or_not, "bound": 5})["bound"] == 5
    steps = [["split", 0, 0, 1], ["sure"], ["alone"], ["close"], ["alone"], ["sure"], ["close"]]
    assert check(proof={"steps": steps})["optimal"]


def test_a_makespan_is_cut_at_its_bound():
    goal = {"kind": "single", "objective": "makespan"}
    steps = [["peak", "makespan", 4], ["sure"], ["close"], ["alone"], ["close"]]
    assert check(goal=goal, proof={"steps": steps, "bound": 4})["optimal"]
    with pytest.raises(verify.Refusal, match="step 5"):
        check(goal=goal, proof={"steps": steps, "bound": "4001/1000"})


def test_a_short_horizon_hides_no_schedule():
    with pytest.raises(verify.Refusal, match="still has open starts"):
        check(proof={"horizon": 1, "bound": 3, "steps": [["alone"], ["close"]]})


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ({"bound": "6000000000000000001/1000000000000000000"}, "still has open starts"),
        ({"steps": []}, "ends before every node is closed"),
        ({"steps": [["prices", 1, [0, 0], [1, 1]], ["close"], ["close"]]}, "after the last node"),
        ({"steps": [["prices", 1, [0], [-9]], ["close"]]}, "still has open starts"),
        ({"steps": [["prices", 1, [-1], [1]]]}, "no such slot"),
        ({"steps": [["prices", 1, [6], [1]]]}, "no such slot"),
        ({"steps": [["prices", 1, [0], [0.5]]]}, "whole numbers"),
        ({"steps": [["prices", 1, [0], [True]]]}, "whole numbers"),
        ({"steps": [["prices", 2**32, [0], [2**32]]]}, "too large for 64 bits"),
        ({"steps": [["prices", 2**59, [0, 0], [1, 1]]]}, "too large for 64 bits"),
        ({"steps": [["prices", 2**59, [0], [1]]] * 2}, "too large for 64 bits"),
        ({"fine": 2**58}, "too large for 64 bits"),
        ({"unit": "1/1" + "0" * 30}, "too large for 64 bits"),
        ({"unit": 0}, "above 0"),
        ({"slot": -1}, "negative"),
        ({"bound": "1e+999999999"}, "no number"),
        ({"bound": float("nan")}, "no number"),
        ({"bound": "-1" + "0" * 398 + "/3"}, "too large"),
        ({"fine": True}, "proper"),
        ({"horizon": 2**24}, "the horizon must be 1 to 65536"),
        ({"steps": [["split", -1, None, 1]]}, "the operation must be 0 to 1"),
        ({"steps": [["split", 0, None, 6]] * 1001}, "too deep"),
        ({"steps": [["trust me"]]}, "no step of this format"),
    ],
)
def test_a_false_proof_is_refused(proof, reason):
    with pytest.raises(verify.Refusal, match=reason):
        check(proof=proof)


@pytest.mark.parametrize(
    ("instance", "schedule", "reason"),
    [
        (INSTANCE, [row("A", 0), row("B", "19/10")], "before its machine is free"),
        (INSTANCE, [row("A", 0)], "other orders"),
        (INSTANCE, [row("A", 0), row("B", 2), row("B", 4)], "each of its operations"),
        (INSTANCE, [row("A", 0), row("B", 2) | {"machine": "N"}], "not eligible"),
        (INSTANCE, [row("A", 0), row("B", 2) | {"unit": "V"}], "not on one of its routes"),
        (INSTANCE | {"orders": [order("A", release=1), order("B")]}, None, "too early"),
        (INSTANCE | {"orders": [order("A"), order("B", deadline=3.9)]}, None, "deadline"),
        (with_unit(downtime=[{"machine": "M", "start": 3.5, "end": 9}]), None, "hits a stop"),
        (
            with_unit(setups=[{"machine": "M", "previous": "A", "next": "B", "time": 1}]),
            None,
            "set",
        ),
        (INSTANCE | {"orders": [order("A", relaese=1), order("B")]}, None, "unknown field"),
        (INSTANCE | {"format": "dfjsp-instance/3"}, None, "unknown format"),
    ],
)
def test_a_schedule_that_breaks_a_rule_is_refused(instance, schedule, reason):
    with pytest.raises(verify.Refusal, match=reason):
        check(instance, schedule=schedule or CERTIFICATE["schedule"])


def test_the_report_has_only_what_was_read_and_a_bound_that_is_rounded_down():
    goal = {"kind": "weighted", "weights": {"delivery_time": "2/2", "\ud800": 0}}
    found = json.loads(
        verify.as_json(check(goal=goal, proof={"bound": f"{6 * 10**30 - 1}/{10**30}"}))
    )
    assert found["goal"] == {"kind": "weighted", "weights": {"delivery_time": 1}}
    assert 5.999999 < found["bound"] < 6
    with pytest.raises(verify.Refusal, match="proper 'ideals'"):
        check(goal=goal | {"kind": "index", "ideals": None})


def test_an_ideal_without_its_proof_gives_no_optimum():
    goal = {"kind": "index", "weights": {"delivery_time": 1}, "ideals": {}}
    ideal = {"used": 6, "schedule": CERTIFICATE["schedule"], "proof": CERTIFICATE["proof"]}
    proof = {"bound": 1, "unit": "1/6"}
    found = check(goal=goal, ideals={"delivery_time": ideal}, proof=proof)
    assert (found["value"], found["bound"], found["optimal"]) == (0, 0, True)
    weak = copy.deepcopy(ideal)
    weak["proof"]["bound"] = weak["used"] = 5
    found = check(goal=goal, ideals={"delivery_time": weak}, proof=proof)
    assert (found["bound"], found["optimal"], found["ideals_proven"]) == (0, False, False)
    for ideals, reason in ({"delivery_time": ideal | {"used": 7}}, "beats"), ({}, "the ideal of"):
        with pytest.raises(verify.Refusal, match=reason):
            check(goal=goal, ideals=ideals, proof=proof)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (json.dumps(CERTIFICATE).encode()[:-9], "cut off"),
        (gzip.compress(json.dumps(CERTIFICATE).encode(), mtime=0)[:-9], "cut off"),
        (b"\x1f\x8b" + bytes(99), "damaged"),
        (b"", "cut off"),
        (b"[" * 9_000, "nested too deeply"),
        (b"1" * 9_000, "damaged"),
        (b'{"a": 1, "a": 2}', "twice"),
        (b" " * 20_001, "too large"),
        (gzip.compress(b" " * 20_001, mtime=0), "too large"),
        (b"[" * 10_001, "brackets"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused(content, reason, tmp_path, monkeypatch):
    monkeypatch.setattr(verify, "MOST_BYTES", 20_000)
    monkeypatch.setattr(verify, "MOST_BRACKETS", 10_000)
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(verify.Refusal, match=reason):
        verify.load(str(tmp_path / "bad"))
