"""The extended model as Pyomo has it, for a user's own solver."""

import warnings
from math import ceil, inf

from ...problem.errors import DfjspWarning
from ...problem.goals import Goal, goal_objectives
from ...problem.instance import Instance
from ...problem.numbers import Number, plain
from .. import additions
from ..builder import Builder
from ..user_model import plain_model, total
from .additions import read
from .extension import Extension
from .horizon import latest_ends, likely
from .host import Host
from .source import Source


def extended_model(
    source: Source, instance: Instance, goal: Goal, formulation: str, horizon: Number | None
) -> Builder:
    """All but the goal's value, for which the ideals must be known."""
    extension = Extension(source, instance, goal)
    shop = extension.shop
    b = plain_model(shop, formulation, _horizon(extension) if horizon is None else horizon)
    for objective in goal_objectives(goal):
        total(b, shop, objective)
    host = Host(b, shop, goal, formulation)
    host.lend_to(source)
    read(host, goal)  # It turns fixed variables into constraints, so that none drops out of a file.
    additions.exact_times(b)
    return b


def _horizon(extension: Extension) -> Number:
    shop, end = extension.shop, extension.horizon
    if end is None:
        end, by_deadlines = likely(shop, extension.constraints), max(latest_ends(shop.instance, ()))
        if by_deadlines < inf:
            end = max(end, ceil(by_deadlines))
        else:
            warnings.warn(
                f"{extension.name}: these constraints may make orders wait beyond the model's "
                f"horizon of {plain(end):,}, which would cut schedules off; give each order a "
                "deadline",
                DfjspWarning,
                stacklevel=4,
            )
    return plain(end) if end.denominator == 1 else ceil(end)
