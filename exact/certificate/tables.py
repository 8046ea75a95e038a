"""The verifier's grid, chosen to suit a goal, in the form that the search for prices takes."""

from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

import numpy as np

from ...core.shop import Ints
from ...problem.numbers import common_divisor
from ...verifier import verify
from ..deadline.fixing import slack_at
from ..deadline.starts import BLOCK, Quanta, Slots, Starts

# What the dearest schedule costs in the search for prices. It leaves room for them in 32 bits.
_ROUGH_CEILING = 2**26
# Exact costs fit the same 32 bits if prices can then be so much finer than a unit of cost.
_LEAST_FINE = 64
_EXACT_CEILING = verify.MOST // 16


class Tables:
    """One goal on one grid.

    Attributes:
        exact: With the grid's costs, so that fixing does just what the verifier will.
        rough: With costs in multiples of `quantum`, for finding prices.
        bare: Without costs.
        peak_steps: Each peak of the goal is a multiple of its step.
        step: The goal's values on the grid are its base plus multiples of this.
    """

    def __init__(
        self, shop: verify.Shop, factors: verify.Factors, slot: Fraction, horizon: int
    ) -> None:
        unit, ceiling = _unit_and_ceiling(shop, factors, slot, horizon)
        is_small = ceiling * _LEAST_FINE <= _ROUGH_CEILING
        fine = (_ROUGH_CEILING if is_small else _EXACT_CEILING) // ceiling if ceiling else 1
        self.quantum = 1 if is_small else _EXACT_CEILING // _ROUGH_CEILING
        scales = SimpleNamespace(slot=slot, horizon=horizon, unit=unit, fine=fine)
        self.grid = grid = verify.Grid(shop, factors, scales)

        self.peak_steps = {
            peak: common_divisor([slot, *(route.after[peak] for route in shop.routes)])
            for peak in verify.PEAKS
            if peak in factors
        }
        steps = [factors[peak] * step for peak, step in self.peak_steps.items()]
        self.step = common_divisor([*steps, unit] if grid.ceiling or not steps else steps)

        width, routes = grid.width + BLOCK, np.arange(len(grid.route_order))
        end_cost = np.pad(grid.end_cost, ((0, 0), (0, BLOCK)), "edge").ravel()
        self.bare = Slots(
            grid.first_route, grid.route_order, grid.first_operation, grid.operation_route,
            grid.first_option, grid.option_operation, grid.machine.copy(), grid.time.copy(),
            grid.lead.copy(), len(shop.machines), 1, horizon, width,
            np.zeros(len(grid.time), np.int32), np.zeros(width, np.int32), 0 * routes, 0.0,
        )  # fmt: skip
        rises = (grid.end_cost[:, -1] - grid.end_cost[:, 0]).astype(float)
        delay = max(rises.mean(), grid.ceiling / len(shop.orders) / 4) / horizon / self.quantum

        def costed(quantum: int, kind: type[np.int32 | np.int64]) -> Slots:
            def scaled(costs: Ints) -> Quanta:
                return (costs // quantum).astype(kind)

            return self.bare._replace(
                option_cost=scaled(grid.option_cost), end_cost=scaled(end_cost),
                end_row=width * routes, delay_cost=delay,
            )  # fmt: skip

        self.rough = costed(self.quantum, np.int32)
        self.exact = self.rough if is_small else costed(1, np.int64)

    def unhindered(self) -> Fraction:
        """The value, peaks aside, if each order had the machines to itself."""
        grid, slots = self.grid, self.exact
        starts = self.starts(np.full(len(grid.route_order), grid.horizon))
        slack, _ = slack_at(
            slots, starts, np.zeros(slots.machines * slots.width, np.int64), bars=False
        )
        units: Fraction = grid.unit * (-slack // grid.fine)
        return grid.base + units

    def value(self, options: Ints, starts: Ints) -> Fraction:
        """Of a schedule on the grid. The options are sorted."""
        grid, ends = self.grid, (starts + self.grid.time[options]).tolist()
        routes = grid.operation_route[grid.option_operation[options]].tolist()
        last = dict(zip(routes, ends, strict=True)).items()
        cost = int(grid.option_cost[options].sum() + sum(grid.end_cost[each] for each in last))
        peaks = {
            peak: max(end * grid.slot + grid.shop.routes[route].after[peak] for route, end in last)
            for peak in self.peak_steps
        }
        units: Fraction = grid.unit * (cost // grid.fine)
        return grid.base + units + verify.weighted(grid.factors, peaks)

    def starts(self, last_ends: Ints) -> Starts:
        """Those of the grid that end by their route's last end."""
        grid = self.grid
        latest = last_ends[grid.operation_route[grid.option_operation]] - grid.time
        is_open = np.zeros((len(latest), self.bare.width), np.uint8)
        is_open[:, : grid.width] = grid.is_open & (np.arange(grid.width) <= latest[:, None])
        return Starts(is_open.ravel(), is_open.argmax(axis=1), np.maximum(latest + 1, 0))


def _unit_and_ceiling(
    shop: verify.Shop, factors: verify.Factors, slot: Fraction, horizon: int
) -> tuple[Fraction, int]:
    """A unit in which all costs are whole, if that fits; and the units that no schedule exceeds."""
    costs: set[Fraction] = set()
    ceiling = Fraction(0)
    for order in shop.orders:
        least = min(verify.route_cost(factors, route) for route in order.routes)
        dearest = Fraction(0)
        for route in order.routes:
            fixed = verify.route_cost(factors, route) - least
            options = [[verify.option_cost(factors, o) for o in each] for each in route.operations]
            lines = list(_lines(factors, route, slot))
            costs.update(*options, *((fixed + at_0, slope) for at_0, slope in lines))
            last = max(at_0 + slope * horizon for at_0, slope in lines)
            dearest = max(dearest, fixed + last + sum(map(max, options)))
        ceiling += dearest
    unit = max(common_divisor(costs), ceiling / _EXACT_CEILING) or Fraction(1)
    return unit, ceiling // unit


def _lines(
    factors: verify.Factors, route: SimpleNamespace, slot: Fraction
) -> Iterator[tuple[Fraction, Fraction]]:
    """The cost of ending in slot 0 and its rise by slot: on time, and late if it can be."""
    for is_late in {False, route.order.due is not None}:
        at_0, at_1 = (verify.end_cost(factors, route, t * slot, is_late) for t in (0, 1))
        yield at_0, at_1 - at_0
