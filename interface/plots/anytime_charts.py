"""Heuristics against the clock: gap over time, time to a target, and performance profiles."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import ceil, floor, log10
from typing import TYPE_CHECKING, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from numpy.typing import NDArray

from ...problem.errors import InputError, suggestion
from ...problem.numbers import non_negative
from . import style
from .gaps_chart import gap_scale

if TYPE_CHECKING:
    import pandas as pd

    from ...benchmarks import Experiment

_Curve = tuple[NDArray[np.float64], NDArray[np.float64]]
_RUN: Final = ["heuristic", "instance", "run"]
_MOST_STEPS: Final = 400
_LEAST_SECONDS: Final = 1e-6


def gap_over_time(
    experiment: "Experiment",
    *,
    instance: str | None = None,
    relative: bool | None = None,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each heuristic's mean gap against time, from when all its runs have a schedule.

    Args:
        experiment: What `read_experiment` returned.
        instance: The name of one instance. Default: all.
        relative: With `width` and `ax`, as in `gaps`.

    Returns: The axes. Failed runs are left out, and counted in the legend.
    Raises: `InputError` if no run has both a value and a time.

    Examples:
        >>> table = dfjsp.benchmarks.compare("table8-04", "cga", runs=3, out="runs")
        >>> ax = dfjsp.plots.gap_over_time(dfjsp.benchmarks.read_experiment("runs"))
    """
    traces, relative = _traces(experiment, instance, relative)
    curves, end = {}, traces["seconds"].max()
    for name, own in traces.groupby("heuristic", sort=False):
        runs = [run for _, run in own.dropna(subset="gap").groupby(_RUN)]
        begin = max((run["seconds"].iloc[0] for run in runs), default=np.inf)
        times = np.unique([*own["seconds"][own["seconds"] >= begin], *[end] * bool(runs)])
        if len(times) > _MOST_STEPS:
            times = np.geomspace(begin, end, _MOST_STEPS)
        gaps = [r["gap"].to_numpy()[r["seconds"].searchsorted(times, "right") - 1] for r in runs]
        failed = own["gap"].isna().sum()
        label = style.printable(name, 18) + f" ({failed} failed)" if failed else str(name)
        curves[label] = times, np.mean(gaps, axis=0) if runs else times
    with _chart(ax, width, curves) as ax:
        to = (
            " to the optimum" if experiment.summary["proven"].all() else "\nto the best known value"
        )
        ax.set(xlabel="Seconds", ylabel=f"Mean gap{to}{' (%)' * relative}")
        ax.set_ylim(bottom=-0.02 * ax.get_ylim()[1])
    return ax


