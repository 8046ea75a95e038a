"""The shipped best known results."""

import pandas as pd
import pytest

import dfjsp
from dfjsp import data
from dfjsp.data import best_known
from dfjsp.data.best_known.records import content_digest
from dfjsp.problem.due_dates import with_due_dates
from support import cases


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
    dated = with_due_dates(instance, record.due_factor)
    for objective in "makespan", "tardiness":
        best, verdict = (
            getattr(record, objective),
            dfjsp.check(dated, getattr(record, objective).schedule),
        )
        assert verdict.violations == ()
        assert dfjsp.Single(objective).value(dated, verdict.objectives) == best.value >= best.bound
        assert best.proven == (best.value == best.bound)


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
    parts = "core", "heuristic", "milp", "exact", "solver"
    sources = [file for part in parts for file in (cases.ROOT / part).rglob("*.py")]
    assert {file.relative_to(cases.ROOT).parts[0] for file in sources} == set(parts)
    assert [file for file in sources if "best_known" in file.read_text()] == []
