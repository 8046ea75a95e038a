"""Score the points of a run against the exact front."""

from collections.abc import Iterable, Sequence
from math import nan
from typing import Final

import moocore
import numpy as np
from numpy.typing import NDArray

from ...problem.numbers import Number
from ...problem.objectives import sense
from .judging import ROUNDING
from .ranking import SCORES
from .reference import FrontReference

# Beyond the front's worst values, so that its end points count too.
_CORNER: Final = 1.1

Points = Sequence[Sequence[Number]]


class FrontScorer:
    """Each objective is scaled so that the front runs from 0, its best, to 1, its worst.

    A front that is not complete is merged with all the checked points that were `found`.
    """

    def __init__(
        self, objectives: Sequence[str], front: FrontReference, found: Iterable[Points]
    ) -> None:
        self._signs = np.array([sense(name) for name in objectives], float)
        others = [] if front.proven else [point for points in found for point in points]
        self._front = moocore.filter_dominated(np.array([*front.points, *others]) * self._signs)
        self._best = self._front.min(axis=0)
        span = self._front.max(axis=0) - self._best
        # An objective in which the front does not vary is scaled by its value, as in Eq. 27.
        self._span = np.where(span > 0, span, np.where(self._best, abs(self._best), 1))
        self._corner = np.full(len(objectives), _CORNER)
        self._volume = moocore.hypervolume(self._scaled(self._front), ref=self._corner)

    @property
    def points(self) -> NDArray[np.float64]:
        """The front, with each objective in its own sense."""
        return np.asarray(self._front * self._signs)

    def scores(self, points: Points) -> dict[str, float]:
        """The hypervolume ratio, IGD+ and the share of the front's points that were found."""
        if not points:
            return dict.fromkeys(SCORES, nan)
        ours = np.array(points) * self._signs
        volume = moocore.hypervolume(self._scaled(ours), ref=self._corner)
        distance = moocore.igd_plus(self._scaled(ours), ref=self._scaled(self._front))
        same = np.isclose(self._front[:, None], ours[None], rtol=ROUNDING, atol=0).all(axis=2)
        values = volume / self._volume, distance, same.any(axis=1).mean()
        # The order of equal points may change the last digits, which a test would take for a lead.
        return {name: round(float(v), 12) for name, v in zip(SCORES, values, strict=True)}

    def _scaled(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray((points - self._best) / self._span)
