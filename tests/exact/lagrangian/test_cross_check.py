"""`lagrangian` against CP-SAT on congested shops. CROSS_CHECKS=1000 makes the long run."""

import os

import pytest

from dfjsp import solve
from dfjsp.exact import cpsat
from dfjsp.exact.lagrangian import end_tree, lanes, sequencing, tree
from support.congested import case, dated_case, parallel_case, ruled_case
from support.methods import without_beams

pytest.importorskip("ortools")

COUNT = int(os.environ.get("CROSS_CHECKS", "12"))
PEER_SECONDS = 10 if "CROSS_CHECKS" in os.environ else None
PROVEN = ("optimal", "infeasible")
SMALL = [seed for seed in range(200) if len(case(seed)[0].orders) == 4]


def values(result):
    return [] if result.value is None else [result.value, *(stage.value for stage in result.stages)]


def agree(seed, make=case):
    instance, goal = make(seed)
    ours = solve(instance, goal, method="lagrangian", time_limit=None)
    theirs = solve(instance, goal, method="cpsat", time_limit=PEER_SECONDS)
    if PEER_SECONDS and theirs.status not in PROVEN:
        pytest.skip("CP-SAT found no proof to compare with")
    assert theirs.status in PROVEN
    same_values = values(ours) == pytest.approx(values(theirs), rel=0, abs=1e-7)
    return ours.status == theirs.status and same_values


@pytest.fixture(autouse=True)
def _no_head_start(monkeypatch):
    """Started from the optimum, a method that prunes wrongly would still look right."""
    monkeypatch.setattr("dfjsp.solver.auto.head_start", lambda incumbent, budget: None)


@pytest.mark.parametrize("seed", range(COUNT))
def test_both_methods_prove_the_same_optimum(seed):
    assert agree(seed)


@pytest.mark.parametrize("seed", range(COUNT))
def test_both_methods_agree_on_due_dates_and_deadlines(seed):
    assert agree(seed, dated_case)


@pytest.mark.parametrize("seed", range(COUNT))
def test_both_methods_agree_on_setups_and_downtime(seed):
    assert agree(seed, ruled_case)


@pytest.mark.parametrize("make", [case, dated_case, ruled_case, parallel_case])
@pytest.mark.parametrize("seed", range(COUNT if PEER_SECONDS else 5))
def test_both_methods_agree_without_beams(monkeypatch, make, seed):
    without_beams(monkeypatch, width=64)
    assert agree(seed, make)


@pytest.mark.parametrize("make", [case, dated_case, ruled_case])
@pytest.mark.parametrize("seed", range(COUNT if PEER_SECONDS else 2))
def test_both_methods_agree_by_propagation_alone(monkeypatch, make, seed):
    monkeypatch.setattr(cpsat, "minimise", cpsat.propagate)
    assert agree(seed, make)


@pytest.mark.filterwarnings("ignore:a checked schedule beats")
def test_the_cross_check_catches_an_invalid_lane(monkeypatch):
    valid = lanes.fill_lane

    def too_dear(grid, to_go, *arguments):
        valid(grid, to_go._replace(unused=to_go.unused // 2), *arguments)

    without_beams(monkeypatch)
    monkeypatch.setattr(lanes, "fill_lane", too_dear)
    assert not all(map(agree, SMALL))


@pytest.mark.filterwarnings("ignore:a checked schedule beats")
def test_the_cross_check_catches_a_pool_that_is_too_small(monkeypatch):
    valid = end_tree.make_table

    def too_small(context, routes):
        table = valid(context, routes)
        return table._replace(size=table.size.clip(max=1))

    without_beams(monkeypatch)
    monkeypatch.setattr(end_tree, "make_table", too_small)
    assert not all(agree(seed, parallel_case) for seed in range(60))


@pytest.mark.filterwarnings("ignore:a checked schedule beats")
def test_the_cross_check_catches_an_invalid_rule_for_routes(monkeypatch):
    valid = tree.route_bounds

    def exaggerated(context, routes, priced):
        return priced.bound + 1000 * (valid(context, routes, priced) - priced.bound)

    monkeypatch.setattr(tree, "route_bounds", exaggerated)
    assert not all(map(agree, SMALL))


def test_the_cross_check_catches_a_beam_taken_for_a_proof(monkeypatch):
    def forgetful(grid, to_go, root, cutoff, width, stop):
        found = sequencing.search(grid, to_go, root, cutoff, 1, stop)
        return found._replace(bound=min(found.cost, cutoff))

    monkeypatch.setattr("dfjsp.exact.lagrangian.loads.search", forgetful)
    assert not all(map(agree, SMALL))
