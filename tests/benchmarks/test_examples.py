"""The shipped heuristics run under `compare`, and find the optimum of a tiny problem."""

import shutil
import subprocess
from pathlib import Path

import pytest

from dfjsp.benchmarks import compare
from support.cases import ROOT
from support.clock import HOUR

EXAMPLES = ROOT / "examples"
OPTIONS = {"runs": 1, "run_limit": HOUR, "workers": 1}
FIVE_GENERATIONS = """
import itertools, nsga2
def search(instance, goal, seed, time_limit, front):
    return itertools.islice(nsga2.search(instance, goal, seed, time_limit, front), 5)
"""


def test_differential_evolution_until_it_has_converged():
    table = compare("table8-04", f"{EXAMPLES}/differential_evolution.py:search", **OPTIONS)
    assert table[["hits", "reason"]].to_numpy().tolist() == [[1, ""]]


def test_nsga2():
    pytest.importorskip("pymoo")
    front = ["delivery_time", "quality"]
    shutil.copy(EXAMPLES / "nsga2.py", ".")
    Path("short.py").write_text(FIVE_GENERATIONS)
    table = compare("table8-01", "short.py:search", front=front, **OPTIONS)
    assert table[["front_share", "reason"]].to_numpy().tolist() == [[1, ""]]


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
def test_annealing():
    subprocess.run(["c++", "-std=c++17", "-o", "annealing", EXAMPLES / "annealing.cpp"], check=True)
    words = "cmd:./annealing {instance.tsv} {seed} 0.5 {out.tsv}"
    table = compare("table8-01", words, goal="delivery_time", runs=1, workers=1)
    assert table[["hits", "reason"]].to_numpy().tolist() == [[1, ""]]
