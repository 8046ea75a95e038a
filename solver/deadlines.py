"""A first plan that meets the deadlines, or else a few orders whose deadlines clash.

Every other search starts from this plan, so none of them can end without a schedule.
"""

from collections.abc import Sequence
from time import monotonic

import numpy as np
from msgspec.structs import replace

from ..core.budget import Budget
from ..core.clashes import narrowed
from ..core.guard import guarded
from ..core.plan import Plan, meets_deadlines, without_idle_time
from ..core.presolve import starting_point
from ..core.shop import Shop, make_shop
from ..core.subproblem import Incumbent, feasibility
from ..heuristic.dispatch import dispatch, ensure_plan
from ..problem.due_dates import cannot_meet_its_deadline
from ..problem.errors import InputError, listed, shown
from ..problem.instance import Instance
from ..problem.parts import Order
from ..problem.result import Status
from . import auto
from .methods import Method

# Narrowing a clash down may take this many times as long as its proof, or these seconds.
_NARROWING_FACTOR, _NARROWING_SECONDS = 10, 10.0
_SHARE_OF_ONE_TRY = 0.2


class NoSchedule(Exception):
    """No schedule is known. If orders are `clashing`, or if that `is_proven`, there is none.

    Without a `reason`, the deadlines are the cause.
    """

    def __init__(
        self, method: str, clashing: Sequence[str] = (), reason: str = "", is_proven: bool = False
    ) -> None:
        self.method, self.clashing = method, tuple(clashing)
        self.status: Status = "infeasible" if clashing or is_proven else "unknown"
        names = listed([shown(name) for name in clashing], 20)
        if reason:
            text = reason
        elif len(clashing) == 1:
            text = f"Order {names} cannot meet its deadline, even with every machine to itself."
        elif clashing:
            text = f"The deadlines of orders {names} clash: no schedule meets them all."
        else:
            text = (
                "No schedule was found that meets all deadlines, but it is not proven that there "
                "is none. An exact method with more time may decide it."
            )
        super().__init__(text)


def first_plans(shop: Shop, method: Method, budget: Budget) -> list[Plan]:
    """One plan that meets the deadlines, or none if the shop has no deadlines.

    Raises:
        NoSchedule: If the method finds no such plan.
    """
    if not shop.has_deadlines:
        return []
    began, instance = monotonic(), shop.instance
    dated = [order for order in instance.orders if order.deadline is not None]
    incumbent = _decide(shop, dated, method, budget)
    ran = incumbent.method or method.name
    if incumbent.plan is not None:
        searched = incumbent.subproblem.shop.instance.orders
        if meets_deadlines(shop, plan := _with_the_others(shop, searched, incumbent.plan)):
            return [plan]
    elif incumbent.closed:
        clash = {order.name for order in _narrowed(shop, dated, to_narrow(budget, began))}
        raise NoSchedule(ran, [order.name for order in dated if order.name in clash])
    raise NoSchedule(ran)


def to_narrow(budget: Budget, began: float) -> Budget:
    """The time to narrow down a clash whose proof `began` then."""
    return budget.part(seconds=max(_NARROWING_SECONDS, _NARROWING_FACTOR * (monotonic() - began)))


def without_deadlines(instance: Instance) -> Instance:
    """The same instance, in which every plan is feasible."""
    if all(order.deadline is None for order in instance.orders):
        return instance
    return replace(instance, orders=tuple(replace(o, deadline=None) for o in instance.orders))


def _decide(shop: Shop, dated: Sequence[Order], method: Method | None, budget: Budget) -> Incumbent:
    """Meet the deadlines of these orders, or refute them. Without a method, `auto` does it.

    Any other order can wait until they are done. It can help only as a shortcut between set-ups.
    """
    instance, names = shop.instance, {order.name for order in dated}
    incumbent = _any_plan(instance, dated, method, budget)
    if _is_refuted(incumbent) and len(dated) < len(instance.orders) and shop.has_shortcut:
        orders = [o if o.name in names else replace(o, deadline=None) for o in instance.orders]
        return _any_plan(instance, orders, method, budget)
    return incumbent


def _is_refuted(incumbent: Incumbent) -> bool:
    return incumbent.closed and incumbent.plan is None


def _any_plan(
    instance: Instance, orders: Sequence[Order], method: Method | None, budget: Budget
) -> Incumbent:
    """For these orders alone."""
    incumbent = Incumbent(feasibility(make_shop(replace(instance, orders=tuple(orders)))))
    find_any_plan(incumbent, method, budget)
    return incumbent


def find_any_plan(incumbent: Incumbent, method: Method | None, budget: Budget) -> None:
    """Give an incumbent without costs a plan, or prove that it has none."""
    if method and method.refusal and (reason := method.refusal(incumbent.subproblem)):
        raise InputError(f"{incumbent.subproblem.shop.instance.name}: {reason}")
    search = method.minimise if method and method.name != "auto" else auto.find_plan
    ensure_plan(incumbent)
    if not incumbent.closed and starting_point(incumbent) and not budget.expired:
        guarded(lambda: search(incumbent, budget), budget)


def _with_the_others(shop: Shop, orders: Sequence[Order], plan: Plan) -> Plan:
    """A plan of these orders, in the whole shop's numbers, and then the others."""
    a, names = shop.arrays, {order.name for order in orders}
    is_planned = np.array([order.name in names for order in shop.route_orders])
    is_planned = is_planned[a.operation_route[a.option_operation]]
    rest = dispatch(shop, feasibility(shop).costs)
    whole = np.concatenate([np.flatnonzero(is_planned)[plan], rest[~is_planned[rest]]])
    return without_idle_time(shop, whole)


def _narrowed(shop: Shop, clash: list[Order], budget: Budget) -> list[Order]:
    """A few of the orders that are proven to clash."""

    def is_clash(orders: Sequence[Order]) -> bool:
        return _is_refuted(_decide(shop, orders, None, budget.part(_SHARE_OF_ONE_TRY)))

    if hopeless := next(filter(cannot_meet_its_deadline, clash), None):
        return [hopeless]
    return narrowed(sorted(clash, key=lambda order: order.deadline or 0), is_clash, budget)
