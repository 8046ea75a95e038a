"""Tiny shops with a goal that a certificate can hold, and their certificates as documents."""

import json
from random import Random

import dfjsp
from dfjsp.problem.formats.instance_json import instance_to_dict
from dfjsp.verifier import verify
from support import brute_force, strategies

OBJECTIVES = [name for name in brute_force.TWELVE if name != "max_workload"]


def case(seed, **sizes):
    """Half have set-ups or downtime. It is None if the deadlines clash."""
    draw, make = Random(f"goal {seed}"), (strategies.dated_instance, strategies.ruled_instance)
    instance = make[seed % 2](seed, **sizes)
    chosen = draw.sample(OBJECTIVES, draw.randint(2, 3))
    weights = {name: draw.choice([1, 0.44, 0.02, 3]) for name in chosen}
    ideals = {chosen[0]: draw.choice([0, 7.5])} if draw.random() < 0.3 else {}
    single = dfjsp.Single(OBJECTIVES[seed // 4 % len(OBJECTIVES)])
    goal = [single, single, dfjsp.Weighted(weights), dfjsp.Index(weights, ideals)][seed // 2 % 4]
    return (instance, goal) if brute_force.outcomes(instance) else None


def cases(seeds, **sizes):
    return list(filter(None, (case(seed, **sizes) for seed in seeds)))


def certified(instance, goal, file, **options):
    result = dfjsp.solve(instance, goal, certificate=file, threads=1, **options)
    return result, json.loads(file.read_text())


def report(instance, document):
    """The verifier's fractions, or None if it refuses."""
    try:
        return verify.verify(verify.Shop(instance_to_dict(instance)), document)
    except verify.Refusal:
        return None


def is_true(found, instance, goal):
    """Whether enumeration confirms the bound, and any claim to be optimal."""
    optimum, sign = brute_force.optimum(instance, goal), -1 if goal.maximised else 1
    if sign * found["bound"] > sign * optimum:
        return False
    if found["ideals_proven"] and sign * found["value"] < sign * optimum:
        return False
    return not found["optimal"] or found["value"] == optimum
