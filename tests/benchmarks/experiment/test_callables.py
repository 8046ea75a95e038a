"""A user's callable as bytes, and its fingerprint."""

import pickle
from functools import partial

from dfjsp.benchmarks.experiment.callables import pack


def defined(source, file="cell"):
    namespace = {"__name__": "__main__"}
    exec(compile(source, file, "exec"), namespace)
    return namespace["f"]


CELL = """
from functools import cache
LIMIT = 3
NAMES = {"a", "b", "c"}
class Rule:
    def rank(self): return 4
@cache
def helper(n): return helper(n - 1) if n else 5
def f(instance, goal, seed, effort=6): return [LIMIT + helper(2) + Rule().rank() for _ in NAMES]
"""


def test_a_callables_fingerprint_follows_its_code_and_all_it_uses_but_not_its_place():
    packed, fingerprint = pack(defined(CELL))
    assert pickle.loads(packed)(None, None, 0) == [12, 12, 12]
    assert pack(defined("# A comment.\nUNUSED = 1" + CELL, "another cell"))[1] == fingerprint
    edits = [("= 3", "= 9"), ("4", "9"), ("5", "9"), ("6", "9"), ('"c"', '"d"'), ("T +", "T -")]
    assert len({fingerprint, *(pack(defined(CELL.replace(*edit)))[1] for edit in edits)}) == 7
    assert pack(partial(defined(CELL), 1))[1] != pack(partial(defined(CELL), 2))[1]
