"""Times rounded down to steps of several ticks, for solvers that go wrong on large numbers.

No order ends later for it, so a bound on the coarse times is a bound on the fine ones.
"""

from dataclasses import replace

import numpy as np

from .costs import Costs, Peak
from .ends import EndCosts
from .presolve import Domains
from .shop import NEVER, Arrays, Shop
from .shop_rules import for_rounded_times
from .subproblem import Limit, Subproblem


def last_end(shop: Shop, domains: Domains) -> int:
    """No plan in the domains ends later."""
    a = shop.arrays
    return int(domains.deadline[a.operation_route[a.option_operation[domains.kept]]].max())


def finest_step(shop: Shop, domains: Domains, most: int) -> int:
    """The ticks in a step, if the domains may span `most` steps."""
    return max(1, -(-last_end(shop, domains) // most))


def coarse_arrays(a: Arrays, step: int) -> Arrays:
    """The shop's times in steps."""
    option_time = a.option_time // step
    timed = ("setup", "shortest_setup", "longest_setup", "stop_start", "stop_end")
    rules = a.rules._replace(**{name: getattr(a.rules, name) // step for name in timed})
    return a._replace(
        release=a.release // step,
        option_time=option_time,
        rules=for_rounded_times(rules, option_time),
        route_deadline=np.where(a.route_deadline < NEVER, a.route_deadline // step, NEVER),
    )


def coarse_times(shop: Shop, domains: Domains, step: int) -> tuple[Shop, Domains]:
    """The same in steps."""
    if step == 1:
        return shop, domains
    arrays = coarse_arrays(shop.arrays, step)
    return (
        replace(shop, arrays=arrays, tick=shop.tick * step, horizon=shop.horizon // step),
        Domains(domains.kept, domains.deadline // step, domains.least_makespan // step),
    )


def coarse_subproblem(
    subproblem: Subproblem, domains: Domains, step: int
) -> tuple[Subproblem, Domains]:
    """The same with costs by the step, and with due dates and transport in whole steps."""
    if step == 1:
        return subproblem, domains
    shop, domains = coarse_times(subproblem.shop, domains, step)
    limits = tuple(Limit(_by_step(costs, step), cap) for costs, cap in subproblem.limits)
    return Subproblem(shop, _by_step(subproblem.costs, step), limits), domains


def _by_step(costs: Costs, step: int) -> Costs:
    rate, tardy, allowance, late, due = costs.ends
    allowance = allowance + -allowance % np.maximum(tardy * step, 1)
    peaks = (Peak(r * step, offset - offset % max(r * step, 1)) for r, offset in costs.peaks)
    return replace(
        costs,
        ends=EndCosts(rate * step, tardy * step, allowance, late, due // step),
        peaks=tuple(peaks),
        workload=costs.workload * step,
    )
