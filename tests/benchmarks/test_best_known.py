"""The shipped best known results, and making them again."""

import json
from pathlib import Path

import pandas as pd
import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import ContradictionError
from dfjsp.benchmarks.best_known import merge
from dfjsp.benchmarks.experiment.instances import gather
from dfjsp.data import best_known
from dfjsp.data.best_known.records import FORMAT, SHIPPED, content_digest, read_record
from dfjsp.problem.formats.files import save_struct
from support import brute_force, cases


@pytest.mark.parametrize("name", data.names())
def test_every_stored_schedule_is_feasible_and_has_its_stored_value(name):
    instance, record = data.load(name), best_known.load(name)
    assert record.digest == content_digest(instance)
    assert record.ideals["delivery_time"] == record.delivery_time.bound
    ideal_is_proven = record.delivery_time.value == record.delivery_time.bound
    for goal, best in (
        (dfjsp.Single("delivery_time"), record.delivery_time),
        (dfjsp.Index(ideals={"delivery_time": record.delivery_time.bound}), record.index),
    ):
        verdict = dfjsp.check(instance, best.schedule)
        assert verdict.violations == ()
        assert goal.value(instance, verdict.objectives) == best.value >= best.bound
        assert best.proven == (ideal_is_proven and best.value - best.bound < 2e-8)


@pytest.mark.parametrize("name", cases.TABLE8)
def test_the_small_results_equal_enumeration(name):
    record, expected = best_known.load(name), cases.expected(name)
    assert record.index.proven
    assert record.index.value == pytest.approx(expected["index"])
    assert record.ideals.items() < expected["ideals"].items()


def test_no_stored_bound_exceeds_an_independent_schedule():
    for row in pd.read_csv(cases.CASES / "table6.expected.csv").itertuples():
        assert best_known.load(row.instance).delivery_time.bound <= row.upper


def test_solving_reads_none_of_them():
    sources = [
        f for part in ("milp", "heuristic") for f in (SHIPPED.parents[1] / part).rglob("*.py")
    ]
    assert sources
    assert [file for file in sources if "best_known" in file.read_text()] == []


def test_the_command_makes_them_again(command):
    made = command("best-known", "table8-04", "--remake", "made", "--json")
    shipped = command("best-known", "table8-04", "--json")
    for new, old in zip(*(json.loads(r.stdout)["rows"] for r in (made, shipped)), strict=True):
        assert new == pytest.approx(old, abs=1e-8)
    Path("made/table8-04.best.json").rename("made/table8-02.best.json")
    assert "another instance" in command("best-known", "table8-02", "--remake", "made").stderr


def test_a_short_solve_never_replaces_a_better_schedule_or_bound(command):
    good = best_known.load("table6-02")
    almost = replace(good.delivery_time, bound=good.delivery_time.bound - 1, proven=False)
    stored = merge(gather("table6-02")[0], None, delivery_time=almost)
    Path("made").mkdir()
    save_struct(Path("made/table6-02.best.json"), FORMAT, stored)
    assert command("best-known", "table6-02", "--remake", "made", "--time-limit", 0).exit_code == 0
    after = read_record(Path("made/table6-02.best.json"))
    assert after.delivery_time == stored.delivery_time
    assert after.index.value <= stored.index.value
    assert not after.index.proven


def test_a_bound_on_the_index_stays_true_when_its_ideal_rises():
    [case], best = gather("table8-04"), best_known.load("table8-04").delivery_time
    low = best.bound - 20
    optimum = float(brute_force.optimum(case.instance, dfjsp.Index(ideals={"delivery_time": low})))
    stored = merge(case, None, delivery_time=replace(best, bound=low, proven=False))
    stored = merge(case, stored, index=replace(stored.index, bound=optimum))
    assert stored.index.bound == pytest.approx(optimum)

    after = merge(case, stored, delivery_time=best)
    assert after.ideals["delivery_time"] == best.bound
    assert 0 < after.index.bound <= cases.expected("table8-04")["index"] < optimum
    with pytest.raises(ContradictionError):
        merge(case, after, delivery_time=replace(best, bound=best.value + 1))
