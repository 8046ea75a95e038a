"""Compiling goes on after the call that began it."""

import time
from threading import Event

import pytest

import dfjsp
from dfjsp.core import compiling
from support import cases

# The job cannot end until the test lets it, so no speed of the machine matters.
JOBS = """
import os, pathlib, time
from dfjsp.core.compiling import take_jobs
from toy.kernels import answer

def job():
    with open("begun", "a") as log:
        print(os.getpid(), file=log)
    while not os.path.exists("go"):
        time.sleep(0.02)
    answer(1)
    pathlib.Path("done").touch()

def compiler(folder, first):
    take_jobs({"toy": job}, folder, first)

def broken(folder, first):
    os._exit(1)
"""
# A search that is given up as soon as the job has begun.
GIVEN_UP = """
import os, jobs
from math import inf
from dfjsp.core.budget import Budget
from dfjsp.core.compiling import Watch, watching
from dfjsp.core.guard import guarded
budget = Budget(inf)
with watching(Watch({"toy": jobs.job}, jobs.compiler)) as watch:
    give_up = lambda: watch.missed and os.path.exists("begun") and budget.interrupt.set()
    print(guarded(lambda: jobs.answer(21), budget, give_up))
"""
PATIENT = """
import jobs
from dfjsp.core.compiling import Watch, watching
with watching(Watch({{"toy": jobs.job}}, jobs.{})):
    print(jobs.answer(21))
"""


@pytest.fixture
def go(toy):
    (toy.folder / "jobs.py").write_text(JOBS)
    yield toy.folder / "go"
    (toy.folder / "go").touch()


def test_compiling_outlasts_the_program_and_a_second_one_does_not_repeat_it(toy, go):
    for _ in range(2):
        printed, said = toy.run(GIVEN_UP)
        assert (printed, said.count("Compiling"), "Traceback" in said) == ("False", 1, False)
    assert len((toy.folder / "begun").read_text().split()) == 1
    assert not list(toy.cache.rglob("*.nbc"))
    go.touch()
    deadline = time.monotonic() + 180
    while not (toy.folder / "done").exists():
        assert time.monotonic() < deadline, "the compiler never ended"
        time.sleep(0.05)
    assert toy.run() == ("42", "")


def test_a_search_with_time_to_spare_takes_the_kernel_from_the_background(toy, go):
    go.touch()
    printed, _ = toy.run(PATIENT.format("compiler"), NUMBA_DEBUG_CACHE="1")
    assert printed.endswith("\n42")
    assert ("data loaded" in printed, "data saved" in printed) == (True, False)


def test_if_the_background_fails_the_kernel_is_compiled_in_place(toy, go):
    assert toy.run(PATIENT.format("broken"))[0] == "42"
    assert toy.run() == ("42", "")


def test_a_solve_that_loses_its_time_to_compiling_says_so(monkeypatch):
    release = Event()

    def cold(incumbent, budget):
        compiling.announce()
        budget.interrupt.set()
        release.wait()

    monkeypatch.setattr("dfjsp.solver.auto.minimise", cold)
    with pytest.warns(dfjsp.DfjspWarning, match="time went into compiling"):
        result = dfjsp.solve(cases.load("figure3"), "delivery_time", time_limit=None)
    release.set()
    assert result.bound <= cases.expected("figure3")["ideals"]["delivery_time"] <= result.value
