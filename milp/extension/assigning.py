"""Any units and machines that keep a user's rows in `MU` and `Y`, as a first plan."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from ...core.budget import Budget
from ...core.costs import Costs
from ...core.plan import Plan, plan_routes
from ...core.shop import Shop
from ...heuristic.dispatch import dispatch
from .limits import Limiter
from .programme import Programme
from .rows import Form, Row
from .scaled import Aim, Outcome, Values

_SHARE_TO_STAY_CLOSE, _SECONDS_TO_STAY_CLOSE = 0.1, 2.0


class Assigner:
    """A small MILP with no times in it."""

    def __init__(self, shop: Shop, limiter: Limiter) -> None:
        self._shop, self._limiter = shop, limiter

    def solve(self, rows: Sequence[Row], budget: Budget, close_to: Plan | None = None) -> Outcome:
        """If that is quick, it moves as few orders as it can from their units in a plan."""
        programme = Programme([*self._one_of_each(rows), *rows], {})
        if close_to is not None:
            taken = np.unique(plan_routes(self._shop, close_to)).tolist()
            aim = Aim(Form({self._limiter.routes[route]: -1 for route in taken}))
            outcome = programme.solve(
                aim, budget.part(_SHARE_TO_STAY_CLOSE, _SECONDS_TO_STAY_CLOSE)
            )
            if outcome.values is not None or outcome.is_refuted:
                return outcome
        return programme.solve(Aim(), budget)

    def plan(self, values: Values, costs: Costs) -> Plan:
        """The dispatching rule's plan among the choices that a solution does not rule out."""
        a, limiter = self._shop.arrays, self._limiter
        is_taken = np.array([values[key] == 1 for key in limiter.routes])
        is_open = np.array([values.get(key) != 0 for key in limiter.options])
        return dispatch(
            self._shop, costs, is_open & is_taken[a.operation_route[a.option_operation]]
        )

    def _one_of_each(self, rows: Iterable[Row]) -> Iterable[Row]:
        a, limiter = self._shop.arrays, self._limiter
        for first, end in pairwise(a.first_route.tolist()):
            yield Row(dict.fromkeys(limiter.routes[first:end], 1), 1, is_equation=True)
        options = {limiter.number[key] for row in rows for key in row.terms if key[0] == "Y"}
        for operation in np.unique(a.option_operation[sorted(options)]).tolist():
            own = limiter.options[slice(*a.first_option[operation : operation + 2])]
            route = limiter.routes[a.operation_route[operation]]
            yield Row({**dict.fromkeys(own, 1), route: -1}, 0, is_equation=True)
