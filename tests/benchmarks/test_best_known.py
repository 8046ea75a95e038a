"""Making the best known results again."""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp.benchmarks import ContradictionError
from dfjsp.benchmarks.best_known import merge
from dfjsp.benchmarks.experiment.instances import gather
from dfjsp.data import best_known
from dfjsp.data.best_known.records import FORMAT, read_record
from dfjsp.problem.due_dates import with_due_dates
from dfjsp.problem.formats.files import save_struct
from support import brute_force, cases


def test_the_command_makes_them_again(command):
    made = command("best-known", "table8-04", "--remake", "made", "--json")
    shipped = command("best-known", "table8-04", "--json")
    new, old = (json.loads(done.stdout)["rows"] for done in (made, shipped))
    assert [row["goal"] for row in new] == ["delivery_time", "index", "makespan", "tardiness"]
    assert new == [pytest.approx(row, abs=1e-8) for row in old]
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


def test_a_file_without_the_later_goals_opens_and_gains_them(command):
    [case], good = gather("table8-04"), best_known.load("table8-04")
    file = Path("made/table8-04.best.json")
    file.parent.mkdir()
    save_struct(file, FORMAT, good)
    fields = "format", "instance", "digest", "ideals", "delivery_time", "index"
    file.write_text(json.dumps({name: json.loads(file.read_text())[name] for name in fields}))
    assert read_record(file) == replace(good, makespan=None, tardiness=None, due_factor=None)

    command("best-known", "table8-04", "--remake", "made")
    after, dated = read_record(file), with_due_dates(case.instance, 1.3)
    assert (after.index, after.due_factor) == (good.index, 1.3)
    assert after.makespan.value == brute_force.optimum(case.instance, "makespan")
    assert after.tardiness.value == brute_force.optimum(dated, "tardiness")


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
