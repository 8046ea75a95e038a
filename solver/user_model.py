"""A Pyomo model for the user's own solver, as an object or as an LP or MPS file."""

import warnings
from typing import Any

from ..core.shop import make_shop
from ..core.tolerance import objective_tolerance
from ..milp.extension.extension import Extension
from ..milp.extension.source import Extend, Source, load
from ..problem.errors import DfjspWarning, InputError
from ..problem.formats.files import PathLike, as_path, atomic_path, ensure_writable
from ..problem.goals import (
    Goal,
    Index,
    Lexicographic,
    Single,
    as_goal,
    goal_objectives,
    ideals_to_solve,
)
from ..problem.instance import Instance, require_instance
from ..problem.numbers import Number
from ..problem.objectives import require_due_dates
from .entry import Plans, solve_with
from .index import require_ideal
from .options import SolveOptions

# GLPK refuses the OBJSENSE section of an MPS file and CBC ignores it, so such a file minimises.
_FORMATS = {".lp": ("cpxlp", {}), ".mps": ("mps", {"skip_objective_sense": True})}
_SECONDS_FOR_AN_IDEAL = 10


def build_model(
    instance: Instance,
    goal: Goal | str = "index",
    *,
    formulation: str = "paper",
    horizon: Number | None = None,
    extend: Extend | None = None,
) -> Any:
    """The instance as a Pyomo `ConcreteModel`, in its own numbers, with indices from 1.

    Args:
        goal: An index, a weighted sum or one objective. If an index lacks an ideal that takes a
            solve, it is solved for, for at most ten seconds. `model.ideals` then has it.
        formulation: `paper` for the positional model (2)-(17), or `compact`.
        horizon: The time by which every operation ends; it sets each big-M. The default covers
            every schedule without needless idle time, and the waits that `extend` asks for. A
            shorter one gives a tighter model.
        extend: Your own constraints, as in `solve`. The model then has them too.

    Returns:
        The model. Its objective, `model.goal`, has the goal's value. It keeps `model.instance`.

    Raises:
        InputError: If the goal is a series, the horizon too short, or the model too large.

    Example:
        >>> dfjsp.build_model(dfjsp.read("figure3"), "makespan").goal.is_minimizing()
        True
    """
    from ..milp.extension.exporting import extended_model  # Pyomo is slow to load.
    from ..milp.user_model import add_goal, plain_model

    require_instance(instance)
    goal, shop = _one_objective(as_goal(goal)), make_shop(instance)
    require_due_dates(instance, goal_objectives(goal))
    source = None if extend is None else load(extend)
    if source is None:
        builder = plain_model(shop, formulation, horizon)
    else:
        builder = extended_model(source, instance, goal, formulation, horizon)
    if isinstance(goal, Index):
        names = ideals_to_solve(instance, goal, extended=source is not None)
        found = {name: _ideal(instance, name, source) for name in names}
        goal = Index(goal.weights, {**goal.ideals, **found})
    add_goal(builder, shop, goal)
    return builder.model


def write_model(
    instance: Instance,
    path: PathLike,
    goal: Goal | str = "index",
    formulation: str = "paper",
    extend: Extend | None = None,
) -> None:
    """Write `build_model`'s model in the format that the path's ending names."""
    from pyomo.common.log import LoggingIntercept

    kind, options = _FORMATS.get(as_path(path).suffix.lower(), (None, {}))
    if kind is None:
        raise InputError(f"{path}: a model file must end in .lp or .mps")
    ensure_writable(path)
    model = build_model(instance, goal, formulation=formulation, extend=extend)
    if kind == "mps" and not model.goal.is_minimizing():
        model.goal.expr *= -1
        message = f"{path}: this MPS file minimises minus the goal, so negate its optimum"
        warnings.warn(message, DfjspWarning, stacklevel=2)
    with atomic_path(path) as draft, LoggingIntercept(module="pyomo"):  # It logs to stdout.
        try:
            model.write(str(draft), kind, io_options={"symbolic_solver_labels": True} | options)
        except (RuntimeError, ValueError) as error:  # As when two of a user's names give one label.
            cause = " ".join(str(error).split())
            raise InputError(f"{path}: Pyomo cannot write this model: {cause}") from error


def _one_objective(goal: Goal) -> Goal:
    if isinstance(goal, Lexicographic) and len(goal.objectives) > 1:
        raise InputError(
            "goal: a model has one objective, and a lexicographic goal is a series of models; "
            f"build it for {goal.objectives[0]}, or pass your constraints to solve as extend"
        )
    return goal


def _ideal(instance: Instance, objective: str, source: Source | None) -> Number:
    # What the function adds to the index is no part of an ideal.
    extension = Extension(source, instance, None) if source else None
    settings = SolveOptions(
        method="auto", time_limit=_SECONDS_FOR_AN_IDEAL, threads=None, seed=0, solver="highs"
    )
    result = solve_with(instance, Single(objective), settings, Plans(), None, extension)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.value is None:
        raise InputError(f"{instance.name}: the index has no ideals. {result.message}")
    require_ideal(objective, result.bound or 0, result.goal.maximised)
    if result.status == "optimal":
        return result.value if result.value > objective_tolerance(instance, objective) else 0
    side = "upper" if result.goal.maximised else "lower"
    warnings.warn(
        f"the ideal of {objective} was not proven in {_SECONDS_FOR_AN_IDEAL} s, so its {side} "
        f"bound, {result.bound}, stands in; give the index its ideals to use another",
        DfjspWarning,
        stacklevel=4,
    )
    return max(result.bound or 0, 0)
