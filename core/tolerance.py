"""How far from its bound a schedule may be and still count as optimal."""

from fractions import Fraction

from ..problem.due_dates import least_work
from ..problem.goals import Linear
from ..problem.instance import Instance
from ..problem.numbers import Exact
from ..problem.objectives import OBJECTIVES, best_total

# Of the goal's size, which is about 1 for the index.
_OF_SIZE = Fraction(1, 10**8)
# Of the least change that one objective can make.
_OF_STEP = Fraction(1, 1000)
# Unrounded floats such as 1/3 have no least change to speak of: of their smallest value, then.
_OF_SMALLEST = Fraction(1, 10**5)
_UNROUNDED_DECIMALS, _UNROUNDED_DIGITS = 6, 13


def goal_tolerance(instance: Instance, goal: Linear) -> Fraction:
    """The gap within which a schedule counts as optimal, in the goal's values."""
    size, grains = Fraction(0), []
    for objective, factor in goal.factors.items():
        weight, (total, grain) = abs(Fraction(factor)), _size_and_grain(instance, objective)
        size += weight * total
        if weight * grain:
            grains.append(weight * grain)
    return min([size * _OF_SIZE, *grains])


def objective_tolerance(instance: Instance, objective: str) -> Fraction:
    """The tolerance of one objective alone."""
    return goal_tolerance(instance, Linear({objective: 1}))


def _size_and_grain(instance: Instance, objective: str) -> tuple[Exact, Fraction]:
    """A total that the objective reaches, releases aside, and a difference too small to matter."""
    terms, orders = OBJECTIVES[objective], instance.orders
    if terms.ends == "late":
        size = sum(map(terms.weight, orders))
    elif terms.ends or terms.busiest:
        work = [terms.weight(order) * min(map(least_work, order.routes)) for order in orders]
        size = max(work) if terms.is_peak else sum(work)
    else:
        size = best_total(instance, objective)
    smallest, largest, step = terms.magnitudes(instance)
    unrounded = (
        step.denominator > 10**_UNROUNDED_DECIMALS and step * 10**_UNROUNDED_DIGITS < largest
    )
    return size or smallest, smallest * _OF_SMALLEST if unrounded else step * _OF_STEP
