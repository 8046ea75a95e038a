"""The arrays that annealing needs for one subproblem, and the calls of its kernel."""

import numpy as np

from ...core.ends import EndCosts
from ...core.plan import Plan, plan_routes
from ...core.randomness import seeded
from ...core.subproblem import Subproblem
from ..dispatch import urgency
from .annealing import Heat, anneal
from .lists import OVERRUN, PEAKS, CostRows, Lists, Work
from .population import EMPTY, Population, empty_population

# List entries to time between two looks at the clock.
_WORK_PER_CALL = 5_000_000


class Annealer:
    """It holds the plan that is being annealed. Not to be shared between threads."""

    def __init__(self, subproblem: Subproblem, seed: int) -> None:
        self.shop, a = subproblem.shop, subproblem.shop.arrays
        self.rows = _cost_rows(subproblem)
        units, columns = len(a.first_machine) - 1, PEAKS + self.rows.peak_rate.shape[1]
        room = np.bincount(a.route_unit[a.operation_route], minlength=units)
        self.begin = np.cumsum(room) - room
        option_route = a.operation_route[a.option_operation]
        self.work = Work(
            option_order=a.route_order[option_route],
            option_last=(a.option_operation + 1 == a.first_operation[option_route + 1]) * 1,
            trial=self._empty_lists(),
            starts=np.zeros(len(a.operation_route), np.int64),
            trial_starts=np.zeros(len(a.operation_route), np.int64),
            totals=np.zeros((units, columns), np.int64),
            trial_totals=np.zeros((units, columns), np.int64),
            ready=a.release.copy(),
            free=np.zeros(a.first_machine[-1], np.int64),
            last=np.zeros(a.first_machine[-1], np.int64),
            load=np.zeros(a.first_machine[-1], np.int64),
            finished=np.zeros(len(a.release) + 1, np.int64),
            links=np.zeros((3, len(a.operation_route) + 1), np.uint64),
            critical=np.zeros(len(a.operation_route), np.int64),
            critical_count=np.zeros(units, np.int64),
            seen=np.zeros(len(a.release) + a.first_machine[-1], np.uint64),
            on_path=np.zeros(len(a.operation_route) + 1, np.bool_),
            soonest=np.zeros_like(a.release),
            marked=np.zeros(len(a.release) + a.first_machine[-1], np.bool_),
            spare=np.zeros(len(a.operation_route), np.int64),
            booked=np.zeros((2, len(a.option_time)), np.int64),
            first_booked=np.searchsorted(np.sort(a.option_machine), np.arange(a.first_machine[-1])),
            random=seeded(seed),
        )
        self._current, self._best = self._empty_lists(), self._empty_lists()
        self._nobody = empty_population(a, 0, 1.0)

    @property
    def steps_per_call(self) -> int:
        """So many take a few hundredths of a second."""
        return _WORK_PER_CALL // (int(self._current.length.max()) * len(self.rows.cap) + 20) + 1

    @property
    def is_late(self) -> bool:
        """Whether the plan at hand misses a deadline."""
        return bool(self.work.totals[:, OVERRUN].any())

    def start(self, plan: Plan) -> None:
        """Go on from this plan."""
        self._current = self._lists(plan)

    def anneal(self, heat: Heat, steps: int, cutoff: int) -> Plan | None:
        """The best plan on the way, if it is cheaper than the cutoff."""
        if self._call(self._nobody, cutoff, heat, steps, 0, 0.0) == cutoff:
            return None
        spans = zip(self._best.begin, self._best.begin + self._best.length, strict=True)
        return np.concatenate([self._best.options[begin:end] for begin, end in spans])

    def breed(
        self, people: Population, heat: Heat, steps: int, children: int, distance: float
    ) -> None:
        """Anneal so many children, each for so many steps."""
        self._call(people, EMPTY, heat, steps, children, distance)

    def _call(
        self,
        people: Population,
        cutoff: int,
        heat: Heat,
        steps: int,
        children: int,
        distance: float,
    ) -> int:
        lists = self._current, self.work, self._best
        return anneal(
            self.shop.arrays, self.rows, *lists, people, cutoff, heat, steps, children, distance
        )

    def _empty_lists(self) -> Lists:
        a = self.shop.arrays
        options = np.zeros(len(a.operation_route), np.int64)
        return Lists(options, self.begin, np.zeros_like(self.begin), np.zeros_like(a.release))

    def _lists(self, plan: Plan) -> Lists:
        a, lists = self.shop.arrays, self._empty_lists()
        routes = plan_routes(self.shop, plan)
        lists.route[a.route_order[routes]] = routes
        for unit in np.unique(a.route_unit[routes]):
            options = plan[a.route_unit[routes] == unit]
            lists.options[self.begin[unit] : self.begin[unit] + len(options)] = options
            lists.length[unit] = len(options)
        return lists


def _cost_rows(subproblem: Subproblem) -> CostRows:
    shop, costs, limits = subproblem
    a, rows = shop.arrays, subproblem.all_costs
    peak_rate = np.zeros((len(rows), max(len(row.peaks) for row in rows)), np.int64)
    peak_offset = np.zeros((*peak_rate.shape, len(shop.routes)), np.int64)
    for number, row in enumerate(rows):
        for place, peak in enumerate(row.peaks):
            peak_rate[number, place], peak_offset[number, place] = peak
    per_tick = urgency(shop, costs)[a.first_route[:-1]] + costs.peak_rate
    return CostRows(
        route=np.array([row.route for row in rows]),
        option=np.array([row.option for row in rows]),
        ends=EndCosts(*map(np.concatenate, zip(*(row.ends for row in rows), strict=True))),
        peak_rate=peak_rate,
        peak_offset=peak_offset,
        workload=np.array([row.workload for row in rows], np.int64),
        cap=np.array([0, *(limit.cap for limit in limits)], np.int64),
        urgency=np.maximum(per_tick, int(shop.has_deadlines and not costs.option.any())),
        spread=2 * costs.workload / int(a.first_machine[-1]),
        is_dated=shop.has_deadlines or any(row.counts_lateness for row in rows),
        is_plain=bool(a.option_time.all()) and not (a.rules.apply or any(r.workload for r in rows)),
        has_choices=any(row.option.any() for row in rows),
    )
