"""The published fronts of Kacem's shops. The files are other people's, so these may skip."""

import pytest

import dfjsp
from dfjsp.exact import cpsat
from support import cases
from support.methods import assert_is_front, needs_cpsat

pytestmark = cases.needs_public

OBJECTIVES = ["makespan", "total_workload", "max_workload"]
FRONTS = {
    "Kacem1": [(11, 32, 10), (11, 34, 9), (12, 32, 8), (13, 33, 7)],
    "Kacem2": [(11, 61, 11), (11, 62, 10), (12, 60, 12)],
    "Kacem3": [(7, 42, 6), (7, 43, 5), (8, 41, 7), (8, 42, 5)],
}


def assert_is_published(name):
    instance = dfjsp.read(cases.PUBLIC / "fjsp" / "kacem" / f"{name}.fjs")
    front = dfjsp.pareto(instance, OBJECTIVES, threads=1, time_limit=None)
    assert_is_front(instance, front, FRONTS[name])


@needs_cpsat
@pytest.mark.parametrize("name", FRONTS)
def test_the_front_is_complete_and_as_published(name):
    assert_is_published(name)


def test_the_smallest_front_without_or_tools(monkeypatch):
    monkeypatch.setattr(cpsat, "available", lambda: False)
    assert_is_published("Kacem1")
