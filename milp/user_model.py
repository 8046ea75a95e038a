"""A plain Pyomo model for users to read, extend and solve.

A user's constraint can make any machine the right one and tell identical units apart. So this
model, unlike the one that `solve` builds, drops no option for being dear and breaks no symmetry.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pyomo.environ as pyo

from ..core.budget import Budget
from ..core.parameters import Parameters, in_own_units
from ..core.presolve import Domains, presolve
from ..core.shop import NEVER, Shop
from ..problem.errors import DfjspWarning, InputError, suggestion
from ..problem.goals import Goal, Index
from ..problem.numbers import Exact, Number, exact, non_negative, plain
from ..problem.objectives import OBJECTIVES
from . import additions
from .backends.matrix import TOO_LARGE
from .builder import Builder, Formulation, Relation
from .optimise import FORMULATIONS, size
from .paper import OBJECTIVE_COMPONENTS, declare, formulate

# A model of this many constraints takes about 2 GB.
_MAX_ROWS = 3_000_000
# Solvers take 1e-6 for a whole number, and that much of a longer horizon is a tenth of a tick.
_SAFE_TICKS = 100_000
# They also let a constraint be off by 1e-6, which is a tenth of this tick.
_SHORTEST_TICK = 1e-5
# And they take a coefficient of the objective below this for 0.
_LEAST_FACTOR = 1e-7


def plain_model(shop: Shop, formulation: str, horizon: Number | None) -> Builder:
    """The variables and constraints in the instance's own numbers, with no goal yet."""
    chosen = buildable(formulation, shop)
    b = Builder.start(f"dfjsp_{formulation}", _parameters(shop, horizon))
    formulate(b, chosen)
    b.model.instance = shop.instance
    return b


def frame(shop: Shop, ends: Sequence[Exact], budget: Budget | None = None) -> Builder:
    """The variables alone, with every option. Each order may take until its entry of `ends`."""
    domains = _domains(shop, shop.horizon)
    assert domains is not None, "every option fits the shop's own horizon"
    b = Builder.start("dfjsp", in_own_units(shop, domains, ends), budget)
    declare(b)
    return b


def buildable(name: str, shop: Shop) -> Formulation:
    """The formulation, unless its model of the shop would not fit the memory."""
    if not isinstance(name, str) or name not in FORMULATIONS:
        raise InputError(f"unknown formulation {name!r}; {suggestion(name, FORMULATIONS)}")
    rows = size(FORMULATIONS[name], shop)
    if rows > _MAX_ROWS:
        raise InputError(
            f"formulation {name} would need about {rows:,} constraints for this instance, and at "
            f"most {_MAX_ROWS:,} are built; solve it with method auto"
        )
    return FORMULATIONS[name]


def _parameters(shop: Shop, horizon: Number | None) -> Parameters:
    end: Exact = shop.own_horizon
    if horizon is not None:
        end = exact(non_negative(horizon, "horizon"))
    ticks = end // shop.tick
    domains = _domains(shop, min(ticks, shop.horizon))
    if domains is None or domains.least_makespan > ticks:
        raise InputError(f"horizon: no schedule ends by {horizon}")
    if end >= TOO_LARGE:
        raise InputError(
            f"horizon: {float(end):g} is more than a solver can hold; give one below {TOO_LARGE:g}"
        )
    if doubt := _doubt(shop.tick, end):
        warnings.warn(doubt, DfjspWarning, stacklevel=4)
    return in_own_units(shop, domains, [end] * len(shop.instance.orders))


def _domains(shop: Shop, ticks: int) -> Domains | None:
    """A model that its deadlines make infeasible is still a model."""
    undated = shop.arrays._replace(route_deadline=np.full(len(shop.routes), NEVER))
    return presolve(replace(shop, arrays=undated), (), ticks)


def _doubt(tick: Fraction, horizon: Exact) -> str | None:
    """Why a solver with default tolerances may get this model wrong, if so."""
    risk = "so a solver's default tolerances may give a wrong optimum"
    if horizon > tick * _SAFE_TICKS:
        return (
            f"the horizon, {plain(horizon)}, is {horizon // tick:,} times the step between times, "
            f"{risk}; pass a shorter horizon, or round the times"
        )
    if tick < _SHORTEST_TICK:
        return f"times differ by as little as {float(tick):g}, {risk}; give them in a smaller unit"
    return None


def add_goal(b: Builder, shop: Shop, goal: Goal) -> None:
    """Make `model.goal`. An index must have each weighted ideal that takes a solve."""
    factors, offset = goal.linear(shop.instance)
    _warn_of_faint_factors(factors)
    sign = -1 if goal.maximised else 1
    terms = (plain(Fraction(sign * f)) * total(b, shop, name) for name, f in factors.items())
    b.model.ideals = dict(goal.ideals) if isinstance(goal, Index) else {}
    m, value = b.model, sum(terms) + plain(sign * offset)
    if m.component("goal") is None:
        m.goal = pyo.Objective(expr=value, sense=pyo.maximize if goal.maximised else pyo.minimize)
    else:  # A user's function has had it, with a stand-in for the value.
        m.without_added_costs["goal"].expr = value
        m.del_component(m.goal_value)
    m.goal.doc = repr(goal)


def total(b: Builder, shop: Shop, objective: str) -> Relation:
    """The paper's own expression for an objective, or else one made of its terms."""
    m, p, terms, orders = b.model, b.parameters, OBJECTIVES[objective], shop.instance.orders
    if (built := m.component(OBJECTIVE_COMPONENTS.get(objective, objective))) is not None:
        return built
    if terms.busiest:
        return additions.max_workload(b, p.P)
    # `Del` has the transport time in it, whatever the objective adds to an end.
    lead = {
        (i, s): plain((terms.route(orders[i - 1], route) if terms.route else 0) - transport)
        for (i, s), route in p.route.items()
        for transport in [exact(route.transport_time) if terms.ends else 0]
    }
    if terms.ends == "max":
        return additions.latest_delivery(b, lead) if terms.route else m.makespan
    if terms.needs_due:
        due = {(i, s): date for i, s in m.routes if (date := orders[i - 1].due) is not None}
        counted = (additions.tardiness if terms.ends == "tardy" else additions.lateness)(b, due)
    else:
        counted = {i: b.at_unit(i, lead) + (m.Del[i] if terms.ends else 0) for i in m.orders}
    parts = [plain(terms.weight(orders[i - 1])) * each for i, each in counted.items()]
    if term := terms.option:
        parts += [plain(term(shop.options[n])) * m.Y[at] for at, n in p.option_number.items()]
    expression = pyo.Expression(expr=pyo.quicksum(parts), doc=f"Not in the paper: {objective}")
    m.add_component(objective, expression)
    return expression


def _warn_of_faint_factors(factors: Mapping[str, Exact]) -> None:
    for name, factor in factors.items():
        if 0 < (least := abs(float(factor))) < _LEAST_FACTOR:
            warnings.warn(
                f"{name} has a coefficient of {least:.1e} in the goal, which a solver's default "
                "tolerances take for 0, so it may give a wrong optimum; have the solver scale the "
                "objective, or pass your constraints to solve as extend",
                DfjspWarning,
                stacklevel=4,
            )
