"""A genetic algorithm's progress against the optimum."""

from collections.abc import Iterable, Sequence
from math import isfinite
from numbers import Real

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...problem.errors import InputError
from ...problem.goals import goal_text
from ...problem.result import Result
from . import style


def convergence(
    runs: Result | Iterable[Result],
    optimum: Result | float | None = None,
    *,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the goal's value by generation.

    Args:
        runs: Results of genetic algorithms, for one instance and goal.
        optimum: A number, or the result of an exact method. One that is not proven is drawn as a
            best known value and a bound.
        width: Of a new figure, in inches. Default: a journal's column.
        ax: Where to draw, instead of on a new figure.

    Returns: The axes. One run shows its top-ranked chromosome, which the GA returns, and the
    population's best and mean. Several runs show their top-ranked ones, coloured by method.
    Raises: `InputError` if a run is not from a GA, or the runs differ in instance or goal.

    Examples:
        >>> ax = dfjsp.plots.convergence(dfjsp.solve(dfjsp.read("figure3"), method="cga"))
    """
    results = _checked([*runs] if isinstance(runs, Iterable) else [runs], optimum)
    with style.canvas(ax, width, 2.4) as ax:
        lines = _draw_one(ax, results[0]) if len(results) == 1 else _draw_many(ax, results)
        for (name, value), dashes in zip(_references(optimum).items(), "-:", strict=False):
            lines[name] = ax.axhline(value, color=style.INK, linestyle=dashes, lw=0.7, zorder=1)
        goal = results[0].goal
        objective = getattr(goal, "objectives", [goal_text(goal)])[-1]
        ax.set(xlabel="Generation", ylabel=style.objective_label(objective))
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        style.legend_above(ax, list(lines.values()), list(lines))
    return ax


def _checked(runs: list[Result], optimum: object) -> list[Result]:
    if not runs or not all(isinstance(run, Result) for run in runs):
        raise InputError("convergence: expected one or more results of a genetic algorithm")
    for run in runs:
        if not run.history:
            raise InputError(
                f"convergence: the result of method {run.method!r} has no generations; "
                "solve with a genetic algorithm, such as ga-topkor"
            )
    first = runs[0]
    for other in [*runs, optimum] if isinstance(optimum, Result) else runs:
        if other.instance != first.instance:
            names = f"{first.instance!r} and {other.instance!r}"
            raise InputError(f"convergence: the results are of two instances, {names}")
        if _scale(other) != _scale(first):
            raise InputError(
                "convergence: the results differ in goal, weights or ideals, "
                "so their values cannot be compared"
            )
    return runs


def _scale(result: Result) -> object:
    """What gives a value its meaning. It does not matter whether ideals were given or computed."""
    weights = {name: w for name, w in getattr(result.goal, "weights", {}).items() if w}
    ideals = {name: (result.ideals or {}).get(name) for name in weights}
    return (type(result.goal), weights, ideals) if weights else result.goal


def _references(optimum: Result | float | None) -> dict[str, float]:
    if optimum is None:
        return {}
    if not isinstance(optimum, Result):
        if not isinstance(optimum, Real) or not isfinite(optimum):
            raise InputError(f"optimum must be a finite number or a result, not {optimum!r}")
        return {"optimum": float(optimum)}
    if optimum.value is None:
        raise InputError(f"optimum: the result is {optimum.status}, so it has no value")
    if optimum.status == "optimal":
        return {"optimum": optimum.value}
    return {"best known": optimum.value} | (
        {} if optimum.bound is None else {"bound": optimum.bound}
    )


def _draw_one(ax: Axes, run: Result) -> dict[str, Artist]:
    generations = [g.generation for g in run.history]
    series = {
        "top-ranked": [g.top for g in run.history],
        "population best": [g.best for g in run.history],
        "population mean": [g.mean for g in run.history],
    }
    marker = "o" if len(generations) == 1 else ""
    return {
        name: ax.plot(generations, values, color=colour, linestyle=dashes, marker=marker)[0]
        for (name, values), colour, dashes in zip(
            series.items(), style.LINES, style.DASHES, strict=False
        )
    }


def _draw_many(ax: Axes, runs: Sequence[Result]) -> dict[str, Artist]:
    lines: dict[str, Artist] = {}
    methods = dict.fromkeys(run.method for run in runs)
    crowded = len(runs) > 2 * len(methods)
    looks = style.line_looks()
    for method, (colour, dashes, marker) in zip(methods, looks, strict=False):
        for run in (run for run in runs if run.method == method):
            tops = zip(*((g.generation, g.top) for g in run.history), strict=True)
            [lines[method]] = ax.plot(*tops, color=colour, ls=dashes, marker=marker, markevery=[-1])
            lines[method].set(lw=0.7 if crowded else 1.2, alpha=0.7 if crowded else 1, ms=3)
    return lines
