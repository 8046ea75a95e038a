"""PyJobShop as a method of `benchmark`. It needs the extra `peers`."""

from importlib.util import find_spec
from time import monotonic
from typing import Final

from ...core.versions import versions
from ...problem.errors import InputError
from ...problem.goals import Goal, Single, goal_text
from ...problem.instance import Instance
from ...problem.result import Result, Status, relative_gap
from ...solver.minimisation import checked

PEER: Final = "pyjobshop"


def require_peer() -> None:
    """Refuse to go on if PyJobShop is not installed."""
    if find_spec("pyjobshop") is None:
        raise InputError(
            f'method {PEER} needs PyJobShop: install the extra with pip install ".[peers]" in a '
            "clone of dfjsp, or pip install pyjobshop"
        )


def solve_by_peer(
    instance: Instance, goal: Goal, *, time_limit: float, threads: int, seed: int
) -> Result:
    """Its schedule, valued by the checker, and its bound. The limit is for its search alone."""
    from pyjobshop import SolveStatus

    from .model import CRITERIA, PeerModel

    if not isinstance(goal, Single) or goal.objective not in CRITERIA:
        raise InputError(
            f"method {PEER} cannot take the goal {goal_text(goal)}; "
            f"it takes one of {', '.join(CRITERIA)}"
        )
    started, built = monotonic(), PeerModel(instance, goal.objective)
    found = built.model.solve(
        "ortools", time_limit, display=False, num_workers=threads, random_seed=seed % 2**31
    )
    seconds = monotonic() - started
    if found.status == SolveStatus.UNKNOWN:  # Its name for a model that OR-Tools calls invalid.
        raise InputError(f"method {PEER}: OR-Tools cannot take its model of this instance")

    status: Status
    verdict = totals = value = bound = gap = None
    if found.best.tasks:
        verdict, totals = checked(instance, built.schedule(found.best))
        value, bound = goal.value(instance, totals), built.value(found.lower_bound)
        gap, message = relative_gap(value, bound), ""
        status = "optimal" if found.status == SolveStatus.OPTIMAL else "feasible"
    elif found.status == SolveStatus.INFEASIBLE:
        status, message = "infeasible", "no schedule meets the deadlines"
    else:
        status, message = "unknown", "no schedule was found within the time limit"
    return Result(
        instance=instance.name,
        method=PEER,
        status=status,
        message=message,
        value=value,
        bound=bound,
        gap=gap,
        seconds=seconds,
        objectives=totals,
        ideals=None,
        ideals_proven=True,
        goal=goal,
        seed=seed,
        settings={"method": PEER, "time_limit": time_limit, "threads": threads},
        versions=versions("pyjobshop", "ortools"),
        schedule=verdict.schedule if verdict else None,
        deliveries=verdict.deliveries if verdict else (),
    )
