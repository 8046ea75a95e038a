"""The decision matrix, and the steps that selectors share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...problem.errors import InputError
from ...problem.numbers import non_negative

Floats = NDArray[np.float64]

# Numbers that differ by less than this share differ by rounding. Stretched to 0..1, it would rank.
_ROUNDING = 1e-14


class Decision(NamedTuple):
    """A checked decision problem.

    Attributes:
        costs: A row for each criterion, with benefits negated, so that less is better throughout.
        weights: One for each criterion, as a column.
    """

    costs: Floats
    weights: Floats


def decision(matrix: ArrayLike, weights: ArrayLike, benefit: ArrayLike | None) -> Decision:
    """Check a selector's arguments."""
    table, factors = _numbers(matrix, "matrix"), _numbers(weights, "weights")
    if table.ndim != 2 or not table.size:
        raise InputError(
            "matrix needs a row for each alternative and a column for each criterion, "
            f"not the shape {table.shape}"
        )
    flags = np.zeros(table.shape[1]) if benefit is None else _numbers(benefit, "benefit")
    for place, entries in (("weights", factors), ("benefit", flags)):
        if entries.shape != table.shape[1:]:
            raise InputError(
                f"{place} needs one entry for each of the matrix's {table.shape[1]} columns, "
                f"not the shape {entries.shape}"
            )
    if min(listed := factors.tolist()) < 0 or not any(listed):
        raise InputError(f"weights must not be negative or all 0, but are {listed}")
    if not set(flags.tolist()) <= {0, 1}:
        # Other libraries write -1 for a cost, which would pass for True.
        raise InputError(f"benefit must hold True or False for each column, not {flags.tolist()}")
    costs = np.multiply(table.T, (1 - 2 * flags)[:, None], order="C")
    return Decision(costs, factors[:, None])


def share(value: object, place: str) -> float:
    """A number from 0 to 1."""
    number = non_negative(value, place)
    if number > 1:
        raise InputError(f"{place} must be from 0 to 1, not {number}")
    return number


def stretched(values: Floats) -> Floats:
    """Each row moved and scaled to run from 0 to 1. A row with no spread counts 0."""
    low, high = values.min(axis=-1, keepdims=True), values.max(axis=-1, keepdims=True)
    spread = high - low
    spread[spread <= _ROUNDING * np.maximum(high, -low)] = np.inf
    shares: Floats = (values - low) / spread
    return shares


def gaps_to_ideals(problem: Decision) -> tuple[Floats, Floats]:
    """Each weighted, normalised score's distance from the best and from the worst (Eq. 19-21)."""
    costs = problem.costs
    low, high = costs.min(axis=1), costs.max(axis=1)
    # Dividing by the largest entry first keeps squares from overflowing.
    size = np.maximum(high, -low)
    size[high - low <= _ROUNDING * size] = np.inf  # No spread, as in a column of zeros: counts 0.
    scaled = costs / size[:, None]
    # A row that has a spread now holds a 1 or a -1, so only the others are shorter than 1.
    factor = problem.weights / np.maximum(np.sqrt(np.vecdot(scaled, scaled)), 1)[:, None]
    from_best = (scaled - (low / size)[:, None]) * factor
    return from_best, from_best.max(axis=1, keepdims=True) - from_best


def distance(gaps: Floats) -> Floats:
    """The Euclidean distance of each alternative (Eq. 22)."""
    total: Floats = np.sqrt(np.square(gaps).sum(axis=0))
    return total


def compromise(utility: Floats, regret: Floats, v: float) -> Floats:
    """VIKOR's Q (Eq. 24): 0 for an alternative that is least in both."""
    v = share(v, "v")
    terms = stretched(np.array((utility, regret)))
    q: Floats = v * terms[0] + (1 - v) * terms[1]
    return q


def closeness(from_worst: Floats, from_best: Floats) -> Floats:
    """Eq. 25. Alternatives that are all alike all get 1; otherwise the worst in all gets 0."""
    if not from_worst.any():
        return np.ones_like(from_worst)
    total: Floats = np.where(from_worst > 0, from_worst + from_best, 1)
    return from_worst / total


def _numbers(entries: ArrayLike, place: str) -> Floats:
    try:
        array = np.asarray(entries, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{place} must be a list or table of numbers: {error}") from None
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist()
        raise InputError(f"{place}{where} must be a finite number")
    return array
