"""Simulated annealing of one plan, or of one child after another."""

from typing import NamedTuple

import numpy as np

from ...core.kernel import inner, kernel
from ...core.randomness import below, uniform
from ...core.shop import Arrays, Ints
from .critical import move_critical
from .justification import justify
from .lists import (
    ENDS,
    LOAD,
    OVERRUN,
    PEAKS,
    WORK,
    CostRows,
    Lists,
    Work,
    copy_span,
    copy_unit,
    settle,
    sort_trial,
    time_unit,
    total,
    total_cost,
)
from .moves import move_operation, move_order
from .population import Population, admit, breed, describe

_STEPS_BETWEEN_SORTS = 40


class Heat(NamedTuple):
    """How to anneal.

    Attributes:
        cooling: The last temperature as a share of the first.
        penalty, pull: The energy of a tick past a deadline, and of a tick of any end.
        order_moves, critical_moves: Their shares of the steps.
        period: The steps from one justification to the next, or 0 for none.
    """

    temperature: float
    cooling: float
    penalty: float
    pull: float
    order_moves: float
    critical_moves: float
    period: int = 0


@inner
def _energy(rows: CostRows, totals: Ints, orders: int, heat: Heat) -> float:
    """The cost, with a slope on its plateaus: all units and orders should end early."""
    ends, slope = total(totals, ENDS), 0.0
    for peak in range(totals.shape[1] - PEAKS):
        slope += total(totals, PEAKS + peak) / len(totals) + rows.peak_rate[0, peak] * ends / orders
    if rows.workload[0]:
        slope += rows.workload[0] * total(totals, LOAD) / len(totals)
        slope += rows.spread * total(totals, WORK)
    pull = heat.pull * ends + heat.penalty * total(totals, OVERRUN)
    return float(total_cost(rows, totals, 0) + 0.2 * slope + pull)


@inner
def _keeps_limits(a: Arrays, rows: CostRows, work: Work) -> bool:
    """Leaves the trial's totals in the goal's costs, as it found them."""
    keeps = True
    for row in range(len(rows.cap) - 1, -1, -1):
        for unit in range(len(work.totals)):
            time_unit(a, rows, work, unit, row)
        keeps &= row == 0 or total_cost(rows, work.trial_totals, row) <= rows.cap[row]
    return keeps


@kernel
def anneal(
    a: Arrays, rows: CostRows, lists: Lists, work: Work, best: Lists, people: Population,
    cutoff: int, heat: Heat, steps: int, children: int, distance: float,
) -> int:  # fmt: skip
    """Take `steps` steps from the lists, or from each of so many children.

    A child's best plan may enter the population. Without children, the best plan that is cheaper
    than `cutoff` is copied to `best`. Its cost is returned.
    """
    cost = cutoff
    for _ in range(max(children, 1)):
        if children:
            breed(a, rows, people, lists, work)
        cost = _cool(a, rows, lists, work, best, cutoff, heat, steps)
        if children and cost < cutoff:
            _take_up(a, rows, best, work)
            describe(a, people, len(people.option) - 1, best, work.starts)
            admit(people, cost, distance)
    return cost


@inner
def _take_up(a: Arrays, rows: CostRows, lists: Lists, work: Work) -> None:
    """Time the lists, and make the trial the same."""
    copy_span(lists.route, work.trial.route, 0, len(lists.route))
    for unit in range(len(lists.length)):
        copy_unit(lists, work.trial, unit)
        time_unit(a, rows, work, unit, 0)
        settle(lists, work, unit, True)


@inner
def _cool(
    a: Arrays, rows: CostRows, lists: Lists, work: Work, best: Lists,
    cutoff: int, heat: Heat, steps: int,
) -> int:  # fmt: skip
    """The lists may miss deadlines on the way, but `best` never does."""
    orders, units = len(lists.route), len(lists.length)
    _take_up(a, rows, lists, work)
    energy, temperature = _energy(rows, work.totals, orders, heat), heat.temperature
    cooling = heat.cooling ** (1 / steps)
    for step in range(steps):
        order, temperature = below(work.random, orders), temperature * cooling
        home = unit = a.route_unit[lists.route[order]]
        if step % _STEPS_BETWEEN_SORTS == 0:
            sort_trial(work, home)
            settle(lists, work, home, True)
        kind, justifies = uniform(work.random), heat.period > 0 and step % heat.period == 0
        whole = kind < heat.order_moves and not justifies
        if justifies:
            justify(a, rows, work, home)
        elif whole:
            unit = move_order(a, lists, work, order)
        elif kind < heat.order_moves + heat.critical_moves:
            if not move_critical(a, rows, lists, work, home):
                copy_unit(lists, work.trial, home)
                continue
        elif not move_operation(a, rows, lists, work, home):
            continue
        time_unit(a, rows, work, home, 0)
        if unit != home:
            time_unit(a, rows, work, unit, 0)
        tried = _energy(rows, work.trial_totals, orders, heat)
        rise = tried - energy
        accept = rise <= 0 or rise < -temperature * np.log(uniform(work.random))
        accept = accept and (len(rows.cap) == 1 or _keeps_limits(a, rows, work))
        settle(lists, work, home, accept)
        if whole:
            settle(lists, work, unit, accept)
            source, target = (work.trial, lists) if accept else (lists, work.trial)
            copy_span(source.route, target.route, 0, orders)
        if accept:
            energy = tried
            if total_cost(rows, work.totals, 0) < cutoff and not total(work.totals, OVERRUN):
                cutoff = total_cost(rows, work.totals, 0)
                copy_span(lists.route, best.route, 0, orders)
                for unit in range(units):
                    copy_unit(lists, best, unit)
    return cutoff
