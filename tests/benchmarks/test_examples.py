"""The shipped heuristics run under `compare`, and find the optimum of a tiny problem."""

import shutil
import subprocess

import pytest

from dfjsp.benchmarks import compare
from support.cases import ROOT

EXAMPLES = ROOT / "examples"
OPTIONS = {"runs": 1, "run_limit": 1.5, "workers": 1}


def test_differential_evolution():
    table = compare("table8-04", f"{EXAMPLES}/differential_evolution.py:search", **OPTIONS)
    assert table[["hits", "reason"]].to_numpy().tolist() == [[1, ""]]


def test_nsga2():
    pytest.importorskip("pymoo")
    front = ["delivery_time", "quality"]
    table = compare("table8-01", f"{EXAMPLES}/nsga2.py:search", front=front, **OPTIONS)
    assert table[["front_share", "reason"]].to_numpy().tolist() == [[1, ""]]


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
def test_annealing():
    subprocess.run(["c++", "-std=c++17", "-o", "annealing", EXAMPLES / "annealing.cpp"], check=True)
    words = "cmd:./annealing {instance.tsv} {seed} 0.2 {out.tsv}"
    table = compare("table8-01", words, goal="delivery_time", runs=1, workers=1)
    assert table[["hits", "reason"]].to_numpy().tolist() == [[1, ""]]
