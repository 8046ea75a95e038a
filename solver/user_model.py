"""A Pyomo model for the user's own solver, as an object or as an LP or MPS file."""

import warnings

from pyomo.opt import ProblemFormat

from ..core.shop import make_shop
from ..milp.builder import Model
from ..milp.user_model import add_goal, plain_model
from ..problem.errors import DfjspWarning, InputError
from ..problem.formats.files import PathLike, as_path, atomic_path, ensure_writable
from ..problem.goals import Goal, Index, Lexicographic, as_goal
from ..problem.instance import Instance, require_instance
from ..problem.numbers import Number
from ..problem.objectives import TIME_OBJECTIVES
from .entry import solve

_FORMATS = {".lp": ProblemFormat.cpxlp, ".mps": ProblemFormat.mps}
_SECONDS_FOR_AN_IDEAL = 10


def build_model(
    instance: Instance,
    goal: Goal | str = "index",
    *,
    formulation: str = "paper",
    horizon: Number | None = None,
) -> Model:
    """The instance as a Pyomo `ConcreteModel`, in its own numbers, with indices from 1.

    The objective is `model.goal`, and its value is the goal's. `model.instance` is the instance.

    Args:
        goal: An index, a weighted sum or one objective. If an index lacks the ideal of a time,
            it is solved for, for at most ten seconds. `model.ideals` then holds it.
        formulation: `paper` for the positional model (2)-(17), or `compact`.
        horizon: The time by which every operation ends; it sets each big-M. The default holds
            every schedule without needless idle time. Give a longer one if your constraints
            make orders wait, or a shorter one for a tighter model.
    """
    require_instance(instance)
    goal, shop = _one_objective(as_goal(goal)), make_shop(instance)
    builder = plain_model(shop, formulation, horizon)
    add_goal(builder, shop, _with_time_ideals(instance, goal) if isinstance(goal, Index) else goal)
    return builder.model


def write_model(
    instance: Instance, path: PathLike, goal: Goal | str = "index", formulation: str = "paper"
) -> None:
    """Write `build_model`'s model in the format that the path's ending names."""
    kind = _FORMATS.get(as_path(path).suffix.lower())
    if kind is None:
        raise InputError(f"{path}: a model file must end in .lp or .mps")
    ensure_writable(path)
    model = build_model(instance, goal, formulation=formulation)
    with atomic_path(path) as draft:
        # Every index is an integer, so readable labels cannot collide.
        model.write(str(draft), format=kind, io_options={"symbolic_solver_labels": True})


def _one_objective(goal: Goal) -> Goal:
    if isinstance(goal, Lexicographic) and len(goal.objectives) > 1:
        raise InputError(
            "goal: a model has one objective, and a lexicographic goal is a series of models; "
            f"build it for {goal.objectives[0]}, solve it, and limit that objective for the next"
        )
    return goal


def _with_time_ideals(instance: Instance, goal: Index) -> Index:
    ideals = dict(goal.ideals)
    for name in TIME_OBJECTIVES:
        if goal.weights.get(name) and name not in ideals:
            ideals[name] = _ideal(instance, name)
    return Index(goal.weights, ideals)


def _ideal(instance: Instance, objective: str) -> Number:
    result = solve(instance, objective, time_limit=_SECONDS_FOR_AN_IDEAL)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.status == "optimal":
        return result.value
    warnings.warn(
        f"the ideal of {objective} was not proven in {_SECONDS_FOR_AN_IDEAL} s, so its lower "
        f"bound, {result.bound}, stands in; give the index its ideals to use another",
        DfjspWarning,
        stacklevel=4,
    )
    return result.bound or 0
