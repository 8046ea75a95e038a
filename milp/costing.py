"""A subproblem's costs as an expression, in a model whose times are steps of a grid."""

from collections.abc import Iterator

from pyomo.core import quicksum

from ..core.costs import Costs
from ..core.ends import EndCosts
from ..core.plan import Plan, route_ends
from ..core.subproblem import Subproblem
from . import additions
from .builder import Builder, Relation
from .scaling import MAX_LEAD, Grid


def cost(b: Builder, costs: Costs, grid: Grid, divisor: int, number: int) -> Relation:
    """A plan's cost over `divisor`. `Del` is an order's end here, as transport is in the costs.

    `number` is the place of the costs in the subproblem's `all_costs`.
    """
    m, p, tag = b.model, b.parameters, f"_{number}"
    route, option = costs.route.tolist(), costs.option.tolist()
    terms = [
        *_end_terms(b, costs.ends, grid.step, tag),
        *_peak_terms(b, costs, grid, tag),
        *((route[n], m.MU[key]) for key, n in p.route_number.items()),
        *((option[n], m.Y[key]) for key, n in p.option_number.items()),
    ]
    # Pyomo takes no constraint without a variable.
    return quicksum([0 * m.makespan, *(price / divisor * each for price, each in terms if price)])


def mark_late(b: Builder, subproblem: Subproblem, plan: Plan) -> None:
    """Give the binaries that `cost` has added for the goal and the limits their start values."""
    routes, ends = route_ends(subproblem.shop, plan)
    for number, costs in enumerate(subproblem.all_costs):
        for i, binary in (getattr(b.model, f"Late_{number}", {})).items():
            binary.value = int(ends[i - 1] > costs.ends.due[routes[i - 1]])


def _end_terms(b: Builder, ends: EndCosts, step: int, tag: str) -> Iterator[tuple[int, Relation]]:
    rate, tardy, allowance, late, due = (column.tolist() for column in ends)
    routes = b.parameters.route_number
    of_order = {i: n for (i, _), n in routes.items()}
    yield from ((rate[n] * step, b.model.Del[i]) for i, n in of_order.items())
    if dates := {key: allowance[n] / (tardy[n] * step) for key, n in routes.items() if tardy[n]}:
        Tard = additions.tardiness(b, dates, tag)
        yield from ((tardy[of_order[i]] * step, Tard[i]) for i in Tard)
    if dates := {key: due[n] // step for key, n in routes.items() if late[n]}:
        Late = additions.lateness(b, dates, tag)
        yield from ((late[of_order[i]], Late[i]) for i in Late)


def _peak_terms(b: Builder, costs: Costs, grid: Grid, tag: str) -> Iterator[tuple[int, Relation]]:
    p = b.parameters
    for number, (rate, offset) in enumerate(costs.peaks):
        per_step = rate * grid.step
        if not offset.any():
            yield per_step, b.model.makespan
        elif rate:
            lead = {
                key: min(int(offset[n]) / per_step, MAX_LEAD) for key, n in p.route_number.items()
            }
            yield per_step, additions.latest_delivery(b, lead, f"{tag}_{number}")
    if costs.workload:
        times = {key: int(grid.loads[n]) for key, n in p.option_number.items()}
        yield costs.workload * grid.load_step, additions.max_workload(b, times, tag)
