"""Which edits to a file count as a change to one function in it."""

import pytest

from dfjsp.benchmarks.experiment.fingerprints import fingerprint
from dfjsp.benchmarks.experiment.sources import Module

MAIN = """
import random
import helper
from math import floor
EFFORT = 1
OTHER = 2
random.seed(3)
RULES = {}
RULES["a"] = 4
class Rule:
    def rank(self): return floor(5)
class Unused:
    def rank(self): return 6
def used(): return Rule().rank() + EFFORT + RULES["a"]
def called_back(): return 7
def f(instance, goal, seed): return used() + helper.run()
def g(instance, goal, seed): return OTHER + 8
if __name__ == "__main__":
    g(f(9))
"""
HELPER = "from mine import called_back\ndef run(): return 0"


def hashed(old="", new="", more=""):
    sources = {"mine": MAIN + more, "helper": HELPER}
    modules = [Module(n, f"{n}.py", s.replace(old, new).encode()) for n, s in sources.items()]
    return fingerprint(modules, "f")


@pytest.mark.parametrize("number", ["1", "3", "4", "5", "7", "0"])
def test_all_that_the_function_may_use_counts(number):
    assert hashed(number, "99") != hashed() != hashed("from math", "from numpy")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 2", "= 0"),
        ("n 6", "n 0"),
        ("+ 8", "+ 0"),
        ("(9)", "(0)"),
        ("OTHER =", "import os  # A note.\nOTHER ="),
    ],
)
def test_what_only_others_use_does_not_count(old, new):
    assert hashed(old, new) == hashed()


@pytest.mark.parametrize("more", ["RULES['b'] = globals()", "RULES['b'] = g", "@print\ndef h(): g"])
def test_a_function_that_may_be_reached_in_another_way_counts(more):
    assert hashed("+ 8", "+ 0", more) != hashed(more=more)
