"""What a report says about an experiment."""

from collections.abc import Iterator
from functools import partial
from typing import Final

import pandas as pd

from ...benchmarks import Experiment, ranks, significance
from ...benchmarks.experiment.ranking import SCORES
from ...core.versions import versions
from ...problem.checker import check
from ...problem.display import Cell, Summary, Table
from ...problem.goals import goal_text
from ..plots.anytime_charts import gap_over_time, performance_profile, time_to_target
from ..plots.effects_chart import main_effects
from ..plots.gaps_chart import gaps
from ..plots.layout import lay_out
from ..plots.ranks_chart import critical_difference
from ..plots.run_fronts_chart import run_fronts
from .content import Chart, Content, Picture, picture, provenance, totals

# The first table of a comparison has few enough columns to fit on a screen.
_OF_GOAL: Final = (
    "proven",
    "best_known",
    "bound",
    "best",
    "mean",
    "std",
    "gap",
    "relative_gap",
    "hits",
)
_OF_FRONT: Final = (*SCORES, "front_points", "front_complete", "checked", "gap")
_OF_RUNS: Final = ("runs", "failures", "seconds", "reference")
# A report has a picture of the fronts of at most this many instances.
_MOST_FRONTS: Final = 24


def experiment_content(experiment: Experiment) -> Content:
    """The experiment's table and pictures, its best schedules, and every run."""
    runs, summary = experiment.runs, experiment.summary
    failed = runs[runs["status"] != "ok"]
    instances = len(experiment.instances)
    proven = summary["instance"][summary["optimum"].notna()].nunique()
    status = summary["reference"] if "reference" in summary else pd.Series("", summary.index)
    infeasible, unknown = (
        summary["instance"][status == s].nunique() for s in ("infeasible", "unknown")
    )
    figures: dict[str, Cell] = {
        "status": "complete" if experiment.complete else "unfinished",
        "goal": goal_text(experiment.goal),
        "instances": instances,
        "optima proven": proven,
        "infeasible": infeasible or None,
        "runs": len(runs),
        "failed runs": len(failed),
    }
    brief, tests = experiment.table, pd.DataFrame({"test": []})
    if experiment.kind == "compare":
        brief, tests = _brief(summary), significance(summary)
    is_ranked = "friedman" in set(tests["test"])
    now = versions("numpy", "scipy", "pandas", "moocore").items()  # They make the tables anew.
    newer = {f"{name} (this report)": n for name, n in now if experiment.versions.get(name) != n}
    details = [
        _table("Failed runs", failed[["instance", "heuristic", "run", "seed", "status", "reason"]]),
        _table("All figures by instance and heuristic", summary),
        _table("Significance", tests),
        *([_table("Mean ranks", ranks(summary))] if is_ranked else []),
        _table("All runs", runs),
        *provenance(experiment.settings, {**experiment.versions, **newer}),
    ]
    statement = _what_is_proven(proven, instances - infeasible, experiment.complete)
    if infeasible:
        statement = (
            f"No schedule meets the deadlines of {infeasible} of {instances} instances. "
            + (statement if instances > infeasible else "")
        )
    if "checked" in summary and not summary["checked"].all():
        statement += " Points that came without schedules are unchecked."
    if unknown:
        statement += f" On {unknown}, the exact method found no schedule in its time."
    return Content(
        Summary("Experiment", experiment.kind, figures, statement, [_table("Results", brief)]),
        experiment.complete and proven + infeasible == instances,
        list(_charts(experiment)),
        details,
        list(_pictures(experiment, is_ranked)),
    )


def _brief(summary: pd.DataFrame) -> pd.DataFrame:
    shown = _OF_FRONT if "front_share" in summary else _OF_GOAL
    brief = summary.filter(["instance", "heuristic", *shown, *_OF_RUNS])
    says_nothing = {
        "bound": summary["proven"].all(),
        "failures": not summary["failures"].any(),
        "checked": "checked" in summary and summary["checked"].all(),
    }
    return brief.drop(columns=[name for name in brief if says_nothing.get(str(name))])


def _what_is_proven(proven: int, instances: int, complete: bool) -> str:
    if not instances:
        text = "No instance has been solved yet."
    elif proven == instances:
        text = "Every gap is measured against a proven optimum."
    else:
        text = (
            f"The optimum is proven for {proven} of {instances} instances. "
            "On the others, gaps are measured against the best known value."
        )
    return text + ("" if complete else " The experiment is unfinished: some runs are missing.")


def _table(title: str, frame: pd.DataFrame) -> Table:
    """The frame without its empty columns, and with its shares in per cent."""
    frame = frame.replace("", None).dropna(axis="columns", how="all")
    shares = [name for name in frame.columns if "relative" in name or name == "hit_rate"]
    frame = frame.assign(**{name: (100 * frame[name]).round(2) for name in shares})
    frame = frame.round({name: 3 for name in frame.columns if name.endswith("seconds")})
    frame = frame.round({name: 5 for name in frame.columns if name.startswith(SCORES)})
    columns = [name + " (%)" * (name in shares) for name in frame.columns]
    return Table(title, columns, frame.astype(object).where(frame.notna(), None).values.tolist())


def _pictures(experiment: Experiment, is_ranked: bool) -> Iterator[Picture]:
    summary = experiment.summary
    heuristics, has_gaps = summary["heuristic"].nunique(), summary["gap"].notna().any()
    small = partial(picture, width=5.4, height=3.4)
    if is_ranked:
        draw = partial(critical_difference, summary)
        yield small("Mean ranks", draw, height=1.6 + 0.17 * heuristics)
    for name in experiment.points["instance"].unique()[:_MOST_FRONTS]:
        yield small(f"Fronts of {name}", partial(run_fronts, experiment, instance=name))
    if has_gaps and experiment.kind == "tune":
        yield picture("Main effects", partial(main_effects, experiment.table), height=3)
    elif has_gaps:
        height = 1.1 + 0.12 * summary["instance"].nunique() + 0.09 * len(summary)
        yield picture("Gaps", partial(gaps, summary), height=height)
    is_timed = experiment.kind == "compare" and experiment.traces["gap"].notna().any()
    if is_timed and not experiment.settings["front"]:
        yield small("Gap against time", partial(gap_over_time, experiment))
        yield small("Time to target", partial(time_to_target, experiment))
        if heuristics > 1:
            yield small("Performance profile", partial(performance_profile, experiment))


def _charts(experiment: Experiment) -> Iterator[Chart]:
    """For each instance, the reference's schedule and each heuristic's best."""
    good = experiment.runs[experiment.runs["value"].notna()]
    for name, instance in experiment.instances.items():
        heuristics = list(dict.fromkeys(good["heuristic"][good["instance"] == name]))
        if not heuristics:
            continue
        summary = experiment.summary[experiment.summary["instance"] == name]
        has_reference = "reference" not in summary or not summary["reference"].any()
        for heuristic in (None, *heuristics) if has_reference else heuristics:
            verdict = check(instance, experiment.schedule(name, heuristic))
            yield Chart(
                f"{name}: {'reference' if heuristic is None else f'best run of {heuristic}'}",
                totals(verdict.objectives),
                lay_out(verdict.schedule, verdict.deliveries, (), instance, verdict.pauses),
            )
