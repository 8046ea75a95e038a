"""Whatever is done to a certificate or its instance, the verifier refuses or tells the truth.

`DAMAGE_CHECKS=400` draws more shops.
"""

import copy
import os
from fractions import Fraction
from random import Random

import pytest

import dfjsp
from dfjsp.problem.formats.instance_json import instance_from_dict, instance_to_dict
from dfjsp.problem.formats.result_json import goal_from_dict
from dfjsp.verifier import verify
from support import brute_force
from support.certificates import cases, certified, is_true, report

SEEDS = range(int(os.environ.get("DAMAGE_CHECKS", 24)))
# The fraction is one that a float holds, since enumeration gets a goal's weights as floats.
JUNK = [None, True, -1, 0, 2**70, 0.5, "", "3/8", "makespan", [], {}, [[]], ["close"], ["alone"]]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    file = tmp_path_factory.mktemp("made") / "proof.json"
    found = cases(SEEDS, max_operations=2)
    return [(instance, certified(instance, goal, file)[1]) for instance, goal in found]


def places(value):
    """Each list or object within the value, with each of its keys."""
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def proofs(document):
    return [document["proof"], *(ideal["proof"] for ideal in document["ideals"].values())]


def bolder(document, draw):
    document = copy.deepcopy(document)
    proof = draw.choice(proofs(document))
    rise = draw.choice([Fraction(1, 10**9), Fraction(proof["unit"]), 1])
    proof["bound"] = str(Fraction(str(proof["bound"])) + rise)
    return document


def damaged(document, draw):
    document = bolder(document, draw) if draw.random() < 0.3 else copy.deepcopy(document)
    for _ in range(draw.randint(1, 2)):
        owner, key = draw.choice(list(places(document)))
        if type(owner[key]) in (int, float) and draw.random() < 0.8:
            owner[key] = draw.choice([owner[key] + 1, owner[key] - 1, 2 * owner[key], 0, 1])
        elif draw.random() < 0.4:
            del owner[key]
        else:
            owner[key] = copy.deepcopy(draw.choice(JUNK))
    return document


def changed(instance, draw):
    """Mostly easier, since the schedule then stays feasible and the old bound becomes false."""
    document = instance_to_dict(instance)
    numbers = [(owner, key) for owner, key in places(document) if type(owner[key]) in (int, float)]
    for owner, key in draw.sample(numbers, draw.randint(1, 3)):
        owner[key] = draw.choice([0, owner[key] // 2, max(0, owner[key] - 1), owner[key] + 1])
    try:
        return instance_from_dict(document)
    except dfjsp.InputError:
        return instance


def verdicts(pairs):
    """How many are refused, true and false."""
    counts = dict.fromkeys((None, True, False), 0)
    for instance, document in pairs:
        found = report(instance, document)
        counts[found and is_true(found, instance, goal_from_dict(found["goal"]))] += 1
    return counts.values()


def test_a_damaged_certificate_proves_nothing_false(made):
    draw = Random(0)
    pairs = [(instance, damaged(proof, draw)) for instance, proof in made for _ in range(25)]
    refused, true, false = verdicts(pairs)
    assert (false, refused > len(made), true > len(made)) == (0, True, True)


def test_a_certificate_proves_nothing_false_of_a_changed_instance(made):
    draw = Random(0)
    pairs = [(changed(instance, draw), proof) for instance, proof in made for _ in range(10)]
    refused, true, false = verdicts(pairs)
    assert (false, refused > len(made), true > len(made)) == (0, True, True)


def test_a_verifier_that_is_one_unit_too_eager_is_caught(made, monkeypatch):
    draw, most = Random(0), verify.Grid.most
    pairs = [(instance, bolder(proof, draw)) for instance, proof in made for _ in range(3)]
    assert [*verdicts(pairs)][2] == 0
    monkeypatch.setattr(verify.Grid, "most", lambda grid, *given: most(grid, *given) - grid.fine)
    assert [*verdicts(pairs)][2] > 0


def test_any_grid_and_prices_lose_no_schedule(made):
    """Nothing here comes from the prover, which would choose only grids that suit it."""
    draw, barred = Random(0), 0
    for instance, document in made:
        name = draw.choice(verify.END_SUMS)
        shop, factors = verify.Shop(instance_to_dict(instance)), {name: Fraction(1)}
        above = brute_force.optimum(instance, name) + Fraction(1, 1000)
        for _ in range(4):
            slot, unit = (draw.choice([1, 3, Fraction(1, 2), Fraction(7, 10)]) for _ in "su")
            scales = {"slot": slot, "unit": unit, "horizon": draw.randint(1, 40), "fine": 3}
            starts = verify.Starts(verify.Grid(shop, factors, verify.Record(**scales)))
            size = len(shop.machines) * starts.grid.width
            node = verify.np.arange(len(starts.slot)), verify.np.zeros(size, int), {}
            for _ in range(4):
                prices = ["prices", 1, [0] * size, [draw.randint(-1, 1) for _ in range(size)]]
                for step in prices, ["alone"], ["sure"]:
                    [node] = verify.after(step, node, starts, above)
            assert len(node[0]), (document["instance"], name, scales)
            barred += len(starts.slot) - len(node[0])
    assert barred
