"""Representation, decoding, crossover, mutation and repair (sections 4.3.1 and 4.3.2)."""

from collections import Counter
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, strategies as st

from dfjsp import data
from dfjsp.benchmarks.generator import generate
from dfjsp.core.plan import to_schedule
from dfjsp.heuristic.ga import GASettings, kernels
from dfjsp.heuristic.ga.encoding import Chromosomes, encode
from dfjsp.heuristic.ga.pool import Pool
from dfjsp.problem.checker import check
from dfjsp.problem.objectives import OBJECTIVES, PAPER_OBJECTIVES
from dfjsp.problem.schedule import Schedule, Step
from support import strategies

FIGURE6 = {
    "units": [1, 1, 1, 2, 2, 1, 1, 1, 2, 3, 3],
    "machines": [2, 1, 3, 2, 3, 2, 2, 3, 1, 2, 1],
    "keys": [0.08, 0.34, 0.14, 0.23, 0.37, 0.11, 0.63, 0.52, 0.82, 0.98, 0.07],
}


def figure6_with(seed=0, **changes):
    """Figure 6's chromosome, with {gene: value} changes, as row 0 of a pool."""
    pool = Pool(encode(data.load("figure3")), GASettings(), seed)
    for string, (name, values) in zip(pool.genes, FIGURE6.items(), strict=True):
        values = [changes.get(name, {}).get(gene, value) for gene, value in enumerate(values)]
        string[0] = np.array(values) - (name != "keys")
    return pool


def verdict_of(pool, row=0):
    shop = pool.encoding.shop
    return check(shop.instance, to_schedule(shop, pool.plan(row)))


def by_the_rule(instance, units, machines, keys):
    """The rule in plain words. The checker then starts each step as early as it can."""
    queues, gene = [], 0
    for order in instance.orders:
        unit = instance.units[units[gene]]
        (route,) = (route for route in order.routes if route.unit == unit.name)
        queues.append(
            [
                (keys[g], Step(order.name, g - gene + 1, unit.name, unit.machines[machines[g]]))
                for g in range(gene, gene + len(route.operations))
            ]
        )
        gene += max(len(route.operations) for route in order.routes)
    steps = []
    while queues := [queue for queue in queues if queue]:
        steps.append(min(queues, key=lambda queue: queue[0][0]).pop(0)[1])
    return check(instance, Schedule(tuple(steps)))


def offspring(length, crossovers, mutations):
    """Unrepaired children of two parents. Every entry tells its parent and its place."""
    count = crossovers + mutations
    labels = np.zeros((2 + count, length), np.int32)
    labels[:2] = np.arange(2 * length).reshape(2, length)
    genes = Chromosomes(labels.copy(), labels.copy(), labels.astype(float))
    rows, twins = np.arange(2 + count), np.zeros(count, np.int64)
    kernels.breed(genes, rows[:2], rows[2:], crossovers, twins, np.random.default_rng(0))
    assert (genes.unit[:2] == labels[:2]).all(), "parents stay as they are"
    assert (genes.unit == genes.machine).all() and (genes.unit == genes.key).all(), "whole genes"
    return genes.unit[2:]


def test_figure_6_decodes_though_its_keys_contradict_the_sequences():
    verdict = verdict_of(figure6_with())
    assert verdict.feasible
    assert [delivery.delivered for delivery in verdict.deliveries] == [9, 10, 11, 9, 9]
    assert [verdict.objectives[name] for name in PAPER_OBJECTIVES] == [48, 26, 80, 17, 22]


def test_table_2_is_figure_6_with_o31_before_o11():
    verdict = verdict_of(figure6_with(keys={5: 0.01}))
    assert [delivery.delivered for delivery in verdict.deliveries] == [10, 10, 12, 9, 9]
    assert set(verdict.schedule) == set(
        check(data.load("figure3"), data.resolve_schedule("figure3-table2")).schedule
    )


