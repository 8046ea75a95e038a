"""The literature's optima. The files are other people's, so these skip without them."""

import csv
import re

import pytest

import dfjsp
from dfjsp.exact import cpsat
from support import cases

pytestmark = cases.needs_public


def published():
    if cases.PUBLIC is None:
        return {}
    with (cases.PUBLIC / "index.csv").open(encoding="utf-8") as index:
        rows = list(csv.DictReader(index))
    return {row["path"]: int(row["optimal_makespan"]) for row in rows if row["optimal_makespan"]}


OPTIMA = published()


@pytest.mark.skipif(not cpsat.available(), reason="needs the extra cpsat")
@pytest.mark.parametrize("path", OPTIMA)
def test_the_default_method_proves_the_published_optimum(path):
    result = dfjsp.solve(dfjsp.read(cases.PUBLIC / path), "makespan", time_limit=None)
    assert (result.status, result.value, result.bound) == ("optimal", OPTIMA[path], OPTIMA[path])


@pytest.mark.parametrize("path", [p for p in OPTIMA if re.search(r"SFJS|Kacem1|I_2_[46]_", p)])
def test_the_precedence_model_proves_the_small_ones(path):
    instance = dfjsp.read(cases.PUBLIC / path)
    result = dfjsp.solve(instance, "makespan", method="compact", time_limit=None, threads=1)
    assert (result.status, result.value) == ("optimal", OPTIMA[path])


def test_the_weighted_tardiness_of_lawrences_smallest_shops():
    folder = cases.PUBLIC / "lawrence"
    with (folder / "tardiness.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["size"] == "10x5"]
    assert rows
    for row in rows:
        [path] = folder.glob(f"{row['instance']}.*")
        instance = dfjsp.read(path, due_factor=float(row["due_factor"]))
        result = dfjsp.solve(instance, "tardiness", time_limit=None)
        assert (result.status, result.value) == ("optimal", int(row["upper"])), row
