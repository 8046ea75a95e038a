"""Step 4: rank chromosomes, for any goal and any selector."""

from inspect import signature

import numpy as np

from ...core.shop import Ints
from ...problem.errors import InputError
from ...problem.goals import Goal, Lexicographic, Single, Weighted, goal_objectives
from ...problem.instance import Instance
from ...problem.objectives import ALWAYS_LISTED, OBJECTIVES, TIME_OBJECTIVES, sense
from ..selectors import Selector
from ..selectors.matrix import Floats


class Ranking:
    """Orders chromosomes by their totals, whose last column is the overrun of the deadlines.

    Attributes:
        objectives: The names of the other columns.
        timed: Whether the goal depends on when operations run.
    """

    def __init__(self, instance: Instance, goal: Goal, selector: Selector, v: float) -> None:
        linear = goal.linear(instance)
        self._goal = goal
        self._criteria = named = goal_objectives(goal)
        self.objectives = tuple(name for name in OBJECTIVES if name in (*ALWAYS_LISTED, *named))
        self._factors = np.array([float(linear.factors.get(name, 0)) for name in self.objectives])
        self._offset = float(linear.offset)
        self._columns = list(map(self.objectives.index, named))
        self._benefit = np.array([sense(name) < 0 for name in self._criteria])
        self._weights: Floats | None = None
        self._selector = selector
        wanted = _parameters(selector)
        self._wants_values = "values" in wanted
        self._v = {"v": v} if "v" in wanted else {}
        self.timed = any(name in named for name in TIME_OBJECTIVES)

    def values(self, totals: Floats) -> Floats:
        """The goal's value for each row, negated where it is maximised."""
        # Not a matrix product, which may round equal rows differently.
        values: Floats = (totals[..., :-1] * self._factors).sum(axis=-1) + self._offset
        return values

    def same(self, one: Floats, other: Floats) -> bool:
        """Whether two chromosomes' totals are equally good for the goal."""
        if one[-1] != other[-1]:
            return False
        if isinstance(self._goal, Lexicographic):
            return np.array_equal(one[self._columns], other[self._columns])
        change = (one - other)[:-1] * self._factors
        return bool(abs(change.sum()) <= 1e-12 * np.abs(change).sum())

    def order(self, totals: Floats) -> Ints:
        """The rows from best to worst. Of two that tie, the earlier stays ahead.

        Those that miss a deadline come last, by their overrun, and the selector never sees them.
        """
        if not (overrun := totals[:, -1]).any():
            return self._by_goal(totals)
        rows, feasible = np.argsort(overrun, kind="stable"), np.flatnonzero(overrun == 0)
        if len(feasible) > 1:
            rows[: len(feasible)] = feasible[self._by_goal(totals[feasible])]
        return rows

    def _by_goal(self, totals: Floats) -> Ints:
        if isinstance(self._goal, Lexicographic):
            return _by_stages(self._goal, totals, self.objectives)
        matrix = totals[:, self._columns]
        if self._weights is None:
            self._weights = self._criterion_weights(matrix)
        extra = {"values": self.values(totals)} if self._wants_values else {}
        scores = self._selector(
            matrix, self._weights.copy(), self._benefit.copy(), **self._v, **extra
        )
        return np.argsort(-_checked(scores, len(matrix)), kind="stable")

    def _criterion_weights(self, first_matrix: Floats) -> Floats:
        if isinstance(self._goal, Single | Lexicographic):
            return np.ones(1)
        weights = np.array([self._goal.weights[name] for name in self._criteria], np.float64)
        if isinstance(self._goal, Weighted):
            # Selectors divide each column's size out. A weighted sum does not, so put it back.
            sizes = first_matrix.mean(axis=0)
            weights *= np.where(sizes > 0, sizes, 1)
            weights /= weights.sum()
        return weights


def _by_stages(goal: Lexicographic, totals: Floats, objectives: tuple[str, ...]) -> Ints:
    """Sort stage by stage, counting as equal all that are within a stage's allowed loss."""
    within = np.arange(len(totals))
    keys, leaders = [], []
    for name in goal.objectives:
        column = sense(name) * totals[:, objectives.index(name)]
        leader = within[column[within].argmin()]
        loss = float(goal.allowed_loss(name, abs(float(column[leader]))))
        cap = column[leader] + loss
        if loss:
            # The loss counts from the leader. Were it to die out, each generation could lose anew.
            leaders.append(leader)
            cap += 4 * np.spacing(abs(column[leader]) + loss)
        keys.append(np.maximum(column, cap))
        within = within[column[within] <= cap]
    order = np.lexsort(keys[::-1])
    kept = np.isin(order, [order[0], *leaders])
    return np.concatenate([order[kept], order[~kept]])


def _parameters(selector: Selector) -> set[str]:
    """The parameters that the selector names and that `functools.partial` has not set."""
    if not callable(selector):
        raise InputError(f"selector must be a function such as topkor, not {selector!r}")
    try:
        found = signature(selector)
    except ValueError:  # A compiled function need not say.
        return set()
    names = set(list(found.parameters)[3:]) - set(getattr(selector, "keywords", ()))
    try:
        found.bind(*range(3), **dict.fromkeys(names & {"v", "values"}))
    except TypeError as error:
        raise InputError(f"selector must take (matrix, weights, benefit): {error}") from None
    return names


def _checked(scores: object, rows: int) -> Floats:
    try:
        array = np.asarray(scores, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"selector must return numbers: {error}") from None
    if array.shape != (rows,):
        got = "None" if scores is None else f"the shape {array.shape}"
        raise InputError(f"selector must return a score for each of the {rows} rows, not {got}")
    if np.isnan(array).any():
        raise InputError(
            "selector returned NaN; does it divide by a spread of 0 once chromosomes are alike?"
        )
    return array