def test_an_order_has_the_genes_of_its_longest_route_and_a_shorter_one_ignores_the_rest():
    # O3 has three operations in MU1 and two in MU2.
    in_mu2 = {"units": {5: 2}}
    one = verdict_of(figure6_with(**in_mu2))
    other = verdict_of(figure6_with(**in_mu2, machines={7: 1}, keys={7: 0.0}))
    assert [step.operation for step in one.schedule if step.order == "O3"] == [1, 2]
    assert one.feasible and one.schedule == other.schedule


def test_repair_gives_an_order_the_unit_of_its_first_gene():
    pool = figure6_with(units={1: 3, 2: 2})
    assert verdict_of(pool).objectives.delivery_time == 48
    assert (pool.genes.unit[0] + 1).tolist() == FIGURE6["units"]
    assert (pool.genes.machine[0] + 1).tolist() == FIGURE6["machines"]


@pytest.mark.parametrize(
    ("string", "gene", "wrong", "allowed"),
    [("machines", 1, 3, {1, 2}), ("machines", 6, 1, {2, 3}), ("units", 9, 2, {1, 3})],
)
def test_repair_redraws_what_cannot_do_the_work(string, gene, wrong, allowed):
    drawn = set()
    for seed in range(20):
        pool = figure6_with(seed, **{string: {gene: wrong}})
        assert verdict_of(pool).feasible
        drawn.add((pool.genes.unit if string == "units" else pool.genes.machine)[0, gene] + 1)
    assert drawn == allowed


def test_a_crossover_makes_one_child_by_one_cut_or_two_with_equal_chance():
    children = offspring(6, crossovers=2000, mutations=0)
    assert (children % 6 == np.arange(6)).all(), "genes keep their places"
    patterns = Counter(tuple(child // 6 != child[0] // 6) for child in children)
    cuts = Counter()
    for pattern, count in patterns.items():
        cuts[len(list(groupby(pattern))) - 1] += count
    assert set(cuts) == {1, 2}
    assert cuts[1] == pytest.approx(1000, abs=90)  # Four standard deviations.
    assert len(patterns) == 5 + 10, "every cut and every pair of cuts occurs"


def test_a_mutation_swaps_two_whole_genes():
    swaps = set()
    for child in offspring(6, crossovers=0, mutations=500):
        assert sorted(child) == list(range(child.min(), child.min() + 6))
        one, other = np.flatnonzero(child % 6 != np.arange(6))
        swaps.add((one, other))
    assert len(swaps) == 15


@pytest.mark.parametrize("length", [1, 2])
def test_the_shortest_chromosomes_breed(length):
    for child in offspring(length, crossovers=20, mutations=20):
        assert sorted(child % length) == list(range(length))


def assert_pool_follows_the_rule(instance, seed):
    pool = Pool(
        encode(instance, tuple(OBJECTIVES)), GASettings(population=6, mutation_rate=0.5), seed
    )
    rows = np.arange(len(pool.totals))
    pool.fill(rows[:6])
    for _ in range(8):  # Long enough for keys to tie and for children to equal their parents.
        pool.breed(rows[:6], rows[6:])
        rows = np.roll(rows, 3)
    for row in rows:
        *totals, overrun = pool.totals[row].tolist()
        expected = by_the_rule(instance, *(string[row] for string in pool.genes))
        assert expected.feasible == (overrun == 0)
        assert all("after its deadline" in violation for violation in expected.violations)
        assert totals == [expected.objectives[name] for name in OBJECTIVES]
        assert set(verdict_of(pool, row).schedule) == set(expected.schedule)


@given(strategies.instances(max_orders=5, max_units=3, max_machines=3), st.integers(0, 99))
def test_every_chromosome_is_repaired_decoded_and_totalled_by_the_rule(instance, seed):
    assert_pool_follows_the_rule(instance, seed)


@given(strategies.dated_instances(max_orders=5, max_machines=3), st.integers(0, 99))
def test_due_dates_deadlines_and_weights_are_totalled_by_the_rule(instance, seed):
    assert_pool_follows_the_rule(instance, seed)


def test_long_chromosomes_follow_the_rule():
    assert_pool_follows_the_rule(generate("table6-12", eligibility=0.6, release=(0, 200)), 0)
