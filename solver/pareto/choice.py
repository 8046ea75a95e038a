"""One point of a front, as a compromise between its objectives."""

from collections.abc import Mapping
from typing import Final

from ...heuristic.selectors import topkor
from ...problem.errors import InputError, suggestion
from ...problem.front import Front, Point
from ...problem.goals import PAPER_WEIGHTS, Index
from ...problem.instance import Instance
from ...problem.numbers import Number
from ...problem.objectives import adds_up, sense

_RULES: Final = ("topkor", "index")


def compromise(
    instance: Instance,
    front: Front,
    *,
    by: str = "topkor",
    weights: Mapping[str, Number] | None = None,
) -> Point:
    """The point with the highest TOPKOR closeness, or the lowest Eq. 27 index.

    Args:
        instance: The instance that the front belongs to.
        front: Its points are the alternatives. Of equally good ones, the first is chosen.
        by: `topkor` or `index`. An ideal that takes a solve comes from the front.
        weights: By objective of the front; unnamed ones are 0. Default: the paper's, with each
            other objective weighing as much as delivery time.

    Returns: One `Point` of the front, with its schedule.
    Raises: `InputError` for a bad `by` or weight, or a front of another instance.

    Examples:
        >>> front = dfjsp.pareto(instance := dfjsp.read("figure3"), ["delivery_time", "pollution"])
        >>> dfjsp.compromise(instance, front).objectives.delivery_time
        44
    """
    if front.instance != instance.name:
        raise InputError(f"the front belongs to {front.instance!r}, not to {instance.name!r}")
    if not front.points:
        raise InputError(f"the front is {front.status}, so it has no point to choose")
    chosen = choice_weights(front.objectives, by, weights)
    if by == "index":
        ideals = {
            name: sense(name) * min(sense(name) * point.objectives[name] for point in front)
            for name in front.objectives
            if front.extended or not adds_up(instance, name)
        }
        index = Index(chosen, ideals).linear(instance)
        return min(front, key=lambda point: index.at(point.objectives))

    names = front.objectives
    benefit = [sense(name) < 0 for name in names]
    closeness = topkor(front.values(), [chosen.get(name, 0) for name in names], benefit=benefit)
    return front[int(closeness.argmax())]


def choice_weights(
    objectives: tuple[str, ...], by: str, weights: Mapping[str, Number] | None
) -> Mapping[str, Number]:
    """The weights that a choice will use, or now the error that it would give."""
    if by not in _RULES:
        raise InputError(f"compromise: unknown rule {by!r}; {suggestion(by, _RULES)}")
    if weights is None:
        return {
            name: PAPER_WEIGHTS.get(name, PAPER_WEIGHTS["delivery_time"]) for name in objectives
        }
    checked = Index(weights).weights
    for name, weight in checked.items():
        if weight and name not in objectives:
            listed = ", ".join(objectives)
            raise InputError(f"weights: {name} is not among the front's objectives ({listed})")
    return checked