def time_to_target(
    experiment: "Experiment",
    *,
    target: float | None = None,
    instance: str | None = None,
    relative: bool | None = None,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the share of each heuristic's runs that have reached a target gap, against time.

    Args:
        experiment: With `instance`, `relative`, `width` and `ax`, as in `gap_over_time`.
        target: The gap, in per cent if gaps are `relative`. Default: the median of all runs' last
            gaps, rounded up to two digits.

    Returns: The axes. A failed run never reaches the target.
    Raises: `InputError` for a bad target, or if no run has both a value and a time.

    Examples:
        >>> table = dfjsp.benchmarks.compare("table8-04", "cga", runs=3, out="runs")
        >>> ax = dfjsp.plots.time_to_target(dfjsp.benchmarks.read_experiment("runs"), target=0)
    """
    traces, relative = _traces(experiment, instance, relative)
    times, label = _times_to(traces, target, relative)
    span = traces["seconds"].min(), traces["seconds"].max()
    with _chart(ax, width, _shares(times, *span)) as ax:
        ax.set(xlabel=f"Seconds {label}", ylabel="Runs (%)", ylim=(-2, 102))
    return ax


def performance_profile(
    experiment: "Experiment",
    *,
    target: float | None = None,
    instance: str | None = None,
    relative: bool | None = None,
    width: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw Dolan and Moré's profile of the time to a target gap.

    Each time is divided by that of the quickest heuristic on the same instance with the same seed.
    The arguments are those of `time_to_target`.

    Returns: The axes. A curve begins at the share of runs in which its heuristic was the quickest.
    Raises: `InputError`, as `time_to_target` does.

    Examples:
        >>> table = dfjsp.benchmarks.compare("table8-04", "cga", runs=3, out="runs")
        >>> ax = dfjsp.plots.performance_profile(dfjsp.benchmarks.read_experiment("runs"))
    """
    traces, relative = _traces(experiment, instance, relative)
    times, label = _times_to(traces, target, relative)
    ratios = times / times.groupby(["instance", "run"]).transform("min")
    with _chart(ax, width, _shares(ratios, 1, 1.2 * max([2, *ratios.dropna()]))) as ax:
        ax.set(xlabel=f"Time {label}, over the quickest", ylabel="Runs (%)", ylim=(-2, 102))
    return ax


def _traces(
    experiment: "Experiment", instance: str | None, relative: bool | None
) -> tuple["pd.DataFrame", bool]:
    """The traces of the heuristics that have times, with their gaps as they are shown."""
    traces = style.require_experiment(experiment).traces
    if instance is not None:
        if instance not in (known := experiment.instances):
            raise InputError(f"no results for {instance!r}; {suggestion(instance, known)}")
        traces = traces[traces["instance"] == instance]
    traces = traces[traces["best_known"].notna()]
    if traces["gap"].isna().all():
        raise InputError("no run has both a value and a time; those of a folder have no time")
    scale, relative = gap_scale(traces, relative)
    seconds = traces["seconds"].clip(lower=_LEAST_SECONDS)
    return traces.assign(gap=traces["gap"] * scale, seconds=seconds), relative


def _times_to(
    traces: "pd.DataFrame", target: float | None, relative: bool
) -> tuple["pd.Series[float]", str]:
    """When each run first reached the target, or NaN, and the target in words."""
    if target is None:
        median = float(traces.groupby(_RUN)["gap"].last().median())
        step = 10.0 ** (floor(log10(median)) - 1) if median else 1
        target = ceil(median / step) * step
    reached = traces["gap"] <= non_negative(target, "target") * (1 + 1e-12)
    times = traces.assign(seconds=traces["seconds"].where(reached)).groupby(_RUN, sort=False)
    return times["seconds"].min(), f"to a gap of {target:g}{'%' * relative}"


def _shares(values: "pd.Series[float]", begin: float, end: float) -> dict[str, _Curve]:
    """For each heuristic, the per cent of its runs whose value is at most x."""
    curves = {}
    for name, own in values.groupby("heuristic", sort=False):
        steps = np.unique([begin, *own.dropna(), end])
        curves[str(name)] = steps, 100 * np.searchsorted(np.sort(own), steps, "right") / len(own)
    return curves


@contextmanager
def _chart(ax: Axes | None, width: float | None, curves: Mapping[str, _Curve]) -> Iterator[Axes]:
    """Step curves over a logarithmic axis."""
    with style.canvas(ax, width, 2.5) as ax:
        keys: list[Artist] = []
        looks = style.line_looks()
        for (x, y), (colour, dashes, marker) in zip(curves.values(), looks, strict=False):
            look = {"color": colour, "ls": dashes, "marker": marker, "ms": 3.5}
            keys += ax.plot(x, y, drawstyle="steps-post", markevery=[-1][: len(x)], **look)
        ax.set_xscale("log")
        is_short = ax.get_xlim()[1] < 100 * ax.get_xlim()[0]
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,)))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())
        ax.grid(color=style.FAINT, linewidth=0.4)
        ax.set_axisbelow(True)
        style.legend_above(ax, keys, list(curves))
        yield ax
