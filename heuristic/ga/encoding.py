"""Chromosomes (section 4.3.1), and the instance as the arrays that give them meaning."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.plan import plan_routes
from ...core.shop import Ints, Shop, make_shop
from ...core.timing import Rules
from ...problem.due_dates import last_on_time
from ...problem.instance import Instance
from ...problem.numbers import Exact, common_divisor, exact
from ...problem.objectives import ALWAYS_LISTED, OBJECTIVES
from ..selectors.matrix import Floats

Numbers = NDArray[np.int32]

# A gene's unit or machine before repair has drawn one.
UNSET = -1
# How an objective counts the orders' ends, or else the machines' loads.
UNTIMED, SUM, MAX, TARDY, LATE, BUSIEST = range(6)
_KINDS = {None: UNTIMED, "sum": SUM, "max": MAX, "tardy": TARDY, "late": LATE}


class Chromosomes(NamedTuple):
    """The three strings of Figure 6, a row for each chromosome and a column for each gene.

    Units count from 0, and machines from 0 within their unit. A lower key goes first.
    """

    unit: Numbers
    machine: Numbers
    key: Floats


class GeneMap(NamedTuple):
    """What genes can stand for, numbered as in `Shop`.

    Order i has the genes from `first_gene[i]` up to `first_gene[i + 1]`: as many as its longest
    route has operations. A shorter route ignores the rest.
    """

    first_gene: Ints
    first_route: Ints
    route_unit: Ints
    first_operation: Ints
    first_option: Ints
    option_machine: Ints
    option_number: Ints  # The machine's number within its unit, as in a gene.


class Values(NamedTuple):
    """The instance's numbers, with decimals scaled to whole ones so that equal totals are equal.

    From `kind` to `scale`, there is an entry or a row for each objective of the encoding.
    """

    release: Floats
    option_time: Floats
    due: Floats
    last_on_time: Floats
    route_deadline: Floats
    rules: Rules
    kind: Ints
    weight: Floats
    route_terms: Floats
    option_terms: Floats
    scale: Floats  # What the total must be divided by.
    by_option: Ints  # The objectives that have a term for options.
    ticks: float  # What times were multiplied by.


class Encoding(NamedTuple):
    """All that a run needs to know about an instance."""

    shop: Shop
    gene_map: GeneMap
    values: Values


@lru_cache(maxsize=2)  # Experiments make many runs on one instance.
def encode(instance: Instance, objectives: tuple[str, ...] = ALWAYS_LISTED) -> Encoding:
    """Lay out the genes of an instance, whose chromosomes are to get these totals."""
    shop = make_shop(instance)
    a = shop.arrays
    longest = np.maximum.reduceat(np.diff(a.first_operation), a.first_route[:-1])
    option_unit = a.route_unit[a.operation_route[a.option_operation]]
    gene_map = GeneMap(
        first_gene=np.append(0, np.cumsum(longest)),
        first_route=a.first_route,
        route_unit=a.route_unit,
        first_operation=a.first_operation,
        first_option=a.first_option,
        option_machine=a.option_machine,
        option_number=a.option_machine - a.first_machine[option_unit],
    )
    return Encoding(shop, gene_map, _values(shop, objectives))


def genes_of(encoding: Encoding, options: Ints) -> Ints:
    """The gene of each option's operation."""
    a, routes = encoding.shop.arrays, plan_routes(encoding.shop, options)
    place = a.option_operation[options] - a.first_operation[routes]
    return np.asarray(encoding.gene_map.first_gene[a.route_order[routes]] + place)


def blank_chromosomes(gene_map: GeneMap, count: int) -> Chromosomes:
    """Room for `count` chromosomes."""
    shape = (count, int(gene_map.first_gene[-1]))
    return Chromosomes(
        np.full(shape, UNSET, np.int32), np.full(shape, UNSET, np.int32), np.zeros(shape)
    )


def _values(shop: Shop, names: tuple[str, ...]) -> Values:
    orders, objectives = shop.instance.orders, [OBJECTIVES[name] for name in names]
    routes = list(zip(shop.route_orders, shop.routes, strict=True))
    release = [exact(order.release) for order in orders]
    time = [exact(option.time) for option in shop.options]
    terms = [
        (list(starmap(o.route, routes)) if o.route else [0] * len(routes),
         list(map(o.option, shop.options)) if o.option else [0] * len(time))
        for o in objectives
    ]  # fmt: skip
    has_due = any(o.needs_due for o in objectives)
    dates = [order.due or 0 if has_due else 0 for order in orders]
    due = list(map(exact, dates))
    last_ends = [
        last_on_time(order.deadline) - exact(route.transport_time)
        for order, route in routes
        if order.deadline is not None
    ]
    timed = [each for o, pair in zip(objectives, terms, strict=True) if o.ends for each in pair]
    book = shop.rule_book
    waits = list(map(exact, (*book.lengths, *(end for _, end in book.stops))))
    ticks = _whole_factor(release, time, due, waits, *timed)
    scale = [
        ticks if o.ends or o.busiest else _whole_factor(*t)
        for o, t in zip(objectives, terms, strict=True)
    ]
    by_route, by_option = (np.array(list(map(_scaled, t, scale))) for t in zip(*terms, strict=True))
    weights = [list(map(o.weight, orders)) for o in objectives]
    whole = list(map(_whole_factor, weights))
    deadline = np.full(len(routes), np.inf)
    deadline[[order.deadline is not None for order, _ in routes]] = _scaled(last_ends, ticks)
    return Values(
        release=_scaled(release, ticks),
        option_time=_scaled(time, ticks),
        due=_scaled(due, ticks),
        last_on_time=_scaled(list(map(last_on_time, dates)), ticks),
        route_deadline=deadline,
        rules=book.timed(lambda time: float(time * ticks), float),
        kind=np.array([_KINDS[o.ends] + o.busiest * BUSIEST for o in objectives]),
        weight=np.array(list(map(_scaled, weights, whole))),
        route_terms=by_route,
        option_terms=by_option,
        scale=np.array(
            [
                w * (1.0 if o.ends == "late" else s)
                for o, w, s in zip(objectives, whole, scale, strict=True)
            ]
        ),
        by_option=np.flatnonzero(by_option.any(axis=1)),
        ticks=float(ticks),
    )


def _whole_factor(*lists: Sequence[Exact]) -> int:
    """The least factor that makes all numbers whole, or 1 if the products would not fit a float."""
    distinct = {number for numbers in lists for number in numbers}
    factor = common_divisor(distinct).denominator
    return 1 if factor * max(1, max(distinct), -min(distinct)) > 2**53 else factor


def _scaled(numbers: Sequence[Exact], factor: int) -> Floats:
    return np.array([float(number * factor) for number in numbers])
