"""Machine order, gaps and tolerances, against plain searches over whole times."""

from itertools import count, pairwise
from random import Random

import pytest
from msgspec.structs import replace

from dfjsp.problem.checker import check
from dfjsp.problem.schedule import Schedule, Step
from support.strategies import random_instance


def drawn(seed):
    """An instance, its steps in any order, and the time and release of each."""
    instance, random = random_instance(seed, max_orders=4, decimals=False), Random(seed)
    facts = {}
    for order in instance.orders:
        route = random.choice(order.routes)
        for number, options in enumerate(route.operations, 1):
            option = random.choice(options)
            facts[Step(order.name, number, route.unit, option.machine)] = option.time, order.release
    return instance, random.sample(list(facts), len(facts)), facts


def starts_of(verdict):
    return {replace(step, start=None, end=None): step.start for step in verdict.schedule}


def longest_paths(steps, facts):
    """Push starts until all precedences hold. None if they never settle."""
    arcs = [
        (a, b) for a in steps for b in steps if (a.order, a.operation + 1) == (b.order, b.operation)
    ]
    for place in {(step.unit, step.machine) for step in steps}:
        arcs += pairwise(s for s in steps if (s.unit, s.machine) == place and facts[s][0])
    starts = {step: facts[step][1] for step in steps}
    for _ in range(len(steps) + 1):
        late = [(a, b) for a, b in arcs if starts[a] + facts[a][0] > starts[b]]
        if not late:
            return starts, arcs
        for a, b in late:
            starts[b] = max(starts[b], starts[a] + facts[a][0])
    return None, arcs


def test_machine_order_gives_the_longest_paths_or_a_true_circle():
    circles = 0
    for seed in range(300):
        instance, steps, facts = drawn(seed)
        starts, arcs = longest_paths(steps, facts)
        verdict = check(instance, Schedule(steps), machine_order=True)
        if starts is None:
            circles += 1
            assert verdict.objectives is None
            assert ["in a circle" in text for text in verdict.violations] == [True]
            named = [step for step in steps if (step.order, step.operation) in verdict.faulty]
            assert named
            assert all(any((other, step) in arcs for other in named) for step in named)
        else:
            assert (verdict.feasible, starts_of(verdict)) == (True, starts)
    assert 30 < circles < 270


def test_each_operation_takes_the_first_moment_at_which_it_fits():
    for seed in range(200):
        instance, steps, facts = drawn(seed)
        steps.sort(key=lambda step: step.operation)
        taken, ready, starts = set(), {}, {}
        for step in steps:
            time, release = facts[step]
            for start in count(ready.get(step.order, release)):
                moments = {(step.unit, step.machine, t) for t in range(start, start + time)}
                if not moments & taken:
                    break
            taken |= moments
            starts[step], ready[step.order] = start, start + time
        assert starts_of(check(instance, Schedule(steps), fill_gaps=True)) == starts
        some = [replace(s, start=starts[s]) if n % 2 else s for n, s in enumerate(steps)]
        assert starts_of(check(instance, Schedule(some), fill_gaps=True)) == starts


@pytest.mark.parametrize("stretch", [1, 3])
def test_a_tolerance_forgives_noise_and_times_the_same_sequences_exactly(stretch):
    refused = 0
    for seed in range(100):
        instance, steps, _ = drawn(seed)
        exact, random = check(instance, Schedule(steps)), Random(seed)
        noisy = [
            replace(s, start=stretch * s.start + random.uniform(-0.04, 0.04), end=None)
            for s in exact.schedule
        ]
        verdict = check(instance, Schedule(noisy), tolerance=0.1)
        assert (verdict.schedule, verdict.objectives) == (exact.schedule, exact.objectives)
        refused += not check(instance, Schedule(noisy), tolerance=0.001).feasible
    assert refused > 30
