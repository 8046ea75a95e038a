"""`Evaluator`: score a heuristic's candidates as fast as our own GA scores its chromosomes."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.plan import to_schedule
from ..heuristic.ga.encoding import encode
from ..heuristic.ga.keys import KeyDecoder
from ..problem.errors import InputError
from ..problem.goals import Goal, Index, as_goal, goal_objectives, ideals_to_solve, with_ideals
from ..problem.instance import Instance, require_instance
from ..problem.objectives import OBJECTIVES, require_due_dates
from ..problem.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd


class Evaluator:
    """Decodes random keys into schedules, and scores them in compiled code on one core.

    A candidate is a row of `size` numbers from 0 to 1. Every row is a schedule that keeps all rules
    but the deadlines, and some row is an optimal one. Each method takes an array of rows, or one.

    Args:
        instance: What to schedule.
        goal: A goal, or `index`, `weighted` or the name of one objective. An index that lacks its
            ideals gets those of `compare`, which may take a solve of up to a minute.

    Attributes:
        size: The number of keys in a row. They pick each order's unit, then each operation's
            machine, and then give each operation's priority, the lowest first.
        goal: The goal, with its ideals if it is an index.

    Raises: `InputError` for a bad argument, and from each method for bad keys.

    Examples:
        >>> import numpy as np
        >>> evaluator = dfjsp.Evaluator(dfjsp.read("table8-04"), "delivery_time")
        >>> keys = np.random.default_rng(0).random((1000, evaluator.size))
        >>> best = evaluator.schedule(keys[evaluator.values(keys).argmin()])
    """

    def __init__(self, instance: Instance, goal: Goal | str = "index") -> None:
        require_instance(instance)
        goal = as_goal(goal)
        names = goal_objectives(goal)
        require_due_dates(instance, names)
        self.instance, self.goal = instance, _with_ideals(instance, goal)
        self._decoder = KeyDecoder(encode(instance, names))
        self.size = self._decoder.size
        linear, sign = self.goal.linear(instance), -1 if goal.maximised else 1
        self._factors = np.array([float(sign * linear.factors.get(name, 0)) for name in names])
        self._offset, self._worst = float(sign * linear.offset), sign * np.inf

    def __repr__(self) -> str:
        return f"<Evaluator {self.instance.name!r}: {self.size} keys>"

    def values(self, keys: ArrayLike) -> Any:
        """The goal's value of each row, or one number for one row.

        A row that misses a deadline gets infinity, negative if the goal is maximised.
        """
        totals = self._decoder.totals(self._rows(keys))
        # Not a matrix product, which may round equal rows differently.
        values = (totals[:, :-1] * self._factors).sum(axis=1) + self._offset
        values[totals[:, -1] > 0] = self._worst
        return values if np.ndim(keys) > 1 else float(values[0])

    def objectives(self, keys: ArrayLike) -> "pd.DataFrame":
        """Each row's totals, with a column for every objective. Deadlines play no part."""
        import pandas as pd

        totals = self._full_decoder.totals(self._rows(keys))
        return pd.DataFrame(totals[:, :-1], columns=list(OBJECTIVES))

    def overruns(self, keys: ArrayLike) -> Any:
        """The total time by which each row misses the deadlines: a constraint, met at 0."""
        values = self._decoder.encoding.values
        overruns = self._decoder.totals(self._rows(keys))[:, -1] / values.ticks
        return overruns if np.ndim(keys) > 1 else float(overruns[0])

    def schedule(self, keys: ArrayLike) -> Schedule:
        """The schedule of one row, with its times."""
        if len(rows := self._rows(keys)) != 1:
            raise InputError(f"keys: a schedule comes from one row, not from {len(rows):,}")
        return to_schedule(self._decoder.encoding.shop, self._decoder.plan(rows[0]))

    @cached_property
    def _full_decoder(self) -> KeyDecoder:
        return KeyDecoder(encode(self.instance, tuple(OBJECTIVES)))

    def _rows(self, keys: ArrayLike) -> NDArray[np.float64]:
        try:
            given = np.asarray(keys, np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"keys must be an array of numbers: {error}") from None
        if given.ndim not in (1, 2) or given.shape[-1] != self.size:
            raise InputError(f"keys must be rows of {self.size}, not of the shape {given.shape}")
        rows = given.reshape(-1, self.size)
        if len(rows) and not 0 <= rows.min() <= rows.max() <= 1:
            row, column = np.argwhere(~((rows >= 0) & (rows <= 1)))[0]
            raise InputError(
                f"keys must be from 0 to 1, but key {column} of row {row} is {rows[row, column]}"
            )
        return rows


def _with_ideals(instance: Instance, goal: Goal) -> Goal:
    if not (isinstance(goal, Index) and ideals_to_solve(instance, goal)):
        return goal
    from .experiment.instances import gather
    from .experiment.reference import Oracle, thread_count

    [case] = gather(instance)
    return with_ideals(goal, Oracle(threads=thread_count()).reference(case, goal).ideals)
