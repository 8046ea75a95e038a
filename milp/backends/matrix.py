"""A MILP as arrays, which is all that a solver is given."""

from math import inf
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ...core.budget import Budget, on_time

Floats = NDArray[np.float64]

# How far a row or an integer may be off. Tighter is not safer: at 1e-9, rounding in rows with long
# times makes HiGHS cut off true optima.
TOLERANCE = 1e-7
# HiGHS drops every row, without an error, if one coefficient is this large or not a number.
TOO_LARGE = 1e15


class Matrix(NamedTuple):
    """Minimise `cost` * x, within bounds on x and on each row.

    Row r has `coefficient[n]` in `column[n]`, for n from `first[r]` up to `first[r + 1]`.

    Attributes:
        start: Values of the integer columns to start from, or None.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    first: NDArray[np.int32]
    column: NDArray[np.int32]
    coefficient: Floats
    start: Floats | None


class Listener(Protocol):
    """Hears what a solver finds, as it finds it."""

    def solution(self, values: Floats) -> None:
        """A value for each column."""

    def bound(self, value: float) -> None:
        """A lower bound on the objective; infinite if there is no solution."""


def to_matrix(model: Any, budget: Budget) -> tuple[Matrix, dict[int, int]]:
    """A Pyomo model that minimises `goal`, and the column of each variable by its `id`.

    Pyomo's own compiler cannot be stopped, and takes seconds on a large model.
    """
    from pyomo.core import Constraint, Var
    from pyomo.repn import generate_standard_repn

    variables = list(model.component_data_objects(Var))
    columns = {id(variable): number for number, variable in enumerate(variables)}
    first, column, coefficient, row_bounds = [0], [], [], []
    for constraint in on_time(model.component_data_objects(Constraint, active=True), budget):
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        row = generate_standard_repn(body, quadratic=False)
        column += [columns[id(variable)] for variable in row.linear_vars]
        coefficient += row.linear_coefs
        first.append(len(column))
        row_bounds.append(_finite_or_open(lower, upper, row.constant))
    goal = generate_standard_repn(model.goal.expr, quadratic=False)
    cost = np.zeros(len(variables))
    cost[[columns[id(variable)] for variable in goal.linear_vars]] = goal.linear_coefs
    if goal.constant or not (np.abs([*coefficient, *cost]) < TOO_LARGE).all():
        raise AssertionError("a model was not scaled for the solver")

    bounds = np.array([_finite_or_open(*v.bounds) for v in on_time(variables, budget)])
    integer = np.array([variable.is_integer() for variable in variables])
    start = np.array([variable.value or 0 for variable in variables], np.float64)[integer]
    row_lower, row_upper = np.array(row_bounds).T.copy()
    return Matrix(
        cost=cost,
        lower=bounds[:, 0].copy(),
        upper=bounds[:, 1].copy(),
        integer=integer,
        row_lower=row_lower,
        row_upper=row_upper,
        first=np.array(first, np.int32),
        column=np.array(column, np.int32),
        coefficient=np.array(coefficient, np.float64),
        start=start if start.any() else None,
    ), columns


def _finite_or_open(lower: float | None, upper: float | None, less: float = 0.0) -> list[float]:
    return [
        -inf if lower is None else float(lower - less),
        inf if upper is None else float(upper - less),
    ]
